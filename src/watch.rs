//! Why work stops early, and how running work learns that it should.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why a search ended before it had the whole answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    TimedOut,
    Interrupted,
    /// The list would pass `--max-states`.
    TooManyStates,
    /// The method needs about this many bytes, which is over the cap.
    Memory(u64),
    /// Enumeration was asked of a network of this many nodes.
    TooLarge(usize),
    /// An attempt used up its allowance or lost a race. Its caller tries another way.
    GaveUp,
}

/// A switch that another thread or a signal handler can throw.
#[derive(Clone, Debug, Default)]
pub struct Switch(Arc<AtomicBool>);

impl Switch {
    pub fn throw(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_thrown(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The reasons to stop that apply to one piece of work. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Watch {
    deadlines: Vec<(Instant, Stop)>,
    switches: Vec<(Switch, Stop)>,
}

impl Watch {
    /// This watch, which also stops `duration` from now.
    pub fn within(&self, duration: Duration, reason: Stop) -> Self {
        let mut watch = self.clone();
        watch.deadlines.extend(Instant::now().checked_add(duration).map(|deadline| (deadline, reason)));
        watch
    }

    /// This watch, which also stops when `switch` is thrown.
    pub fn until(&self, switch: &Switch, reason: Stop) -> Self {
        let mut watch = self.clone();
        watch.switches.push((switch.clone(), reason));
        watch
    }

    /// The user's reasons come before an engine's own.
    pub fn check(&self) -> Result<(), Stop> {
        let now = (!self.deadlines.is_empty()).then(Instant::now);
        let thrown = self.switches.iter().filter(|(switch, _)| switch.is_thrown()).map(|&(_, reason)| reason);
        let passed = self.deadlines.iter().filter(|&&(deadline, _)| Some(deadline) <= now).map(|&(_, reason)| reason);
        thrown.chain(passed).min_by_key(|&reason| reason == Stop::GaveUp).map_or(Ok(()), Err)
    }
}
