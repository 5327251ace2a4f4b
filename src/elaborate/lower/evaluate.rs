//! Evaluates expressions on explicit stacks: chains of `let`s can be a million long.

use std::fmt::Write;
use std::ops::Range;
use std::rc::Rc;

use super::state::*;
use crate::diagnostics::{Diagnostic, Span, Speller, quoted};
use crate::elaborate::{DefinitionId, Kind};
use crate::ir::Lit;
use crate::limits;
use crate::syntax::ast::{Connective, Expr, ExprId, FoldKind, Operator, Reference};
use crate::syntax::spell_name;

enum Task {
    /// Schedules an expression's operands.
    Start(ExprId, Rc<Frame>),
    /// Takes them from the stack of values.
    Combine(ExprId, Rc<Frame>),
    /// Both branches of an `if` are on the stack.
    Select(ExprId, Rc<Frame>, Lit),
    /// The total so far is on the stack, under the last turn's value if there was one.
    Fold {
        expr: ExprId,
        frame: Rc<Frame>,
        turns: Range<i64>,
        has_value: bool,
    },
    Return(DefinitionId, Vec<Value>),
    Store(ExprId, Rc<Frame>),
}

#[derive(Default)]
struct Machine {
    tasks: Vec<Task>,
    values: Vec<Value>,
    running: Vec<ThunkId>,
    calls: usize,
}

impl Machine {
    fn pop(&mut self) -> Value {
        self.values.pop().expect("every task leaves its value")
    }

    fn take(&mut self, count: usize) -> Vec<Value> {
        self.values.split_off(self.values.len() - count)
    }
}

impl<'a> Lowering<'a> {
    pub fn evaluate(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Value {
        self.run(Machine { tasks: vec![Task::Start(expr, frame.clone())], ..Machine::default() })
    }

    pub fn force(&mut self, thunk: ThunkId) -> Value {
        let mut machine = Machine::default();
        self.demand(thunk, &self.top_frame(self.thunks[thunk].span.file), &mut machine);
        self.run(machine)
    }

    pub fn span_of(&self, expr: ExprId, frame: &Frame) -> Span {
        self.program.ast(frame.file).exprs[expr].1
    }

    fn syntax(&self, expr: ExprId, frame: &Frame) -> &'a (Expr, Span) {
        &self.program.ast(frame.file).exprs[expr]
    }

    fn run(&mut self, mut machine: Machine) -> Value {
        while let Some(task) = machine.tasks.pop().filter(|_| self.steps_left > 0) {
            match task {
                Task::Start(expr, frame) => self.start(expr, frame, &mut machine),
                Task::Combine(expr, frame) => self.combine(expr, frame, &mut machine),
                Task::Select(expr, frame, condition) => {
                    let (otherwise, then) = (machine.pop(), machine.pop());
                    machine.values.push(self.select(condition, then, otherwise, expr, &frame));
                }
                Task::Fold { expr, frame, turns, has_value } => self.fold(expr, frame, turns, has_value, &mut machine),
                Task::Return(function, args) => {
                    const MOST_REMEMBERED: usize = 1 << 20;
                    machine.calls -= 1;
                    if let Some(value) = machine.values.last().filter(|_| self.calls.len() < MOST_REMEMBERED) {
                        self.calls.insert((function, args), value.clone());
                    }
                }
                Task::Store(expr, frame) => self.store(expr, &frame, &mut machine),
            }
        }
        if self.steps_left == 0 { Value::Poison } else { machine.pop() }
    }

