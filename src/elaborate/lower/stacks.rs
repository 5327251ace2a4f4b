//! The state of one evaluation. `evaluate` tells how it is used.

use std::rc::Rc;

use super::frame::Frame;
use super::member::ThunkId;
use super::turns::Turns;
use super::value::Value;
use crate::elaborate::DefinitionId;
use crate::ir::Lit;
use crate::syntax::ast::ExprId;

pub enum Task {
    /// Schedules an expression's operands.
    Start(ExprId, Rc<Frame>),
    /// The operands are on the stack.
    Combine(ExprId, Rc<Frame>),
    /// Both branches of an `if` are on the stack.
    Select { expr: ExprId, frame: Rc<Frame>, condition: Lit },
    /// The value of a turn of a fold is on the stack, above the total of the turns before.
    EndTurn { expr: ExprId, frame: Rc<Frame>, turns_left: Turns },
    /// The value of a call is on the stack.
    EndCall { function: DefinitionId, args: Vec<Value> },
    /// The value of the innermost running thunk is on the stack.
    EndThunk(ExprId, Rc<Frame>),
}

#[derive(Default)]
pub struct Stacks {
    /// The last is done first.
    pub tasks: Vec<Task>,
    pub values: Vec<Value>,
    /// Each reads the next.
    pub running_thunks: Vec<ThunkId>,
    pub call_depth: usize,
}

impl Stacks {
    pub fn pop_value(&mut self) -> Value {
        self.values.pop().expect("every task leaves its value")
    }

    /// In the order in which they were pushed.
    pub fn pop_values(&mut self, count: usize) -> Vec<Value> {
        self.values.split_off(self.values.len() - count)
    }
}
