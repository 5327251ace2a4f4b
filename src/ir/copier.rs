//! Copying wires from one circuit into another.
//!
//! The target simplifies each gate as it is added, so copying is also how variables are substituted and constants
//! folded: `(a & b) | c` with false for `a` becomes `c`, and `b` is not even visited. A stack stands in for
//! recursion, since a rule may be too deep for that.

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

    #[inline]
    fn first_uncopied(&self, a: Lit, b: Lit) -> GateId {
        if self.copied(a).is_none() { a.gate() } else { b.gate() }
    }

    /// The copy of `root` in `target`, where `replace` gives the wire for each variable.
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
            let copy = match self.source.gates()[id] {
                Gate::False => Lit::FALSE,
                Gate::Var(node) => replace(target, node),
                Gate::And(a, b) => match (self.copied(a), self.copied(b)) {
                    (Some(a), Some(b)) => target.and(a, b),
                    (Some(Lit::FALSE), None) | (None, Some(Lit::FALSE)) => Lit::FALSE,
                    _ => {
                        self.pending.push(self.first_uncopied(a, b));
                        continue;
                    }
                },
                Gate::Xor(a, b) => match (self.copied(a), self.copied(b)) {
                    (Some(a), Some(b)) => target.xor(a, b),
                    _ => {
                        self.pending.push(self.first_uncopied(a, b));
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
        if !self.keeps_thresholds {
            return None;
        }
        let threshold = self.source.threshold(id)?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;

    #[test]
    fn nothing_is_copied_beside_a_false_operand() {
        let mut source = Circuit::default();
        let [a, b, c] = [0, 1, 2].map(|node| source.var(NodeId::new(node)));
        let both = source.and(a, b);
        let root = source.or(both, c);
        let mut target = Circuit::default();
        let without_a = |target: &mut Circuit, var: NodeId| if var.index() == 0 { Lit::FALSE } else { target.var(var) };
        let copy = Copier::new(&source).copy(root, &mut target, without_a);
        assert_eq!(target.as_var(copy), Some(NodeId::new(2)));
        assert_eq!(target.size(), 2);
    }
}
