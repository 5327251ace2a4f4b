//! The answer to a question of yes or no.

use std::fmt;
use std::sync::Arc;

use super::{Error, Format, Message, Rendering};
use crate::report::{Report, text_of};
use crate::verify::Formula;

/// Whether two items are equivalent, or a saved result is right, and why. It prints as its text.
pub struct Verdict {
    pub(super) report: Arc<dyn Report>,
    pub(super) notes: Vec<Message>,
    pub(super) formula: Option<Formula>,
}

impl Verdict {
    pub(crate) const FORMATS: &[Format] = &[Format::Text, Format::Json];

    pub(crate) fn new(report: Box<dyn Report>) -> Self {
        Self { report: report.into(), notes: Vec::new(), formula: None }
    }

    /// The verdict of verifying that `stop` ended from outside.
    pub(crate) fn undecided(stop: super::Stop) -> Self {
        Self::new(crate::report::verdicts::undecided(stop, None))
    }

    /// `None` only in the partial result of an [`Incomplete`](super::Incomplete) answer.
    pub fn holds(&self) -> Option<bool> {
        self.report.holds()
    }

    /// What the command line writes, as text or JSON.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Ok(Rendering::of(self.report.clone(), format)?.with_notes(self.notes.clone()))
    }

    /// The last formula that verifying made, in DIMACS. If the verdict holds, any SAT solver will find it unsatisfiable.
    pub fn formula(&self) -> Option<Rendering<'_>> {
        let formula = self.formula.as_ref()?;
        Some(Rendering::new(|out| formula.write_dimacs(out)))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&text_of(|bytes| self.report.write(Format::Text, bytes)))
    }
}

impl fmt::Debug for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Verdict")
            .field("holds", &self.holds())
            .field("text", &self.to_string())
            .finish_non_exhaustive()
    }
}
