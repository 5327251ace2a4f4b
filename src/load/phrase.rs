//! Reads a condition or a read-out about a model.
//!
//! Most name only nodes, and the model is enough for those. One that names a `let` or calls a function needs the
//! program. That is large and seldom needed, so it is not kept, but made again from the text that was read.

use super::Recipe;
use crate::diagnostics::{Diagnostic, FileId};
use crate::elaborate::{Argument, DefinitionId, LoweredPhrase, Program, lower_phrase};
use crate::ir::Model;
use crate::syntax::Phrase;
use crate::watch::Watch;

struct Text<'a> {
    phrase: Phrase,
    origin: &'a str,
    text: &'a str,
}

/// `origin` names the text in messages. The program that is returned has the messages.
pub fn read_phrase(
    (phrase, origin, text): (Phrase, &str, &str),
    model: &Model,
    recipe: Option<&Recipe>,
    watch: &Watch,
) -> (Option<LoweredPhrase>, Program) {
    let text = Text { phrase, origin, text };
    let mut program = Program::new(watch);
    let lowered = text.lower(&mut program, model, None);
    let (None, Some(recipe)) = (&lowered, recipe.filter(|recipe| recipe.is_source())) else {
        return (lowered, program);
    };
    let mut document = recipe.follow(watch);
    let Ok(choice) = document.network(recipe.network.as_deref()) else { return (None, program) };
    // What there is to say of the file has been said.
    document.program.diagnostics.retain(Diagnostic::is_error);
    let lowered = text.lower(&mut document.program, model, Some((document.file, choice.definition, &choice.arguments)));
    (lowered, document.program)
}

impl Text<'_> {
    fn lower(
        &self,
        program: &mut Program,
        model: &Model,
        network: Option<(FileId, DefinitionId, &[Argument])>,
    ) -> Option<LoweredPhrase> {
        let file = program.sources.add(self.origin, None, self.text);
        let clauses = program.load_phrase(self.phrase, file, network.map(|(home, network, _)| (home, network)))?;
        let mut found = Vec::new();
        let network = network.map(|(_, network, arguments)| (network, arguments));
        let lowered = lower_phrase(program, (self.phrase, file, &clauses), model, network, &mut found);
        program.diagnostics.append(&mut found);
        if lowered.is_none() && !program.has_errors() {
            let error = Diagnostic::error(format!("{} names something that has no value here", self.origin));
            program.diagnostics.push(error.hint("name nodes, `let`s and outputs of instances"));
        }
        if program.has_errors() { None } else { lowered }
    }
}
