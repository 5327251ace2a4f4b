//! How a command ends, other than well.

use super::terminal;
use crate::api::{Error, ErrorKind, Incomplete};
use crate::diagnostics::{Diagnostic, Words};

pub type Ending<T = ()> = Result<T, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    /// The model is wrong, unreadable or past a limit, or a test or equivalence failed.
    Failed = 1,
    Usage = 2,
    /// What was found has been printed.
    StoppedEarly = 3,
    /// A result failed its audit, and was not printed.
    Internal = 4,
}

pub enum Failure {
    Library(Error),
    /// A matter of the command line's own, such as its options or its output.
    Own(Status, Box<Diagnostic>),
    /// Status 1, for a reason that has been printed already.
    Reported,
}

impl Failure {
    pub fn new(status: Status, diagnostic: Diagnostic) -> Self {
        Self::Own(status, Box::new(diagnostic))
    }

    pub fn usage(message: impl Into<Words>, hint: impl Into<Words>) -> Self {
        Self::new(Status::Usage, Diagnostic::error(message).hint(hint))
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Library(error) => match error.kind() {
                ErrorKind::Model => Status::Failed,
                ErrorKind::Usage => Status::Usage,
                ErrorKind::Stopped(_) => Status::StoppedEarly,
                ErrorKind::Internal => Status::Internal,
            },
            Self::Own(status, _) => *status,
            Self::Reported => Status::Failed,
        }
    }

    pub fn show(&self) {
        match self {
            Self::Library(error) => terminal::show(error.messages()),
            Self::Own(_, diagnostic) => terminal::show_own(diagnostic),
            Self::Reported => {}
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

/// Writes whatever `answer` holds, whole or not, and then fails if it was not whole.
pub fn conclude<T>(answer: Result<T, Incomplete<T>>, write: impl FnOnce(&T) -> Ending) -> Ending {
    // The process is about to end, and taking a huge result apart would keep it waiting.
    let answer = std::mem::ManuallyDrop::new(answer);
    let incomplete = match &*answer {
        Ok(result) => return write(result),
        Err(incomplete) => incomplete,
    };
    if let Some(partial) = incomplete.partial()
        && let Err(failure) = write(partial)
        // If writing was stopped too, the search's own stop has the more useful hint.
        && failure.status() != Status::StoppedEarly
    {
        return Err(failure);
    }
    Err(incomplete.error().clone().into())
}