    fn start(&mut self, id: ExprId, frame: Rc<Frame>, machine: &mut Machine) {
        let (expr, span) = self.syntax(id, &frame);
        self.spend(1, *span, &frame);
        let operands: smallvec::SmallVec<[ExprId; 4]> = match expr {
            Expr::Error => {
                self.is_poisoned = true;
                return machine.values.push(Value::Poison);
            }
            Expr::Integer(number) => return machine.values.push(Value::Integer((*number).into())),
            Expr::Boolean(value) => return machine.values.push(Value::Boolean((*value).into())),
            Expr::Reference(reference) => reference.indices().collect(),
            Expr::Call { args, .. } => args[..].into(),
            Expr::Not(inner) | Expr::Negate(inner) | Expr::If { condition: inner, .. } => [*inner][..].into(),
            Expr::Binary(_, first, second) | Expr::Fold { from: first, to: second, .. } => [*first, *second][..].into(),
        };
        machine.tasks.push(Task::Combine(id, frame.clone()));
        machine.tasks.extend(operands.into_iter().rev().map(|operand| Task::Start(operand, frame.clone())));
    }

    fn combine(&mut self, id: ExprId, frame: Rc<Frame>, machine: &mut Machine) {
        let (expr, span) = self.syntax(id, &frame);
        let value = match expr {
            Expr::Reference(reference) => self.reference(reference, *span, &frame, machine),
            Expr::Call { function, args } => {
                let args = machine.take(args.len());
                self.call(self.program.meaning(function.last()), args, *span, frame, machine)
            }
            Expr::Not(inner) => Some(
                self.require_boolean(machine.pop(), *inner, &frame).map_or(Value::Poison, |wire| Value::Boolean(!wire)),
            ),
            Expr::Negate(inner) => Some(self.binary(
                Operator::Subtract,
                (Value::Integer(0.into()), *inner),
                (machine.pop(), *inner),
                *span,
                &frame,
            )),
            Expr::Binary(operator, left, right) => {
                let (second, first) = (machine.pop(), machine.pop());
                Some(self.binary(*operator, (first, *left), (second, *right), *span, &frame))
            }
            Expr::If { condition, then, otherwise } => match self.require_boolean(machine.pop(), *condition, &frame) {
                None => Some(Value::Poison),
                // Only the chosen branch is evaluated, which is how recursion ends.
                Some(wire) if let Some(holds) = wire.constant() => {
                    return machine.tasks.push(Task::Start(*if holds { then } else { otherwise }, frame));
                }
                Some(wire) => {
                    return machine.tasks.extend([
                        Task::Select(id, frame.clone(), wire),
                        Task::Start(*otherwise, frame.clone()),
                        Task::Start(*then, frame),
                    ]);
                }
            },
            Expr::Fold { kind, from, to, body, .. } => {
                let (end, start) = (machine.pop(), machine.pop());
                let range = self
                    .require_integer(start, *from, &frame)
                    .zip(self.require_integer(end, *to, &frame))
                    .map(|(start, end)| start..end);
                let Some(turns) = range.filter(|turns| self.check_fold(turns, *to, *body, &frame).is_some()) else {
                    return machine.values.push(Value::Poison);
                };
                machine.tasks.push(Task::Fold { expr: id, frame, turns, has_value: false });
                Some(if *kind == FoldKind::Sum {
                    Value::Integer(0.into())
                } else {
                    Value::Boolean((*kind == FoldKind::All).into())
                })
            }
            Expr::Error | Expr::Integer(_) | Expr::Boolean(_) => unreachable!("leaves have no operands to combine"),
        };
        machine.values.extend(value);
    }

    fn fold(&mut self, id: ExprId, frame: Rc<Frame>, mut turns: Range<i64>, has_value: bool, machine: &mut Machine) {
        let (Expr::Fold { kind, var, body, .. }, span) = self.syntax(id, &frame) else {
            unreachable!("only folds make this task")
        };
        if has_value {
            let operator = match kind {
                FoldKind::Any => Operator::Logic(Connective::Or),
                FoldKind::All => Operator::Logic(Connective::And),
                FoldKind::Sum => Operator::Add,
            };
            let (value, total) = (machine.pop(), machine.pop());
            machine.values.push(self.binary(operator, (total, *body), (value, *body), *span, &frame));
        }
        let Some(var) = self.program.meaning(var) else { return self.is_poisoned = true };
        if let Some(turn) = turns.next().filter(|_| machine.values.last() != Some(&Value::Poison)) {
            let inner = frame.inner(vec![(var, Local::Value(Value::Integer(turn.into())))]);
            machine.tasks.extend([Task::Fold { expr: id, frame, turns, has_value: true }, Task::Start(*body, inner)]);
        }
    }

