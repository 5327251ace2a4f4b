//! Writers. What they write loads in the tool that owns the format.

mod ban;
mod cnet;
mod formula;
mod infix;
mod names;
mod rules;
mod sbml;

pub use ban::{spellings, write_ban, write_ban_module};
pub use infix::Infix;
pub use names::FreshNames;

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
    let (names, note) = names::legal_names(model, format);
    let text = match format {
        Format::Cnet => cnet::write(model, &names, watch)?,
        Format::Sbml => {
            sbml::write(model, &formula::as_formulas(model, formula::MOST_XML_LEAVES, watch)?, &names, watch)
        }
        _ => rules::write(model, &formula::as_formulas(model, formula::MOST_LEAVES, watch)?, &names, format, watch),
    };
    Ok(Written { text, note })
}
