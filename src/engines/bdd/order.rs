//! A first order of the variables, by the FORCE heuristic of Aloul, Markov and Sakallah.
//!
//! BDDs are small when the nodes of each rule are close together. So each rule pulls its nodes towards its centre, the
//! mean of their places; narrow rules pull harder. The nodes are sorted by where they are pulled to, and that is
//! repeated. The order in which the rules were least spread out is kept.

use crate::ids::Table;
use crate::ir::{Network, NodeId};

const ROUNDS: usize = 30;

#[derive(Clone, Copy, Default)]
struct Pull {
    weighted_centres: f64,
    weight: f64,
}

pub fn variable_order(network: &Network) -> Vec<NodeId> {
    let with_target = |(node, support): (NodeId, &Vec<NodeId>)| -> Vec<NodeId> {
        support.iter().copied().filter(|&var| var != node).chain([node]).collect()
    };
    let rules: Vec<Vec<NodeId>> = network.supports().entries().map(with_target).collect();
    let mut order = network.regulators_first();
    let mut best = order.clone();
    let mut least_spread = usize::MAX;
    for _ in 0..ROUNDS {
        let mut places = Table::filled(0, order.len());
        for (place, &node) in order.iter().enumerate() {
            places[node] = place;
        }
        let mut pulls: Table<NodeId, Pull> = Table::filled(Pull::default(), order.len());
        let mut spread = 0;
        for rule in &rules {
            let own_places = rule.iter().map(|&node| places[node]);
            spread += own_places.clone().max().unwrap_or(0) - own_places.clone().min().unwrap_or(0);
            let centre = own_places.sum::<usize>() as f64 / rule.len() as f64;
            let weight = 1.0 / rule.len() as f64;
            for &node in rule {
                pulls[node].weighted_centres += weight * centre;
                pulls[node].weight += weight;
            }
        }
        if spread < least_spread {
            least_spread = spread;
            best.clone_from(&order);
        }
        let target = |node: NodeId| pulls[node].weighted_centres / pulls[node].weight;
        order.sort_by(|&a, &b| target(a).total_cmp(&target(b)));
    }
    best
}
