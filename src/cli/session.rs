//! Reading a file for a command, and showing what is wrong with it.

use std::io::IsTerminal;
use std::path::Path;

use super::arguments::Reading;
use super::supervisor::{self, Stage};
use super::{Failure, Outcome, output, progress};
use crate::diagnostics::{Diagnostic, MOST_ERRORS, Severity, plural};
use crate::elaborate::{SearchPath, is_allowed};
use crate::formats::Format;
use crate::ir::Model;
use crate::load::Document;
use crate::watch::Watch;

pub struct Session<'a> {
    pub document: Document,
    reading: &'a Reading,
}

impl Reading {
    pub fn search_path(&self) -> SearchPath {
        SearchPath::with_environment(self.libraries.iter().cloned())
    }
}

impl<'a> Session<'a> {
    /// A small model is read even after a stop, so that the run can still print a result marked incomplete.
    pub fn open(path: &Path, reading: &'a Reading, watch: &Watch) -> Outcome<Self> {
        // A bar would be drawn over what the user is typing.
        let is_typed = path == Path::new("-") && std::io::stdin().is_terminal();
        supervisor::enter(if is_typed { Stage::Typing } else { Stage::Reading });
        let watch = watch.with_grace(progress::GRACE);
        let document = Document::open(path, reading.from, &reading.search_path(), &watch).map_err(Failure::model)?;
        progress::check(&watch)?;
        Ok(Self { document, reading })
    }

    /// Fails if work on the document was stopped.
    pub fn check_watch(&self) -> Outcome {
        progress::check(&self.document.program.watch)
    }

    /// Looks for every error and warning in the file.
    pub fn check(&mut self) -> Outcome {
        supervisor::enter(Stage::Checking);
        self.document.check();
        self.check_watch()
    }

    /// Takes the diagnostics so far that are not allowed, in the order of the text.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        let Document { program, file, .. } = &mut self.document;
        let mut diagnostics = std::mem::take(&mut program.diagnostics);
        diagnostics.retain(|diagnostic| {
            !is_allowed(diagnostic, program, *file)
                && !diagnostic.lint.is_some_and(|lint| self.reading.allow.contains(&lint))
        });
        for warning in diagnostics
            .iter_mut()
            .filter(|diagnostic| self.reading.deny_warnings && diagnostic.severity == Severity::Warning)
        {
            warning.severity = Severity::Error;
        }
        // Beside real errors, warnings are mostly their echo.
        if diagnostics.iter().any(|diagnostic| diagnostic.is_error() && diagnostic.lint.is_none()) {
            diagnostics.retain(|diagnostic| diagnostic.lint.is_none());
        }
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span().is_none(), diagnostic.span()));
        diagnostics
    }

    /// Shows the diagnostics so far, and fails if one is an error.
    pub fn flush(&mut self) -> Outcome {
        let diagnostics = self.take_diagnostics();
        diagnostics.iter().take(MOST_ERRORS).for_each(|diagnostic| self.show(diagnostic));
        if let Some(more @ 1..) = diagnostics.len().checked_sub(MOST_ERRORS) {
            self.show(
                &Diagnostic::note(format!("{} not shown", plural(more, "further message")))
                    .hint("`banc check --format short` lists them"),
            );
        }
        if diagnostics.iter().any(Diagnostic::is_error) { Err(Failure::REPORTED) } else { Ok(()) }
    }

    pub fn show(&self, diagnostic: &Diagnostic) {
        output::show(diagnostic, &self.document.program.sources);
    }

    /// Shows an error that points into the file.
    pub fn fail(&self, error: &Diagnostic) -> Failure {
        self.show(error);
        Failure::REPORTED
    }

    /// Published models are full of idle regulators, so only `.ban` source is linted on every run.
    pub fn model(&mut self, network: Option<&str>) -> Outcome<Model> {
        if let Some(error) = self.document.wrong_choice(network) {
            return Err(Failure::Usage(Some(error)));
        }
        supervisor::enter(if self.document.format == Format::Ban { Stage::Expanding } else { Stage::Reading });
        let model = self.document.model(network);
        self.check_watch()?;
        if let Some(model) =
            model.as_ref().filter(|_| self.document.format == Format::Ban || self.reading.deny_warnings)
        {
            supervisor::enter(Stage::Checking);
            self.document.lint(model);
            self.check_watch()?;
        }
        supervisor::enter(Stage::Analysing);
        self.flush()?;
        model.ok_or(Failure::REPORTED)
    }

    pub fn check_destination(&self, path: Option<&Path>) -> Outcome {
        output::check_destination(path, self.document.program.sources.paths())
    }
}
