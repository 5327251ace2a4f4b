//! Gathers what the body of a module or a test defines.
//!
//! Loops and `if`s hide nothing: the `x` of `for i in 0..3 { x[i]' = 0; }` is a member of the whole module. The one
//! exception is a private `let` without indices directly inside a loop, which belongs to each turn.

use super::definition::{DefinitionId, Form, Kind, Scope};
use super::resolver::Resolver;
use crate::diagnostics::{Diagnostic, Span};
use crate::limits;
use crate::syntax::ast::{Block, Indexed, Name, Path, Statement, StatementKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BlockKind {
    /// The body of a module or a test, or a branch of an `if`.
    Plain,
    LoopBody,
}

/// The members found so far.
struct Members<'a> {
    scope: &'a mut Scope,
    visible_in: Span,
    /// Those of the loops round the statement.
    variables: Vec<String>,
}

impl<'a> Resolver<'a> {
    pub fn define_members(&mut self, body: &'a Block, scope: &mut Scope) {
        self.gather_block(
            body,
            BlockKind::Plain,
            0,
            &mut Members { scope, visible_in: body.span, variables: Vec::new() },
        );
    }

    fn gather_block(&mut self, block: &'a Block, kind: BlockKind, depth: usize, members: &mut Members) {
        if depth > limits::NESTING_DEPTH {
            let error = Diagnostic::error("blocks are nested past the limit of 256 deep").at(block.span);
            self.program.report(error.hint("flatten them, or move the inner ones into a module"));
            return;
        }
        for statement in self.statements(block) {
            let belongs_to_turn = kind == BlockKind::LoopBody && statement.is_plain_let();
            if !belongs_to_turn {
                self.gather_statement(statement, depth, members);
            }
        }
    }

    fn gather_statement(&mut self, statement: &'a Statement, depth: usize, members: &mut Members) {
        match &statement.kind {
            StatementKind::Node { target, .. } | StatementKind::Drive { target, .. } => {
                self.add_member(target, Kind::Node, statement, members);
            }
            StatementKind::Inputs(inputs) => {
                for input in inputs {
                    self.add_member(&input.target, Kind::Input, statement, members);
                }
            }
            StatementKind::Let { target, .. } => self.add_member(target, Kind::Let, statement, members),
            StatementKind::Instance(instance) => {
                let path = &self.ast().applied(instance.module).path;
                let found = if self.may_be_variable(path, members) { None } else { self.resolve_module(path) };
                let module = found.filter(|&found| self.program.members(found).is_some());
                self.add_member(&instance.target, Kind::Instance(Vec::from_iter(module)), statement, members);
                if let Some(member) = self.program.meaning(&instance.target.name) {
                    self.program.definitions[member].form.has_open_module |= module.is_none();
                }
            }
            StatementKind::For { each, body } => {
                members.variables.push(each.var.text.clone());
                self.gather_block(body, BlockKind::LoopBody, depth + 1, members);
                members.variables.pop();
            }
            StatementKind::If { then, otherwise, .. } => {
                self.gather_block(then, BlockKind::Plain, depth + 1, members);
                if let Some(otherwise) = otherwise {
                    self.gather_block(otherwise, BlockKind::Plain, depth + 1, members);
                }
            }
            StatementKind::Levels { .. }
            | StatementKind::Rate { .. }
            | StatementKind::Update(_)
            | StatementKind::Schedule { .. }
            | StatementKind::Check(_)
            | StatementKind::Require(_)
            | StatementKind::Error => {}
        }
    }

    /// Such a name is looked up with the others of its statement, once all the scopes round it are known.
    fn may_be_variable(&self, Path(names): &Path, members: &Members) -> bool {
        let [Name { text, .. }] = &names[..] else { return false };
        let mut around = self.scopes.iter().chain([&*members.scope]).filter_map(|scope| scope.get(text));
        let is_parameter = around.any(|&found| matches!(self.program.definitions[found].kind, Kind::Variable));
        is_parameter || members.variables.contains(text) || !self.file.scope.contains_key(text)
    }

    fn add_member(&mut self, target: &Indexed, kind: Kind, statement: &Statement, members: &mut Members) {
        let Indexed { name, indices } = target;
        let has_let = matches!(kind, Kind::Let);
        if let Some(&first) = members.scope.get(&name.text) {
            let form = &mut self.program.definitions[first].form;
            form.fewest_indices = form.fewest_indices.min(indices.len());
            form.most_indices = form.most_indices.max(indices.len());
            form.has_let |= has_let;
            self.define_again(first, name, kind, statement);
            return;
        }
        let id = self.program.define(name, kind, statement.span, members.visible_in);
        self.program.definitions[id].is_public = statement.is_public;
        self.program.definitions[id].form = Form { has_let, ..Form::with_indices(indices.len()) };
        members.scope.insert(name.text.clone(), id);
    }

    /// Whether two statements of like kinds clash depends on indices and conditions, which lowering knows.
    fn define_again(&mut self, id: DefinitionId, name: &Name, kind: Kind, statement: &Statement) {
        let first = &mut self.program.definitions[id];
        first.is_public |= statement.is_public;
        match (&mut first.kind, kind) {
            (Kind::Instance(modules), Kind::Instance(more)) => {
                for module in more {
                    if !modules.contains(&module) {
                        modules.push(module);
                    }
                }
            }
            (Kind::Node | Kind::Input | Kind::Let, Kind::Node | Kind::Input | Kind::Let) => {}
            (Kind::Port, _) if matches!(statement.kind, StatementKind::Drive { .. }) => {}
            _ => {
                let first_span = first.span;
                self.program.report_duplicate(name, first_span);
                return;
            }
        }
        self.program.occurrences.insert(name.span, id);
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::messages;

    #[test]
    fn only_a_plain_let_belongs_to_its_loop() {
        let text = "network N { for i in 0..1 { let a = y; let b[i] = a; } y' = b[0] | a; }";
        assert_eq!(messages(text), ["`a` is not defined"]);
    }

    #[test]
    fn a_name_cannot_be_a_parameter_and_a_node() {
        assert_eq!(messages("module M<x>() { x' = 0; }"), ["`x` is defined twice"]);
    }
}
