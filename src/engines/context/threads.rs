//! The threads of a search.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::machine::{STACK_BYTES, free_under_ulimit};

/// Counting cores and starting threads cost more than a small model does, so each waits for its first use.
#[derive(Default)]
struct Shared {
    count: OnceLock<usize>,
    pool: OnceLock<Option<ThreadPool>>,
}

#[derive(Clone)]
pub struct Threads {
    asked: Option<usize>,
    shared: Arc<Shared>,
    /// This work is one of many like it, which between them keep every thread busy.
    pub are_busy: bool,
}

impl Threads {
    /// `None` for every core.
    pub fn new(asked: Option<usize>) -> Self {
        Self { asked, shared: Arc::default(), are_busy: false }
    }

    /// As many as were asked for, unless their stacks would take over a quarter of what `ulimit` allows.
    pub fn count(&self) -> usize {
        *self.shared.count.get_or_init(|| {
            let cores = || std::thread::available_parallelism().map_or(1, usize::from);
            let asked = self.asked.unwrap_or_else(cores);
            // A thread that uses BDDs has a second stack.
            let affordable = free_under_ulimit().map_or(u64::MAX, |free| free / 4 / (2 * STACK_BYTES as u64));
            (asked as u64).min(affordable).max(1) as usize
        })
    }

    /// The threads that this work can expect to have.
    pub fn available(&self) -> usize {
        if self.are_busy { 1 } else { self.count() }
    }

    fn pool(&self) -> Option<&ThreadPool> {
        let start = || match self.count() {
            1 => None,
            count => ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES).build().ok(),
        };
        self.shared.pool.get_or_init(start).as_ref()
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

    /// Maps `items` on every thread. The results are in their order.
    pub fn map<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        if items.len() > 1
            && let Some(pool) = self.pool()
        {
            return pool.install(|| items.into_par_iter().with_max_len(1).map(work).collect());
        }
        items.into_iter().map(work).collect()
    }
}
