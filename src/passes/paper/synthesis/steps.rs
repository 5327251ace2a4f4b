//! The budget of a synthesis. It counts work and not time, so that every machine gets the same module.

use crate::watch::Watch;

/// A step is about a microsecond.
pub struct Steps {
    left: u64,
    pub watch: Watch,
}

/// A gate on 64 lanes, or a comparison of two words, is this many times less than a step.
const OPERATIONS_PER_STEP: usize = 200;

impl Steps {
    pub fn new(steps: u64, watch: &Watch) -> Self {
        Self { left: steps, watch: watch.clone() }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn remain(&self) -> bool {
        self.left > 0 && !self.watch.is_stopped()
    }

    pub fn spend(&mut self, steps: usize) {
        self.left = self.left.saturating_sub(steps as u64);
    }

    pub fn spend_operations(&mut self, operations: usize) {
        self.spend(1 + operations / OPERATIONS_PER_STEP);
    }

    /// Whether that many operations would leave some steps.
    pub fn cover(&self, operations: usize) -> bool {
        ((operations / OPERATIONS_PER_STEP) as u64) < self.left && self.remain()
    }

    /// Gives `work` at most `share` of the steps.
    pub fn lend<T>(&mut self, share: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.left.saturating_sub(share);
        self.left -= kept;
        let result = work(self);
        self.left += kept;
        result
    }
}
