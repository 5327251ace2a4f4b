//! Threshold functions, and their circuits.
//!
//! A threshold is true when the weights of its true terms add up to what is needed: `2a + b + c >= 3`.
//! Where few partial sums matter it becomes a small BDD. Otherwise the terms are added in
//! binary and the digits compared, which takes gates linear in the bits of the weights.
//!
//! Adders hide that raising a term can only raise the result, and a solver is slow to find that out again.
//! So a circuit remembers which of its gates are thresholds, and the signs of wide rules are read from that.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::{Circuit, Lit};

pub type Weight = i128;

#[derive(Clone, Debug)]
pub struct Threshold {
    /// Heaviest first. Weights are positive, and each wire is of a different gate and not constant.
    pub terms: Vec<(Lit, Weight)>,
    pub needed: Weight,
}

impl Threshold {
    /// `terms` may repeat, be constant, or have any weight.
    pub fn new(terms: impl IntoIterator<Item = (Lit, Weight)>, mut needed: Weight) -> Self {
        // A negated wire counts as 1 minus the wire.
        let mut by_gate: BTreeMap<Lit, Weight> = BTreeMap::new();
        for (lit, weight) in terms {
            if lit.is_negated() {
                needed -= weight;
            }
            if lit.constant().is_none() {
                *by_gate.entry(lit.positive()).or_default() += if lit.is_negated() { -weight } else { weight };
            }
        }
        let mut terms = Vec::with_capacity(by_gate.len());
        for (lit, weight) in by_gate {
            if weight > 0 {
                terms.push((lit, weight));
            } else if weight < 0 {
                terms.push((!lit, -weight));
                needed -= weight;
            }
        }
        terms.sort_by_key(|&(_, weight)| -weight);
        Self { terms, needed }
    }

    pub fn total(&self) -> Weight {
        self.terms.iter().map(|&(_, weight)| weight).sum()
    }

    /// The threshold that is true where this one is false.
    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|&(lit, weight)| (!lit, weight)).collect();
        Self { terms, needed: self.total() - self.needed + 1 }
    }

    pub fn build(self, circuit: &mut Circuit) -> Lit {
        const TOO_NARROW_TO_REMEMBER: usize = 8;
        let wire = match self.by_cases(circuit) {
            Some(wire) if self.terms.len() <= TOO_NARROW_TO_REMEMBER => return wire,
            Some(wire) => wire,
            None => {
                let digits = self.binary_sum(circuit);
                binary_at_least(&digits, self.needed, circuit)
            }
        };
        circuit.remember_threshold(wire, self);
        wire
    }

    /// A BDD over what is still needed after each term, unless it is wide.
    /// It is monotone, so constants and solvers propagate through it.
    fn by_cases(&self, circuit: &mut Circuit) -> Option<Lit> {
        const WIDEST: usize = 12;
        let mut available = self.total();
        let mut needs_before_term = Vec::with_capacity(self.terms.len());
        let mut needs = vec![self.needed];
        for &(_, weight) in &self.terms {
            needs.retain(|&need| need > 0 && need <= available);
            needs.sort_unstable();
            needs.dedup();
            if needs.len() > WIDEST {
                return None;
            }
            let next = needs.iter().flat_map(|&need| [need, need - weight]).collect();
            needs_before_term.push(needs);
            needs = next;
            available -= weight;
        }
        // A need that has no wire is met already, or can no longer be.
        let wire_of = |wires: &FxHashMap<Weight, Lit>, need| wires.get(&need).copied().unwrap_or((need <= 0).into());
        let mut later = FxHashMap::default();
        for (&(lit, weight), needs) in self.terms.iter().zip(needs_before_term).rev() {
            let mut wires = FxHashMap::default();
            for need in needs {
                let with_term = circuit.and(lit, wire_of(&later, need - weight));
                wires.insert(need, circuit.or(with_term, wire_of(&later, need)));
            }
            later = wires;
        }
        Some(wire_of(&later, self.needed))
    }

    /// The digits of the sum of the terms, lowest first.
    pub fn binary_sum(&self, circuit: &mut Circuit) -> Vec<Lit> {
        let mut digits = Vec::new();
        let mut column = VecDeque::new();
        for bit in 0..=self.total().max(1).ilog2() {
            column.extend(self.terms.iter().filter(|(_, weight)| (weight >> bit) & 1 == 1).map(|&(lit, _)| lit));
            let mut carries = VecDeque::new();
            while column.len() > 1 {
                let mut take = || column.pop_front().unwrap_or(Lit::FALSE);
                let (digit, carry) = full_adder(take(), take(), take(), circuit);
                column.push_back(digit);
                carries.push_back(carry);
            }
            digits.push(column.pop_front().unwrap_or(Lit::FALSE));
            column = carries;
        }
        digits
    }
}

fn full_adder(a: Lit, b: Lit, c: Lit, circuit: &mut Circuit) -> (Lit, Lit) {
    let differ = circuit.xor(a, b);
    let digit = circuit.xor(differ, c);
    let both = circuit.and(a, b);
    let one_and_third = circuit.and(differ, c);
    (digit, circuit.or(both, one_and_third))
}

/// Whether the number with these `digits`, lowest first, is `needed` or more.
pub fn binary_at_least(digits: &[Lit], needed: Weight, circuit: &mut Circuit) -> Lit {
    if needed <= 0 {
        return Lit::TRUE;
    }
    if needed >> digits.len() != 0 {
        return Lit::FALSE;
    }
    let mut reaches = Lit::TRUE;
    for (bit, &digit) in digits.iter().enumerate() {
        reaches = if (needed >> bit) & 1 == 1 { circuit.and(digit, reaches) } else { circuit.or(digit, reaches) };
    }
    reaches
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::NodeId;

    #[test]
    fn terms_are_merged_and_made_positive() {
        let mut circuit = Circuit::default();
        let [a, b, c] = [0, 1, 2].map(|node| circuit.var(NodeId::new(node)));
        // 3a - 5b + 2(1 - a) + c - c + 4 >= 1 is a + 5(1 - b) >= 0.
        let threshold = Threshold::new([(a, 3), (b, -5), (!a, 2), (c, 1), (c, -1), (Lit::TRUE, 4), (Lit::FALSE, 9)], 1);
        assert_eq!((threshold.terms, threshold.needed), (vec![(!b, 5), (a, 1)], 0));
    }

    #[test]
    fn a_bound_outside_the_digits_range_is_constant() {
        let mut circuit = Circuit::default();
        let digits = [0, 1].map(|node| circuit.var(NodeId::new(node)));
        assert_eq!(binary_at_least(&digits, -3, &mut circuit), Lit::TRUE);
        assert_eq!(binary_at_least(&digits, 4, &mut circuit), Lit::FALSE);
        assert_eq!(binary_at_least(&digits, 2, &mut circuit), digits[1]);
    }
}
