//! Evaluates expressions without recursion, since a chain of `let`s can be a million long.
//!
//! One stack holds the tasks that are left, and another the values so far. Starting an expression schedules its
//! operands and, beneath them, a task that combines them. Once that task and all it schedules are done, the
//! expression has left exactly one value, which is why each task finds its operands on top. For `!a & b`:
//!
//! ```text
//! tasks, next on the right                      values
//! Start(!a & b)
//! Combine(&)  Start(b)  Start(!a)
//! Combine(&)  Start(b)  Combine(!)  Start(a)
//! Combine(&)  Start(b)  Combine(!)              a
//! Combine(&)  Start(b)                          !a
//! Combine(&)                                    !a  b
//!                                               !a & b
//! ```
//!
//! So each function that takes the stacks either pushes its value, or schedules tasks that will. A fault leaves
//! [`Value::Poison`], and evaluation goes on to find other faults.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::frame::Frame;
use super::operators::Operand;
use super::stacks::{Stacks, Task};
use super::state::Lowering;
use super::value::Value;
use crate::diagnostics::Diagnostic;
use crate::ir::Real;
use crate::syntax::ast::{Expr, ExprId, FoldKind, Operator};

impl Lowering<'_> {
    pub fn evaluate(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Value {
        self.run(Stacks { tasks: vec![Task::Start(expr, frame.clone())], ..Stacks::default() })
    }

    /// Does all tasks, and returns the value that they leave.
    pub fn run(&mut self, mut stacks: Stacks) -> Value {
        while self.may_go_on() {
            let Some(task) = stacks.tasks.pop() else { return stacks.pop_value() };
            match task {
                Task::Start(expr, frame) => self.start(expr, frame, &mut stacks),
                Task::Combine(expr, frame) => self.combine(expr, frame, &mut stacks),
                Task::Select { expr, frame, condition } => {
                    let otherwise = stacks.pop_value();
                    let then = stacks.pop_value();
                    let chosen = condition.map(|condition| self.select(condition, then, otherwise, expr, &frame));
                    stacks.values.push(chosen.unwrap_or(Value::Poison));
                }
                Task::EndTurn(fold) => self.end_turn(fold, &mut stacks),
                Task::Follow { expr, frame, indices, steps_left } => {
                    self.resume_reference(expr, frame, indices, steps_left, &mut stacks);
                }
                Task::Element { index, wire, frame } => {
                    let slot = self.element(stacks.pop_value(), index, [wire, wire], &frame);
                    self.read_slot(slot, self.span_of(wire, &frame), &frame, &mut stacks);
                }
                Task::Apply(expr, frame) => self.apply_value(expr, frame, &mut stacks),
                Task::Unmute => stacks.muted -= 1,
                Task::EndCall { function, args } => self.end_call(function, args, &mut stacks),
                Task::EndThunk(expr, frame) => self.end_thunk(expr, &frame, &mut stacks),
            }
        }
        Value::Poison
    }

    fn start(&mut self, id: ExprId, frame: Rc<Frame>, stacks: &mut Stacks) {
        let (expr, span) = self.syntax(id, &frame);
        self.spend(1, *span, &frame);
        match expr {
            Expr::Error => stacks.values.push(self.already_reported()),
            Expr::Integer(number) => stacks.values.push(Value::Integer((*number).into())),
            Expr::Decimal(number) => stacks.values.push(Value::Decimal(Real(*number))),
            Expr::Boolean(value) => stacks.values.push(Value::Boolean((*value).into())),
            Expr::Table(file) => stacks.values.push(self.table(file, &frame)),
            Expr::Temporal(..) => {
                let error = Diagnostic::error("a temporal formula cannot stand here").at(*span);
                self.fail(error.hint("join such formulas with `!`, `&`, `|`, `^`, `=>` and `<=>` alone"), &frame);
                stacks.values.push(Value::Poison);
            }
            Expr::Blank => {
                let error = Diagnostic::error("`_` has no value").at(*span);
                self.fail(error.hint("only `expect` takes `_`, for any value"), &frame);
                stacks.values.push(Value::Poison);
            }
            _ => {
                if matches!(expr, Expr::Past { .. } | Expr::Array(_) | Expr::Fold { kind: FoldKind::Array, .. }) {
                    stacks.mute();
                }
                stacks.tasks.push(Task::Combine(id, frame.clone()));
                for &operand in first_operands(expr).iter().rev() {
                    stacks.tasks.push(Task::Start(operand, frame.clone()));
                }
            }
        }
    }

    fn combine(&mut self, id: ExprId, frame: Rc<Frame>, stacks: &mut Stacks) {
        let (expr, span) = self.syntax(id, &frame);
        match expr {
            Expr::Reference(_) => self.read_reference(id, frame, stacks),
            Expr::Call { function: path, .. } => self.apply_name(path.last(), id, frame, stacks),
            Expr::Applied(applied) => self.apply_name(applied.path.last(), id, frame, stacks),
            Expr::Array(elements) => {
                let values = stacks.pop_values(elements.len());
                stacks.values.push(self.array_of(values, *span, &frame));
            }
            Expr::Index { array, index } => {
                let number = self.require_integer(stacks.pop_value(), *index, &frame);
                let elements = stacks.pop_value();
                let slot = number.and_then(|number| self.element(elements, number, [*array, *index], &frame));
                self.read_slot(slot, *span, &frame, stacks);
            }
            Expr::Past { signal, age } => {
                let age = Operand { value: stacks.pop_value(), expr: *age };
                let signal = Operand { value: stacks.pop_value(), expr: *signal };
                stacks.values.push(self.past(signal, age, *span, &frame).unwrap_or(Value::Poison));
            }
            Expr::Not(inner) => match self.require_boolean(stacks.pop_value(), *inner, &frame) {
                Some(wire) => stacks.values.push(Value::Boolean(!wire)),
                None => stacks.values.push(Value::Poison),
            },
            Expr::Negate(inner) => {
                let zero = Operand { value: Value::Integer(0.into()), expr: *inner };
                let operand = Operand { value: stacks.pop_value(), expr: *inner };
                stacks.values.push(self.binary(Operator::Subtract, zero, operand, *span, &frame));
            }
            Expr::Binary(operator, left, right) => {
                let right = Operand { value: stacks.pop_value(), expr: *right };
                let left = Operand { value: stacks.pop_value(), expr: *left };
                stacks.values.push(self.binary(*operator, left, right, *span, &frame));
            }
            Expr::If { condition, then, otherwise } => self.choose(id, [*condition, *then, *otherwise], frame, stacks),
            Expr::Fold { kind, each, body } => self.start_fold(*kind, each, *body, id, frame, stacks),
            Expr::Error
            | Expr::Integer(_)
            | Expr::Decimal(_)
            | Expr::Boolean(_)
            | Expr::Blank
            | Expr::Table(_)
            | Expr::Temporal(..) => {
                unreachable!("leaves have no operands to combine")
            }
        }
    }

    fn choose(
        &mut self,
        expr: ExprId,
        [condition, then, otherwise]: [ExprId; 3],
        frame: Rc<Frame>,
        stacks: &mut Stacks,
    ) {
        let condition = self.require_boolean(stacks.pop_value(), condition, &frame);
        // A constant leaves one branch unevaluated, which is how recursion ends.
        if let Some(holds) = condition.and_then(|condition| condition.constant()) {
            stacks.tasks.push(Task::Start(if holds { then } else { otherwise }, frame));
        } else if condition.is_some() || (self.is_generic && stacks.call_depth == 0) {
            stacks.tasks.push(Task::Select { expr, frame: frame.clone(), condition });
            stacks.tasks.push(Task::Start(otherwise, frame.clone()));
            stacks.tasks.push(Task::Start(then, frame));
        } else {
            stacks.values.push(Value::Poison);
        }
    }
}

