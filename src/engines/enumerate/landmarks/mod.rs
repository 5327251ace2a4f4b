//! Enumeration for networks whose states hardly merge, such as shift registers and rule 30.
//!
//! Some parity tests pick one state in 256 or so as a *landmark*, as good as at random (`ladder`). Each landmark is run to the next
//! one (`walker`), which takes about one update for each state of the network in all. Those legs fit a small table, whose cycles
//! are the attractors that have a landmark. The others are short. `leaders` counts them with no memory at all, and `weights`
//! meets them on its way as it sends every state to a landmark, for the basins.

mod leaders;
mod weights;

use std::ops::Range;

use super::ladder::Ladder;
use super::portions::{Portions, all_done};
use super::starts::Starts;
use super::table::{Fates, Leg};
use super::tally::{Need, Tallies, Tally};
use super::walker::Walker;
use crate::engines::{Context, Route, Shard};
use crate::ir::Network;
use crate::watch::Halt;

/// Its leg, its fate and its weight, and the path that it is on while those are found.
const BYTES_PER_LANDMARK: u64 = 40;

pub struct Landmarks<'a> {
    pub network: &'a Network,
    pub ladder: Ladder,
    /// A landmark passes this many tests.
    pub rank: usize,
    pub context: &'a Context,
}

/// The number of tests for a network of `size` nodes. For a shard it is the same on every machine.
pub fn rank_for(size: usize, shard: Shard, context: &Context) -> usize {
    /// Here one more test costs about what it saves by halving a table that is out of the cache.
    const BALANCED: usize = 10;
    /// A larger table saves a few percent.
    const MOST_TABLE_BITS: usize = 22;
    /// A shard's file has its part of the table.
    const SHARED_TABLE_BITS: usize = 16;
    let cached = context.thresholds().cached_table_bits;
    if shard != Shard::WHOLE {
        return size.saturating_sub(SHARED_TABLE_BITS.min(cached));
    }
    let mut rank = size.saturating_sub(cached).min(BALANCED).max(size.saturating_sub(MOST_TABLE_BITS));
    // Most of the memory is left for the attractors.
    while rank < size && context.memory.fit((8 * BYTES_PER_LANDMARK) << (size - rank)).is_err() {
        rank += 1;
    }
    rank
}

impl<'a> Landmarks<'a> {
    pub fn new(network: &'a Network, rank: usize, context: &'a Context) -> Self {
        context.progress.mark(Route::Landmarks);
        Self { network, ladder: Ladder::new(network.size()), rank, context }
    }

    pub fn count(&self) -> u64 {
        1 << (self.network.size() - self.rank)
    }

    pub fn walker(&self, rank: usize) -> Walker<'_> {
        Walker::new(self.network, Some((&self.ladder, rank)), self.context.compilation)
    }

    /// The cycles that have a landmark are all there, whatever the shard.
    pub fn enumerate(&self, starts: &Starts, shard: Shard, need: Need) -> Tallies {
        let mut tallies = Tallies::default();
        tallies.halt = self.add_all(starts, shard, need, &mut tallies).err();
        tallies
    }

    fn add_all(&self, starts: &Starts, shard: Shard, need: Need, tallies: &mut Tallies) -> Result<(), Halt> {
        let size = self.network.size();
        let table_share = 1.0 / (1.0 + if need.has_weights() { 50.0 } else { self.rank as f64 } / shard.count as f64);
        let legs = self.legs(0..self.count(), &self.context.portion(table_share))?;
        let fates = Fates::of(&legs, &self.context.watch)?;
        // If no two states have the same successor, no two legs end at one landmark.
        let is_periodic = |tallies: &Tallies| tallies.census().states() == (1u64 << size).into();
        let may_be_periodic = are_one_to_one(&legs) && shard == Shard::WHOLE;
        drop(legs);
        tallies.attractors = self.long_cycles(&fates);
        let rest = self.context.portion(1.0 - table_share);
        if !need.has_weights() || may_be_periodic {
            self.add_short_cycles(shard, need, tallies, &rest)?;
            if !need.has_weights() || is_periodic(tallies) {
                return Ok(());
            }
        }
        *tallies = Tallies::new(self.weigh(starts, shard, &fates, need.most_states(), &rest)?, None);
        Ok(())
    }

    /// The cycles that have a landmark, each as its own whole basin.
    pub fn long_cycles(&self, fates: &Fates) -> Vec<Tally> {
        let cycles = fates.cycles.iter().filter(|cycle| cycle.period > 0);
        let least = |index: usize| self.ladder.state(index as u64, self.rank);
        cycles.map(|cycle| Tally { least: least(cycle.least), period: cycle.period, weight: cycle.period }).collect()
    }

    /// From each of those landmarks to the next.
    pub fn legs(&self, landmarks: Range<u64>, context: &Context) -> Result<Vec<Leg>, Halt> {
        let count = landmarks.end - landmarks.start;
        let _booking = context.memory.book(count * BYTES_PER_LANDMARK)?;
        let walker = self.walker(self.rank);
        walker.expect(count);
        let rung = self.ladder.rung(self.rank);
        let portions = Portions::new(landmarks.clone(), Walker::batch(context) as u64, context);
        let legs = std::sync::Mutex::new(vec![Leg::default(); count as usize]);
        all_done(portions.on_every_thread(|| {
            let mut walker = walker.clone();
            portions.take_each(|own| {
                let ends = walker.walk(own.clone().map(|index| rung.state(index)), &context.watch)?;
                let mut legs = legs.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
                for (index, end) in own.zip(ends) {
                    legs[(index - landmarks.start) as usize] = match end.period {
                        None => Leg { next: self.ladder.index_of(end.key, self.rank) as u32, updates: end.updates },
                        Some(_) => Leg { next: index as u32, updates: 0 },
                    };
                }
                Ok(())
            })
        }))?;
        Ok(legs.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner))
    }
}

fn are_one_to_one(legs: &[Leg]) -> bool {
    let mut is_reached = fixedbitset::FixedBitSet::with_capacity(legs.len());
    legs.iter().all(|leg| leg.updates > 0 && !is_reached.put(leg.next as usize))
}
