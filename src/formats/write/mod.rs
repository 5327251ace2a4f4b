//! Writers. What they write loads in the tool that owns the format.

mod ban;
mod cnet;
mod formula;
mod infix;
mod levels;
mod maboss;
mod module;
mod names;
mod rates;
mod regulations;
mod rules;
mod sbml;
mod tree;

pub use ban::{write_ban, write_ban_module};
pub use infix::Infix;
pub use levels::write_condition;
pub use maboss::write_config;
pub use module::{ModuleSource, Statement};
pub use names::{FreshNames, greek_name};

use std::borrow::Cow;

use self::formula::{MOST_LEAVES, as_formulas};
use self::names::{LegalNames, legal_names};
use super::{Format, LABEL_COMMENT};
use crate::diagnostics::{Diagnostic, conversion, name_list, quoted, words};
use crate::ir::{ComponentId, Mode, Model, Update};
use crate::logic::Targets;
use crate::watch::Watch;

pub struct Written {
    pub text: String,
    /// They say which names had to change, which components became bits, and what became of the update mode.
    pub notes: Vec<Diagnostic>,
}

/// After a stop, the text may lack signs.
pub fn write_model(model: &Model, format: Format, watch: &Watch) -> Result<Written, Box<Diagnostic>> {
    if format == Format::Ban {
        return write_rules(model, format, watch);
    }
    let is_for_maboss = format == Format::Maboss;
    let step = if model.update.has_substeps() && !is_for_maboss {
        Cow::Owned(model.clone().compiled())
    } else {
        Cow::Borrowed(model)
    };
    check_jumps(model, &step, format, watch)?;
    let mut written = write_rules(&step, format, watch)?;
    if is_for_maboss {
        let note = Diagnostic::note("MaBoSS updates asynchronously, and takes its start from a `.cfg` file");
        written.notes.push(note.hint(words!("{} writes one", conversion("cfg"))));
        return Ok(written);
    }
    written.notes.extend((model.update != Update::Parallel).then(|| note_update(&model.update)));
    if model.kinetics.is_some() {
        let note = Diagnostic::note("the format has no rates, so only the rules are written");
        written.notes.push(note.hint(words!("{} and {} keep them", conversion("ban"), conversion("bnd"))));
    }
    Ok(written)
}

/// Refuses a node that moves several levels in one `step` of `model`, where the mode is why `format` cannot hold that.
fn check_jumps(model: &Model, step: &Model, format: Format, watch: &Watch) -> Result<(), Box<Diagnostic>> {
    let reason = match (format, model.update.mode()) {
        _ if model.levels.is_boolean() => return Ok(()),
        (Format::Aeon, _) => "at once, but AEON would change its bits one by one, and find other attractors",
        (Format::Maboss, _) => "at once, but MaBoSS would change its bits one by one",
        (Format::Sbml, Mode::Deterministic)
            if model.update.has_substeps() && first_jumper(model, model, watch).is_none() =>
        {
            "in one whole step of the schedule, and in SBML-qual it cannot"
        }
        (Format::Sbml | Format::Ginml | Format::TabularQual, _) | (_, Mode::Deterministic | Mode::Permissive) => {
            return Ok(());
        }
        (_, Mode::Asynchronous) => "at once, but asynchronous update would change its bits one by one",
    };
    let Some(component) = first_jumper(model, step, watch) else { return Ok(()) };
    let message = format!("{} can move several levels {reason}", quoted(model.name_of(component)));
    Err(Box::new(Diagnostic::error(message).hint(words!("{} keeps the levels and the update mode", conversion("ban")))))
}

/// Only `.ban` can state an update mode.
fn note_update(update: &Update) -> Diagnostic {
    let mode = update.adjective();
    if update.has_substeps() {
        let note = Diagnostic::note(format!("the rules written are those of one whole {mode} step"));
        return note.hint("run them under parallel update");
    }
    Diagnostic::note(format!("the format cannot say that the update is {mode}")).hint("tell the tool that reads it")
}

fn write_rules(model: &Model, format: Format, watch: &Watch) -> Result<Written, Box<Diagnostic>> {
    match format {
        Format::Ban => Ok(Written { text: write_ban(model, watch), notes: Vec::new() }),
        Format::Sbml => {
            let LegalNames { names, note } = legal_names(model, format);
            Ok(Written { text: sbml::write(model, &names, watch)?, notes: Vec::from_iter(note) })
        }
        Format::MabossConfig => Ok(Written {
            text: write_config(model, &model.usual_start(), &model.components.map(|it| it.initial.given())),
            notes: Vec::new(),
        }),
        Format::Ginml => {
            let error = Diagnostic::error("banc reads GINsim's files, but does not write them");
            Err(Box::new(error.hint("GINsim imports SBML-qual")))
        }
        Format::TabularQual => {
            let error = Diagnostic::error("banc reads TabularQual's tables, but does not write them");
            Err(Box::new(error.hint("TabularQual converts SBML-qual")))
        }
        _ => {
            let mut written = write_boolean(&model.in_bits(), format, watch)?;
            written.notes.extend(note_bits(model, watch));
            Ok(written)
        }
    }
}

fn write_boolean(model: &Model, format: Format, watch: &Watch) -> Result<Written, Box<Diagnostic>> {
    let LegalNames { names, note } = legal_names(model, format);
    let formulas = || as_formulas(model, &model.network, MOST_LEAVES, watch);
    let mut text = match format {
        Format::Bnet => rules::write_bnet(model, &formulas()?, &names),
        Format::Booleannet => rules::write_booleannet(model, &formulas()?, &names),
        Format::Equations => rules::write_equations(model, &formulas()?, &names),
        Format::Aeon => rules::write_aeon(model, &formulas()?, &names, watch),
        Format::Maboss => maboss::write_network(model, &formulas()?, &names),
        Format::Cnet => cnet::write(model, &names, watch)?,
        Format::Ban | Format::Sbml | Format::Ginml | Format::TabularQual | Format::MabossConfig => {
            unreachable!("these are not written as bits")
        }
    };
    for (name, component) in names.iter().zip(model.components.iter()) {
        if let Some(label) = &component.label {
            text += &format!("{LABEL_COMMENT}{name} = {label}\n");
        }
    }
    Ok(Written { text, notes: Vec::from_iter(note) })
}

fn note_bits(model: &Model, watch: &Watch) -> Option<Diagnostic> {
    if model.levels.is_boolean() {
        return None;
    }
    let names = name_list(model.levels.multi_valued().map(|component| model.name_of(component)));
    let note = Diagnostic::note(format!("the format has no levels, so these are written as bits: {names}"));
    let kept = match first_jumper(model, model, watch) {
        Some(_) => "the attractors are kept only under parallel update, since a node can move several levels at once",
        None => "the attractors are kept, but not the basins, which SBML-qual keeps too",
    };
    Some(note.hint(format!("`x_b2` stands for `x >= 2`; {kept}")))
}

/// A node of `model` that can move several levels in one `step`. One that is held never moves.
fn first_jumper(model: &Model, step: &Model, watch: &Watch) -> Option<ComponentId> {
    let moving = model.levels.multi_valued().filter(|&node| model.components[node].initial.given().is_none());
    Targets::of(step, watch).first_jumping(moving)
}
