//! The whole state graph of a small network.

use super::{Findings, Question, Subject};
use crate::engines::{Context, EngineChoice, Settings};
use crate::ids::{Id, Table, define_id};
use crate::ir::{Levels, State};
use crate::watch::{Stop, Watch};

define_id!(
    /// A state's place among all those of the free components, in the order of their digits.
    StateId
);

pub struct Dynamics {
    pub findings: Findings,
    /// Over all the model's nodes.
    pub states: Table<StateId, State>,
    pub successors: Table<StateId, StateId>,
    /// The place in `findings.attractors` of the attractor that each state ends on.
    pub basin_of: Table<StateId, usize>,
    /// The states of each attractor, in its order.
    pub cycles: Vec<Vec<StateId>>,
}

impl Dynamics {
    /// More would not fit any page.
    pub const MOST_STATES: usize = 1 << 16;

    /// `subject` is deterministic, and has no condition and at most [`Self::MOST_STATES`] states.
    pub fn of(subject: &Subject) -> Result<Self, Stop> {
        // It is small, and a part of it would be of no use, so the user's limits do not apply.
        let settings = Settings { engine: EngineChoice::Jit, ..Settings::default() };
        let findings = subject.answer(Question::Basins, &Context::new(settings, Watch::default(), Default::default()));
        if let Some(stop) = findings.stop() {
            return Err(stop);
        }
        let network = subject.free_network();
        let free = subject.free_bits();
        let free_states = all_states(&subject.free_levels());
        let place_of =
            |state: &State| StateId::new(free_states.binary_search(state).expect("updates lead to real states"));
        let successors = free_states.map(|state| place_of(&network.update(state)));
        let id_of = |state: &State| place_of(&free.iter().map(|&bit| state.get(bit)).collect());
        let cycles: Vec<Vec<StateId>> =
            findings.attractors.iter().map(|attractor| attractor.states().iter().map(id_of).collect()).collect();
        let basin_of = basin_of_each_state(&successors, &cycles);
        let states = free_states.map(|state| subject.whole_state(state));
        Ok(Self { findings, states, successors, basin_of, cycles })
    }

    pub fn digits(&self, state: StateId) -> String {
        self.findings.heading.naming.levels.spell(&self.states[state])
    }
}

/// In order.
pub(super) fn all_states(levels: &Levels) -> Table<StateId, State> {
    let mut states = vec![State::zeros(levels.bit_count())];
    for component in levels.components() {
        let mut longer = Vec::new();
        for mut state in states {
            for level in levels.highest(component).and_below() {
                levels.set(&mut state, component, level);
                longer.push(state.clone());
            }
        }
        states = longer;
    }
    states.into()
}

/// Each state is followed as far as one whose basin is known, and the whole path is then in that basin.
fn basin_of_each_state(successors: &Table<StateId, StateId>, cycles: &[Vec<StateId>]) -> Table<StateId, usize> {
    let mut basin_of = Table::filled(None, successors.len());
    for (place, cycle) in cycles.iter().enumerate() {
        for &state in cycle {
            basin_of[state] = Some(place);
        }
    }
    for start in successors.ids() {
        let mut path = Vec::new();
        let mut state = start;
        while basin_of[state].is_none() {
            path.push(state);
            state = successors[state];
        }
        for earlier in path {
            basin_of[earlier] = basin_of[state];
        }
    }
    basin_of.iter().flatten().copied().collect()
}
