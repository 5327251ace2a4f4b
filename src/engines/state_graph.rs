//! The states that a start reaches, one by one, with the steps between them.

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxBuildHasher;

use super::Context;
use crate::ids::{Id, Table, define_id, ids};
use crate::ir::{Lit, Start, State, Waves};
use crate::system::System;
use crate::watch::Stop;

define_id!(
    /// They are numbered from the starts on, each before those that are further from them.
    Vertex
);

#[derive(Default)]
pub struct StateGraph {
    states: IndexSet<State, FxBuildHasher>,
    /// The probability of each start.
    pub starts: Table<Vertex, f64>,
    /// Where the successors of each state end in `successors`. A fixed point is its own.
    ends: Table<Vertex, usize>,
    successors: Vec<Vertex>,
}

impl StateGraph {
    /// It fails with [`Stop::TooManyStates`] past `most` states.
    pub fn explore(system: &System, start: &Start, most: usize, context: &Context) -> Result<Self, Stop> {
        let System { network, levels, .. } = system;
        if start.count() > most.into() {
            return Err(Stop::TooManyStates);
        }
        let mut graph = Self::default();
        for (state, probability) in start.states(0, levels) {
            graph.states.insert(state);
            graph.starts.push(probability);
        }
        while graph.ends.len() < graph.states.len() {
            context.watch.check()?;
            context
                .memory
                .reserve((graph.size() * (State::bytes(network.size()) + 32) + 4 * graph.successors.len()) as u64)?;
            let batch: Vec<State> = graph.states[graph.ends.len()..].iter().take(64).cloned().collect();
            let mut waves = Waves::from_states(&batch, 1, network.size());
            let words = network.circuit.evaluate_words(|bit| waves.nodes[bit][0]);
            for (wave, &rule) in waves.nodes.iter_mut().zip(network.rules.iter()) {
                wave[0] = words.of(rule);
            }
            for (state, updated) in batch.into_iter().zip(waves.states()) {
                let next = if system.is_deterministic() || state == updated {
                    vec![updated]
                } else {
                    system.towards(&state, &updated).collect()
                };
                for successor in next {
                    graph.successors.push(Vertex::new(graph.states.insert_full(successor).0));
                }
                graph.ends.push(graph.successors.len());
            }
            if graph.size() > most {
                return Err(Stop::TooManyStates);
            }
        }
        Ok(graph)
    }

    pub fn size(&self) -> usize {
        self.states.len()
    }

    pub fn vertices(&self) -> impl DoubleEndedIterator<Item = Vertex> + ExactSizeIterator + Clone + use<> {
        ids(self.size())
    }

    pub fn state(&self, vertex: Vertex) -> &State {
        &self.states[vertex.index()]
    }

    pub fn find(&self, state: &State) -> Option<Vertex> {
        self.states.get_index_of(state).map(Vertex::new)
    }

    pub fn successors(&self, vertex: Vertex) -> &[Vertex] {
        let first = vertex.index().checked_sub(1).map_or(0, |before| self.ends[Vertex::new(before)]);
        &self.successors[first..self.ends[vertex]]
    }

    /// Its states, if each can reach every other.
    pub fn as_attractor(&self) -> Option<Vec<State>> {
        let steps = self
            .vertices()
            .flat_map(|from| self.successors(from).iter().map(move |to| (from.index() as u32, to.index() as u32)));
        let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(steps));
        (components.len() == 1).then(|| self.states.iter().cloned().collect())
    }

    /// Where each state has one successor: the probability of ending on each of `cycles`, which are all that it has.
    pub fn cycle_probabilities<'a>(&self, cycles: impl ExactSizeIterator<Item = &'a [State]>) -> Vec<f64> {
        let mut probabilities = vec![0.0; cycles.len()];
        let mut homes: Table<Vertex, Option<usize>> = Table::filled(None, self.size());
        for (place, cycle) in cycles.enumerate() {
            for vertex in cycle.iter().filter_map(|state| self.find(state)) {
                homes[vertex] = Some(place);
            }
        }
        for (start, probability) in self.starts.entries() {
            let path = || std::iter::successors(Some(start), |&vertex| Some(self.successors(vertex)[0]));
            let (length, home) = path()
                .enumerate()
                .find_map(|(length, vertex)| Some((length, homes[vertex]?)))
                .expect("a path is endless");
            for vertex in path().take(length) {
                homes[vertex] = Some(home);
            }
            probabilities[home] += probability;
        }
        probabilities
    }

    /// The value of a wire of the system in each state.
    pub fn values(&self, wire: Lit, system: &System) -> Table<Vertex, bool> {
        let mut values = Vec::with_capacity(self.size());
        for first in (0..self.size()).step_by(64) {
            let batch: Vec<State> = self.states[first..].iter().take(64).cloned().collect();
            let waves = Waves::from_states(&batch, 1, system.network.size());
            let word = system.network.circuit.evaluate_words(|bit| waves.nodes[bit][0]).of(wire);
            values.extend((0..batch.len()).map(|lane| (word >> lane) & 1 == 1));
        }
        values.into()
    }
}
