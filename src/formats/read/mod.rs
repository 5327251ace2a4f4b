//! Readers. Each turns lines or elements into calls on one [`draft::Draft`].

mod aeon;
mod assignments;
mod bnet;
mod call;
mod cells;
mod clash;
mod cnet;
mod counting;
mod draft;
mod expression;
#[cfg(test)]
mod fixture;
mod lexer;
mod line;
mod mathml;
mod name;
mod operators;
mod sbml;
mod snippet;
mod time;
mod xml;

pub(super) use aeon::split_regulation;
pub(super) use bnet::is_bnet_header;
pub(super) use line::lines;

use super::Format;
use crate::diagnostics::{Diagnostic, FileId};
use crate::ir::Model;
use crate::watch::Watch;

/// A fault that ends the reading of one line or element.
type Fault = Box<Diagnostic>;

/// Reads a model in any format but `.ban`. `None` comes with at least one error, or after a stop.
pub fn read_model(
    format: Format,
    name: &str,
    file: FileId,
    text: &str,
    watch: &Watch,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Model> {
    let mut draft = draft::Draft::new(file, name, watch);
    match format {
        Format::Bnet => bnet::read(text, &mut draft),
        Format::Booleannet => assignments::read_booleannet(text, &mut draft),
        Format::Equations => assignments::read_equations(text, &mut draft),
        Format::Aeon => aeon::read(text, &mut draft),
        Format::Cnet => cnet::read(text, &mut draft),
        Format::Sbml => sbml::read(text, &mut draft),
        Format::Ban => {
            let error = Diagnostic::error("this is `.ban` source, not another tool's model").at(draft.start());
            draft.report(error.hint("import its items by name, as in `use library::Item;`"));
        }
    }
    draft.finish(diagnostics)
}
