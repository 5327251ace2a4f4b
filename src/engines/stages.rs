//! The stages of an update: what is left of it after the first steps.
//!
//! After one step, a node with a constant rule has that value, and nodes with the same rule are equal. Putting that in gives
//! the update as it is from the second step on, and so forth, until nothing more is learnt. With `a' = 0`, `b' = a & c` and
//! `c' = b | !c`, the second stage has `b' = 0` and the third `c' = !c`.

use rustc_hash::FxHashMap;

use crate::ids::Table;
use crate::ir::{Circuit, Lit, Network, NodeId};

/// The update as it is from the first step on, from the second on, and so forth. The last holds for ever after.
pub fn stages(network: &Network) -> Vec<Network> {
    const MOST_STAGES: usize = 100;
    let mut stages = vec![network.clone().unobserved()];
    while stages.len() < MOST_STAGES {
        let Some(next) = next_stage(&stages[stages.len() - 1]) else { break };
        stages.push(next);
    }
    stages
}

/// `stage` for the states that it leads to, unless nothing is known of those.
fn next_stage(stage: &Network) -> Option<Network> {
    let mut first_with_gate = FxHashMap::default();
    let mut originals: Table<NodeId, NodeId> = Table::default();
    for (node, rule) in stage.rules.entries() {
        originals.push(*first_with_gate.entry(rule.gate()).or_insert(node));
    }
    let mut has_changed = false;
    let next = stage.rebuilt(&stage.rules, Lit::TRUE, |circuit: &mut Circuit, node| {
        let rule = stage.rules[node];
        let original = originals[node];
        has_changed |= rule.constant().is_some() || original != node;
        if rule.constant().is_some() { rule } else { circuit.var(original) ^ (rule != stage.rules[original]) }
    });
    if has_changed { Some(next) } else { None }
}

pub fn nodes_that_feed_cycles(network: &Network) -> Vec<NodeId> {
    let is_trailing = network.renumbering(&network.trailing_nodes(&[]));
    network.nodes().filter(|&node| is_trailing[node].is_none()).collect()
}
