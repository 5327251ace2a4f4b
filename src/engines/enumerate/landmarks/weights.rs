//! Basins, by sending the weight of every state to a landmark.
//!
//! The way to a landmark of high rank is long. So, where memory allows, the states first go to those of a lower rank, and only
//! these go on, each with all that it has been sent. A state that ends on a cycle with no landmark leaves its weight there.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Landmarks;
use crate::engines::enumerate::gatherer::Weighted;
use crate::engines::enumerate::portions::{Portions, all_done};
use crate::engines::enumerate::running::find_least_states;
use crate::engines::enumerate::starts::Starts;
use crate::engines::enumerate::table::{Cycle, Fates};
use crate::engines::enumerate::tally::{Found, Tally};
use crate::engines::enumerate::unfold::unfold;
use crate::engines::enumerate::walker::{End, Walker};
use crate::engines::{Context, Route, Shard};
use crate::ids::Table;
use crate::jit::Stepper;
use crate::watch::{Halt, Stop};

/// What each state of a rank or more has been sent, by its index.
struct Weights {
    rank: usize,
    sums: Vec<AtomicU64>,
}

/// One sending, and the cycles without landmarks that all so far have met.
struct Stage<'a> {
    landmarks: &'a Landmarks<'a>,
    stepper: Stepper,
    most_states: u64,
    found: Found,
}

impl Landmarks<'_> {
    /// The rank that the states go to first.
    pub fn first_rank(size: usize, rank: usize, states: u64, context: &Context) -> usize {
        /// More is slow to clear, and far out of the cache.
        const MOST_BYTES: u64 = 1 << 30;
        let stride = context.thresholds().ranks_in_a_stage;
        // A stage is in vain unless several states go to each of its own.
        let mut first = stride.max(size.saturating_sub(states.ilog2() as usize) + stride / 2);
        let bytes = |rank: usize| (size_of::<AtomicU64>() as u64) << (size - rank);
        while first < rank && (bytes(first) > MOST_BYTES || context.memory.fit(4 * bytes(first)).is_err()) {
            first += 1;
        }
        if first + stride / 2 >= rank { rank } else { first }
    }

    /// The attractors that the starts of `shard` end on, and all that have a landmark.
    pub fn weigh(
        &self,
        starts: &Starts,
        shard: Shard,
        fates: &Fates,
        most_states: u64,
        context: &Context,
    ) -> Result<Vec<Tally>, Halt> {
        let size = self.network.size();
        let stepper = Stepper::new(self.network, context.compilation);
        let mut stage = Stage { landmarks: self, stepper, most_states, found: Found::default() };
        let first = Self::first_rank(size, self.rank, starts.states().div_ceil(shard.count), context);
        let [most, rest] =
            (if first == self.rank { [1.0, 0.0] } else { [0.8, 0.2] }).map(|share| context.portion(share));
        let mut weights =
            stage.send(first, &starts.portions(shard, &most), |lots, states| starts.list(lots, states))?;
        while weights.rank < self.rank {
            context.progress.mark(Route::StagesOfLandmarks);
            let rung = self.ladder.rung(weights.rank);
            let next = self.rank.min(weights.rank + context.thresholds().ranks_in_a_stage);
            let own = rest.portion((next - weights.rank) as f64 / (self.rank - first) as f64);
            let portions = Portions::new(0..weights.sums.len() as u64, 2 * Walker::batch(context) as u64, &own);
            weights = stage.send(next, &portions, |indices, states| {
                let weighted = |index| Weighted {
                    key: rung.state(index),
                    weight: weights.sums[index as usize].load(Ordering::Relaxed),
                };
                states.clear();
                states.extend(indices.map(weighted).filter(|state| state.weight > 0));
            })?;
        }

        let mut sums = Table::filled(0, fates.cycles.len());
        for (&end, sum) in fates.ends.iter().zip(weights.sums) {
            sums[end] += sum.into_inner();
        }
        let Stage { mut found, mut stepper, .. } = stage;
        let mut walker = self.walker(self.rank);
        let mut name = |tallies: &mut [Tally]| self.name(tallies, fates, &mut walker, &mut stepper);
        let tally = |(id, cycle): (_, &Cycle)| Tally {
            least: self.ladder.state(cycle.least as u64, self.rank),
            period: cycle.period,
            weight: sums[id],
        };
        let (mut trapped, long): (Vec<Tally>, Vec<Tally>) =
            fates.cycles.entries().map(tally).partition(|tally| tally.period == 0);
        name(&mut trapped)?;
        found.add_all(trapped, &context.memory)?;
        found.add_all(long, &context.memory)?;
        if let Some(symmetry) = starts.symmetry() {
            unfold(&mut found, symmetry, name, context)?;
        }
        Ok(found.tallies)
    }

    /// Each of `tallies` has a state of its cycle, or one that meets no landmark on its way there.
    fn name(
        &self,
        tallies: &mut [Tally],
        fates: &Fates,
        walker: &mut Walker,
        stepper: &mut Stepper,
    ) -> Result<(), Halt> {
        let ends = walker.walk(tallies.iter().map(|tally| tally.least), &self.context.watch)?;
        let mut trapped = Vec::new();
        for (tally, End { key, period, .. }) in tallies.iter_mut().zip(ends) {
            if let Some(period) = period {
                (tally.least, tally.period) = (key, period.get());
                trapped.push(tally);
            } else {
                let cycle = &fates.cycles[fates.ends[self.ladder.index_of(key, self.rank) as usize]];
                tally.least = self.ladder.state(cycle.least as u64, self.rank);
            }
        }
        find_least_states(&mut trapped, stepper, &self.context.watch)
    }
}

