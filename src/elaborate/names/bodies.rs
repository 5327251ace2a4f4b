//! Resolves the names in statements, whether or not anything instantiates them.

use rustc_hash::FxHashSet;

use super::{DefinitionId, File, Kind, Program, Scope};
use crate::diagnostics::{Diagnostic, Lint, Span, name_list, plural, quoted};
use crate::ids::Id;
use crate::limits;
use crate::syntax::ast::*;

pub(super) struct Resolver<'a> {
    pub program: &'a mut Program,
    pub file: &'a File,
    pub ast: &'a Ast,
    /// Innermost last. The file's own scope lies under them all.
    pub scopes: Vec<Scope>,
    pub used: FxHashSet<DefinitionId>,
    pub used_in_file_scope: FxHashSet<String>,
    /// Tests may read what is private.
    pub in_test: bool,
    /// Unknown names are the nodes of a model that is not at hand.
    pub is_condition: bool,
}

/// Returns the names of the file's scope that were used.
pub fn resolve_file(program: &mut Program, file: &File) -> FxHashSet<String> {
    let first_member = program.definitions.len();
    let mut resolver = Resolver::new(program, file, &file.ast);
    let modules: Vec<(&Module, Option<DefinitionId>)> = (file.ast.items.iter())
        .filter_map(|item| {
            if let ItemKind::Module(module) = &item.kind {
                Some((module, resolver.program.meaning(&module.name)))
            } else {
                None
            }
        })
        .collect();
    // Members come first, since any body may read those of any module.
    let mut module_scopes = Vec::new();
    for &(module, definition) in &modules {
        let mut scope = resolver.variables(&module.params, || Kind::Variable, module.body.span, Scope::new());
        scope = resolver.variables(&module.inputs, || Kind::Port, module.body.span, scope);
        resolver.declare_block(&module.body, module.body.span, false, &mut scope, 0);
        if let Some(Kind::Module { members, .. }) = definition.map(|id| &mut resolver.program.definitions[id].kind) {
            members.clone_from(&scope);
        }
        module_scopes.push(scope);
    }
    for ((module, _), scope) in modules.into_iter().zip(module_scopes) {
        resolver.scopes = vec![scope];
        resolver.block(&module.body, 0);
    }
    file.ast.items.iter().for_each(|item| resolver.item(item));
    if !file.ast.has_errors {
        resolver.warn_unused(first_member);
    }
    resolver.used_in_file_scope
}

pub fn resolve_condition(program: &mut Program, ast: &Ast, root: ExprId) {
    let file = File::default();
    Resolver { is_condition: true, ..Resolver::new(program, &file, ast) }.expression(root);
}

impl<'a> Resolver<'a> {
    fn new(program: &'a mut Program, file: &'a File, ast: &'a Ast) -> Self {
        let (used, used_in_file_scope) = Default::default();
        Self { program, file, ast, scopes: Vec::new(), used, used_in_file_scope, in_test: false, is_condition: false }
    }

    pub fn variables(&mut self, names: &[Name], kind: impl Fn() -> Kind, visible_in: Span, mut scope: Scope) -> Scope {
        for name in names {
            let definition = self.program.define(name, kind(), name.span, visible_in);
            if let Some(first) = scope.insert(name.text.clone(), definition) {
                self.program.report_duplicate(name, self.program.definitions[first].span);
            }
        }
        scope
    }

    fn item(&mut self, item: &Item) {
        self.scopes.clear();
        match &item.kind {
            ItemKind::Const { value, .. } => self.expression(*value),
            ItemKind::Function { name, params, body } => {
                let scope = self.variables(params, || Kind::Variable, item.span, Scope::new());
                let ids = params.iter().filter_map(|param| self.program.meaning(param)).collect();
                if let Some(Kind::Function { params, .. }) =
                    self.program.meaning(name).map(|id| &mut self.program.definitions[id].kind)
                {
                    *params = ids;
                }
                self.scopes.push(scope);
                self.expression(*body);
            }
            ItemKind::Test(test) => self.test(test),
            ItemKind::Use(_) | ItemKind::Foreign { .. } | ItemKind::Module(_) => {}
        }
    }

    fn test(&mut self, test: &Test) {
        let mut scope = Scope::new();
        if let Some(path) = &test.subject {
            let Some(subject) = self.module_path(path) else { return };
            if self.header(subject).is_some_and(|module| !module.params.is_empty() || !module.inputs.is_empty()) {
                let error = Diagnostic::error("`for` takes a network, and this module has parameters or inputs")
                    .at(path.last().span);
                return self.program.report(error.hint("instantiate it in the test's body with `inst`"));
            }
            if let Kind::Module { members, .. } = &self.program.definitions[subject].kind {
                scope.clone_from(members);
            }
        }
        self.in_test = true;
        self.declare_block(&test.body, test.body.span, false, &mut scope, 0);
        self.scopes.push(scope);
        self.block(&test.body, 0);
        self.in_test = false;
    }

