//! One network, ready to be enumerated: whole or in shards.

use std::borrow::Cow;

use super::classes::Blocks;
use super::funnel::Starts;
use super::key::{Key, state_of};
use super::probe::{self, Approach};
use super::residuals::RuleTables;
use super::sieve::sift;
use super::windows::{self, LaneChoice, Windows};
use super::{Tallies, Tally, dense, funnel};
use crate::engines::listing::Lister;
use crate::engines::{AttractorSet, Breakdown, Census, Context, Periods, Route, Shard, Technique, Wanted};
use crate::ir::{Network, State};
use crate::jit::{LANES, Lanes, Stepper, first_state, pack_keys, unpack_keys};
use crate::watch::{Halt, Paused, Stop};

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

/// Which states are enumerated, and how.
pub struct Division {
    shard: Shard,
    blocks: Blocks,
    approach: Approach,
    /// A funnel starts from these in place of `blocks`.
    windows: Option<Windows>,
}

/// What a sample has shown of an enumeration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prospect {
    /// Nothing that changes its estimate.
    Ordinary,
    /// It needs a table of successors, which leaves the other threads idle.
    Table,
    /// States soon reach cycles, and those hold about this many. Enumeration has to visit each.
    ManyPeriodicStates(u64),
}

impl Division {
    pub fn prospect(&self) -> Prospect {
        const MANY: usize = 20_000;
        match self.approach {
            Approach::Dense => Prospect::Table,
            Approach::Funnel(contraction) => match contraction.periodic_states {
                Some(states) if states > MANY => Prospect::ManyPeriodicStates(states as u64),
                _ => Prospect::Ordinary,
            },
        }
    }
}

pub struct Enumerator<'a> {
    network: Cow<'a, Network>,
    stepper: Stepper,
}

