//! One network, ready to be enumerated: whole or in shards.

use std::borrow::Cow;

use super::division::{Approach, Chooser, Division, useful_symmetry};
use super::key::{Key, state_of};
use super::landmarks::Landmarks;
use super::sieve::sift;
use super::table::{Fates, Leg};
use super::tally::{Need, Tallies, Tally};
use super::{funnel, table};
use crate::engines::listing::Lister;
use crate::engines::{AttractorSet, Breakdown, Census, Context, LongCycle, Periods, Shard, Wanted};
use crate::ir::{Network, State};
use crate::jit::{LANES, Lanes, Stepper, first_state, pack_keys, unpack_keys};
use crate::passes::Symmetry;
use crate::watch::{Halt, Paused, Stop, Watch};

/// The most nodes that one machine is asked to enumerate. Each doubling of shards adds one.
pub const LARGEST: usize = 44;
/// Weights must fit a word.
const LARGEST_SHARDED: usize = 62;

/// An attractor by one of its states. All shards of a job pick the same one.
pub struct Summary {
    pub state: State,
    pub period: u64,
    pub basin: u64,
}

/// One shard's part of a count.
#[derive(Default)]
pub struct CountedPart {
    /// Other shards may have these too.
    pub shared: Vec<Summary>,
    /// No other has these.
    pub own: Census,
    /// Its part of a table whose cycles are the remaining attractors: for each entry the next, and the updates to that.
    pub legs: Vec<(u32, u64)>,
}

/// The cycles of the legs of all shards, in order. `None` if those are no table.
pub fn census_of_legs(legs: &[(u32, u64)], periods: Periods) -> Option<Census> {
    legs.iter()
        .try_fold(0u64, |sum, &(next, updates)| sum.checked_add(updates).filter(|_| (next as usize) < legs.len()))?;
    let legs: Vec<Leg> = legs.iter().map(|&(next, updates)| Leg { next, updates }).collect();
    let mut census = Census::default();
    for cycle in Fates::of(&legs, &Watch::default()).ok()?.cycles.iter() {
        if cycle.period > 0 && periods.allows(cycle.period as usize) {
            census.add(cycle.period, 1u8);
        }
    }
    Some(census)
}

pub struct Enumerator<'a> {
    network: Cow<'a, Network>,
    stepper: Stepper,
    symmetry: Option<Symmetry>,
}

