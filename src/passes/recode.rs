//! The step that retiming, dependency and fusion share. If the update is `decode ∘ encode`,
//! then `encode ∘ decode` has isomorphic attractors, and `decode` lifts them.

use super::WaveMap;
use crate::ids::Table;
use crate::ir::{Circuit, Copier, Lit, Network, NodeId};

/// Old nodes as functions of the new ones.
#[derive(Default)]
pub struct Decoder {
    pub circuit: Circuit,
    pub old_nodes: Table<NodeId, Lit>,
}

impl Decoder {
    /// The network whose nodes follow `encoded`, which are wires of `old`.
    pub fn network(&self, old: &Network, encoded: &[Lit]) -> Network {
        let mut copier = Copier::new(&self.circuit);
        old.rebuilt(encoded, old.invariant, |circuit, node| copier.copy_as_is(self.old_nodes[node], circuit))
    }

    pub fn into_lift(self, new_size: usize) -> WaveMap {
        let mut lift = WaveMap { circuit: self.circuit, ..WaveMap::new(new_size) };
        self.old_nodes.iter().for_each(|&wire| lift.push_wire(wire));
        lift
    }
}
