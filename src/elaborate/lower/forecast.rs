//! A lower bound on what expanding a model will take, so that one past a limit is refused at once.
//!
//! The forecast walks the source as lowering does, but builds nothing, and knows only constants. A loop's body
//! is walked once with its variable left blank, and its cost multiplied: `any(i in 0..20000: any(j in 0..20000: a))`
//! costs at least 20,000 × 20,000 steps. Only if a blank stood in the way, as in `0..i`, are the turns walked one
//! by one. A module is walked once for each value of the parameters that bear on its size.
//!
//! Whatever is not known counts as nothing, so a model within the limits is never refused.

use rustc_hash::FxHashMap;

use super::state::{Frame, Local, MEMBER_COST};
use crate::diagnostics::{FileId, Span};
use crate::elaborate::{DefinitionId, Kind, Program};
use crate::ir::{Connective, Sum};
use crate::limits;
use crate::syntax::ast::{Block, Expr, ExprId, Indexed, Instance, Name, Operator, Reference, Statement, StatementKind};

/// The walk recurses, and goes no deeper than this.
const DEEPEST: usize = 500;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub steps: u64,
    pub nodes: u64,
    /// A blank stood in the way, so filling it in may give a higher bound.
    is_hindered: bool,
}

impl Cost {
    fn add(&mut self, other: Self) {
        self.steps = self.steps.saturating_add(other.steps);
        self.nodes = self.nodes.saturating_add(other.nodes);
        self.is_hindered |= other.is_hindered;
    }

    fn add_steps(&mut self, steps: u64) {
        self.steps = self.steps.saturating_add(steps);
    }

    fn times(self, turns: u64) -> Self {
        Self { steps: self.steps.saturating_mul(turns), nodes: self.nodes.saturating_mul(turns), ..self }
    }

    pub fn is_past_a_limit(self) -> bool {
        self.steps >= limits::STEPS || self.nodes > limits::NODES as u64
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Known(i64),
    /// A constant that depends on a variable which was left blank.
    Blank,
    Unknown,
}

/// The variables of one instance or call.
struct Scope {
    file: FileId,
    values: FxHashMap<DefinitionId, Value>,
}

impl Scope {
    fn of(frame: &Frame) -> Self {
        let mut values = FxHashMap::default();
        for (definition, local) in frame.chain().flat_map(|frame| &frame.locals) {
            if let Local::Value(value) = local {
                let constant = value.clone().into_sum().as_ref().and_then(Sum::constant);
                values.insert(*definition, constant.map_or(Value::Unknown, Value::Known));
            }
        }
        Self { file: frame.file, values }
    }
}

pub struct Forecast<'a> {
    program: &'a Program,
    /// Bounds the walking of single turns, instances and calls.
    visits_left: usize,
    depth: usize,
    constants: FxHashMap<DefinitionId, Value>,
    modules: FxHashMap<(DefinitionId, Vec<Value>), Cost>,
    calls: Calls,
    /// The innermost loop or instance that is past a limit by itself.
    culprit: Option<Span>,
}

/// Lowering remembers calls, so the body of a function is paid for once for each list of arguments.
#[derive(Default)]
struct Calls {
    /// The value of each call, and whether filling in its blanks is worth the trouble.
    seen: FxHashMap<(DefinitionId, Vec<Value>), (Value, bool)>,
    /// For each function, and each choice of which arguments are known. Calls under one choice are surely distinct.
    steps: FxHashMap<DefinitionId, FxHashMap<Vec<bool>, u64>>,
    /// The sum over the functions of their dearest choice.
    total_steps: u64,
}

impl Calls {
    fn pay(&mut self, function: DefinitionId, args: &[Value], steps: u64) {
        let by_choice = self.steps.entry(function).or_default();
        let dearest = by_choice.values().copied().max().unwrap_or(0);
        let paid = by_choice.entry(args.iter().map(|arg| matches!(arg, Value::Known(_))).collect()).or_default();
        *paid = paid.saturating_add(steps);
        self.total_steps = self.total_steps.saturating_add(paid.saturating_sub(dearest));
    }
}

