//! Random runs of a population of cells, each on its own.

mod cell;
mod chart;
mod tally;

use std::sync::atomic::{AtomicU64, Ordering};

pub use cell::{Cell, Clock, Event, Population};
pub use tally::{Figure, Pattern, Tally};

use super::Context;
use crate::jit::LANES;
use crate::random::Random;
use crate::watch::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Runs {
    pub count: u64,
    pub seed: u64,
}

/// What each thread has gathered.
pub struct Gathered<W> {
    pub workers: Vec<W>,
    /// The runs that they have between them, which are fewer than was asked after a stop.
    pub runs: u64,
    pub stop: Option<Stop>,
    /// The other workers, which were stopped in the middle of a run.
    pub interrupted: Vec<W>,
}

impl<W> Gathered<W> {
    pub fn nothing(stop: Stop) -> Self {
        Self { workers: Vec::new(), runs: 0, stop: Some(stop), interrupted: Vec::new() }
    }

    pub fn map<V>(self, convert: impl Fn(W) -> V) -> Gathered<V> {
        let [workers, interrupted] =
            [self.workers, self.interrupted].map(|all| all.into_iter().map(&convert).collect());
        Gathered { workers, runs: self.runs, stop: self.stop, interrupted }
    }
}

impl Runs {
    /// The number of threads that they can keep busy.
    pub fn threads(self, context: &Context) -> usize {
        self.count.div_ceil(LANES as u64).min(context.threads.available() as u64) as usize
    }

    /// `run` makes up to the number of runs that it is given, which is at most 128, and returns how many it made.
    /// Each 128 runs have their own generator.
    pub fn gather<W: Clone + Send + Sync>(
        self,
        worker: &W,
        context: &Context,
        run: impl Fn(&mut W, usize, &mut Random) -> Result<usize, Stop> + Sync,
    ) -> Gathered<W> {
        let (blocks, next_block) = (self.count.div_ceil(LANES as u64), AtomicU64::new(0));
        let work = |()| {
            // Each thread makes its own copy, so that no two write to one line of the cache.
            let (mut worker, mut runs) = (worker.clone(), 0);
            loop {
                let block = next_block.fetch_add(1, Ordering::Relaxed);
                if block >= blocks {
                    return (worker, Some(runs), None);
                }
                let mut random = Random::for_piece(self.seed, block);
                let mut left = (self.count - block * LANES as u64).min(LANES as u64) as usize;
                while left > 0 {
                    if let Err(stop) = context.watch.check() {
                        return (worker, Some(runs), Some(stop));
                    }
                    match run(&mut worker, left, &mut random) {
                        Ok(made) => (left, runs) = (left - made, runs + made as u64),
                        Err(stop) => {
                            next_block.store(blocks, Ordering::Relaxed);
                            return (worker, None, Some(stop));
                        }
                    }
                }
                context.progress.advance(1.0 / blocks as f64);
            }
        };
        let mut gathered = Gathered { workers: Vec::new(), runs: 0, stop: None, interrupted: Vec::new() };
        for (worker, whole_runs, stop) in context.threads.map(vec![(); self.threads(context)], work) {
            gathered.stop = gathered.stop.or(stop);
            match whole_runs {
                Some(runs) => {
                    gathered.workers.push(worker);
                    gathered.runs += runs;
                }
                None => gathered.interrupted.push(worker),
            }
        }
        gathered
    }
}
