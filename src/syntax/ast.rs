//! Syntax trees. Expressions and statements live in arenas, so that neither a walk
//! nor a drop can overflow the stack.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::diagnostics::{Lint, Span};
use crate::ids::{Table, define_id};
pub use crate::ir::{Comparison, Connective, Frequency, ScheduleShape, Update};
use crate::logic::Way;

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
    /// The offsets of the bodies in which a `}` is missing, so that their statements may stand in the wrong block.
    pub unclosed: FxHashSet<usize>,
    /// The file name of each `table("…")`.
    pub tables: Vec<Name>,
    pub reads_past: bool,
    pub has_errors: bool,
}

impl Ast {
    /// The module of an instance or of a test.
    pub fn applied(&self, module: ExprId) -> &Applied {
        let (Expr::Applied(applied), _) = &self.exprs[module] else { unreachable!("the grammar allows nothing else") };
        applied
    }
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
    /// The indices of an input are the lengths of an array.
    pub inputs: Vec<Indexed>,
    pub body: Block,
}

pub struct Test {
    pub title: Name,
    /// The network or the module whose nodes the test reads as its own.
    pub subject: Option<ExprId>,
    pub body: Block,
    /// The loops round it, innermost first.
    pub loops: Vec<Each>,
}

/// `i in 0..N`, or `v in xs`.
#[derive(Clone)]
pub struct Each {
    pub var: Name,
    pub over: Over,
}

#[derive(Clone, Copy)]
pub enum Over {
    Range { from: ExprId, to: ExprId, includes_end: bool },
    Array(ExprId),
}

impl Over {
    pub fn exprs(self) -> SmallVec<[ExprId; 4]> {
        match self {
            Self::Range { from, to, .. } => smallvec![from, to],
            Self::Array(array) => smallvec![array],
        }
    }
}

/// `Ring<Cell, 5>`.
pub struct Applied {
    pub path: Path,
    pub args: Vec<ExprId>,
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
        groups: Vec<ScheduleGroup>,
    },
    Let {
        target: Indexed,
        value: ExprId,
        is_const: bool,
    },
    Instance(Instance),
    For {
        each: Each,
        body: Block,
    },
    If {
        condition: ExprId,
        then: Block,
        otherwise: Option<Block>,
    },
    /// `rate up x = 0.5;`. Without a word, it is for both ways.
    Rate {
        way: Option<Way>,
        node: ExprId,
        value: ExprId,
    },
    /// `const assert condition;`
    Require(ExprId),
    /// A signal of a test that follows the given values.
    Drive {
        target: Indexed,
        values: ExprId,
    },
    Check(Check),
    Error,
}

pub enum ScheduleGroup {
    One(Vec<ScheduleEntry>),
    /// `i in 0..3: {x[i], y[i]}`, which is a group for each turn.
    Each(Each, Vec<ScheduleEntry>),
    /// A group for each element.
    Array(ExprId),
}

#[derive(Clone, Copy)]
pub enum ScheduleEntry {
    /// A node, an instance or an array of those.
    Nodes(ExprId),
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
    pub module: ExprId,
    pub wires: Vec<(Name, ExprId)>,
}

/// The statements of a test that define nothing. `set` may stand in a network or a module too.
pub enum Check {
    Expect {
        signal: ExprId,
        values: ExprId,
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
    Periods(ExprId),
    /// `assert AG EF x;`
    Temporal(ExprId),
    /// `assert every period <= 4;`
    Period {
        quantifier: Quantifier,
        relation: Comparison,
        bound: ExprId,
    },
    Holds {
        quantifier: Quantifier,
        frequency: Frequency,
        condition: ExprId,
    },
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
    Decimal(f64),
    Boolean(bool),
    Reference(Reference),
    Call {
        function: Path,
        args: Vec<ExprId>,
    },
    Not(ExprId),
    Negate(ExprId),
    Binary(Operator, ExprId, ExprId),
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Fold {
        kind: FoldKind,
        each: Each,
        body: ExprId,
    },
    /// `_`, which is any value in what a test expects.
    Blank,
    Array(Vec<ExprId>),
    Table(Name),
    /// An element of an array that has no name.
    Index {
        array: ExprId,
        index: ExprId,
    },
    Applied(Applied),
    /// `signal@-age`.
    Past {
        signal: ExprId,
        age: ExprId,
    },
    /// `EF p`, or `E[p U q]`, which has `p` first.
    Temporal(Modality, Vec<ExprId>),
}

/// What a formula of CTL says of the paths from a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modality {
    /// If not, it speaks of some path.
    pub is_of_every_path: bool,
    pub time: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Next,
    Finally,
    Globally,
    Until,
}

pub const MODALITIES: [(&str, Modality); 6] = {
    const fn of(is_of_every_path: bool, time: Time) -> Modality {
        Modality { is_of_every_path, time }
    }
    use Time::{Finally, Globally, Next};
    [
        ("EX", of(false, Next)),
        ("EF", of(false, Finally)),
        ("EG", of(false, Globally)),
        ("AX", of(true, Next)),
        ("AF", of(true, Finally)),
        ("AG", of(true, Globally)),
    ]
};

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
    Xor,
    Sum,
    Min,
    Max,
    /// `[i in 0..N: e]`
    Array,
}

impl FoldKind {
    pub const NAMED: [(&str, Self); 6] = [
        ("any", Self::Any),
        ("all", Self::All),
        ("xor", Self::Xor),
        ("sum", Self::Sum),
        ("min", Self::Min),
        ("max", Self::Max),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Logic(Connective),
    Compare(Comparison),
    Add,
    Subtract,
    Multiply,
    Divide,
    /// A `/` in a rate, which does not round.
    Ratio,
    Remainder,
}

pub const QUANTIFIERS: [(&str, Quantifier); 3] =
    [("every", Quantifier::Every), ("some", Quantifier::Some), ("no", Quantifier::No)];

pub const FREQUENCIES: [(&str, Frequency); 3] =
    [("always", Frequency::Always), ("sometimes", Frequency::Sometimes), ("oscillates", Frequency::Oscillates)];
