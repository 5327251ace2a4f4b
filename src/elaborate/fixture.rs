//! Programs for unit tests, from text.

use std::path::PathBuf;

use super::names::SearchPath;
use crate::formats::Format;
use crate::load::Document;
use crate::watch::Watch;

/// Resolves the names of `text`. Each library is a file name and its text.
pub fn resolved(text: &str, libraries: &[(&str, &str)]) -> Document {
    let mut search = SearchPath::default();
    for &(name, library) in libraries {
        search.unsaved.insert(PathBuf::from(name), library.to_owned());
    }
    Document::new("m.ban".to_owned(), None, text, Some(Format::Ban), &search, &Watch::default())
}

pub fn checked(text: &str) -> Document {
    let mut document = resolved(text, &[]);
    document.check(super::Effort::Full);
    document
}

pub fn messages_of(document: &Document) -> Vec<String> {
    document.program.diagnostics.iter().map(|diagnostic| diagnostic.message.to_string()).collect()
}

/// The errors and warnings that checking `text` gives.
pub fn messages(text: &str) -> Vec<String> {
    messages_of(&checked(text))
}

/// The hint of the first of them.
pub fn first_hint(text: &str) -> String {
    checked(text).program.diagnostics[0].hints[0].to_string()
}

/// The value of the constant `C` that `items` define. It is read from the index of a node.
pub fn constant(items: &str) -> i64 {
    let mut document = resolved(&format!("{items} network N {{ x[C]' = 0; }}"), &[]);
    let Some(model) = document.model(None) else { panic!("{:?}", document.program.diagnostics) };
    let name = model.names().next().unwrap();
    name.trim_start_matches("x[").trim_end_matches(']').parse().unwrap()
}
