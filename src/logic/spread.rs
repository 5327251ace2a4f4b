//! A trap space round a space, by three-valued simulation.
//!
//! Each gate is off, on or unknown throughout the space. A fixed node whose rule is not known to keep its value is freed,
//! which may make more gates unknown. A gate becomes unknown only once, so this takes linear time. It takes `a & !a` for
//! unknown, so the result may be larger than the smallest trap space.

use crate::ids::Table;
use crate::ir::{Circuit, Gate, GateId, Lit, Network, NodeId, Space};

/// The value of each gate throughout a space, where that is evident.
pub struct Known(Table<GateId, Option<bool>>);

impl Known {
    pub fn of(&self, wire: Lit) -> Option<bool> {
        Some(self.0[wire.gate()]? ^ wire.is_negated())
    }

    fn of_gate(&self, gate: Gate, space: &Space) -> Option<bool> {
        match gate {
            Gate::False => Some(false),
            Gate::Var(node) => space.value(node),
            Gate::And(a, b) if [a, b].iter().any(|&operand| self.of(operand) == Some(false)) => Some(false),
            Gate::And(a, b) => self.of(a).and(self.of(b)),
            Gate::Xor(a, b) => Some(self.of(a)? ^ self.of(b)?),
        }
    }

    pub fn within(space: &Space, circuit: &Circuit) -> Self {
        let mut known = Self(Table::default());
        for &gate in circuit.gates().iter() {
            known.0.push(known.of_gate(gate, space));
        }
        known
    }
}

/// The nodes that are `held` stay fixed.
pub fn trap_space_round(mut space: Space, network: &Network, held: &Table<NodeId, Option<bool>>) -> Space {
    let gates = network.circuit.gates();
    let mut known = Known::within(&space, &network.circuit);
    let mut readers: Table<GateId, Vec<GateId>> = Table::filled(Vec::new(), gates.len());
    let mut pending = Vec::new();
    let mut has_gate = Table::filled(false, network.size());
    for (id, &gate) in gates.entries().filter(|&(id, _)| known.0[id].is_some()) {
        for source in gate.operands().chain(network.rule_behind(gate)) {
            readers[source.gate()].push(id);
        }
        if let Gate::Var(node) = gate {
            has_gate[node] = true;
            pending.push(id);
        }
    }
    let leaves = |node: NodeId, space: &Space, known: &Known| {
        held[node].is_none() && known.of(network.rules[node]) != space.value(node)
    };
    while let Some(id) = pending.pop() {
        if let Gate::Var(node) = gates[id]
            && leaves(node, &space, &known)
        {
            space.free(node);
        }
        if known.0[id].is_some() && known.of_gate(gates[id], &space).is_none() {
            known.0[id] = None;
            pending.extend(&readers[id]);
        }
    }
    for node in network.nodes().filter(|&node| !has_gate[node]) {
        if leaves(node, &space, &known) {
            space.free(node);
        }
    }
    space
}
