//! Several substeps as one parallel update.
//!
//! Each node has a wire for its value so far, which at first is its own variable. A substep copies the rules of its
//! nodes onto those wires, and the copies become their wires. After the last substep, the wires are the new rules.
//! With `a' = !b; b' = a`, updating `a` and then `b` gives `a' = !b; b' = !b`.

use super::{Circuit, Cones, Copier, Lit, Network, NodeId};
use crate::ids::Table;
use crate::limits;

impl Network {
    /// Whether [`Self::composed`] would stay within the limit on gates.
    pub fn can_compose(&self, substeps: &[Vec<NodeId>]) -> bool {
        let most = limits::GATES_IN_SUBSTEPS.max(2 * self.circuit.size());
        let mut cones = Cones::new(&self.circuit);
        let mut gates = 0;
        for nodes in substeps {
            gates += cones.gates(nodes.iter().map(|&node| self.rules[node])).len();
            if gates > most {
                return false;
            }
        }
        true
    }

    /// The network that does all of `substeps` in one update. Its observed wires see only the states between updates.
    pub fn composed(&self, substeps: &[Vec<NodeId>]) -> Self {
        let mut circuit = Circuit::with_capacity(self.circuit.size());
        let mut values: Table<NodeId, Lit> = Table::default();
        for node in self.nodes() {
            values.push(circuit.var(node));
        }
        let mut cones = Cones::new(&self.circuit);
        let mut copier = Copier::new(&self.circuit);
        for nodes in substeps {
            let mut updated = Vec::with_capacity(nodes.len());
            for &node in nodes {
                updated.push(copier.copy(self.rules[node], &mut circuit, |_, read| values[read]));
            }
            copier.forget(&cones.gates(nodes.iter().map(|&node| self.rules[node])));
            for (&node, value) in nodes.iter().zip(updated) {
                values[node] = value;
            }
        }
        let invariant = copier.copy_as_is(self.invariant, &mut circuit);
        let probes = self.copied_probes(|wire| copier.copy_as_is(wire, &mut circuit));
        Self { invariant, probes, ..Self::new(circuit, values) }.compacted()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;

    #[test]
    fn a_later_substep_reads_what_an_earlier_one_wrote() {
        let [a, b] = [0, 1].map(NodeId::new);
        let mut circuit = Circuit::default();
        let rules = vec![!circuit.var(b), circuit.var(a)];
        let mut composed = Network::new(circuit, rules.into()).composed(&[vec![a], vec![b]]);
        let not_b = !composed.circuit.var(b);
        assert_eq!(*composed.rules, [not_b, not_b]);
    }
}
