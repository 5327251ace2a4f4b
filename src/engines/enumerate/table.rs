//! A table that says which of some states each leads to next, and the cycles in it.
//!
//! Each entry that has no fate yet is followed until it meets one that has, or one of its own path. That closes a new cycle.
//! The whole path then gets its fate, so no entry is followed twice.

use super::classes::Blocks;
use super::key::Key;
use super::tally::{Tallies, Tally};
use crate::engines::{Context, Route};
use crate::ids::{Id, Table, define_id};
use crate::jit::{Lanes, Stepper, unpack_keys};
use crate::watch::{Halt, Watch};

define_id!(CycleId);

/// The way from one entry to the next.
#[derive(Clone, Copy, Default)]
pub struct Leg {
    pub next: u32,
    /// An entry that leads to no other is its own next, after no update.
    pub updates: u64,
}

pub struct Cycle {
    pub least: usize,
    /// It is 0 for an entry that leads to no other.
    pub period: u64,
}

pub struct Fates {
    pub cycles: Table<CycleId, Cycle>,
    /// Where each entry ends.
    pub ends: Vec<CycleId>,
}

impl Fates {
    pub fn of(legs: &[Leg], watch: &Watch) -> Result<Self, Halt> {
        const ENTRIES_PER_CHECK: usize = 1 << 18;
        let [unseen, on_the_path] = [u32::MAX, u32::MAX - 1].map(|mark| CycleId::new(mark as usize));
        // Side by side, an entry's two numbers cost one miss of the cache.
        let mut entries: Vec<(u32, CycleId)> = legs.iter().map(|leg| (leg.next, unseen)).collect();
        let mut cycles = Table::default();
        let mut path: Vec<u32> = Vec::new();
        let mut followed = 0usize;
        for start in 0..legs.len() {
            let mut at = start;
            while entries[at].1 == unseen {
                entries[at].1 = on_the_path;
                path.push(at as u32);
                at = entries[at].0 as usize;
                followed += 1;
                if followed.is_multiple_of(ENTRIES_PER_CHECK) {
                    watch.check_turn()?;
                }
            }
            let mut end = entries[at].1;
            if end == on_the_path {
                let cycle = path.iter().map(|&entry| entry as usize).skip_while(|&entry| entry != at);
                let period = cycle.clone().map(|entry| legs[entry].updates).sum();
                end = cycles.push(Cycle { least: cycle.min().unwrap_or(at), period });
            }
            for entry in path.drain(..) {
                entries[entry as usize].1 = end;
            }
        }
        Ok(Self { cycles, ends: entries.into_iter().map(|(_, end)| end).collect() })
    }
}

/// For a small network, in whose table every state has an entry.
pub fn enumerate(stepper: &Stepper, context: &Context) -> Tallies {
    context.progress.mark(Route::SuccessorTable);
    let size = stepper.size();
    let blocks = Blocks::plain(size);
    let mut states = vec![Lanes::NONE; blocks.count() as usize * size];
    let block_at = |index: u64| index as usize * size..(index as usize + 1) * size;
    for index in 0..blocks.count() {
        blocks.fill(index, &mut states[block_at(index)]);
    }
    stepper.clone().advance(&mut states, 1);
    let unused_bits = Key::BITS - size as u32;
    let mut legs = Vec::with_capacity(1 << size);
    for index in 0..blocks.count() {
        let keys = &unpack_keys(&states[block_at(index)])[..blocks.lanes()];
        legs.extend(keys.iter().map(|key| Leg { next: key.unbounded_shr(unused_bits) as u32, updates: 1 }));
    }
    let fates = match Fates::of(&legs, &context.watch) {
        Ok(fates) => fates,
        Err(halt) => return Tallies::new(Vec::new(), Some(halt)),
    };
    let tally = |cycle: &Cycle| Tally {
        least: (cycle.least as Key).unbounded_shl(unused_bits),
        period: cycle.period,
        weight: 0,
    };
    let mut tallies: Vec<Tally> = fates.cycles.iter().map(tally).collect();
    for end in fates.ends {
        tallies[end.index()].weight += 1;
    }
    context.progress.advance(1.0);
    Tallies::new(tallies, None)
}
