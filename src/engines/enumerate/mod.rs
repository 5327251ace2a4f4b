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

use enumerator::Division;
pub use enumerator::{Enumerator, LARGEST};
use key::{Key, KeySet, key_bit};

use super::{Attractor, AttractorSet, Context, Cost, Engine, Prospect, Route, Shard, Turn, Wanted};
use crate::ir::{Network, State};
use crate::watch::Halt;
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
pub struct Enumeration<'a> {
    /// Until it is prepared.
    network: Option<Cow<'a, Network>>,
    prepared: Option<(Enumerator<'a>, Division)>,
    goal: Goal<'a>,
}

#[derive(Clone, Copy)]
enum Goal<'a> {
    Attractors(Wanted),
    BasinsOf(&'a [Vec<State>]),
}

impl<'a> Enumeration<'a> {
    pub fn new(network: Cow<'a, Network>, wanted: Wanted) -> Self {
        Self { network: Some(network), prepared: None, goal: Goal::Attractors(wanted) }
    }

    /// Lists `cycles` with their basin sizes, however many other attractors there are.
    pub fn for_basins(network: &'a Network, cycles: &'a [Vec<State>]) -> Self {
        Self { network: Some(Cow::Borrowed(network)), prepared: None, goal: Goal::BasinsOf(cycles) }
    }

    /// The work of enumerating `network` if no states merge and transients are short. `None` if it is too large.
    pub fn estimate_for(network: &Network, context: &Context) -> Option<Cost> {
        const LANE_BITS: usize = crate::jit::LANES.ilog2() as usize;
        if network.size() > LARGEST {
            return None;
        }
        let nanoseconds_per_block = 250 + (network.circuit.size() as u64).min(1 << 20);
        let work = Work::from_nanos(nanoseconds_per_block << network.size().saturating_sub(LANE_BITS));
        Some(Cost { work: work * context.thresholds().enumeration_penalty, prospect: Prospect::Ordinary })
    }

    fn run(&mut self, context: &Context) -> Result<AttractorSet, Halt> {
        if let Some(network) = self.network.take() {
            let is_large = network.size() > context.thresholds().long_enumeration_above;
            let enumerator = Enumerator::new(network, Shard::WHOLE, context)?;
            let division = enumerator.division_under_cap(context);
            let is_longer_than_estimated = is_large && division.prospect() != Prospect::Ordinary;
            self.prepared = Some((enumerator, division));
            if is_longer_than_estimated {
                // The scheduler may now prefer a rival, or run one beside it.
                return Err(Halt::Pause);
            }
        }
        let Some((enumerator, division)) = &self.prepared else {
            unreachable!("an engine that has failed is not resumed")
        };
        match self.goal {
            Goal::Attractors(wanted) => enumerator.run_divided(division, wanted, context).map_err(|_| Halt::Pause),
            Goal::BasinsOf(cycles) => {
                context.progress.mark(Route::BasinsByEnumeration);
                let summaries = enumerator.summaries_divided(division, context)?;
                let sizes: rustc_hash::FxHashMap<&State, u64> =
                    summaries.iter().map(|summary| (&summary.state, summary.basin)).collect();
                let with_size = |cycle: &Vec<State>| {
                    let size = cycle.iter().find_map(|state| sizes.get(state));
                    Attractor { states: cycle.clone(), basin: size.map(|&size| size.into()), space: None }
                };
                Ok(AttractorSet::listed(cycles.iter().map(with_size)).with_all_basins_or_none())
            }
        }
    }
}

impl Engine for Enumeration<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        match self.run(context) {
            Ok(set) => Ok(set).into(),
            Err(halt) => halt.into(),
        }
    }

    fn estimate(&self, context: &Context) -> Option<Cost> {
        let Some((enumerator, division)) = &self.prepared else {
            return Self::estimate_for(self.network.as_ref()?, context);
        };
        const NANOSECONDS_PER_PERIODIC_STATE: u64 = 400;
        let network = enumerator.network();
        let penalty = context.thresholds().enumeration_penalty;
        let ordinary = Self::estimate_for(network, context)?.work;
        let prospect = division.prospect();
        let work = match prospect {
            Prospect::Ordinary => ordinary,
            Prospect::Table => dense::least_work(network.size()) * penalty,
            Prospect::ManyPeriodicStates(states) => {
                ordinary + Work::from_nanos(states * NANOSECONDS_PER_PERIODIC_STATE) * penalty
            }
        };
        Some(Cost { work, prospect })
    }
}
