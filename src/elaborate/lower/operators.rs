//! The binary operators, and the `if` whose condition depends on nodes.

use super::frame::Frame;
use super::state::Lowering;
use super::steps::COMPARISON_FACTOR;
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span};
use crate::ir::{Lit, Sum};
use crate::syntax::ast::{ExprId, Operator};

pub struct Operand {
    pub value: Value,
    /// What to blame if the value has the wrong type.
    pub expr: ExprId,
}

/// Why an operation has no value.
enum Fault {
    /// It lies in an operand, and has been reported there.
    InOperand,
    Overflow,
    NotLinear,
    DivisionByZero,
}

impl Lowering<'_> {
    pub fn binary(&mut self, operator: Operator, left: Operand, right: Operand, span: Span, frame: &Frame) -> Value {
        self.spend(cost(operator, &left.value, &right.value), span, frame);
        match self.apply(operator, left, right, frame) {
            Ok(value) => value,
            Err(fault) => {
                self.report_fault(fault, span, frame);
                Value::Poison
            }
        }
    }

    fn apply(&mut self, operator: Operator, left: Operand, right: Operand, frame: &Frame) -> Result<Value, Fault> {
        match operator {
            Operator::Logic(connective) => {
                let left = self.require_boolean(left.value, left.expr, frame);
                let right = self.require_boolean(right.value, right.expr, frame);
                let (Some(left), Some(right)) = (left, right) else { return Err(Fault::InOperand) };
                Ok(Value::Boolean(self.circuit.connect(connective, left, right)))
            }
            Operator::Compare(comparison) => {
                let wire = sum(left.value)?.compare(comparison, sum(right.value)?, &mut self.circuit);
                wire.map(Value::Boolean).ok_or(Fault::Overflow)
            }
            Operator::Add => unless_overflowed(sum(left.value)?.plus(sum(right.value)?)),
            Operator::Subtract => unless_overflowed(sum(left.value)?.minus(sum(right.value)?)),
            Operator::Multiply => multiply(sum(left.value)?, sum(right.value)?),
            Operator::Divide => self.divide(i64::checked_div_euclid, left, right, frame),
            Operator::Remainder => self.divide(i64::checked_rem_euclid, left, right, frame),
        }
    }

    fn divide(
        &mut self,
        operation: fn(i64, i64) -> Option<i64>,
        left: Operand,
        right: Operand,
        frame: &Frame,
    ) -> Result<Value, Fault> {
        let dividend = self.require_integer(left.value, left.expr, frame);
        let divisor = self.require_integer(right.value, right.expr, frame);
        let (Some(dividend), Some(divisor)) = (dividend, divisor) else { return Err(Fault::InOperand) };
        if divisor == 0 {
            return Err(Fault::DivisionByZero);
        }
        unless_overflowed(operation(dividend, divisor).map(Sum::from))
    }

    pub fn select(&mut self, condition: Lit, then: Value, otherwise: Value, expr: ExprId, frame: &Frame) -> Value {
        if let (Some(then), Some(otherwise)) = (then.as_boolean(), otherwise.as_boolean()) {
            return Value::Boolean(self.circuit.select(condition, then, otherwise));
        }
        let span = self.span_of(expr, frame);
        self.spend(then.weight() + otherwise.weight(), span, frame);
        match self.select_sum(condition, then, otherwise) {
            Ok(value) => value,
            Err(fault) => {
                self.report_fault(fault, span, frame);
                Value::Poison
            }
        }
    }

    fn select_sum(&mut self, condition: Lit, then: Value, otherwise: Value) -> Result<Value, Fault> {
        unless_overflowed(Sum::select(condition, &sum(then)?, &sum(otherwise)?, &mut self.circuit))
    }

    fn report_fault(&mut self, fault: Fault, span: Span, frame: &Frame) {
        let error = match fault {
            Fault::InOperand => return,
            Fault::Overflow => Diagnostic::error("this overflows").hint("integers must stay between -2^63 and 2^63"),
            Fault::NotLinear => Diagnostic::error("both factors depend on nodes, but sums must be linear")
                .hint("make one factor a constant; the product of two Booleans is `a & b`"),
            Fault::DivisionByZero => Diagnostic::error("division by zero").hint("guard it with an `if` on the divisor"),
        };
        self.fail(error.at(span), frame);
    }
}

fn cost(operator: Operator, left: &Value, right: &Value) -> u64 {
    match operator {
        // The shorter sum is moved into the longer.
        Operator::Add => left.weight().min(right.weight()),
        Operator::Subtract => right.weight(),
        Operator::Compare(_) => COMPARISON_FACTOR * (left.weight() + right.weight()),
        _ => left.weight() + right.weight(),
    }
}

fn sum(value: Value) -> Result<Sum, Fault> {
    value.into_sum().ok_or(Fault::InOperand)
}

fn unless_overflowed(result: Option<Sum>) -> Result<Value, Fault> {
    result.map(Value::Integer).ok_or(Fault::Overflow)
}

fn multiply(left: Sum, right: Sum) -> Result<Value, Fault> {
    if left.constant().is_none() && right.constant().is_none() {
        return Err(Fault::NotLinear);
    }
    unless_overflowed(left.product(right))
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::{constant, messages};

    #[test]
    fn a_remainder_is_never_negative() {
        assert_eq!(constant("const C = (0 - 7) % 3;"), 2);
        assert_eq!(constant("const C = (0 - 7) / 3;"), -3);
    }

    #[test]
    fn a_fault_is_reported_where_it_arises_and_no_further_out() {
        assert_eq!(messages("const C = 9223372036854775807 + 1 - 5;"), ["this overflows"]);
        assert_eq!(
            messages("network N { x' = x * x > 0; }"),
            ["both factors depend on nodes, but sums must be linear"]
        );
    }

    #[test]
    fn both_operands_are_checked() {
        let expected = ["expected a Boolean, found the number 2", "expected a Boolean, found a sum"];
        assert_eq!(messages("network N { x' = 2 & (x + x); }"), expected);
    }
}
