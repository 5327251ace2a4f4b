//! Running a search from the command line, and turning its stop into the command's ending.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::arguments::Search;
use super::supervisor::{self, Stage};
use super::{Failure, Outcome, output};
use crate::diagnostics::Diagnostic;
use crate::engines::{Context, Monitor, Settings};
use crate::passes::Plan;
use crate::report::advice;
use crate::watch::{Stop, Watch};

/// After a stop, the time left to each step that has nothing to show unless it finishes.
pub const GRACE: Duration = Duration::from_millis(200);

impl Search {
    pub fn settings(&self) -> Settings {
        Settings {
            engine: self.engine,
            plan: Plan { level: self.level.unwrap_or_default(), passes: self.passes.clone(), cut: None },
            threads: self.threads,
            max_states: self.max_states.min(Settings::MOST_STATES as u64) as usize,
            max_memory: self.max_memory,
            ..Settings::default()
        }
    }

    pub fn run<T>(&self, settings: Settings, watch: &Watch, work: impl FnOnce(&Context) -> T) -> T {
        let start = Instant::now();
        let listener =
            move |message: &str| output::tell(&format!("[{:7.3} s] {message}\n", start.elapsed().as_secs_f64()));
        let monitor = Arc::new(if self.verbose { Monitor::listening(listener) } else { Monitor::default() });
        let context = Context::new(settings, watch.clone(), monitor.clone());
        supervisor::searching(&monitor, || work(&context))
    }
}

/// The ending of a search that had this stop, if any.
pub fn conclude(stop: Option<Stop>, max_states: usize) -> Outcome {
    match stop {
        Some(stop) => Err(search_stopped(stop, max_states)),
        None => Ok(()),
    }
}

pub fn search_stopped(stop: Stop, max_states: usize) -> Failure {
    let (cause, hint) = advice(stop, max_states);
    match stop {
        Stop::TooLarge(_) => Failure::model(Diagnostic::error(cause).hint(hint)),
        Stop::Inconsistent(_) => Failure::Internal(Box::new(Diagnostic::error(cause).hint(hint))),
        _ => {
            let error = Diagnostic::error(format!("stopped early, so the result is incomplete: {cause}"));
            Failure::StoppedEarly(Box::new(error.hint(hint)))
        }
    }
}

/// Whether a result with this stop has nothing worth printing.
pub fn is_refusal(stop: Option<Stop>) -> bool {
    matches!(stop, Some(Stop::TooLarge(_) | Stop::Inconsistent(_)))
}

/// Fails if `watch` has stopped the present stage.
pub fn check(watch: &Watch) -> Outcome {
    watch.check().map_err(stage_stopped)
}

pub fn stage_stopped(stop: Stop) -> Failure {
    Failure::StoppedEarly(Box::new(describe_stop(stop, supervisor::stage())))
}

pub fn describe_stop(stop: Stop, stage: Stage) -> Diagnostic {
    let (cause, _) = advice(stop, 0);
    let error = Diagnostic::error(format!("stopped early, while {}: {cause}", stage.name()));
    let error = if stage == Stage::Printing { error.hint("what was printed is cut short") } else { error };
    if stop == Stop::TimedOut { error.hint("raise `--timeout`") } else { error }
}
