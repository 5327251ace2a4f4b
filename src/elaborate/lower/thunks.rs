//! `let`s, constants and wires, each of which is evaluated when it is first read, and never again.
//!
//! A thunk is waiting, running or done. One that is read while it runs depends on itself. In
//! `let a = !b; let b = a;`, reading `a` starts `b`, which finds `a` running: the thunks from `a` to the top of the
//! running ones are the cycle. A node ends such a chain, since reading one does not evaluate its rule.

use super::frame::{Deferred, Frame};
use super::member::{Member, ThunkId};
use super::stacks::{Stacks, Task};
use super::state::{Lowering, Required, Thunk, ThunkState};
use super::value::Value;
use crate::diagnostics::Span;
use crate::elaborate::{DefinitionId, Kind};
use crate::ir::Sum;
use crate::syntax::ast::ExprId;

impl Lowering<'_> {
    pub fn add_thunk(&mut self, member: Member, span: Span, required: Required, value: Deferred) -> ThunkId {
        self.thunks.push(Thunk { member, span, required, state: ThunkState::Waiting(value), part_of: None })
    }

    /// `None` for what is no constant of a file.
    pub fn constant_thunk(&mut self, definition: DefinitionId) -> Option<ThunkId> {
        let Kind::Const(expr) = self.program.definitions[definition].kind else { return None };
        if let Some(&thunk) = self.constants.get(&definition) {
            return Some(thunk);
        }
        let span = self.program.definitions[definition].span;
        let value = Deferred { expr, frame: Frame::top(span.file) };
        let thunk = self.add_thunk(Member::without_indices(None, definition), span, Required::Constant, value);
        self.constants.insert(definition, thunk);
        Some(thunk)
    }

    /// The value of a thunk, from outside any evaluation.
    pub fn force(&mut self, thunk: ThunkId) -> Value {
        let mut stacks = Stacks::default();
        self.read_thunk(thunk, &Frame::top(self.thunks[thunk].span.file), &mut stacks);
        self.run(stacks)
    }

    pub fn read_thunk(&mut self, thunk: ThunkId, reader: &Frame, stacks: &mut Stacks) {
        match &self.thunks[thunk].state {
            ThunkState::Done(value) => {
                let value = value.clone();
                self.spend(value.weight(), self.thunks[thunk].span, reader);
                stacks.values.push(value);
            }
            ThunkState::Running => {
                // It is not among these if an earlier evaluation was cut short.
                if let Some(start) = stacks.running_thunks.iter().rposition(|&running| running == thunk) {
                    self.report_cycle(&stacks.running_thunks[start..], reader);
                }
                stacks.values.push(Value::Poison);
            }
            ThunkState::Waiting(Deferred { expr, frame }) => {
                stacks.running_thunks.push(thunk);
                stacks.tasks.push(Task::EndThunk(*expr, frame.clone()));
                let part_of = self.thunks[thunk].part_of;
                stacks.tasks.push(match part_of {
                    Some((_, index)) => Task::Element { index, wire: *expr, frame: frame.clone() },
                    None => Task::Start(*expr, frame.clone()),
                });
                self.thunks[thunk].state = ThunkState::Running;
                if let Some((whole, _)) = part_of {
                    self.read_thunk(whole, reader, stacks);
                }
            }
        }
    }

    pub fn end_thunk(&mut self, expr: ExprId, frame: &Frame, stacks: &mut Stacks) {
        let thunk = stacks.running_thunks.pop().expect("a thunk is running");
        let value = stacks.pop_value();
        let required = self.thunks[thunk].required;
        let value = match required {
            Required::Anything => value,
            Required::Boolean => match self.require_boolean(value, expr, frame) {
                Some(wire) => Value::Boolean(wire),
                None => Value::Poison,
            },
            // An input that is wired to a node is that node, to a `set` and to what remembers its past.
            Required::Level(highest) if self.is_node_up_to(&value, highest) => value,
            Required::Level(highest) => match self.require_level(value, highest, expr, frame).as_deref() {
                Some(&[only]) => Value::Boolean(only),
                Some(wires) => Value::Integer(Sum::count(wires.iter().copied())),
                None => Value::Poison,
            },
            Required::Constant => self.require_constant(value, expr, frame).unwrap_or(Value::Poison),
            Required::Length(length) => self.require_length(value, length, thunk, expr, frame),
        };
        self.note_named_signal(&value, thunk);
        self.thunks[thunk].state = ThunkState::Done(value.clone());
        stacks.values.push(value);
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::{constant, messages};

    #[test]
    fn a_constant_may_read_one_further_down() {
        assert_eq!(constant("const C = B * B; const B = A + 1; const A = 2;"), 9);
    }

    #[test]
    fn a_cycle_leaves_out_what_only_leads_to_it() {
        let text = "network N { x' = lead; let lead = a; let a = !b; let b = a; }";
        assert_eq!(messages(text), ["a cycle with no node on it: `a` → `b` → `a`"]);
    }
}
