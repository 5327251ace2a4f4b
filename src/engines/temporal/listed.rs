//! CTL on a list of all the states that the start reaches.

use std::collections::VecDeque;

use num_bigint::BigUint;

use super::logic::Logic;
use crate::engines::sets::Attempt;
use crate::engines::{StateGraph, Vertex};
use crate::ids::Table;
use crate::ir::{Lit, State};
use crate::system::System;

type Set = Table<Vertex, bool>;

pub struct Listed<'a> {
    system: &'a System<'a>,
    graph: &'a StateGraph,
    predecessors: Table<Vertex, Vec<Vertex>>,
}

impl<'a> Listed<'a> {
    pub fn new(system: &'a System, graph: &'a StateGraph) -> Self {
        let mut predecessors = Table::filled(Vec::new(), graph.size());
        for vertex in graph.vertices() {
            for &next in graph.successors(vertex) {
                predecessors[next].push(vertex);
            }
        }
        Self { system, graph, predecessors }
    }

    /// For each state that can go through `through` to `goal`, its next on a shortest way. That of a goal is itself.
    fn ways_to(&self, through: &Set, goal: &Set) -> (Table<Vertex, Option<Vertex>>, Vec<Vertex>) {
        let mut ways: Table<Vertex, Option<Vertex>> =
            goal.entries().map(|(vertex, &is_goal)| is_goal.then_some(vertex)).collect();
        let mut pending: VecDeque<Vertex> = ways.iter().flatten().copied().collect();
        let mut nearest_first = Vec::new();
        while let Some(vertex) = pending.pop_front() {
            nearest_first.push(vertex);
            for &before in &self.predecessors[vertex] {
                if through[before] && ways[before].is_none() {
                    ways[before] = Some(vertex);
                    pending.push_back(before);
                }
            }
        }
        (ways, nearest_first)
    }
}

impl Logic for Listed<'_> {
    type Set = Set;

    fn atom(&mut self, wire: Lit) -> Attempt<Set> {
        Ok(self.graph.values(wire, self.system))
    }

    fn not(&mut self, set: &Set) -> Attempt<Set> {
        Ok(set.map(|is_in| !is_in))
    }

    fn and(&mut self, a: &Set, b: &Set) -> Attempt<Set> {
        Ok(a.iter().zip(b.iter()).map(|(a, b)| a & b).collect())
    }

    fn next(&mut self, set: &Set) -> Attempt<Set> {
        Ok(self.graph.vertices().map(|vertex| self.graph.successors(vertex).iter().any(|&next| set[next])).collect())
    }

    fn until(&mut self, through: &Set, goal: &Set) -> Attempt<Set> {
        Ok(self.ways_to(through, goal).0.map(Option::is_some))
    }

    /// A state is taken out once its last successor has been.
    fn forever(&mut self, set: &Set) -> Attempt<Set> {
        let mut left = set.clone();
        let mut exits: Table<Vertex, usize> =
            self.graph.vertices().map(|vertex| self.graph.successors(vertex).len()).collect();
        let mut gone: Vec<Vertex> = self.graph.vertices().filter(|&vertex| !set[vertex]).collect();
        while let Some(vertex) = gone.pop() {
            for &before in &self.predecessors[vertex] {
                exits[before] -= 1;
                if exits[before] == 0 && std::mem::take(&mut left[before]) {
                    gone.push(before);
                }
            }
        }
        Ok(left)
    }

    fn contains(&self, set: &Set, state: &State) -> bool {
        self.graph.find(state).is_some_and(|vertex| set[vertex])
    }

    fn count(&self, set: &Set) -> BigUint {
        set.iter().filter(|&&is_in| is_in).count().into()
    }

    fn least(&mut self, set: &Set) -> Attempt<Option<State>> {
        Ok(self.graph.vertices().filter(|&vertex| set[vertex]).map(|vertex| self.graph.state(vertex)).min().cloned())
    }

    fn shortest(&mut self, from: &Set, through: &Set, goal: &Set) -> Option<Vec<State>> {
        let (ways, nearest_first) = self.ways_to(through, goal);
        let first = nearest_first.into_iter().find(|&vertex| from[vertex]);
        let vertices = std::iter::successors(first, |&vertex| ways[vertex].filter(|_| !goal[vertex]));
        Some(vertices.map(|vertex| self.graph.state(vertex).clone()).collect())
    }
}