    /// Enters what `block` defines into `scope`. The plain `let`s of a loop are left for [`Self::block`].
    fn declare_block(&mut self, block: &Block, body: Span, is_loop: bool, scope: &mut Scope, depth: usize) {
        if depth > limits::NESTING_DEPTH {
            let error = Diagnostic::error("blocks are nested past the limit of 256 deep").at(block.span);
            return self.program.report(error.hint("flatten them, or move the inner ones into a module"));
        }
        for statement in self.program.watch.guard(&block.statements).map(|&id| &self.ast.statements[id]) {
            let mut declare =
                |this: &mut Self, target: &Indexed, kind| this.declare(target, kind, statement, body, scope);
            match &statement.kind {
                StatementKind::Node { target, .. } => declare(self, target, Kind::Node),
                StatementKind::Drive { target, .. } => declare(self, target, Kind::Node),
                StatementKind::Inputs(targets) => targets.iter().for_each(|target| declare(self, target, Kind::Input)),
                StatementKind::Let { target, .. } if !is_loop || !statement.is_plain_let() => {
                    declare(self, target, Kind::Let)
                }
                StatementKind::Instance(instance) => {
                    let module = self.module_path(&instance.module);
                    declare(self, &instance.target, Kind::Instance(module.into_iter().collect()));
                }
                StatementKind::For { body: inner, .. } => self.declare_block(inner, body, true, scope, depth + 1),
                StatementKind::If { then, otherwise, .. } => {
                    std::iter::once(then)
                        .chain(otherwise)
                        .for_each(|inner| self.declare_block(inner, body, false, scope, depth + 1));
                }
                StatementKind::Let { .. }
                | StatementKind::Check(_)
                | StatementKind::Require(_)
                | StatementKind::Error => {}
            }
        }
    }

    fn declare(&mut self, target: &Indexed, kind: Kind, statement: &Statement, body: Span, scope: &mut Scope) {
        let name = &target.name;
        let Some(&id) = scope.get(&name.text) else {
            let id = self.program.define(name, kind, statement.span, body);
            self.program.definitions[id].is_public = statement.is_public;
            scope.insert(name.text.clone(), id);
            return;
        };
        // Whether two definitions clash depends on indices and conditions, which lowering knows.
        let first = &mut self.program.definitions[id];
        first.is_public |= statement.is_public;
        match (&mut first.kind, kind) {
            (Kind::Instance(modules), Kind::Instance(more)) => {
                modules.extend(more.into_iter().filter(|module| !modules.contains(module)).collect::<Vec<_>>())
            }
            (Kind::Node | Kind::Input | Kind::Let, Kind::Node | Kind::Input | Kind::Let) => {}
            _ => return self.program.report_duplicate(name, self.program.definitions[id].span),
        }
        self.program.occurrences.insert(name.span, id);
    }

    fn block(&mut self, block: &Block, depth: usize) {
        if depth > limits::NESTING_DEPTH {
            return;
        }
        for statement in self.program.watch.guard(&block.statements).map(|&id| &self.ast.statements[id]) {
            if matches!(statement.kind, StatementKind::Drive { .. } | StatementKind::Check(_)) && !self.in_test {
                let error = Diagnostic::error("this statement belongs in a test").at(statement.span);
                self.program
                    .report(error.hint("move it into `test \"title\" { … }`; a run holds a node with `--set NAME=0`"));
            }
            let (target, exprs) = match &statement.kind {
                StatementKind::Node { target, rule: value } | StatementKind::Let { target, value, .. } => {
                    (std::slice::from_ref(target), vec![*value])
                }
                StatementKind::Inputs(targets) => (&targets[..], Vec::new()),
                StatementKind::Drive { target, values } => {
                    (std::slice::from_ref(target), values.iter().flatten().copied().collect())
                }
                StatementKind::Instance(instance) => {
                    self.wiring(instance);
                    (
                        std::slice::from_ref(&instance.target),
                        instance.wires.iter().map(|wire| wire.1).chain(instance.args.iter().copied()).collect(),
                    )
                }
                StatementKind::Check(check) => (&[][..], check.exprs()),
                StatementKind::For { from, to, .. } => (&[][..], vec![*from, *to]),
                StatementKind::If { condition, .. } | StatementKind::Require(condition) => (&[][..], vec![*condition]),
                StatementKind::Error => continue,
            };
            target.iter().flat_map(|target| &target.indices).chain(&exprs).for_each(|&expr| self.expression(expr));
            match &statement.kind {
                StatementKind::For { var, body, .. } => self.loop_body(var, body, depth),
                StatementKind::If { then, otherwise, .. } => {
                    std::iter::once(then).chain(otherwise).for_each(|inner| self.block(inner, depth + 1))
                }
                _ => {}
            }
        }
    }

