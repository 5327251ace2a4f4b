//! A circuit seen as the tree of a formula.
//!
//! A circuit has only and-gates, xor-gates and negated wires, which no person would write. By De Morgan's law, a
//! negated and-gate is the or of its negated operands, and a negated xor is an xor with one operand negated, so every
//! negation can be pushed down to a name. A gate with the same operator as its parent needs no parentheses. So
//! `!(!(a & b) & !c)` is walked as `(a & b) | c`, and `(a & b) & c` as `a & b & c`.

use crate::ids::Table;
use crate::ir::{Circuit, Connective, Gate, GateId, Lit};

#[derive(Clone, Copy)]
pub enum Event {
    /// A constant, a variable, or a gate that has a name.
    Leaf(Lit),
    Open(Connective),
    Between(Connective),
    Close,
}

/// The events of one tree, in the order of its text.
pub struct Walk<'a, F> {
    circuit: &'a Circuit,
    has_name: F,
    /// What is left to do, the next task last. It takes the place of recursion, since trees can be very deep.
    tasks: Vec<Task>,
}

enum Task {
    Expand { lit: Lit, parent: Option<Connective> },
    Emit(Event),
}

struct Operation {
    connective: Connective,
    left: Lit,
    right: Lit,
}

/// Walks the tree under `root`, which is expanded even if it has a name.
pub fn walk<F: Fn(GateId) -> bool>(circuit: &Circuit, root: Lit, has_name: F) -> Walk<'_, F> {
    Walk { circuit, has_name, tasks: vec![Task::Expand { lit: root, parent: None }] }
}

impl<F: Fn(GateId) -> bool> Iterator for Walk<'_, F> {
    type Item = Event;

    #[inline]
    fn next(&mut self) -> Option<Event> {
        loop {
            let (lit, parent) = match self.tasks.pop()? {
                Task::Emit(event) => return Some(event),
                Task::Expand { lit, parent } => (lit, parent),
            };
            let Some(operation) = operation_of(self.circuit, lit) else { return Some(Event::Leaf(lit)) };
            if parent.is_some() && (self.has_name)(lit.gate()) {
                return Some(Event::Leaf(lit));
            }
            if parent == Some(operation.connective) {
                self.push_operands(&operation);
                continue;
            }
            self.tasks.push(Task::Emit(Event::Close));
            self.push_operands(&operation);
            return Some(Event::Open(operation.connective));
        }
    }
}

impl<F> Walk<'_, F> {
    fn push_operands(&mut self, operation: &Operation) {
        let Operation { connective, mut left, mut right } = *operation;
        // A chain grows to the left, so the operand that continues it was written first.
        if operation_of(self.circuit, right).is_some_and(|inner| inner.connective == connective) {
            std::mem::swap(&mut left, &mut right);
        }
        self.tasks.push(Task::Expand { lit: right, parent: Some(connective) });
        self.tasks.push(Task::Emit(Event::Between(connective)));
        self.tasks.push(Task::Expand { lit: left, parent: Some(connective) });
    }
}

fn operation_of(circuit: &Circuit, lit: Lit) -> Option<Operation> {
    match circuit.gate(lit) {
        Gate::And(a, b) if lit.is_negated() => Some(Operation { connective: Connective::Or, left: !a, right: !b }),
        Gate::And(a, b) => Some(Operation { connective: Connective::And, left: a, right: b }),
        Gate::Xor(a, b) => Some(Operation { connective: Connective::Xor, left: a, right: b ^ lit.is_negated() }),
        Gate::False | Gate::Var(_) => None,
    }
}

/// How large the tree under a gate is.
#[derive(Clone, Copy)]
pub struct Shape {
    /// A tree can be exponentially larger than its circuit, so this saturates.
    pub leaves: u64,
    /// An estimate of the depth of parentheses: a negated operand is where and turns to or.
    pub depth: u32,
}

impl Shape {
    pub const LEAF: Self = Self { leaves: 1, depth: 0 };

    /// The shape of `gate`, given `shapes` for the gates before it.
    pub fn of(gate: Gate, shapes: &Table<GateId, Self>) -> Self {
        if !gate.is_logic() {
            return Self::LEAF;
        }
        let mut shape = Self { leaves: 0, depth: 0 };
        for operand in gate.operands() {
            let inner = shapes[operand.gate()];
            shape.leaves = shape.leaves.saturating_add(inner.leaves);
            shape.depth = shape.depth.max(inner.depth + u32::from(operand.is_negated()));
        }
        shape
    }
}