impl Stage<'_> {
    /// Sends the states that `list` makes of each portion to the next of `rank` or more.
    fn send(
        &mut self,
        rank: usize,
        portions: &Portions,
        list: impl Fn(Range<u64>, &mut Vec<Weighted>) + Sync,
    ) -> Result<Weights, Halt> {
        let Landmarks { network, context, .. } = self.landmarks;
        let count = 1usize << (network.size() - rank);
        let booking = context.memory.book((count * size_of::<AtomicU64>()) as u64)?;
        let weights = Weights { rank, sums: (0..count).map(|_| AtomicU64::new(0)).collect() };
        drop(booking);
        let walker = self.landmarks.walker(rank);
        let endings = portions.on_every_thread(|| {
            let (mut walker, mut stepper) = (walker.clone(), self.stepper.clone());
            let mut found = Found::default();
            let mut states = Vec::new();
            portions.take_each(|numbers| {
                list(numbers, &mut states);
                let mut trapped = self.deliver(&states, &mut walker, &weights)?;
                find_least_states(&mut Vec::from_iter(&mut trapped), &mut stepper, &context.watch)?;
                found.add_all(trapped, &context.memory)?;
                context
                    .memory
                    .reserve((found.tallies.len() * Found::BYTES_PER_ATTRACTOR * portions.workers()) as u64)?;
                if found.listed_states > self.most_states { Err(Stop::TooManyStates.into()) } else { Ok(()) }
            })?;
            Ok(found)
        });
        for found in all_done(endings)? {
            self.found.absorb(found, &context.memory)?;
        }
        Ok(weights)
    }

    /// Returns those that meet no landmark, each by some state of its cycle.
    fn deliver(&self, states: &[Weighted], walker: &mut Walker, weights: &Weights) -> Result<Vec<Tally>, Halt> {
        const FETCHED_AT_ONCE: usize = 64;
        let ends = walker.walk(states.iter().map(|state| state.key), &self.landmarks.context.watch)?;
        let sum_at = |end: &End| &weights.sums[self.landmarks.ladder.index_of(end.key, weights.rank) as usize];
        let mut trapped = Vec::new();
        for (states, ends) in states.chunks(FETCHED_AT_ONCE).zip(ends.chunks(FETCHED_AT_ONCE)) {
            // Atomic additions would wait for memory one after another, and plain reads do so together.
            std::hint::black_box(ends.iter().fold(0, |all, end| all ^ sum_at(end).load(Ordering::Relaxed)));
            for (&Weighted { weight, .. }, end) in states.iter().zip(ends) {
                match end.period {
                    Some(period) => trapped.push(Tally { least: end.key, period: period.get(), weight }),
                    None => _ = sum_at(end).fetch_add(weight, Ordering::Relaxed),
                }
            }
        }
        Ok(trapped)
    }
}
