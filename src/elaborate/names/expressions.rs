//! Resolves the names in expressions.

use super::bodies::Resolver;
use super::{DefinitionId, Kind, Scope};
use crate::diagnostics::{Diagnostic, MOST_ERRORS, plural, quoted};
use crate::elaborate::stdlib::standard_library_with;
use crate::limits;
use crate::syntax::ast::{Expr, ExprId, ItemKind, Name, Path, Reference};

enum Visit<'a> {
    Expr(ExprId),
    EnterFold(&'a Name, ExprId),
    LeaveFold,
}

impl Resolver<'_> {
    pub fn expression(&mut self, root: ExprId) {
        let (ast, outer_scopes) = (self.ast, self.scopes.len());
        let mut pending = vec![Visit::Expr(root)];
        while let Some(visit) = pending.pop() {
            let id = match visit {
                Visit::Expr(id) => id,
                Visit::EnterFold(var, _) if self.scopes.len() - outer_scopes >= limits::NESTING_DEPTH => {
                    let error = Diagnostic::error("folds are nested past the limit of 256 deep").at(var.span);
                    self.program.report(error.hint("name the inner ones with `let`"));
                    continue;
                }
                Visit::EnterFold(var, body) => {
                    let scope =
                        self.variables(std::slice::from_ref(var), || Kind::Variable, ast.exprs[body].1, Scope::new());
                    self.scopes.push(scope);
                    pending.extend([Visit::LeaveFold, Visit::Expr(body)]);
                    continue;
                }
                Visit::LeaveFold => {
                    self.scopes.pop();
                    continue;
                }
            };
            match &ast.exprs[id].0 {
                Expr::Error | Expr::Integer(_) | Expr::Boolean(_) => {}
                Expr::Reference(reference) => {
                    self.reference(reference);
                    pending.extend(reference.indices().rev().map(Visit::Expr));
                }
                Expr::Call { function, args } => {
                    self.call(function, args.len());
                    pending.extend(args.iter().rev().copied().map(Visit::Expr));
                }
                Expr::Not(inner) | Expr::Negate(inner) => pending.push(Visit::Expr(*inner)),
                Expr::Binary(_, left, right) => pending.extend([*right, *left].map(Visit::Expr)),
                Expr::If { condition, then, otherwise } => {
                    pending.extend([*otherwise, *then, *condition].map(Visit::Expr))
                }
                Expr::Fold { var, from, to, body, .. } => {
                    pending.extend([Visit::EnterFold(var, *body), Visit::Expr(*to), Visit::Expr(*from)])
                }
            }
        }
    }

    /// What a name without a prefix means. Modules and functions live in the file's
    /// scope alone, so a node may share a name with one.
    fn lookup(&mut self, name: &Name, is_value: bool) -> Option<DefinitionId> {
        let local = self.scopes.iter().rev().find_map(|scope| scope.get(&name.text)).copied();
        let global = self.file.scope.get(&name.text).copied().filter(|_| !is_value || local.is_none());
        let Some(found) = global.or(local) else {
            self.unknown(name, is_value);
            return None;
        };
        if global.is_some() && !self.used_in_file_scope.contains(&name.text) {
            self.used_in_file_scope.insert(name.text.clone());
        }
        self.used.insert(found);
        self.program.occurrences.insert(name.span, found);
        Some(self.program.target(found))
    }

    fn unknown(&mut self, name: &Name, is_value: bool) {
        let may_exist = self.file.has_failed_glob
            || self.file.doubtful_names.contains(&name.text)
            || self.ast.maybe_defined.contains(&name.text);
        if may_exist || self.is_condition && is_value || self.program.errors > MOST_ERRORS {
            return;
        }
        let local = self.scopes.iter().filter(|_| is_value).flat_map(Scope::keys);
        let known = local.chain(self.file.scope.keys()).map(String::as_str).chain(["true", "false"]);
        let hint = match name.text.as_str() {
            "any" | "all" | "sum" if !is_value => {
                format!("`{0}` folds over a range: `{0}(i in 0..N: x[i])`", name.text)
            }
            _ if is_value => {
                format!("give it a rule, or declare it with `input {};`", crate::syntax::spell_name(&name.text))
            }
            _ => match standard_library_with(&name.text) {
                Some(library) => format!("import it with `use std::{library}::{};`", name.text),
                None => "define it, or import it with `use`".to_owned(),
            },
        };
        self.program.report_unknown(name, format!("{} is not defined", quoted(&name.text)), known, &hint);
    }

    fn path(&mut self, library: &[Name], name: &Name, is_value: bool) -> Option<DefinitionId> {
        let Some((first, rest)) = library.split_first() else { return self.lookup(name, is_value) };
        let (mut found, mut previous) = (self.lookup(first, false)?, first);
        for name in rest.iter().chain([name]) {
            let Kind::Library(file) = self.program.definitions[found].kind else {
                return self.misuse(
                    previous,
                    found,
                    "a library",
                    "`::` follows the name of an imported file; members take `.`",
                );
            };
            let exported = self.program.export(file, name)?;
            (found, previous) = (self.program.target(exported), name);
        }
        Some(found)
    }

    fn misuse<T>(&mut self, name: &Name, found: DefinitionId, wanted: &str, hint: &str) -> Option<T> {
        let definition = &self.program.definitions[found];
        let error = Diagnostic::error(format!(
            "expected {wanted}, found the {} {}",
            definition.kind.noun(),
            quoted(&name.text)
        ));
        self.program.report(error.at(name.span).label(definition.span, "defined here").hint(hint));
        None
    }

    pub fn module_path(&mut self, path: &Path) -> Option<DefinitionId> {
        let found = self.path(&path.0[..path.0.len() - 1], path.last(), false)?;
        match self.program.definitions[found].kind {
            Kind::Module { .. } => Some(found),
            _ => self.misuse(
                path.last(),
                found,
                "a module",
                "only modules and networks have instances; name an expression with `let`",
            ),
        }
    }

    fn call(&mut self, path: &Path, args: usize) -> Option<()> {
        let (name, found) = (path.last(), self.path(&path.0[..path.0.len() - 1], path.last(), false)?);
        let definition = &self.program.definitions[found];
        let Kind::Function { params, .. } = &definition.kind else {
            return self.misuse(
                name,
                found,
                "a function",
                "a module has state, so it needs `inst`; an operator may be missing",
            );
        };
        // A function of this file may not have been resolved yet.
        let own = self
            .ast
            .items
            .binary_search_by_key(&definition.extent, |item| item.span)
            .ok()
            .map(|place| &self.ast.items[place].kind);
        let params = if let Some(ItemKind::Function { params, .. }) = own { params.len() } else { params.len() };
        if params != args {
            let error =
                Diagnostic::error(format!("{} takes {}, not {args}", quoted(&name.text), plural(params, "argument")));
            self.program.report(
                error.at(name.span).label(definition.span, "defined here").hint("give one argument for each parameter"),
            );
        }
        Some(())
    }

    fn reference(&mut self, reference: &Reference) -> Option<()> {
        let mut name = &reference.segments[0].name;
        let mut found = self.path(&reference.library, name, true)?;
        let takes_indices =
            matches!(self.program.definitions[found].kind, Kind::Node | Kind::Input | Kind::Let | Kind::Instance(_));
        if !takes_indices && !reference.segments[0].indices.is_empty() {
            return self.misuse(
                name,
                found,
                "something with indices",
                "only nodes, inputs of networks, `let`s and instances take an index",
            );
        }
        for segment in &reference.segments[1..] {
            found = self.member(name, found, &segment.name)?;
            name = &segment.name;
        }
        match self.program.definitions[found].kind {
            Kind::Instance(_) => {
                self.misuse(name, found, "a value", &format!("read one of its outputs, as in `{}.out`", name.text))
            }
            Kind::Function { .. } => self.misuse(name, found, "a value", "call it with arguments in parentheses"),
            Kind::Module { .. } | Kind::Library(_) => {
                self.misuse(name, found, "a value", "make an instance with `inst`, and read its outputs")
            }
            _ => Some(()),
        }
    }

    fn member(&mut self, owner_name: &Name, owner: DefinitionId, name: &Name) -> Option<DefinitionId> {
        let definitions = &self.program.definitions;
        let Kind::Instance(modules) = &definitions[owner].kind else {
            return self.misuse(owner_name, owner, "an instance", "a name that holds a `.` goes in backticks");
        };
        let scopes = || {
            modules.iter().filter_map(|&module| {
                if let Kind::Module { members, .. } = &definitions[module].kind { Some(members) } else { None }
            })
        };
        let candidates: Vec<DefinitionId> = scopes().filter_map(|members| members.get(&name.text).copied()).collect();
        let is_readable = |id: &DefinitionId| {
            definitions[*id].is_public || self.in_test && !matches!(definitions[*id].kind, Kind::Variable)
        };
        let Some(found) = candidates.iter().copied().find(is_readable).or(candidates.first().copied()) else {
            if !modules.is_empty() && !self.ast.maybe_defined.contains(&name.text) {
                let known: Vec<String> =
                    scopes().flatten().filter(|(_, id)| is_readable(id)).map(|(name, _)| name.clone()).collect();
                let known = || known.iter().map(String::as_str);
                let hint = if known().count() == 0 {
                    "it has no `pub` outputs".to_owned()
                } else {
                    format!("its outputs are {}", crate::diagnostics::name_list(known()))
                };
                self.program.report_unknown(
                    name,
                    format!("{} has no output {}", quoted(&owner_name.text), quoted(&name.text)),
                    known(),
                    &hint,
                );
            }
            return None;
        };
        if !is_readable(&found) {
            let error = Diagnostic::error(format!("{} is private to its module", quoted(&name.text))).at(name.span);
            self.program.report(
                error
                    .label(self.program.definitions[found].span, "defined here")
                    .hint("mark it `pub` to make it an output"),
            );
        }
        self.used.extend(candidates);
        self.program.occurrences.insert(name.span, found);
        Some(found)
    }
}
