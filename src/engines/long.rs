//! Cycles that are too long to list. Each is shown by its period, one state and its basin.

use num_bigint::BigUint;
use num_integer::Integer;

use super::set::Group;
use super::{AttractorSet, Periods};
use crate::ir::State;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LongCycle {
    pub period: BigUint,
    /// Which of its states depends on how it was found.
    pub state: State,
    pub basin: Option<BigUint>,
}

impl LongCycle {
    /// More would not be read, and the census has them all.
    const MOST: usize = 1_000;
}

impl Group {
    /// Phase `phase` of cycle `place`, as if that were too long.
    fn outline(&self, place: usize, phase: usize) -> LongCycle {
        let lane = (place * self.waves.period + phase) as u32;
        let state = self.waves.gathered(&[lane], 1).first_state();
        LongCycle { period: self.waves.period.into(), state, basin: self.basins.get(place).cloned() }
    }

    pub(super) fn outlines(&self) -> impl Iterator<Item = LongCycle> {
        (0..self.waves.count).map(|place| self.outline(place, 0))
    }
}

/// A cycle of one part of a product. Only one that is listed has its other phases.
struct Side<'a> {
    cycle: LongCycle,
    listed: Option<(&'a Group, usize)>,
}

impl Side<'_> {
    fn at_phase(&self, phase: usize) -> Option<State> {
        match self.listed {
            _ if phase == 0 => Some(self.cycle.state.clone()),
            Some((group, place)) => Some(group.outline(place, phase).state),
            None => None,
        }
    }
}

impl AttractorSet {
    pub fn add_long_cycles(&mut self, cycles: impl IntoIterator<Item = LongCycle>) {
        let room = LongCycle::MOST.saturating_sub(self.long_cycles.len());
        self.long_cycles.extend(cycles.into_iter().take(room));
    }

    /// Whether each attractor that it counts is listed, or is among its long cycles.
    pub fn shows_every_attractor(&self) -> bool {
        let shown = self.groups.values().map(|group| group.waves.count).sum::<usize>() + self.long_cycles.len();
        self.outcome.is_counted() && self.census.attractors() == shown.into()
    }

    fn sides(&self) -> Vec<Side<'_>> {
        let long = self.long_cycles.iter().map(|cycle| Side { cycle: cycle.clone(), listed: None });
        let places =
            self.groups.values().rev().flat_map(|group| (0..group.waves.count).map(move |place| (group, place)));
        let listed = places.map(|(group, place)| Side { cycle: group.outline(place, 0), listed: Some((group, place)) });
        long.chain(listed).take(LongCycle::MOST).collect()
    }

    /// Some of the cycles that this set's and `other`'s run through together, and that are longer than `longest`.
    pub(super) fn long_cycles_beside(&self, other: &Self, longest: usize, periods: Periods) -> Vec<LongCycle> {
        /// Each costs a common multiple of two large numbers.
        const MOST_PAIRS: usize = 100_000;
        let [lefts, rights] = [self.sides(), other.sides()];
        let mut cycles = Vec::new();
        for (left, right) in
            lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right))).take(MOST_PAIRS)
        {
            let (offsets, period) = left.cycle.period.gcd_lcm(&right.cycle.period);
            let is_long = period > longest.into() || left.listed.is_none() || right.listed.is_none();
            if !is_long || !periods.allows_big(&period) {
                continue;
            }
            let offsets = usize::try_from(offsets).unwrap_or(usize::MAX);
            let basins = left.cycle.basin.as_ref().zip(right.cycle.basin.as_ref()).filter(|_| offsets == 1);
            for offset in 0..offsets.min(LongCycle::MOST - cycles.len()) {
                let phases = if right.listed.is_some() { [0, offset] } else { [offset, 0] };
                let Some((first, second)) = left.at_phase(phases[0]).zip(right.at_phase(phases[1])) else { break };
                let state = first.bits().chain(second.bits()).collect();
                cycles.push(LongCycle {
                    period: period.clone(),
                    state,
                    basin: basins.map(|(left, right)| left * right),
                });
            }
        }
        cycles
    }
}
