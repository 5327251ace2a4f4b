//! The step that retiming, dependency and fusion share.
//!
//! Suppose that the update is `decode ∘ encode`, where `encode` goes into a space of fewer nodes. Then
//! `encode ∘ decode` is an update of those nodes. `decode` takes each of its cycles to a cycle of the old update, and
//! `encode` takes that back, so the attractors are isomorphic and `decode` lifts them.
//!
//! For `a' = a & b; b' = !(a & b)`, encode by `x = a & b`, and decode by `a = x; b = !x`. The new network is
//! `x' = x & !x`, and its fixed point `0` decodes to `01`.

use super::WaveMap;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Copier, Lit, Network, NodeId};

/// Old nodes as functions of the new ones.
#[derive(Default)]
pub struct Decoder {
    pub circuit: Circuit,
    pub old_nodes: Table<NodeId, Lit>,
}

impl Decoder {
    /// The first new nodes are `kept`. The other old nodes are false, until the caller says what they are.
    pub fn keeping(kept: &[NodeId], old_size: usize) -> Self {
        let mut decoder = Self { circuit: Circuit::default(), old_nodes: Table::filled(Lit::FALSE, old_size) };
        for (new, &old) in kept.iter().enumerate() {
            decoder.old_nodes[old] = decoder.circuit.var(NodeId::new(new));
        }
        decoder
    }

    /// The network whose nodes follow `encoded`, which are wires of `old`.
    pub fn network(&self, old: &Network, encoded: &[Lit]) -> Network {
        let mut copier = Copier::new(&self.circuit);
        old.rebuilt(encoded, old.invariant, |circuit, node| copier.copy_as_is(self.old_nodes[node], circuit))
    }

    pub fn into_lift(self, new_size: usize) -> WaveMap {
        let mut lift = WaveMap { circuit: self.circuit, ..WaveMap::new(new_size) };
        for &wire in self.old_nodes.iter() {
            lift.push_wire(wire);
        }
        lift
    }
}
