//! Splitting a network into independent parts, and putting parts side by side.
//!
//! Nodes and gates start in sets of their own. Each gate joins its operands, and each node joins its variable and
//! its rule. The sets that are left share no gate, so they cannot affect each other. The invariant is taken apart
//! into conjuncts first: with `a' = !a; b' = !b`, the invariant `a & b` leaves two parts, but `a | b` only one.
//! A probe joins all that it reads.

use petgraph::unionfind::UnionFind;

use super::{Circuit, Cones, Copier, Gate, GateId, Levels, Lit, Network, NodeId, Probe};
use crate::ids::{Id, Table};

/// Nodes that neither read nor are read by any others.
pub struct Part {
    pub nodes: Vec<NodeId>,
    pub network: Network,
}

/// What a part takes from the whole network.
#[derive(Default)]
struct Share {
    nodes: Vec<NodeId>,
    conjuncts: Vec<Lit>,
    probes: Vec<Probe>,
}

impl Network {
    /// One network with the nodes of each of `parts` in turn.
    pub fn side_by_side<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut whole = Self::default();
        for part in parts {
            let first = whole.size();
            let shifted = |circuit: &mut Circuit, node: NodeId| circuit.var(NodeId::new(first + node.index()));
            let mut copier = Copier::new(&part.circuit);
            for &rule in part.rules.iter() {
                whole.rules.push(copier.copy(rule, &mut whole.circuit, shifted));
            }
            let invariant = copier.copy(part.invariant, &mut whole.circuit, shifted);
            whole.invariant = whole.circuit.and(whole.invariant, invariant);
            whole.probes.extend(part.copied_probes(|wire| copier.copy(wire, &mut whole.circuit, shifted)));
        }
        whole
    }

    /// The independent parts of a closed network, if it has several.
    pub fn parts(&self) -> Option<Vec<Part>> {
        self.parts_with_whole_components(&Levels::default())
    }

    /// The same, where the bits of a component stay together even if no rule joins them.
    pub fn parts_with_whole_components(&self, levels: &Levels) -> Option<Vec<Part>> {
        if self.invariant == Lit::FALSE {
            return None;
        }
        let conjuncts = self.circuit.conjuncts(self.invariant);
        let mut sets = self.connected_sets(&conjuncts);
        for component in levels.multi_valued() {
            for bit in levels.bits(component) {
                sets.union(levels.first_bit(component).index(), bit.index());
            }
        }
        let mut share_of_set: Vec<Option<usize>> = vec![None; self.size() + self.circuit.size()];
        let mut shares: Vec<Share> = Vec::new();
        let mut renamed = Table::filled(NodeId::default(), self.size());
        for node in self.nodes() {
            let set = sets.find_mut(node.index());
            let share = *share_of_set[set].get_or_insert(shares.len());
            if share == shares.len() {
                shares.push(Share::default());
            }
            renamed[node] = NodeId::new(shares[share].nodes.len());
            shares[share].nodes.push(node);
        }
        if shares.len() < 2 {
            return None;
        }
        for conjunct in conjuncts {
            let set = sets.find_mut(self.element_of(conjunct.gate()));
            let share = share_of_set[set]?;
            shares[share].conjuncts.push(conjunct);
        }
        for &probe in &self.probes {
            let set = sets.find_mut(self.element_of(probe.wire.gate()));
            shares[share_of_set[set]?].probes.push(probe);
        }
        // Parts share no gate, so one copier serves them all.
        let mut copier = Copier::new(&self.circuit);
        let mut parts = Vec::with_capacity(shares.len());
        for share in shares {
            parts.push(self.extract(share, &renamed, &mut copier));
        }
        Some(parts)
    }

    /// The elements of the sets are the nodes, and then the gates.
    fn element_of(&self, gate: GateId) -> usize {
        self.size() + gate.index()
    }

    fn connected_sets(&self, conjuncts: &[Lit]) -> UnionFind<usize> {
        let mut sets = UnionFind::new(self.size() + self.circuit.size());
        let roots = self.rules.iter().chain(conjuncts).chain(self.probes.iter().map(|probe| &probe.wire)).copied();
        for id in Cones::new(&self.circuit).gates(roots) {
            let gate = self.circuit.gates()[id];
            if let Gate::Var(var) = gate {
                sets.union(self.element_of(id), var.index());
            }
            for operand in gate.operands() {
                sets.union(self.element_of(id), self.element_of(operand.gate()));
            }
        }
        for (node, rule) in self.rules.entries() {
            // Constant rules share a gate, but that is no connection.
            if rule.constant().is_none() {
                sets.union(node.index(), self.element_of(rule.gate()));
            }
        }
        sets
    }

    fn extract(&self, share: Share, renamed: &Table<NodeId, NodeId>, copier: &mut Copier) -> Part {
        let Share { nodes, mut conjuncts, mut probes } = share;
        let renamed_var = |circuit: &mut Circuit, var: NodeId| circuit.var(renamed[var]);
        let mut circuit = Circuit::default();
        let mut rules = Vec::with_capacity(nodes.len());
        for &node in &nodes {
            rules.push(copier.copy(self.rules[node], &mut circuit, renamed_var));
        }
        for conjunct in &mut conjuncts {
            *conjunct = copier.copy(*conjunct, &mut circuit, renamed_var);
        }
        for probe in &mut probes {
            probe.wire = copier.copy(probe.wire, &mut circuit, renamed_var);
        }
        let invariant = circuit.all(conjuncts);
        Part { nodes, network: Network { invariant, probes, ..Network::new(circuit, rules.into()) } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_invariant_joins_nodes_unless_it_is_a_conjunction() {
        let mut circuit = Circuit::default();
        let [a, b] = [0, 1].map(|node| circuit.var(NodeId::new(node)));
        let mut network = Network::new(circuit, vec![!a, !b].into());
        network.invariant = network.circuit.and(a, !b);
        let parts = network.parts().unwrap();
        assert_eq!(parts.len(), 2);
        assert_eq!(parts[1].nodes, [NodeId::new(1)]);
        assert_eq!(parts[1].network.invariant, parts[1].network.rules[NodeId::new(0)]);
        network.invariant = network.circuit.or(a, b);
        assert!(network.parts().is_none());
    }
}
