//! The errors that any kind of name can have.

use super::program::Program;
use crate::diagnostics::{Diagnostic, MOST_ERRORS, Span, Words, quoted};
use crate::syntax::ast::Name;
use crate::syntax::spell_name;

impl Program {
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_error() {
            self.error_count += 1;
        }
        if self.error_count <= MOST_ERRORS {
            self.diagnostics.push(diagnostic);
        }
    }

    pub(super) fn report_duplicate(&mut self, name: &Name, first: Span) {
        let error = Diagnostic::error(format!("{} is defined twice", quoted(&name.text)))
            .label(name.span, "defined again here")
            .label(first, "first defined here")
            .hint("rename or remove one");
        self.report(error);
    }

    /// Reports an unknown name, with the nearest of `known` or else `hint`.
    pub(super) fn report_unknown<'a>(
        &mut self,
        name: &Name,
        message: String,
        known: impl IntoIterator<Item = &'a str>,
        hint: impl Into<Words>,
    ) {
        if self.error_count >= MOST_ERRORS {
            return;
        }
        let error = Diagnostic::error(message).at(name.span);
        let error = match self.speller.closest(&name.text, known) {
            Some(similar) => error.suggest(name.span, spell_name(similar)),
            None => error.hint(hint),
        };
        self.report(error);
    }
}
