//! Enumeration: every state is accounted for, and most are never visited.
//!
//! `classes` merges states with the same successor. `funnel` runs the rest a few updates,
//! and continues from the distinct results. `dense` serves networks that do not contract.

mod classes;
mod dense;
mod funnel;
mod graph;
mod key;
mod probe;
mod residuals;

use std::time::Duration;

use classes::Sweep;
use key::{Key, KeyMap, KeySet, key_bit, state_of};
use probe::Method;
use residuals::Rules;

use super::{Attractor, Census, Context, Found, Periods, Route, Shard, Wanted};
use crate::ids::Id;
use crate::ir::{Circuit, Copier, Lit, Network, NodeId, State};
use crate::jit::{LANES, Lanes, Stepper, pack_keys, unpack_keys};
use crate::watch::Stop;

/// The most nodes that one machine is asked to enumerate. Each doubling of shards adds one.
pub const LARGEST: usize = 44;
/// Weights must fit a word.
const LARGEST_SHARDED: usize = 62;

/// An attractor, and the number of enumerated states that end on it.
#[derive(Clone, Copy)]
struct Tally {
    /// Its least state, in whichever order of nodes the method uses throughout.
    least: Key,
    period: u64,
    weight: u64,
}

/// An attractor by one of its states. All shards of a job pick the same one.
pub struct Summary {
    pub state: State,
    pub period: u64,
    pub basin: u64,
}

/// What was tallied before the end or a stop.
type Tallies = (Vec<Tally>, Option<Stop>);

/// One network, ready to be enumerated many times with different nodes held.
pub struct Enumerator<'a> {
    network: &'a Network,
    stepper: Stepper,
    rules: std::sync::OnceLock<Rules>,
}

impl<'a> Enumerator<'a> {
    pub fn new(network: &'a Network, shard: Shard, context: &Context) -> Result<Self, Stop> {
        if network.size() > (LARGEST + shard.count.ilog2() as usize).min(LARGEST_SHARDED) {
            return Err(Stop::TooLarge(network.size()));
        }
        Ok(Self { network, stepper: Stepper::new(network, context.compilation()), rules: Default::default() })
    }

    /// Every attractor of `network`, or why it is too large.
    pub fn solve(network: &Network, wanted: Wanted, with_basins: bool, context: &Context) -> Found {
        Enumerator::new(network, Shard::WHOLE, context)
            .map_or_else(Found::stopped, |enumerator| enumerator.run(&[], Shard::WHOLE, wanted, with_basins, context))
    }

    /// The time that one thread takes if no states merge and transients are short.
    pub fn estimate(network: &Network, context: &Context) -> Option<Duration> {
        let nanoseconds_per_block = 250 + 3 * (network.circuit.size() as u64).min(1 << 20);
        if network.size() > LARGEST {
            return None;
        }
        let time = Duration::from_nanos(nanoseconds_per_block << network.size().saturating_sub(7));
        Some(time * context.thresholds().enumeration_penalty)
    }

    /// Whether states merge so little that each must be visited.
    pub fn needs_table(&self) -> bool {
        let sweep = Sweep::plain(self.network.size(), &[]);
        matches!(probe::choose(&sweep, &mut self.stepper.holding(&[]), true), Method::Dense)
    }

    /// The attractors that the states of `shard` end on. Basins count only those states.
    pub fn run(
        &self,
        held: &[(NodeId, bool)],
        shard: Shard,
        wanted: Wanted,
        with_basins: bool,
        context: &Context,
    ) -> Found {
        let is_plain_list =
            wanted == Wanted::List && self.network.invariant == Lit::TRUE && context.settings.periods == Periods::Any;
        let mut room = if wanted == Wanted::List { context.settings.max_states as u64 } else { 0 };
        let (tallies, stop) = self.tallies(held, shard, if is_plain_list { room } else { u64::MAX }, context);
        let (mut census, mut listed, mut stepper) = (Census::default(), Vec::new(), self.stepper.holding(held));
        for tallies in tallies.chunk_by(|a, b| a.period == b.period) {
            census.add(tallies[0].period, tallies.len());
            let fitting = &tallies[..tallies.len().min((room / tallies[0].period) as usize)];
            room -= fitting.len() as u64 * tallies[0].period;
            if let Err(stop) = context.reserve(fitting.len() as u64 * tallies[0].period * 3 * size_of::<State>() as u64)
            {
                return Found::of(listed, wanted).stopped_by(Some(stop));
            }
            let cycles = fitting.chunks(LANES).flat_map(|tallies| cycles(tallies, &mut stepper)).zip(fitting);
            // A sweep that was cut short has only seen part of each basin.
            listed.extend(cycles.map(|(states, tally)| Attractor {
                states,
                basin: (with_basins && stop.is_none()).then(|| tally.weight.into()),
            }));
        }
        let found = Found::of(listed, wanted);
        let found = match wanted {
            Wanted::Count => Found::counted(census),
            Wanted::List if found.census == census => found,
            Wanted::List => found.with_census(census),
        };
        found.stopped_by(stop)
    }

