//! Free inputs, and holding nodes at a value.
//!
//! A free input is a node that never changes, however its rule is written: `a' = (a & b) | (a & !b)` is one. Nearly
//! every other node changes in one of a few hundred random states, so the solver is asked only about the rest.

use crate::ids::Table;
use crate::ir::{Network, NodeId};
use crate::random::Random;
use crate::sat::{Answer, Conflicts, Encoder, Solver};
use crate::watch::{Stop, Watch};

/// The nodes whose rule is equivalent to the node itself. This decides what a result
/// means, so it has no budget.
pub fn free_inputs(network: &Network, watch: &Watch) -> Result<Vec<NodeId>, Stop> {
    let mut candidates: Vec<NodeId> = network.nodes().collect();
    let mut random = Random::new(0);
    for round in 0..8 {
        let before = random_states(network, &mut random, round);
        let after = network.circuit.evaluate_words(|var| before[var]);
        candidates.retain(|&node| after.of(network.rules[node]) == before[node]);
    }
    let mut inputs = Vec::new();
    for node in candidates {
        if network.is_input(node) || never_changes(network, node, watch)? {
            inputs.push(node);
        }
    }
    Ok(inputs)
}

/// For each variable, its values in 64 random states. The share that are on depends on `round`.
pub fn random_states(network: &Network, random: &mut Random, round: usize) -> Table<NodeId, u64> {
    let mut words = Table::filled(0, network.variables());
    for word in words.iter_mut() {
        *word = random.skewed_word(round);
    }
    words
}

fn never_changes(network: &Network, node: NodeId, watch: &Watch) -> Result<bool, Stop> {
    let mut solver = Solver::new(watch);
    let mut encoder = Encoder::new(&network.circuit);
    let before = encoder.var(node, &mut solver);
    let after = encoder.encode(network.rules[node], &mut solver);
    solver.add([before, after]);
    solver.add([!before, !after]);
    match solver.solve([], Conflicts::Unlimited) {
        Answer::Unsatisfiable => Ok(true),
        Answer::Satisfiable => Ok(false),
        Answer::Unknown => Err(watch.reason()),
    }
}

/// The network over the nodes that are not held, and which those are.
pub fn hold(network: &Network, held: &Table<NodeId, Option<bool>>) -> (Network, Vec<NodeId>) {
    let free: Vec<NodeId> = network.nodes().filter(|&node| held[node].is_none()).collect();
    (network.restricted(&free, |node| held[node] == Some(true)), free)
}
