//! Attractors, each known by one state, and the fate that each counts for.

use crate::engines::states_within;
use crate::ids::{Id, define_id};
use crate::ir::{NodeId, Space, State};

define_id!(
    /// An attractor, or a phenotype.
    FateId
);

pub struct Destinations {
    /// In order.
    pub(super) states: Vec<State>,
    of_each: Vec<FateId>,
    /// How many there are.
    pub fates: usize,
}

impl Destinations {
    pub fn new(attractors: impl IntoIterator<Item = (State, FateId)>) -> Self {
        let mut attractors = Vec::from_iter(attractors);
        attractors.sort_unstable();
        attractors.dedup();
        let fates = attractors.iter().map(|(_, fate)| fate.index() + 1).max().unwrap_or(0);
        let (states, of_each) = attractors.into_iter().unzip();
        Self { states, of_each, fates }
    }

    /// On the `kept` nodes, which must decide the fate.
    pub fn on(&self, kept: &[NodeId]) -> Self {
        Self::new(self.states.iter().map(|state| state.on(kept)).zip(self.of_each.iter().copied()))
    }

    pub fn at(&self, state: &State) -> Option<FateId> {
        Some(self.of_each[self.states.binary_search(state).ok()?])
    }

    /// `None` unless all the attractors in a trap space have the same.
    pub fn only_fate(&self, space: &Space) -> Option<FateId> {
        let mut fates = states_within(space, &self.states).filter_map(|state| self.at(state));
        let first = fates.next()?;
        fates.all(|fate| fate == first).then_some(first)
    }
}