impl<'a> Forecast<'a> {
    fn new(program: &'a Program, visits: usize) -> Self {
        Self {
            program,
            visits_left: visits,
            depth: 0,
            constants: FxHashMap::default(),
            modules: FxHashMap::default(),
            calls: Calls::default(),
            culprit: None,
        }
    }

    /// The cost of a whole network, module or test, and the place to blame.
    pub fn of_body(program: &'a Program, body: &Block, frame: &Frame) -> (Cost, Span) {
        let mut forecast = Self::new(program, 4_000_000);
        let mut cost = forecast.block(body, &mut Scope::of(frame));
        cost.add_steps(forecast.calls.total_steps);
        (cost, forecast.culprit.unwrap_or(body.span))
    }

    /// The cost of any one turn of a fold that lowering has reached. Its calls may have been paid for already.
    pub fn of_turn(program: &'a Program, body: ExprId, frame: &Frame) -> Cost {
        let mut cost = Cost::default();
        Self::new(program, 0).expression(body, &mut Scope::of(frame), &mut cost);
        cost
    }

    fn is_decided(&self, cost: Cost) -> bool {
        let mut whole = cost;
        whole.add_steps(self.calls.total_steps);
        whole.is_past_a_limit()
    }

    fn blame_if_decided(&mut self, cost: Cost, span: Span) {
        if self.culprit.is_none() && self.is_decided(cost) {
            self.culprit = Some(span);
        }
    }

    fn block(&mut self, block: &Block, scope: &mut Scope) -> Cost {
        let mut cost = Cost::default();
        if self.depth < DEEPEST {
            self.depth += 1;
            for &id in &block.statements {
                self.statement(&self.program.ast(scope.file).statements[id], scope, &mut cost);
            }
            self.depth -= 1;
        }
        cost
    }

    fn statement(&mut self, statement: &Statement, scope: &mut Scope, cost: &mut Cost) {
        self.visits_left = self.visits_left.saturating_sub(1);
        match &statement.kind {
            StatementKind::Node { target, rule } => {
                self.member(target, scope, cost);
                self.expression(*rule, scope, cost);
                cost.nodes = cost.nodes.saturating_add(1);
            }
            StatementKind::Inputs(targets) => {
                for target in targets {
                    self.member(target, scope, cost);
                    cost.nodes = cost.nodes.saturating_add(1);
                }
            }
            StatementKind::Let { target, value, .. } => {
                self.member(target, scope, cost);
                let value = self.expression(*value, scope, cost);
                if target.indices.is_empty() {
                    self.set(&target.name, value, scope);
                }
            }
            StatementKind::Instance(instance) => self.instance(instance, scope, cost),
            StatementKind::For { var, from, to, body } => {
                self.repeat(var, [*from, *to], scope, cost, |this, scope| this.turn(body, scope));
            }
            StatementKind::If { condition, then, otherwise } => match self.expression(*condition, scope, cost) {
                Value::Known(0) => {
                    if let Some(otherwise) = otherwise {
                        cost.add(self.block(otherwise, scope));
                    }
                }
                Value::Known(_) => cost.add(self.block(then, scope)),
                Value::Blank => cost.is_hindered = true,
                Value::Unknown => {}
            },
            StatementKind::Require(_)
            | StatementKind::Drive { .. }
            | StatementKind::Check(_)
            | StatementKind::Error => {}
        }
    }

    fn member(&mut self, target: &Indexed, scope: &mut Scope, cost: &mut Cost) {
        cost.add_steps(MEMBER_COST + target.indices.len() as u64);
        for &index in &target.indices {
            self.expression(index, scope, cost);
        }
    }

    fn set(&self, name: &Name, value: Value, scope: &mut Scope) {
        if let Some(definition) = self.program.meaning(name) {
            scope.values.insert(definition, value);
        }
    }

    fn turn(&mut self, body: &Block, scope: &mut Scope) -> Cost {
        // A `let` that is read before its place must not have its value of the turn before.
        for &id in &body.statements {
            if let StatementKind::Let { target, .. } = &self.program.ast(scope.file).statements[id].kind {
                self.set(&target.name, Value::Unknown, scope);
            }
        }
        let mut cost = self.block(body, scope);
        cost.add_steps(4 + body.statements.len() as u64);
        cost
    }

