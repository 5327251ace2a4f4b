//! The cap on a search's memory.

use std::sync::{Arc, OnceLock};

use crate::machine::memory_cap;
use crate::watch::Stop;

#[derive(Clone)]
pub struct Memory {
    asked: Option<u64>,
    /// Asking the system costs more than a small model does, so it is found on first use.
    cap: Arc<OnceLock<u64>>,
    /// The number of jobs that divide the cap between them.
    shares: u64,
}

impl Memory {
    pub fn new(asked: Option<u64>) -> Self {
        Self { asked, cap: Arc::default(), shares: 1 }
    }

    /// The cap of one of `jobs` that run at once.
    pub fn share(&self, jobs: usize) -> Self {
        Self { shares: self.shares * jobs as u64, ..self.clone() }
    }

    pub fn cap(&self) -> u64 {
        self.cap.get_or_init(|| memory_cap(self.asked)) / self.shares
    }

    /// Checks before allocating. Work that every thread may be doing passes `bytes` for all of them.
    pub fn reserve(&self, bytes: u64) -> Result<(), Stop> {
        const ALWAYS_THERE: u64 = 8 << 20;
        let is_small = bytes <= self.asked.unwrap_or(u64::MAX).min(ALWAYS_THERE) / self.shares;
        if is_small || bytes <= self.cap() { Ok(()) } else { Err(Stop::Memory(bytes)) }
    }
}
