//! Better orders of the variables, by simulated annealing.
//!
//! An event costs about as much as the stretch of variables between the first and the last that it touches. So a node is
//! moved to a random place, and stays there if the stretches together get shorter, or not much longer. What is put up with
//! falls to nothing by the last move.

use crate::ids::Table;
use crate::ir::{Network, NodeId};
use crate::random::Random;

/// It takes about half as long as `steps` steps on sets do, at most.
pub fn annealed(mut order: Vec<NodeId>, skeleton: &Network, steps: u64, random: &mut Random) -> Vec<NodeId> {
    /// A step looks into two hash tables, where a term is one number of a small array.
    const TERMS_PER_STEP: u64 = 20;
    /// By then each node has been tried at most places.
    const MOST_MOVES_PER_NODE: usize = 300;
    let supports = skeleton.supports();
    let mut places = Table::filled(0, order.len());
    let mut stretches = |order: &[NodeId]| -> f64 {
        for (place, &node) in order.iter().enumerate() {
            places[node] = place;
        }
        let stretch = |(node, support): (NodeId, &Vec<NodeId>)| {
            let (first, last) = support.iter().fold((places[node], places[node]), |(first, last), &read| {
                (first.min(places[read]), last.max(places[read]))
            });
            last - first
        };
        supports.entries().map(stretch).sum::<usize>() as f64
    };
    let terms = 1 + order.len() + supports.iter().map(Vec::len).sum::<usize>();
    let moves = ((steps.saturating_mul(TERMS_PER_STEP) / terms as u64) as usize).min(MOST_MOVES_PER_NODE * order.len());
    // Too few moves could not mend what heat does to the first order.
    let first_heat = moves as f64 / MOST_MOVES_PER_NODE as f64 / 8.0;
    let mut cost = stretches(&order);
    for done in 0..moves {
        let (from, to) = (random.below(order.len()), random.below(order.len()));
        let node = order.remove(from);
        order.insert(to, node);
        let (new_cost, heat) = (stretches(&order), first_heat * (1.0 - done as f64 / moves as f64));
        if new_cost <= cost - heat * random.fraction().ln() {
            cost = new_cost;
        } else {
            order.remove(to);
            order.insert(from, node);
        }
    }
    order
}
