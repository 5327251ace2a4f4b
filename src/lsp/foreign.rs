//! Names in a model of another format, such as `.bnet`. There a name has one meaning, so a word is enough to find it.

use std::collections::BTreeSet;

use super::analysis::{Analysis, Cursor};
use crate::diagnostics::Span;
use crate::ir::ComponentId;

/// Every word outside a comment.
fn words(analysis: &Analysis) -> impl Iterator<Item = (&str, Span)> {
    let text: &str = &analysis.source().text;
    let code = text.split(['\n', '\r']).filter_map(|line| line.split('#').next());
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_.".contains(c)));
    words.filter(|word| !word.is_empty()).map(move |word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        (word, Span::new(analysis.file(), start..start + word.len()))
    })
}

/// While the file is broken, its words must do.
pub fn node_names(analysis: &Analysis) -> BTreeSet<&str> {
    match analysis.lowered.first() {
        Some(lowered) => lowered.model.names().collect(),
        None => words(analysis)
            .map(|(word, _)| word)
            .filter(|word| !["targets", "factors", "0", "1"].contains(word))
            .collect(),
    }
}

pub fn node_at(cursor: Cursor) -> Option<(ComponentId, Span)> {
    let (word, span) = words(cursor.analysis).find(|&(_, span)| cursor.touches(span))?;
    Some((cursor.analysis.lowered.first()?.model.find(word)?, span))
}

/// Where the node at the cursor is defined.
pub fn definition(cursor: Cursor) -> Option<Span> {
    let (node, _) = node_at(cursor)?;
    cursor.analysis.lowered[0].model.components[node].span
}

/// Each place of the word at the cursor.
pub fn mentions(cursor: Cursor) -> Option<Vec<Span>> {
    let (wanted, _) = words(cursor.analysis).find(|&(_, span)| cursor.touches(span))?;
    Some(words(cursor.analysis).filter(|&(word, _)| word == wanted).map(|(_, span)| span).collect())
}
