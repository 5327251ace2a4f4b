//! Drops the nodes that feed no cycle.
//!
//! Nothing that stays reads them, so the rest runs as it did. On an attractor they only trail the others: with
//! `a' = !a; b' = a`, `b` is what `a` was one update ago. So each attractor of the rest extends in exactly one way,
//! which the lift works out from the dropped rules.

use super::{Rewrite, WaveMap};
use crate::ids::Id;
use crate::ir::{Network, NodeId};

pub fn prune(network: &Network, pinned: &[NodeId]) -> Option<Rewrite> {
    let trailing = network.trailing_nodes(pinned);
    if trailing.is_empty() {
        return None;
    }
    let is_trailing = network.membership(&trailing);
    let kept: Vec<NodeId> = network.nodes().filter(|&node| !is_trailing[node]).collect();
    let known = kept.iter().enumerate().map(|(new, &old)| (old, NodeId::new(new)));
    Some(Rewrite {
        network: network.restricted(&kept, |_| false),
        lift: WaveMap::trailing(network, kept.len(), known, &trailing),
        meaning: WaveMap::selecting(network.size(), &kept),
    })
}
