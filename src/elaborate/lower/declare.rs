//! Walks statements in order, unrolling loops and instances, to learn what exists.

use std::ops::Range;
use std::rc::Rc;

use super::state::*;
use crate::diagnostics::{Diagnostic, Span, quoted};
use crate::elaborate::DefinitionId;
use crate::ids::Id;
use crate::ir::{NodeId, NodeInfo};
use crate::limits;
use crate::syntax::ast::{Block, ExprId, Indexed, Instance, Statement, StatementId, StatementKind};

enum Pending<'a> {
    Statements { rest: &'a [StatementId], frame: Rc<Frame>, is_loop: bool },
    Loop { var: DefinitionId, turns: Range<i64>, body: &'a Block, frame: Rc<Frame> },
}

impl<'a> Lowering<'a> {
    /// Declares a module with no instance around it, and returns the nodes that stand for its inputs.
    pub fn declare_top(&mut self, definition: DefinitionId, args: &[i64]) -> Vec<NodeId> {
        let Some((module, _)) = self.program.module(definition) else { return Vec::new() };
        let frame = self.module_frame(definition, None, args);
        let port = |name: &crate::syntax::ast::Name| {
            self.add_node(Key::plain(None, self.program.meaning(name)?), name.span, None, false, &frame)
        };
        let ports = module.inputs.iter().filter_map(port).collect();
        self.declare(&module.body, frame);
        ports
    }

    fn module_frame(&self, definition: DefinitionId, instance: Option<InstanceId>, args: &[i64]) -> Rc<Frame> {
        let params = self.program.module(definition).into_iter().flat_map(|(module, _)| &module.params);
        let locals = params
            .zip(args)
            .filter_map(|(name, &arg)| Some((self.program.meaning(name)?, Local::Value(Value::Integer(arg.into())))));
        Rc::new(Frame {
            file: self.program.definitions[definition].span.file,
            instance,
            locals: locals.collect(),
            outer: None,
            caller: None,
        })
    }

    pub fn declare(&mut self, body: &'a Block, frame: Rc<Frame>) {
        self.bodies_to_forecast.push((body, frame.clone()));
        let mut pending = vec![self.enter(body, frame)];
        while let Some(top) = pending.last_mut().filter(|_| self.steps_left > 0) {
            let next = match top {
                Pending::Statements { rest, frame, is_loop } => rest.split_off_first().map(|&id| {
                    let statement = &self.program.ast(frame.file).statements[id];
                    let is_declared = matches!(&statement.kind, StatementKind::Let { target, .. } if target.indices.is_empty() && (!*is_loop || !statement.is_public));
                    if is_declared { None } else { self.statement(statement, frame) }
                }),
                Pending::Loop { var, turns, body, frame } => turns.next().map(|turn| Some(self.enter_turn(*var, turn, body, frame))),
            };
            match next {
                Some(inner) => pending.extend(inner),
                None => drop(pending.pop()),
            }
        }
    }

    fn statements(&self, block: &'a Block) -> impl Iterator<Item = &'a Statement> + use<'a> {
        let ast = self.program.ast(block.span.file);
        block.statements.iter().map(|&id| &ast.statements[id])
    }

    /// `let`s without indices are declared ahead, since a range may read one from further down.
    fn enter(&mut self, block: &'a Block, frame: Rc<Frame>) -> Pending<'a> {
        for statement in self.statements(block) {
            if matches!(&statement.kind, StatementKind::Let { target, .. } if target.indices.is_empty()) {
                self.statement(statement, &frame);
            }
        }
        Pending::Statements { rest: &block.statements, frame, is_loop: false }
    }

    fn enter_turn(&mut self, var: DefinitionId, turn: i64, body: &'a Block, outer: &Rc<Frame>) -> Pending<'a> {
        self.spend(4 + body.statements.len() as u64, body.span, outer);
        let local_let = |statement: &'a Statement| match &statement.kind {
            StatementKind::Let { target, value, is_const } if statement.is_plain_let() => {
                Some((self.program.meaning(&target.name)?, target, *value, *is_const))
            }
            _ => None,
        };
        let lets: Vec<_> = self.statements(body).filter_map(local_let).collect();
        let thunks = lets
            .iter()
            .enumerate()
            .map(|(place, local)| (local.0, Local::Thunk(ThunkId::new(self.thunks.len() + place))));
        let frame = outer.inner([(var, Local::Value(Value::Integer(turn.into())))].into_iter().chain(thunks).collect());
        for (definition, target, value, is_const) in lets {
            self.spend(MEMBER_COST, target.name.span, outer);
            self.add_thunk(Key::plain(frame.instance, definition), target.name.span, demand(is_const), value, &frame);
        }
        Pending::Statements { rest: &body.statements, frame, is_loop: true }
    }

    /// Declares what `statement` defines, and returns the block that it opens.
    fn statement(&mut self, statement: &'a Statement, frame: &Rc<Frame>) -> Option<Pending<'a>> {
        let is_public = statement.is_public;
        let node = |this: &mut Self, target: &Indexed, rule| {
            let key = this.key(target, frame)?;
            this.add_node(key, target.name.span, rule, is_public, frame)
        };
        match &statement.kind {
            StatementKind::Node { target, rule } => _ = node(self, target, Some(*rule)),
            StatementKind::Inputs(targets) => targets.iter().for_each(|target| _ = node(self, target, None)),
            StatementKind::Drive { target, .. } => {
                let driven = match self.key(target, frame).and_then(|key| self.members.get(&key)) {
                    Some(&Binding { bound: Bound::Node(existing), .. }) => Some(existing),
                    _ => node(self, target, None),
                };
                self.test_statements.push((statement, driven, frame.clone()));
            }
            StatementKind::Check(_) => {
                self.spend(MEMBER_COST, statement.span, frame);
                self.test_statements.push((statement, None, frame.clone()));
            }
            StatementKind::Let { target, value, is_const } => {
                let key = self.key(target, frame)?;
                let thunk = self.add_thunk(key.clone(), target.name.span, demand(*is_const), *value, frame);
                self.bind(key, Binding { bound: Bound::Thunk(thunk), is_public, span: target.name.span }, frame);
            }
            StatementKind::Instance(instance) => {
                return self.or_poison(|this| this.instance(instance, is_public, frame));
            }
            StatementKind::For { var, from, to, body } => {
                return self.or_poison(|this| {
                    let turns = this.integer(*from, frame)?..this.integer(*to, frame)?;
                    this.check_range(&turns, *to, frame)?;
                    Some(Pending::Loop { var: this.program.meaning(var)?, turns, body, frame: frame.clone() })
                });
            }
            StatementKind::If { condition, then, otherwise } => {
                let holds = self.or_poison(|this| this.known_boolean(*condition, frame))?;
                return Some(self.enter(if holds { then } else { otherwise.as_ref()? }, frame.clone()));
            }
            StatementKind::Require(condition) => {
                if !self.or_poison(|this| this.known_boolean(*condition, frame))? {
                    let error = Diagnostic::error("this requirement does not hold").at(self.span_of(*condition, frame));
                    self.fail(error.hint("change the parameters or constants that it reads"), frame);
                    // What follows was written on its strength.
                    self.end_work();
                }
            }
            StatementKind::Error => self.is_poisoned = true,
        }
        None
    }

    /// When a definition is lost, the names that it would have defined must not be reported as well.
    fn or_poison<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let outcome = attempt(self);
        self.is_poisoned |= outcome.is_none();
        outcome
    }

    fn key(&mut self, target: &Indexed, frame: &Rc<Frame>) -> Option<Key> {
        self.or_poison(|this| {
            let indices = target.indices.iter().map(|&index| this.integer(index, frame)).collect::<Option<_>>()?;
            Some(Key { instance: frame.instance, definition: this.program.meaning(&target.name)?, indices })
        })
    }

    fn bind(&mut self, key: Key, binding: Binding, frame: &Frame) -> Option<()> {
        self.spend(MEMBER_COST + key.indices.len() as u64, binding.span, frame);
        let Some(first) = self.members.get(&key) else {
            self.members.insert(key, binding);
            return Some(());
        };
        let error = Diagnostic::error(format!("{} is defined twice", quoted(&self.full_name(&key))));
        let error = match first.span == binding.span {
            true => error.label(binding.span, "on each turn of the loop").hint("give it an index, as in `x[i]`"),
            false => error
                .label(binding.span, "defined again here")
                .label(first.span, "first defined here")
                .hint("keep one definition"),
        };
        self.fail(error, frame);
        None
    }

    fn add_node(
        &mut self,
        key: Key,
        span: Span,
        rule: Option<ExprId>,
        is_public: bool,
        frame: &Rc<Frame>,
    ) -> Option<NodeId> {
        if self.nodes.len() >= limits::NODES {
            self.too_many_nodes(span, frame);
        }
        let (name, definition) = (self.full_name(&key), key.definition);
        let instance = key.instance.map_or(String::new(), |instance| self.full_name(&self.instances[instance].key));
        self.spend(name.len() as u64 / 2, span, frame);
        self.bind(key, Binding { bound: Bound::Node(NodeId::new(self.nodes.len())), is_public, span }, frame)?;
        let info = NodeInfo { span: Some(span), instance, ..NodeInfo::named(name) };
        Some(self.nodes.push(PendingNode { info, definition, rule: rule.map(|rule| (rule, frame.clone())) }))
    }

    fn add_thunk(&mut self, key: Key, span: Span, demand: Demand, value: ExprId, frame: &Rc<Frame>) -> ThunkId {
        self.thunks.push(Thunk { key, span, demand, progress: Progress::Waiting(value, frame.clone()) })
    }

    fn instance(&mut self, instance: &'a Instance, is_public: bool, frame: &Rc<Frame>) -> Option<Pending<'a>> {
        let (key, span) = (self.key(&instance.target, frame)?, instance.target.name.span);
        let definition = self.program.meaning(instance.module.last())?;
        let (module, _) = self.program.module(definition)?;
        let args: Vec<i64> = instance.args.iter().map(|&arg| self.integer(arg, frame)).collect::<Option<_>>()?;
        let depth = frame.instance.map_or(1, |outer| self.instances[outer].depth + 1);
        if depth > limits::NESTING_DEPTH {
            self.abandon(
                "instances are nested past the limit of 256 deep",
                span,
                "a module that holds itself needs an `if` that ends the recursion",
                frame,
            );
        }
        if args.len() != module.params.len() || !self.spend(MEMBER_COST + args.len() as u64, span, frame) {
            return None;
        }
        let id = InstanceId::new(self.instances.len());
        self.bind(key.clone(), Binding { bound: Bound::Instance(id), is_public, span }, frame)?;
        let inner = self.module_frame(definition, Some(id), &args);
        self.instances.push(InstanceInfo { key, module: definition, args, span, depth });
        for (port, wire) in &instance.wires {
            let key = Key::plain(Some(id), self.program.meaning(port)?);
            let thunk = self.add_thunk(key.clone(), port.span, Demand::Boolean, *wire, frame);
            self.bind(key, Binding { bound: Bound::Thunk(thunk), is_public: false, span: port.span }, frame)?;
        }
        (instance.wires.len() == module.inputs.len()).then(|| self.enter(&module.body, inner))
    }
}

fn demand(is_const: bool) -> Demand {
    if is_const { Demand::Constant } else { Demand::Anything }
}
