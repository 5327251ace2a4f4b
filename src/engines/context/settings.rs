//! What a search is asked for, and how it may go about it.

use super::{Technique, Thresholds};
use crate::engines::Periods;
use crate::ir::Network;
use crate::passes::Plan;

/// How to search. A complete result never depends on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngineChoice {
    /// Let banc choose, for each independent part of the network.
    #[default]
    Auto,
    /// Enumerate the states with compiled code.
    Jit,
    /// Search with a SAT solver.
    Sat,
    /// Use binary decision diagrams (BDDs).
    Bdd,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub engine: EngineChoice,
    pub without: Vec<Technique>,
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
    pub const DEFAULT_MAX_STATES: usize = 1_000_000;

    /// Whether neither a bound on periods nor the network's condition leaves any out.
    pub fn asks_for_every_attractor(&self, network: &Network) -> bool {
        self.periods == Periods::Any && !network.has_condition()
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            engine: EngineChoice::Auto,
            without: Vec::new(),
            plan: Plan::default(),
            threads: None,
            max_states: Self::DEFAULT_MAX_STATES,
            periods: Periods::Any,
            max_memory: None,
            thresholds: Thresholds::default(),
        }
    }
}
