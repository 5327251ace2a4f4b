//! Checks a module with parameters, or a function, before anything gives it arguments.
//!
//! Each statement is evaluated once, by the same evaluator as ever. A parameter or the variable of a loop is poison, so
//! nothing is said of what depends on it. A node or an input is a fresh wire, whatever its indices. What is left is wrong
//! for every argument that reaches the statement: in `for i in 0..N { x[i]' = x[i - 1] + 2; }`, the rule is a sum.

use std::rc::Rc;

use super::frame::Frame;
use super::state::Lowering;
use super::steps::Effort;
use super::value::{Arrays, Slot, Value};
use crate::diagnostics::{Diagnostic, FileId, Span, quoted};
use crate::elaborate::{Definition, DefinitionId, Kind, Program};
use crate::ids::Id;
use crate::ir::NodeId;
use crate::limits;
use crate::syntax::ast::{Block, ExprId, Indexed, Instance, ItemKind, Name, Reference, Statement, StatementKind};

pub fn check_generic_items(program: &Program, file: FileId, diagnostics: &mut Vec<Diagnostic>) {
    for item in &program.ast(file).items {
        // Running out of steps is no fault of the item's, so it must be silent.
        let mut lowering =
            Lowering { is_generic: true, is_declaring: false, ..Lowering::new(program, Effort::Interactive) };
        let top = Frame::top(file);
        match &item.kind {
            ItemKind::Function { params, body, .. } => {
                lowering.evaluate(*body, &top.inner(lowering.unknown(params)));
            }
            ItemKind::Module(module)
                if !module.params.is_empty() && !program.ast(file).unclosed.contains(&module.body.span.start()) =>
            {
                let frame = lowering.with_lets_of(&module.body, lowering.unknown(&module.params), &top);
                lowering.check_block(&module.body, &frame, 0);
            }
            _ => {}
        }
        diagnostics.append(&mut lowering.errors);
    }
}

impl<'a> Lowering<'a> {
    fn unknown(&self, variables: &[Name]) -> Vec<(DefinitionId, Slot)> {
        variables.iter().filter_map(|name| Some((self.program.meaning(name)?, Slot::Value(Value::Poison)))).collect()
    }

    fn check_block(&mut self, block: &'a Block, frame: &Rc<Frame>, depth: usize) {
        if depth > limits::NESTING_DEPTH {
            return;
        }
        for statement in self.statements(block) {
            self.check_statement(statement, frame, depth);
        }
    }

    fn check_statement(&mut self, statement: &'a Statement, frame: &Rc<Frame>, depth: usize) {
        match &statement.kind {
            StatementKind::Node { target, rule } => {
                self.check_indices(target, frame);
                self.check_value_for(&target.name, *rule, frame);
            }
            StatementKind::Let { target, value, is_const } => {
                self.check_indices(target, frame);
                let found = self.evaluate(*value, frame);
                if *is_const {
                    self.require_constant(found, *value, frame);
                }
            }
            StatementKind::Instance(instance) => self.check_instance(instance, frame),
            StatementKind::For { each, body } => {
                self.domain(each.over, frame);
                let inner = self.with_lets_of(body, self.unknown(std::slice::from_ref(&each.var)), frame);
                self.check_block(body, &inner, depth + 1);
            }
            StatementKind::If { condition, then, otherwise } => {
                let holds = self.known_boolean(*condition, frame);
                if holds != Some(false) {
                    self.check_block(then, frame, depth + 1);
                }
                if let Some(otherwise) = otherwise.as_ref().filter(|_| holds != Some(true)) {
                    self.check_block(otherwise, frame, depth + 1);
                }
            }
            StatementKind::Require(condition) => {
                self.known_boolean(*condition, frame);
            }
            _ => {}
        }
    }

    fn check_indices(&mut self, target: &Indexed, frame: &Rc<Frame>) {
        for &index in &target.indices {
            self.integer(index, frame);
        }
    }

    fn check_instance(&mut self, instance: &Instance, frame: &Rc<Frame>) {
        self.check_indices(&instance.target, frame);
        self.evaluate(instance.module, frame);
        for (input, value) in &instance.wires {
            self.check_value_for(input, *value, frame);
        }
    }

    /// `name` is a node or an input that takes `expr`.
    fn check_value_for(&mut self, name: &Name, expr: ExprId, frame: &Rc<Frame>) {
        let value = self.evaluate(expr, frame);
        let Some(taker) = self.program.meaning(name).map(|found| &self.program.definitions[found]) else { return };
        if matches!(taker.kind, Kind::Port) && taker.form.most_indices > 0 {
            self.require_array(value, expr, frame);
        } else if taker.form.has_levels {
            self.require_sum(value, expr, frame);
        } else {
            self.require_boolean(value, expr, frame);
        }
    }

    /// What can be said of a member by the way in which it is defined.
    pub fn any_value_of(&mut self, reference: &Reference, span: Span, frame: &Frame) -> Value {
        let definition_of =
            |segment: &Indexed| self.program.meaning(&segment.name).map(|found| &self.program.definitions[found]);
        let Some((last, owners)) = reference.segments.split_last() else { return Value::Poison };
        let has_one_module = |owner| matches!(definition_of(owner), Some(Definition { kind: Kind::Instance(modules), form, .. }) if modules.len() == 1 && !form.has_open_module);
        let Some(Definition { kind, form, name, span: defined_at, .. }) = definition_of(last) else {
            return Value::Poison;
        };
        if !owners.iter().all(has_one_module) || form.has_let || !matches!(kind, Kind::Node | Kind::Input | Kind::Port)
        {
            return Value::Poison;
        }
        if last.indices.len() > form.most_indices {
            let most = match form.most_indices {
                0 => "no index".to_owned(),
                1 => "one index".to_owned(),
                more => format!("{more} indices"),
            };
            let error =
                Diagnostic::error(format!("{} takes {most}", quoted(name))).at(span).label(*defined_at, "defined here");
            self.fail(error.hint("read it with as many indices as it is defined with"), frame);
            return Value::Poison;
        }
        if last.indices.len() < form.fewest_indices {
            return Value::Array(Arrays::unknown());
        }
        if form.has_levels || last.indices.len() < form.most_indices {
            return Value::Poison;
        }
        Value::Boolean(self.circuit.var(NodeId::new(self.circuit.size())))
    }
}