/// The operands that are always evaluated. The branches of an `if` and the body of a fold depend on these.
fn first_operands(expr: &Expr) -> SmallVec<[ExprId; 4]> {
    match expr {
        Expr::Error
        | Expr::Integer(_)
        | Expr::Decimal(_)
        | Expr::Boolean(_)
        | Expr::Blank
        | Expr::Table(_)
        | Expr::Temporal(..) => SmallVec::new(),
        Expr::Reference(reference) => reference.indices().collect(),
        Expr::Call { args, .. } | Expr::Array(args) => SmallVec::from_slice(args),
        Expr::Applied(applied) => SmallVec::from_slice(&applied.args),
        Expr::Not(only) | Expr::Negate(only) | Expr::If { condition: only, .. } => smallvec![*only],
        Expr::Binary(_, left, right)
        | Expr::Index { array: left, index: right }
        | Expr::Past { signal: left, age: right } => smallvec![*left, *right],
        Expr::Fold { each, .. } => each.over.exprs(),
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::{constant, messages};

    #[test]
    fn folds_add_up_their_turns_and_may_have_none() {
        assert_eq!(constant("const C = sum(i in 1..5: sum(j in 0..i: j));"), 10);
        assert_eq!(constant("const C = sum(i in 3..3: 7);"), 0);
        assert_eq!(constant("const C = any(i in 3..0: true);"), 0);
        assert_eq!(constant("const C = all(i in 3..0: false);"), 1);
    }

    #[test]
    fn only_a_constant_condition_spares_a_branch() {
        assert_eq!(constant("const C = if 1 < 2 { 5 } else { 1 / 0 };"), 5);
        assert_eq!(messages("network N { x' = if x { 1 } else { 1 / 0 }; }"), ["division by zero"]);
    }
}
