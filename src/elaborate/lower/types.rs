//! Holds a value to the type that its place calls for. `None` means that a fault has been reported.

use std::rc::Rc;

use super::frame::Frame;
use super::state::Lowering;
use super::value::{ArrayId, Value};
use crate::diagnostics::Diagnostic;
use crate::ir::{Level, Lit, Sum};
use crate::syntax::ast::ExprId;

impl Lowering<'_> {
    pub fn boolean(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<Lit> {
        let value = self.evaluate(expr, frame);
        self.require_boolean(value, expr, frame)
    }

    pub fn integer(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<i64> {
        let value = self.evaluate(expr, frame);
        self.require_integer(value, expr, frame)
    }

    pub fn known_boolean(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<bool> {
        let wire = self.boolean(expr, frame)?;
        let number = self.require_integer(Value::Boolean(wire), expr, frame)?;
        Some(number == 1)
    }

    pub fn require_boolean(&mut self, value: Value, expr: ExprId, frame: &Frame) -> Option<Lit> {
        if let Some(wire) = value.as_boolean() {
            return Some(wire);
        }
        if let Value::Integer(sum) = &value {
            let error = match self.node_of(sum) {
                Some(node) if self.levels.is_multi_valued(node) => has_levels(self.levels.highest(node)),
                _ if self.is_threshold_with_bound(&value) => threshold_with_bound(),
                _ => not_boolean(sum),
            };
            self.fail(error.at(self.span_of(expr, frame)), frame);
        } else {
            self.report_mismatch("a Boolean", &value, expr, frame);
        }
        None
    }

    pub fn require_sum(&mut self, value: Value, expr: ExprId, frame: &Frame) -> Option<Sum> {
        match value {
            Value::Boolean(wire) => Some(wire.into()),
            Value::Integer(sum) => Some(sum),
            other => {
                self.report_mismatch("a number", &other, expr, frame);
                None
            }
        }
    }

    pub fn require_array(&mut self, value: Value, expr: ExprId, frame: &Frame) -> Option<ArrayId> {
        if let Value::Array(array) = value {
            return Some(array);
        }
        self.report_mismatch("an array", &value, expr, frame);
        None
    }

    /// Any value that is known before the network runs.
    pub fn require_constant(&mut self, value: Value, expr: ExprId, frame: &Frame) -> Option<Value> {
        if self.arrays.is_constant(&value) {
            return (value != Value::Poison).then_some(value);
        }
        let hint =
            "parameters and constants are fixed before the network runs; a module takes signals as inputs, in `(…)`";
        self.report_signal(hint, expr, frame);
        None
    }

    /// A number that is known before the network runs.
    pub fn require_integer(&mut self, value: Value, expr: ExprId, frame: &Frame) -> Option<i64> {
        if let Some(number) = value.as_number() {
            return Some(number);
        }
        self.require_sum(value, expr, frame)?;
        let hint =
            "indices, ranges, divisors, held values and conditions around statements are fixed before the network runs";
        self.report_signal(hint, expr, frame);
        None
    }

    fn report_signal(&mut self, hint: &str, expr: ExprId, frame: &Frame) {
        let error = Diagnostic::error("expected a constant, but this depends on a node");
        self.fail(error.at(self.span_of(expr, frame)).hint(hint), frame);
    }

    /// Whether `value` came from `std::logic::threshold`, with a number where the value on a tie belongs.
    fn is_threshold_with_bound(&self, value: &Value) -> bool {
        self.calls.iter().any(|((function, args), result)| {
            let definition = &self.program.definitions[*function];
            let source = &self.program.sources[definition.span.file];
            let is_standard = source.path.is_none() && source.name.starts_with("std/");
            let has_bound = args.get(1).is_some_and(|tie| tie.as_boolean().is_none());
            is_standard && definition.name == "threshold" && has_bound && result == value
        })
    }
}

fn threshold_with_bound() -> Diagnostic {
    Diagnostic::error("the second argument of `threshold` is the value on a tie, so it must be a Boolean")
        .hint("for a bound of 2, write `a + b >= 2`; or `threshold(a + b - 2, x)`, which gives `x` at exactly 2")
}

fn has_levels(highest: Level) -> Diagnostic {
    Diagnostic::error(format!("expected a Boolean, found a level from 0 to {highest}"))
        .hint("compare it, as in `x >= 1`; or give `levels` to the node or the input that takes it")
}

fn not_boolean(sum: &Sum) -> Diagnostic {
    match sum.constant() {
        Some(number) => Diagnostic::error(format!("expected a Boolean, found the number {number}"))
            .hint("only `0`, `1`, `false` and `true` are Boolean constants"),
        None => Diagnostic::error("expected a Boolean, found a sum")
            .hint("compare it, as in `a + b > 0`, or use `|` and `&`"),
    }
}
