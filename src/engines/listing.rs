//! Turns cycles into the waves that a set keeps, and back.
//!
//! A state takes many times more memory spelt out than in a wave, and a long list often comes when a search has used
//! most of its cap. No estimate can say whether it will fit, since it reuses what the search has freed. So both ways
//! go a few states at a time, and end if memory fills up.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::context::Memory;
use super::set::Group;
use super::{Attractor, AttractorSet, Outcome};
use crate::ir::{State, Waves};
use crate::watch::{Stop, Watch};

/// The states that are turned at once.
const STATES_IN_A_BATCH: usize = 4_096;

/// Stops work on a list of `states` when memory is full. A sample always has room.
fn watch_of_list(states: usize, memory: &Memory) -> Watch {
    if states <= AttractorSet::SAMPLE_STATES { Watch::default() } else { memory.watch() }
}

/// A list that is being made.
pub(super) struct Lister {
    set: AttractorSet,
    /// By period, the cycles that are not in `set` yet.
    batches: BTreeMap<usize, Batch>,
    states: usize,
    shortage: Option<Stop>,
}

#[derive(Default)]
struct Batch {
    states: Vec<State>,
    basins: Vec<BigUint>,
}

impl Lister {
    pub fn new() -> Self {
        Self { set: AttractorSet::none(), batches: BTreeMap::new(), states: 0, shortage: None }
    }

    pub fn states(&self) -> usize {
        self.states
    }

    pub fn add(&mut self, cycle: &[State], basin: Option<BigUint>) {
        let period = cycle.len();
        self.states += period;
        // One cycle may have millions of states, which are then not copied.
        if period >= STATES_IN_A_BATCH {
            self.set.add_cycles(period, cycle, basin.into_iter().collect());
            return;
        }
        let batch = self.batches.entry(period).or_default();
        batch.states.extend_from_slice(cycle);
        batch.basins.extend(basin);
        if batch.states.len() >= STATES_IN_A_BATCH {
            let Batch { states, basins } = std::mem::take(batch);
            self.set.add_cycles(period, &states, basins);
        }
    }

    /// Whether the list may go on, with a step that takes `bytes` at once. If not, it will be marked as cut short.
    pub fn has_room_for(&mut self, bytes: u64, memory: &Memory) -> bool {
        let so_far = watch_of_list(self.states, memory).check();
        self.shortage = so_far.and_then(|()| memory.book(bytes)).err();
        self.shortage.is_none()
    }

    pub fn finish(mut self) -> AttractorSet {
        for (period, Batch { states, basins }) in self.batches {
            if !states.is_empty() {
                self.set.add_cycles(period, &states, basins);
            }
        }
        match self.shortage {
            Some(stop) => self.set.sampled_for(stop),
            None => self.set,
        }
    }
}

impl AttractorSet {
    pub fn listed(attractors: impl IntoIterator<Item = Attractor>) -> Self {
        let mut lister = Lister::new();
        for attractor in attractors {
            lister.add(attractor.states(), attractor.basin.clone());
        }
        lister.finish()
    }

    /// `states` holds whole cycles, one after another.
    fn add_cycles(&mut self, period: usize, states: &[State], basins: Vec<BigUint>) {
        self.census.add(period, states.len() / period);
        self.insert(Group { waves: Waves::from_states(states, period, states[0].size()), basins });
    }

    /// Every state that is listed, in no order.
    pub(super) fn states(&self) -> impl Iterator<Item = State> {
        self.groups.values().flat_map(|group| group.waves.states())
    }

    /// The list, by period and then by first state.
    pub fn attractors(&self) -> Vec<Attractor> {
        self.spelt_out(&Watch::default()).expect("the default watch never stops")
    }

    /// The list, unless memory fills up first.
    pub fn attractors_under_cap(&self, memory: &Memory) -> Result<Vec<Attractor>, Stop> {
        self.spelt_out(&watch_of_list(self.listed_states(), memory))
    }

    /// This set and its list, or a sample of both if memory fills up.
    pub fn with_list(self, memory: &Memory) -> (Self, Vec<Attractor>) {
        match self.attractors_under_cap(memory) {
            Ok(list) => (self, list),
            Err(stop) => self.sampled_for(stop).with_list(memory),
        }
    }

    fn spelt_out(&self, watch: &Watch) -> Result<Vec<Attractor>, Stop> {
        let mut attractors = Vec::with_capacity(self.groups.values().map(|group| group.waves.count).sum());
        let mut states_spelt = 0usize;
        for (&period, group) in &self.groups {
            let first = attractors.len();
            let mut states = group.waves.states();
            for place in 0..group.waves.count {
                let mut cycle = Vec::with_capacity(period);
                for state in states.by_ref().take(period) {
                    if states_spelt.is_multiple_of(STATES_IN_A_BATCH) {
                        watch.check()?;
                    }
                    states_spelt += 1;
                    cycle.push(state);
                }
                attractors.push(Attractor::cycle(cycle, group.basins.get(place).cloned()));
            }
            attractors[first..].sort_unstable_by(|a: &Attractor, b| a.states()[0].cmp(&b.states()[0]));
        }
        Ok(attractors)
    }

    /// This set, or a sample if there is no room to lift it to `nodes`. That is one step, which holds the waves twice.
    pub fn sampled_if_too_wide(self, nodes: usize, memory: &Memory) -> Self {
        if self.is_as_short_as_a_sample() {
            return self;
        }
        match memory.book(2 * Waves::bytes(self.listed_states(), nodes)) {
            Ok(_) => self,
            Err(stop) => self.sampled_for(stop),
        }
    }

    pub fn is_as_short_as_a_sample(&self) -> bool {
        self.listed_states() <= Self::SAMPLE_STATES
    }

    /// The same count, with a list that `stop` has cut down.
    fn sampled_for(self, stop: Stop) -> Self {
        let mut sample = self.truncated(Self::SAMPLE_STATES);
        sample.outcome = sample.outcome.and(Outcome::Counted(stop));
        sample
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::gauge::Gauge;

    /// A cycle of `period` states that count up from `first`.
    fn cycle(first: usize, period: usize) -> Attractor {
        let state = |number: usize| State::parse(&format!("{number:016b}")).unwrap();
        Attractor::cycle((first..first + period).map(state).collect(), Some(first.into()))
    }

    #[test]
    fn cycles_keep_their_states_and_basins_across_batches() {
        let mut expected: Vec<Attractor> = (0..5_000).map(|place| cycle(place, 1)).collect();
        expected.extend((0..3_000).map(|place| cycle(5_000 + 3 * place, 3)));
        expected.extend([cycle(20_000, STATES_IN_A_BATCH + 1), cycle(30_000, STATES_IN_A_BATCH + 1)]);
        let set = AttractorSet::listed(expected.iter().rev().cloned());
        assert_eq!((set.stop(), set.census.attractors()), (None, expected.len().into()));
        assert_eq!(set.attractors(), expected);
    }

    #[test]
    fn a_list_without_room_is_a_sample_and_says_so() {
        let memory = Memory::new(Arc::new(Gauge::new(Some(1_000_000))));
        let mut lister = Lister::new();
        for place in 0..2 * AttractorSet::SAMPLE_STATES {
            lister.add(cycle(place, 1).states(), None);
        }
        assert!(!lister.has_room_for(2_000_000, &memory));
        let set = lister.finish();
        assert!(matches!(set.outcome, Outcome::Counted(Stop::Memory(_))));
        assert_eq!(set.listed_states(), AttractorSet::SAMPLE_STATES);
    }
}