impl<'a> Enumerator<'a> {
    pub fn new(network: Cow<'a, Network>, shard: Shard, context: &Context) -> Result<Self, Stop> {
        if network.size() > (LARGEST + shard.count.ilog2() as usize).min(LARGEST_SHARDED) {
            return Err(Stop::TooLarge(network.size()));
        }
        Ok(Self { stepper: Stepper::new(&network, context.compilation), network })
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The attractors that the states of `shard` end on. Basins count only those states.
    pub fn run(&self, shard: Shard, wanted: Wanted, context: &Context) -> AttractorSet {
        let set = self.run_divided(&self.division(shard, context), wanted, context);
        set.unwrap_or_else(|Paused| AttractorSet::stopped(Halt::Pause.outside_a_race()))
    }

    /// The attractors that the states of `shard` end on, without their cycles.
    pub fn summaries(&self, shard: Shard, context: &Context) -> Result<Vec<Summary>, Stop> {
        self.summaries_divided(&self.division(shard, context), context).map_err(Halt::outside_a_race)
    }

    /// Numbers that tell which states each shard of the job enumerates, and with what weights.
    pub fn describe_division(&self, shard: Shard, context: &Context) -> Result<Vec<u64>, Stop> {
        let blocks = self.division(shard, context).blocks;
        context.watch.check()?;
        let ends = (0..shard.count).map(|index| Shard { index, ..shard }.of(blocks.count()).end);
        Ok(blocks.describe().into_iter().chain(ends).collect())
    }

    /// For all states. If the cycles are too many for each thread's funnel to hold, a table takes the funnels' place.
    pub(super) fn division_under_cap(&self, context: &Context) -> Division {
        /// A sample misses most of the cycles that have small basins.
        const STATES_PER_STATE_EXPECTED: u64 = 5;
        /// With room for its tables to double.
        const BYTES_IN_A_FUNNEL: u64 = 96;
        const BYTES_BESIDE_A_TABLE: u64 = 16;
        let division = self.division(Shard::WHOLE, context);
        let size = self.network.size();
        let Prospect::ManyPeriodicStates(expected) = division.prospect() else {
            return self.with_windows(division, context);
        };
        let states = STATES_PER_STATE_EXPECTED * expected;
        let funnels_fit = context.memory.fit(states * BYTES_IN_A_FUNNEL * context.threads.count() as u64).is_ok();
        if funnels_fit || !dense::fits(size) {
            return division;
        }
        if context.memory.fit(dense::table_bytes(size) + states * BYTES_BESIDE_A_TABLE).is_err() {
            return division;
        }
        context.progress.say(|| "so many states are on cycles that a table takes less memory".to_owned());
        Division { blocks: Blocks::plain(size), approach: Approach::Dense, ..division }
    }

    /// Shards have no windows, since each would count only a part of each window.
    fn with_windows(&self, division: Division, context: &Context) -> Division {
        let Approach::Funnel(contraction) = division.approach else { return division };
        let size = self.network.size();
        let has_suitable_size =
            size > context.thresholds().merged_above && size <= windows::MOST_NODES && context.uses(Technique::Windows);
        if !has_suitable_size || !contraction.favours_windows(&division.blocks, &self.stepper, context.thresholds()) {
            return division;
        }
        let Some(choice) = LaneChoice::with_few_readers(&self.network) else { return division };
        // Most of the memory is left to the funnels.
        if context.memory.reserve(4 * Windows::bytes(size)).is_err() {
            return division;
        }
        context.progress.mark(Route::Windows);
        context.progress.say(|| "states with the same successor are merged before they run further".to_owned());
        Division { windows: Some(Windows::new(&choice, &self.network, &mut self.stepper.clone())), ..division }
    }

    /// It is the same on every machine, unless the watch cuts it short.
    pub(super) fn division(&self, shard: Shard, context: &Context) -> Division {
        let free = self.network.size();
        let is_whole = shard == Shard::WHOLE;
        let mut blocks = Blocks::plain(free);
        let approach = if is_whole && free <= context.thresholds().always_tabulated {
            Approach::Dense
        } else {
            probe::choose(&blocks, &mut self.stepper.clone(), is_whole && context.uses(Technique::Table))
        };
        if matches!(approach, Approach::Funnel(_))
            && free > context.thresholds().merged_above
            && context.uses(Technique::Classes)
        {
            context.progress.mark(Route::MergedClasses);
            blocks = blocks.merged(&RuleTables::new(&self.network), &context.watch);
        }
        if free > context.thresholds().always_tabulated {
            context.progress.say(|| format!("enumerating {free} nodes: {}", approach.describe(&blocks)));
        }
        Division { shard, blocks, approach, windows: None }
    }

    pub(super) fn run_divided(
        &self,
        division: &Division,
        wanted: Wanted,
        context: &Context,
    ) -> Result<AttractorSet, Paused> {
        // Under a filter, attractors that are tallied may never be listed.
        let is_filtered = self.network.has_condition() || context.settings.periods != Periods::Any;
        let most_states =
            if wanted == Wanted::Count || is_filtered { u64::MAX } else { context.settings.max_states as u64 };
        let (tallies, breakdown) = self.tallies(division, most_states, context);
        let stop = tallies.halt.map(Halt::or_pause).transpose()?;
        let mut census = Census::default();
        for same_period in tallies.attractors.chunk_by(|a, b| a.period == b.period) {
            census.add(same_period[0].period, same_period.len());
        }
        if wanted == Wanted::Count {
            return Ok(AttractorSet { breakdown, ..AttractorSet::counted(census) }.stopped_by(stop));
        }
        // An enumeration that was cut short has only seen part of each basin.
        let has_basins = wanted == Wanted::Basins && stop.is_none();
        Ok(self.list(&tallies.attractors, has_basins, context).out_of(census).stopped_by(stop))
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

    pub(super) fn summaries_divided(&self, division: &Division, context: &Context) -> Result<Vec<Summary>, Halt> {
        let (tallies, _) = self.tallies(division, u64::MAX, context);
        if let Some(halt) = tallies.halt {
            return Err(halt);
        }
        let size = self.network.size();
        let summary =
            |tally: &Tally| Summary { state: state_of(tally.least, size), period: tally.period, basin: tally.weight };
        Ok(tallies.attractors.iter().map(summary).collect())
    }

    /// The attractors asked for, by period and then by least state.
    fn tallies(&self, division: &Division, most_states: u64, context: &Context) -> (Tallies, Option<Breakdown>) {
        let mut stepper = self.stepper.clone();
        let mut tallies = match division.approach {
            Approach::Dense => dense::enumerate(&stepper, context),
            Approach::Funnel(contraction) => {
                let (starts, range) = match &division.windows {
                    Some(windows) => (Starts::Windows(windows), 0..windows.count()),
                    None => (Starts::Blocks(&division.blocks), division.shard.of(division.blocks.count())),
                };
                funnel::enumerate(starts, range, contraction, most_states, &stepper, context)
            }
        };
        tallies.attractors.retain(|tally| context.settings.periods.allows(tally.period as usize));
        tallies.attractors.sort_unstable_by_key(|tally| (tally.period, tally.least));
        if !self.network.has_condition() && !self.network.has_breakdown() {
            return (tallies, None);
        }
        sift(tallies, &self.network, &mut stepper, context)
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
