//! Enumeration: every state is accounted for, and most are never visited.
//!
//! `classes` merges states with the same successor. `funnel` runs the rest a few updates, and goes on from the distinct
//! results. `dense` serves networks whose states do not merge, and `probe` chooses between the two. Where running on
//! is costly and classes merge little, `windows` first finds the distinct successors of all states.

mod classes;
mod dense;
mod enumerator;
mod funnel;
mod gatherer;
mod graph;
mod key;
mod probe;
mod residuals;
mod sieve;
mod windows;

use std::borrow::Cow;

use enumerator::{Division, Prospect};
pub use enumerator::{Enumerator, LARGEST};
use key::{Key, KeySet, key_bit};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{BasinSizes, Context, Cost, Engine, Route, Shard, Turn, Wanted};
use crate::ir::{Network, State};
use crate::watch::{Halt, Paused, Stop};
use crate::work::Work;

/// An attractor, and the number of enumerated states that end on it.
#[derive(Clone, Copy)]
struct Tally {
    /// Its least state, so that threads and shards know it for the same. A table, which has neither, gives any state.
    least: Key,
    period: u64,
    weight: u64,
}

/// What was tallied before the end or a halt.
struct Tallies {
    attractors: Vec<Tally>,
    halt: Option<Halt>,
}

/// Enumeration as an engine. A pause loses its work, so it gets a turn only when it can have all the time it needs.
///
/// Its goal is what is [`Wanted`] of all attractors, or else some cycles whose basin sizes are.
pub struct Enumeration<'a, Goal = Wanted> {
    /// Until it is prepared.
    network: Option<Cow<'a, Network>>,
    prepared: Option<(Enumerator<'a>, Division)>,
    goal: Goal,
}

/// The work of enumerating `network` if no states merge and transients are short. `None` if it is too large.
pub fn cost_of_enumerating(network: &Network, context: &Context) -> Option<Cost> {
    const LANE_BITS: usize = crate::jit::LANES.ilog2() as usize;
    if network.size() > LARGEST {
        return None;
    }
    let nanoseconds_per_block = 250 + (network.circuit.size() as u64).min(1 << 20);
    let work = Work::from_nanos(nanoseconds_per_block << network.size().saturating_sub(LANE_BITS));
    Some(Cost { work: work * context.thresholds().enumeration_penalty, uses_every_thread: true })
}

impl<'a, Goal> Enumeration<'a, Goal> {
    pub fn new(network: Cow<'a, Network>, goal: Goal) -> Self {
        Self { network: Some(network), prepared: None, goal }
    }

    fn prepare(&mut self, context: &Context) -> Result<&(Enumerator<'a>, Division), Halt> {
        if let Some(network) = self.network.take() {
            let is_large = network.size() > context.thresholds().long_enumeration_above;
            let enumerator = Enumerator::new(network, Shard::WHOLE, context)?;
            let division = enumerator.division_under_cap(context);
            let is_longer_than_estimated = is_large && division.prospect() != Prospect::Ordinary;
            self.prepared = Some((enumerator, division));
            if is_longer_than_estimated {
                // The new estimate may give the other engines more time.
                return Err(Halt::Pause);
            }
        }
        Ok(self.prepared.as_ref().expect("an engine that has failed is not resumed"))
    }

    fn cost(&self, context: &Context) -> Option<Cost> {
        const NANOSECONDS_PER_PERIODIC_STATE: u64 = 400;
        let Some((enumerator, division)) = &self.prepared else {
            return cost_of_enumerating(self.network.as_ref()?, context);
        };
        let network = enumerator.network();
        let penalty = context.thresholds().enumeration_penalty;
        let mut cost = cost_of_enumerating(network, context)?;
        match division.prospect() {
            Prospect::Ordinary => {}
            Prospect::Table => {
                cost = Cost { work: dense::least_work(network.size()) * penalty, uses_every_thread: false }
            }
            Prospect::ManyPeriodicStates(states) => {
                cost.work += Work::from_nanos(states * NANOSECONDS_PER_PERIODIC_STATE) * penalty;
            }
        }
        Some(cost)
    }
}

impl Engine for Enumeration<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        let wanted = self.goal;
        Turn::of(self.prepare(context).and_then(|(enumerator, division)| {
            enumerator.run_divided(division, wanted, context).map_err(|Paused| Halt::Pause)
        }))
    }

    fn estimate(&self, context: &Context) -> Option<Cost> {
        self.cost(context)
    }
}

impl Enumeration<'_, &[Vec<State>]> {
    fn basin_sizes(&mut self, context: &Context) -> Result<Vec<BigUint>, Halt> {
        let cycles = self.goal;
        let (enumerator, division) = self.prepare(context)?;
        context.progress.mark(Route::BasinsByEnumeration);
        let summaries = enumerator.summaries_divided(division, context)?;
        let sizes: FxHashMap<&State, u64> = summaries.iter().map(|summary| (&summary.state, summary.basin)).collect();
        let size_of = |cycle: &Vec<State>| cycle.iter().find_map(|state| Some(BigUint::from(*sizes.get(state)?)));
        Ok(cycles.iter().map(size_of).collect::<Option<_>>().ok_or(Stop::Inconsistent("an attractor has no basin"))?)
    }
}

impl Engine<BasinSizes> for Enumeration<'_, &[Vec<State>]> {
    fn resume(&mut self, context: &Context) -> Turn<BasinSizes> {
        Turn::of(self.basin_sizes(context).map(Ok))
    }

    fn estimate(&self, context: &Context) -> Option<Cost> {
        self.cost(context)
    }
}
