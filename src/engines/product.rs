//! The attractors of independent parts, side by side.
//!
//! A cycle of period p in one part and one of period q in another run together through gcd(p, q) cycles of period
//! lcm(p, q), one for each offset of their phases. Two nodes that each flip give `00 11` and `01 10`.
//! Basin sizes multiply if there is only one offset. Otherwise they are lost, since the phases decide where a state ends.

use num_bigint::BigUint;
use num_integer::Integer;

use super::set::Group;
use super::{AttractorSet, Breakdown, Context, Outcome, Periods, Wanted};
use crate::ids::Table;
use crate::ir::{NodeId, Wave, Waves};
use crate::watch::{Halt, Paused, Stop};

/// The attractors of one part, and that part's nodes in the whole.
pub struct Factor {
    pub nodes: Vec<NodeId>,
    pub set: AttractorSet,
}

impl AttractorSet {
    pub fn product(factors: Vec<Factor>, wanted: Wanted, context: &Context) -> Result<Self, Paused> {
        if factors.iter().any(|factor| factor.set.is_surely_empty()) {
            return Ok(Self::none());
        }
        let room = room_for_product(&factors, context);
        let nodes: Vec<NodeId> = factors.iter().flat_map(|factor| &factor.nodes).copied().collect();
        let mut sets: Vec<Self> = factors.into_iter().map(|factor| factor.set).collect();
        // Pairing neighbours keeps the work near linear in the number of parts.
        while sets.len() > 1 {
            let mut rest = sets.into_iter();
            sets = Vec::new();
            while let Some(first) = rest.next() {
                match rest.next() {
                    Some(second) => sets.push(first.beside(&second, wanted, room, context)?),
                    None => sets.push(first),
                }
            }
        }
        Ok(sets.pop().unwrap_or_else(Self::none).mapped(|waves| in_places(waves, &nodes)))
    }

    fn beside(&self, other: &Self, wanted: Wanted, mut room: usize, context: &Context) -> Result<Self, Paused> {
        const BYTES_PER_PERIOD: u64 = 200;
        let periods = context.settings.periods;
        let pairs = self.census.periods().len() as u64 * other.census.periods().len() as u64;
        if let Err(stop) = context.memory.reserve(pairs * BYTES_PER_PERIOD) {
            return Ok(Self::stopped(stop));
        }
        let mut product = match self.census.product(&other.census, periods, &context.watch) {
            Ok(census) => Self::counted(census),
            Err(halt) => return halt.or_pause().map(Self::stopped),
        };
        if self.breakdown.is_some() || other.breakdown.is_some() {
            match self.breakdown_beside(other, context) {
                Ok(breakdown) => product.breakdown = Some(breakdown),
                Err(halt) => return halt.or_pause().map(Self::stopped),
            }
        }
        product.outcome = self.outcome.and(other.outcome);
        if wanted != Wanted::Count && product.census.states() > room.into() {
            let reason = context.watch.check().err().unwrap_or(Stop::TooManyStates);
            product.outcome = product.outcome.and(Outcome::Counted(reason));
        }
        let is_whole = wanted == Wanted::Count || product.census.states() <= room.into();
        let longest = if is_whole { room } else { room.min(Self::SAMPLE_STATES) };
        if !is_whole && product.census.periods().any(|(period, _)| *period > longest.into()) {
            product.long_cycles = self.long_cycles_beside(other, longest, periods);
        }
        for left in self.groups.values() {
            for right in other.groups.values() {
                let period = left.waves.period.lcm(&right.waves.period);
                if periods.allows(period) && period <= room.min(longest) {
                    let group = left.beside(right, room / period);
                    room -= group.waves.lanes();
                    product.insert(group);
                }
            }
        }
        Ok(product)
    }

    fn breakdown_beside(&self, other: &Self, context: &Context) -> Result<Breakdown, Halt> {
        let [left, right] = [self.broken_down(), other.broken_down()];
        context.memory.reserve((left.bytes() * right.buckets() + right.bytes() * left.buckets()) as u64)?;
        left.product(&right, context.settings.periods, &context.watch)
    }
}

/// The states to list. If the list cannot be whole, or the run is stopping, a sample will do.
fn room_for_product(factors: &[Factor], context: &Context) -> usize {
    let max_states = context.settings.max_states;
    let states: BigUint = factors.iter().map(|factor| factor.set.census.states()).product();
    let is_too_long = context.settings.periods == Periods::Any && states > max_states.into();
    if is_too_long || context.watch.check().is_err() { max_states.min(AttractorSet::SAMPLE_STATES) } else { max_states }
}

/// Moves each wave to the node that `places` gives for it.
fn in_places(mut waves: Waves, places: &[NodeId]) -> Waves {
    let mut placed = Table::filled(Wave::new(), waves.nodes.len());
    for (&node, wave) in places.iter().zip(waves.nodes.iter_mut()) {
        placed[node] = std::mem::take(wave);
    }
    Waves { nodes: placed, ..waves }
}

impl Group {
    /// Up to `most` of the cycles that pairs of these run through together.
    fn beside(&self, other: &Self, most: usize) -> Self {
        let left_period = self.waves.period;
        let right_period = other.waves.period;
        let (offsets, period) = left_period.gcd_lcm(&right_period);
        let count = self.waves.count.saturating_mul(other.waves.count).saturating_mul(offsets).min(most);
        let mut left_lanes = Vec::new();
        let mut right_lanes = Vec::new();
        let mut basins = Vec::new();
        for cycle in 0..count {
            let (pair, offset) = cycle.div_rem(&offsets);
            let (left, right) = pair.div_rem(&other.waves.count);
            left_lanes.extend((0..period).map(|phase| (left * left_period + phase % left_period) as u32));
            right_lanes
                .extend((0..period).map(|phase| (right * right_period + (phase + offset) % right_period) as u32));
            if let (Some(left), Some(right), 1) = (self.basins.get(left), other.basins.get(right), offsets) {
                basins.push(left * right);
            }
        }
        let mut waves = self.waves.gathered(&left_lanes, period);
        for wave in other.waves.gathered(&right_lanes, period).nodes.iter_mut() {
            waves.nodes.push(std::mem::take(wave));
        }
        Self { waves, basins }
    }
}
