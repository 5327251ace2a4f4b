//! The attractors that a search has found.

use std::borrow::Cow;
use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::{Breakdown, Census, LongCycle, Outcome};
use crate::ir::Waves;
use crate::passes::Reduction;
use crate::watch::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Count,
    List,
    /// A list with basin sizes. Of the engines, only enumeration finds both at once.
    Basins,
}

/// The listed cycles of one period.
#[derive(Clone)]
pub(super) struct Group {
    pub waves: Waves,
    /// One for each cycle, or none.
    pub basins: Vec<BigUint>,
}

/// Every attractor counted here is real. If the outcome is complete, there are no others.
///
/// Under asynchronous or permissive update it has one state of each, which `study` makes an attractor of.
#[derive(Clone)]
pub struct AttractorSet {
    pub census: Census,
    pub outcome: Outcome,
    /// Of a count, if the network has read-outs or inputs among its probes.
    pub breakdown: Option<Breakdown>,
    /// Some of those that are counted, and are too long to list.
    pub long_cycles: Vec<LongCycle>,
    /// By period.
    pub(super) groups: BTreeMap<usize, Group>,
}

impl AttractorSet {
    /// A list that cannot be whole is only a sample, and a longer one would only delay saying so.
    pub const SAMPLE_STATES: usize = 10_000;

    /// How many of `count` attractors of one state each to list: all if they fit, and else a sample.
    pub(super) fn room_to_list(count: &BigUint, max_states: usize) -> usize {
        let fitting = usize::try_from(count).ok().filter(|&count| count <= max_states);
        fitting.unwrap_or(max_states.min(Self::SAMPLE_STATES))
    }

    /// The complete answer that there are no attractors, as under a condition that none meets.
    pub fn none() -> Self {
        Self::counted(Census::default())
    }

    /// A search that stopped with nothing to show.
    pub fn stopped(stop: Stop) -> Self {
        Self::none().stopped_by(stop)
    }

    pub fn counted(census: Census) -> Self {
        Self { census, outcome: Outcome::Complete, breakdown: None, long_cycles: Vec::new(), groups: BTreeMap::new() }
    }

