//! Errors, warnings and notes, with their places.

use std::fmt;
use std::sync::Arc;

use crate::diagnostics::{Diagnostic, FrontEnd, Lint, Severity, Sources, render_json, render_rich, render_short};

/// An error, a warning or a note. It prints with the lines of source that it points at.
#[derive(Clone)]
pub struct Message {
    diagnostic: Diagnostic,
    sources: Arc<Sources>,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's name, as it was given.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

impl Message {
    pub(super) fn new(diagnostic: Diagnostic, sources: &Arc<Sources>) -> Self {
        Self { diagnostic, sources: sources.clone() }
    }

    pub(super) fn all(diagnostics: Vec<Diagnostic>, sources: &Sources) -> Vec<Self> {
        let sources = Arc::new(sources.clone());
        diagnostics.into_iter().map(|diagnostic| Self::new(diagnostic, &sources)).collect()
    }

    /// A message that points into no file.
    pub(super) fn plain(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, sources: Arc::default() }
    }

    /// Whether it is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.diagnostic.severity
    }

    /// The kind of warning, if it is one or was one before warnings were denied.
    pub fn lint(&self) -> Option<Lint> {
        self.diagnostic.lint
    }

    /// What is the matter, in one sentence.
    pub fn text(&self) -> &str {
        &self.diagnostic.message
    }

    /// What to do about it.
    pub fn hints(&self) -> Vec<&str> {
        self.diagnostic.hints.iter().map(|hint| &**hint).collect()
    }

    /// Where it is, if it is in a file.
    pub fn place(&self) -> Option<Place> {
        let span = self.diagnostic.span()?;
        let source = &self.sources[span.file];
        let (line, column) = source.position(span.start());
        Some(Place { file: source.name.clone(), line, column })
    }

    /// The same, with options and questions as a front end spells them.
    #[doc(hidden)]
    pub fn spelled_for(&self, front_end: FrontEnd) -> Self {
        Self::new(self.diagnostic.clone().spelled_for(front_end), &self.sources)
    }

    /// As it prints, with a terminal's colours.
    pub(crate) fn to_coloured(&self) -> String {
        render_rich(&self.diagnostic, &self.sources, true)
    }

    /// One line, which starts with `file:line:column`.
    pub(crate) fn to_line(&self) -> String {
        render_short(&self.diagnostic, &self.sources)
    }

    /// The JSON document that `banc check --format json` writes of `messages`.
    pub(crate) fn list_as_json(messages: &[Self]) -> String {
        let count = |severity| messages.iter().filter(|message| message.severity() == severity).count();
        let list: Vec<_> = messages.iter().map(|message| render_json(&message.diagnostic, &message.sources)).collect();
        let document = serde_json::json!({
            "schema": 1,
            "errors": count(Severity::Error),
            "warnings": count(Severity::Warning),
            "diagnostics": list,
        });
        format!("{document:#}\n")
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&render_rich(&self.diagnostic, &self.sources, false))
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Message").field(&self.to_line().trim_end()).finish()
    }
}
