//! Attractors without a period, as they are found one by one.

use crate::engines::breakdown::Sorter;
use crate::engines::{Attractor, AttractorSet, Census, Context, Wanted};
use crate::ir::{Network, Seen, State};
use crate::watch::Stop;

#[derive(Clone)]
pub struct Collection<'a> {
    network: &'a Network,
    wanted: Wanted,
    count: usize,
    /// One of each, unless they are only counted.
    states: Vec<State>,
    sorter: Sorter<'a>,
}

impl<'a> Collection<'a> {
    pub fn new(network: &'a Network, wanted: Wanted) -> Self {
        Self { network, wanted, count: 0, states: Vec::new(), sorter: Sorter::new(network) }
    }

    /// Adds the attractor of `state`, if its survey meets the condition.
    pub fn add(&mut self, state: &State, survey: &[Seen]) {
        if !self.network.accepts(survey) {
            return;
        }
        self.count += 1;
        if self.wanted != Wanted::Count {
            self.states.push(state.clone());
        } else if self.network.has_breakdown() {
            self.sorter.add(1, survey);
        }
    }

    /// Fails if it has outgrown the list or the memory. The caller takes `other_bytes` too.
    pub fn check_size(&self, other_bytes: u64, context: &Context) -> Result<(), Stop> {
        if self.states.len() > context.settings.max_states {
            return Err(Stop::TooManyStates);
        }
        context.memory.reserve(other_bytes + self.count as u64 * (100 + self.network.size() as u64 / 4))
    }

    pub fn finish(self, context: &Context) -> AttractorSet {
        if self.wanted != Wanted::Count {
            let listed = self.states.into_iter().map(|state| Attractor::cycle(vec![state], None));
            return AttractorSet::listed(listed).truncated(context.settings.max_states);
        }
        let mut census = Census::default();
        census.add(1u8, self.count);
        AttractorSet { breakdown: self.sorter.finish(), ..AttractorSet::counted(census) }
    }
}
