//! What every engine is told. Each field has one job, and a file of its own.

mod memory;
mod progress;
mod route;
mod settings;
mod technique;
mod threads;
mod thresholds;

use std::sync::Arc;

pub use memory::Memory;
use progress::Progress;
pub use progress::{Listener, Monitor};
pub use route::Route;
pub use settings::{EngineChoice, Settings};
pub use technique::Technique;
use threads::Threads;
pub use thresholds::Thresholds;

use super::Periods;
use crate::gauge::Gauge;
use crate::jit::{Compilation, JumpCache};
use crate::watch::Watch;

#[derive(Clone)]
pub struct Context {
    /// What is asked for, and how to search.
    pub settings: Arc<Settings>,
    /// When to pause or to stop.
    pub watch: Watch,
    pub progress: Progress,
    pub memory: Memory,
    pub threads: Threads,
    pub compilation: Compilation,
    pub jumps: JumpCache,
}

impl Context {
    pub fn new(settings: Settings, watch: Watch, monitor: Arc<Monitor>) -> Self {
        let is_jit = settings.engine == EngineChoice::Jit;
        let gauge = Arc::new(Gauge::new(settings.max_memory));
        Self {
            watch: watch.until_full(&gauge),
            progress: Progress::new(monitor),
            memory: Memory::new(gauge),
            threads: Threads::new(settings.threads),
            compilation: Compilation {
                is_at_once: is_jit,
                may_be_wide: !settings.without.contains(&Technique::Avx512),
            },
            jumps: JumpCache::default(),
            settings: Arc::new(settings),
        }
    }

    pub fn thresholds(&self) -> &Thresholds {
        &self.settings.thresholds
    }

    pub fn uses(&self, technique: Technique) -> bool {
        !self.settings.without.contains(&technique)
    }

    pub fn watched_by(&self, watch: Watch) -> Self {
        Self { watch, ..self.clone() }
    }

    pub fn with(&self, change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = Settings::clone(&self.settings);
        change(&mut settings);
        Self { settings: Arc::new(settings), ..self.clone() }
    }

    /// The context of a search for just the fixed points, which are attractors in every mode.
    pub fn for_fixed_points(&self) -> Self {
        self.with(|settings| settings.periods = Periods::UpTo(1))
    }

    /// The context of `fraction` of this work.
    pub fn portion(&self, fraction: f64) -> Self {
        Self { progress: self.progress.portion(fraction), ..self.clone() }
    }

    /// The context of one of many small jobs, which are too many to report or to compile one by one.
    pub fn one_of_many(mut self) -> Self {
        self.progress.fall_silent();
        self.compilation.is_at_once = false;
        self
    }

    /// The context of a job that has one thread to itself, and that thread's part of the memory.
    pub fn on_one_thread(&self) -> Self {
        Self { memory: self.memory.share(self.threads.count()), threads: Threads::new(Some(1)), ..self.clone() }
    }
}
