//! Operator precedence, by Dijkstra's shunting-yard algorithm.
//!
//! Operands and operators go on two stacks as they are read. An operator cannot be applied when it is read, since the
//! next one may bind tighter, so it waits. Each new operator first applies those waiting that bind at least as
//! tightly, whose operands are then known to be complete. An opening parenthesis is a floor that nothing reaches under.
//!
//! In `a | b & c | d`, the first `|` and the `&` both wait. The second `|` applies `&` to `b` and `c`, then the first
//! `|` to `a` and that result, and waits for `d` itself.
//!
//! The stacks are on the heap, so depth costs no more than length.

use super::operand::Operand;
use crate::ir::{Circuit, Connective};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Waiting {
    Not,
    Binary(Connective),
    Parenthesis,
}

/// How tightly xor binds.
#[derive(Clone, Copy)]
pub enum Xor {
    AboveAnd,
    BelowAnd,
}

/// The caller sees to it that operands and binary operators alternate, and that parentheses match.
pub struct OperatorStack {
    operands: Vec<Operand>,
    waiting: Vec<Waiting>,
    xor: Xor,
}

impl OperatorStack {
    pub fn new(xor: Xor) -> Self {
        Self { operands: Vec::new(), waiting: Vec::new(), xor }
    }

    /// Pushes `operand`, under the `!` that stands before it.
    pub fn push_operand(&mut self, operand: Operand) {
        if self.waiting.last() == Some(&Waiting::Not) {
            self.waiting.pop();
            self.operands.push(!operand);
        } else {
            self.operands.push(operand);
        }
    }

    /// Two in a row cancel, so at most one waits for each operand.
    pub fn push_not(&mut self) {
        if self.waiting.last() == Some(&Waiting::Not) {
            self.waiting.pop();
        } else {
            self.waiting.push(Waiting::Not);
        }
    }

    pub fn push_binary(&mut self, connective: Connective, circuit: &mut Circuit) {
        while let Some(earlier) = self.waiting_binary()
            && binds_first(earlier, connective, self.xor)
        {
            self.apply(earlier, circuit);
        }
        self.waiting.push(Waiting::Binary(connective));
    }

    /// The operator before the last operand, if it is inside the same parentheses.
    pub fn waiting_binary(&self) -> Option<Connective> {
        match self.waiting.last() {
            Some(&Waiting::Binary(connective)) => Some(connective),
            _ => None,
        }
    }

    pub fn open_parenthesis(&mut self) {
        self.waiting.push(Waiting::Parenthesis);
    }

    /// Takes the value of all that has been read inside the innermost parenthesis, which stays open.
    pub fn take_value(&mut self, circuit: &mut Circuit) -> Operand {
        while let Some(connective) = self.waiting_binary() {
            self.apply(connective, circuit);
        }
        self.pop_operand().closed()
    }

    /// Puts `value` in the place of the innermost parenthesis, whose contents have been taken.
    pub fn close_parenthesis(&mut self, value: Operand) {
        self.waiting.pop();
        self.push_operand(value);
    }

    /// `connective` is the last operator waiting.
    fn apply(&mut self, connective: Connective, circuit: &mut Circuit) {
        self.waiting.pop();
        let right = self.pop_operand();
        let left = self.pop_operand();
        self.operands.push(left.joined(connective, right, circuit));
    }

    fn pop_operand(&mut self) -> Operand {
        self.operands.pop().expect("every operator has its operands")
    }
}

/// Whether `a earlier b later c` means `(a earlier b) later c`.
fn binds_first(earlier: Connective, later: Connective, xor: Xor) -> bool {
    if earlier == later {
        // Only implication groups to the right.
        return earlier != Connective::Implies;
    }
    tightness(earlier, xor) > tightness(later, xor)
}

fn tightness(connective: Connective, xor: Xor) -> u8 {
    match (connective, xor) {
        (Connective::Iff, _) => 0,
        (Connective::Implies, _) => 1,
        (Connective::Or, _) => 2,
        (Connective::Xor, Xor::BelowAnd) => 3,
        (Connective::And, _) => 4,
        (Connective::Xor, Xor::AboveAnd) => 5,
    }
}
