//! The memory that it takes to spell out a list of attractors. That is one long step, which no watch interrupts,
//! and it often comes when a search has used most of its cap.

use super::{Attractor, AttractorSet, Context, Outcome};
use crate::gauge::Booking;
use crate::ir::State;
use crate::watch::Stop;

/// The size of a list.
#[derive(Clone, Copy)]
struct ListSize {
    cycles: u64,
    states: u64,
    nodes: usize,
}

impl ListSize {
    /// A sample always has room.
    fn book(self, context: &Context) -> Result<Booking<'_>, Stop> {
        /// With the allocations of its states and of its basin.
        const BYTES_PER_CYCLE: usize = size_of::<Attractor>() + 72;
        // On the way between waves and cycles, each state is there twice.
        let bytes_per_state = 2 * State::bytes(self.nodes);
        let bytes = self.states * bytes_per_state as u64 + self.cycles * BYTES_PER_CYCLE as u64;
        if self.states > AttractorSet::SAMPLE_STATES as u64 {
            context.memory.make_room(bytes)?;
        }
        Ok(context.memory.gauge.book(bytes))
    }
}

/// Books the memory to list cycles of `periods`, which ascend, until `room` states are listed.
/// If it cannot be had, `room` is cut down to a sample.
pub(super) fn book_list<'a>(
    room: &mut u64,
    periods: impl Iterator<Item = u64>,
    nodes: usize,
    context: &'a Context,
) -> Result<Booking<'a>, Stop> {
    let mut size = ListSize { cycles: 0, states: 0, nodes };
    for period in periods {
        if size.states + period > *room {
            break;
        }
        size.cycles += 1;
        size.states += period;
    }
    let booking = size.book(context);
    if booking.is_err() {
        *room = AttractorSet::SAMPLE_STATES as u64;
    }
    booking
}

impl AttractorSet {
    /// This set, or a sample of it if memory has no room for its [`Self::attractors`] once they have `nodes`.
    pub fn sampled_if_too_large(self, nodes: usize, context: &Context) -> Self {
        let cycles = self.groups.values().map(|group| group.waves.count as u64).sum();
        let size = ListSize { cycles, states: self.listed_states() as u64, nodes };
        match size.book(context) {
            Ok(_) => self,
            Err(stop) => self.truncated(Self::SAMPLE_STATES).cut_short_by(Some(stop)),
        }
    }

    /// The same attractors, of which `stop` has left some unlisted. `None` changes nothing.
    pub(super) fn cut_short_by(mut self, stop: Option<Stop>) -> Self {
        if let Some(stop) = stop {
            self.outcome = self.outcome.and(Outcome::Counted(stop));
        }
        self
    }
}
