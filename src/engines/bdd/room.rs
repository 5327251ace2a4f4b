//! How many diagram nodes an attempt may use. OxiDD fixes that when a manager is made.

use std::time::Duration;

use crate::engines::Context;
use crate::watch::Stop;

/// A node, its slot in the unique table, and its part of the cache and of the maps that count.
const BYTES_PER_NODE: u64 = 48;
/// OxiDD's indices have no room for more.
const MOST: usize = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub struct Room(usize);

impl Room {
    const SMALL: Self = Self(1 << 20);

    /// About what can be filled in `time`.
    pub fn for_time(time: Duration) -> Self {
        Self(time.as_micros().saturating_mul(8).clamp(Self::SMALL.0 as u128, MOST as u128) as usize)
    }

    /// As much of it as fits in memory, if every thread takes the same.
    pub(super) fn nodes(self, context: &Context) -> usize {
        let per_node = BYTES_PER_NODE * context.threads() as u64;
        if context.reserve(self.0 as u64 * per_node).is_ok() {
            self.0
        } else {
            (context.max_memory() / per_node).max(1_000) as usize
        }
    }

    /// The next size to try, unless this one was all that fits.
    pub fn larger(self, context: &Context) -> Option<Self> {
        (self.nodes(context) == self.0 && self.0 < MOST).then_some(Self((12 * self.0).min(MOST)))
    }
}

/// Starts small, since a large manager takes long to set up. `attempt` gives up when it runs out.
pub fn with_growing_room<T>(context: &Context, attempt: impl Fn(Room) -> Result<T, Stop>) -> Result<T, Stop> {
    let mut room = Room::SMALL;
    loop {
        match attempt(room) {
            Err(Stop::GaveUp) => context.watch.check()?,
            outcome => return outcome,
        }
        room = room.larger(context).ok_or_else(|| Stop::Memory(2 * context.max_memory()))?;
    }
}
