//! Writing results.

use std::{fmt, io};

use super::{Error, Format, Message};
use crate::report::Out;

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

pub(super) fn text_of(write: impl FnOnce(Out) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    // The only errors are the destination's, and memory has none.
    _ = write(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Format {
    /// Fails unless this is one of the `suitable` formats of `what`.
    pub(crate) fn check_suits(self, what: &str, suitable: &[Self]) -> Result<(), Error> {
        if suitable.contains(&self) {
            return Ok(());
        }
        let names: Vec<&str> = suitable.iter().map(|format| format.name()).collect();
        Err(Error::usage(
            format!("{what} cannot be written as {}", self.name()),
            format!("`--format` can be {}", names.join(", ")),
        ))
    }
}
