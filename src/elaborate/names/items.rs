//! Resolves the names in each item of a file, whether or not anything uses the item.

use rustc_hash::FxHashSet;

use super::definition::{Definition, DefinitionId, Kind, Scope};
use super::program::{File, Program};
use super::resolver::{Resolver, Within};
use crate::diagnostics::{Diagnostic, FileId, Lint, Span, quoted};
use crate::syntax::ast::{Clause, ExprId, Item, ItemKind, Module, Name, Path, Test};
use crate::syntax::{Phrase, parse_phrase};

/// Returns the names of the file's scope that were used.
pub fn resolve_file(program: &mut Program, file: &File) -> FxHashSet<String> {
    let earlier_definitions = program.definitions.len();
    let mut resolver = Resolver::new(program, file, Within::Model);
    resolver.modules();
    for item in &file.ast.items {
        resolver.item(item);
    }
    if !file.ast.has_errors {
        resolver.warn_of_unused(earlier_definitions);
    }
    resolver.used_in_file_scope
}

impl Program {
    /// Reads a condition or a read-out. Its names are those of `network`, as seen from the file `home`.
    /// The others, and all if there is no network, are left for the caller to look up.
    pub fn load_phrase(
        &mut self,
        phrase: Phrase,
        file: FileId,
        network: Option<(FileId, DefinitionId)>,
    ) -> Option<Vec<Clause>> {
        let (ast, clauses) = parse_phrase(phrase, file, &self.sources[file].text, &mut self.diagnostics);
        if ast.has_errors {
            return None;
        }
        let scope = network.map(|(home, _)| self.files[&home].scope.clone()).unwrap_or_default();
        let members = network.and_then(|(_, network)| self.members(network).cloned());
        let text = File { ast, scope, ..File::default() };
        let mut resolver = Resolver::new(self, &text, Within::Condition);
        resolver.scopes.extend(members);
        for clause in &clauses {
            resolver.expression(clause.expr);
        }
        self.files.insert(file, text);
        Some(clauses)
    }
}

impl<'a> Resolver<'a> {
    /// All members come first, since any body may read those of any module.
    fn modules(&mut self) {
        let mut bodies = Vec::new();
        for item in &self.ast().items {
            if let ItemKind::Module(module) = &item.kind {
                let members = self.module_members(module);
                bodies.push((&module.body, members));
            }
        }
        for (body, members) in bodies {
            self.body(body, members);
        }
    }

    fn module_members(&mut self, module: &'a Module) -> Scope {
        let mut scope = Scope::new();
        for param in &module.params {
            self.define_once(param, Kind::Variable, module.body.span, &mut scope);
        }
        for port in &module.inputs {
            self.define_once(port, Kind::Port, module.body.span, &mut scope);
        }
        self.define_members(&module.body, &mut scope);
        if let Some(Kind::Module { members, .. }) = self.kind_mut(&module.name) {
            members.clone_from(&scope);
        }
        scope
    }

    fn kind_mut(&mut self, name: &Name) -> Option<&mut Kind> {
        let definition = self.program.meaning(name)?;
        Some(&mut self.program.definitions[definition].kind)
    }

    fn item(&mut self, item: &'a Item) {
        match &item.kind {
            ItemKind::Const { value, .. } => self.expression(*value),
            ItemKind::Function { name, params, body } => self.function(name, params, *body, item.span),
            ItemKind::Test(test) => self.test(test),
            ItemKind::Use(_) | ItemKind::Foreign { .. } | ItemKind::Module(_) => {}
        }
    }

    fn function(&mut self, name: &Name, param_names: &[Name], body: ExprId, extent: Span) {
        let mut scope = Scope::new();
        let mut defined = Vec::new();
        for param in param_names {
            defined.push(self.define_once(param, Kind::Variable, extent, &mut scope));
        }
        if let Some(Kind::Function { params, .. }) = self.kind_mut(name) {
            *params = defined;
        }
        self.scopes.push(scope);
        self.expression(body);
        self.scopes.pop();
    }

    fn test(&mut self, test: &'a Test) {
        let mut scope = Scope::new();
        if let Some(subject) = &test.subject {
            let Some(members) = self.subject_members(subject) else { return };
            scope = members;
        }
        self.within = Within::Test;
        self.define_members(&test.body, &mut scope);
        self.body(&test.body, scope);
        self.within = Within::Model;
    }

    /// The members of the network that a test is `for`.
    fn subject_members(&mut self, path: &Path) -> Option<Scope> {
        let subject = self.resolve_module(path)?;
        let module = self.module_syntax(subject)?;
        if !module.params.is_empty() || !module.inputs.is_empty() {
            let error = Diagnostic::error("`for` takes a network, and this module has parameters or inputs")
                .at(path.last().span)
                .hint("instantiate it in the test's body with `inst`");
            self.program.report(error);
            return None;
        }
        self.program.members(subject).cloned()
    }

    fn warn_of_unused(&mut self, earlier_definitions: usize) {
        let own = self.program.definitions.ids().skip(earlier_definitions);
        let unused = own.filter(|id| !self.used.contains(id));
        let warnings = unused.filter_map(|id| warning_if_unused(&self.program.definitions[id]));
        self.program.diagnostics.extend(warnings);
    }
}

fn warning_if_unused(definition: &Definition) -> Option<Diagnostic> {
    if definition.is_public || definition.name.starts_with('_') {
        return None;
    }
    let lint = match definition.kind {
        Kind::Port | Kind::Input => Lint::UnusedInput,
        Kind::Let | Kind::LocalLet => Lint::UnusedLet,
        _ => return None,
    };
    let message = format!("the {} {} is never used", definition.kind.noun(), quoted(&definition.name));
    Some(Diagnostic::warning(lint, message).at(definition.span).hint("use it, remove it, or start its name with `_`"))
}
