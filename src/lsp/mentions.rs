//! Finds every mention of one definition, in many files.
//!
//! Each file is analysed by itself, so the same definition has a different id in each. What all analyses agree on is
//! the file that it is in, and how many names come before it there: in `const A = 1; const B = A;`, `B` has one before
//! it. Unlike an offset, that number also survives a renaming.

use lsp_types::Url;

use super::analysis::Analysis;
use super::files::FileText;
use crate::diagnostics::{FileId, Span};
use crate::elaborate::{DefinitionId, SearchPath};

/// What identifies a definition across separate analyses.
#[derive(PartialEq)]
pub struct Address {
    file: String,
    names_before: usize,
}

impl Address {
    pub fn of(analysis: &Analysis, definition: DefinitionId) -> Self {
        let program = analysis.program();
        let span = program.definitions[definition].span;
        let before = program.occurrences.keys().filter(|other| other.file == span.file && other.start() < span.start());
        Self { file: file_address(analysis, span.file), names_before: before.count() }
    }
}

fn file_address(analysis: &Analysis, file: FileId) -> String {
    let source = &analysis.program().sources[file];
    match &source.path {
        Some(path) => SearchPath::identity(path).display().to_string(),
        None if file == analysis.file() => analysis.uri.to_string(),
        None => source.name.clone(),
    }
}

/// The mentions of one definition in one file.
pub struct Mentions {
    pub analysis: Analysis,
    /// In order, and never empty.
    pub spans: Vec<Span>,
    /// The name where it is defined, which may be in another file.
    pub declaration: Span,
}

impl Mentions {
    pub fn uri(&self) -> &Url {
        &self.analysis.uri
    }
}

/// The mentions of the definition at `address`, which is called `name`.
pub fn find_mentions(files: &[FileText], search: &SearchPath, name: &str, address: &Address) -> Vec<Mentions> {
    // Most files can be passed over without being analysed.
    let spelling = name.replace('`', "``");
    let candidates = files.iter().filter(|file| file.text.contains(&spelling));
    candidates.filter_map(|file| mentions_in(file, search, name, address)).collect()
}

fn mentions_in(file: &FileText, search: &SearchPath, name: &str, address: &Address) -> Option<Mentions> {
    let analysis = Analysis::of_names(file.uri.clone(), &file.text, search);
    let program = analysis.program();
    let mut namesakes = program.definitions.ids().filter(|&id| program.definitions[id].name == name);
    let wanted = namesakes.find(|&id| Address::of(&analysis, id) == *address)?;
    let mut spans = Vec::new();
    for (&span, &definition) in &program.occurrences {
        if definition == wanted && span.file == analysis.file() {
            spans.push(span);
        }
    }
    if spans.is_empty() {
        return None;
    }
    spans.sort();
    let declaration = program.definitions[wanted].span;
    Some(Mentions { analysis, spans, declaration })
}
