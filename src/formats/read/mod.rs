//! Readers. Each turns lines or elements into calls on one [`draft::Draft`].

mod aeon;
mod assignments;
mod bnet;
mod call;
mod cells;
mod clash;
mod cnet;
mod collective;
mod counting;
mod draft;
mod expression;
#[cfg(test)]
mod fixture;
mod ginml;
mod header;
mod initial;
mod lexer;
mod line;
mod maboss;
mod name;
mod operand;
mod operators;
mod rows;
mod sbml;
mod snippet;
mod tabularqual;
mod time;
mod unread;
mod xml;

pub(super) use aeon::split_regulation;
pub(super) use assignments::is_arrow_rule;
pub(super) use bnet::is_table_with_header;
pub(super) use ginml::is_ginml;
pub(super) use header::is_bnet_header;
pub(super) use lexer::is_inside_name;
pub(super) use line::lines;
pub(super) use maboss::is_maboss;
pub use maboss::parameters_in;
pub(super) use tabularqual::is_tabularqual;

use std::ffi::OsStr;

use self::draft::Draft;
use self::snippet::Snippet;
use self::unread::{Unread, is_edge_list};
use super::{Format, LABEL_COMMENT};
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::ir::Model;
use crate::watch::Watch;

/// A fault that ends the reading of one line or element.
type Fault = Box<Diagnostic>;

/// All that a model is read from. Only MaBoSS's have more than their own file.
pub struct ModelText<'a> {
    pub own: (FileId, &'a str),
    pub configs: Vec<(FileId, &'a str)>,
    /// Parameters, with values that win over those of the files.
    pub defined: &'a [(String, f64)],
}

/// Reads a model in any format but `.ban`. `None` comes with at least one error, or after a stop.
pub fn read_model(
    format: Format,
    name: &str,
    source: &ModelText,
    watch: &Watch,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Model> {
    let (file, text) = source.own;
    let mut draft = Draft::new(file, name, watch);
    let start = draft.start();
    let is_xml = matches!(format, Format::Sbml | Format::Ginml);
    if !is_xml
        && !matches!(format, Format::TabularQual | Format::Maboss)
        && let Some(unread) = Unread::of_text(text)
    {
        diagnostics.push(unread.error(start));
        return None;
    }
    match format {
        Format::Bnet => bnet::read(text, &mut draft),
        Format::Booleannet => assignments::read_booleannet(text, &mut draft),
        Format::Equations => assignments::read_equations(text, &mut draft),
        Format::Aeon => aeon::read(text, &mut draft),
        Format::Cnet => cnet::read(text, &mut draft),
        Format::Sbml => {
            let outcome = xml::read(Snippet::whole(text), &mut draft, sbml::read);
            draft.record(outcome);
        }
        Format::Ginml => ginml::read(text, &mut draft),
        Format::TabularQual => tabularqual::read(text, &mut draft),
        Format::Maboss => maboss::read(source, &mut draft),
        Format::MabossConfig => draft.report(Unread::MabossSettings.error(start)),
        Format::Ban => {
            let error = Diagnostic::error("this is `.ban` source, not another tool's model").at(start);
            draft.report(error.hint("import its items by name, as in `use library::Item;`"));
        }
    }
    if !is_xml {
        read_labels(text, &mut draft);
    }
    let mut found = Vec::new();
    let model = draft.finish(&mut found);
    if format == Format::Bnet && found.iter().any(Diagnostic::is_error) && is_edge_list(text) {
        found = vec![Unread::EdgeList.error(start)];
    }
    diagnostics.append(&mut found);
    model
}

/// What to say of a file with that extension that could not be read, if its name tells more than its faults.
pub fn named_by_extension(extension: &OsStr, file: FileId) -> Option<Diagnostic> {
    extension.eq_ignore_ascii_case("sif").then(|| Unread::Sif.error(Span::new(file, 0..0)))
}

pub(super) fn is_unread_format(text: &str) -> bool {
    Unread::of_text(text).is_some()
}

/// Those that banc's writers have left in comments.
fn read_labels(text: &str, draft: &mut Draft) {
    for (at, _) in text.match_indices(LABEL_COMMENT) {
        let is_whole_line = at == 0 || text[..at].ends_with(['\n', '\r']);
        if is_whole_line
            && let Some(line) = line::raw_lines(&text[at + LABEL_COMMENT.len()..]).next()
            && let Some((name, label)) = line.text.split_once(" = ")
            && let Some(node) = draft.find(name)
        {
            draft.set_label(node, label);
        }
    }
}