    /// The attractors that the states of `shard` end on, without their cycles.
    pub fn summaries(&self, shard: Shard, context: &Context) -> Result<Vec<Summary>, Stop> {
        let (tallies, stop) = self.tallies(&[], shard, u64::MAX, context);
        let summary = |tally: &Tally| Summary {
            state: state_of(tally.least, self.network.size()),
            period: tally.period,
            basin: tally.weight,
        };
        stop.map_or_else(|| Ok(tallies.iter().map(summary).collect()), Err)
    }

    /// The attractors asked for, by period and then by least state.
    fn tallies(&self, held: &[(NodeId, bool)], shard: Shard, most_states: u64, context: &Context) -> Tallies {
        let mut stepper = self.stepper.holding(held);
        let (mut tallies, stop) = self.enumerate(held, shard, most_states, &stepper, context);
        tallies.retain(|tally| context.settings.periods.allows(tally.period as usize));
        tallies.sort_unstable_by_key(|tally| (tally.period, tally.least));
        if self.network.invariant == Lit::TRUE {
            return (tallies, stop);
        }
        let mut kept = Vec::new();
        for batch in tallies.chunk_by(|a, b| a.period == b.period).flat_map(|tallies| tallies.chunks(LANES)) {
            match self.keeping_invariant(batch, &mut stepper, context) {
                Ok(lanes) => kept.extend(lanes.ones().map(|lane| batch[lane])),
                Err(stop) => return (kept, Some(stop)),
            }
        }
        (kept, stop)
    }

    /// Decides how the states are enumerated. The choice is the same on every machine, unless a stop cuts it short.
    fn division(&self, held: &[(NodeId, bool)], shard: Shard, context: &Context) -> (Sweep, Method) {
        let free = self.network.size() - held.len();
        let is_whole = held.is_empty() && shard == Shard::WHOLE;
        let plain = Sweep::plain(self.network.size(), held);
        if is_whole && free <= context.thresholds().always_tabulated {
            return (plain, Method::Dense);
        }
        let method = probe::choose(&plain, &mut self.stepper.holding(held), is_whole);
        if matches!(method, Method::Dense) || free <= context.thresholds().merged_above {
            return (plain, method);
        }
        context.mark(Route::MergedClasses);
        (plain.merged(self.rules.get_or_init(|| Rules::new(self.network)), &context.watch), method)
    }

    /// Numbers that tell which states each shard of the job enumerates, and with what weights.
    pub fn describe_division(&self, shard: Shard, context: &Context) -> Result<Vec<u64>, Stop> {
        let (sweep, _) = self.division(&[], shard, context);
        context.watch.check()?;
        let ends = (0..shard.count).map(|index| Shard { index, ..shard }.of(sweep.blocks()).end);
        Ok(sweep.describe().into_iter().chain(ends).collect())
    }

    fn enumerate(
        &self,
        held: &[(NodeId, bool)],
        shard: Shard,
        most_states: u64,
        stepper: &Stepper,
        context: &Context,
    ) -> Tallies {
        let (sweep, method) = self.division(held, shard, context);
        let free = self.network.size() - held.len();
        if free > context.thresholds().always_tabulated {
            context.say(|| format!("enumerating {free} nodes: {}", method.describe(&sweep)));
        }
        match method {
            Method::Dense => dense::enumerate(stepper, context),
            Method::Funnel { updates } => {
                funnel::enumerate(&sweep, shard.of(sweep.blocks()), updates, most_states, stepper, context)
            }
        }
    }

    /// Which of up to 128 cycles of one period keep the invariant all the way round.
    fn keeping_invariant(&self, tallies: &[Tally], stepper: &mut Stepper, context: &Context) -> Result<Lanes, Stop> {
        let (mut block, mut keeps) = (vec![Lanes::NONE; stepper.size()], Lanes::first(tallies.len()));
        pack_keys(&tallies.iter().map(|tally| tally.least).collect::<Vec<_>>(), &mut block);
        let mut circuit = Circuit::default();
        let invariant = Copier::new(&self.network.circuit).copy_as_is(self.network.invariant, &mut circuit);
        for phase in 1..=tallies[0].period {
            if phase.is_multiple_of(1_024) {
                context.watch.check()?;
            }
            let holds = |half: usize| circuit.evaluate_words(|node| block[node.index()].0[half]).of(invariant);
            keeps = keeps & Lanes([holds(0), holds(1)]);
            if keeps == Lanes::NONE {
                break;
            }
            stepper.advance(&mut block, 1);
        }
        Ok(keeps)
    }
}

/// The states of up to 128 cycles of one period.
fn cycles(tallies: &[Tally], stepper: &mut Stepper) -> Vec<Vec<State>> {
    let (size, period) = (stepper.size(), tallies[0].period as usize);
    let starts: Vec<Key> = tallies.iter().map(|tally| tally.least).collect();
    let mut cycles: Vec<Vec<State>> = starts.iter().map(|&key| vec![state_of(key, size)]).collect();
    let mut block = vec![Lanes::NONE; size];
    if period > 1 {
        pack_keys(&starts, &mut block);
    }
    for _ in 1..period {
        stepper.advance(&mut block, 1);
        cycles.iter_mut().zip(unpack_keys(&block)).for_each(|(cycle, key)| cycle.push(state_of(key, size)));
    }
    cycles
}
