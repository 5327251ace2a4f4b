//! A variable order that keeps each rule's variables close together.

use crate::ids::Table;
use crate::ir::{Network, NodeId};

/// The FORCE heuristic of Aloul, Markov and Sakallah: each node moves to the mean of the
/// centres of the rules that it takes part in.
pub fn variable_order(network: &Network) -> Vec<NodeId> {
    const ROUNDS: usize = 30;
    let supports = network.supports();
    let rules: Vec<Vec<NodeId>> = supports
        .entries()
        .map(|(node, support)| support.iter().copied().filter(|&var| var != node).chain([node]).collect())
        .collect();
    let mut order = network.regulators_first();
    let mut best = (usize::MAX, order.clone());
    for _ in 0..ROUNDS {
        let mut place = Table::filled(0, order.len());
        order.iter().enumerate().for_each(|(at, &node)| place[node] = at);
        let (mut pull, mut spread) = (Table::<NodeId, (f64, f64)>::filled((0.0, 0.0), order.len()), 0);
        for rule in &rules {
            let places = || rule.iter().map(|&node| place[node]);
            spread += places().max().unwrap_or(0) - places().min().unwrap_or(0);
            let (centre, weight) = (places().sum::<usize>() as f64 / rule.len() as f64, 1.0 / rule.len() as f64);
            rule.iter().for_each(|&node| pull[node] = (pull[node].0 + weight * centre, pull[node].1 + weight));
        }
        if spread < best.0 {
            best = (spread, order.clone());
        }
        order.sort_by(|&a, &b| (pull[a].0 / pull[a].1).total_cmp(&(pull[b].0 / pull[b].1)));
    }
    best.1
}
