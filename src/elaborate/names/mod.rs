//! A file and all that it imports, with the definition that each name refers to.

mod bodies;
mod expressions;
mod imports;
mod search;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
pub use search::SearchPath;

use crate::diagnostics::{Diagnostic, FileId, MOST_ERRORS, Sources, Span, Speller, quoted};
use crate::ids::{Table, define_id};
use crate::syntax::ast::{Ast, ExprId, ItemKind, Module, Name, Test};
use crate::syntax::{parse_expression, spell_name};
use crate::watch::Watch;

define_id!(DefinitionId);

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
}

#[derive(Default)]
pub struct File {
    pub ast: Ast,
    /// Its items and imports.
    pub scope: Scope,
    pub exports: Scope,
    /// An import failed, so an unknown name may be no further fault.
    pub doubtful_names: FxHashSet<String>,
    pub has_failed_glob: bool,
}

#[derive(Default)]
pub struct Program {
    pub sources: Sources,
    pub files: FxHashMap<FileId, File>,
    pub definitions: Table<DefinitionId, Definition>,
    /// Every occurrence of a name that was understood, its definition included.
    pub occurrences: FxHashMap<Span, DefinitionId>,
    pub diagnostics: Vec<Diagnostic>,
    /// Ends all work on the program, which is then of no use.
    pub watch: Watch,
    speller: Speller,
    errors: usize,
}

impl Program {
    pub fn new(watch: &Watch) -> Self {
        Self { watch: watch.clone(), ..Self::default() }
    }

    /// Reads the `.ban` source `file`, which is already in `sources`, and its imports.
    pub fn load(&mut self, file: FileId, search: &SearchPath) {
        imports::load(self, file, search);
    }

    /// Reads an expression whose unknown names are left for the caller to look up.
    pub fn load_condition(&mut self, file: FileId) -> Option<ExprId> {
        let (ast, root) = parse_expression(file, &self.sources[file].text, &mut self.diagnostics);
        let root = root.filter(|_| !ast.has_errors)?;
        bodies::resolve_condition(self, &ast, root);
        self.files.insert(file, File { ast, ..File::default() });
        Some(root)
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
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

    pub fn module(&self, definition: DefinitionId) -> Option<(&Module, &Scope)> {
        let Definition { kind: Kind::Module { item, members }, span, .. } = &self.definitions[definition] else {
            return None;
        };
        match &self.files.get(&span.file)?.ast.items[*item].kind {
            ItemKind::Module(module) => Some((module, members)),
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

    /// The `///` lines above a definition.
    pub fn documentation(&self, definition: DefinitionId) -> String {
        let Definition { extent, kind, .. } = &self.definitions[self.target(definition)];
        if let Kind::Library(file) = kind {
            return self.file_documentation(*file);
        }
        let before = &self.sources[extent.file].text[..extent.start()];
        if matches!(kind, Kind::Variable | Kind::Port) || !before.trim_end_matches([' ', '\t']).ends_with('\n') {
            return String::new();
        }
        let above =
            before.trim_end_matches([' ', '\t']).lines().rev().map(str::trim).filter(|line| !line.starts_with("#["));
        let lines: Vec<&str> = above.map_while(|line| line.strip_prefix("///")).collect();
        join_comment(lines.into_iter().rev())
    }

    /// The `//!` lines at the top of a file.
    pub fn file_documentation(&self, file: FileId) -> String {
        join_comment(self.sources[file].text.trim_start().lines().map_while(|line| line.trim().strip_prefix("//!")))
    }

    /// A definition's source up to its body, on one line.
    pub fn signature(&self, definition: DefinitionId) -> String {
        let Definition { extent, kind, name, .. } = &self.definitions[definition];
        let end = self.module(definition).map_or(extent.end(), |(module, _)| module.body.span.start());
        match kind {
            Kind::Library(_) | Kind::Variable | Kind::Port => format!("{} {}", kind.noun(), spell_name(name)),
            _ => {
                let text = &self.sources[extent.file].text[extent.start()..end];
                let lines = text[..text.floor_char_boundary(400)]
                    .lines()
                    .map(|line| line.split("//").next().unwrap_or(line).trim());
                lines.collect::<Vec<_>>().join(" ") + if text.len() > 400 { " …" } else { "" }
            }
        }
    }

    fn define(&mut self, name: &Name, kind: Kind, extent: Span, visible_in: Span) -> DefinitionId {
        let definition =
            Definition { name: name.text.clone(), span: name.span, extent, visible_in, kind, is_public: false };
        let id = self.definitions.push(definition);
        self.occurrences.insert(name.span, id);
        id
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        if self.errors <= MOST_ERRORS {
            self.diagnostics.push(diagnostic);
        }
    }

    fn report_duplicate(&mut self, name: &Name, first: Span) {
        let error = Diagnostic::error(format!("{} is defined twice", quoted(&name.text)));
        self.report(
            error
                .label(name.span, "defined again here")
                .label(first, "first defined here")
                .hint("rename or remove one"),
        );
    }

    /// Reports an unknown name, with the nearest of `known` or else `hint`.
    fn report_unknown<'a>(
        &mut self,
        name: &Name,
        message: String,
        known: impl IntoIterator<Item = &'a str>,
        hint: &str,
    ) {
        if self.errors < MOST_ERRORS {
            let error = Diagnostic::error(message).at(name.span);
            let error = match self.speller.closest(&name.text, known) {
                Some(similar) => error.suggest(name.span, spell_name(similar)),
                None => error.hint(hint),
            };
            self.report(error);
        }
    }

    /// The item `name` of the imported file `library`.
    fn export(&mut self, library: FileId, name: &Name) -> Option<DefinitionId> {
        let file = &self.files[&library];
        let (shown, item) = (self.sources[library].name.clone(), quoted(&name.text));
        if let Some(&definition) = file.exports.get(&name.text) {
            self.occurrences.insert(name.span, definition);
            return Some(definition);
        }
        if let Some(&private) = file.scope.get(&name.text) {
            let error = Diagnostic::error(format!("{item} is private to {shown}")).at(name.span);
            self.report(error.label(self.definitions[private].span, "defined here").hint("mark it `pub` there"));
            self.occurrences.insert(name.span, private);
        } else if !file.ast.maybe_defined.contains(&name.text) {
            let known: Vec<String> = file.exports.keys().cloned().collect();
            self.report_unknown(
                name,
                format!("{shown} has no item {item}"),
                known.iter().map(String::as_str),
                "`banc doc` lists a library's items",
            );
        }
        None
    }
}

fn join_comment<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n")
}
