//! Why there is no whole answer.

use std::fmt;

use super::{Message, Place, Stage};
use crate::diagnostics::{Diagnostic, Severity, Words, option, words};
use crate::report::{Remedies, cause};
use crate::watch::Stop;

/// Why a model could not be read, or a question could not be answered. It prints as the command line would.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    messages: Vec<Message>,
}

/// The kinds of [`Error`]. Each is one exit status of the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file is unreadable, wrong, or past a limit.
    Model,
    /// The question does not fit the model, as when it names a node that is not there.
    Usage,
    /// The work ended early.
    Stopped(Stop),
    /// A result failed banc's own checks, and is withheld. It is a bug in banc.
    Internal,
}

/// A whole result, or else why not, with the part that was found. `?` turns it into a plain [`Error`].
pub type Answer<T> = Result<T, Incomplete<T>>;

/// An [`Error`], with whatever was found before it.
pub struct Incomplete<T> {
    error: Error,
    partial: Option<Box<T>>,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, messages: Vec<Message>) -> Self {
        Self { kind, messages }
    }

    /// `diagnostic` points into no file.
    pub(super) fn plain(kind: ErrorKind, diagnostic: Diagnostic) -> Self {
        Self::new(kind, vec![Message::plain(diagnostic)])
    }

    pub(super) fn model(diagnostic: impl Into<Box<Diagnostic>>) -> Self {
        Self::plain(ErrorKind::Model, *diagnostic.into())
    }

    pub(super) fn usage(message: impl Into<Words>, hint: impl Into<Words>) -> Self {
        Self::plain(ErrorKind::Usage, Diagnostic::error(message).hint(hint))
    }

    pub(super) fn stopped(stop: Stop, message: impl Into<Words>, hint: impl Into<Words>) -> Self {
        Self::plain(ErrorKind::Stopped(stop), Diagnostic::error(message).hint(hint))
    }

    pub(super) fn of_search(stop: Stop, remedies: Remedies) -> Self {
        let (cause, hint) = (remedies.cause(stop), remedies.advice(stop));
        match stop {
            Stop::TooLarge(_) => Self::model(Diagnostic::error(cause).hint(hint)),
            Stop::Inconsistent(_) => Self::plain(ErrorKind::Internal, Diagnostic::error(cause).hint(hint)),
            _ => Self::stopped(stop, format!("stopped early, so the result is incomplete: {cause}"), hint),
        }
    }

    pub(super) fn of_stage(stop: Stop, stage: Stage) -> Self {
        Self::plain(ErrorKind::Stopped(stop), stopped_while(stop, stage.name()))
    }

    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Every error, with any warnings and notes beside them, in the order of the file.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The place of the first error, if it is in a file.
    pub fn place(&self) -> Option<Place> {
        self.errors().next()?.place()
    }

    fn errors(&self) -> impl Iterator<Item = &Message> {
        self.messages.iter().filter(|message| message.severity() == Severity::Error)
    }
}

/// The message for a time-out or an interruption that came before there was any result.
pub(crate) fn stopped_while(stop: Stop, doing: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("stopped early, while {doing}: {}", cause(stop, 0)));
    match stop {
        Stop::TimedOut => error.hint(words!("raise {}", option("timeout"))),
        Stop::Memory(_) => error.hint(words!("raise {} or the job's own limit", option("max-memory"))),
        _ => error,
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text: String = self.errors().map(Message::to_string).collect();
        out.write_str(text.trim_end())
    }
}

impl std::error::Error for Error {}

impl<T> Incomplete<T> {
    pub(super) fn new(error: Error, partial: T) -> Self {
        // A refusal has found nothing, and what failed its checks must not be seen.
        let is_worth_seeing = matches!(error.kind, ErrorKind::Stopped(_));
        Self { error, partial: if is_worth_seeing { Some(Box::new(partial)) } else { None } }
    }

    /// `result`, as the answer of a search that had `stop`.
    pub(super) fn if_stopped(result: T, stop: Option<Stop>, remedies: Remedies) -> Answer<T> {
        match stop {
            Some(stop) => Err(Self::new(Error::of_search(stop, remedies), result)),
            None => Ok(result),
        }
    }

    pub(super) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Incomplete<U> {
        Incomplete { error: self.error, partial: self.partial.map(|partial| Box::new(convert(*partial))) }
    }

    /// Why the answer is not whole.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// What was found, if the work had begun. All that it lists is real, and it says that it is incomplete when written.
    pub fn partial(&self) -> Option<&T> {
        self.partial.as_deref()
    }

    /// The error, and what was found.
    pub fn into_parts(self) -> (Error, Option<T>) {
        (self.error, self.partial.map(|partial| *partial))
    }
}

impl<T> From<Error> for Incomplete<T> {
    fn from(error: Error) -> Self {
        Self { error, partial: None }
    }
}

impl<T> From<Incomplete<T>> for Error {
    fn from(incomplete: Incomplete<T>) -> Self {
        incomplete.error
    }
}

impl<T> fmt::Display for Incomplete<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(out)
    }
}

impl<T> fmt::Debug for Incomplete<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Incomplete").field("error", &self.error).finish_non_exhaustive()
    }
}

impl<T> std::error::Error for Incomplete<T> {}
