//! The files that have been read, and what their names mean.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::{Definition, DefinitionId, Form, Kind, Scope};
use super::table::Rows;
use crate::diagnostics::{Diagnostic, FileId, Sources, Span, Speller};
use crate::ids::Table;
use crate::syntax::ast::{Ast, ItemKind, Module, Name, Test};
use crate::watch::Watch;

#[derive(Default)]
pub struct File {
    pub ast: Ast,
    /// Its items and imports.
    pub scope: Scope,
    pub exports: Scope,
    /// The names of imports that failed.
    pub doubtful_names: FxHashSet<String>,
    pub has_failed_glob: bool,
}

impl File {
    /// Whether a failed import or a syntax error may have lost `name`. Its absence is then no further fault.
    pub(super) fn may_have_lost(&self, name: &str) -> bool {
        self.has_failed_glob || self.doubtful_names.contains(name) || self.ast.maybe_defined.contains(name)
    }
}

/// An imported model in another format.
pub struct Foreign {
    pub file: FileId,
    /// Where that file defines each node.
    pub nodes: FxHashMap<String, Span>,
}

#[derive(Default)]
pub struct Program {
    pub sources: Sources,
    /// Each path that named a file, with the one key that all the paths of that file have.
    pub found: FxHashMap<PathBuf, PathBuf>,
    /// A file is here once all its names have been resolved.
    pub files: FxHashMap<FileId, File>,
    pub definitions: Table<DefinitionId, Definition>,
    /// Every occurrence of a name that was understood, its definition included.
    pub occurrences: FxHashMap<Span, DefinitionId>,
    /// The outputs and inputs that lowering must look up, since a parameter decides whose they are.
    pub late_names: FxHashSet<Span>,
    /// The outputs that are named where nothing is private: in a test, a `set`, a schedule or an option.
    pub may_be_private: FxHashSet<Span>,
    /// Where a parameter is called or instantiated, the item of the same name. It is meant if the parameter is a number.
    pub hidden_items: FxHashMap<Span, DefinitionId>,
    /// By the span of the file's name in `table("…")`.
    pub tables: FxHashMap<Span, Arc<Rows>>,
    /// By the source that was made for each as a module.
    pub foreign: FxHashMap<FileId, Foreign>,
    pub diagnostics: Vec<Diagnostic>,
    /// Ends all work on the program, which is then of no use.
    pub watch: Watch,
    pub(super) speller: Speller,
    /// The errors in names, with those that were too many to keep.
    pub(super) error_count: usize,
}

impl Program {
    pub fn new(watch: &Watch) -> Self {
        Self { watch: watch.clone(), ..Self::default() }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn reads_past(&self) -> bool {
        self.files.values().any(|file| file.ast.reads_past)
    }

    pub fn ast(&self, file: FileId) -> &Ast {
        &self.files[&file].ast
    }

    /// What `definition` stands for, through any aliases.
    pub fn target(&self, mut definition: DefinitionId) -> DefinitionId {
        while let Kind::Alias(target) = self.definitions[definition].kind {
            definition = target;
        }
        definition
    }

    pub fn meaning(&self, name: &Name) -> Option<DefinitionId> {
        self.occurrences.get(&name.span).map(|&definition| self.target(definition))
    }

    /// The syntax and the members of a module.
    pub fn module(&self, definition: DefinitionId) -> Option<(&Module, &Scope)> {
        let Definition { kind, span, .. } = &self.definitions[definition];
        let Kind::Module { item, members } = kind else { return None };
        let file = self.files.get(&span.file)?;
        let ItemKind::Module(module) = &file.ast.items[*item].kind else { return None };
        Some((module, members))
    }

    /// The members of a module, even of one whose file is still being resolved.
    pub fn members(&self, module: DefinitionId) -> Option<&Scope> {
        match &self.definitions[module].kind {
            Kind::Module { members, .. } => Some(members),
            _ => None,
        }
    }

    /// The modules and networks that `file` itself defines, in order.
    pub fn modules(&self, file: FileId) -> impl Iterator<Item = (DefinitionId, &Module)> {
        self.ast(file).items.iter().filter_map(|item| match &item.kind {
            ItemKind::Module(module) => Some((self.meaning(&module.name)?, module)),
            _ => None,
        })
    }

    pub fn tests(&self, file: FileId) -> impl Iterator<Item = &Test> {
        self.ast(file).items.iter().filter_map(|item| match &item.kind {
            ItemKind::Test(test) => Some(test),
            _ => None,
        })
    }

    pub(super) fn define(&mut self, name: &Name, kind: Kind, extent: Span, visible_in: Span) -> DefinitionId {
        let definition = Definition {
            name: name.text.clone(),
            span: name.span,
            extent,
            visible_in,
            kind,
            is_public: false,
            form: Form::default(),
        };
        let id = self.definitions.push(definition);
        self.occurrences.insert(name.span, id);
        id
    }
}
