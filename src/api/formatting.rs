//! Laying out `.ban` source.

use std::path::Path;

use super::library::not_source;
use super::{Error, ErrorKind, Message, ModelFormat};
use crate::diagnostics::{Sources, as_text, is_standard_input, read_bytes};
use crate::formats::detect;
use crate::syntax::{format_source, parse_file};
use crate::watch::Watch;

/// `.ban` source as `banc fmt` lays it out.
///
/// ```
/// let formatted = banc::Formatted::parse("a.ban", "network A{a'=!a;}")?;
/// assert!(formatted.text().contains("a' = !a;"));
/// assert_eq!(formatted.first_changed_line(), Some(1));
/// # Ok::<(), banc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formatted {
    before: String,
    after: String,
}

impl Formatted {
    /// Formats the text of a file, and leaves the file as it is. `-` is standard input.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let text = read_bytes(path).and_then(as_text).map_err(|error| Error::model(error.diagnostic(&name)))?;
        if !is_standard_input(path) && detect(Some(path), &text) != ModelFormat::Ban {
            return Err(not_source(&name));
        }
        Self::parse(&name, &text)
    }

    /// Formats text. It fails at a syntax error, and its message calls the text `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let mut errors = Vec::new();
        let ast = parse_file(sources.add(name, None, text), text, &Watch::default(), &mut errors);
        if !errors.is_empty() {
            return Err(Error::new(ErrorKind::Model, Message::all(errors, &sources)));
        }
        Ok(Self { before: text.to_owned(), after: format_source(text, &ast) })
    }

    /// The formatted text.
    pub fn text(&self) -> &str {
        &self.after
    }

    /// From 1. `None` if the source was formatted already.
    pub fn first_changed_line(&self) -> Option<usize> {
        if self.before == self.after {
            return None;
        }
        let lines = self.before.split('\n').zip(self.after.split('\n'));
        Some(1 + lines.take_while(|(old, new)| old == new).count())
    }
}
