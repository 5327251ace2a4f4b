//! Writing results.

use std::sync::Arc;
use std::{fmt, io};

use super::{Error, Format, Message};
use crate::diagnostics::{FrontEnd, option, words};
use crate::report::{Out, Report, text_of};
use crate::watch::Watch;

/// A document that is ready to be written: a converted model, a graph, a listing or a report.
/// It prints as its text.
pub struct Rendering<'a> {
    write: Box<dyn Fn(Out) -> io::Result<()> + 'a>,
    notes: Vec<Message>,
}

impl<'a> Rendering<'a> {
    pub(super) fn new(write: impl Fn(Out) -> io::Result<()> + 'a) -> Self {
        Self { write: Box::new(write), notes: Vec::new() }
    }

    pub(super) fn of(report: Arc<dyn Report>, format: Format) -> Result<Self, Error> {
        format.check_suits("this result", report.formats())?;
        Ok(match format {
            Format::Json => Self::new(move |out| report.write_json(out)),
            Format::Svg => Self::of_text(
                report.picture(&Watch::default()).map_err(|stop| Error::of_search(stop, Default::default()))?,
            ),
            _ => Self::new(move |out| report.write(format, out)),
        })
    }

    pub(super) fn screenful_of(report: &'a dyn Report) -> Self {
        Self::new(|out| report.write_screenful(FrontEnd::CommandLine, out))
    }

    pub(super) fn of_text(text: String) -> Self {
        Self::new(move |out| out.write_all(text.as_bytes()))
    }

    pub(super) fn with_notes(self, notes: Vec<Message>) -> Self {
        Self { notes, ..self }
    }

    /// What the user should be told of it, such as names that the format made change.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// Writes it a piece at a time, so that a large one is never held whole.
    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        (self.write)(out)
    }
}

impl fmt::Display for Rendering<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&text_of(|bytes| self.write(bytes)))
    }
}

impl fmt::Debug for Rendering<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Rendering").field("notes", &self.notes).finish_non_exhaustive()
    }
}

impl Format {
    /// Fails unless this is one of the `suitable` formats of `what`.
    pub(crate) fn check_suits(self, what: &str, suitable: &[Self]) -> Result<(), Error> {
        if suitable.contains(&self) {
            return Ok(());
        }
        let names: Vec<&str> = suitable.iter().map(|format| format.name()).collect();
        let names = names.join(", ");
        Err(Error::usage(
            format!("{what} cannot be written as {}", self.name()),
            words!("{} can be {names}", option("format")),
        ))
    }
}
