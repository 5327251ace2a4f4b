//! What lowering knows so far.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::{Deferred, Frame};
use super::member::{Binding, InstanceId, Member, ThunkId, push_segment};
use super::steps::Effort;
use super::value::{ArrayId, Arrays, Item, ItemId, Value};
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::elaborate::{DefinitionId, Program};
use crate::ids::Table;
use crate::ir::{Circuit, Component, ComponentId, Level, Levels, Lit, Model, NodeId, Sum, Terms};
use crate::logic::Way;
use crate::syntax::ast::{Expr, ExprId, Statement};

pub struct InstanceInfo {
    pub member: Member,
    pub module: DefinitionId,
    /// That module, with its arguments.
    pub item: ItemId,
    pub span: Span,
    pub depth: usize,
    /// Its nodes come one after another from here.
    pub first_node: usize,
}

/// The members whose indices start in the same way, as `x[2][0]` and `x[2][1]` are the family `x[2]`.
#[derive(Default)]
pub struct Family {
    /// One more than the highest next index.
    pub length: i64,
    pub has_negative_index: bool,
    /// Where a private one among them is defined.
    pub private: Option<Span>,
    /// Once it has been read as an array, with the place of that.
    pub array: Option<(ArrayId, Span)>,
}

/// The nodes that remember one signal, from the newest value to the oldest.
pub struct Memory {
    pub name: String,
    pub nodes: Vec<ComponentId>,
}

/// A `set`, a `start` or a `rate` in a network or a module.
pub struct Hold {
    pub nodes: ExprId,
    pub value: ExprId,
    pub frame: Rc<Frame>,
}

pub struct PendingNode {
    pub component: Component,
    /// `None` for one that remembers a past value.
    pub definition: Option<DefinitionId>,
    pub owner: Option<InstanceId>,
    pub rule: Rule,
    /// The highest level, if a `levels` statement gives one.
    pub highest: Option<Level>,
    /// Whether it was read before its levels were known.
    pub was_read_early: bool,
}

pub enum Rule {
    /// An input keeps its level, and may be given one.
    Input(Option<Deferred>),
    Written(Deferred),
    /// A wire for each of its bits.
    Wires(Vec<Lit>),
}

/// What a thunk's value must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Required {
    Anything,
    Constant,
    Boolean,
    /// From 0 to this.
    Level(Level),
    /// An array of this length.
    Length(i64),
}

/// A `let`, a constant or a wire: an expression evaluated at most once.
pub struct Thunk {
    pub member: Member,
    pub span: Span,
    pub required: Required,
    pub state: ThunkState,
    /// For an element of an input that is an array: the thunk of that array, and the index.
    pub part_of: Option<(ThunkId, i64)>,
}

pub enum ThunkState {
    Waiting(Deferred),
    Running,
    Done(Value),
}

/// A `drive` or a check, which is lowered once all nodes exist.
pub struct TestStatement<'a> {
    pub statement: &'a Statement,
    /// The node that a `drive` sets.
    pub driven: Option<ComponentId>,
    pub frame: Rc<Frame>,
}

/// What a `levels` statement says of one name.
pub struct LevelStatement {
    pub member: Member,
    pub span: Span,
    pub highest: Level,
    pub frame: Rc<Frame>,
}

