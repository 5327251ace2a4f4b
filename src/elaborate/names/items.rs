//! Resolves the names in each item of a file, whether or not anything uses the item.

use rustc_hash::FxHashSet;

use super::definition::{Definition, DefinitionId, Form, Kind, Scope};
use super::program::{File, Program};
use super::resolver::{Place, Resolver, Within};
use crate::diagnostics::{Diagnostic, FileId, Lint, Span, quoted};
use crate::syntax::ast::{Clause, Each, ExprId, Item, ItemKind, Module, Name, Test};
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
        if let Some(table) = ast.tables.first() {
            let error = Diagnostic::error("only a `.ban` file can read a table").at(table.span);
            self.report(error.hint("name it there with `const`, and use that name here"));
            return None;
        }
        if ast.has_errors {
            return None;
        }
        let scope = network.map(|(home, _)| self.files[&home].scope.clone()).unwrap_or_default();
        let members = network.and_then(|(_, network)| self.members(network).cloned());
        let text = File { ast, scope, ..File::default() };
        let mut resolver = Resolver::new(self, &text, Within::Condition);
        resolver.scopes.extend(members);
        for clause in &clauses {
            resolver.expression(clause.expr, Place::Signal);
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
                bodies.push((module, members));
            }
        }
        for (module, members) in bodies {
            self.scopes.push(members);
            for &length in module.inputs.iter().flat_map(|port| &port.indices) {
                self.expression(length, Place::Number);
            }
            self.body(&module.body);
            self.scopes.pop();
        }
    }

    fn module_members(&mut self, module: &'a Module) -> Scope {
        let mut scope = Scope::new();
        for param in &module.params {
            self.define_once(param, Kind::Variable, module.body.span, &mut scope);
        }
        for port in &module.inputs {
            let id = self.define_once(&port.name, Kind::Port, module.body.span, &mut scope);
            self.program.definitions[id].form = Form::with_indices(port.indices.len());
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
            ItemKind::Const { value, .. } => self.expression(*value, Place::Constant),
            ItemKind::Function { name, params, body } => self.function(name, params, *body, item.span),
            ItemKind::Test(test) => self.test(test, item.span),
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
        self.expression(body, Place::Anything);
        self.scopes.pop();
    }

    fn test(&mut self, test: &'a Test, extent: Span) {
        for each in test.loops.iter().rev() {
            self.enter_loop_of_tests(each, extent);
        }
        let members = match test.subject {
            Some(subject) => self.subject_members(subject),
            None => Some(Scope::new()),
        };
        if let Some(mut members) = members {
            self.within = Within::Test;
            self.define_members(&test.body, &mut members);
            // The variable of a loop must not be lost to a name inside the module that is tested.
            self.scopes.insert(0, members);
            self.body(&test.body);
            self.within = Within::Model;
        }
        self.scopes.clear();
    }

    /// Several tests may share the loop.
    fn enter_loop_of_tests(&mut self, each: &Each, test: Span) {
        let var = match self.program.meaning(&each.var) {
            Some(var) => var,
            None => {
                for expr in each.over.exprs() {
                    self.expression(expr, Place::Constant);
                }
                self.program.define(&each.var, Kind::Variable, each.var.span, test)
            }
        };
        self.program.definitions[var].visible_in = Span::new(test.file, each.var.span.start()..test.end());
        self.scopes.push(Scope::from([(each.var.text.clone(), var)]));
    }

    /// The members of the network or the module that a test is `for`.
    fn subject_members(&mut self, subject: ExprId) -> Option<Scope> {
        let applied = self.ast().applied(subject);
        for &arg in &applied.args {
            self.expression(arg, Place::Constant);
        }
        let module = self.resolve_module(&applied.path)?;
        if self.program.members(module).is_none() {
            let hint =
                "a test can be `for` a module that is named outright; instantiate this one in its body with `inst`";
            self.report_misuse(applied.path.last(), module, "the name of a module", hint);
        }
        self.check_parameters(applied);
        self.program.members(module).cloned()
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