    /// `None` when the value will come from the tasks that this schedules.
    fn call(
        &mut self,
        function: Option<DefinitionId>,
        args: Vec<Value>,
        span: Span,
        frame: Rc<Frame>,
        machine: &mut Machine,
    ) -> Option<Value> {
        let definition = function.map(|id| (id, &self.program.definitions[id]));
        let Some((function, Kind::Function { params, body }, file)) =
            definition.map(|(id, definition)| (id, &definition.kind, definition.span.file))
        else {
            return Some(self.already_reported());
        };
        if params.len() != args.len() || args.contains(&Value::Poison) {
            return Some(self.already_reported());
        }
        self.spend(4 + args.iter().map(Value::weight).sum::<u64>(), span, &frame);
        let key = (function, args);
        if let Some(known) = self.calls.get(&key).cloned() {
            self.spend(known.weight(), span, &frame);
            return Some(known);
        }
        if machine.calls >= limits::NESTING_DEPTH {
            self.abandon(
                "calls are nested past the limit of 256 deep",
                span,
                "a function that calls itself needs an `if` on a constant to end",
                &frame,
            );
        }
        machine.calls += 1;
        let locals = params.iter().copied().zip(key.1.iter().cloned().map(Local::Value)).collect();
        let inner = Rc::new(Frame { file, instance: None, locals, outer: None, caller: Some((span, frame)) });
        machine.tasks.extend([Task::Return(function, key.1), Task::Start(*body, inner)]);
        None
    }

    fn already_reported(&mut self) -> Value {
        self.is_poisoned = true;
        Value::Poison
    }

    /// `None` when the value is on the stack already, or will come from scheduled tasks.
    fn reference(
        &mut self,
        reference: &Reference,
        span: Span,
        frame: &Rc<Frame>,
        machine: &mut Machine,
    ) -> Option<Value> {
        let values = machine.take(reference.indices().count());
        let indices: Option<Vec<i64>> = values
            .into_iter()
            .zip(reference.indices())
            .map(|(value, expr)| self.require_integer(value, expr, frame))
            .collect();
        let Some(indices) = indices else { return Some(Value::Poison) };
        let Some(first) = self.program.meaning(&reference.segments[0].name) else {
            return Some(self.node_by_name(reference, &indices, span, frame));
        };
        let bound = match frame.local(first) {
            Some(Local::Value(value)) => {
                self.spend(value.weight(), span, frame);
                return Some(value.clone());
            }
            Some(Local::Thunk(thunk)) => Some(Bound::Thunk(*thunk)),
            None => {
                self.constant(first).map(Bound::Thunk).or_else(|| self.member(reference, first, &indices, span, frame))
            }
        };
        match bound {
            Some(Bound::Node(node)) => {
                self.mentions.extend(machine.running.is_empty().then_some((node, span)));
                Some(Value::Boolean(self.circuit.var(node)))
            }
            Some(Bound::Thunk(thunk)) => {
                self.demand(thunk, frame, machine);
                None
            }
            Some(Bound::Instance(_)) => Some(self.already_reported()),
            None => Some(Value::Poison),
        }
    }

