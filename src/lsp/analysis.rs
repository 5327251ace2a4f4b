//! What is known about one document, in the editor's terms.

use std::path::PathBuf;

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Position, Range, Url};

use crate::diagnostics::{Diagnostic, FileId, Severity, Source, Span};
use crate::elaborate::{DefinitionId, Effort, Elaborated, Kind, Program, SearchPath, check_file, is_allowed};
use crate::formats::Format;
use crate::load::Document;
use crate::watch::Watch;

pub struct Analysis {
    pub uri: Url,
    document: Document,
    /// The networks and modules that could be lowered.
    pub lowered: Vec<Elaborated>,
}

/// Columns count UTF-16 code units. A position past the end of its line is the end of the line.
pub fn offset_of(source: &Source, position: Position) -> usize {
    let line = source.line_range(position.line as usize);
    let text = source.text[line.clone()].trim_end_matches(['\n', '\r']);
    let mut units = 0;
    let is_past = |&(_, c): &(usize, char)| {
        units += c.len_utf16();
        units > position.character as usize
    };
    line.start + text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at)
}

fn position_of(source: &Source, offset: usize) -> Position {
    let line = source.line_of(offset);
    let before = &source.text[source.line_range(line).start..source.text.floor_char_boundary(offset)];
    Position::new(line as u32, if before.is_ascii() { before.len() } else { before.encode_utf16().count() } as u32)
}

impl Analysis {
    /// Resolves names only, which is all that finding references needs.
    pub fn of_names(uri: Url, text: &str, search: &SearchPath) -> Self {
        let path = uri.to_file_path().ok();
        let format = path.as_ref().and_then(|path| path.extension()).is_none().then_some(Format::Ban);
        let name = uri.path().rsplit('/').next().unwrap_or_default().to_owned();
        Self { document: Document::new(name, path, text, format, search, &Watch::default()), uri, lowered: Vec::new() }
    }

    pub fn checked(mut self) -> Self {
        match self.document.format {
            Format::Ban => {
                self.lowered = check_file(&mut self.document.program, self.document.file, Effort::Interactive)
            }
            _ => self.document.check(),
        }
        self
    }

    pub fn program(&self) -> &Program {
        &self.document.program
    }

    pub fn file(&self) -> FileId {
        self.document.file
    }

    pub fn source(&self) -> &Source {
        &self.program().sources[self.file()]
    }

    pub fn range(&self, span: Span) -> Range {
        let source = &self.program().sources[span.file];
        Range::new(position_of(source, span.start()), position_of(source, span.end()))
    }

    /// `None` for text that is no file of the user's.
    pub fn uri_of(&self, file: FileId) -> Option<Url> {
        if file == self.file() {
            Some(self.uri.clone())
        } else {
            Url::from_file_path(SearchPath::identity(self.program().sources[file].path.as_ref()?)).ok()
        }
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        Some(Location::new(self.uri_of(span.file)?, self.range(span)))
    }

    /// The same, with the standard library and imported models written to a cache for the editor to open.
    pub fn viewable_location(&self, span: Span) -> Option<Location> {
        self.location(span).or_else(|| {
            let source = &self.program().sources[span.file];
            let home = std::env::var_os("XDG_CACHE_HOME")
                .map(PathBuf::from)
                .or_else(|| Some(std::env::home_dir()?.join(".cache")))?;
            let folder = home.join(concat!("banc-", env!("CARGO_PKG_VERSION")));
            let path =
                folder.join(source.name.trim_end_matches(".ban").replace(|c: char| !c.is_alphanumeric(), "_") + ".ban");
            let mut copy =
                std::fs::create_dir_all(&folder).and_then(|()| tempfile::NamedTempFile::new_in(&folder)).ok()?;
            std::io::Write::write_all(&mut copy, source.text.as_bytes())
                .ok()
                .and_then(|()| copy.persist(&path).ok())?;
            Some(Location::new(Url::from_file_path(path).ok()?, self.range(span)))
        })
    }

    /// The name under the cursor, and what it names.
    pub fn name_at(&self, offset: usize) -> Option<(Span, DefinitionId)> {
        self.program()
            .occurrences
            .iter()
            .filter(|(span, _)| span.touches(self.file(), offset))
            .map(|(&span, &definition)| (span, definition))
            .max()
    }

    /// Each diagnostic that is not allowed, with the place in this document that shows it.
    pub fn findings(&self) -> impl Iterator<Item = (Span, &Diagnostic)> {
        const MOST_SHOWN: usize = 1_000;
        let shown = self
            .program()
            .diagnostics
            .iter()
            .filter(|diagnostic| !is_allowed(diagnostic, self.program(), self.file()))
            .take(MOST_SHOWN);
        shown.map(|diagnostic| {
            let own = diagnostic.labels.iter().map(|label| label.span).find(|span| span.file == self.file());
            (
                own.or_else(|| self.import_of(diagnostic.span()?.file)).unwrap_or(Span::new(self.file(), 0..0)),
                diagnostic,
            )
        })
    }

    /// The last import before which `file` had been read: files are numbered as they are reached.
    fn import_of(&self, file: FileId) -> Option<Span> {
        let imports = self.program().definitions.iter().filter(|definition| definition.span.file == self.file());
        imports
            .filter_map(|definition| {
                if let Kind::Library(library) = definition.kind { Some((library, definition.span)) } else { None }
            })
            .filter(|import| import.0 <= file)
            .max()
            .map(|import| import.1)
    }

    pub fn diagnostics(&self) -> Vec<lsp_types::Diagnostic> {
        self.findings().map(|(span, diagnostic)| self.convert(span, diagnostic)).collect()
    }

    pub fn convert(&self, span: Span, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
        let elsewhere = diagnostic.span().filter(|place| place.file != self.file()).map_or(String::new(), |place| {
            let source = &self.program().sources[place.file];
            format!("in {}:{}: ", source.name, source.position(place.start()).0)
        });
        let related = diagnostic.labels.iter().filter(|label| label.span != span).filter_map(|label| {
            let message = if label.message.is_empty() { &diagnostic.message } else { &label.message };
            Some(DiagnosticRelatedInformation { location: self.location(label.span)?, message: message.clone() })
        });
        lsp_types::Diagnostic {
            range: self.range(span),
            severity: Some(match diagnostic.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Note => DiagnosticSeverity::INFORMATION,
            }),
            code: diagnostic.lint.map(|lint| NumberOrString::String(lint.code().to_owned())),
            source: Some("banc".to_owned()),
            message: diagnostic
                .hints
                .iter()
                .fold(elsewhere + &diagnostic.message, |message, hint| format!("{message}\nhint: {hint}")),
            related_information: Some(related.collect()),
            ..Default::default()
        }
    }
}
