//! Doing work within the bounds of some options.

use std::sync::Arc;
use std::time::Duration;

use super::control::GRACE;
use super::{Control, Engine, Error, Options, Stage};
use crate::engines::{Context, Monitor, Settings};
use crate::gauge::Gauge;
use crate::report::Remedies;
use crate::watch::{Stop, Watch};

/// The context of one search, with the means of showing its progress.
pub(super) struct SearchRun {
    pub context: Context,
    /// What to suggest if it stops.
    pub remedies: Remedies,
    monitor: Arc<Monitor>,
    control: Control,
}

impl Options {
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
