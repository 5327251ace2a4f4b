//! The state of one evaluation. `evaluate` tells how it is used.

use std::ops::Range;
use std::rc::Rc;

use super::frame::Frame;
use super::member::ThunkId;
use super::turns::Turns;
use super::value::{ArrayId, Slot, Value};
use crate::elaborate::DefinitionId;
use crate::ir::Lit;
use crate::syntax::ast::{ExprId, FoldKind};

pub enum Task {
    /// Schedules an expression's operands.
    Start(ExprId, Rc<Frame>),
    /// The operands are on the stack.
    Combine(ExprId, Rc<Frame>),
    /// Both branches of an `if` are on the stack. The condition is unknown only in a generic module.
    Select { expr: ExprId, frame: Rc<Frame>, condition: Option<Lit> },
    /// The value of a turn of a fold is on the stack.
    EndTurn(Box<Fold>),
    /// What a reference has led to so far is on the stack, with this many of its indices and outputs to go.
    Follow { expr: ExprId, frame: Rc<Frame>, indices: Vec<i64>, steps_left: usize },
    /// The array that is wired to an input is on the stack.
    Element { index: i64, wire: ExprId, frame: Rc<Frame> },
    /// The value of a name that is called, or given arguments, is on the stack above the arguments.
    Apply(ExprId, Rc<Frame>),
    /// Ends a stretch in which a rule need not depend on the nodes that it names.
    Unmute,
    /// The value of a call is on the stack.
    EndCall { function: DefinitionId, args: Vec<Value> },
    /// The value of the innermost running thunk is on the stack.
    EndThunk(ExprId, Rc<Frame>),
}

/// What a loop or a fold runs over.
#[derive(Clone)]
pub struct Domain {
    pub turns: Range<i64>,
    /// If there is one, the turns are its indices.
    pub array: Option<ArrayId>,
}

/// A fold that is under way.
pub struct Fold {
    pub kind: FoldKind,
    pub expr: ExprId,
    pub frame: Rc<Frame>,
    /// Its variable and its body. Without them, it takes the elements as they are.
    pub body: Option<(DefinitionId, ExprId)>,
    pub domain: Domain,
    pub turns: Turns,
    pub turn: i64,
    /// Of the turns so far.
    pub total: Option<Value>,
    /// For an array: each element so far, with its turn.
    pub elements: Vec<(i64, Slot)>,
}

#[derive(Default)]
pub struct Stacks {
    /// The last is done first.
    pub tasks: Vec<Task>,
    pub values: Vec<Value>,
    /// Each reads the next.
    pub running_thunks: Vec<ThunkId>,
    pub call_depth: usize,
    /// The number of [`Task::Unmute`] that wait.
    pub muted: usize,
}

impl Stacks {
    /// Until the tasks that are pushed next are done, the nodes that are read are not noted for the lints.
    pub fn mute(&mut self) {
        self.muted += 1;
        self.tasks.push(Task::Unmute);
    }

    pub fn pop_value(&mut self) -> Value {
        self.values.pop().expect("every task leaves its value")
    }

    /// In the order in which they were pushed.
    pub fn pop_values(&mut self, count: usize) -> Vec<Value> {
        self.values.split_off(self.values.len() - count)
    }
}
