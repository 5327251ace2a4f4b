//! Writers. What they write loads in the tool that owns the format.

mod ban;
mod cnet;
mod formula;
mod infix;
mod names;
mod regulations;
mod rules;
mod sbml;
mod tree;

pub use ban::{spellings, write_ban, write_ban_module};
pub use infix::Infix;
pub use names::FreshNames;

use self::formula::{MOST_LEAVES, MOST_XML_LEAVES, as_formulas};
use self::names::{LegalNames, legal_names};
use super::Format;
use crate::diagnostics::Diagnostic;
use crate::ir::Model;
use crate::watch::Watch;

pub struct Written {
    pub text: String,
    /// Says which names had to change, if any did.
    pub note: Option<Diagnostic>,
}

/// After a stop, the text may lack signs.
pub fn write_model(model: &Model, format: Format, watch: &Watch) -> Result<Written, Box<Diagnostic>> {
    if format == Format::Ban {
        return Ok(Written { text: write_ban(model), note: None });
    }
    let LegalNames { names, note } = legal_names(model, format);
    let text = match format {
        Format::Ban => unreachable!("`.ban` holds every name, and is written above"),
        Format::Bnet => rules::write_bnet(&as_formulas(model, MOST_LEAVES, watch)?, &names),
        Format::Booleannet => rules::write_booleannet(&as_formulas(model, MOST_LEAVES, watch)?, &names),
        Format::Equations => rules::write_equations(&as_formulas(model, MOST_LEAVES, watch)?, &names),
        Format::Aeon => rules::write_aeon(model, &as_formulas(model, MOST_LEAVES, watch)?, &names, watch),
        Format::Cnet => cnet::write(model, &names, watch)?,
        Format::Sbml => sbml::write(model, &as_formulas(model, MOST_XML_LEAVES, watch)?, &names, watch),
    };
    Ok(Written { text, note })
}
