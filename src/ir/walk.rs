//! Walking and copying the part of a circuit that some wires depend on.

use super::{Circuit, Gate, GateId, Lit, NodeId};
use crate::ids::Table;

/// Copies wires into another circuit, replacing the variables. A gate is copied once.
pub struct Copier<'a> {
    source: &'a Circuit,
    copies: Table<GateId, Option<Lit>>,
    pending: Vec<GateId>,
}

impl<'a> Copier<'a> {
    pub fn new(source: &'a Circuit) -> Self {
        Self { source, copies: Table::filled(None, source.size()), pending: Vec::new() }
    }

    /// Makes `copy` stand for `lit`, so that nothing under it is copied.
    pub fn bind(&mut self, lit: Lit, copy: Lit) {
        self.copies[lit.gate()] = Some(copy ^ lit.is_negated());
    }

    fn copied(&self, lit: Lit) -> Option<Lit> {
        self.copies[lit.gate()].map(|copy| copy ^ lit.is_negated())
    }

    pub fn copy(
        &mut self,
        root: Lit,
        target: &mut Circuit,
        mut replace: impl FnMut(&mut Circuit, NodeId) -> Lit,
    ) -> Lit {
        loop {
            if let Some(copy) = self.copied(root) {
                self.pending.clear();
                return copy;
            }
            let id = self.pending.last().copied().unwrap_or(root.gate());
            let gate = self.source.gates()[id];
            self.copies[id] = Some(match gate {
                Gate::False => Lit::FALSE,
                Gate::Var(node) => replace(target, node),
                Gate::And(a, b) | Gate::Xor(a, b) => match (gate, self.copied(a), self.copied(b)) {
                    (Gate::And(..), Some(a), Some(b)) => target.and(a, b),
                    (_, Some(a), Some(b)) => target.xor(a, b),
                    (Gate::And(..), Some(Lit::FALSE), _) | (Gate::And(..), _, Some(Lit::FALSE)) => Lit::FALSE,
                    (_, first, _) => {
                        self.pending.push(if first.is_none() { a.gate() } else { b.gate() });
                        continue;
                    }
                },
            });
            self.pending.pop();
        }
    }

    /// Copies with the variables as they are.
    pub fn copy_as_is(&mut self, root: Lit, target: &mut Circuit) -> Lit {
        self.copy(root, target, Circuit::var)
    }
}

/// Lists cones in time proportional to the cone, not to the circuit.
pub struct Cones<'a> {
    circuit: &'a Circuit,
    visited_in: Table<GateId, u32>,
    walk: u32,
}

impl<'a> Cones<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Self { circuit, visited_in: Table::filled(0, circuit.size()), walk: 0 }
    }

    /// The gates under `roots`, depth first, operands before their readers.
    pub fn gates(&mut self, roots: impl IntoIterator<Item = Lit>) -> Vec<GateId> {
        self.walk += 1;
        let (mut order, mut pending) = (Vec::new(), Vec::new());
        for root in roots {
            pending.push((root.gate(), false));
            while let Some((id, expanded)) = pending.pop() {
                if expanded {
                    order.push(id);
                } else if std::mem::replace(&mut self.visited_in[id], self.walk) != self.walk {
                    pending.push((id, true));
                    pending.extend(self.circuit.gates()[id].operands().rev().map(|lit| (lit.gate(), false)));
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
