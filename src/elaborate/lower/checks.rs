//! The statements of a test, lowered to wires and numbers.

use std::rc::Rc;

use super::state::{Frame, Lowering};
use crate::diagnostics::{Diagnostic, Span};
use crate::ir::{Comparison, Lit, NodeId};
use crate::syntax::ast::{Check, ExprId, Frequency, Quantifier, Statement, StatementKind};

pub enum Expectation {
    /// The node takes these values in turn, and then keeps the last.
    Drive(NodeId, Vec<bool>),
    Start(NodeId, bool),
    Set(NodeId, bool),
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

/// The values that a wire should take after 0, 1, 2, … updates.
pub struct Observation {
    pub signal: Lit,
    pub signal_span: Span,
    pub values: Vec<Option<bool>>,
}

impl Lowering<'_> {
    pub fn expectations(&mut self) -> Vec<(Expectation, Span)> {
        let statements = std::mem::take(&mut self.test_statements);
        let lowered: Option<Vec<_>> = (statements
            .iter()
            .map(|(statement, node, frame)| Some((self.expectation(statement, *node, frame)?, statement.span))))
        .collect::<Vec<_>>()
        .into_iter()
        .collect();
        self.is_poisoned |= lowered.is_none();
        lowered.unwrap_or_default()
    }

    fn expectation(&mut self, statement: &Statement, driven: Option<NodeId>, frame: &Rc<Frame>) -> Option<Expectation> {
        let check = match &statement.kind {
            StatementKind::Check(Check::Expect { values, .. }) if values.iter().all(Option::is_none) => {
                self.fail(
                    Diagnostic::error("this expects nothing")
                        .at(statement.span)
                        .hint("give a value for some update, as in `[_, 1]`"),
                    frame,
                );
                return None;
            }
            StatementKind::Check(check) => check,
            StatementKind::Drive { values, .. } => {
                let values: Option<Vec<bool>> = self.sequence(values, frame)?.into_iter().collect();
                let values = values.filter(|values| !values.is_empty());
                if values.is_none() {
                    let error = Diagnostic::error("`drive` needs a value for each update").at(statement.span);
                    self.fail(error.hint("write `drive x = [0, 1, 1];`; only `expect` takes `_`"), frame);
                }
                return Some(Expectation::Drive(driven?, values?));
            }
            _ => return None,
        };
        Some(match check {
            Check::Expect { signal, values } => {
                let signal_span = self.span_of(*signal, frame);
                Expectation::Trace(Observation {
                    signal: self.boolean(*signal, frame)?,
                    signal_span,
                    values: self.sequence(values, frame)?,
                })
            }
            Check::Start { node, value } => {
                Expectation::Start(self.node(*node, frame)?, self.known_boolean(*value, frame)?)
            }
            Check::Set { node, value } => {
                Expectation::Set(self.node(*node, frame)?, self.known_boolean(*value, frame)?)
            }
            Check::Count { period, relation, count } => {
                let period = if let Some(period) = period { Some(self.integer(*period, frame)?) } else { None };
                Expectation::Count { period, relation: *relation, count: self.integer(*count, frame)? }
            }
            Check::Periods(periods) => {
                Expectation::Periods(periods.iter().map(|&period| self.integer(period?, frame)).collect::<Option<_>>()?)
            }
            Check::Holds { quantifier, frequency, condition } => Expectation::Holds {
                quantifier: *quantifier,
                frequency: *frequency,
                condition: self.boolean(*condition, frame)?,
            },
        })
    }

    fn sequence(&mut self, values: &[Option<ExprId>], frame: &Rc<Frame>) -> Option<Vec<Option<bool>>> {
        values
            .iter()
            .map(|value| value.map_or(Some(None), |value| self.known_boolean(value, frame).map(Some)))
            .collect()
    }

    fn node(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<NodeId> {
        let wire = self.boolean(expr, frame)?;
        let node = self.circuit.as_var(wire).filter(|_| !wire.is_negated());
        if node.is_none() {
            let error = Diagnostic::error("expected a node").at(self.span_of(expr, frame));
            self.fail(error.hint("only nodes have a state; name the one that this expression reads"), frame);
        }
        node
    }
}
