//! The statements of a test, lowered to wires and numbers.

use std::rc::Rc;

use super::frame::Frame;
use super::state::{Lowering, TestStatement};
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span};
use crate::ir::{Comparison, ComponentId, Level, Lit, Model, Sum};
use crate::syntax::ast::{Check, ExprId, Frequency, Quantifier, StatementKind};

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
    Holds {
        quantifier: Quantifier,
        frequency: Frequency,
        condition: Lit,
    },
}

impl Expectation {
    /// Whether it is about attractors.
    pub fn is_assertion(&self) -> bool {
        matches!(self, Self::Count { .. } | Self::Periods(_) | Self::Holds { .. })
    }
}

/// Without a `start`, an assertion is about no one run, so a drive of a node that the test does not add would be ignored.
pub fn idle_drives(model: &Model, expectations: &[(Expectation, Span)]) -> Vec<Diagnostic> {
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
        let statements = std::mem::take(&mut self.test_statements);
        let mut expectations = Vec::new();
        for pending in &statements {
            if let Some(expectation) = self.expectation(pending) {
                expectations.push((expectation, pending.statement.span));
            }
        }
        // Only now, so that a fault in one statement does not hide those of the next.
        if expectations.len() < statements.len() {
            self.is_poisoned = true;
        }
        expectations
    }

    fn expectation(&mut self, pending: &TestStatement) -> Option<Expectation> {
        let TestStatement { statement, driven, frame } = pending;
        match &statement.kind {
            StatementKind::Check(check) => self.check(check, statement.span, frame),
            StatementKind::Drive { values, .. } => {
                let highest = driven.map_or(Level::HIGHEST, |node| self.levels.highest(node));
                let values = self.driven_values(values, highest, statement.span, frame)?;
                driven.map(|node| Expectation::Drive(node, values))
            }
            _ => None,
        }
    }

    fn check(&mut self, check: &Check, span: Span, frame: &Rc<Frame>) -> Option<Expectation> {
        let expectation = match check {
            Check::Expect { signal, values } => Expectation::Trace(self.observation(*signal, values, span, frame)?),
            Check::Start { node, value } => {
                let node = self.node(*node, frame)?;
                Expectation::Start(node, self.known_level(*value, self.levels.highest(node), frame)?)
            }
            Check::Set { node, value } => {
                let node = self.node(*node, frame)?;
                Expectation::Set(node, self.known_level(*value, self.levels.highest(node), frame)?)
            }
            Check::Count { period, relation, count } => {
                let period = match period {
                    Some(period) => Some(self.integer(*period, frame)?),
                    None => None,
                };
                Expectation::Count { period, relation: *relation, count: self.integer(*count, frame)? }
            }
            Check::Periods(exprs) => {
                let mut periods = Vec::new();
                for &expr in exprs {
                    periods.push(self.integer(expr?, frame)?);
                }
                Expectation::Periods(periods)
            }
            Check::Holds { quantifier, frequency, condition } => {
                let condition = self.boolean(*condition, frame)?;
                Expectation::Holds { quantifier: *quantifier, frequency: *frequency, condition }
            }
        };
        Some(expectation)
    }

    fn observation(
        &mut self,
        signal: ExprId,
        values: &[Option<ExprId>],
        span: Span,
        frame: &Rc<Frame>,
    ) -> Option<Observation> {
        if values.iter().all(Option::is_none) {
            let error = Diagnostic::error("this expects nothing").at(span);
            self.fail(error.hint("give a value for some update, as in `[_, 1]`"), frame);
            return None;
        }
        let signal_span = self.span_of(signal, frame);
        let signal = self.evaluate(signal, frame);
        let highest = if matches!(signal, Value::Boolean(_)) { Level::ON } else { Level::HIGHEST };
        let signal = signal.into_sum()?;
        let values = self.sequence(values, highest, frame)?;
        Some(Observation { signal, signal_span, values })
    }

    fn driven_values(
        &mut self,
        exprs: &[Option<ExprId>],
        highest: Level,
        span: Span,
        frame: &Rc<Frame>,
    ) -> Option<Vec<Level>> {
        let values = self.sequence(exprs, highest, frame)?;
        if values.is_empty() || values.contains(&None) {
            let error = Diagnostic::error("`drive` needs a value for each update").at(span);
            self.fail(error.hint("write `drive x = [0, 1, 1];`; only `expect` takes `_`"), frame);
            return None;
        }
        Some(values.into_iter().flatten().collect())
    }

    /// The values of a list such as `[0, _, 1]`, with `None` for `_`.
    fn sequence(&mut self, exprs: &[Option<ExprId>], highest: Level, frame: &Rc<Frame>) -> Option<Vec<Option<Level>>> {
        let mut values = Vec::with_capacity(exprs.len());
        for &expr in exprs {
            match expr {
                Some(expr) => values.push(Some(self.known_level(expr, highest, frame)?)),
                None => values.push(None),
            }
        }
        Some(values)
    }

    pub fn node(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<ComponentId> {
        let sum = self.evaluate(expr, frame).into_sum()?;
        if let Some(node) = self.node_of(&sum) {
            return Some(node);
        }
        let error = Diagnostic::error("expected a node").at(self.span_of(expr, frame));
        self.fail(error.hint("only nodes have a state; name the one that this expression reads"), frame);
        None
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
