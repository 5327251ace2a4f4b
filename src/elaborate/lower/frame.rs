//! The variables in reach of an expression.

use std::rc::Rc;

use super::member::InstanceId;
use super::value::Slot;
use crate::diagnostics::{FileId, Span};
use crate::elaborate::DefinitionId;
use crate::syntax::ast::ExprId;

/// The variables of one instance, one call, or one turn of a loop or a fold.
pub struct Frame {
    pub file: FileId,
    /// `None` at the top.
    pub instance: Option<InstanceId>,
    /// In order of id.
    pub locals: Vec<(DefinitionId, Slot)>,
    /// The frame around a turn.
    pub outer: Option<Rc<Frame>>,
    /// The call that a function's frame serves.
    pub caller: Option<Caller>,
}

pub struct Caller {
    pub span: Span,
    pub frame: Rc<Frame>,
}

/// An expression that is kept for later, with the variables that it can read.
pub struct Deferred {
    pub expr: ExprId,
    pub frame: Rc<Frame>,
}

impl Frame {
    /// A frame outside any instance, with no variables.
    pub fn top(file: FileId) -> Rc<Self> {
        Rc::new(Self { file, instance: None, locals: Vec::new(), outer: None, caller: None })
    }

    pub fn inner(self: &Rc<Self>, locals: Vec<(DefinitionId, Slot)>) -> Rc<Self> {
        Rc::new(Self { file: self.file, instance: self.instance, locals, outer: Some(self.clone()), caller: None })
    }

    pub fn with(self: &Rc<Self>, variable: DefinitionId, slot: Slot) -> Rc<Self> {
        self.inner(vec![(variable, slot)])
    }

    pub fn defer(self: &Rc<Self>, expr: ExprId) -> Deferred {
        Deferred { expr, frame: self.clone() }
    }

    pub fn and_outer_frames(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |frame| frame.outer.as_deref())
    }

    pub fn local(&self, definition: DefinitionId) -> Option<&Slot> {
        for frame in self.and_outer_frames() {
            if let Ok(place) = frame.locals.binary_search_by_key(&definition, |&(id, _)| id) {
                let (_, local) = &frame.locals[place];
                return Some(local);
            }
        }
        None
    }

    /// The calls that led here, innermost first.
    pub fn callers(&self) -> impl Iterator<Item = &Caller> {
        std::iter::successors(self.nearest_caller(), |caller| caller.frame.nearest_caller())
    }

    fn nearest_caller(&self) -> Option<&Caller> {
        self.and_outer_frames().find_map(|frame| frame.caller.as_ref())
    }
}
