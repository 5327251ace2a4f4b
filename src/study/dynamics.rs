//! The whole state graph of a small network.

use super::{Findings, Question, Subject};
use crate::engines::{Attractor, Context, Engine, Settings};
use crate::ids::{Id, Table, define_id, ids};
use crate::ir::State;
use crate::watch::Stop;

define_id!(
    /// The values of the free nodes, read as a binary number.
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
    pub const MOST_NODES: usize = 16;

    /// `subject` has no condition and at most [`Self::MOST_NODES`] free nodes.
    pub fn of(subject: &Subject) -> Result<Self, Stop> {
        let (network, free) = subject.free_part();
        let number = |bits: &mut dyn Iterator<Item = bool>| {
            StateId::new(bits.fold(0, |number, bit| number << 1 | usize::from(bit)))
        };
        let free_states: Table<StateId, State> = (0..1usize << free.len())
            .map(|value| (0..free.len()).rev().map(|bit| value >> bit & 1 == 1).collect())
            .collect();
        let successors = free_states.map(|state| number(&mut network.update(state).bits()));
        // It is small, and a part of it would be of no use, so the user's limits do not apply.
        let whole = Context::new(
            Settings { engine: Engine::Jit, ..Settings::default() },
            Default::default(),
            Default::default(),
        );
        let findings = subject.answer(Question::Basins, &whole);
        if let Some(stop) = findings.stop {
            return Err(stop);
        }
        let cycle = |attractor: &Attractor| {
            attractor.states.iter().map(|state| number(&mut free.iter().map(|&node| state.get(node)))).collect()
        };
        let cycles: Vec<Vec<StateId>> = findings.attractors.iter().map(cycle).collect();
        let mut basin_of: Table<StateId, Option<usize>> = Table::filled(None, successors.len());
        cycles
            .iter()
            .enumerate()
            .for_each(|(place, cycle)| cycle.iter().for_each(|&state| basin_of[state] = Some(place)));
        for start in ids::<StateId>(successors.len()) {
            let path: Vec<StateId> =
                std::iter::successors(Some(start), |&state| basin_of[state].is_none().then(|| successors[state]))
                    .collect();
            let basin = basin_of[path[path.len() - 1]];
            path.into_iter().for_each(|state| basin_of[state] = basin);
        }
        let basin_of = basin_of.iter().flatten().copied().collect();
        let states = free_states.map(|state| subject.whole_state(state));
        Ok(Self { findings, states, successors, basin_of, cycles })
    }
}
