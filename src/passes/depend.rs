//! Functional dependency: drops a node that the others determine in every state that
//! has a predecessor.

use super::recode::Decoder;
use super::{Rewrite, WaveMap};
use crate::ids::{Id, Table};
use crate::ir::{Lit, Network, NodeId};
use crate::random::Random;
use crate::sat::{Answer, Conflicts, Encoder, SatLit, Solver};
use crate::watch::Watch;

const BUDGET: Conflicts = Conflicts::AtMost(300);
/// The work is the number of nodes times the size of the circuit.
const MOST_WORK: usize = 40_000_000;
/// A longer function would slow the search more than one node fewer speeds it.
const MOST_CUBES: usize = 32;

/// A union of cubes over other nodes, or its negation.
struct Function {
    cubes: Vec<Vec<(NodeId, bool)>>,
    is_negated: bool,
}

pub fn drop_dependent(network: &Network, pinned: &[NodeId]) -> Option<Rewrite> {
    if network.variables() * network.circuit.size() > MOST_WORK {
        return None;
    }
    let mut candidates = candidates(network);
    candidates.retain(|node| !pinned.contains(node) && !network.is_input(*node));
    if candidates.is_empty() {
        return None;
    }
    let mut twins = Twins::new(network);
    let mut kept: Vec<NodeId> = network.nodes().collect();
    let mut dropped = Vec::new();
    for node in candidates.into_iter().rev() {
        let others = kept.iter().copied().filter(|&other| other != node).collect();
        if let Some(function) =
            twins.determiners(node, others).and_then(|determiners| twins.function(node, &determiners))
        {
            kept.retain(|&other| other != node);
            dropped.push((node, function));
        }
    }
    if dropped.is_empty() {
        return None;
    }

    let mut decoder = Decoder { old_nodes: Table::filled(Lit::FALSE, network.size()), ..Decoder::default() };
    for (new, &old) in kept.iter().enumerate() {
        decoder.old_nodes[old] = decoder.circuit.var(NodeId::new(new));
    }
    // A function may read nodes that were dropped after it.
    for (node, function) in dropped.iter().rev() {
        let mut product = |cube: &Vec<(NodeId, bool)>| {
            decoder.circuit.all(cube.iter().map(|&(other, value)| decoder.old_nodes[other] ^ !value))
        };
        let products: Vec<Lit> = function.cubes.iter().map(&mut product).collect();
        decoder.old_nodes[*node] = decoder.circuit.any(products) ^ function.is_negated;
    }
    let rules: Vec<Lit> = kept.iter().map(|&node| network.rules[node]).collect();
    Some(Rewrite {
        network: decoder.network(network, &rules),
        lift: decoder.into_lift(kept.len()),
        meaning: WaveMap::selecting(network.size(), &kept),
    })
}

/// A node is independent if flipping one variable ever changes its rule and no other.
fn candidates(network: &Network) -> Vec<NodeId> {
    let mut is_candidate = Table::filled(true, network.size());
    let mut random = Random::new(0);
    for round in 0..3 {
        let state: Table<NodeId, u64> = (0..network.variables()).map(|_| random.skewed_word(round)).collect();
        let before = network.circuit.evaluate_words(|var| state[var]);
        for flipped in state.ids() {
            let after = network.circuit.evaluate_words(|var| if var == flipped { !state[var] } else { state[var] });
            let changes = || network.rules.iter().map(|&rule| before.of(rule) ^ after.of(rule));
            let (_, several) =
                changes().fold((0, 0), |(some, several), change| (some | change, several | some & change));
            is_candidate
                .iter_mut()
                .zip(changes())
                .for_each(|(is_candidate, change)| *is_candidate &= change & !several == 0);
        }
    }
    network.nodes().filter(|&node| is_candidate[node]).collect()
}

/// Two unrelated updates in one solver.
struct Twins {
    solver: Solver,
    first: Table<NodeId, SatLit>,
    second: Table<NodeId, SatLit>,
    /// Assuming one of these makes both updates agree on that node.
    agree: Table<NodeId, SatLit>,
}

impl Twins {
    fn new(network: &Network) -> Self {
        let mut solver = Solver::new(&Watch::default());
        let [first, second] = [(); 2].map(|()| {
            let mut encoder = Encoder::new(&network.circuit);
            network.rules.map(|&rule| encoder.encode(rule, &mut solver))
        });
        let agree: Table<NodeId, SatLit> = solver.fresh_many(network.size()).into();
        network.nodes().for_each(|node| solver.equate_if(agree[node], first[node], second[node]));
        Self { solver, first, second, agree }
    }

    /// Those of `others` that were needed to show that they determine `node`.
    fn core(&mut self, node: NodeId, mut others: Vec<NodeId>) -> Option<Vec<NodeId>> {
        let assumptions =
            [self.first[node], !self.second[node]].into_iter().chain(others.iter().map(|&other| self.agree[other]));
        (self.solver.solve(assumptions, BUDGET) == Answer::Unsatisfiable).then(|| {
            others.retain(|&other| self.solver.needed(self.agree[other]));
            others
        })
    }

    fn determiners(&mut self, node: NodeId, others: Vec<NodeId>) -> Option<Vec<NodeId>> {
        let mut core = self.core(node, others)?;
        for spare in core.clone().into_iter().take(24) {
            if core.contains(&spare) {
                core = self.core(node, core.iter().copied().filter(|&other| other != spare).collect()).unwrap_or(core);
            }
        }
        Some(core)
    }

    fn function(&mut self, node: NodeId, determiners: &[NodeId]) -> Option<Function> {
        [false, true]
            .into_iter()
            .find_map(|is_negated| Some(Function { cubes: self.cover(node, !is_negated, determiners)?, is_negated }))
    }

    /// Cubes that hold wherever `node` has `value` after an update, and nowhere that it has the other.
    fn cover(&mut self, node: NodeId, value: bool, determiners: &[NodeId]) -> Option<Vec<Vec<(NodeId, bool)>>> {
        let (uncovered, mut cubes) = (self.solver.fresh(), Vec::new());
        while cubes.len() <= MOST_CUBES {
            match self.solver.solve([uncovered, self.first[node] ^ !value], BUDGET) {
                Answer::Unsatisfiable => return Some(cubes),
                Answer::Unknown => return None,
                Answer::Satisfiable => {}
            }
            let mut cube: Vec<(NodeId, bool)> =
                determiners.iter().map(|&other| (other, self.solver.value(self.first[other]))).collect();
            let in_second = |&(other, value): &(NodeId, bool)| self.second[other] ^ !value;
            if self.solver.solve([self.second[node] ^ value].into_iter().chain(cube.iter().map(in_second)), BUDGET)
                != Answer::Unsatisfiable
            {
                return None;
            }
            cube.retain(|literal| self.solver.needed(in_second(literal)));
            self.solver.add(cube.iter().map(|&(other, value)| self.first[other] ^ value).chain([!uncovered]));
            cubes.push(cube);
        }
        None
    }
}
