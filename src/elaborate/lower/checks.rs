//! The statements of a test, lowered to wires and numbers.

use std::rc::Rc;

use super::frame::Frame;
use super::state::{Lowering, TestStatement};
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span};
use crate::ir::{Comparison, ComponentId, Formula, Level, Lit, Model, Sum};
use crate::syntax::ast::{Check, Expr, ExprId, Frequency, Quantifier, StatementKind};

pub enum Expectation {
    /// The node takes these values in turn, and then keeps the last.
    Drive(ComponentId, Vec<Level>),
    Start(ComponentId, Level),
    Set(ComponentId, Level),
    Trace(Observation),
    Count {
        period: Option<i64>,
        relation: Comparison,
        count: i64,
    },
    Periods(Vec<i64>),
    Temporal(Formula),
    Period {
        quantifier: Quantifier,
        relation: Comparison,
        bound: i64,
    },
    Holds {
        quantifier: Quantifier,
        frequency: Frequency,
        condition: Lit,
    },
}

impl Expectation {
    /// Whether it is about all that can happen, and not about one run.
    pub fn is_assertion(&self) -> bool {
        matches!(
            self,
            Self::Count { .. } | Self::Periods(_) | Self::Period { .. } | Self::Holds { .. } | Self::Temporal(_)
        )
    }
}

/// Without a `start`, an assertion is about no one run, so a drive of a node that the test does not add would be ignored.
pub fn idle_drives(model: &Model, expectations: &[(Expectation, Span)]) -> Vec<Diagnostic> {
    let span_of =
        |is_meant: fn(&Expectation) -> bool| expectations.iter().find(|(it, _)| is_meant(it)).map(|&(_, span)| span);
    if let (Some(formula), Some(drive)) =
        (span_of(|it| matches!(it, Expectation::Temporal(_))), span_of(|it| matches!(it, Expectation::Drive(..))))
    {
        let error =
            Diagnostic::error("a formula is about the model left to itself").at(formula).label(drive, "this drives it");
        return vec![error.hint("hold the node with `set`, or move the formula to another test")];
    }
    let has_run = expectations.iter().any(|(it, _)| matches!(it, Expectation::Start(..) | Expectation::Trace(_)));
    if has_run || !expectations.iter().any(|(expectation, _)| expectation.is_assertion()) {
        return Vec::new();
    }
    let mut faults = Vec::new();
    for (expectation, span) in expectations {
        if let Expectation::Drive(node, _) = expectation
            && !model.components[*node].span.is_some_and(|own| span.touches(own.file, own.start()))
        {
            let error = Diagnostic::error("this `drive` has no effect on the test's assertions").at(*span);
            faults.push(error.hint("hold the node with `set`, or add a `start` to assert where the driven run ends"));
        }
    }
    faults
}

/// The values that a signal should take after 0, 1, 2, … updates.
pub struct Observation {
    pub signal: Sum,
    pub signal_span: Span,
    pub values: Vec<Option<Level>>,
}