pub struct Lowering<'a> {
    pub program: &'a Program,
    pub circuit: Circuit,
    pub nodes: Table<ComponentId, PendingNode>,
    pub level_statements: Vec<LevelStatement>,
    pub update_statement: Option<(&'a Statement, Rc<Frame>)>,
    /// In a test, the place of its network's `update`, and the number of that network's nodes.
    pub networks_update: Option<(Span, usize)>,
    /// Empty until every statement has been walked.
    pub levels: Levels,
    pub instances: Table<InstanceId, InstanceInfo>,
    pub thunks: Table<ThunkId, Thunk>,
    pub members: FxHashMap<Member, Binding>,
    pub families: FxHashMap<Member, Family>,
    pub arrays: Arrays,
    pub items: Table<ItemId, Item>,
    /// The module that has no instance round it.
    pub top: Option<ItemId>,
    /// By the span of the file's name.
    pub tables: FxHashMap<Span, ArrayId>,
    /// The rule of each bit. Empty until every statement has been walked.
    pub rules: Table<NodeId, Lit>,
    pub holds: Vec<Hold>,
    pub starts: Vec<Hold>,
    pub rates: Vec<(Option<Way>, Hold)>,
    pub terms: Terms,
    pub memories: FxHashMap<Sum, Memory>,
    /// For each of their nodes, the signal that it remembers, and for how many updates.
    pub remembered: FxHashMap<ComponentId, (Sum, usize)>,
    /// How many of them have asked for each name.
    pub memory_names: FxHashMap<String, usize>,
    /// The first `let` or input that had each value, to name its memory after. `None` if nothing reads the past.
    pub named_signals: Option<FxHashMap<Sum, ThunkId>>,
    pub constants: FxHashMap<DefinitionId, ThunkId>,
    /// The value of each function for the arguments that it has been called with.
    pub calls: FxHashMap<(DefinitionId, Vec<Value>), Value>,
    pub test_statements: Vec<TestStatement<'a>>,
    /// Where a condition finds names and labels that no definition claims.
    pub nodes_by_name: FxHashMap<&'a str, Vec<ComponentId>>,
    /// The text of the condition or the read-out, if that is what is being lowered.
    pub phrase_file: Option<FileId>,
    /// The model that it is about.
    pub phrase_model: Option<&'a Model>,
    /// The `let`s that it could have meant by a name that it misspells.
    pub lets_for_phrase: Vec<&'a str>,
    /// The nodes that the rule being evaluated names directly.
    pub mentions: Vec<(ComponentId, Span)>,
    /// Until every statement has been walked, a missing member may just come later.
    pub is_declaring: bool,
    /// Whether the statements outside any instance are now those of a test.
    pub is_in_test: bool,
    /// Whether a module is being checked without its parameters. [`Value::Poison`] then stands for what depends on them.
    pub is_generic: bool,
    pub errors: Vec<Diagnostic>,
    pub faulty_places: FxHashSet<Span>,
    /// Something could not be lowered because of an error that an earlier stage reported.
    pub is_poisoned: bool,
    pub effort: Effort,
    /// Zero ends all work.
    pub steps_left: u64,
}

impl<'a> Lowering<'a> {
    pub fn new(program: &'a Program, effort: Effort) -> Self {
        Self {
            program,
            circuit: Circuit::default(),
            nodes: Table::default(),
            level_statements: Vec::new(),
            update_statement: None,
            networks_update: None,
            levels: Levels::default(),
            instances: Table::default(),
            thunks: Table::default(),
            members: FxHashMap::default(),
            families: FxHashMap::default(),
            arrays: Arrays::default(),
            items: Table::default(),
            top: None,
            tables: FxHashMap::default(),
            rules: Table::default(),
            holds: Vec::new(),
            starts: Vec::new(),
            rates: Vec::new(),
            terms: Terms::default(),
            memories: FxHashMap::default(),
            remembered: FxHashMap::default(),
            memory_names: FxHashMap::default(),
            named_signals: program.reads_past().then(FxHashMap::default),
            constants: FxHashMap::default(),
            calls: FxHashMap::default(),
            test_statements: Vec::new(),
            nodes_by_name: FxHashMap::default(),
            phrase_file: None,
            phrase_model: None,
            lets_for_phrase: Vec::new(),
            mentions: Vec::new(),
            is_declaring: true,
            is_in_test: false,
            is_generic: false,
            errors: Vec::new(),
            faulty_places: FxHashSet::default(),
            is_poisoned: false,
            effort,
            steps_left: effort.steps(),
        }
    }

    pub fn syntax(&self, expr: ExprId, frame: &Frame) -> &'a (Expr, Span) {
        &self.program.ast(frame.file).exprs[expr]
    }

    pub fn span_of(&self, expr: ExprId, frame: &Frame) -> Span {
        let (_, span) = self.syntax(expr, frame);
        *span
    }

    /// `innermost` and the instances around it, outwards.
    pub fn enclosing_instances(&self, innermost: Option<InstanceId>) -> impl Iterator<Item = &InstanceInfo> {
        std::iter::successors(innermost, |&id| self.instances[id].member.instance).map(|id| &self.instances[id])
    }

    /// The name that results show, such as `relay.stage[2]`.
    pub fn full_name(&self, member: &Member) -> String {
        let owners: Vec<&Member> = self.enclosing_instances(member.instance).map(|owner| &owner.member).collect();
        let mut name = String::new();
        for segment in owners.into_iter().rev().chain([member]) {
            push_segment(&mut name, &self.program.definitions[segment.definition].name, &segment.indices);
        }
        name
    }
}
