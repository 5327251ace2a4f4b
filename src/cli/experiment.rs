//! Turns the names on the command line into a model set up for a run.

use std::path::Path;

use super::arguments::{Filter, Inputs, Setup, assignment};
use super::session::Session;
use super::{Failure, Outcome, progress};
use crate::diagnostics::quoted;
use crate::ids::Table;
use crate::ir::{Model, NodeId};
use crate::load::unknown_name;
use crate::logic::free_inputs;
use crate::study::Subject;
use crate::watch::Watch;

pub struct Experiment<'a> {
    pub session: Session<'a>,
    pub model: Model,
    held: Table<NodeId, Option<bool>>,
    condition: Option<String>,
}

impl<'a> Experiment<'a> {
    pub fn prepare(
        file: &Path,
        destination: Option<&Path>,
        setup: &'a Setup,
        filter: &Filter,
        watch: &Watch,
    ) -> Outcome<Self> {
        let mut session = Session::open(file, &setup.reading, watch)?;
        let mut model = session.model(setup.network.as_deref())?;
        session.check_destination(destination)?;
        if let Some(text) = &filter.condition {
            let wire = session.document.condition("--where", text, &mut model);
            session.check_watch()?;
            model.network.invariant = session.flush().ok().and(wire).ok_or(Failure::Usage(None))?;
        }
        let mut held = Table::filled(None, model.network.size());
        for (node, value) in setup.assignments(&model)? {
            if held[node].replace(value) == Some(!value) {
                return Err(Failure::usage(
                    format!("{} is set to both 0 and 1", quoted(model.name_of(node))),
                    "keep one `--set`",
                ));
            }
        }
        if setup.inputs != Inputs::Free {
            let inputs =
                free_inputs(&model.network, &session.document.program.watch).map_err(progress::stage_stopped)?;
            inputs.into_iter().for_each(|input| _ = held[input].get_or_insert(setup.inputs == Inputs::On));
        }
        Ok(Self { session, model, held, condition: filter.condition.clone() })
    }

    pub fn subject(&self) -> Subject<'_> {
        Subject { model: &self.model, held: self.held.clone(), condition: self.condition.clone() }
    }
}

impl Setup {
    pub fn assignments(&self, model: &Model) -> Outcome<Vec<(NodeId, bool)>> {
        let lists =
            self.set.iter().map(|(name, value)| find_assignments(model, &format!("{name}={}", u8::from(*value))));
        Ok(lists.collect::<Outcome<Vec<_>>>()?.concat())
    }
}

/// Reads `a=1,b=0`, unless the whole of it sets one node.
pub fn find_assignments(model: &Model, text: &str) -> Outcome<Vec<(NodeId, bool)>> {
    let is_one_name = assignment(text).is_ok_and(|(name, _)| model.find(&name).is_some());
    let read = |item: &str| {
        let (name, value) =
            assignment(item).map_err(|hint| Failure::usage(format!("{} gives no node a value", quoted(item)), hint))?;
        Ok((find_node(model, &name)?, value))
    };
    if is_one_name { vec![text] } else { text.split(',').collect() }.into_iter().map(read).collect()
}

pub fn find_node(model: &Model, name: &str) -> Outcome<NodeId> {
    let bare = name.trim().strip_prefix('`').and_then(|name| name.strip_suffix('`')).unwrap_or(name.trim());
    model
        .find(name)
        .or_else(|| model.find(bare))
        .ok_or_else(|| Failure::Usage(Some(Box::new(unknown_name("node", name, model.names())))))
}

/// Each list is names between commas, unless the whole of it is a name. Repeats are dropped.
pub fn find_nodes(model: &Model, lists: &[String]) -> Outcome<Vec<NodeId>> {
    let names = lists
        .iter()
        .flat_map(|list| if model.find(list).is_some() { vec![list.as_str()] } else { list.split(',').collect() });
    let mut nodes: Vec<NodeId> =
        names.filter(|name| !name.is_empty()).map(|name| find_node(model, name)).collect::<Outcome<_>>()?;
    let mut seen = rustc_hash::FxHashSet::default();
    nodes.retain(|&node| seen.insert(node));
    Ok(nodes)
}
