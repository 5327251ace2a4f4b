//! How much memory a search with BDDs may use. OxiDD fixes that when a manager is made.

use std::sync::{Mutex, PoisonError};

use oxidd::bcdd::BCDDManagerRef;

use crate::engines::Context;
use crate::machine::{BDD_STACK_VARIABLE, free_under_ulimit};
use crate::watch::{Limit, Stop};

const DEFAULT_STACK_BYTES: u64 = 1 << 30;
/// OxiDD's operations recurse once for each variable.
const STACK_BYTES_PER_NETWORK_NODE: u64 = 4 << 10;
/// With more, setting up the order of the variables takes too long.
const MOST_NETWORK_NODES: u64 = 50_000;

/// A BDD node, its slot in the unique table, and its part of the cache and of the maps that count.
const BYTES_PER_BDD_NODE: u64 = 48;
/// The same without the maps, which come last and can use what the search has freed.
const BYTES_PER_NODE_IN_SEARCH: u64 = 40;
const FEWEST_BDD_NODES: usize = 1_000;
/// OxiDD's indices have no room for more.
const MOST_BDD_NODES: usize = 1 << 30;

/// A number of BDD nodes.
#[derive(Clone, Copy, Debug)]
pub struct Room(usize);

impl Room {
    pub fn first(context: &Context) -> Self {
        Self(context.thresholds().first_bdd_room)
    }

    /// What it takes if every thread takes the same.
    fn bytes(self, context: &Context) -> u64 {
        self.0 as u64 * BYTES_PER_BDD_NODE * context.threads.count() as u64
    }

    /// As many of its nodes as fit under the cap on memory.
    pub fn nodes(self, context: &Context) -> usize {
        let in_share = context.memory.cap() / Self(1).bytes(context);
        let in_what_is_free = context.memory.gauge.free() / BYTES_PER_NODE_IN_SEARCH;
        let fitting = in_share.min(in_what_is_free);
        (fitting as usize).max(FEWEST_BDD_NODES).min(self.0)
    }

    /// The next size to try, unless this one was all that fits.
    pub fn larger(self, context: &Context) -> Result<Self, Stop> {
        let nodes = self.nodes(context);
        if nodes < self.0 {
            return Err(Stop::over_cap(&context.memory.gauge));
        }
        if nodes >= MOST_BDD_NODES {
            return Err(Stop::PastLimit(Limit::BddNodes));
        }
        Ok(Self((6 * self.0).min(MOST_BDD_NODES)))
    }
}

fn stack_bytes() -> u64 {
    let given = std::env::var(BDD_STACK_VARIABLE).ok().and_then(|bytes| bytes.parse().ok());
    given.unwrap_or(DEFAULT_STACK_BYTES)
}

/// A manager with room for `capacity` BDD nodes, for a network of `network_nodes`.
/// OxiDD aborts if it cannot have its memory, so that is checked first.
pub fn new_manager(capacity: usize, network_nodes: usize) -> Result<BCDDManagerRef, Stop> {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    /// For the threads around a manager, and for the rest of the run.
    const SPARE_BYTES: u64 = 24 << 20;
    let stack = stack_bytes();
    if network_nodes as u64 > MOST_NETWORK_NODES.min(stack / STACK_BYTES_PER_NETWORK_NODE) {
        return Err(Stop::TooLargeForBdds(network_nodes));
    }
    // Without a limit nothing is checked, so threads need not wait for each other.
    let is_limited = free_under_ulimit().is_some();
    let _turn = is_limited.then(|| ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner));
    let needed = stack + capacity as u64 * BYTES_PER_BDD_NODE + SPARE_BYTES;
    if free_under_ulimit().is_some_and(|free| free < needed) {
        return Err(Stop::Memory(needed));
    }
    let cache_entries = (capacity / 64).min(1 << 22);
    Ok(oxidd::bcdd::new_manager(capacity, cache_entries, 1))
}
