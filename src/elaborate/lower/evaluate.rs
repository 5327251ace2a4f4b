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

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::frame::{Frame, Local};
use super::operators::Operand;
use super::stacks::{Stacks, Task};
use super::state::Lowering;
use super::turns::Turns;
use super::value::Value;
use crate::syntax::ast::{Connective, Expr, ExprId, FoldKind, Operator};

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
                    stacks.values.push(self.select(condition, then, otherwise, expr, &frame));
                }
                Task::EndTurn { expr, frame, turns_left } => {
                    self.add_turn_to_total(expr, &frame, &mut stacks);
                    self.start_turn(expr, frame, turns_left, &mut stacks);
                }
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
            Expr::Boolean(value) => stacks.values.push(Value::Boolean((*value).into())),
            _ => {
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
            Expr::Reference(reference) => self.read_reference(reference, *span, &frame, stacks),
            Expr::Call { function, args } => {
                let args = stacks.pop_values(args.len());
                self.start_call(function.last(), args, *span, frame, stacks);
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
            Expr::If { condition, then, otherwise } => {
                let Some(condition) = self.require_boolean(stacks.pop_value(), *condition, &frame) else {
                    stacks.values.push(Value::Poison);
                    return;
                };
                // A constant leaves one branch unevaluated, which is how recursion ends.
                match condition.constant() {
                    Some(true) => stacks.tasks.push(Task::Start(*then, frame)),
                    Some(false) => stacks.tasks.push(Task::Start(*otherwise, frame)),
                    None => {
                        stacks.tasks.push(Task::Select { expr: id, frame: frame.clone(), condition });
                        stacks.tasks.push(Task::Start(*otherwise, frame.clone()));
                        stacks.tasks.push(Task::Start(*then, frame));
                    }
                }
            }
            Expr::Fold { kind, from, to, .. } => {
                let Some(turns) = self.pop_turns(*from, *to, &frame, stacks) else {
                    stacks.values.push(Value::Poison);
                    return;
                };
                self.check_range(&turns, *to, &frame);
                stacks.values.push(total_of_no_turns(*kind));
                if self.may_go_on() {
                    self.start_turn(id, frame, Turns::new(turns, self.steps_left), stacks);
                }
            }
            Expr::Error | Expr::Integer(_) | Expr::Boolean(_) => unreachable!("leaves have no operands to combine"),
        }
    }

    fn pop_turns(&mut self, from: ExprId, to: ExprId, frame: &Frame, stacks: &mut Stacks) -> Option<Range<i64>> {
        let end = stacks.pop_value();
        let start = stacks.pop_value();
        // Both are checked before either fails, so that both faults show.
        let start = self.require_integer(start, from, frame);
        let end = self.require_integer(end, to, frame);
        Some(start?..end?)
    }

    /// Schedules the next turn of a fold. If there is none, the total on the stack is the fold's value.
    fn start_turn(&mut self, fold: ExprId, frame: Rc<Frame>, mut turns: Turns, stacks: &mut Stacks) {
        let (Expr::Fold { var, body, .. }, span) = self.syntax(fold, &frame) else {
            unreachable!("only folds have turns")
        };
        let Some(var) = self.program.meaning(var) else {
            self.is_poisoned = true;
            return;
        };
        if matches!(stacks.values.last(), Some(Value::Poison)) {
            return;
        }
        let Ok(turn) = turns.next(self.steps_left) else { return self.run_out(*span, &frame) };
        let Some(turn) = turn else { return };
        let inner = frame.inner(vec![(var, Local::integer(turn))]);
        stacks.tasks.push(Task::EndTurn { expr: fold, frame, turns_left: turns });
        stacks.tasks.push(Task::Start(*body, inner));
    }

    fn add_turn_to_total(&mut self, fold: ExprId, frame: &Frame, stacks: &mut Stacks) {
        let (Expr::Fold { kind, body, .. }, span) = self.syntax(fold, frame) else {
            unreachable!("only folds have turns")
        };
        let operator = match kind {
            FoldKind::Any => Operator::Logic(Connective::Or),
            FoldKind::All => Operator::Logic(Connective::And),
            FoldKind::Sum => Operator::Add,
        };
        let turn = Operand { value: stacks.pop_value(), expr: *body };
        let total = Operand { value: stacks.pop_value(), expr: *body };
        stacks.values.push(self.binary(operator, total, turn, *span, frame));
    }
}

/// The operands that are always evaluated. The branches of an `if` and the body of a fold depend on these.
fn first_operands(expr: &Expr) -> SmallVec<[ExprId; 4]> {
    match expr {
        Expr::Error | Expr::Integer(_) | Expr::Boolean(_) => SmallVec::new(),
        Expr::Reference(reference) => reference.indices().collect(),
        Expr::Call { args, .. } => SmallVec::from_slice(args),
        Expr::Not(inner) | Expr::Negate(inner) => SmallVec::from_slice(&[*inner]),
        Expr::Binary(_, left, right) => SmallVec::from_slice(&[*left, *right]),
        Expr::If { condition, .. } => SmallVec::from_slice(&[*condition]),
        Expr::Fold { from, to, .. } => SmallVec::from_slice(&[*from, *to]),
    }
}

fn total_of_no_turns(kind: FoldKind) -> Value {
    match kind {
        FoldKind::Any => Value::Boolean(false.into()),
        FoldKind::All => Value::Boolean(true.into()),
        FoldKind::Sum => Value::Integer(0.into()),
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
