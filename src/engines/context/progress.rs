//! How a search shows itself while it works.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use std::time::{Duration, Instant};

use super::Route;

pub type Listener = Arc<dyn Fn(&str) + Send + Sync>;

/// The whole of a search, in the units that its progress is added up in.
const WHOLE: f64 = (1u64 << 60) as f64;

/// What others can see of a search.
#[derive(Default)]
pub struct Monitor {
    done: AtomicU64,
    /// When work was first recorded, and how much. Engines that cannot tell their progress may have run before.
    first_step: OnceLock<(Instant, f64)>,
    /// How often the listener has heard the pace.
    reports: AtomicU64,
    /// One bit for each [`Route`] taken.
    routes: AtomicU64,
    /// Hears what was chosen and why.
    listener: Option<Listener>,
}

impl Monitor {
    pub fn new(listener: Option<Listener>) -> Self {
        Self { listener, ..Self::default() }
    }

    /// The share of the work that is done.
    pub fn fraction_done(&self) -> f64 {
        (self.done.load(Ordering::Relaxed) as f64 / WHOLE).min(1.0)
    }

    /// At the pace of the search so far.
    pub fn time_left(&self) -> Option<Duration> {
        let (&(since, at_first), done) = (self.first_step.get()?, self.fraction_done());
        let seconds = since.elapsed().as_secs_f64() * (1.0 - done) / (done - at_first);
        Duration::try_from_secs_f64(seconds).ok().filter(|left| !left.is_zero())
    }

    /// After one second, four, sixteen and so on.
    fn report_pace(&self, listener: &Listener) {
        let (since, _) = self.first_step.get().expect("work has been recorded");
        let reports = self.reports.load(Ordering::Relaxed);
        let is_due = since.elapsed().as_secs() >> (2 * reports) > 0;
        if is_due
            && let Some(left) = self.time_left()
            && self.reports.compare_exchange(reports, reports + 1, Ordering::Relaxed, Ordering::Relaxed).is_ok()
        {
            listener(&format!(
                "{:.1}% done, so about {:.1} s are left",
                100.0 * self.fraction_done(),
                left.as_secs_f64()
            ));
        }
    }

    #[cfg(test)]
    pub fn has_seen(&self, route: Route) -> bool {
        self.routes.load(Ordering::Relaxed) & route.bit() != 0
    }
}

/// Where one part of a search reports.
#[derive(Clone)]
pub struct Progress {
    monitor: Arc<Monitor>,
    /// The part of the whole search that this work is.
    share: f64,
    is_silent: bool,
}

impl Progress {
    pub fn new(monitor: Arc<Monitor>) -> Self {
        Self { monitor, share: 1.0, is_silent: false }
    }

    pub fn portion(&self, fraction: f64) -> Self {
        Self { share: self.share * fraction, ..self.clone() }
    }

    pub fn fall_silent(&mut self) {
        self.is_silent = true;
    }

    /// Records that `fraction` of this work is done.
    pub fn advance(&self, fraction: f64) {
        if self.share == 0.0 {
            return;
        }
        let monitor = &self.monitor;
        monitor.done.fetch_add((self.share * fraction * WHOLE) as u64, Ordering::Relaxed);
        monitor.first_step.get_or_init(|| (Instant::now(), monitor.fraction_done()));
        if let Some(listener) = &monitor.listener {
            monitor.report_pace(listener);
        }
    }

    /// Adds a line to what `-v` shows.
    pub fn say(&self, message: impl FnOnce() -> String) {
        if let Some(listener) = &self.monitor.listener
            && !self.is_silent
        {
            listener(&message());
        }
    }

    /// Records, for the tests, that the search has come this way.
    pub fn mark(&self, route: Route) {
        if cfg!(test) {
            self.monitor.routes.fetch_or(route.bit(), Ordering::Relaxed);
        }
    }
}
