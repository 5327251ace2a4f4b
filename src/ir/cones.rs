//! Cones: the gates that some wires depend on.

use super::{Circuit, GateId, Lit, NodeId};
use crate::ids::Table;

/// Lists cones in time proportional to the cone, not to the circuit.
pub struct Cones<'a> {
    circuit: &'a Circuit,
    /// The last walk that met each gate, so that no walk has to clear any marks.
    visited_in: Table<GateId, u32>,
    walk: u32,
}

struct Visit {
    id: GateId,
    are_operands_listed: bool,
}

impl<'a> Cones<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Self { circuit, visited_in: Table::filled(0, circuit.size()), walk: 0 }
    }

    /// The gates under `roots`, depth first, operands before their readers.
    pub fn gates(&mut self, roots: impl IntoIterator<Item = Lit>) -> Vec<GateId> {
        self.walk += 1;
        let mut order = Vec::new();
        let mut pending = Vec::new();
        let first_visit = |lit: Lit| Visit { id: lit.gate(), are_operands_listed: false };
        for root in roots {
            pending.push(first_visit(root));
            while let Some(Visit { id, are_operands_listed }) = pending.pop() {
                if are_operands_listed {
                    order.push(id);
                } else if self.visited_in[id] != self.walk {
                    self.visited_in[id] = self.walk;
                    pending.push(Visit { id, are_operands_listed: true });
                    pending.extend(self.circuit.gates()[id].operands().rev().map(first_visit));
                }
            }
        }
        order
    }

    /// The variables among `gates`, in order of id.
    pub fn vars(&self, gates: &[GateId]) -> Vec<NodeId> {
        let mut vars: Vec<NodeId> = gates.iter().filter_map(|&id| self.circuit.as_var(Lit::of(id))).collect();
        vars.sort_unstable();
        vars
    }

    /// The variables that `root` mentions, whether or not they matter.
    pub fn support(&mut self, root: Lit) -> Vec<NodeId> {
        let gates = self.gates([root]);
        self.vars(&gates)
    }
}
