//! The types of operands, and the operators themselves.

use std::rc::Rc;

use super::state::{Frame, Lowering, Value};
use crate::diagnostics::{Diagnostic, Span};
use crate::ir::{Lit, Sum};
use crate::syntax::ast::{ExprId, Operator};

/// A value, and the expression to blame if it has the wrong type.
type Operand = (Value, ExprId);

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
        self.require_integer(Value::Boolean(wire), expr, frame).map(|value| value == 1)
    }

    pub fn require_boolean(&mut self, value: Value, expr: ExprId, frame: &Frame) -> Option<Lit> {
        if let (Value::Integer(sum), None) = (&value, value.as_boolean()) {
            let (found, hint) = match sum.constant() {
                Some(number) => {
                    (format!("the number {number}"), "only `0`, `1`, `false` and `true` are Boolean constants")
                }
                None => ("a sum".to_owned(), "compare it, as in `a + b > 0`, or use `|` and `&`"),
            };
            self.fail(
                Diagnostic::error(format!("expected a Boolean, found {found}"))
                    .at(self.span_of(expr, frame))
                    .hint(hint),
                frame,
            );
        }
        value.as_boolean()
    }

    /// A value that is known before the network runs.
    pub fn require_integer(&mut self, value: Value, expr: ExprId, frame: &Frame) -> Option<i64> {
        let constant = value.into_sum()?.constant();
        if constant.is_none() {
            let error =
                Diagnostic::error("expected a constant, but this depends on a node").at(self.span_of(expr, frame));
            self.fail(error.hint("indices, ranges, parameters, divisions and conditions around statements are fixed before the network runs"), frame);
        }
        constant
    }

    pub fn binary(&mut self, operator: Operator, left: Operand, right: Operand, span: Span, frame: &Frame) -> Value {
        self.apply(operator, left, right, span, frame).unwrap_or(Value::Poison)
    }

    fn apply(&mut self, operator: Operator, left: Operand, right: Operand, span: Span, frame: &Frame) -> Option<Value> {
        let work = match operator {
            Operator::Add => left.0.weight().min(right.0.weight()),
            Operator::Subtract => right.0.weight(),
            Operator::Compare(_) => 8 * (left.0.weight() + right.0.weight()),
            _ => left.0.weight() + right.0.weight(),
        };
        self.spend(work, span, frame);
        let outcome = match operator {
            Operator::Logic(connective) => {
                let (a, b) =
                    (self.require_boolean(left.0, left.1, frame), self.require_boolean(right.0, right.1, frame));
                Some(Value::Boolean(self.circuit.connect(connective, a?, b?)))
            }
            Operator::Compare(comparison) => {
                left.0.into_sum()?.compare(comparison, right.0.into_sum()?, &mut self.circuit).map(Value::Boolean)
            }
            Operator::Add => left.0.into_sum()?.plus(right.0.into_sum()?).map(Value::Integer),
            Operator::Subtract => left.0.into_sum()?.minus(right.0.into_sum()?).map(Value::Integer),
            Operator::Multiply => {
                let (a, b) = (left.0.into_sum()?, right.0.into_sum()?);
                if a.constant().is_none() && b.constant().is_none() {
                    let error = Diagnostic::error("both factors depend on nodes, but sums must be linear").at(span);
                    return Some(self.fail(
                        error.hint("make one factor a constant; the product of two Booleans is `a & b`"),
                        frame,
                    ));
                }
                a.product(b).map(Value::Integer)
            }
            Operator::Divide | Operator::Remainder => {
                let (a, b) =
                    (self.require_integer(left.0, left.1, frame), self.require_integer(right.0, right.1, frame));
                let (a, b) = (a?, b?);
                if b == 0 {
                    let error =
                        Diagnostic::error("division by zero").at(span).hint("guard it with an `if` on the divisor");
                    return Some(self.fail(error, frame));
                }
                let result =
                    if operator == Operator::Divide { a.checked_div_euclid(b) } else { a.checked_rem_euclid(b) };
                result.map(|number| Value::Integer(number.into()))
            }
        };
        Some(outcome.unwrap_or_else(|| self.overflow(span, frame)))
    }

    pub fn select(&mut self, condition: Lit, then: Value, otherwise: Value, expr: ExprId, frame: &Frame) -> Value {
        if let (Some(then), Some(otherwise)) = (then.as_boolean(), otherwise.as_boolean()) {
            return Value::Boolean(self.circuit.select(condition, then, otherwise));
        }
        let span = self.span_of(expr, frame);
        self.spend(then.weight() + otherwise.weight(), span, frame);
        let (Some(then), Some(otherwise)) = (then.into_sum(), otherwise.into_sum()) else { return Value::Poison };
        let gated = |change: Sum| change.gated(condition, &mut self.circuit);
        let sum = then.minus(otherwise.clone()).and_then(gated).and_then(|change| otherwise.plus(change));
        sum.map_or_else(|| self.overflow(span, frame), Value::Integer)
    }

    fn overflow(&mut self, span: Span, frame: &Frame) -> Value {
        self.fail(Diagnostic::error("this overflows").at(span).hint("integers must stay between -2^63 and 2^63"), frame)
    }
}
