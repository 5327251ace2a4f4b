//! What loops and folds run over, and the turns of a fold.
//!
//! A fold schedules one turn at a time, and takes its value into the total before it schedules the next. So
//! `sum(v in xs: 2 * v)` keeps the stacks as short for a million elements as for one.

use std::rc::Rc;

use super::frame::Frame;
use super::operators::Operand;
use super::stacks::{Domain, Fold, Stacks, Task};
use super::state::Lowering;
use super::steps::ELEMENT_COST;
use super::turns::Turns;
use super::value::{ArrayId, Arrays, Slot, Value};
use crate::diagnostics::Diagnostic;
use crate::elaborate::DefinitionId;
use crate::syntax::ast::{Comparison, Connective, Each, ExprId, FoldKind, Operator, Over};

impl Lowering<'_> {
    /// From outside any evaluation.
    pub fn domain(&mut self, over: Over, frame: &Rc<Frame>) -> Option<Domain> {
        let values = over.exprs().into_iter().map(|expr| self.evaluate(expr, frame)).collect();
        self.pop_domain(over, frame, &mut Stacks { values, ..Stacks::default() })
    }

    fn pop_domain(&mut self, over: Over, frame: &Frame, stacks: &mut Stacks) -> Option<Domain> {
        let (from, to, includes_end) = match over {
            Over::Range { from, to, includes_end } => (from, to, includes_end),
            Over::Array(expr) => {
                let array = self.require_array(stacks.pop_value(), expr, frame)?;
                return Some(self.elements_of(array));
            }
        };
        let end = stacks.pop_value();
        let start = stacks.pop_value();
        // Both are checked before either fails, so that both faults show.
        let start = self.require_integer(start, from, frame);
        let end = self.require_integer(end, to, frame);
        let Some(end) = end?.checked_add(includes_end.into()) else {
            let error = Diagnostic::error("this overflows").at(self.span_of(to, frame));
            self.fail(error.hint("a range must end below 2^63 - 1"), frame);
            return None;
        };
        let turns = start?..end;
        self.check_range(&turns, to, frame);
        self.may_go_on().then_some(Domain { turns, array: None })
    }

    pub fn elements_of(&self, array: ArrayId) -> Domain {
        Domain { turns: 0..self.arrays[array].len() as i64, array: Some(array) }
    }

    /// What the variable holds on one turn.
    pub fn slot_on(&self, domain: &Domain, turn: i64) -> Slot {
        match domain.array {
            Some(array) => self.arrays[array][turn as usize].clone(),
            None => Slot::Value(Value::number(turn)),
        }
    }

    pub fn start_fold(
        &mut self,
        kind: FoldKind,
        each: &Each,
        body: ExprId,
        expr: ExprId,
        frame: Rc<Frame>,
        stacks: &mut Stacks,
    ) {
        let mut domain = self.pop_domain(each.over, &frame, stacks);
        if domain.is_none() && self.is_generic {
            domain = Some(self.elements_of(Arrays::unknown()));
        }
        match (domain, self.program.meaning(&each.var)) {
            (Some(domain), Some(var)) => self.fold(kind, domain, Some((var, body)), expr, frame, stacks),
            (Some(_), None) => stacks.values.push(self.already_reported()),
            (None, _) => stacks.values.push(Value::Poison),
        }
    }

    pub fn fold(
        &mut self,
        kind: FoldKind,
        domain: Domain,
        body: Option<(DefinitionId, ExprId)>,
        expr: ExprId,
        frame: Rc<Frame>,
        stacks: &mut Stacks,
    ) {
        let total = match kind {
            FoldKind::Any | FoldKind::Xor => Some(Value::Boolean(false.into())),
            FoldKind::All => Some(Value::Boolean(true.into())),
            FoldKind::Sum => Some(Value::number(0)),
            FoldKind::Min | FoldKind::Max | FoldKind::Array => None,
        };
        let turns = Turns::new(domain.turns.clone(), self.steps_left);
        self.start_turn(
            Box::new(Fold { kind, expr, frame, body, domain, turns, turn: 0, total, elements: Vec::new() }),
            stacks,
        );
    }

    /// Schedules the next turn. If there is none, it pushes the fold's value.
    fn start_turn(&mut self, mut fold: Box<Fold>, stacks: &mut Stacks) {
        let span = self.span_of(fold.expr, &fold.frame);
        let Ok(turn) = fold.turns.next(self.steps_left) else { return self.run_out(span, &fold.frame) };
        let Some(turn) = turn else { return stacks.values.push(self.value_of_fold(*fold)) };
        fold.turn = turn;
        let slot = self.slot_on(&fold.domain, turn);
        let (frame, body) = (fold.frame.clone(), fold.body);
        stacks.tasks.push(Task::EndTurn(fold));
        match body {
            Some((var, body)) => stacks.tasks.push(Task::Start(body, frame.with(var, slot))),
            None => {
                self.spend(1, span, &frame);
                self.read_slot(Some(slot), span, &frame, stacks);
            }
        }
    }

    pub fn end_turn(&mut self, mut fold: Box<Fold>, stacks: &mut Stacks) {
        let value = stacks.pop_value();
        let is_lost = if fold.kind == FoldKind::Array {
            let is_lost = Arrays::is_unknown(&value);
            self.spend(ELEMENT_COST + value.weight(), self.span_of(fold.expr, &fold.frame), &fold.frame);
            fold.elements.push((fold.turn, Slot::Value(value)));
            is_lost
        } else {
            let total = fold.total.take();
            fold.total = Some(self.with_turn(total, value, &fold));
            fold.total == Some(Value::Poison)
        };
        if is_lost || fold.domain.array == Some(Arrays::unknown()) {
            stacks.values.push(Value::Poison);
        } else {
            self.start_turn(fold, stacks);
        }
    }

    fn with_turn(&mut self, total: Option<Value>, turn: Value, fold: &Fold) -> Value {
        let frame = &fold.frame;
        let span = self.span_of(fold.expr, frame);
        let expr = fold.body.map_or(fold.expr, |(_, body)| body);
        let total = total.unwrap_or_else(|| turn.clone());
        let operator = match fold.kind {
            FoldKind::Any => Operator::Logic(Connective::Or),
            FoldKind::All => Operator::Logic(Connective::And),
            FoldKind::Xor => Operator::Logic(Connective::Xor),
            FoldKind::Sum | FoldKind::Array => Operator::Add,
            FoldKind::Min => Operator::Compare(Comparison::Less),
            FoldKind::Max => Operator::Compare(Comparison::Greater),
        };
        let choices = matches!(operator, Operator::Compare(_)).then(|| (total.clone(), turn.clone()));
        let combined =
            self.combined(operator, Operand { value: total, expr }, Operand { value: turn, expr }, span, frame);
        match (choices, combined.as_boolean()) {
            (Some((total, turn)), Some(keeps_total)) => match keeps_total.constant() {
                Some(true) => total,
                Some(false) => turn,
                None => self.select(keeps_total, total, turn, fold.expr, frame),
            },
            _ => combined,
        }
    }

    fn value_of_fold(&mut self, mut fold: Fold) -> Value {
        if fold.kind == FoldKind::Array {
            fold.elements.sort_by_key(|&(turn, _)| turn);
            return Value::Array(self.arrays.add(fold.elements.into_iter().map(|(_, slot)| slot).collect()));
        }
        if let Some(total) = fold.total {
            return total;
        }
        let error =
            Diagnostic::error("there is no least or greatest of no values").at(self.span_of(fold.expr, &fold.frame));
        self.fail(error.hint("guard it with an `if` on the number of values"), &fold.frame);
        Value::Poison
    }
}
