//! Formulas of computation tree logic (CTL).

use std::fmt;
use std::sync::Arc;

use super::options::{BOUNDS, SET_UP, THREADS, VERBOSE};
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::setting::{Setting, Shape};
use super::task::Task;
use super::{Answer, Count, Error, Experiment, Format, Incomplete, Rendering, Stage, State, Stop};
use crate::diagnostics::{option_at, words};
use crate::ir::Mode;
use crate::study::{Query, Subject};

/// The answer of [`Experiment::query`].
pub struct Decision {
    inner: Arc<Query>,
}

impl Experiment {
    /// Decides a formula in each state of the [start](super::Options::start), or else in every state. It has `EX`, `EF`, `EG`,
    /// `AX`, `AF`, `AG`, `E[p U q]` and `A[p U q]` over the expressions of `.ban`. A fixed point is its own successor.
    ///
    /// ```
    /// use banc::{Model, Options};
    ///
    /// let model = Model::parse("network Toggle { a' = !b; b' = !a; }")?;
    /// let cell = model.set_up(&Options::default().update("async").start("00"))?;
    /// assert_eq!(cell.query("EF a")?.holds(), Some(true));
    /// let must_it = cell.query("AF a")?;
    /// assert_eq!(must_it.holds(), Some(false));
    /// assert_eq!(must_it.path().unwrap().last().unwrap().to_string(), "01");
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn query(&self, formula: &str) -> Answer<Decision> {
        self.check(Task::Query)?;
        let search = self.options.search();
        let (model, lowered) =
            self.options.control.during(Stage::Analysing, || self.model.formula(formula, &search.context.watch))?;
        if self.update().mode() == Mode::Permissive && !lowered.is_reachability() {
            let hint = words!("ask what can be reached, or use {}", option_at("update", "async"));
            return Err(Error::usage("permissive update takes only `EF` or `AG` of an expression", hint).into());
        }
        let subject = Subject { model: &model, ..self.subject() };
        let inner = search.run(|context| Query::decide(&subject, (formula.trim(), &lowered), context));
        let stop = inner.satisfying.as_ref().err().copied();
        Incomplete::if_stopped(Decision { inner: Arc::new(inner) }, stop, self.remedies(&search, None))
    }
}

pub(super) static QUERY: Command = Command {
    examples: Some(
        "banc query cell.bnet --update async --start TNF=1 'EF Death'       can it die?
banc query cell.bnet --update async --start TNF=1 'AF Death'       must it?
banc query cell.bnet --update async --start TNF=1 'AG EF Death'    can it always still?
banc query cell.bnet --update async --start TNF=1 'EF AG Death'    can it for good?
banc query cell.bnet --update async 'E[!p53 U Death]' -o path.svg  without p53?",
    ),
    operand: Some(&FORMULA),
    settings: &[&THREADS, &VERBOSE],
    groups: &[&SET_UP, &READING, &BOUNDS],
    unanswered,
    ..Command::new(
        "query",
        "Decide a CTL formula in the states of a start, with a path that shows it",
        |_| Format::PICTURED.to_vec(),
        |experiment, request| replied(experiment.query(formula(request)), |decision| Reply::new(decision.inner)),
    )
};

const FORMULA: Setting =
    Setting::new("formula", Shape::Text, "FORMULA", "EX, EF, EG, AX, AF, AG, E[p U q] and A[p U q], over expressions");

fn formula(request: &Request) -> &str {
    request.all(&FORMULA).texts().first().copied().unwrap_or_default()
}

fn unanswered(experiment: &Experiment, request: &Request, stop: Stop) -> Option<Reply> {
    let context = experiment.options.search().context;
    Some(Reply::new(Arc::new(Query::unknown(&experiment.subject(), formula(request), stop, &context))))
}

impl Decision {
    /// Whether the formula holds in every state of the start. `None` after a stop.
    pub fn holds(&self) -> Option<bool> {
        self.inner.holds()
    }

    /// The number of those states in which it does. `None` after a stop.
    pub fn satisfying(&self) -> Option<Count> {
        self.inner.satisfying.clone().ok().map(Count)
    }

    /// The number of all of them.
    pub fn starts(&self) -> Count {
        Count(self.inner.starts.clone())
    }

    /// A witness or a counterexample, where one path can be that.
    pub fn path(&self) -> Option<impl ExactSizeIterator<Item = State>> {
        Some(State::all(&self.inner.path.as_ref()?.states, &self.inner.heading.naming))
    }

    /// Whether there is a path, and the formula holds in its first state.
    pub fn has_witness(&self) -> bool {
        self.inner.path.as_ref().is_some_and(|path| path.is_witness)
    }

    /// Whether there is a path, and it is known that none is shorter.
    pub fn has_shortest_path(&self) -> bool {
        self.inner.path.as_ref().is_some_and(|path| path.is_shortest)
    }

    /// If the path goes on for ever, the place of the state that follows its last.
    pub fn loops_to(&self) -> Option<usize> {
        self.inner.path.as_ref()?.loops_to
    }

    /// What the command line writes, as text, JSON, CSV or SVG.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.inner.clone(), format)
    }
}

impl fmt::Debug for Decision {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Decision")
            .field("satisfying", &self.satisfying())
            .field("starts", &self.starts())
            .finish_non_exhaustive()
    }
}
