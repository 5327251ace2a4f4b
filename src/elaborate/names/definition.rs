//! What a name can stand for.

use std::collections::BTreeMap;

use crate::diagnostics::{FileId, Span};
use crate::ids::define_id;
use crate::syntax::ast::ExprId;

define_id!(DefinitionId);

/// What each name means in one file, module, function, loop or fold.
pub type Scope = BTreeMap<String, DefinitionId>;

pub enum Kind {
    /// A file imported whole, for `library::item`.
    Library(FileId),
    Alias(DefinitionId),
    Const(ExprId),
    Function {
        params: Vec<DefinitionId>,
        body: ExprId,
    },
    /// The module is item number `item` of its file.
    Module {
        item: usize,
        members: Scope,
    },
    /// A parameter of a module or a function, or the variable of a loop.
    Variable,
    /// A `let` inside a loop, made anew each time round.
    LocalLet,
    /// An input of a module.
    Port,
    Node,
    Input,
    Let,
    /// One name may hold instances of different modules, at different indices.
    Instance(Vec<DefinitionId>),
}

impl Kind {
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Library(_) => "library",
            Self::Alias(_) => "import",
            Self::Const(_) => "constant",
            Self::Function { .. } => "function",
            Self::Module { .. } => "module",
            Self::Variable => "parameter",
            Self::LocalLet | Self::Let => "`let`",
            Self::Port | Self::Input => "input",
            Self::Node => "node",
            Self::Instance(_) => "instance",
        }
    }

    pub(super) fn takes_indices(&self) -> bool {
        !matches!(self, Self::Library(_) | Self::Function { .. } | Self::Module { .. })
    }

    /// Whether only lowering knows what kind of value it has.
    pub fn holds_anything(&self) -> bool {
        matches!(self, Self::Const(_) | Self::Variable | Self::LocalLet | Self::Let)
    }

    /// Whether each instance of a module has its own.
    pub fn is_member(&self) -> bool {
        matches!(self, Self::Node | Self::Input | Self::Let | Self::Port | Self::Instance(_))
    }
}

/// A name. All of `x[0]`, `x[1]`, … share one.
pub struct Definition {
    pub name: String,
    pub span: Span,
    /// The item or statement that first defines it.
    pub extent: Span,
    /// Where it can be named without a prefix.
    pub visible_in: Span,
    pub kind: Kind,
    pub is_public: bool,
    pub form: Form,
}

/// What the statements that define a member show of it, whatever their indices and conditions come to.
#[derive(Clone, Copy, Default)]
pub struct Form {
    pub fewest_indices: usize,
    pub most_indices: usize,
    pub has_levels: bool,
    pub has_let: bool,
    /// Whether it is an instance of a module that a parameter, a variable or a `let` decides.
    pub has_open_module: bool,
}

impl Form {
    pub(super) fn with_indices(count: usize) -> Self {
        Self { fewest_indices: count, most_indices: count, ..Self::default() }
    }
}
