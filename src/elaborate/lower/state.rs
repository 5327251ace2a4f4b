//! What lowering knows so far.

use std::fmt::Write;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Effort;
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::elaborate::{DefinitionId, Kind, Program};
use crate::ids::{Table, define_id};
use crate::ir::{Circuit, Lit, NodeId, NodeInfo, Sum};
use crate::syntax::ast::{Block, ExprId, Statement};

/// What a stored member or instance costs, in steps: this is what bounds memory.
pub const MEMBER_COST: u64 = 40;

define_id!(InstanceId);
define_id!(ThunkId);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Boolean(Lit),
    Integer(Sum),
    /// An error has been reported, and nothing built on it should report another.
    Poison,
}

impl Value {
    /// `0` and `1` are Boolean constants; no other integer is Boolean.
    pub fn as_boolean(&self) -> Option<Lit> {
        match self {
            Self::Boolean(wire) => Some(*wire),
            Self::Integer(sum) => sum.constant().and(sum.as_lit()),
            Self::Poison => None,
        }
    }

    pub fn into_sum(self) -> Option<Sum> {
        match self {
            Self::Boolean(wire) => Some(wire.into()),
            Self::Integer(sum) => Some(sum),
            Self::Poison => None,
        }
    }

    /// The work of copying it.
    pub fn weight(&self) -> u64 {
        if let Self::Integer(sum) = self { 4 * sum.term_count() as u64 } else { 0 }
    }
}

#[derive(Clone)]
pub enum Local {
    Value(Value),
    Thunk(ThunkId),
}

/// The variables in reach of an expression.
pub struct Frame {
    pub file: FileId,
    /// `None` at the top.
    pub instance: Option<InstanceId>,
    /// In order of id.
    pub locals: Vec<(DefinitionId, Local)>,
    pub outer: Option<Rc<Frame>>,
    /// The call that a function's frame serves.
    pub caller: Option<(Span, Rc<Frame>)>,
}

impl Frame {
    pub fn inner(self: &Rc<Self>, locals: Vec<(DefinitionId, Local)>) -> Rc<Self> {
        Rc::new(Self { file: self.file, instance: self.instance, locals, outer: Some(self.clone()), caller: None })
    }

    pub fn chain(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |frame| frame.outer.as_deref())
    }

    pub fn local(&self, definition: DefinitionId) -> Option<&Local> {
        self.chain().find_map(|frame| {
            Some(&frame.locals[frame.locals.binary_search_by_key(&definition, |local| local.0).ok()?].1)
        })
    }
}

/// One member of one instance.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub instance: Option<InstanceId>,
    pub definition: DefinitionId,
    pub indices: SmallVec<[i64; 2]>,
}

impl Key {
    pub fn plain(instance: Option<InstanceId>, definition: DefinitionId) -> Self {
        Self { instance, definition, indices: SmallVec::new() }
    }
}

#[derive(Clone, Copy)]
pub enum Bound {
    Node(NodeId),
    Thunk(ThunkId),
    Instance(InstanceId),
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub bound: Bound,
    pub is_public: bool,
    pub span: Span,
}

pub struct InstanceInfo {
    pub key: Key,
    pub module: DefinitionId,
    pub args: Vec<i64>,
    pub span: Span,
    pub depth: usize,
}

pub struct PendingNode {
    pub info: NodeInfo,
    pub definition: DefinitionId,
    /// `None` for an input.
    pub rule: Option<(ExprId, Rc<Frame>)>,
}

/// What a thunk's value must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    Anything,
    Constant,
    Boolean,
}

/// A `let`, a constant or a wire: an expression evaluated at most once.
pub struct Thunk {
    pub key: Key,
    pub span: Span,
    pub demand: Demand,
    pub progress: Progress,
}

pub enum Progress {
    Waiting(ExprId, Rc<Frame>),
    Running,
    Done(Value),
}

pub struct Lowering<'a> {
    pub program: &'a Program,
    pub circuit: Circuit,
    pub nodes: Table<NodeId, PendingNode>,
    pub instances: Table<InstanceId, InstanceInfo>,
    pub thunks: Table<ThunkId, Thunk>,
    pub members: FxHashMap<Key, Binding>,
    pub constants: FxHashMap<DefinitionId, ThunkId>,
    pub calls: FxHashMap<(DefinitionId, Vec<Value>), Value>,
    /// The `drive` statements and checks of a test, each with the node that it defines.
    pub test_statements: Vec<(&'a Statement, Option<NodeId>, Rc<Frame>)>,
    /// Where a condition finds names that no definition claims.
    pub nodes_by_name: FxHashMap<&'a str, NodeId>,
    /// The nodes that the rule being evaluated names directly.
    pub mentions: Vec<(NodeId, Span)>,
    /// Until every statement has been walked, a missing member may just come later.
    pub is_declaring: bool,
    pub errors: Vec<Diagnostic>,
    pub faulty_places: FxHashSet<Span>,
    /// Something could not be lowered because of an error that an earlier stage reported.
    pub is_poisoned: bool,
    pub effort: Effort,
    /// Zero ends all work.
    pub steps_left: u64,
    /// The outermost bodies, until the work has gone on long enough to ask whether it can end.
    pub bodies_to_forecast: Vec<(&'a Block, Rc<Frame>)>,
}

impl<'a> Lowering<'a> {
    pub fn new(program: &'a Program, effort: Effort) -> Self {
        Self {
            program,
            circuit: Circuit::default(),
            nodes: Table::default(),
            instances: Table::default(),
            thunks: Table::default(),
            members: FxHashMap::default(),
            constants: FxHashMap::default(),
            calls: FxHashMap::default(),
            test_statements: Vec::new(),
            nodes_by_name: FxHashMap::default(),
            mentions: Vec::new(),
            is_declaring: true,
            errors: Vec::new(),
            faulty_places: FxHashSet::default(),
            is_poisoned: false,
            effort,
            steps_left: effort.steps(),
            bodies_to_forecast: Vec::new(),
        }
    }

    pub fn top_frame(&self, file: FileId) -> Rc<Frame> {
        Rc::new(Frame { file, instance: None, locals: Vec::new(), outer: None, caller: None })
    }

    /// The thunk of a constant of a file.
    pub fn constant(&mut self, definition: DefinitionId) -> Option<ThunkId> {
        let Kind::Const(value) = self.program.definitions[definition].kind else { return None };
        let span = self.program.definitions[definition].span;
        let progress = Progress::Waiting(value, self.top_frame(span.file));
        let thunk = Thunk { key: Key::plain(None, definition), span, demand: Demand::Constant, progress };
        Some(*self.constants.entry(definition).or_insert_with(|| self.thunks.push(thunk)))
    }

    /// The name that results show, such as `relay.stage[2]`.
    pub fn full_name(&self, key: &Key) -> String {
        let keys: Vec<&Key> =
            std::iter::successors(Some(key), |key| Some(&self.instances[key.instance?].key)).collect();
        let mut name = String::new();
        for key in keys.into_iter().rev() {
            name.extend([if name.is_empty() { "" } else { "." }, &self.program.definitions[key.definition].name]);
            key.indices.iter().for_each(|index| write!(name, "[{index}]").expect("a string takes any text"));
        }
        name
    }
}
