//! Proving a saved list of attractors.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::task::Task;
use super::{Answer, Error, ErrorKind, Incomplete, Model, Options, Stage, Verdict};
use crate::diagnostics::{option, quoted, read_result, words};
use crate::gauge::Gauge;
use crate::load::display_name;
use crate::report::cause;
use crate::report::verdicts::Verification;
use crate::verify;

/// A list of attractors that was saved as JSON, by this or any earlier release.
pub struct SavedResult(verify::SavedResult);

impl SavedResult {
    /// Reads a file. `-` is standard input.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = display_name(path.as_ref());
        let text = read_result(path.as_ref()).map_err(|error| Error::model(error.diagnostic(&name)))?;
        Self::parse(&name, &text)
    }

    /// Reads the text of a file. Messages call it `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        verify::SavedResult::parse(name, text).map(Self).map_err(Error::model)
    }

    /// The name of the network that it is about.
    pub fn network(&self) -> &str {
        &self.0.about.model.network
    }

    /// The constants that the run gave other values than the file's. The model must be loaded with the same.
    pub fn defined(&self) -> impl Iterator<Item = (&str, i64)> {
        self.0.about.defined.iter().filter_map(|(name, value)| Some((name.as_str(), value.as_i64()?)))
    }

    /// The same, for those whose values are decimals.
    pub fn defined_decimals(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0
            .about
            .defined
            .iter()
            .filter(|(_, value)| value.is_f64())
            .filter_map(|(name, value)| Some((name.as_str(), value.as_f64()?)))
    }
}

impl Model {
    /// Decides whether `saved` is right and complete, by another method than any search's.
    /// The held nodes and the condition are the result's own, so `options` give only bounds and a control.
    ///
    /// ```
    /// use banc::{Format, Model, Options, Question, SavedResult};
    ///
    /// let options = Options::default();
    /// let toggle = Model::parse("network Toggle { a' = !b; b' = !a; }")?;
    /// let json = toggle.set_up(&options)?.ask(Question::Attractors)?.render(Format::Json)?.to_string();
    /// let saved = SavedResult::parse("toggle.json", &json)?;
    /// assert_eq!(toggle.verify(&saved, &options)?.holds(), Some(true));
    ///
    /// let other = Model::parse("network Toggle { a' = b; b' = !a; }")?;
    /// assert_eq!(other.verify(&saved, &options)?.holds(), Some(false));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn verify(&self, saved: &SavedResult, options: &Options) -> Answer<Verdict> {
        self.require_closed()?;
        options.check_used_by(Task::Verification)?;
        self.check_defined_as(saved)?;
        let watch = options.watch();
        options.control.during(Stage::Verifying, || {
            let model = match &saved.0.about.condition {
                Some(text) => self.under_condition("the result's condition", text, ErrorKind::Model, &watch)?.model,
                None => self.clone(),
            };
            let claim = saved.0.claim(&model.ir).map_err(Error::model)?;
            let gauge = Arc::new(Gauge::new(options.settings.max_memory));
            let (verdict, verify::Grounds { formula, recount }) =
                gauge.during(|| claim.verify(gauge.cap(), &watch.until_full(&gauge)));
            let stop = if let verify::Verdict::Undecided(stop) = verdict { Some(stop) } else { None };
            let updates = formula.as_ref().map(|formula| formula.updates);
            let has_marks = saved.0.has_trap_space_marks();
            let verification = Verification { model: &model.ir, claim: &claim, has_marks, verdict, updates, recount };
            let mut verdict = Verdict::new(verification.judgement());
            verdict.formula = formula;
            let Some(stop) = stop else { return Ok(verdict) };
            let cause = cause(stop, 0);
            let message = format!("stopped early, so the list is not proved: {cause}");
            let error = Error::stopped(
                stop,
                message,
                words!("raise {} or {}, or hold more nodes", option("timeout"), option("max-memory")),
            );
            Err(Incomplete::new(error, verdict))
        })
    }

    fn check_defined_as(&self, saved: &SavedResult) -> Result<(), Error> {
        for (name, own) in self.recipe.iter().flat_map(|recipe| &recipe.defined) {
            if let Some(other) = saved.0.about.defined.get(name).filter(|other| other.as_f64() != Some(own.as_float()))
            {
                let message = format!("the result was made with {} at {other}, not at {own}", quoted(name));
                return Err(Error::usage(message, words!("give {} the result's value", option("define"))));
            }
        }
        Ok(())
    }
}

impl fmt::Debug for SavedResult {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("SavedResult").field("network", &self.network()).finish_non_exhaustive()
    }
}
