//! Syntax trees. Expressions and statements live in arenas, so that neither a walk
//! nor a drop can overflow the stack.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostics::{Lint, Span};
use crate::ids::{Table, define_id};
pub use crate::ir::{Comparison, Connective, Frequency, ScheduleShape, Update};

define_id!(ExprId);
define_id!(StatementId);

#[derive(Default)]
pub struct Ast {
    pub items: Vec<Item>,
    pub exprs: Table<ExprId, (Expr, Span)>,
    pub statements: Table<StatementId, Statement>,
    /// Each `#[allow(…)]`, with the span that it covers.
    pub allowed: Vec<(Lint, Span)>,
    /// Each `#[label(…)]`, by the span of its statement.
    pub labels: FxHashMap<Span, Name>,
    /// The offsets of `<` and `>` around parameters, and of braces around statements.
    pub structural_tokens: FxHashSet<usize>,
    /// Names that a statement lost to a syntax error may have defined.
    pub maybe_defined: FxHashSet<String>,
    pub has_errors: bool,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `name`, or `library::name`. Never empty.
#[derive(Clone, Debug)]
pub struct Path(pub Vec<Name>);

impl Path {
    pub fn last(&self) -> &Name {
        self.0.last().expect("a path is never empty")
    }
}

/// `name[i][j]`.
#[derive(Clone, Debug)]
pub struct Indexed {
    pub name: Name,
    pub indices: Vec<ExprId>,
}

pub struct Item {
    pub is_public: bool,
    pub kind: ItemKind,
    pub span: Span,
}

pub enum ItemKind {
    Use(Use),
    /// `use "model.bnet" as Name;`
    Foreign {
        file: Name,
        name: Name,
    },
    Const {
        name: Name,
        value: ExprId,
    },
    Function {
        name: Name,
        params: Vec<Name>,
        body: ExprId,
    },
    Module(Module),
    Test(Test),
}

pub struct Use {
    pub prefix: Vec<Name>,
    /// `None` for `*`.
    pub names: Option<Vec<Import>>,
}

pub struct Import {
    pub name: Name,
    pub alias: Option<Name>,
}

/// A module, or a network, which is one without parameters or inputs.
pub struct Module {
    pub name: Name,
    pub is_network: bool,
    pub params: Vec<Name>,
    pub inputs: Vec<Name>,
    pub body: Block,
}

pub struct Test {
    pub title: Name,
    /// The network whose nodes the test reads as its own.
    pub subject: Option<Path>,
    pub body: Block,
}

pub struct Block {
    pub statements: Vec<StatementId>,
    pub span: Span,
}

pub struct Statement {
    pub is_public: bool,
    pub kind: StatementKind,
    pub span: Span,
}

impl Statement {
    /// A private `let` without indices. Directly inside a loop, it is local to each turn.
    pub fn is_plain_let(&self) -> bool {
        let StatementKind::Let { target, .. } = &self.kind else { return false };
        target.indices.is_empty() && !self.is_public
    }
}

pub enum StatementKind {
    Node {
        target: Indexed,
        rule: ExprId,
    },
    Inputs(Vec<Input>),
    /// `levels a, b in 0..=2;`
    Levels {
        targets: Vec<Indexed>,
        lowest: ExprId,
        highest: ExprId,
    },
    /// `update sequential;`
    Update(Update),
    /// `update ({a, b}, {*});`
    Schedule {
        shape: ScheduleShape,
        groups: Vec<Vec<ScheduleEntry>>,
    },
    Let {
        target: Indexed,
        value: ExprId,
        is_const: bool,
    },
    Instance(Instance),
    For {
        var: Name,
        from: ExprId,
        to: ExprId,
        body: Block,
    },
    If {
        condition: ExprId,
        then: Block,
        otherwise: Option<Block>,
    },
    /// `const assert condition;`
    Require(ExprId),
    /// A signal of a test that follows the given values.
    Drive {
        target: Indexed,
        values: Vec<Option<ExprId>>,
    },
    Check(Check),
    Error,
}

#[derive(Clone, Copy)]
pub enum ScheduleEntry {
    Node(ExprId),
    /// `*`
    Rest(Span),
}

pub struct Input {
    pub target: Indexed,
    /// The level that it is held at, unless a run says otherwise.
    pub value: Option<ExprId>,
}

pub struct Instance {
    pub target: Indexed,
    pub module: Path,
    pub args: Vec<ExprId>,
    pub wires: Vec<(Name, ExprId)>,
}

/// The statements of a test that define nothing.
pub enum Check {
    /// `None` is `_`: any value.
    Expect {
        signal: ExprId,
        values: Vec<Option<ExprId>>,
    },
    Start {
        node: ExprId,
        value: ExprId,
    },
    Set {
        node: ExprId,
        value: ExprId,
    },
    Count {
        period: Option<ExprId>,
        relation: Comparison,
        count: ExprId,
    },
    Periods(Vec<Option<ExprId>>),
    Holds {
        quantifier: Quantifier,
        frequency: Frequency,
        condition: ExprId,
    },
}

impl Check {
    pub fn exprs(&self) -> Vec<ExprId> {
        match self {
            Self::Expect { signal, values } => values.iter().flatten().chain([signal]).copied().collect(),
            Self::Start { node, value } | Self::Set { node, value } => vec![*node, *value],
            Self::Count { period, count, .. } => period.iter().chain([count]).copied().collect(),
            Self::Periods(periods) => periods.iter().flatten().copied().collect(),
            Self::Holds { condition, .. } => vec![*condition],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Every,
    Some,
    No,
}

/// One part of a condition on attractors. Without a frequency, it means always.
pub struct Clause {
    pub frequency: Option<Frequency>,
    pub expr: ExprId,
}

pub enum Expr {
    Error,
    Integer(i64),
    Boolean(bool),
    Reference(Reference),
    Call { function: Path, args: Vec<ExprId> },
    Not(ExprId),
    Negate(ExprId),
    Binary(Operator, ExprId, ExprId),
    If { condition: ExprId, then: ExprId, otherwise: ExprId },
    Fold { kind: FoldKind, var: Name, from: ExprId, to: ExprId, body: ExprId },
}

/// `library::name[i].member[j]`.
pub struct Reference {
    pub library: Vec<Name>,
    /// Never empty.
    pub segments: Vec<Indexed>,
}

impl Reference {
    pub fn indices(&self) -> impl DoubleEndedIterator<Item = ExprId> {
        self.segments.iter().flat_map(|segment| segment.indices.iter().copied())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Any,
    All,
    Sum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Logic(Connective),
    Compare(Comparison),
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

pub(super) const FREQUENCIES: [(&str, Frequency); 3] =
    [("always", Frequency::Always), ("sometimes", Frequency::Sometimes), ("oscillates", Frequency::Oscillates)];
