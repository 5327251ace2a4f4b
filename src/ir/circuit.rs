//! A circuit of and-gates and xor-gates, with negation on its wires.
//!
//! Each gate is put in a normal form and looked up before it is added, which is called structural hashing. So
//! `a & b`, `b & a` and `!(!a | !b)` are one wire, and `a & !a` is false with no gate at all. Equal wires compute
//! equal functions, but not the reverse: only a gate and its operands are looked at.

use std::ops::{BitXor, Not};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Threshold;
use crate::ids::{Id, Table, define_id};

define_id!(
    /// A node of a network: one bit of its state, and a variable of its circuit.
    NodeId
);
define_id!(GateId);

/// A wire: a gate's output or its negation. The lowest bit says which, and the rest are the gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn of(gate: GateId) -> Self {
        Self((gate.index() as u32) << 1)
    }

    pub fn gate(self) -> GateId {
        GateId::new((self.0 >> 1) as usize)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn constant(self) -> Option<bool> {
        match self {
            Self::FALSE => Some(false),
            Self::TRUE => Some(true),
            _ => None,
        }
    }

    /// All ones if the wire negates: xor it with a word of the gate's values.
    pub fn mask(self) -> u64 {
        u64::from(self.0 & 1).wrapping_neg()
    }
}

impl From<bool> for Lit {
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// `wire ^ negate` is the wire, negated if `negate`.
impl BitXor<bool> for Lit {
    type Output = Self;

    fn bitxor(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    False,
    Var(NodeId),
    And(Lit, Lit),
    Xor(Lit, Lit),
}

impl Gate {
    pub fn operands(self) -> impl DoubleEndedIterator<Item = Lit> {
        let pair = match self {
            Self::And(a, b) | Self::Xor(a, b) => Some([a, b]),
            Self::False | Self::Var(_) => None,
        };
        pair.into_iter().flatten()
    }

    pub fn is_logic(self) -> bool {
        matches!(self, Self::And(..) | Self::Xor(..))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Xor,
    Implies,
    Iff,
}

/// Gates stand after their operands, so every walk is a loop and none recurses.
#[derive(Clone, Debug)]
pub struct Circuit {
    gates: Table<GateId, Gate>,
    known: FxHashMap<Gate, GateId>,
    /// Gates that are known to be thresholds of earlier ones.
    thresholds: FxHashMap<GateId, Threshold>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl Circuit {
    pub fn with_capacity(capacity: usize) -> Self {
        let mut gates = Vec::with_capacity(capacity + 1);
        gates.push(Gate::False);
        let known = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        Self { gates: gates.into(), known, thresholds: FxHashMap::default() }
    }

    pub fn gates(&self) -> &Table<GateId, Gate> {
        &self.gates
    }

    /// The number of gates, variables and the constant included.
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn logic_gates(&self) -> usize {
        self.gates.iter().filter(|gate| gate.is_logic()).count()
    }

    pub fn gate(&self, lit: Lit) -> Gate {
        self.gates[lit.gate()]
    }

    /// The variable that `lit` is, or is the negation of.
    pub fn as_var(&self, lit: Lit) -> Option<NodeId> {
        match self.gate(lit) {
            Gate::Var(node) => Some(node),
            _ => None,
        }
    }

    pub fn threshold(&self, gate: GateId) -> Option<&Threshold> {
        self.thresholds.get(&gate)
    }

    /// Notes that `wire` computes `threshold`, unless that says nothing about its gate.
    pub fn remember_threshold(&mut self, wire: Lit, threshold: Threshold) {
        let has_earlier_terms = threshold.terms.iter().all(|(term, _)| term.gate() < wire.gate());
        if self.gate(wire).is_logic() && has_earlier_terms {
            let of_gate = if wire.is_negated() { threshold.negated() } else { threshold };
            self.thresholds.insert(wire.gate(), of_gate);
        }
    }

    fn intern(&mut self, gate: Gate) -> Lit {
        let id = *self.known.entry(gate).or_insert_with(|| self.gates.push(gate));
        Lit::of(id)
    }

    pub fn var(&mut self, node: NodeId) -> Lit {
        self.intern(Gate::Var(node))
    }

    /// Gives the variables other numbers, which must all differ. Every wire stays as it is.
    pub fn renumber_variables(&mut self, renumbered: impl Fn(NodeId) -> NodeId) {
        for gate in self.gates.iter_mut() {
            if let Gate::Var(node) = gate {
                *node = renumbered(*node);
            }
        }
        self.known = self.gates.entries().skip(1).map(|(id, &gate)| (gate, id)).collect();
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let [a, b] = in_order(a, b);
        if a == Lit::FALSE || a == !b {
            return Lit::FALSE;
        }
        if a == Lit::TRUE || a == b {
            return b;
        }
        // Only the later gate can have the earlier one as an operand.
        if let Gate::And(x, y) = self.gate(b) {
            if a == !x || a == !y {
                return if b.is_negated() { a } else { Lit::FALSE };
            }
            if (a == x || a == y) && !b.is_negated() {
                return b;
            }
        }
        self.intern(Gate::And(a, b))
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let negated = a.is_negated() != b.is_negated();
        let [a, b] = in_order(a.positive(), b.positive());
        let positive = if a == Lit::FALSE {
            b
        } else if a == b {
            Lit::FALSE
        } else {
            self.intern(Gate::Xor(a, b))
        };
        positive ^ negated
    }

    /// A gate of another circuit, with `wire` giving each of its operands in this one.
    pub fn add(&mut self, gate: Gate, wire: impl Fn(Lit) -> Lit) -> Lit {
        match gate {
            Gate::False => Lit::FALSE,
            Gate::Var(var) => self.var(var),
            Gate::And(a, b) => self.and(wire(a), wire(b)),
            Gate::Xor(a, b) => self.xor(wire(a), wire(b)),
        }
    }

    pub fn connect(&mut self, connective: Connective, a: Lit, b: Lit) -> Lit {
        match connective {
            Connective::And => self.and(a, b),
            Connective::Or => self.or(a, b),
            Connective::Xor => self.xor(a, b),
            Connective::Implies => self.or(!a, b),
            Connective::Iff => !self.xor(a, b),
        }
    }

    pub fn select(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        if then == !otherwise {
            return self.xor(condition, otherwise);
        }
        if then == Lit::TRUE {
            return self.or(condition, otherwise);
        }
        if otherwise == Lit::TRUE {
            return self.or(!condition, then);
        }
        let when = self.and(condition, then);
        let unless = self.and(!condition, otherwise);
        self.or(when, unless)
    }

    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut all = Lit::TRUE;
        for lit in lits {
            all = self.and(all, lit);
        }
        all
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(Not::not))
    }

