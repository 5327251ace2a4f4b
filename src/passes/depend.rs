//! Functional dependency: drops a node that the others determine in every state that has a predecessor.
//!
//! With `a' = x & y; b' = x | y; c' = x ^ y`, `c` is `b & !a` after any update. Every state of an attractor follows an
//! update, so the readers of `c` can read that function instead.
//!
//! The solver holds two unrelated updates. If they cannot agree on some nodes and yet differ on `c`, then those nodes
//! determine `c`. The function is then gathered cube by cube: take an outcome of the first update in which `c` is on,
//! keep those of its values that the solver needs to show that `c` cannot be off in the second, and go on with an
//! outcome that no cube covers yet.

use super::recode::Decoder;
use super::{Rewrite, WaveMap};
use crate::ids::Table;
use crate::ir::{Lit, Network, NodeId};
use crate::logic::random_states;
use crate::random::Random;
use crate::sat::{Answer, Conflicts, Encoder, SatLit, Solver};
use crate::watch::Watch;

const BUDGET: Conflicts = Conflicts::AtMost(300);
/// The work is the number of nodes times the size of the circuit.
const MOST_WORK: usize = 40_000_000;
/// A longer function would slow the search more than one node fewer speeds it.
const MOST_CUBES: usize = 32;
/// Each try at doing without a determiner costs a call of the solver.
const MOST_TRIES_TO_SPARE: usize = 24;

/// Some nodes, each with the value that it must have.
type Cube = Vec<(NodeId, bool)>;

/// A node as a function of others: a union of cubes, or its negation.
struct Dependency {
    node: NodeId,
    cubes: Vec<Cube>,
    is_negated: bool,
}

impl Dependency {
    fn add_to(&self, decoder: &mut Decoder) {
        let mut products = Vec::with_capacity(self.cubes.len());
        for cube in &self.cubes {
            let literals = cube.iter().map(|&(other, value)| decoder.old_nodes[other] ^ !value);
            products.push(decoder.circuit.all(literals));
        }
        decoder.old_nodes[self.node] = decoder.circuit.any(products) ^ self.is_negated;
    }
}

pub fn drop_dependent(network: &Network, pinned: &[NodeId], watch: &Watch) -> Option<Rewrite> {
    if network.variables() * network.circuit.size() > MOST_WORK {
        return None;
    }
    let mut candidates = candidates(network, watch);
    candidates.retain(|node| !pinned.contains(node) && !network.is_input(*node));
    if candidates.is_empty() {
        return None;
    }
    let mut twins = Twins::new(network);
    let mut kept: Vec<NodeId> = network.nodes().collect();
    let mut dropped = Vec::new();
    for node in candidates.into_iter().rev() {
        if watch.is_stopped() {
            break;
        }
        let others = kept.iter().copied().filter(|&other| other != node).collect();
        let Some(determiners) = twins.determiners(node, others) else { continue };
        let Some(dependency) = twins.dependency(node, &determiners) else { continue };
        kept.retain(|&other| other != node);
        dropped.push(dependency);
    }
    if dropped.is_empty() {
        return None;
    }

    let mut decoder = Decoder::keeping(&kept, network.size());
    // A node may depend on nodes that were dropped after it.
    for dependency in dropped.iter().rev() {
        dependency.add_to(&mut decoder);
    }
    let rules: Vec<Lit> = kept.iter().map(|&node| network.rules[node]).collect();
    Some(Rewrite {
        network: decoder.network(network, &rules),
        lift: decoder.into_lift(kept.len()),
        meaning: WaveMap::selecting(network.size(), &kept),
    })
}

