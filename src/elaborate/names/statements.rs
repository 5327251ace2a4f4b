//! Resolves the names in statements.

use super::definition::{Kind, Scope};
use super::lookup::Sought;
use super::resolver::{Resolver, Within};
use crate::diagnostics::{Diagnostic, option, words};
use crate::limits;
use crate::syntax::ast::{Block, ExprId, Name, ScheduleEntry, Statement, StatementKind};

impl<'a> Resolver<'a> {
    /// Resolves the body of a module or a test.
    pub fn body(&mut self, body: &'a Block, members: Scope) {
        self.scopes.push(members);
        self.block(body, 0);
        self.scopes.pop();
    }

    fn block(&mut self, block: &'a Block, depth: usize) {
        // Gathering the members has reported it.
        if depth > limits::NESTING_DEPTH {
            return;
        }
        for statement in self.statements(block) {
            self.statement(statement, depth);
        }
    }

    fn statement(&mut self, statement: &'a Statement, depth: usize) {
        match &statement.kind {
            StatementKind::Node { target, rule: value } | StatementKind::Let { target, value, .. } => {
                self.expressions(&target.indices);
                self.expression(*value);
            }
            StatementKind::Inputs(inputs) => {
                for input in inputs {
                    self.expressions(input.target.indices.iter().chain(&input.value));
                }
            }
            StatementKind::Levels { targets, lowest, highest } => {
                for target in targets {
                    self.node_with_levels(&target.name);
                    self.expressions(&target.indices);
                }
                self.expressions([lowest, highest]);
            }
            StatementKind::Drive { target, values } => {
                self.require_test(statement);
                self.expressions(&target.indices);
                self.expressions(values.iter().flatten());
            }
            StatementKind::Check(check) => {
                self.require_test(statement);
                self.expressions(&check.exprs());
            }
            StatementKind::Instance(instance) => {
                self.check_wiring(instance);
                self.expressions(&instance.target.indices);
                self.expressions(instance.wires.iter().map(|(_, value)| value));
                self.expressions(&instance.args);
            }
            StatementKind::For { var, from, to, body } => {
                self.expressions([from, to]);
                self.loop_body(var, body, depth + 1);
            }
            StatementKind::If { condition, then, otherwise } => {
                self.expression(*condition);
                self.block(then, depth + 1);
                if let Some(otherwise) = otherwise {
                    self.block(otherwise, depth + 1);
                }
            }
            StatementKind::Require(condition) => self.expression(*condition),
            StatementKind::Schedule { groups, .. } => {
                for entry in groups.iter().flatten() {
                    if let ScheduleEntry::Node(node) = *entry {
                        self.expression(node);
                    }
                }
            }
            StatementKind::Update(_) | StatementKind::Error => {}
        }
    }

    fn expressions<'e>(&mut self, exprs: impl IntoIterator<Item = &'e ExprId>) {
        for &expr in exprs {
            self.expression(expr);
        }
    }

    fn node_with_levels(&mut self, name: &Name) {
        let was_used =
            self.scopes.iter().filter_map(|scope| scope.get(&name.text)).any(|found| self.used.contains(found));
        let Some(found) = self.resolve_path(&[], name, Sought::Operand) else { return };
        // Giving an input levels is no use of it.
        if !was_used {
            self.used.remove(&found);
        }
        if !matches!(self.program.definitions[found].kind, Kind::Node | Kind::Input | Kind::Port) {
            self.report_misuse(name, found, "a node or an input", "other names take whatever value they are given");
        }
    }

    fn require_test(&mut self, statement: &Statement) {
        if self.within != Within::Test {
            let error = Diagnostic::error("this statement belongs in a test")
                .at(statement.span)
                .hint(words!("move it into `test \"title\" {{ … }}`; a run holds a node with {}", option("set")));
            self.program.report(error);
        }
    }

    fn loop_body(&mut self, var: &Name, body: &'a Block, depth: usize) {
        let mut scope = Scope::new();
        self.define_once(var, Kind::Variable, body.span, &mut scope);
        for &id in &body.statements {
            let statement = &self.ast().statements[id];
            if let StatementKind::Let { target, .. } = &statement.kind
                && statement.is_plain_let()
            {
                let local = self.define_once(&target.name, Kind::LocalLet, body.span, &mut scope);
                self.program.definitions[local].extent = statement.span;
            }
        }
        self.scopes.push(scope);
        self.block(body, depth);
        self.scopes.pop();
    }
}
