//! The attractors that an enumeration has met.

use super::key::{Key, KeyList};
use crate::engines::context::Memory;
use crate::engines::{AttractorSet, Census};
use crate::watch::{Halt, Stop};

/// What is needed of the attractors. Once the short ones have `most_states`, the rest need not be kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Count,
    List { most_states: u64 },
    Basins { most_states: u64 },
}

impl Need {
    pub fn most_states(self) -> u64 {
        match self {
            Self::Count => u64::MAX,
            Self::List { most_states } | Self::Basins { most_states } => most_states,
        }
    }

    pub fn has_weights(self) -> bool {
        matches!(self, Self::Basins { .. })
    }
}

/// An attractor, and the number of enumerated states that end on it.
#[derive(Clone, Copy)]
pub struct Tally {
    /// Threads and shards know it by this: its least landmark if it has any, and else its least state.
    pub least: Key,
    pub period: u64,
    pub weight: u64,
}

impl Tally {
    /// What it takes of a list. A long cycle may be shown by one state.
    pub fn listed_states(&self) -> u64 {
        if self.period > AttractorSet::SAMPLE_STATES as u64 { 1 } else { self.period }
    }
}

/// What was tallied before the end or a halt.
#[derive(Default)]
pub struct Tallies {
    pub attractors: Vec<Tally>,
    /// Further ones, which were only counted.
    pub unkept: Census,
    pub halt: Option<Halt>,
}

impl Tallies {
    pub fn new(attractors: Vec<Tally>, halt: Option<Halt>) -> Self {
        Self { attractors, unkept: Census::default(), halt }
    }

    pub fn census(&self) -> Census {
        let mut census = self.unkept.clone();
        for same_period in self.attractors.chunk_by(|a, b| a.period == b.period) {
            census.add(same_period[0].period, same_period.len());
        }
        census
    }
}

/// Distinct attractors, each with the sum of its weights.
#[derive(Default)]
pub struct Found {
    least_states: KeyList,
    /// In the order of `least_states`.
    pub tallies: Vec<Tally>,
    pub listed_states: u64,
}

impl Found {
    /// Its tally, its key and its place.
    pub const BYTES_PER_ATTRACTOR: usize = 40;

    /// Returns its place.
    pub fn add(&mut self, tally: Tally) -> usize {
        let place = self.least_states.place_of(tally.least) as usize;
        if let Some(known) = self.tallies.get_mut(place) {
            known.weight += tally.weight;
        } else {
            self.tallies.push(tally);
            self.listed_states += tally.listed_states();
        }
        place
    }

    /// Leaves off if memory fills up.
    pub fn add_all(&mut self, tallies: Vec<Tally>, memory: &Memory) -> Result<(), Stop> {
        let watch = memory.watch();
        for tally in watch.guard(tallies) {
            self.add(tally);
        }
        watch.check()
    }

    pub fn absorb(&mut self, other: Self, memory: &Memory) -> Result<(), Stop> {
        if self.tallies.is_empty() {
            *self = other;
            return Ok(());
        }
        drop(other.least_states);
        self.add_all(other.tallies, memory)
    }
}
