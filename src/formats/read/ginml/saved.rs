//! The named states and the perturbations that GINsim saves beside a graph.

use crate::diagnostics::{one_line, quoted};
use crate::formats::read::Fault;
use crate::formats::read::draft::Draft;
use crate::formats::read::xml::Tree;
use crate::ir::{ComponentId, Draw, Edit, Level, Variant};

pub fn read(document: Tree, draft: &mut Draft) -> Result<(), Fault> {
    for state in document.children("initialState").chain(document.children("input")) {
        let mut name = one_line(state.attribute("name").unwrap_or_default());
        // States of the inputs have a list of their own, whose names may be those of the other.
        let is_taken = |name: &str| draft.saved.starts.iter().any(|(taken, _)| taken == name);
        if state.root().name == "input" && is_taken(&name) {
            name += " (input)";
        }
        let name = numbered(name, is_taken);
        let entries = state.attribute("value").unwrap_or_default().split_whitespace();
        let draws: Result<Vec<Option<Draw>>, String> = entries.map(|entry| draw(entry, draft)).collect();
        match draws {
            Ok(draws) => draft.saved.starts.push((name, draws.into_iter().flatten().collect())),
            Err(reason) => draft.saved.unread.push((name, reason)),
        }
    }
    // Older files have no list round the mutants.
    for mutant in document.listed("listOfPerturbations", "mutant").chain(document.children("mutant")) {
        let name = one_line(mutant.attribute("name").unwrap_or_default());
        let name = numbered(name, |name| draft.saved.mutants.iter().any(|taken| taken.name == name));
        match variant(mutant, draft) {
            Ok(variant) => draft.saved.mutants.push(Variant { name, ..variant }),
            Err(reason) => draft.saved.unread.push((name, reason)),
        }
    }
    Ok(())
}

/// GINsim lets several have one name.
fn numbered(name: String, is_taken: impl Fn(&str) -> bool) -> String {
    let (mut free, mut number) = (name.clone(), 1);
    while is_taken(&free) {
        number += 1;
        free = format!("{name} ({number})");
    }
    free
}

/// Reads `A;0;1`. As in GINsim, a node that the graph no longer has is passed over.
fn draw(entry: &str, draft: &Draft) -> Result<Option<Draw>, String> {
    let mut parts = entry.split(';');
    let Some(node) = parts.next().and_then(|name| draft.find(name)) else { return Ok(None) };
    let levels: Vec<Level> = parts.map(|text| level(Some(text), node, draft)).collect::<Result<_, _>>()?;
    Ok((!levels.is_empty()).then(|| Draw::among(node, levels)))
}

fn level(text: Option<&str>, node: ComponentId, draft: &Draft) -> Result<Level, String> {
    let (text, highest) = (text.unwrap_or_default(), draft.highest(node));
    let level = if text == "m" {
        Some(highest)
    } else {
        text.parse::<u8>().ok().and_then(|number| Level::up_to(highest, number))
    };
    level.ok_or_else(|| format!("{} has no level {}", quoted(draft.name_of(node)), quoted(text)))
}

fn variant(mutant: Tree, draft: &Draft) -> Result<Variant, String> {
    let node = |change: Tree, attribute| {
        let name = change.attribute(attribute).unwrap_or_default();
        draft.find(name).ok_or_else(|| format!("there is no node {}", quoted(name)))
    };
    let mut variant = Variant::default();
    let mut changed = Vec::new();
    for change in mutant.children("change") {
        let target = node(change, "target")?;
        if change.usable("condition").is_some() {
            return Err(format!("it changes {} only under a condition", quoted(draft.name_of(target))));
        }
        let range = [level(change.attribute("min"), target, draft)?, level(change.attribute("max"), target, draft)?];
        if range[0] > range[1] || changed.iter().any(|&(node, other)| node == target && other != range) {
            return Err(format!("it gives {} levels that contradict each other", quoted(draft.name_of(target))));
        }
        if changed.contains(&(target, range)) {
            continue;
        }
        changed.push((target, range));
        if range[0] == range[1] {
            variant.held.push((target, range[0]));
        } else {
            variant.edits.push(Edit::Range(target, range));
        }
    }
    for change in mutant.children("regulatorChange") {
        let regulator = node(change, "regulator")?;
        let level = level(change.attribute("value"), regulator, draft)?;
        variant.edits.push(Edit::Interaction { regulator, target: node(change, "target")?, level });
    }
    Ok(variant)
}
