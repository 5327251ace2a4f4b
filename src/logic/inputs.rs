//! Free inputs, and holding nodes at a value.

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
        let before: Table<NodeId, u64> = (0..network.variables()).map(|_| random.skewed_word(round)).collect();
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

fn never_changes(network: &Network, node: NodeId, watch: &Watch) -> Result<bool, Stop> {
    let (mut solver, mut encoder) = (Solver::new(watch), Encoder::new(&network.circuit));
    let (before, after) = (encoder.var(node, &mut solver), encoder.encode(network.rules[node], &mut solver));
    solver.add([before, after]);
    solver.add([!before, !after]);
    match solver.solve([], Conflicts::Unlimited) {
        Answer::Unknown => Err(watch.reason()),
        answer => Ok(answer == Answer::Unsatisfiable),
    }
}

/// The network over the nodes that are not held, and which those are.
pub fn hold(network: &Network, held: &Table<NodeId, Option<bool>>) -> (Network, Vec<NodeId>) {
    let free: Vec<NodeId> = network.nodes().filter(|&node| held[node].is_none()).collect();
    (network.restricted(&free, |node| held[node] == Some(true)), free)
}