    /// Its breakdown, or else the one that its census stands for.
    pub fn broken_down(&self) -> Cow<'_, Breakdown> {
        self.breakdown.as_ref().map_or_else(|| Cow::Owned((&self.census).into()), Cow::Borrowed)
    }

    pub fn take_breakdown(&mut self) -> Breakdown {
        self.breakdown.take().unwrap_or_else(|| (&self.census).into())
    }

    pub fn stop(&self) -> Option<Stop> {
        self.outcome.stop()
    }

    /// The same attractors, as only some of those that there are. `None` changes nothing.
    pub fn stopped_by(mut self, stop: impl Into<Option<Stop>>) -> Self {
        if let Some(stop) = stop.into() {
            self.outcome = self.outcome.and(Outcome::Stopped(stop));
        }
        self
    }

    /// This list, as all that fitted of the attractors that `census` counts.
    pub fn out_of(mut self, census: Census) -> Self {
        if census.states() > BigUint::from(self.listed_states()) {
            self.outcome = self.outcome.and(Outcome::Counted(Stop::TooManyStates));
        }
        self.census = census;
        self
    }

    /// Whether it is certain that there is no attractor.
    pub fn is_surely_empty(&self) -> bool {
        self.outcome == Outcome::Complete && self.census.is_empty()
    }

    pub fn listed_states(&self) -> usize {
        self.groups.values().map(|group| group.waves.lanes()).sum()
    }

    /// The same attractors in other nodes. `map` takes each state by itself.
    pub fn mapped(mut self, map: impl Fn(Waves) -> Waves) -> Self {
        for LongCycle { state, .. } in &mut self.long_cycles {
            *state = map(Waves::from_states(std::slice::from_ref(state), 1, state.size())).first_state();
        }
        self.with_waves(map)
    }

    /// The same attractors in the network that `reduction` was given.
    pub fn lifted(mut self, reduction: &Reduction) -> Self {
        let lift = |cycle: LongCycle| Some(LongCycle { state: reduction.lift_state(&cycle.state)?, ..cycle });
        self.long_cycles = self.long_cycles.into_iter().map_while(lift).collect();
        self.with_waves(|waves| reduction.lift(waves))
    }

    fn with_waves(mut self, map: impl Fn(Waves) -> Waves) -> Self {
        let map_group = |(period, group): (usize, Group)| (period, Group { waves: map(group.waves), ..group });
        self.groups = self.groups.into_iter().map(map_group).collect();
        self
    }

    /// Only the attractors of one period.
    pub fn of_period(mut self, period: usize) -> Self {
        let count = self.census.count_of(&period.into());
        self.census = Census::default();
        self.census.add(period, count);
        self.groups.retain(|&other, _| other == period);
        self.long_cycles.retain(|cycle| cycle.period == period.into());
        self
    }

    /// Doubles every basin `times` times.
    pub fn doubled(mut self, times: usize) -> Self {
        let of_long_cycles = self.long_cycles.iter_mut().flat_map(|cycle| &mut cycle.basin);
        for basin in self.groups.values_mut().flat_map(|group| &mut group.basins).chain(of_long_cycles) {
            *basin <<= times;
        }
        self
    }

    /// Drops all basin sizes if some are missing, since the rest could not be told apart.
    pub fn with_all_basins_or_none(mut self) -> Self {
        if self.groups.values().any(|group| group.basins.len() != group.waves.count) {
            for group in self.groups.values_mut() {
                group.basins.clear();
            }
        }
        self
    }

    pub(super) fn insert(&mut self, more: Group) {
        if let Some(group) = self.groups.get_mut(&more.waves.period) {
            group.waves.append(&more.waves);
            group.basins.extend(more.basins);
        } else if more.waves.count > 0 {
            self.groups.insert(more.waves.period, more);
        }
    }

    /// The attractors of two disjoint sets of states.
    pub fn union(mut self, mut other: Self, max_states: usize) -> Self {
        if self.breakdown.is_some() || other.breakdown.is_some() {
            let mut breakdown = self.take_breakdown();
            breakdown.absorb(other.take_breakdown());
            self.breakdown = Some(breakdown);
        }
        self.outcome = self.outcome.and(other.outcome);
        self.census.absorb(&other.census);
        self.add_long_cycles(other.long_cycles);
        for group in other.groups.into_values() {
            self.insert(group);
        }
        self.truncated(max_states)
    }

    pub fn sampled_if_too_long(self) -> Self {
        if self.stop() == Some(Stop::TooManyStates) { self.truncated(Self::SAMPLE_STATES) } else { self }
    }

    /// Keeps the shortest cycles that fit in `max_states`. Those that no sample would have room for become long cycles.
    pub fn truncated(mut self, max_states: usize) -> Self {
        if self.listed_states() <= max_states {
            return self;
        }
        let too_long = self.groups.split_off(&(max_states.min(Self::SAMPLE_STATES) + 1));
        self.add_long_cycles(too_long.values().flat_map(Group::outlines));
        let mut room = max_states;
        for (&period, group) in &mut self.groups {
            group.waves.count = group.waves.count.min(room / period);
            let words = group.waves.words();
            for wave in group.waves.nodes.iter_mut() {
                wave.truncate(words);
            }
            group.basins.truncate(group.waves.count);
            room -= group.waves.lanes();
        }
        self.groups.retain(|_, group| group.waves.count > 0);
        self.outcome = self.outcome.and(Outcome::Counted(Stop::TooManyStates));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::Attractor;
    use crate::ir::State;

    fn set(cycles: &[&str]) -> AttractorSet {
        let cycle =
            |text: &&str| Attractor::cycle(text.split(' ').map(|state| State::parse(state).unwrap()).collect(), None);
        AttractorSet::listed(cycles.iter().map(cycle))
    }

    #[test]
    fn a_union_that_does_not_fit_keeps_the_short_cycles_and_the_whole_count() {
        let union = set(&["11 00"]).union(set(&["10", "01"]), 3);
        assert_eq!(union.attractors(), set(&["01", "10"]).attractors());
        assert_eq!((union.outcome, union.census.attractors()), (Outcome::Counted(Stop::TooManyStates), 3u8.into()));
    }

    #[test]
    fn finding_nothing_is_not_the_same_as_there_being_nothing() {
        assert!(AttractorSet::none().is_surely_empty());
        assert!(!AttractorSet::stopped(Stop::TimedOut).is_surely_empty());
    }
}
