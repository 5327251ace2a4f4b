//! Resolves the names in expressions, from left to right. They can nest too deep to recurse, so what is left to do
//! waits on a stack.

use super::definition::{DefinitionId, Kind, Scope};
use super::lookup::Sought;
use super::resolver::Resolver;
use crate::diagnostics::{Diagnostic, plural, quoted};
use crate::limits;
use crate::syntax::ast::{Expr, ExprId, ItemKind, Name, Path, Reference};

enum Visit<'a> {
    Expr(ExprId),
    /// It follows the fold's range, which cannot read the variable.
    EnterFold {
        var: &'a Name,
        body: ExprId,
    },
    LeaveFold,
}

impl<'a> Resolver<'a> {
    pub fn expression(&mut self, root: ExprId) {
        let outer_scopes = self.scopes.len();
        let mut pending = vec![Visit::Expr(root)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Expr(id) => self.visit(id, &mut pending),
                Visit::EnterFold { var, body } => {
                    let folds_around = self.scopes.len() - outer_scopes;
                    self.enter_fold(var, body, folds_around, &mut pending);
                }
                Visit::LeaveFold => {
                    self.scopes.pop();
                }
            }
        }
    }

    /// Resolves the expression's own names, and pushes its operands, last first.
    fn visit(&mut self, id: ExprId, pending: &mut Vec<Visit<'a>>) {
        let (expr, _) = &self.ast().exprs[id];
        match expr {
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
            Expr::If { condition, then, otherwise } => pending.extend([*otherwise, *then, *condition].map(Visit::Expr)),
            Expr::Fold { var, from, to, body, .. } => {
                pending.extend([Visit::EnterFold { var, body: *body }, Visit::Expr(*to), Visit::Expr(*from)]);
            }
        }
    }

    fn enter_fold(&mut self, var: &Name, body: ExprId, folds_around: usize, pending: &mut Vec<Visit>) {
        if folds_around >= limits::NESTING_DEPTH {
            let error = Diagnostic::error("folds are nested past the limit of 256 deep").at(var.span);
            self.program.report(error.hint("name the inner ones with `let`"));
            return;
        }
        let (_, body_span) = self.ast().exprs[body];
        let mut scope = Scope::new();
        self.define_once(var, Kind::Variable, body_span, &mut scope);
        self.scopes.push(scope);
        pending.extend([Visit::LeaveFold, Visit::Expr(body)]);
    }

    fn call(&mut self, path: &Path, arg_count: usize) {
        let name = path.last();
        let Some(found) = self.resolve_item(path) else { return };
        let Some(param_count) = self.param_count(found) else {
            let hint = "a module has state, so it needs `inst`; an operator may be missing";
            self.report_misuse(name, found, "a function", hint);
            return;
        };
        if arg_count != param_count {
            let message = format!("{} takes {}, not {arg_count}", quoted(&name.text), plural(param_count, "argument"));
            let error = Diagnostic::error(message)
                .at(name.span)
                .label(self.program.definitions[found].span, "defined here")
                .hint("give one argument for each parameter");
            self.program.report(error);
        }
    }

    /// `None` for what is no function.
    fn param_count(&self, function: DefinitionId) -> Option<usize> {
        let definition = &self.program.definitions[function];
        let Kind::Function { params: resolved, .. } = &definition.kind else { return None };
        // A function of this file may not have been resolved yet.
        let items = &self.ast().items;
        if let Ok(place) = items.binary_search_by_key(&definition.extent, |item| item.span)
            && let ItemKind::Function { params: written, .. } = &items[place].kind
        {
            return Some(written.len());
        }
        Some(resolved.len())
    }

    fn reference(&mut self, reference: &Reference) {
        let first = &reference.segments[0];
        let mut name = &first.name;
        let Some(mut found) = self.resolve_path(&reference.library, name, Sought::Operand) else { return };
        if !first.indices.is_empty() && !self.program.definitions[found].kind.takes_indices() {
            let hint = "only nodes, inputs of networks, `let`s and instances take an index";
            self.report_misuse(name, found, "something with indices", hint);
            return;
        }
        for segment in &reference.segments[1..] {
            let Some(member) = self.resolve_member(name, found, &segment.name) else { return };
            found = member;
            name = &segment.name;
        }
        self.require_value(name, found);
    }

    fn require_value(&mut self, name: &Name, found: DefinitionId) {
        let hint = match self.program.definitions[found].kind {
            Kind::Instance(_) => format!("read one of its outputs, as in `{}.out`", name.text),
            Kind::Function { .. } => "call it with arguments in parentheses".to_owned(),
            Kind::Module { .. } | Kind::Library(_) => "make an instance with `inst`, and read its outputs".to_owned(),
            _ => return,
        };
        self.report_misuse(name, found, "a value", &hint);
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::messages;

    #[test]
    fn the_variable_of_a_fold_is_known_in_its_body_alone() {
        let text = "const C = sum(i in 0..i: i) + i;";
        assert_eq!(messages(text), ["`i` is not defined", "`i` is not defined"]);
    }

    #[test]
    fn a_call_is_checked_against_a_function_further_down() {
        assert_eq!(messages("const C = f(1); fn f(a, b) = a + b;"), ["`f` takes 2 arguments, not 1"]);
    }
}
