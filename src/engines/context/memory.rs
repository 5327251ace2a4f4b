//! The cap on a search's memory, as engines plan by it.
//!
//! A full gauge ends the whole run. A refusal here comes sooner and costs less: a cache is emptied, or a rival goes on.

use std::sync::Arc;

use crate::gauge::{Booking, Gauge};
use crate::watch::{Stop, Watch};

#[derive(Clone)]
pub struct Memory {
    pub gauge: Arc<Gauge>,
    /// The number of jobs that divide the cap between them.
    shares: u64,
}

impl Memory {
    pub fn new(gauge: Arc<Gauge>) -> Self {
        Self { gauge, shares: 1 }
    }

    /// The cap of one of `jobs` that run at once.
    pub fn share(&self, jobs: usize) -> Self {
        Self { shares: self.shares * jobs as u64, ..self.clone() }
    }

    pub fn cap(&self) -> u64 {
        self.gauge.cap() / self.shares
    }

    pub fn free(&self) -> u64 {
        self.gauge.free() / self.shares
    }

    /// Checks that something of `bytes` may go on growing. Work that every thread may be doing passes `bytes` for all of them.
    pub fn reserve(&self, bytes: u64) -> Result<(), Stop> {
        self.fit(bytes)?;
        // Tables grow in jumps, so some room must be left for the next.
        let next_jump = bytes / 4;
        if self.is_small(bytes) || next_jump <= self.free() { Ok(()) } else { Err(Stop::over_cap(&self.gauge)) }
    }

    /// Sets aside `bytes`, which are about to be taken at once, until the booking is dropped.
    pub fn book(&self, bytes: u64) -> Result<Booking<'_>, Stop> {
        self.fit(bytes)?;
        if self.is_small(bytes) {
            return Ok(self.gauge.book_unchecked(bytes));
        }
        self.gauge.book(bytes).map_err(Stop::Memory)
    }

    /// Stops only once the search has taken all that it may. It suits work that a time-out should not cut short.
    pub fn watch(&self) -> Watch {
        Watch::default().until_full(&self.gauge)
    }

    /// Checks `bytes` against the cap alone, whatever is in use.
    pub fn fit(&self, bytes: u64) -> Result<(), Stop> {
        if self.is_small(bytes) || bytes <= self.cap() {
            return Ok(());
        }
        Err(Stop::Memory(bytes.saturating_mul(self.shares)))
    }

    /// Whether there is no need to ask the system.
    fn is_small(&self, bytes: u64) -> bool {
        const ALWAYS_THERE: u64 = 8 << 20;
        bytes <= self.gauge.asked().unwrap_or(u64::MAX).min(ALWAYS_THERE) / self.shares
    }
}
