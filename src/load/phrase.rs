//! Reads a condition or a read-out about a model.
//!
//! Most name only nodes, and the model is enough for those. One that names a `let` or calls a function needs the
//! program. That is large and seldom needed, so it is not kept, but made again from the text that was read.

use std::path::PathBuf;

use super::Document;
use crate::diagnostics::{Diagnostic, FileId, Sources};
use crate::elaborate::{DefinitionId, LoweredPhrase, Program, SearchPath, lower_phrase};
use crate::formats::Format;
use crate::ir::Model;
use crate::syntax::Phrase;
use crate::watch::Watch;

/// How a model was made from `.ban` source.
pub struct Recipe {
    pub file: FileId,
    pub folders: Vec<PathBuf>,
    pub network: Option<String>,
    pub defined: Vec<(String, i64)>,
}

struct Text<'a> {
    phrase: Phrase,
    origin: &'a str,
    text: &'a str,
}

/// `origin` names the text in messages. `sources` are the model's, and the program that is returned has the messages.
pub fn read_phrase(
    (phrase, origin, text): (Phrase, &str, &str),
    model: &Model,
    sources: &Sources,
    recipe: Option<&Recipe>,
    watch: &Watch,
) -> (Option<LoweredPhrase>, Program) {
    let text = Text { phrase, origin, text };
    let mut program = Program::new(watch);
    let lowered = text.lower(&mut program, model, None);
    let (None, Some(recipe)) = (&lowered, recipe) else { return (lowered, program) };
    let mut document = recipe.follow(sources, watch);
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
        network: Option<(FileId, DefinitionId, &[i64])>,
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

impl Recipe {
    /// The files are taken from `sources`, since those on the disk may have changed.
    fn follow(&self, sources: &Sources, watch: &Watch) -> Document {
        let unsaved = sources.files().map(|(path, text)| (SearchPath::identity(path), text.to_owned())).collect();
        let search = SearchPath { folders: self.folders.clone(), unsaved };
        let source = &sources[self.file];
        let mut document =
            Document::new(source.name.clone(), source.path.clone(), &source.text, Some(Format::Ban), &search, watch);
        for (name, value) in &self.defined {
            // Each was accepted the first time.
            _ = document.define(name, *value);
        }
        document
    }
}
