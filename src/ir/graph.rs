//! The wiring of a network as written. These walks go through gates, so they stay linear where the interaction
//! graph itself would be dense.
//!
//! Take each variable to read its node's rule, and the gates form one graph with the same cycles as the network.
//! What feeds no cycle is found by peeling: a gate that nothing reads is removed, which may leave others unread.
//! With `a' = !a; b' = a; c' = b`, nothing reads `c`, and then nothing reads `b`, but `a` still reads itself.

use super::{Cones, Gate, GateId, Lit, Network, NodeId};
use crate::ids::Table;

/// A step of the depth-first walk that orders the nodes.
enum Visit {
    Gate(GateId),
    Enter(NodeId),
    Leave(NodeId),
}

impl Network {
    /// The gates that `id` reads; a variable reads its node's rule.
    fn sources(&self, id: GateId) -> impl Iterator<Item = GateId> {
        let gate = self.circuit.gates()[id];
        gate.operands().chain(self.rule_behind(gate)).map(Lit::gate)
    }

    /// The rule of the node whose variable `gate` is, if it is one.
    pub fn rule_behind(&self, gate: Gate) -> Option<Lit> {
        match gate {
            Gate::Var(var) if self.is_node(var) => Some(self.rules[var]),
            _ => None,
        }
    }

    /// The nodes that can affect `wires`, however many updates later. They come as a depth-first walk meets them.
    pub fn upstream(&self, wires: impl IntoIterator<Item = Lit>) -> Vec<NodeId> {
        let mut is_seen = Table::filled(false, self.circuit.size());
        let mut pending: Vec<GateId> = wires.into_iter().map(Lit::gate).collect();
        let mut nodes = Vec::new();
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut is_seen[id], true) {
                continue;
            }
            if let Gate::Var(var) = self.circuit.gates()[id] {
                nodes.push(var);
            }
            pending.extend(self.sources(id));
        }
        nodes
    }

    /// The nodes that feed neither a cycle, nor an observed wire, nor any of `pinned`.
    /// Each comes after those that it reads.
    pub fn trailing_nodes(&self, pinned: &[NodeId]) -> Vec<NodeId> {
        let gates = self.circuit.gates();
        let mut readers: Table<GateId, u32> = Table::filled(0, gates.len());
        let is_pinned = self.membership(pinned);
        for &node in pinned {
            readers[self.rules[node].gate()] += 1;
        }
        for wire in self.observed() {
            readers[wire.gate()] += 1;
        }
        let mut has_gate = Table::filled(false, self.variables());
        for id in gates.ids() {
            for source in self.sources(id) {
                readers[source] += 1;
            }
            if let Gate::Var(var) = gates[id] {
                has_gate[var] = true;
            }
        }
        let mut trailing: Vec<NodeId> = self.nodes().filter(|&node| !has_gate[node] && !is_pinned[node]).collect();
        let mut unread: Vec<GateId> = gates.ids().filter(|&id| readers[id] == 0).collect();
        while let Some(id) = unread.pop() {
            if let Gate::Var(var) = gates[id]
                && self.is_node(var)
                && !is_pinned[var]
            {
                trailing.push(var);
            }
            for source in self.sources(id) {
                readers[source] -= 1;
                if readers[source] == 0 {
                    unread.push(source);
                }
            }
        }
        trailing.reverse();
        trailing
    }

    /// The nodes, each after those that it reads, as far as cycles allow.
    pub fn regulators_first(&self) -> Vec<NodeId> {
        let mut seen_gate = Table::filled(false, self.circuit.size());
        let mut seen_node = Table::filled(false, self.size());
        let mut pending: Vec<Visit> = self.nodes().rev().map(Visit::Enter).collect();
        let mut order = Vec::with_capacity(self.size());
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(node) => order.push(node),
                Visit::Enter(node) => {
                    if seen_node[node] {
                        continue;
                    }
                    seen_node[node] = true;
                    pending.extend([Visit::Leave(node), Visit::Gate(self.rules[node].gate())]);
                }
                Visit::Gate(id) => {
                    if seen_gate[id] {
                        continue;
                    }
                    seen_gate[id] = true;
                    match self.circuit.gates()[id] {
                        Gate::Var(var) if self.is_node(var) => pending.push(Visit::Enter(var)),
                        gate => pending.extend(gate.operands().rev().map(|lit| Visit::Gate(lit.gate()))),
                    }
                }
            }
        }
        order
    }

    /// For each node, the variables that its rule mentions.
    pub fn supports(&self) -> Table<NodeId, Vec<NodeId>> {
        let mut cones = Cones::new(&self.circuit);
        self.rules.map(|&rule| cones.support(rule))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::Circuit;

    #[test]
    fn a_chain_off_a_cycle_trails_up_to_a_pinned_node() {
        let [a, b, c] = [0, 1, 2].map(NodeId::new);
        let mut circuit = Circuit::default();
        let rules = vec![!circuit.var(a), circuit.var(a), circuit.var(b)];
        let network = Network::new(circuit, rules.into());
        assert_eq!(network.trailing_nodes(&[]), [b, c]);
        assert_eq!(network.trailing_nodes(&[b]), [c]);
        assert_eq!(network.trailing_nodes(&[c]), []);
    }
}
