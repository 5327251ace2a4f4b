//! Drops the nodes that feed no cycle. On an attractor they only trail the others.

use super::{Rewrite, WaveMap};
use crate::ids::{Id, Table};
use crate::ir::{Network, NodeId};

pub fn prune(network: &Network, pinned: &[NodeId]) -> Option<Rewrite> {
    let trailing = network.trailing_nodes(pinned);
    if trailing.is_empty() {
        return None;
    }
    let mut is_trailing = Table::filled(false, network.size());
    trailing.iter().for_each(|&node| is_trailing[node] = true);
    let kept: Vec<NodeId> = network.nodes().filter(|&node| !is_trailing[node]).collect();
    let known = kept.iter().enumerate().map(|(new, &old)| (old, NodeId::new(new)));
    Some(Rewrite {
        network: network.restricted(&kept, |_| false),
        lift: WaveMap::trailing(network, kept.len(), known, &trailing),
        meaning: WaveMap::selecting(network.size(), &kept),
    })
}