    /// Adds the cost of a loop or a fold.
    fn repeat(
        &mut self,
        var: &Name,
        [from, to]: [ExprId; 2],
        scope: &mut Scope,
        cost: &mut Cost,
        turn: impl Fn(&mut Self, &mut Scope) -> Cost,
    ) {
        let ends = [self.expression(from, scope, cost), self.expression(to, scope, cost)];
        let [Value::Known(mut next), Value::Known(end)] = ends else {
            cost.is_hindered |= ends.contains(&Value::Blank);
            return;
        };
        if next >= end {
            return;
        }
        self.set(var, Value::Blank, scope);
        let any_turn = turn(self, scope);
        let mut total = Cost::default();
        let with_rest = |mut total: Cost, next: i64| {
            if next < end {
                total.add(any_turn.times(end.abs_diff(next)));
            }
            total
        };
        while any_turn.is_hindered && next < end && self.visits_left > 0 && !self.is_decided(with_rest(total, next)) {
            self.set(var, Value::Known(next), scope);
            total.add(turn(self, scope));
            next += 1;
        }
        let total = with_rest(total, next);
        self.blame_if_decided(total, self.program.ast(scope.file).exprs[to].1);
        cost.add(total);
    }

    fn instance(&mut self, instance: &Instance, scope: &mut Scope, cost: &mut Cost) {
        self.member(&instance.target, scope, cost);
        cost.add_steps(MEMBER_COST);
        for (_, wire) in &instance.wires {
            cost.add_steps(MEMBER_COST);
            self.expression(*wire, scope, cost);
        }
        let args: Vec<Value> = instance.args.iter().map(|&arg| self.expression(arg, scope, cost)).collect();
        let Some(module) = self.program.meaning(instance.module.last()) else { return };
        // Instances that differ only in a parameter which does not bear on their size are then walked once.
        let mut fewest_known = args;
        for place in 0..fewest_known.len() {
            let mut with_blank = fewest_known.clone();
            with_blank[place] = Value::Blank;
            if !self.module(module, &with_blank).is_hindered {
                fewest_known = with_blank;
            }
        }
        let inside = self.module(module, &fewest_known);
        self.blame_if_decided(inside, instance.target.name.span);
        cost.add(inside);
    }

    fn module(&mut self, definition: DefinitionId, args: &[Value]) -> Cost {
        let key = (definition, args.to_vec());
        if let Some(&cost) = self.modules.get(&key) {
            return cost;
        }
        let Some((module, _)) = self.program.module(definition) else { return Cost::default() };
        if self.visits_left == 0 {
            return Cost::default();
        }
        let mut scope = Scope { file: module.body.span.file, values: FxHashMap::default() };
        for (param, &arg) in module.params.iter().zip(args) {
            self.set(param, arg, &mut scope);
        }
        // A module that meets itself with the same blanks depends on them to end.
        self.modules.insert(key.clone(), Cost { is_hindered: true, ..Cost::default() });
        let cost = self.block(&module.body, &mut scope);
        self.modules.insert(key, cost);
        cost
    }

    fn expression(&mut self, id: ExprId, scope: &mut Scope, cost: &mut Cost) -> Value {
        if self.depth >= DEEPEST {
            return Value::Unknown;
        }
        self.visits_left = self.visits_left.saturating_sub(1);
        cost.add_steps(1);
        self.depth += 1;
        let value = self.value_of(&self.program.ast(scope.file).exprs[id].0, scope, cost);
        self.depth -= 1;
        value
    }

