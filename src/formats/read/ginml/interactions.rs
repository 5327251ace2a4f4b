//! The thresholds at which each node regulates each other.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::diagnostics::quoted;
use crate::formats::read::Fault;
use crate::formats::read::draft::Draft;
use crate::formats::read::xml::Tree;
use crate::ids::Table;
use crate::ir::{ComponentId, Level};

#[derive(Clone, Copy)]
pub struct Interaction {
    pub source: ComponentId,
    pub target: ComponentId,
    pub threshold: Level,
}

/// The thresholds of each source of one target.
pub type Sources = BTreeMap<ComponentId, BTreeSet<Level>>;

pub struct Interactions {
    pub sources: Table<ComponentId, Sources>,
    by_id: FxHashMap<String, Interaction>,
}

impl Interactions {
    pub fn read(graph: Tree, nodes: usize, draft: &Draft) -> Result<Self, Fault> {
        let mut interactions = Self { sources: Table::filled(Sources::new(), nodes), by_id: FxHashMap::default() };
        for edge in graph.children("edge") {
            let source = end_of(edge, "from", draft)?;
            let target = end_of(edge, "to", draft)?;
            for (id, threshold) in thresholds(edge, draft)? {
                interactions.sources[target].entry(source).or_default().insert(threshold);
                interactions.by_id.insert(id, Interaction { source, target, threshold });
            }
        }
        Ok(interactions)
    }

    /// GINsim also takes an edge's id with a needless `:1` or `#1` after it.
    pub fn find(&self, id: &str) -> Option<Interaction> {
        let before_last = |mark: char| id.rsplit_once(mark).map(|(edge, _)| edge);
        [Some(id), before_last(':'), before_last('#')].into_iter().flatten().find_map(|id| self.by_id.get(id).copied())
    }
}

fn end_of(edge: Tree, attribute: &str, draft: &Draft) -> Result<ComponentId, Fault> {
    let id = edge.required(attribute, draft)?;
    let unknown =
        || draft.fault(edge.tag(), format!("{} is not a node", quoted(id)), "check its spelling against their ids");
    draft.find(id).ok_or_else(unknown)
}

/// Each threshold of `edge`, with the id that parameters call it by.
fn thresholds(edge: Tree, draft: &Draft) -> Result<Vec<(String, Level)>, Fault> {
    let id = edge.attribute("id").unwrap_or_default();
    let checked = |threshold: Option<Level>| match threshold {
        Some(threshold) if threshold >= Level::ON => Ok(threshold),
        _ => Err(draft.fault(edge.tag(), "this edge has no usable threshold", "thresholds are from 1 to 9")),
    };
    let Some(effects) = edge.attribute("effects") else {
        return Ok(vec![(id.to_owned(), checked(edge.level("minvalue", draft)?.or(Some(Level::ON)))?)]);
    };
    let mut thresholds = Vec::new();
    for effect in effects.split_whitespace() {
        let number = effect.split(':').next().and_then(|number| number.parse::<u8>().ok());
        let threshold = checked(number.and_then(Level::new))?;
        if thresholds.iter().all(|&(_, earlier)| earlier != threshold) {
            thresholds.push((format!("{id}:{threshold}"), threshold));
        }
    }
    Ok(thresholds)
}
