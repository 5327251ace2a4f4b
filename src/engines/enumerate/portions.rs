//! Numbered work that threads take a portion at a time.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::engines::Context;
use crate::watch::Halt;

pub struct Portions<'a> {
    pub range: Range<u64>,
    pub size: u64,
    next: AtomicU64,
    workers: usize,
    context: &'a Context,
}

impl<'a> Portions<'a> {
    pub fn new(range: Range<u64>, size: u64, context: &'a Context) -> Self {
        let size = size.max(1);
        // A few portions are done before threads would have started.
        let workers = if range.end - range.start > 4 * size { context.threads.count() } else { 1 };
        Self { next: range.start.into(), range, size, workers, context }
    }

    pub fn total(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// For portions that are long, however few they are.
    pub fn with_threads(self, workers: usize) -> Self {
        Self { workers, ..self }
    }

    pub fn workers(&self) -> usize {
        self.workers
    }

    /// Does portions until none is left. After a halt no other thread takes one.
    pub fn take_each(&self, mut work: impl FnMut(Range<u64>) -> Result<(), Halt>) -> Result<(), Halt> {
        loop {
            let start = self.next.fetch_add(self.size, Ordering::Relaxed);
            let end = self.range.end.min(start + self.size);
            if start >= end {
                return Ok(());
            }
            if let Err(halt) = work(start..end).and_then(|()| self.context.watch.check_turn()) {
                self.next.store(self.range.end, Ordering::Relaxed);
                return Err(halt);
            }
            self.context.progress.advance((end - start) as f64 / self.total() as f64);
        }
    }

    /// Runs `worker`, which takes portions, once on each thread.
    pub fn on_every_thread<T: Send>(&self, worker: impl Fn() -> T + Send + Sync) -> Vec<T> {
        self.context.threads.map(vec![(); self.workers()], |()| worker())
    }
}

/// One worker may have paused while another met a stop.
pub fn gravest(halts: impl IntoIterator<Item = Halt>) -> Option<Halt> {
    halts.into_iter().min_by_key(|&halt| halt == Halt::Pause)
}

/// What each worker has made, unless one was halted.
pub fn all_done<T>(endings: Vec<Result<T, Halt>>) -> Result<Vec<T>, Halt> {
    match gravest(endings.iter().filter_map(|ending| ending.as_ref().err().copied())) {
        Some(halt) => Err(halt),
        None => endings.into_iter().collect(),
    }
}