    fn loop_body(&mut self, var: &Name, body: &Block, depth: usize) {
        let mut scope = self.variables(std::slice::from_ref(var), || Kind::Variable, body.span, Scope::new());
        for statement in
            body.statements.iter().map(|&id| &self.ast.statements[id]).filter(|statement| statement.is_plain_let())
        {
            if let StatementKind::Let { target, .. } = &statement.kind {
                scope = self.variables(std::slice::from_ref(&target.name), || Kind::LocalLet, body.span, scope);
                self.program.definitions[scope[&target.name.text]].extent = statement.span;
            }
        }
        self.scopes.push(scope);
        self.block(body, depth + 1);
        self.scopes.pop();
    }

    /// The syntax of a module, which may be in the file being resolved.
    fn header(&self, definition: DefinitionId) -> Option<&Module> {
        let own = || match (&self.program.definitions[definition].kind, &self.ast.items) {
            (Kind::Module { item, .. }, items) if let ItemKind::Module(module) = &items[*item].kind => Some(module),
            _ => None,
        };
        self.program.module(definition).map(|(module, _)| module).or_else(own)
    }

    fn wiring(&mut self, instance: &Instance) {
        let name = instance.module.last();
        let Some(module) = self.program.meaning(name).and_then(|definition| self.header(definition)) else { return };
        let (params, ports, defined_at) = (module.params.len(), module.inputs.clone(), module.name.span);
        if params != instance.args.len() {
            let message =
                format!("{} takes {}, not {}", quoted(&name.text), plural(params, "parameter"), instance.args.len());
            let error = Diagnostic::error(message).at(name.span).label(defined_at, "defined here");
            self.program.report(error.hint("parameters go between `<` and `>`, and inputs between parentheses"));
        }
        let by_name: rustc_hash::FxHashMap<&str, &Name> = ports.iter().map(|port| (port.text.as_str(), port)).collect();
        let (mut wired, mut has_stray) = (rustc_hash::FxHashMap::default(), false);
        for (wire, _) in &instance.wires {
            if let Some(first) = wired.insert(wire.text.as_str(), wire.span) {
                self.program.report_duplicate(wire, first);
            }
            if let Some(port) = by_name.get(wire.text.as_str()).and_then(|port| self.program.meaning(port)) {
                self.program.occurrences.insert(wire.span, port);
            } else {
                let known = || ports.iter().map(|port| port.text.as_str());
                let hint = if ports.is_empty() {
                    "only a module has inputs to wire, in parentheses after its name".to_owned()
                } else {
                    format!("its inputs are {}", name_list(known()))
                };
                self.program.report_unknown(
                    wire,
                    format!("{} has no input {}", quoted(&name.text), quoted(&wire.text)),
                    known(),
                    &hint,
                );
                has_stray = true;
            }
        }
        let loose: Vec<&str> =
            ports.iter().map(|port| port.text.as_str()).filter(|port| !wired.contains_key(port)).collect();
        if let (Some(first), false) = (loose.first(), has_stray) {
            let error = Diagnostic::error(format!(
                "nothing is wired to {} of {}",
                name_list(loose.iter().copied()),
                quoted(&name.text)
            ));
            let hint = format!("wire every input, as in `({}: …)`", crate::syntax::spell_name(first));
            self.program.report(error.at(name.span).label(defined_at, "defined here").hint(hint));
        }
    }

    fn warn_unused(&mut self, first: usize) {
        for id in (first..self.program.definitions.len()).map(DefinitionId::new).filter(|id| !self.used.contains(id)) {
            let definition = &self.program.definitions[id];
            let lint = match definition.kind {
                _ if definition.is_public || definition.name.starts_with('_') => continue,
                Kind::Port | Kind::Input => Lint::UnusedInput,
                Kind::Let | Kind::LocalLet => Lint::UnusedLet,
                _ => continue,
            };
            let warning = Diagnostic::warning(
                lint,
                format!("the {} {} is never used", definition.kind.noun(), quoted(&definition.name)),
            );
            self.program
                .diagnostics
                .push(warning.at(definition.span).hint("use it, remove it, or start its name with `_`"));
        }
    }
}
