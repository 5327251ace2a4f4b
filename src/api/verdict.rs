//! The answer to a question of yes or no.

use std::{fmt, io};

use super::output::text_of;
use super::{Error, Format, Message, Rendering, Stop};
use crate::report::Out;
use crate::report::verification::write_undecided;
use crate::verify::Formula;

/// Whether two items are equivalent, or a saved result is right, and why. It prints as its text.
pub struct Verdict {
    holds: Option<bool>,
    text: String,
    json: String,
    pub(super) notes: Vec<Message>,
    pub(super) formula: Option<Formula>,
}

impl Verdict {
    /// The formats that it can be written in.
    pub const FORMATS: &[Format] = &[Format::Text, Format::Json];

    pub(super) fn new(holds: Option<bool>, write: impl Fn(Format, Out) -> io::Result<()>) -> Self {
        let text = text_of(|out| write(Format::Text, out));
        let json = text_of(|out| write(Format::Json, out));
        Self { holds, text, json, notes: Vec::new(), formula: None }
    }

    /// The verdict of verifying that `stop` ended from outside.
    pub(crate) fn undecided(stop: Stop) -> Self {
        Self::new(None, |format, out| write_undecided(stop, None, format, out))
    }

    /// `None` only in the partial result of an [`Incomplete`](super::Incomplete) answer.
    pub fn holds(&self) -> Option<bool> {
        self.holds
    }

    /// What the command line writes, in one of [`Self::FORMATS`].
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        format.check_suits("a verdict", Self::FORMATS)?;
        let text = if format == Format::Json { &self.json } else { &self.text };
        Ok(Rendering::of_text(text.clone()).with_notes(self.notes.clone()))
    }

    /// The last formula that verifying made, in DIMACS. If the verdict holds, any SAT solver will find it unsatisfiable.
    pub fn formula(&self) -> Option<Rendering<'_>> {
        let formula = self.formula.as_ref()?;
        Some(Rendering::new(|out| formula.write_dimacs(out)))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl fmt::Debug for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Verdict").field("holds", &self.holds).field("text", &self.text).finish_non_exhaustive()
    }
}