/// The nodes that random states do not rule out. A node is independent if flipping one variable ever changes its
/// rule and no other.
fn candidates(network: &Network, watch: &Watch) -> Vec<NodeId> {
    let mut is_candidate = Table::filled(true, network.size());
    let mut random = Random::new(0);
    for round in 0..3 {
        let state = random_states(network, &mut random, round);
        let before = network.circuit.evaluate_words(|var| state[var]);
        for flipped in state.ids() {
            if watch.is_stopped() {
                return Vec::new();
            }
            let after = network.circuit.evaluate_words(|var| if var == flipped { !state[var] } else { state[var] });
            let change_of = |rule: Lit| before.of(rule) ^ after.of(rule);
            let mut some_change = 0;
            let mut several_change = 0;
            for &rule in network.rules.iter() {
                let change = change_of(rule);
                several_change |= some_change & change;
                some_change |= change;
            }
            for (is_candidate, &rule) in is_candidate.iter_mut().zip(network.rules.iter()) {
                let changes_alone = change_of(rule) & !several_change;
                *is_candidate &= changes_alone == 0;
            }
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
        let first = encode_update(network, &mut solver);
        let second = encode_update(network, &mut solver);
        let agree: Table<NodeId, SatLit> = solver.fresh_many(network.size()).into();
        for node in network.nodes() {
            solver.equate_if(agree[node], first[node], second[node]);
        }
        Self { solver, first, second, agree }
    }

    /// Those of `others` that were needed to show that they determine `node`.
    fn core(&mut self, node: NodeId, mut others: Vec<NodeId>) -> Option<Vec<NodeId>> {
        let node_differs = [self.first[node], !self.second[node]];
        let others_agree = others.iter().map(|&other| self.agree[other]);
        if self.solver.solve(node_differs.into_iter().chain(others_agree), BUDGET) != Answer::Unsatisfiable {
            return None;
        }
        others.retain(|&other| self.solver.needed(self.agree[other]));
        Some(others)
    }

    /// A few of `others` that determine `node`.
    fn determiners(&mut self, node: NodeId, others: Vec<NodeId>) -> Option<Vec<NodeId>> {
        let mut core = self.core(node, others)?;
        for spare in core.clone().into_iter().take(MOST_TRIES_TO_SPARE) {
            if !core.contains(&spare) {
                continue;
            }
            let rest = core.iter().copied().filter(|&other| other != spare).collect();
            if let Some(smaller) = self.core(node, rest) {
                core = smaller;
            }
        }
        Some(core)
    }

    fn dependency(&mut self, node: NodeId, determiners: &[NodeId]) -> Option<Dependency> {
        if let Some(cubes) = self.cover(node, true, determiners) {
            return Some(Dependency { node, cubes, is_negated: false });
        }
        let cubes = self.cover(node, false, determiners)?;
        Some(Dependency { node, cubes, is_negated: true })
    }

    /// Cubes that hold wherever `node` has `value` after an update, and nowhere that it has the other.
    fn cover(&mut self, node: NodeId, value: bool, determiners: &[NodeId]) -> Option<Vec<Cube>> {
        // Assuming this keeps the first update out of the cubes so far.
        let uncovered = self.solver.fresh();
        let mut cubes = Vec::new();
        while cubes.len() <= MOST_CUBES {
            match self.solver.solve([uncovered, self.first[node] ^ !value], BUDGET) {
                Answer::Unsatisfiable => return Some(cubes),
                Answer::Unknown => return None,
                Answer::Satisfiable => {}
            }
            let outcome = determiners.iter().map(|&other| (other, self.solver.value(self.first[other]))).collect();
            let cube = self.widen(outcome, node, value)?;
            let outside_cube = cube.iter().map(|&(other, value)| self.first[other] ^ value);
            self.solver.add(outside_cube.chain([!uncovered]));
            cubes.push(cube);
        }
        None
    }

    /// The part of `cube` that is needed to show that `node` has `value` in it.
    fn widen(&mut self, mut cube: Cube, node: NodeId, value: bool) -> Option<Cube> {
        let holds_in_second = |&(other, value): &(NodeId, bool)| self.second[other] ^ !value;
        let node_is_opposite = self.second[node] ^ value;
        let assumptions = std::iter::once(node_is_opposite).chain(cube.iter().map(holds_in_second));
        if self.solver.solve(assumptions, BUDGET) != Answer::Unsatisfiable {
            return None;
        }
        cube.retain(|literal| self.solver.needed(holds_in_second(literal)));
        Some(cube)
    }
}

/// The nodes after one update from a state of fresh variables.
fn encode_update(network: &Network, solver: &mut Solver) -> Table<NodeId, SatLit> {
    let mut encoder = Encoder::new(&network.circuit);
    let mut nodes = Vec::with_capacity(network.size());
    for &rule in network.rules.iter() {
        nodes.push(encoder.encode(rule, solver));
    }
    nodes.into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::Circuit;

    #[test]
    fn a_xor_depends_on_the_and_and_the_or_but_on_neither_alone() {
        let [a, b, c] = [0, 1, 2].map(NodeId::new);
        let mut circuit = Circuit::default();
        let [x, y] = [a, c].map(|node| circuit.var(node));
        let rules = vec![circuit.and(x, y), circuit.or(x, y), circuit.xor(x, y)];
        let mut twins = Twins::new(&Network::new(circuit, rules.into()));
        assert_eq!(twins.determiners(c, vec![a]), None);
        assert_eq!(twins.determiners(c, vec![b]), None);
        assert_eq!(twins.determiners(c, vec![a, b]), Some(vec![a, b]));
        assert_eq!(twins.cover(c, true, &[a, b]), Some(vec![vec![(a, false), (b, true)]]));
    }
}
