//! Walking and copying the part of a circuit that some wires depend on.

use super::{Circuit, Gate, GateId, Lit, NodeId, Threshold};
use crate::ids::Table;

/// Copies wires into another circuit, replacing the variables. A gate is copied once.
pub struct Copier<'a> {
    source: &'a Circuit,
    copies: Table<GateId, Option<Lit>>,
    pending: Vec<GateId>,
    /// A threshold no longer holds of its terms if a gate between them has been bound to something else.
    keeps_thresholds: bool,
}

impl<'a> Copier<'a> {
    pub fn new(source: &'a Circuit) -> Self {
        Self { source, copies: Table::filled(None, source.size()), pending: Vec::new(), keeps_thresholds: true }
    }

    /// Makes `copy` stand for `lit`, so that nothing under it is copied.
    pub fn bind(&mut self, lit: Lit, copy: Lit) {
        self.copies[lit.gate()] = Some(copy ^ lit.is_negated());
        self.keeps_thresholds = false;
    }

    /// Lets `gates` be copied again, with other replacements.
    pub fn forget(&mut self, gates: &[GateId]) {
        for &id in gates {
            self.copies[id] = None;
        }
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
            let copy = match gate {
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
            };
            self.copies[id] = Some(copy);
            if let Some(threshold) = self.copied_threshold(id) {
                target.remember_threshold(copy, threshold);
            }
            self.pending.pop();
        }
    }

    /// What the copy of a gate is a threshold of, if the gate is one and that can be said.
    #[inline]
    fn copied_threshold(&self, id: GateId) -> Option<Threshold> {
        let threshold = self.source.threshold(id).filter(|_| self.keeps_thresholds)?;
        let mut terms = Vec::with_capacity(threshold.terms.len());
        for &(term, weight) in &threshold.terms {
            let copy = match self.copied(term) {
                Some(copy) => copy,
                // The copy was made without reading this variable, so it may be taken to be false.
                None if self.source.as_var(term).is_some() => term.is_negated().into(),
                None => return None,
            };
            terms.push((copy, weight));
        }
        Some(Threshold::new(terms, threshold.needed))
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
