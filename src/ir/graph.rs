//! The wiring of a network as written. These walks go through gates, so they stay
//! linear where the interaction graph itself would be dense.

use petgraph::unionfind::UnionFind;

use super::{Circuit, Cones, Copier, Gate, GateId, Lit, Network, NodeId};
use crate::ids::{Id, Table};

/// Nodes that neither read nor are read by any others.
pub struct Part {
    pub nodes: Vec<NodeId>,
    pub network: Network,
}

impl Network {
    /// The gates that `id` reads; a variable reads its node's rule.
    fn sources(&self, id: GateId) -> impl Iterator<Item = GateId> {
        let gate = self.circuit.gates()[id];
        let rule = match gate {
            Gate::Var(var) if self.is_node(var) => Some(self.rules[var]),
            _ => None,
        };
        gate.operands().chain(rule).map(Lit::gate)
    }

    /// The nodes that feed neither a cycle, nor the invariant, nor any of `pinned`.
    /// Each comes after those that it reads.
    pub fn trailing_nodes(&self, pinned: &[NodeId]) -> Vec<NodeId> {
        let gates = self.circuit.gates();
        let mut readers: Table<GateId, u32> = Table::filled(0, gates.len());
        let mut is_pinned = Table::filled(false, self.size());
        for &node in pinned {
            is_pinned[node] = true;
            readers[self.rules[node].gate()] += 1;
        }
        readers[self.invariant.gate()] += 1;
        let mut has_gate = Table::filled(false, self.variables());
        for id in gates.ids() {
            self.sources(id).for_each(|source| readers[source] += 1);
            if let Gate::Var(var) = gates[id] {
                has_gate[var] = true;
            }
        }
        let mut trailing: Vec<NodeId> = self.nodes().filter(|&node| !has_gate[node] && !is_pinned[node]).collect();
        let mut unread: Vec<GateId> = gates.ids().filter(|&id| readers[id] == 0).collect();
        while let Some(id) = unread.pop() {
            trailing.extend(self.circuit.as_var(Lit::of(id)).filter(|&var| self.is_node(var) && !is_pinned[var]));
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
        enum Visit {
            Gate(GateId),
            Enter(NodeId),
            Leave(NodeId),
        }
        let mut seen_gate = Table::filled(false, self.circuit.size());
        let mut seen_node = Table::filled(false, self.size());
        let mut pending: Vec<Visit> = self.nodes().rev().map(Visit::Enter).collect();
        let mut order = Vec::with_capacity(self.size());
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(node) => order.push(node),
                Visit::Enter(node) => {
                    if !std::mem::replace(&mut seen_node[node], true) {
                        pending.extend([Visit::Leave(node), Visit::Gate(self.rules[node].gate())]);
                    }
                }
                Visit::Gate(id) if std::mem::replace(&mut seen_gate[id], true) => {}
                Visit::Gate(id) => match self.circuit.gates()[id] {
                    Gate::Var(var) if self.is_node(var) => pending.push(Visit::Enter(var)),
                    gate => pending.extend(gate.operands().rev().map(|lit| Visit::Gate(lit.gate()))),
                },
            }
        }
        order
    }

    /// For each node, the variables that its rule mentions.
    pub fn supports(&self) -> Table<NodeId, Vec<NodeId>> {
        let mut cones = Cones::new(&self.circuit);
        self.rules.map(|&rule| cones.support(rule))
    }

    /// One network with the nodes of each of `parts` in turn.
    pub fn side_by_side<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut whole = Self::default();
        for part in parts {
            let (first, mut copier) = (whole.size(), Copier::new(&part.circuit));
            let shifted = |circuit: &mut Circuit, node: NodeId| circuit.var(NodeId::new(first + node.index()));
            part.rules.iter().for_each(|&rule| _ = whole.rules.push(copier.copy(rule, &mut whole.circuit, shifted)));
            let invariant = copier.copy(part.invariant, &mut whole.circuit, shifted);
            whole.invariant = whole.circuit.and(whole.invariant, invariant);
        }
        whole
    }

    /// The independent parts of a closed network, if it has several.
    pub fn parts(&self) -> Option<Vec<Part>> {
        let vertex = |id: GateId| self.size() + id.index();
        let mut sets = UnionFind::<usize>::new(self.size() + self.circuit.size());
        let conjuncts = self.circuit.conjuncts(self.invariant);
        if self.invariant == Lit::FALSE {
            return None;
        }
        for id in Cones::new(&self.circuit).gates(self.rules.iter().chain(&conjuncts).copied()) {
            let gate = self.circuit.gates()[id];
            if let Gate::Var(var) = gate {
                sets.union(vertex(id), var.index());
            }
            for operand in gate.operands() {
                sets.union(vertex(id), vertex(operand.gate()));
            }
        }
        for (node, rule) in self.rules.entries().filter(|(_, rule)| rule.constant().is_none()) {
            sets.union(node.index(), vertex(rule.gate()));
        }
        let mut part_of = vec![None; self.size() + self.circuit.size()];
        let mut members: Vec<(Vec<NodeId>, Vec<Lit>)> = Vec::new();
        let mut place = Table::filled(NodeId::default(), self.size());
        for node in self.nodes() {
            let part = *part_of[sets.find_mut(node.index())].get_or_insert(members.len());
            members.resize_with(members.len().max(part + 1), Default::default);
            place[node] = NodeId::new(members[part].0.len());
            members[part].0.push(node);
        }
        if members.len() < 2 {
            return None;
        }
        for conjunct in conjuncts {
            members[part_of[sets.find_mut(vertex(conjunct.gate()))]?].1.push(conjunct);
        }
        // Parts share no gate, so one copier serves them all.
        let mut copier = Copier::new(&self.circuit);
        let extract = |(nodes, conjuncts): (Vec<NodeId>, Vec<Lit>)| {
            let mut part = Network::default();
            let mut copy = |lit| copier.copy(lit, &mut part.circuit, |circuit, var| circuit.var(place[var]));
            part.rules = nodes.iter().map(|&node| copy(self.rules[node])).collect();
            let conjuncts: Vec<Lit> = conjuncts.into_iter().map(copy).collect();
            part.invariant = part.circuit.all(conjuncts);
            Part { nodes, network: part }
        };
        Some(members.into_iter().map(extract).collect())
    }
}
