//! Errors and warnings as data, the files they point into, and their rendering.

mod decode;
mod render;
mod sources;
mod suggest;
mod wording;
mod words;

pub use decode::{ReadError, as_text, is_standard_input, read_bytes, read_result, read_text};
pub use render::{render_json, render_rich, render_short};
pub use sources::{FileId, Source, Sources, Span};
pub use suggest::Speller;
pub use wording::{grouped, name_list, one_line, plural, printable, quoted, short_list};
pub(crate) use words::words;
pub use words::{FrontEnd, Words, conversion, emission, option, option_at, subcommand};

/// How grave a message is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Nothing can be run until it is mended.
    Error,
    /// It is probably a mistake.
    Warning,
    /// It is worth knowing.
    Note,
}

impl Severity {
    /// The word that its messages start with.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// A kind of warning, which users can allow by its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lint {
    /// A rule names a node that has no effect on it.
    InertRegulator,
    /// A rule names nodes, but always has one value.
    ConstantRule,
    /// An input is never read.
    UnusedInput,
    /// A `let` is never read.
    UnusedLet,
    /// An import is never used.
    UnusedImport,
    /// A node without a rule is spelled almost as one with a rule is, or an attribute almost as one of MaBoSS's own.
    SimilarName,
    /// A call is given the same argument twice.
    RepeatedArgument,
    /// The first row of a table is read as a rule, but may be a header.
    DoubtfulHeader,
    /// A GINsim model gives a node two targets at once, or names an interaction that it lacks.
    DoubtfulTarget,
    /// An arrow of an AEON model has a sign that its rule contradicts.
    WrongSign,
    /// The model has no nodes.
    EmptyModel,
    /// An acyclic module has an equal with fewer nodes. This is only a note.
    SmallerEqual,
}

impl Lint {
    pub(crate) const ALL: [Self; 12] = [
        Self::InertRegulator,
        Self::ConstantRule,
        Self::UnusedInput,
        Self::UnusedLet,
        Self::UnusedImport,
        Self::SimilarName,
        Self::RepeatedArgument,
        Self::DoubtfulHeader,
        Self::DoubtfulTarget,
        Self::WrongSign,
        Self::EmptyModel,
        Self::SmallerEqual,
    ];

    /// Its name in messages and in `--allow`.
    pub fn code(self) -> &'static str {
        match self {
            Self::InertRegulator => "inert_regulator",
            Self::ConstantRule => "constant_rule",
            Self::UnusedInput => "unused_input",
            Self::UnusedLet => "unused_let",
            Self::UnusedImport => "unused_import",
            Self::SimilarName => "similar_name",
            Self::RepeatedArgument => "repeated_argument",
            Self::DoubtfulHeader => "doubtful_header",
            Self::DoubtfulTarget => "doubtful_target",
            Self::WrongSign => "wrong_sign",
            Self::EmptyModel => "empty_model",
            Self::SmallerEqual => "smaller_equal",
        }
    }

    /// The kind that has that name.
    pub fn from_code(code: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|lint| lint.code() == code)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

/// A replacement that an editor can apply.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    /// What the editor calls it.
    pub title: String,
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub lint: Option<Lint>,
    pub message: Words,
    /// The first label is the place of the fault; the others explain it.
    pub labels: Vec<Label>,
    pub hints: Vec<Words>,
    pub fix: Option<Fix>,
}

impl Diagnostic {
    fn new(severity: Severity, lint: Option<Lint>, message: Words) -> Self {
        Self { severity, lint, message, labels: Vec::new(), hints: Vec::new(), fix: None }
    }

    pub fn error(message: impl Into<Words>) -> Self {
        Self::new(Severity::Error, None, message.into())
    }

    pub fn warning(lint: Lint, message: impl Into<Words>) -> Self {
        Self::new(Severity::Warning, Some(lint), message.into())
    }

    pub fn note(message: impl Into<Words>) -> Self {
        Self::new(Severity::Note, None, message.into())
    }

    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    pub fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    pub fn hint(mut self, hint: impl Into<Words>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Offers `replacement` for the text at `span`.
    pub fn suggest(mut self, span: Span, replacement: impl Into<String>) -> Self {
        let replacement = replacement.into();
        self.hints.push(format!("did you mean {}?", quoted(&replacement)).into());
        self.fixed(format!("Change to {}", quoted(&replacement)), span, replacement)
    }

    /// Lets an editor do what a hint says.
    pub fn fixed(mut self, title: impl Into<String>, span: Span, replacement: impl Into<String>) -> Self {
        self.fix = Some(Fix { title: title.into(), span, replacement: replacement.into() });
        self
    }

    pub fn spelled_for(mut self, front_end: FrontEnd) -> Self {
        for words in self.hints.iter_mut().chain([&mut self.message]) {
            *words = words.spelled(front_end).into();
        }
        self
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.span)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Readers stop after this many errors: later ones mostly repeat the earlier.
pub const MOST_ERRORS: usize = 50;
