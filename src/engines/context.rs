//! What every engine is told: its limits, its threads, and where to report.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Periods, Route, Thresholds};
use crate::jit::Compilation;
use crate::machine::{free_under_ulimit, memory_cap};
use crate::passes::Plan;
use crate::watch::{Stop, Watch};

const STACK_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// Choose for each independent part, from measured costs
    #[default]
    Auto,
    /// Enumerate the states with compiled code
    Jit,
    /// Search with a SAT solver
    Sat,
    /// Use decision diagrams
    Bdd,
}

/// Part `index` of `count`, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// This shard's part of `0..total`.
    pub fn of(self, total: u64) -> std::ops::Range<u64> {
        let boundary = |index: u64| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        boundary(self.index)..boundary(self.index + 1)
    }
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub engine: Engine,
    pub plan: Plan,
    /// `None` for every core.
    pub threads: Option<usize>,
    /// The most states that a list may hold.
    pub max_states: usize,
    pub periods: Periods,
    /// In bytes. `None` for most of what is free.
    pub max_memory: Option<u64>,
    pub thresholds: Thresholds,
}

impl Settings {
    /// Lists index their states with 32 bits.
    pub const MOST_STATES: usize = 1 << 31;
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            plan: Plan::default(),
            threads: None,
            max_states: 1_000_000,
            periods: Periods::Any,
            max_memory: None,
            thresholds: Thresholds::default(),
        }
    }
}

type Listener = Box<dyn Fn(&str) + Send + Sync>;

/// How a run shows itself while it works.
#[derive(Default)]
pub struct Monitor {
    done: AtomicU64,
    /// One bit for each [`Route`] taken.
    routes: AtomicU64,
    /// Hears what was chosen and why.
    listener: Option<Listener>,
}

impl Monitor {
    const WHOLE: f64 = (1u64 << 60) as f64;

    pub fn listening(listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Box::new(listener)), ..Self::default() }
    }

    #[cfg(test)]
    pub fn has_seen(&self, route: Route) -> bool {
        self.routes.load(Ordering::Relaxed) >> route as u32 & 1 == 1
    }

    /// The share of the work that is done.
    pub fn progress(&self) -> f64 {
        (self.done.load(Ordering::Relaxed) as f64 / Self::WHOLE).min(1.0)
    }
}

/// Asking the system costs more than a small model does, so each is found on first use.
#[derive(Default)]
struct Machine {
    threads: OnceLock<usize>,
    memory: OnceLock<u64>,
    pool: OnceLock<Option<ThreadPool>>,
}

#[derive(Clone)]
pub struct Context {
    pub settings: Arc<Settings>,
    pub watch: Watch,
    monitor: Arc<Monitor>,
    machine: Arc<Machine>,
    /// The part of the whole run that this work is.
    share: f64,
    /// Branches are too many to report one by one.
    is_quiet: bool,
    is_branch: bool,
}

impl Context {
    pub fn new(settings: Settings, watch: Watch, monitor: Arc<Monitor>) -> Self {
        Self {
            settings: Arc::new(settings),
            watch,
            monitor,
            machine: Arc::default(),
            share: 1.0,
            is_quiet: false,
            is_branch: false,
        }
    }

    pub fn watched_by(&self, watch: Watch) -> Self {
        Self { watch, ..self.clone() }
    }

    pub fn with(&self, change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = Settings::clone(&self.settings);
        change(&mut settings);
        Self { settings: Arc::new(settings), ..self.clone() }
    }

    /// The context of `fraction` of this work.
    pub fn portion(&self, fraction: f64) -> Self {
        Self { share: self.share * fraction, ..self.clone() }
    }

    /// The context of work that every thread does at once, each with its part of the memory.
    pub fn on_one_thread(&self) -> Self {
        let machine = Machine {
            threads: 1.into(),
            memory: (self.max_memory() / self.threads() as u64).into(),
            pool: OnceLock::new(),
        };
        Self { machine: Arc::new(machine), ..self.clone() }
    }

    /// The context of one half of a split.
    pub fn branch(&self) -> Self {
        Self { is_branch: true, ..self.portion(0.5).quietly() }
    }

    /// Whether this is one of many like it, which between them keep every thread busy.
    pub fn is_branch(&self) -> bool {
        self.is_branch
    }

    pub fn quietly(self) -> Self {
        Self { is_quiet: true, ..self }
    }

    /// Records that `fraction` of this work is done.
    pub fn advance(&self, fraction: f64) {
        self.monitor.done.fetch_add((self.share * fraction * Monitor::WHOLE) as u64, Ordering::Relaxed);
    }

    /// Records, for the tests, that the search has come this way.
    pub fn mark(&self, route: Route) {
        if cfg!(test) {
            self.monitor.routes.fetch_or(1 << route as u32, Ordering::Relaxed);
        }
    }

    pub fn thresholds(&self) -> &Thresholds {
        &self.settings.thresholds
    }

    pub fn say(&self, message: impl FnOnce() -> String) {
        if let Some(listener) = self.monitor.listener.as_ref().filter(|_| !self.is_quiet) {
            listener(&message());
        }
    }

    pub fn compilation(&self) -> Compilation {
        if self.settings.engine == Engine::Jit && !self.is_quiet {
            Compilation::AtOnce
        } else {
            Compilation::WhenItPays
        }
    }

    /// As many as were asked for, unless their stacks would take over a quarter of what `ulimit` allows.
    pub fn threads(&self) -> usize {
        *self.machine.threads.get_or_init(|| {
            let cores = || std::thread::available_parallelism().map_or(1, usize::from);
            let asked = self.settings.threads.unwrap_or_else(cores);
            // A thread that uses BDDs has a second stack.
            let affordable = free_under_ulimit().map_or(u64::MAX, |free| free / 4 / (2 * STACK_BYTES as u64));
            (asked as u64).min(affordable).max(1) as usize
        })
    }

    pub fn max_memory(&self) -> u64 {
        *self.machine.memory.get_or_init(|| memory_cap(self.settings.max_memory))
    }

    /// Checks before allocating. Work that every thread may be doing passes `bytes` for all of them.
    pub fn reserve(&self, bytes: u64) -> Result<(), Stop> {
        const ALWAYS_THERE: u64 = 8 << 20;
        let is_small = bytes <= self.settings.max_memory.unwrap_or(u64::MAX).min(ALWAYS_THERE);
        if is_small || bytes <= self.max_memory() { Ok(()) } else { Err(Stop::Memory(bytes)) }
    }

    fn pool(&self) -> Option<&ThreadPool> {
        let build = || ThreadPoolBuilder::new().num_threads(self.threads()).stack_size(STACK_BYTES).build().ok();
        self.machine.pool.get_or_init(|| (self.threads() > 1).then(build).flatten()).as_ref()
    }

    pub fn join<A: Send, B: Send>(
        &self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match self.pool() {
            Some(pool) => pool.join(first, second),
            None => (first(), second()),
        }
    }

    /// Maps `items` in order, on every thread if the work `is_heavy`.
    pub fn map<T: Send, R: Send>(&self, is_heavy: bool, items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        match (is_heavy && items.len() > 1).then(|| self.pool()).flatten() {
            Some(pool) => pool.install(|| items.into_par_iter().with_max_len(1).map(work).collect()),
            None => items.into_iter().map(work).collect(),
        }
    }
}