    fn value_of(&mut self, expr: &Expr, scope: &mut Scope, cost: &mut Cost) -> Value {
        match expr {
            Expr::Error => Value::Unknown,
            Expr::Integer(number) => Value::Known(*number),
            Expr::Boolean(value) => Value::Known((*value).into()),
            Expr::Reference(reference) => self.reference(reference, scope, cost),
            Expr::Call { function, args } => {
                let args = args.iter().map(|&arg| self.expression(arg, scope, cost)).collect();
                self.program.meaning(function.last()).map_or(Value::Unknown, |function| self.call(function, args, cost))
            }
            Expr::Not(inner) => apply(Operator::Subtract, Value::Known(1), self.expression(*inner, scope, cost)),
            Expr::Negate(inner) => apply(Operator::Subtract, Value::Known(0), self.expression(*inner, scope, cost)),
            Expr::Binary(operator, left, right) => {
                apply(*operator, self.expression(*left, scope, cost), self.expression(*right, scope, cost))
            }
            Expr::If { condition, then, otherwise } => match self.expression(*condition, scope, cost) {
                Value::Known(0) => self.expression(*otherwise, scope, cost),
                Value::Known(_) => self.expression(*then, scope, cost),
                Value::Blank => {
                    cost.is_hindered = true;
                    Value::Blank
                }
                Value::Unknown => Value::Unknown,
            },
            Expr::Fold { var, from, to, body, .. } => {
                self.repeat(var, [*from, *to], scope, cost, |this, scope| {
                    let mut turn = Cost::default();
                    this.expression(*body, scope, &mut turn);
                    turn
                });
                Value::Unknown
            }
        }
    }

    fn reference(&mut self, reference: &Reference, scope: &mut Scope, cost: &mut Cost) -> Value {
        for index in reference.indices() {
            self.expression(index, scope, cost);
        }
        let [Indexed { name, indices }] = &reference.segments[..] else { return Value::Unknown };
        let Some(id) = self.program.meaning(name).filter(|_| indices.is_empty()) else { return Value::Unknown };
        let definition = &self.program.definitions[id];
        let Kind::Const(expr) = definition.kind else {
            return scope.values.get(&id).copied().unwrap_or(Value::Unknown);
        };
        if let Some(&value) = self.constants.get(&id) {
            return value;
        }
        self.constants.insert(id, Value::Unknown);
        let mut scope = Scope { file: definition.span.file, values: FxHashMap::default() };
        let value = self.expression(expr, &mut scope, &mut Cost::default());
        self.constants.insert(id, value);
        value
    }

    fn call(&mut self, function: DefinitionId, args: Vec<Value>, cost: &mut Cost) -> Value {
        const TOO_CHEAP_TO_TELL_APART: u64 = 100;
        cost.add_steps(4);
        let definition = &self.program.definitions[function];
        let Kind::Function { params, body } = &definition.kind else { return Value::Unknown };
        let has_blank = args.contains(&Value::Blank);
        // Whether an argument is blank or unknown, the call may be the same one.
        let blank_as_unknown = |&arg: &Value| if arg == Value::Blank { Value::Unknown } else { arg };
        let key = (function, args.iter().map(blank_as_unknown).collect::<Vec<_>>());
        if !self.calls.seen.contains_key(&key) && self.visits_left > 0 {
            self.calls.seen.insert(key.clone(), (Value::Unknown, false));
            let mut scope = Scope { file: definition.span.file, values: params.iter().copied().zip(args).collect() };
            let mut inside = Cost::default();
            let value = self.expression(*body, &mut scope, &mut inside);
            self.calls.pay(function, &key.1, inside.steps);
            self.calls.seen.insert(key.clone(), (value, inside.is_hindered || inside.steps > TOO_CHEAP_TO_TELL_APART));
        }
        let Some(&(value, is_worth_filling_in)) = self.calls.seen.get(&key) else { return Value::Unknown };
        cost.is_hindered |= has_blank && is_worth_filling_in;
        value
    }
}

fn apply(operator: Operator, left: Value, right: Value) -> Value {
    let (a, b) = match (left, right) {
        (Value::Known(a), Value::Known(b)) => (a, b),
        (Value::Unknown, _) | (_, Value::Unknown) => return Value::Unknown,
        _ => return Value::Blank,
    };
    let result = match operator {
        Operator::Logic(Connective::And) => Some(a & b),
        Operator::Logic(Connective::Or) => Some(a | b),
        Operator::Logic(Connective::Xor) => Some(a ^ b),
        Operator::Logic(Connective::Implies) => Some((a <= b).into()),
        Operator::Logic(Connective::Iff) => Some((a == b).into()),
        Operator::Compare(comparison) => Some(comparison.accepts(a.cmp(&b)).into()),
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => a.checked_div_euclid(b),
        Operator::Remainder => a.checked_rem_euclid(b),
    };
    result.map_or(Value::Unknown, Value::Known)
}
