//! A part of a rule: its value, and the parse tree that BoolNet would build for it.
//!
//! BoolNet drops an argument of `maj` whose tree it has seen, so the trees bear on what a rule means. In them,
//! parentheses leave no trace, a negation is a flag that a second one clears, and `a & b & c` is one operator with three
//! operands, as `all(a, b, c)` is. So `!(!a)` repeats `a`, but `(a & b) & c` does not repeat `a & b & c`.
//! Only a hash of each tree is kept.

use std::hash::{BuildHasher, Hash};
use std::ops::Not;

use rustc_hash::FxBuildHasher;

use crate::ir::{Circuit, Connective, Lit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    pub wire: Lit,
    tree: u64,
    is_negated: bool,
    /// The operator at the top, for as long as it can take more operands.
    open_operator: Option<Connective>,
}

impl Operand {
    /// A name or a constant.
    pub fn leaf(wire: Lit) -> Self {
        Self::operation(wire, wire, &[])
    }

    pub fn operation(wire: Lit, operator: impl Hash, operands: &[Self]) -> Self {
        let tree = operands.iter().fold(FxBuildHasher.hash_one(operator), |tree, operand| operand.added_to(tree));
        Self { wire, tree, is_negated: false, open_operator: None }
    }

    fn added_to(self, tree: u64) -> u64 {
        FxBuildHasher.hash_one((tree, self.tree, self.is_negated))
    }

    pub fn joined(self, connective: Connective, right: Self, circuit: &mut Circuit) -> Self {
        let wire = circuit.connect(connective, self.wire, right.wire);
        if self.open_operator == Some(connective) {
            return Self { wire, tree: right.added_to(self.tree), ..self };
        }
        Self { open_operator: Some(connective), ..Self::operation(wire, connective, &[self, right]) }
    }

    /// As it is after a `)` or a comma.
    pub fn closed(self) -> Self {
        Self { open_operator: None, ..self }
    }

    /// The number, if it is written as `0` or `1`.
    pub fn as_number(self) -> Option<i32> {
        if self == Self::leaf(self.wire) { self.wire.constant().map(i32::from) } else { None }
    }
}

impl Not for Operand {
    type Output = Self;

    fn not(self) -> Self {
        Self { wire: !self.wire, is_negated: !self.is_negated, ..self }
    }
}
