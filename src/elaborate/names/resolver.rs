//! What is known while the bodies of one file are being resolved.

use rustc_hash::FxHashSet;

use super::definition::{DefinitionId, Kind, Scope};
use super::program::{File, Program};
use crate::diagnostics::Span;
use crate::syntax::ast::{Ast, Block, ItemKind, Module, Name, Statement};

/// The kind of text that is being resolved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Within {
    /// A module, a function or a constant.
    Model,
    /// It may name what is private.
    Test,
    /// The nodes of a `set` or a schedule, which may be private, as those of an option may.
    Experiment,
    /// It may too, and its unknown names may be the names and labels of a model's nodes.
    Condition,
}

/// What the place of an expression calls for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// A Boolean or a sum.
    Signal,
    /// A number that is known before the network runs.
    Number,
    /// Any constant, which may be an array, a module or a function.
    Constant,
    Anything,
}

impl Place {
    pub fn is_constant(self) -> bool {
        matches!(self, Self::Number | Self::Constant)
    }

    pub fn is_scalar(self) -> bool {
        matches!(self, Self::Signal | Self::Number)
    }

    /// That of the operands of an operator that stands here.
    pub fn of_operand(self) -> Self {
        if self.is_constant() { Self::Number } else { Self::Signal }
    }

    /// That of the elements of an array, or of the arguments of a call.
    pub fn of_part(self) -> Self {
        if self.is_constant() { Self::Constant } else { Self::Anything }
    }
}

/// What the place of a name calls for. It decides which scope is tried first, so that a node may share its name
/// with a module or a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sought {
    /// Something to read. The innermost scope wins.
    Operand(Place),
    /// A module, a function or a library. The file's scope wins over all but parameters.
    Item,
}

pub struct Resolver<'a> {
    pub program: &'a mut Program,
    pub file: &'a File,
    pub within: Within,
    /// Innermost last. The file's own scope lies under them all.
    pub scopes: Vec<Scope>,
    /// That of the module or the test whose body this is.
    pub body: Option<Span>,
    pub used: FxHashSet<DefinitionId>,
    pub used_in_file_scope: FxHashSet<String>,
}

impl<'a> Resolver<'a> {
    pub fn new(program: &'a mut Program, file: &'a File, within: Within) -> Self {
        Self {
            program,
            file,
            within,
            scopes: Vec::new(),
            body: None,
            used: FxHashSet::default(),
            used_in_file_scope: FxHashSet::default(),
        }
    }

    pub fn ast(&self) -> &'a Ast {
        &self.file.ast
    }

    /// The statements of `block`, cut short if the watch stops.
    pub fn statements(&self, block: &'a Block) -> impl Iterator<Item = &'a Statement> + use<'a> {
        let ast = self.ast();
        self.program.watch.guard(&block.statements).map(|&id| &ast.statements[id])
    }

    /// Defines a name that `scope` may hold only once.
    pub fn define_once(&mut self, name: &Name, kind: Kind, visible_in: Span, scope: &mut Scope) -> DefinitionId {
        let definition = self.program.define(name, kind, name.span, visible_in);
        if let Some(first) = scope.insert(name.text.clone(), definition) {
            self.program.report_duplicate(name, self.program.definitions[first].span);
        }
        definition
    }

    /// The syntax of a module, which may be in the file being resolved.
    pub fn module_syntax(&self, definition: DefinitionId) -> Option<&Module> {
        if let Some((module, _)) = self.program.module(definition) {
            return Some(module);
        }
        let Kind::Module { item, .. } = self.program.definitions[definition].kind else { return None };
        let ItemKind::Module(module) = &self.ast().items[item].kind else { return None };
        Some(module)
    }
}
