//! How an experiment is set up and searched.

use std::sync::Arc;
use std::time::Duration;

use super::control::GRACE;
use super::phrases::joined_conditions;
use super::{Control, Engine, Error, Optimisation, Pass, Stage};
use crate::engines::{Context, Monitor, Periods, Settings};
use crate::gauge::Gauge;
use crate::report::Remedies;
use crate::watch::{Stop, Watch};

/// How a model is set up and searched. The default holds only the inputs that the file gives a value,
/// uses every core and never times out.
///
/// Every question keeps the bounds on time, memory, threads and states. It refuses any other option that it has no use for.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) held: Vec<(String, u8)>,
    pub(super) inputs: Inputs,
    pub(super) condition: Option<String>,
    pub(super) update: Option<String>,
    pub(super) marks_trap_spaces: bool,
    pub(super) names_optimisation: bool,
    pub(super) cut: Option<Vec<String>>,
    pub(super) timeout: Option<Duration>,
    pub(super) control: Control,
    pub(super) settings: Settings,
}

/// What becomes of the free inputs that are not set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Inputs {
    /// Those that the file gives a value are held at it.
    #[default]
    AsInTheFile,
    Free,
    Held(bool),
}

/// The context of one search, with the means of showing its progress.
pub(super) struct SearchRun {
    pub context: Context,
    /// What to suggest if it stops.
    pub remedies: Remedies,
    monitor: Arc<Monitor>,
    control: Control,
}

impl Options {
    /// Holds a node at a value: a knock-out or an over-expression. If a node is set twice, the last value stands.
    pub fn set(self, node: &str, value: bool) -> Self {
        self.set_level(node, value.into())
    }

    /// The same, at any level that the node has.
    pub fn set_level(mut self, node: &str, level: u8) -> Self {
        self.held.push((node.to_owned(), level));
        self
    }

    /// Holds every free input at 0 or at 1, except those that are [`set`](Self::set).
    pub fn inputs(self, value: bool) -> Self {
        Self { inputs: Inputs::Held(value), ..self }
    }

    /// Leaves free even the inputs that the file gives a value.
    pub fn free_inputs(self) -> Self {
        Self { inputs: Inputs::Free, ..self }
    }

    /// Keeps only the attractors that meet a condition: an expression in the syntax of a `.ban` rule, which must always
    /// hold, or else one after `sometimes` or `oscillates`. If several are given, all must be met.
    pub fn condition(self, condition: &str) -> Self {
        Self { condition: Some(joined_conditions(self.condition.as_deref(), condition)), ..self }
    }

    /// The update mode, in place of the model's own: `parallel`, `sequential`, `async`, `permissive`, a block-sequential
    /// schedule such as `({a,b},{c},{*})`, or a block-parallel one such as `{(a,b),(c,d,e)}`.
    ///
    /// ```
    /// use banc::{Model, Options};
    ///
    /// let model = Model::parse("network Clock { a' = !b; b' = a; on' = on | a; }")?;
    /// assert_eq!(model.attractors(&Options::default().update("sequential"))?[0].period(), Some(2));
    /// assert_eq!(model.attractors(&Options::default().update("async"))?[0].space(), Some("**1"));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn update(self, mode: &str) -> Self {
        Self { update: Some(mode.to_owned()), ..self }
    }

    /// Makes each attractor in the list of [`Experiment::ask`](super::Experiment::ask) say whether it
    /// [lies in a minimal trap space](super::Attractor::is_in_minimal_trap_space).
    pub fn trap_spaces(self) -> Self {
        Self { marks_trap_spaces: true, ..self }
    }

    /// Looks only for attractors up to this period; 1 for fixed points.
    pub fn max_period(mut self, period: usize) -> Self {
        self.settings.periods = Periods::at_most(Some(period.max(1)));
        self
    }

    /// How to search. A complete result never depends on it.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }

    /// How far to reduce the network.
    pub fn optimisation(mut self, optimisation: Optimisation) -> Self {
        self.settings.plan.optimisation = optimisation;
        Self { names_optimisation: true, ..self }
    }

    /// Runs these passes, in this order, in place of a level's.
    pub fn passes(mut self, passes: impl IntoIterator<Item = Pass>) -> Self {
        self.settings.plan.passes = Some(passes.into_iter().collect());
        self
    }

    /// Unfolds the network at these nodes, not at a minimum feedback vertex set.
    pub fn cut(self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { cut: Some(nodes.into_iter().map(Into::into).collect()), ..self }
    }

    /// Uses at most this many threads.
    pub fn threads(mut self, threads: usize) -> Self {
        const MOST: usize = 4_096;
        self.settings.threads = Some(threads.clamp(1, MOST));
        self
    }

    /// Gives up on each question after this long. In a screen, each mutant has this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Gives up if the attractors hold more states than this. The default is 1,000,000.
    pub fn max_states(mut self, states: usize) -> Self {
        self.settings.max_states = states.min(Settings::MOST_STATES);
        self
    }

    /// Gives up rather than use more than this many bytes. The default is three quarters of what is free.
    ///
    /// What counts is the growth of the whole process during the search, other threads included.
    /// Searches that overlap cannot be measured apart, and go by their engines' estimates alone.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.settings.max_memory = Some(bytes);
        self
    }

    /// Lets `control` follow and cancel the work.
    pub fn control(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// The watch of a question that is asked now.
    pub(super) fn watch(&self) -> Watch {
        self.control.watch().within(self.timeout.unwrap_or(Duration::MAX), Stop::TimedOut)
    }

    /// Does work that is no search, within the time-out and the cap on memory. After a stop its result means nothing.
    pub(super) fn analyse<T>(&self, work: impl FnOnce(&Watch) -> T) -> Result<T, Error> {
        let gauge = Arc::new(Gauge::new(self.settings.max_memory));
        let watch = self.watch().with_grace(GRACE).until_full(&gauge);
        gauge.during(|| self.control.whole(Stage::Analysing, &watch, || work(&watch)))
    }

    /// Only the bounds and the control.
    pub(super) fn bounds(&self) -> Self {
        let Settings { threads, max_states, max_memory, .. } = self.settings;
        let settings = Settings { threads, max_states, max_memory, ..Settings::default() };
        Self { timeout: self.timeout, control: self.control.clone(), settings, ..Self::default() }
    }

    /// Whether the options say anything of the passes.
    pub(super) fn names_passes(&self) -> bool {
        self.names_optimisation || self.settings.plan.passes.is_some() || self.cut.is_some()
    }

    /// A search that starts now.
    pub(super) fn search(&self) -> SearchRun {
        let monitor = self.control.new_monitor();
        let context = Context::new(self.settings.clone(), self.watch(), monitor.clone());
        let can_choose_engine = self.settings.engine != Engine::Auto;
        let remedies = Remedies { max_states: self.settings.max_states, can_choose_engine, ..Remedies::default() };
        SearchRun { context, remedies, monitor, control: self.control.clone() }
    }
}

impl SearchRun {
    pub fn run<T>(&self, work: impl FnOnce(&Context) -> T) -> T {
        let search = || self.control.searching(&self.monitor, || work(&self.context));
        self.context.memory.gauge.during(search)
    }

    pub fn max_states(&self) -> usize {
        self.context.settings.max_states
    }
}
