//! What the user sees and can do while a search runs: the progress bar, `-v` and Ctrl-C.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::arguments::Search;
use super::{Failure, Outcome, output};
use crate::diagnostics::Diagnostic;
use crate::engines::{Context, Monitor, Periods, Settings};
use crate::passes::Plan;
use crate::report::advice;
use crate::watch::{Stop, Switch, Watch};

/// Stops at Ctrl-C, or after `timeout`. A second Ctrl-C ends the process at once.
pub fn watch(timeout: Option<Duration>) -> Watch {
    static INTERRUPTED: OnceLock<Switch> = OnceLock::new();
    let interrupted = INTERRUPTED.get_or_init(|| {
        let switch = Switch::default();
        let thrown = switch.clone();
        // Without a handler Ctrl-C still works, only without the partial result.
        _ = ctrlc::set_handler(move || if thrown.is_thrown() { std::process::exit(130) } else { thrown.throw() });
        switch
    });
    let watch = Watch::default().until(interrupted, Stop::Interrupted);
    timeout.map_or_else(|| watch.clone(), |timeout| watch.within(timeout, Stop::TimedOut))
}

impl Search {
    pub fn settings(&self) -> Settings {
        Settings {
            engine: self.engine,
            plan: Plan { level: self.level.unwrap_or_default(), passes: self.passes.clone(), cut: None },
            threads: self.threads,
            max_states: self.max_states.min(Settings::MOST_STATES as u64) as usize,
            periods: Periods::Any,
            max_memory: self.max_memory,
        }
    }

    /// Runs `work` with a progress bar, which shows only on a terminal and only once the run is long.
    pub fn run<T>(&self, settings: Settings, watch: Watch, work: impl FnOnce(&Context) -> T) -> T {
        let start = Instant::now();
        let listener =
            move |message: &str| output::tell(&format!("[{:7.3} s] {message}\n", start.elapsed().as_secs_f64()));
        let monitor = Arc::new(if self.verbose { Monitor::listening(listener) } else { Monitor::default() });
        let context = Context::new(settings, watch, monitor.clone());
        if self.verbose || !std::io::stderr().is_terminal() {
            return work(&context);
        }
        let (finished, ticks) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || draw(&monitor, &ticks, start));
            (work(&context), drop(finished)).0
        })
    }
}

fn draw(monitor: &Monitor, finished: &mpsc::Receiver<()>, start: Instant) {
    const STEPS: u64 = 10_000;
    let is_running =
        |milliseconds| finished.recv_timeout(Duration::from_millis(milliseconds)) == Err(RecvTimeoutError::Timeout);
    if !is_running(500) {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} [{bar:30}] {percent:>3}%  {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS).with_style(style.progress_chars("=> "));
    loop {
        let (done, elapsed) = (monitor.progress(), start.elapsed());
        bar.set_position((done * STEPS as f64) as u64);
        bar.set_message(match Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - done) / done) {
            Ok(left) if done < 1.0 => format!("about {} left", HumanDuration(left)),
            _ => format!("searching for {}; Ctrl-C prints what is found", HumanDuration(elapsed)),
        });
        if !is_running(100) {
            return bar.finish_and_clear();
        }
    }
}

/// Turns a stop into the command's ending.
pub fn conclude(stop: Option<Stop>, max_states: usize) -> Outcome {
    let Some(stop) = stop else { return Ok(()) };
    let (cause, hint) = advice(stop, max_states);
    Err(match stop {
        Stop::TooLarge(_) => Failure::model(Diagnostic::error(cause).hint(hint)),
        _ => Failure::StoppedEarly(Box::new(
            Diagnostic::error(format!("stopped early, so the result is incomplete: {cause}")).hint(hint),
        )),
    })
}
