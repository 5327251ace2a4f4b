//! Enumeration: every state is accounted for, and most are never visited.
//!
//! `classes` merges states with the same successor, and `orbits` those that a symmetry exchanges. `funnel` runs the rest a few
//! updates, and goes on from the distinct results. Where running on is costly and classes merge little, `windows` first finds the
//! distinct successors of all states. `landmarks` serves networks whose states do not merge, and `division` chooses among all these.

mod classes;
mod division;
mod enumerator;
mod funnel;
mod gatherer;
mod graph;
mod key;
mod ladder;
mod landmarks;
mod orbits;
mod portions;
mod probe;
mod residuals;
mod running;
mod sieve;
mod starts;
mod table;
mod tally;
mod transients;
mod unfold;
mod walker;
mod windows;

use std::borrow::Cow;

use division::Division;
pub use division::useful_symmetry;
pub use enumerator::{CountedPart, Enumerator, LARGEST, census_of_legs};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use tally::Need;
pub use transients::Transients;

use super::{BasinSizes, Context, Engine, Route, Shard, Turn, Wanted};
use crate::ir::{Network, State};
use crate::passes::Symmetry;
use crate::watch::{Halt, Paused, Stop};
use crate::work::Work;

/// Enumeration as an engine. A pause loses its work, so it gets a turn only when it can have all the time it needs.
///
/// Its goal is what is [`Wanted`] of all attractors, or else some cycles whose basin sizes are.
pub struct Enumeration<'a, Goal = Wanted> {
    /// Until it is prepared.
    network: Option<Cow<'a, Network>>,
    prepared: Option<(Enumerator<'a>, Division)>,
    first_estimate: std::sync::OnceLock<Option<Work>>,
    goal: Goal,
}

/// The work of enumerating `network` if no states merge and transients are short. `None` if it is too large.
pub fn cost_of_enumerating(network: &Network, symmetry: Option<&Symmetry>, context: &Context) -> Option<Work> {
    const LANE_BITS: usize = crate::jit::LANES.ilog2() as usize;
    if network.size() > LARGEST {
        return None;
    }
    let nanoseconds_per_block =
        200 + (network.circuit.size() as u64).min(1 << 20) / if context.compilation.is_wide() { 4 } else { 1 };
    let work = Work::from_nanos(nanoseconds_per_block << network.size().saturating_sub(LANE_BITS));
    let order = symmetry.map_or(1, Symmetry::order);
    // Finding the least state of each orbit takes about 4 ns for each doubling of the number of permutations.
    let picking = Work::from_nanos(((1u64 << network.size()) / order as u64) * 4 * u64::from(order.ilog2()));
    Some((work / order as u32 + picking) * context.thresholds().enumeration_penalty)
}

/// The symmetry that an estimate should allow for. Within a split, pieces are too many to look for it in each.
pub fn foreseen_symmetry(network: &Network, context: &Context) -> Option<Symmetry> {
    if network.size() <= LARGEST && !context.threads.are_busy { useful_symmetry(network, context) } else { None }
}

impl<'a, Goal> Enumeration<'a, Goal> {
    pub fn new(network: Cow<'a, Network>, goal: Goal) -> Self {
        Self { network: Some(network), prepared: None, first_estimate: Default::default(), goal }
    }

    fn prepare(
        &mut self,
        need: impl Fn(&Enumerator) -> Need,
        context: &Context,
    ) -> Result<&(Enumerator<'a>, Division), Halt> {
        if let Some(network) = self.network.take() {
            let is_large = network.size() > context.thresholds().long_enumeration_above;
            let enumerator = Enumerator::new(network, Shard::WHOLE, context)?;
            let division = enumerator.division(Shard::WHOLE, need(&enumerator), context);
            let has_new_estimate = is_large && division.work.is_some();
            self.prepared = Some((enumerator, division));
            if has_new_estimate {
                // That may give the other engines more time.
                return Err(Halt::Pause);
            }
        }
        Ok(self.prepared.as_ref().expect("an engine that has failed is not resumed"))
    }

    fn cost(&self, context: &Context) -> Option<Work> {
        let network = match &self.prepared {
            Some((_, Division { work: Some(work), .. })) => {
                return Some(*work * context.thresholds().enumeration_penalty);
            }
            Some((enumerator, _)) => enumerator.network(),
            None => self.network.as_ref()?,
        };
        *self
            .first_estimate
            .get_or_init(|| cost_of_enumerating(network, foreseen_symmetry(network, context).as_ref(), context))
    }
}

impl Engine for Enumeration<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        let wanted = self.goal;
        Turn::of(self.prepare(|enumerator| enumerator.need(wanted, context), context).and_then(
            |(enumerator, division)| enumerator.run_divided(division, wanted, context).map_err(|Paused| Halt::Pause),
        ))
    }

    fn estimate(&self, context: &Context) -> Option<Work> {
        self.cost(context)
    }
}

impl Enumeration<'_, &[Vec<State>]> {
    fn basin_sizes(&mut self, context: &Context) -> Result<Vec<BigUint>, Halt> {
        let cycles = self.goal;
        let need = Need::Basins { most_states: u64::MAX };
        let (enumerator, division) = self.prepare(|_| need, context)?;
        context.progress.mark(Route::BasinsByEnumeration);
        let summaries = enumerator.summaries(division, need, context)?;
        let sizes: FxHashMap<&State, u64> = summaries.iter().map(|summary| (&summary.state, summary.basin)).collect();
        let size_of = |cycle: &Vec<State>| cycle.iter().find_map(|state| Some(BigUint::from(*sizes.get(state)?)));
        Ok(cycles.iter().map(size_of).collect::<Option<_>>().ok_or(Stop::Inconsistent("an attractor has no basin"))?)
    }
}

impl Engine<BasinSizes> for Enumeration<'_, &[Vec<State>]> {
    fn resume(&mut self, context: &Context) -> Turn<BasinSizes> {
        Turn::of(self.basin_sizes(context).map(Ok))
    }

    fn estimate(&self, context: &Context) -> Option<Work> {
        self.cost(context)
    }
}
