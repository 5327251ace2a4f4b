//! The asynchronous state graph of a small network.

use super::dynamics::all_states;
use super::{Findings, Question, StateId, Subject};
use crate::engines::{Context, Settings};
use crate::ids::{Id, Table};
use crate::ir::State;
use crate::watch::{Stop, Watch};

pub struct Transitions {
    pub findings: Findings,
    /// Over all the model's nodes.
    pub states: Table<StateId, State>,
    /// A fixed point has itself.
    pub successors: Table<StateId, Vec<StateId>>,
    /// The place in `findings.attractors` of the attractor that each state is on.
    pub attractor_of: Table<StateId, Option<usize>>,
}

impl Transitions {
    /// `subject` has no condition and few states.
    pub fn of(subject: &Subject) -> Result<Self, Stop> {
        let context = Context::new(Settings::default(), Watch::default(), Default::default());
        let findings = subject.answer(Question::Attractors, &context);
        if let Some(stop) = findings.stop() {
            return Err(stop);
        }
        let network = subject.free_network();
        let system = subject.system(&network, &context);
        let components: Vec<_> = system.levels.components().collect();
        let free_states = all_states(&system.levels);
        let place_of = |state: &State| StateId::new(free_states.binary_search(state).expect("it is a real state"));
        let mut successors: Table<StateId, Vec<StateId>> = Table::default();
        for (id, state) in free_states.entries() {
            let mut own: Vec<StateId> =
                system.asynchronous_successors(state, &components).map(|next| place_of(&next)).collect();
            own.sort_unstable();
            successors.push(if own.is_empty() { vec![id] } else { own });
        }
        let free = subject.free_bits();
        let mut attractor_of = Table::filled(None, successors.len());
        for (place, attractor) in findings.attractors.iter().enumerate() {
            let mut pending = vec![place_of(&free.iter().map(|&bit| attractor.states()[0].get(bit)).collect())];
            while let Some(state) = pending.pop() {
                if attractor_of[state].replace(place).is_none() {
                    pending.extend(&successors[state]);
                }
            }
        }
        Ok(Self { findings, states: free_states.map(|state| subject.whole_state(state)), successors, attractor_of })
    }
}