    /// The wire that is true where two or more of `lits` are.
    pub fn several(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut one = Lit::FALSE;
        let mut two = Lit::FALSE;
        for lit in lits {
            let is_second = self.and(one, lit);
            two = self.or(two, is_second);
            one = self.or(one, lit);
        }
        two
    }

    /// Whether one of the first operands of the tree of and-gates under `root` is `wanted`.
    pub fn has_conjunct(&self, root: Lit, wanted: impl Fn(Lit) -> bool) -> bool {
        const MOST_VISITS: usize = 64;
        let mut pending = SmallVec::<[Lit; 16]>::from_elem(root, 1);
        for _ in 0..MOST_VISITS {
            let Some(lit) = pending.pop() else { break };
            if wanted(lit) {
                return true;
            }
            if let Some(operands) = self.as_conjunction(lit) {
                pending.extend(operands);
            }
        }
        false
    }

    /// The operands of the tree of and-gates under `root`, each once.
    pub fn conjuncts(&self, root: Lit) -> Vec<Lit> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(lit) = pending.pop() {
            if lit == Lit::TRUE || !seen.insert(lit) {
                continue;
            }
            match self.as_conjunction(lit) {
                Some([a, b]) => pending.extend([b, a]),
                None => found.push(lit),
            }
        }
        found
    }

    #[inline]
    fn as_conjunction(&self, lit: Lit) -> Option<[Lit; 2]> {
        match self.gate(lit) {
            Gate::And(a, b) if !lit.is_negated() => Some([a, b]),
            _ => None,
        }
    }
}

#[inline]
fn in_order(a: Lit, b: Lit) -> [Lit; 2] {
    [a.min(b), a.max(b)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trivial_gates_are_not_added() {
        let mut circuit = Circuit::default();
        let [a, b] = [0, 1].map(|node| circuit.var(NodeId::new(node)));
        let both = circuit.and(a, b);
        assert_eq!(circuit.and(b, a), both);
        assert_eq!(circuit.and(a, both), both);
        assert_eq!(circuit.and(!a, both), Lit::FALSE);
        assert_eq!(circuit.and(!a, !both), !a);
        assert_eq!(circuit.xor(a, !a), Lit::TRUE);
        assert_eq!(circuit.xor(a, Lit::TRUE), !a);
        assert_eq!(circuit.logic_gates(), 1);
    }

    #[test]
    fn conjuncts_stop_at_a_negation() {
        let mut circuit = Circuit::default();
        let [a, b, c] = [0, 1, 2].map(|node| circuit.var(NodeId::new(node)));
        let either = circuit.or(b, c);
        let root = circuit.and(a, either);
        assert_eq!(circuit.conjuncts(root), [a, either]);
        assert_eq!(circuit.conjuncts(Lit::TRUE), []);
        assert!(circuit.has_conjunct(root, |lit| lit == a));
        assert!(!circuit.has_conjunct(root, |lit| lit == !b));
    }
}
