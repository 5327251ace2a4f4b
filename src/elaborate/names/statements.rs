//! Resolves the names in statements.

use super::definition::{Kind, Scope};
use super::resolver::{Place, Resolver, Sought, Within};
use crate::diagnostics::Diagnostic;
use crate::limits;
use crate::syntax::ast::{
    Block, Check, Each, ExprId, Name, Over, ScheduleEntry, ScheduleGroup, Statement, StatementKind,
};

impl<'a> Resolver<'a> {
    /// Resolves the body of a module or a test, whose members are in scope.
    pub fn body(&mut self, body: &'a Block) {
        self.body = Some(body.span);
        self.block(body, 0);
        self.body = None;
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
            StatementKind::Node { target, rule } => {
                self.numbers(&target.indices);
                self.expression(*rule, Place::Signal);
            }
            StatementKind::Let { target, value, is_const } => {
                self.numbers(&target.indices);
                self.expression(*value, if *is_const { Place::Constant } else { Place::Anything });
            }
            StatementKind::Inputs(inputs) => {
                for input in inputs {
                    self.numbers(input.target.indices.iter().chain(&input.value));
                }
            }
            StatementKind::Levels { targets, lowest, highest } => {
                for target in targets {
                    self.node_with_levels(&target.name);
                    self.numbers(&target.indices);
                }
                self.numbers([lowest, highest]);
            }
            StatementKind::Drive { target, values } => {
                self.require_test(statement);
                self.numbers(&target.indices);
                self.expression(*values, Place::Constant);
            }
            &StatementKind::Rate { node, value, .. } => {
                self.nodes(node);
                self.expression(value, Place::Anything);
            }
            StatementKind::Check(check) => self.check(check, statement),
            StatementKind::Instance(instance) => {
                self.check_wiring(instance, statement);
                self.numbers(&instance.target.indices);
                for &(_, value) in &instance.wires {
                    self.expression(value, Place::Anything);
                }
                for &arg in &self.ast().applied(instance.module).args {
                    self.expression(arg, Place::Constant);
                }
            }
            StatementKind::For { each, body } => {
                if matches!(each.over, Over::Array(_)) && self.has_only_sets(body) {
                    for expr in each.over.exprs() {
                        self.nodes(expr);
                    }
                } else {
                    self.domain(each);
                }
                self.loop_body(&each.var, body, depth + 1);
            }
            StatementKind::If { condition, then, otherwise } => {
                self.numbers([condition]);
                self.block(then, depth + 1);
                if let Some(otherwise) = otherwise {
                    self.block(otherwise, depth + 1);
                }
            }
            StatementKind::Require(condition) => self.numbers([condition]),
            StatementKind::Schedule { groups, .. } => {
                for group in groups {
                    self.schedule_group(group, statement);
                }
            }
            StatementKind::Update(_) | StatementKind::Error => {}
        }
    }

    fn numbers<'e>(&mut self, exprs: impl IntoIterator<Item = &'e ExprId>) {
        for &expr in exprs {
            self.expression(expr, Place::Number);
        }
    }

    /// A loop that only holds or starts nodes may run over private ones.
    fn has_only_sets(&self, body: &'a Block) -> bool {
        let mut blocks = vec![body];
        while let Some(block) = blocks.pop() {
            for statement in self.statements(block) {
                match &statement.kind {
                    StatementKind::Check(Check::Set { .. } | Check::Start { .. }) | StatementKind::Rate { .. } => {}
                    StatementKind::For { body, .. } => blocks.push(body),
                    StatementKind::If { then, otherwise, .. } => blocks.extend([then].into_iter().chain(otherwise)),
                    _ => return false,
                }
            }
        }
        true
    }

    fn domain(&mut self, each: &Each) {
        match each.over {
            Over::Range { from, to, .. } => self.numbers([&from, &to]),
            Over::Array(array) => self.expression(array, Place::Anything),
        }
    }

    fn check(&mut self, check: &Check, statement: &Statement) {
        if !matches!(check, Check::Set { .. } | Check::Start { .. }) {
            self.require_test(statement);
        }
        match *check {
            Check::Expect { signal, values } => {
                self.expression(signal, Place::Signal);
                self.expression(values, Place::Constant);
            }
            Check::Start { node, value } | Check::Set { node, value } => {
                self.nodes(node);
                self.expression(value, Place::Constant);
            }
            Check::Count { period, count, .. } => self.numbers(period.iter().chain([&count])),
            Check::Periods(periods) => self.expression(periods, Place::Constant),
            Check::Period { bound, .. } => self.numbers([&bound]),
            Check::Holds { condition, .. } | Check::Temporal(condition) => self.expression(condition, Place::Signal),
        }
    }

    /// An expression that picks nodes out, and does not read them.
    fn nodes(&mut self, expr: ExprId) {
        let around = std::mem::replace(&mut self.within, Within::Experiment);
        self.expression(expr, Place::Anything);
        self.within = around;
    }

    fn schedule_group(&mut self, group: &ScheduleGroup, statement: &Statement) {
        let mut scope = Scope::new();
        let entries = match group {
            ScheduleGroup::Array(array) => return self.nodes(*array),
            ScheduleGroup::One(entries) => entries,
            ScheduleGroup::Each(each, entries) => {
                for expr in each.over.exprs() {
                    self.nodes(expr);
                }
                self.define_once(&each.var, Kind::Variable, statement.span, &mut scope);
                entries
            }
        };
        self.scopes.push(scope);
        for entry in entries {
            if let ScheduleEntry::Nodes(nodes) = *entry {
                self.nodes(nodes);
            }
        }
        self.scopes.pop();
    }

    fn node_with_levels(&mut self, name: &Name) {
        let was_used =
            self.scopes.iter().filter_map(|scope| scope.get(&name.text)).any(|found| self.used.contains(found));
        let Some(found) = self.resolve_path(&[], name, Sought::Operand(Place::Signal)) else { return };
        self.program.definitions[found].form.has_levels = true;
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
                .hint("move it into `test \"title\" { … }`");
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
