//! The result of any question, for a front end to show.

use std::any::Any;
use std::sync::Arc;

use super::control::GRACE;
use super::{Answer, Control, Error, Experiment, Findings, Format, Merged, Message, Rendering, Stage, Verdict};
use crate::diagnostics::FrontEnd;
use crate::report::{Report, Text, text_of};

/// The result of any question.
#[derive(Clone)]
pub struct Reply {
    report: Arc<dyn Report>,
    /// What an HTML report says more about.
    experiment: Option<Experiment>,
    notes: Vec<Message>,
    /// Why it has no picture after all.
    undrawable: Option<Error>,
}

impl Reply {
    pub(super) fn new(report: Arc<dyn Report>) -> Self {
        Self { report, experiment: None, notes: Vec::new(), undrawable: None }
    }

    pub(super) fn of_text(rendering: &Rendering) -> Self {
        let text = text_of(|bytes| rendering.write(bytes));
        Self { notes: rendering.notes().to_vec(), ..Self::new(Arc::new(Text { text })) }
    }

    /// It must be one that has an opening.
    pub(super) fn with_page_about(self, experiment: &Experiment) -> Self {
        Self { experiment: Some(experiment.clone()), ..self }
    }

    pub(super) fn with_notes(self, notes: Vec<Message>) -> Self {
        Self { notes, ..self }
    }

    pub(super) fn undrawable_for(self, undrawable: Option<Error>) -> Self {
        Self { undrawable, ..self }
    }

    /// The first is the default.
    pub fn formats(&self) -> Vec<Format> {
        self.report.formats().iter().copied().chain(self.experiment.as_ref().map(|_| Format::Html)).collect()
    }

    /// A report says that `call` made it.
    pub fn render(
        &self,
        format: Format,
        call: &str,
        title: Option<&str>,
        control: &Control,
    ) -> Answer<Rendering<'static>> {
        let Some(title) = title else { return self.render_untitled(format, call, control) };
        format.check_takes_a_title()?;
        let titled = |rendering: Rendering<'static>| rendering.titled(title).expect("the format takes one");
        self.render_untitled(format, call, control).map(titled).map_err(|incomplete| incomplete.map(titled))
    }

    fn render_untitled(&self, format: Format, call: &str, control: &Control) -> Answer<Rendering<'static>> {
        format.check_suits("this result", &self.formats())?;
        match (format, &self.experiment, &self.undrawable) {
            (Format::Html, Some(experiment), _) => {
                let with_notes = |page: Rendering<'static>| page.with_notes(self.notes.clone());
                let page = experiment.with_control(control).page(&*self.report, call);
                page.map(with_notes).map_err(|incomplete| incomplete.map(with_notes))
            }
            (Format::Svg, _, Some(error)) => Err(error.clone().into()),
            (Format::Svg, _, None) => {
                let picture =
                    control.during(Stage::Analysing, || self.report.picture(&control.watch().with_grace(GRACE)));
                Ok(Rendering::of_picture(picture.map_err(|stop| Error::of_stage(stop, Stage::Analysing))?)
                    .with_notes(self.notes.clone()))
            }
            _ => Ok(Rendering::of(self.report.clone(), format)?.with_notes(self.notes.clone())),
        }
    }

    /// The text, or a summary if that is long.
    pub fn screenful(&self, reader: FrontEnd) -> Rendering<'_> {
        Rendering::new(move |out| self.report.write_screenful(reader, out)).with_notes(self.notes.clone())
    }

    /// The fields of its JSON. A whole number of any size is its bytes, the lowest first.
    pub fn fields(&self) -> ciborium::Value {
        self.report.tree()
    }

    /// The answer, if the question was one of yes or no and has been decided.
    pub fn holds(&self) -> Option<bool> {
        self.report.holds()
    }

    /// If it is a list or a count of attractors, which may be too long to take whole.
    pub fn findings(&self) -> Option<Findings> {
        let report: Arc<dyn Any + Send + Sync> = self.report.clone();
        report.downcast().ok().map(Findings::shared)
    }
}

impl From<&Verdict> for Reply {
    fn from(verdict: &Verdict) -> Self {
        Self { notes: verdict.notes.clone(), ..Self::new(verdict.report.clone()) }
    }
}

impl From<&Merged> for Reply {
    fn from(merged: &Merged) -> Self {
        match merged {
            Merged::Findings(findings) => Self::new(findings.inner.clone()),
            Merged::Screen(screen) => Self::new(screen.inner.clone()),
        }
    }
}

/// `answer` as a reply, whole or not.
pub(super) fn replied<T>(answer: Answer<T>, reply: impl Fn(T) -> Reply) -> Answer<Reply> {
    answer.map(&reply).map_err(|incomplete| incomplete.map(reply))
}
