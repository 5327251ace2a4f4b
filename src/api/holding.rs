//! Which nodes an experiment holds, and at what levels.

use super::options::Inputs;
use super::{Error, Model, Options, Stage};
use crate::diagnostics::{Diagnostic, name_list, option, option_at, plural, quoted, short_list, words};
use crate::ids::Table;
use crate::ir::{ComponentId, Draw, Level, Variant};
use crate::logic::free_inputs;
use crate::study::Subject;
use crate::watch::Watch;

/// What is set wins over what is said of all inputs, and that over the file.
pub fn held_levels(
    model: &Model,
    variant: &Variant,
    options: &Options,
    watch: &Watch,
) -> Result<Table<ComponentId, Option<Level>>, Error> {
    let mut held = Subject::new(&model.ir).held;
    let of_inputs = match options.inputs {
        Inputs::Held(value) => Some(Some(Level::from(value))),
        Inputs::Free if held.iter().any(Option::is_some) => Some(None),
        Inputs::Free | Inputs::AsInTheFile => None,
    };
    if let Some(level) = of_inputs {
        for input in inputs_of(model, watch)? {
            held[input] = level;
        }
    }
    if options.mutant.is_none() {
        check_freed(model, variant, watch)?;
    }
    for node in variant.nodes() {
        held[node] = None;
    }
    for &(node, level) in &variant.held {
        held[node] = Some(level);
    }
    Ok(held)
}

fn inputs_of(model: &Model, watch: &Watch) -> Result<Vec<ComponentId>, Error> {
    free_inputs(&model.ir, watch).map_err(|stop| Error::of_stage(stop, Stage::Analysing))
}

/// Fails unless all that `variant` frees are inputs.
pub fn check_freed(model: &Model, variant: &Variant, watch: &Watch) -> Result<(), Error> {
    if variant.freed.is_empty() {
        return Ok(());
    }
    let inputs = inputs_of(model, watch)?;
    let Some(&node) = variant.freed.iter().find(|node| !inputs.contains(node)) else { return Ok(()) };
    let message = format!("{} is no input, so there is nothing to free", quoted(model.ir.name_of(node)));
    Err(Error::usage(message, words!("drop it from {}", option("set"))))
}

/// The inputs that are held only because the file gives them a value.
pub fn given_inputs(model: &Model, variant: &Variant, options: &Options) -> Vec<(ComponentId, Level)> {
    let mut subject = Subject::new(&model.ir);
    if options.inputs != Inputs::AsInTheFile || subject.held_components().next().is_none() {
        return Vec::new();
    }
    for node in variant.nodes() {
        subject.held[node] = None;
    }
    subject.held_components().filter(|&(component, _)| !model.ir.has_constant_rule(component)).collect()
}

/// For the nodes that a start names at another level than they are held at.
pub fn note_held_starts(model: &Model, named: &[Draw], held: &Table<ComponentId, Option<Level>>) -> Option<Diagnostic> {
    let is_overruled = |draw: &&Draw| {
        let level = held[draw.components[0]];
        level.is_some() && draw.outcomes.iter().all(|(levels, _)| Some(levels[0]) != level)
    };
    let names = Vec::from_iter(named.iter().filter(is_overruled).map(|draw| model.ir.name_of(draw.components[0])));
    if names.is_empty() {
        return None;
    }
    let message = format!("the start names a held node at another level: {}", name_list(names));
    Some(
        Diagnostic::note(message)
            .hint(words!("a held node starts where it is held, and {} chooses that level", option("set"))),
    )
}

pub fn note_given_inputs(model: &Model, given: &[(ComponentId, Level)]) -> Option<Diagnostic> {
    if given.is_empty() {
        return None;
    }
    let naming = model.ir.naming();
    let list = short_list(given, |&(component, level)| format!("{}={level}", naming.shown()[component]));
    let note = Diagnostic::note(format!("{} held as the file says: {list}", plural(given.len(), "input")));
    Some(note.hint(words!(
        "{} gives one another value, and {} leaves them free",
        option("set"),
        option_at("inputs", "free")
    )))
}
