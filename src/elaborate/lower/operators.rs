//! The binary operators, and the `if` whose condition depends on nodes.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::state::Lowering;
use super::steps::{COMPARISON_FACTOR, TERM_COST};
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span};
use crate::ir::{Arithmetic, Lit, Real, Sum, TermId};
use crate::logic::Algebra;
use crate::syntax::ast::{Expr, ExprId, Operator};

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
        let is_switch = |operand: &Operand| {
            operand.value.as_number().is_some()
                && matches!(
                    self.syntax(operand.expr, frame),
                    (Expr::Reference(_) | Expr::Index { .. } | Expr::Call { .. } | Expr::Binary(..), _)
                )
        };
        let has_switch = !self.mentions.is_empty() && (is_switch(&left) || is_switch(&right));
        let value = self.combined(operator, left, right, span, frame);
        // A weight of 0 from a matrix is no mistake of the rule's, so the lints must not hear of the node beside it.
        if has_switch && value.as_number().is_some() {
            while self.mentions.pop_if(|(_, named_at)| span.touches(named_at.file, named_at.start())).is_some() {}
        }
        value
    }

    pub fn combined(&mut self, operator: Operator, left: Operand, right: Operand, span: Span, frame: &Frame) -> Value {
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
        let (divisor_expr, dividend_expr) = (right.expr, left.expr);
        if let Operator::Logic(connective) = operator {
            let left = self.require_boolean(left.value, left.expr, frame);
            let right = self.require_boolean(right.value, right.expr, frame);
            let (Some(left), Some(right)) = (left, right) else { return Err(Fault::InOperand) };
            return Ok(Value::Boolean(self.circuit.connect(connective, left, right)));
        }
        if operator == Operator::Ratio
            || (operator != Operator::Remainder && (left.value.is_decimal() || right.value.is_decimal()))
        {
            return self.of_decimals(operator, [left, right], frame).ok_or(Fault::InOperand);
        }
        let left = self.require_sum(left.value, left.expr, frame);
        let right = self.require_sum(right.value, right.expr, frame);
        let (Some(left), Some(right)) = (left, right) else { return Err(Fault::InOperand) };
        let division = match operator {
            Operator::Compare(comparison) => {
                return left.compare(comparison, right, &mut self.circuit).map(Value::Boolean).ok_or(Fault::Overflow);
            }
            Operator::Add => return unless_overflowed(left.plus(right)),
            Operator::Subtract => return unless_overflowed(left.minus(right)),
            Operator::Multiply => return multiply(left, right),
            Operator::Divide | Operator::Ratio => i64::checked_div_euclid,
            Operator::Remainder | Operator::Logic(_) => i64::checked_rem_euclid,
        };
        match self.require_integer(Value::Integer(right), divisor_expr, frame) {
            None => Err(Fault::InOperand),
            Some(0) => Err(Fault::DivisionByZero),
            Some(divisor) => self.mapped(&left, |value| division(value, divisor), dividend_expr, frame),
        }
    }

    pub fn algebra(&mut self) -> Algebra<'_> {
        Algebra { terms: &mut self.terms, circuit: &mut self.circuit, levels: &self.levels, watch: &self.program.watch }
    }

    pub fn require_term(&mut self, value: Value, expr: ExprId, frame: &Frame) -> Option<TermId> {
        self.spend(TERM_COST + value.weight(), self.span_of(expr, frame), frame);
        match value {
            Value::Term(term) => Some(term),
            Value::Decimal(Real(number)) => Some(self.terms.number(number)),
            other => Some(self.require_sum(other, expr, frame)?.as_term(&mut self.terms)),
        }
    }

    fn of_decimals(&mut self, operator: Operator, operands: [Operand; 2], frame: &Frame) -> Option<Value> {
        let span = self.span_of(operands[0].expr, frame);
        self.spend(4 * TERM_COST, span, frame);
        let [left, right] = operands.map(|Operand { value, expr }| self.require_term(value, expr, frame));
        let terms = [left?, right?];
        let operation = match operator {
            Operator::Compare(comparison) => {
                let compared = self.algebra().compare(comparison, terms);
                return compared.map_err(|fault| self.fail(fault.at(span), frame)).ok().map(Value::Boolean);
            }
            Operator::Add => Arithmetic::Add,
            Operator::Subtract => Arithmetic::Subtract,
            Operator::Multiply => Arithmetic::Multiply,
            _ => Arithmetic::Divide,
        };
        let term = self.terms.binary(operation, terms);
        Some(self.terms.as_number(term).map_or(Value::Term(term), |number| Value::Decimal(Real(number))))
    }

    /// Applies `function` to each value that `sum` may have. The result is kept as a node with levels is: its least
    /// value, and a wire for each step up from there. For `(p + q) % 3`, that of the step to 2 is on where `p + q` is 2 or 5.
    fn mapped(
        &mut self,
        sum: &Sum,
        function: impl Fn(i64) -> Option<i64>,
        expr: ExprId,
        frame: &Frame,
    ) -> Result<Value, Fault> {
        if let Some(number) = sum.constant() {
            return unless_overflowed(function(number).map(Sum::from));
        }
        let (low, high) = sum.bounds();
        let (Ok(low), Ok(high)) = (i64::try_from(low), i64::try_from(high)) else { return Err(Fault::Overflow) };
        let comparison = COMPARISON_FACTOR * TERM_COST * sum.term_count() as u64;
        self.spend(high.abs_diff(low).saturating_mul(comparison), self.span_of(expr, frame), frame);
        if !self.may_go_on() {
            return Err(Fault::InOperand);
        }
        let mut cases: BTreeMap<i64, Lit> = BTreeMap::new();
        let mut is_higher = Lit::FALSE;
        for value in (low..=high).rev() {
            let reaches = sum.at_least(value, &mut self.circuit);
            let is_equal = self.circuit.and(reaches, !is_higher);
            let case = cases.entry(function(value).ok_or(Fault::Overflow)?).or_insert(Lit::FALSE);
            *case = self.circuit.or(*case, is_equal);
            is_higher = reaches;
        }
        let is_boolean = cases.keys().all(|result| (0..=1).contains(result));
        let mut result = Sum::default();
        let mut reaches = Lit::FALSE;
        while let Some((value, case)) = cases.pop_last() {
            reaches = if cases.is_empty() { Lit::TRUE } else { self.circuit.or(reaches, case) };
            let step = value.checked_sub(cases.last_key_value().map_or(0, |(&below, _)| below));
            result = step.and_then(|step| Sum::from(reaches).times(step)?.plus(result)).ok_or(Fault::Overflow)?;
        }
        Ok(result.as_lit().filter(|_| is_boolean).map_or(Value::Integer(result), Value::Boolean))
    }

    pub fn select(&mut self, condition: Lit, then: Value, otherwise: Value, expr: ExprId, frame: &Frame) -> Value {
        if let (Some(then), Some(otherwise)) = (then.as_boolean(), otherwise.as_boolean()) {
            return Value::Boolean(self.circuit.select(condition, then, otherwise));
        }
        let span = self.span_of(expr, frame);
        self.spend(then.weight() + otherwise.weight(), span, frame);
        if [&then, &otherwise]
            .iter()
            .any(|branch| matches!(branch, Value::Array(_) | Value::Instance(_) | Value::Item(_)))
        {
            let error = Diagnostic::error("a condition that depends on nodes can only choose between Booleans or sums");
            self.fail(
                error.at(span).hint("choose each element, as in `[i in 0..N: if c { a[i] } else { b[i] }]`"),
                frame,
            );
            return Value::Poison;
        }
        if then.is_decimal() || otherwise.is_decimal() {
            let [Some(then), Some(otherwise)] = [then, otherwise].map(|branch| self.require_term(branch, expr, frame))
            else {
                return Value::Poison;
            };
            return Value::Term(self.terms.select(condition, [then, otherwise]));
        }
        let (Some(then), Some(otherwise)) =
            (self.require_sum(then, expr, frame), self.require_sum(otherwise, expr, frame))
        else {
            return Value::Poison;
        };
        let Some(chosen) = Sum::select(condition, &then, &otherwise, &mut self.circuit) else {
            self.report_fault(Fault::Overflow, span, frame);
            return Value::Poison;
        };
        Value::Integer(chosen)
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