    fn member(
        &mut self,
        reference: &Reference,
        first: DefinitionId,
        mut indices: &[i64],
        span: Span,
        frame: &Frame,
    ) -> Option<Bound> {
        if !matches!(
            self.program.definitions[first].kind,
            Kind::Node | Kind::Input | Kind::Let | Kind::Port | Kind::Instance(_)
        ) {
            self.already_reported();
            return None;
        }
        let mut bound = None;
        for segment in &reference.segments {
            let (instance, definition) = match bound {
                None => (frame.instance, Some(first)),
                Some(Bound::Instance(id)) => {
                    (Some(id), self.program.module(self.instances[id].module)?.1.get(&segment.name.text).copied())
                }
                Some(_) => (None, None),
            };
            let Some(definition) = definition else {
                if self.program.meaning(&segment.name).is_some() {
                    let error =
                        Diagnostic::error(format!("this instance has no output {}", quoted(&segment.name.text)))
                            .at(segment.name.span);
                    self.fail(error.hint("its name holds different modules, and only some have that output"), frame);
                }
                self.already_reported();
                return None;
            };
            let key = Key { instance, definition, indices: indices.split_off(..segment.indices.len())?.into() };
            let Some(binding) = self.members.get(&key).copied() else {
                self.missing_member(&key, span, frame);
                return None;
            };
            let is_in_test =
                || self.program.tests(span.file).any(|test| test.body.span.touches(span.file, span.start()));
            if bound.is_some() && !binding.is_public && self.program.definitions[definition].is_public && !is_in_test()
            {
                let error =
                    Diagnostic::error(format!("{} is private to its module", quoted(&self.full_name(&key)))).at(span);
                self.fail(error.label(binding.span, "defined here").hint("mark it `pub` to make it an output"), frame);
            }
            bound = Some(binding.bound);
        }
        bound
    }

    /// A condition names nodes as results show them.
    fn node_by_name(&mut self, reference: &Reference, mut indices: &[i64], span: Span, frame: &Frame) -> Value {
        if !self.nodes.is_empty() || self.program.has_errors() {
            return self.already_reported();
        }
        let mut name = String::new();
        for segment in &reference.segments {
            name.extend([if name.is_empty() { "" } else { "." }, &segment.name.text]);
            let own = indices.split_off(..segment.indices.len()).unwrap_or_default();
            own.iter().for_each(|index| write!(name, "[{index}]").expect("a string takes any text"));
        }
        if let Some(&node) = self.nodes_by_name.get(name.as_str()) {
            return Value::Boolean(self.circuit.var(node));
        }
        let error = Diagnostic::error(format!("the model has no node {}", quoted(&name))).at(span);
        let error = match Speller::default().closest(&name, self.nodes_by_name.keys().copied()) {
            Some(similar) => error.suggest(span, spell_name(similar)),
            None => error.hint("a condition reads nodes, not `let`s; a name such as `IL-2` goes in backticks, inside single quotes for the shell"),
        };
        self.fail(error, frame)
    }

    /// Leaves the thunk's value on the stack, now or through scheduled tasks.
    fn demand(&mut self, thunk: ThunkId, reader: &Frame, machine: &mut Machine) {
        match std::mem::replace(&mut self.thunks[thunk].progress, Progress::Running) {
            Progress::Done(value) => {
                self.spend(value.weight(), self.thunks[thunk].span, reader);
                machine.values.push(value.clone());
                self.thunks[thunk].progress = Progress::Done(value);
            }
            Progress::Running => {
                let start = machine.running.iter().rposition(|&running| running == thunk);
                machine.values.push(start.map_or(Value::Poison, |start| self.cycle(&machine.running[start..], reader)));
            }
            Progress::Waiting(expr, frame) => {
                machine.running.push(thunk);
                machine.tasks.extend([Task::Store(expr, frame.clone()), Task::Start(expr, frame)]);
            }
        }
    }

    fn store(&mut self, expr: ExprId, frame: &Frame, machine: &mut Machine) {
        let (thunk, value) = (machine.running.pop().expect("a thunk is running"), machine.pop());
        let value = match self.thunks[thunk].demand {
            Demand::Anything => value,
            Demand::Boolean => self.require_boolean(value, expr, frame).map_or(Value::Poison, Value::Boolean),
            Demand::Constant => self.require_integer(value.clone(), expr, frame).map_or(Value::Poison, |_| value),
        };
        self.thunks[thunk].progress = Progress::Done(value.clone());
        machine.values.push(value);
    }
}
