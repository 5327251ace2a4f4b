//! Following and cancelling work from another thread.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::Error;
use crate::engines::{Listener, Monitor};
use crate::machine::with_deep_stack;
use crate::watch::{Stop, Switch, Watch};

/// After a stop, the time left to a step that has nothing to show unless it finishes.
pub(super) const GRACE: Duration = Duration::from_millis(200);

/// A handle on work in progress. Give a clone to a [`Loader`](super::Loader) or to [`Options`](super::Options),
/// and use this one, from any thread, to follow the work or to cancel it. Its stage and progress are those
/// of the work that began last.
///
/// ```
/// use banc::{Control, ErrorKind, Model, Options, Question, Stop};
///
/// let model = Model::parse("network Ring { for i in 0..40 { x[i]' = !x[(i + 1) % 40]; } }")?;
/// let control = Control::default();
/// let experiment = model.set_up(&Options::default().control(&control))?;
/// control.cancel();
/// let incomplete = experiment.ask(Question::Basins).unwrap_err();
/// assert_eq!(incomplete.error().kind(), ErrorKind::Stopped(Stop::Interrupted));
/// assert!(!incomplete.partial().unwrap().is_complete());
/// # Ok::<(), banc::Error>(())
/// ```
#[derive(Clone)]
pub struct Control {
    cancelled: Switch,
    watch: Watch,
    snapshot: Arc<Mutex<Snapshot>>,
    log: Option<Listener>,
}

#[derive(Clone, Default)]
struct Snapshot {
    stage: Stage,
    search: Option<Arc<Monitor>>,
}

/// What banc is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Nothing.
    #[default]
    Idle,
    /// Reading and parsing files.
    Reading,
    /// Expanding the loops and instances of `.ban` source.
    Expanding,
    /// Looking for likely mistakes.
    Checking,
    /// Reducing, converting or drawing a network.
    Analysing,
    /// Looking for attractors.
    Searching,
    /// Proving a saved result.
    Verifying,
}

impl Stage {
    /// A few words that can follow "while".
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Reading => "reading",
            Self::Expanding => "expanding the model",
            Self::Checking => "checking the rules",
            Self::Analysing => "analysing the network",
            Self::Searching => "searching",
            Self::Verifying => "verifying",
        }
    }
}

impl Default for Control {
    fn default() -> Self {
        let cancelled = Switch::default();
        let watch = Watch::default().until(&cancelled, Stop::Interrupted);
        Self { cancelled, watch, snapshot: Arc::default(), log: None }
    }
}

impl Control {
    /// A clone whose work also stops `timeout` from now, however many questions that takes in.
    pub fn with_timeout(&self, timeout: Duration) -> Self {
        Self { watch: self.watch.within(timeout, Stop::TimedOut), ..self.clone() }
    }

    /// A clone whose searches tell `log` what they choose and why, a line at a time. The lines are for people to read.
    pub fn with_log(&self, log: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { log: Some(Arc::new(log)), ..self.clone() }
    }

    /// Stops the work of this handle and all its clones, now and from now on.
    pub fn cancel(&self) {
        self.cancelled.throw();
    }

    /// Why the work has been told to stop, if it has.
    pub fn stop(&self) -> Option<Stop> {
        self.watch.check().err()
    }

    /// What is being done now.
    pub fn stage(&self) -> Stage {
        self.snapshot().stage
    }

    /// During a search, the share of it that is done. It stays at 0 if the engine cannot tell.
    pub fn progress(&self) -> Option<f64> {
        self.snapshot().search.as_ref().map(|monitor| monitor.fraction_done())
    }

    /// During a search that can tell its progress, how long it will go on at its pace so far.
    pub fn time_left(&self) -> Option<Duration> {
        self.snapshot().search.as_ref()?.time_left()
    }

    pub(super) fn watch(&self) -> &Watch {
        &self.watch
    }

    pub(super) fn say(&self, line: impl FnOnce() -> String) {
        if let Some(log) = &self.log {
            log(&line());
        }
    }

    pub(super) fn new_monitor(&self) -> Arc<Monitor> {
        Arc::new(Monitor::new(self.log.clone()))
    }

    pub(super) fn during<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        self.showing(Snapshot { stage, search: None }, work)
    }

    pub(super) fn searching<T>(&self, monitor: &Arc<Monitor>, work: impl FnOnce() -> T) -> T {
        self.showing(Snapshot { stage: Stage::Searching, search: Some(monitor.clone()) }, work)
    }

    /// Does work whose result means nothing once `watch` has stopped.
    pub(super) fn whole<T>(&self, stage: Stage, watch: &Watch, work: impl FnOnce() -> T) -> Result<T, Error> {
        let result = self.during(stage, work);
        watch.check().map_err(|stop| Error::of_stage(stop, stage))?;
        Ok(result)
    }

    fn showing<T>(&self, snapshot: Snapshot, work: impl FnOnce() -> T) -> T {
        *self.snapshot() = snapshot;
        let result = with_deep_stack(work);
        *self.snapshot() = Snapshot::default();
        result
    }

    fn snapshot(&self) -> MutexGuard<'_, Snapshot> {
        self.snapshot.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Control").field("stage", &self.stage()).field("stop", &self.stop()).finish_non_exhaustive()
    }
}
