//! What is known about one document, and where things in it are in the editor's terms.

use std::path::Path;

use lsp_types::{Location, Range, Url};

use super::positions::position_of;
use crate::diagnostics::{FileId, Source, Span};
use crate::elaborate::{DefinitionId, Effort, Elaborated, Program, SearchPath};
use crate::formats::Format;
use crate::load::Document;
use crate::study::modules::smaller_equals;
use crate::syntax::ast::Ast;
use crate::watch::Watch;

pub struct Analysis {
    pub uri: Url,
    document: Document,
    /// The networks and modules that could be lowered.
    pub lowered: Vec<Elaborated>,
}

impl Analysis {
    /// Resolves names only, which is all that finding references needs.
    pub fn of_names(uri: Url, text: &str, search: &SearchPath) -> Self {
        let path = uri.to_file_path().ok();
        let has_extension = path.as_ref().is_some_and(|path| path.extension().is_some());
        let format = if has_extension { None } else { Some(Format::Ban) };
        let name = uri.path().rsplit('/').next().unwrap_or_default().to_owned();
        let mut document = Document::new(name, path, text, format, search, &Watch::default());
        if let Err(unread) = document.configure(&[], search) {
            document.program.diagnostics.push(*unread);
        }
        Self { uri, document, lowered: Vec::new() }
    }

    /// Finds every error and warning too.
    pub fn checked(mut self) -> Self {
        self.lowered = self.document.check(Effort::Interactive);
        let program = &mut self.document.program;
        let notes = smaller_equals(&self.lowered, program);
        program.diagnostics.extend(notes);
        self
    }

    pub fn program(&self) -> &Program {
        &self.document.program
    }

    pub fn into_document(self) -> Document {
        self.document
    }

    /// `None` for a model in another format.
    pub fn ast(&self) -> Option<&Ast> {
        Some(&self.program().files.get(&self.file())?.ast)
    }

    /// Whether the file with this identity was read for it.
    pub fn has_read(&self, file: &Path) -> bool {
        self.program().sources.paths().any(|path| SearchPath::identity(path) == file)
    }

    pub fn file(&self) -> FileId {
        self.document.file
    }

    pub fn source(&self) -> &Source {
        &self.program().sources[self.file()]
    }

    /// The items and imports of the document. A model in another format has none.
    pub fn items(&self) -> impl Iterator<Item = (&String, &DefinitionId)> {
        self.program().files.get(&self.file()).into_iter().flat_map(|file| &file.scope)
    }

    pub fn range(&self, span: Span) -> Range {
        let source = &self.program().sources[span.file];
        Range::new(position_of(source, span.start()), position_of(source, span.end()))
    }

    /// `None` for text that is no file of the user's.
    pub fn uri_of(&self, file: FileId) -> Option<Url> {
        if file == self.file() {
            return Some(self.uri.clone());
        }
        let path = self.program().sources[file].path.as_ref()?;
        Url::from_file_path(SearchPath::identity(path)).ok()
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        Some(Location::new(self.uri_of(span.file)?, self.range(span)))
    }
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub analysis: &'a Analysis,
    /// In bytes.
    pub offset: usize,
}

pub struct Occurrence {
    pub span: Span,
    pub definition: DefinitionId,
}

impl Cursor<'_> {
    pub fn touches(self, span: Span) -> bool {
        span.touches(self.analysis.file(), self.offset)
    }

    /// The name under the cursor. Between two, it is the later.
    pub fn name(self) -> Option<Occurrence> {
        let touched = self.analysis.program().occurrences.iter().filter(|&(&span, _)| self.touches(span));
        let (&span, &definition) = touched.max()?;
        Some(Occurrence { span, definition })
    }
}