impl<'a> Enumerator<'a> {
    pub fn new(network: Cow<'a, Network>, shard: Shard, context: &Context) -> Result<Self, Stop> {
        if network.size() > (LARGEST + shard.count.ilog2() as usize).min(LARGEST_SHARDED) {
            return Err(Stop::TooLarge(network.size()));
        }
        Ok(Self {
            stepper: Stepper::new(&network, context.compilation),
            symmetry: useful_symmetry(&network, context),
            network,
        })
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    pub(super) fn stepper(&self) -> &Stepper {
        &self.stepper
    }

    /// The attractors that the states of `shard` end on, and perhaps others. Basins count only those states.
    pub fn run(&self, shard: Shard, wanted: Wanted, context: &Context) -> AttractorSet {
        let set = self.run_divided(&self.division(shard, self.need(wanted, context), context), wanted, context);
        set.unwrap_or_else(|Paused| AttractorSet::stopped(Halt::Pause.outside_a_race()))
    }

    pub fn count_part(&self, shard: Shard, context: &Context) -> Result<CountedPart, Stop> {
        let division = self.division(shard, self.need(Wanted::Count, context), context);
        let (&Approach::Landmarks(rank), false) = (&division.approach, self.network.has_condition()) else {
            let shared = self.summaries(&division, Need::List { most_states: u64::MAX }, context);
            return Ok(CountedPart { shared: shared.map_err(Halt::outside_a_race)?, ..CountedPart::default() });
        };
        let landmarks = Landmarks::new(&self.network, rank, context);
        let share = 1.0 / (rank + 1) as f64;
        let legs =
            landmarks.legs(shard.of(landmarks.count()), &context.portion(share)).map_err(Halt::outside_a_race)?;
        let mut tallies = Tallies::default();
        landmarks
            .add_short_cycles(shard, Need::Count, &mut tallies, &context.portion(1.0 - share))
            .map_err(Halt::outside_a_race)?;
        let legs = legs.into_iter().map(|leg| (leg.next, leg.updates)).collect();
        Ok(CountedPart { shared: Vec::new(), own: tallies.unkept.within(context.settings.periods), legs })
    }

    /// Numbers that tell which states each shard of the job enumerates, and with what weights.
    pub fn describe_division(&self, shard: Shard, wanted: Wanted, context: &Context) -> Result<Vec<u64>, Stop> {
        let Division { starts, approach, .. } = self.division(shard, self.need(wanted, context), context);
        context.watch.check()?;
        let rank = if let Approach::Landmarks(rank) = approach { Some(rank as u64) } else { None };
        let ends = (0..shard.count).map(|index| Shard { index, ..shard }.of(starts.count()).end);
        Ok(starts.describe().into_iter().chain(ends).chain(rank).collect())
    }

    pub(super) fn division(&self, shard: Shard, need: Need, context: &Context) -> Division {
        let (network, stepper, symmetry) = (&*self.network, &self.stepper, self.symmetry.as_ref());
        Chooser { network, stepper, symmetry, shard, need, context }.division()
    }

    pub(super) fn need(&self, wanted: Wanted, context: &Context) -> Need {
        let is_sifted = self.network.has_condition() || self.network.has_breakdown();
        // Under a filter, attractors that are tallied may never be listed.
        let is_filtered = is_sifted || context.settings.periods != Periods::Any;
        // So few are not worth losing the count and the basins for.
        let room = context.settings.max_states.max(AttractorSet::SAMPLE_STATES);
        let most_states = if is_filtered { u64::MAX } else { room as u64 };
        match wanted {
            Wanted::Count if !is_sifted => Need::Count,
            Wanted::Count | Wanted::List => Need::List { most_states },
            Wanted::Basins => Need::Basins { most_states },
        }
    }

    pub(super) fn run_divided(
        &self,
        division: &Division,
        wanted: Wanted,
        context: &Context,
    ) -> Result<AttractorSet, Paused> {
        let (tallies, breakdown) = self.tallies(division, self.need(wanted, context), context);
        let stop = tallies.halt.map(Halt::or_pause).transpose()?;
        let census = tallies.census();
        if wanted == Wanted::Count {
            return Ok(AttractorSet { breakdown, ..AttractorSet::counted(census) }.stopped_by(stop));
        }
        // An enumeration that was cut short has only seen part of each basin.
        let has_basins = wanted == Wanted::Basins && stop.is_none();
        let max_states = context.settings.max_states;
        let longest =
            if census.states() > max_states.into() { max_states.min(AttractorSet::SAMPLE_STATES) } else { max_states };
        let (short, long) =
            tallies.attractors.split_at(tallies.attractors.partition_point(|tally| tally.period <= longest as u64));
        let mut set = self.list(short, has_basins, context);
        set.add_long_cycles(long.iter().map(|tally| LongCycle {
            period: tally.period.into(),
            state: state_of(tally.least, self.network.size()),
            basin: has_basins.then(|| tally.weight.into()),
        }));
        Ok(set.out_of(census).stopped_by(stop))
    }

    /// The cycles of as many of `tallies`, which are sorted by period, as fit.
    fn list(&self, tallies: &[Tally], has_basins: bool, context: &Context) -> AttractorSet {
        let mut stepper = self.stepper.clone();
        let mut lister = Lister::new();
        for same_period in tallies.chunk_by(|a, b| a.period == b.period) {
            let period = same_period[0].period as usize;
            let fitting = same_period.len().min((context.settings.max_states - lister.states()) / period);
            for batch in same_period[..fitting].chunks(LANES) {
                let bytes = batch.len() * period * State::bytes(self.network.size());
                if !lister.has_room_for(bytes as u64, &context.memory) {
                    return lister.finish();
                }
                for (cycle, tally) in cycles(batch, &mut stepper).iter().zip(batch) {
                    lister.add(cycle, has_basins.then(|| tally.weight.into()));
                }
            }
        }
        lister.finish()
    }

    /// The attractors without their cycles. `need` has room for all.
    pub(super) fn summaries(&self, division: &Division, need: Need, context: &Context) -> Result<Vec<Summary>, Halt> {
        let (tallies, _) = self.tallies(division, need, context);
        if let Some(halt) = tallies.halt {
            return Err(halt);
        }
        let size = self.network.size();
        let summary =
            |tally: &Tally| Summary { state: state_of(tally.least, size), period: tally.period, basin: tally.weight };
        Ok(tallies.attractors.iter().map(summary).collect())
    }

    /// All attractors, in no order.
    pub(super) fn all_tallies(&self, division: &Division, need: Need, context: &Context) -> Tallies {
        let Division { shard, starts, .. } = division;
        match &division.approach {
            Approach::Table => table::enumerate(&self.stepper, context),
            &Approach::Landmarks(rank) => Landmarks::new(&self.network, rank, context).enumerate(starts, *shard, need),
            Approach::Funnel(contraction, windows) => {
                let (windows, most_states, stepper) = (windows.as_ref(), need.most_states(), &self.stepper);
                funnel::Job {
                    starts,
                    windows,
                    shard: *shard,
                    contraction: *contraction,
                    most_states,
                    network: &self.network,
                    stepper,
                    context,
                }
                .run()
            }
        }
    }

    /// The attractors asked for, by period and then by least state.
    fn tallies(&self, division: &Division, need: Need, context: &Context) -> (Tallies, Option<Breakdown>) {
        let mut tallies = self.all_tallies(division, need, context);
        tallies.attractors.retain(|tally| context.settings.periods.allows(tally.period as usize));
        tallies.unkept = tallies.unkept.within(context.settings.periods);
        tallies.attractors.sort_unstable_by_key(|tally| (tally.period, tally.least));
        if !self.network.has_condition() && !self.network.has_breakdown() {
            return (tallies, None);
        }
        sift(tallies, &self.network, &mut self.stepper.clone(), context)
    }
}

/// The states of up to 128 cycles of one period.
fn cycles(tallies: &[Tally], stepper: &mut Stepper) -> Vec<Vec<State>> {
    let size = stepper.size();
    let period = tallies[0].period;
    let starts: Vec<Key> = tallies.iter().map(|tally| tally.least).collect();
    let mut cycles: Vec<Vec<State>> = starts.iter().map(|&key| vec![state_of(key, size)]).collect();
    if period == 1 {
        return cycles;
    }
    let mut block = vec![Lanes::NONE; size];
    pack_keys(&starts, &mut block);
    for _ in 1..period {
        stepper.advance(&mut block, 1);
        if let [only] = &mut cycles[..] {
            only.push(first_state(&block));
            continue;
        }
        for (cycle, key) in cycles.iter_mut().zip(unpack_keys(&block)) {
            cycle.push(state_of(key, size));
        }
    }
    cycles
}