impl Lowering<'_> {
    pub fn expectations(&mut self) -> Vec<(Expectation, Span)> {
        let mut expectations = Vec::new();
        let mut is_whole = true;
        for pending in std::mem::take(&mut self.test_statements) {
            let lowered = self.expectations_of(&pending);
            is_whole &= lowered.is_some();
            expectations.extend(lowered.into_iter().flatten().map(|expectation| (expectation, pending.statement.span)));
        }
        // Only now, so that a fault in one statement does not hide those of the next.
        self.is_poisoned |= !is_whole;
        expectations
    }

    fn expectations_of(&mut self, pending: &TestStatement) -> Option<Vec<Expectation>> {
        let TestStatement { statement, driven, frame } = pending;
        match &statement.kind {
            StatementKind::Check(check) => self.check(check, statement.span, frame),
            StatementKind::Drive { values, .. } => {
                let highest = driven.map_or(Level::HIGHEST, |node| self.levels.highest(node));
                let values = self.driven_values(*values, highest, statement.span, frame)?;
                driven.map(|node| vec![Expectation::Drive(node, values)])
            }
            _ => None,
        }
    }

    fn check(&mut self, check: &Check, span: Span, frame: &Rc<Frame>) -> Option<Vec<Expectation>> {
        let expectation = match *check {
            Check::Expect { signal, values } => Expectation::Trace(self.observation(signal, values, span, frame)?),
            Check::Start { node, value } | Check::Set { node, value } => {
                let kind = if matches!(check, Check::Start { .. }) { Expectation::Start } else { Expectation::Set };
                return Some(
                    self.assignments(node, value, frame)?.into_iter().map(|(node, level)| kind(node, level)).collect(),
                );
            }
            Check::Count { period, relation, count } => {
                let period = match period {
                    Some(period) => Some(self.integer(period, frame)?),
                    None => None,
                };
                Expectation::Count { period, relation, count: self.integer(count, frame)? }
            }
            Check::Temporal(formula) => Expectation::Temporal(self.formula(formula, frame)?),
            Check::Periods(expr) => {
                let mut periods = Vec::new();
                for period in self.list(expr, frame)? {
                    periods.push(self.require_integer(period, expr, frame)?);
                }
                Expectation::Periods(periods)
            }
            Check::Period { quantifier, relation, bound } => {
                Expectation::Period { quantifier, relation, bound: self.integer(bound, frame)? }
            }
            Check::Holds { quantifier, frequency, condition } => {
                Expectation::Holds { quantifier, frequency, condition: self.boolean(condition, frame)? }
            }
        };
        Some(vec![expectation])
    }

    fn observation(&mut self, expr: ExprId, values: ExprId, span: Span, frame: &Rc<Frame>) -> Option<Observation> {
        let signal = self.evaluate(expr, frame);
        let highest = if matches!(signal, Value::Boolean(_)) { Level::ON } else { Level::HIGHEST };
        let signal = self.require_sum(signal, expr, frame)?;
        let values = self.sequence(values, highest, frame)?;
        if values.iter().all(Option::is_none) {
            let error = Diagnostic::error("this expects nothing").at(span);
            self.fail(error.hint("give a value for some update, as in `[_, 1]`"), frame);
            return None;
        }
        Some(Observation { signal, signal_span: self.span_of(expr, frame), values })
    }

    fn driven_values(&mut self, exprs: ExprId, highest: Level, span: Span, frame: &Rc<Frame>) -> Option<Vec<Level>> {
        let values = self.sequence(exprs, highest, frame)?;
        if values.is_empty() || values.contains(&None) {
            let error = Diagnostic::error("`drive` needs a value for each update").at(span);
            self.fail(error.hint("write `drive x = [0, 1, 1];`; only `expect` takes `_`"), frame);
            return None;
        }
        Some(values.into_iter().flatten().collect())
    }

    /// The values of an array. One that is written out may have a `_`, which gives `None`.
    fn sequence(&mut self, array: ExprId, highest: Level, frame: &Rc<Frame>) -> Option<Vec<Option<Level>>> {
        let mut levels = Vec::new();
        if let (Expr::Array(elements), _) = self.syntax(array, frame) {
            for &element in elements {
                let is_blank = matches!(self.syntax(element, frame), (Expr::Blank, _));
                levels.push(if is_blank { None } else { Some(self.known_level(element, highest, frame)?) });
            }
        } else {
            for value in self.list(array, frame)? {
                levels.push(Some(self.require_known_level(value, highest, array, frame)?));
            }
        }
        Some(levels)
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::messages;

    #[test]
    fn every_faulty_statement_of_a_test_is_reported() {
        let text = "test \"t\" { drive a[0] = [1, _]; expect a[0] = [_]; expect a[1] = [1]; }";
        let expected = ["`drive` needs a value for each update", "this expects nothing", "`a[1]` is not defined"];
        assert_eq!(messages(text), expected);
    }
}
