//! Resolves the names in expressions, from left to right. They can nest too deep to recurse, so what is left to do
//! waits on a stack.

use super::builtins::Builtin;
use super::definition::{DefinitionId, Kind, Scope};
use super::resolver::{Place, Resolver, Sought, Within};
use crate::diagnostics::{Diagnostic, plural, quoted};
use crate::limits;
use crate::syntax::ast::{Expr, ExprId, FoldKind, ItemKind, Name, Over, Path, Reference};

enum Visit<'a> {
    Expr(ExprId, Place),
    /// It follows the fold's range, which cannot read the variable.
    EnterFold {
        var: &'a Name,
        body: ExprId,
        place: Place,
    },
    LeaveFold,
}

/// Last first, as a stack takes them.
fn visits<'a>(exprs: impl DoubleEndedIterator<Item = ExprId>, place: Place) -> impl Iterator<Item = Visit<'a>> {
    exprs.rev().map(move |expr| Visit::Expr(expr, place))
}

impl<'a> Resolver<'a> {
    pub fn expression(&mut self, root: ExprId, place: Place) {
        let outer_scopes = self.scopes.len();
        let mut pending = vec![Visit::Expr(root, place)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Expr(id, place) => self.visit(id, place, &mut pending),
                Visit::EnterFold { var, body, place } => {
                    if self.enter_fold(var, body, self.scopes.len() - outer_scopes) {
                        pending.extend([Visit::LeaveFold, Visit::Expr(body, place)]);
                    }
                }
                Visit::LeaveFold => {
                    self.scopes.pop();
                }
            }
        }
    }

    /// Resolves the expression's own names, and pushes its operands, last first.
    fn visit(&mut self, id: ExprId, place: Place, pending: &mut Vec<Visit<'a>>) {
        let (expr, _) = &self.ast().exprs[id];
        let (operand, part) = (place.of_operand(), place.of_part());
        match expr {
            Expr::Error | Expr::Integer(_) | Expr::Decimal(_) | Expr::Boolean(_) | Expr::Blank | Expr::Table(_) => {}
            Expr::Reference(reference) => {
                self.reference(reference, place);
                pending.extend(visits(reference.indices(), Place::Number));
            }
            Expr::Call { function, args } => {
                self.call(function, args.len());
                // The argument of `table(weights)` is a file's name without its quotes.
                if function.last().text != "table" || self.program.meaning(function.last()).is_some() {
                    pending.extend(visits(args.iter().copied(), part));
                }
            }
            Expr::Applied(applied) => {
                self.resolve_module(&applied.path);
                pending.extend(visits(applied.args.iter().copied(), Place::Constant));
            }
            Expr::Array(elements) => pending.extend(visits(elements.iter().copied(), part)),
            Expr::Index { array, index } => {
                pending.extend([Visit::Expr(*index, Place::Number), Visit::Expr(*array, part)]);
            }
            Expr::Past { signal, age } => {
                pending.extend([Visit::Expr(*age, Place::Number), Visit::Expr(*signal, operand)]);
            }
            Expr::Temporal(_, operands) => pending.extend(visits(operands.iter().copied(), operand)),
            Expr::Not(inner) | Expr::Negate(inner) => pending.push(Visit::Expr(*inner, operand)),
            Expr::Binary(_, left, right) => pending.extend(visits([*left, *right].into_iter(), operand)),
            Expr::If { condition, then, otherwise } => {
                pending.extend(visits([*then, *otherwise].into_iter(), place));
                pending.push(Visit::Expr(*condition, operand));
            }
            Expr::Fold { kind, each, body } => {
                let place = if *kind == FoldKind::Array { part } else { operand };
                pending.push(Visit::EnterFold { var: &each.var, body: *body, place });
                let domain = if matches!(each.over, Over::Array(_)) { part } else { Place::Number };
                pending.extend(visits(each.over.exprs().into_iter(), domain));
            }
        }
    }

    /// Returns whether it is within the limit.
    fn enter_fold(&mut self, var: &Name, body: ExprId, folds_around: usize) -> bool {
        if folds_around >= limits::NESTING_DEPTH {
            let error = Diagnostic::error("folds are nested past the limit of 256 deep").at(var.span);
            self.program.report(error.hint("name the inner ones with `let`"));
            return false;
        }
        let (_, body_span) = self.ast().exprs[body];
        let mut scope = Scope::new();
        self.define_once(var, Kind::Variable, body_span, &mut scope);
        self.scopes.push(scope);
        true
    }

    /// The function that needs no import, unless an item or a parameter has its name.
    fn builtin(&self, Path(names): &Path) -> Option<Builtin> {
        let [name] = &names[..] else { return None };
        let builtin = Builtin::named(&name.text)?;
        let kind_in = |scope: &Scope| scope.get(&name.text).map(|&found| &self.program.definitions[found].kind);
        let is_parameter = matches!(self.scopes.iter().rev().find_map(kind_in), Some(Kind::Variable));
        let is_item = kind_in(&self.file.scope).is_some_and(|kind| !matches!(kind, Kind::Const(_)));
        let is_hidden = is_parameter || is_item || self.file.may_have_lost(&name.text);
        if is_hidden { None } else { Some(builtin) }
    }

    fn call(&mut self, path: &Path, arg_count: usize) {
        let name = path.last();
        let wrong_count = |wanted: usize| {
            let message = format!("{} takes {}, not {arg_count}", quoted(&name.text), plural(wanted, "argument"));
            Diagnostic::error(message).at(name.span)
        };
        if let Some(builtin) = self.builtin(path) {
            if !builtin.takes(arg_count) {
                let hint = format!("write `{}({})`", name.text, builtin.params().join(", "));
                self.program.report(wrong_count(builtin.params().len()).hint(hint));
            }
            return;
        }
        let Some(found) = self.resolve_item(path) else { return };
        if self.program.definitions[found].kind.holds_anything() {
            return;
        }
        let Some(param_count) = self.param_count(found) else {
            let hint = "a module has state, so it needs `inst`; an index goes in `[…]`; an operator may be missing";
            self.report_misuse(name, found, "a function", hint);
            return;
        };
        if arg_count != param_count {
            let error = wrong_count(param_count).label(self.program.definitions[found].span, "defined here");
            self.program.report(error.hint("give one argument for each parameter"));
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

    fn reference(&mut self, reference: &Reference, place: Place) {
        let first = &reference.segments[0];
        let mut name = &first.name;
        let Some(mut found) = self.resolve_path(&reference.library, name, Sought::Operand(place)) else { return };
        if !first.indices.is_empty() && !self.program.definitions[found].kind.takes_indices() {
            let hint = "the arguments of a function go in `(…)`, and those of a module in `<…>`";
            self.report_misuse(name, found, "something with indices", hint);
            return;
        }
        let outputs = &reference.segments[1..];
        if self.within != Within::Model {
            self.program.may_be_private.extend(outputs.iter().map(|output| output.name.span));
        }
        for (done, output) in outputs.iter().enumerate() {
            let Some(member) = self.resolve_member(name, found, &output.name) else {
                if self.program.late_names.contains(&output.name.span) {
                    self.program.late_names.extend(outputs[done..].iter().map(|later| later.name.span));
                }
                return;
            };
            found = member;
            name = &output.name;
        }
        if place.is_scalar() || matches!(self.program.definitions[found].kind, Kind::Library(_)) {
            self.require_value(name, found);
        }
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
