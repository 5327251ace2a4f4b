//! A lower bound on what expanding a model will take, so that one past a limit is refused at once.
//!
//! The forecast walks the source as lowering does, but builds nothing, and knows only constants. A loop's body
//! is walked once with its variable left blank, and its cost multiplied: `any(i in 0..20000: any(j in 0..20000: a))`
//! costs at least 20,000 × 20,000 steps. Only if a blank stood in the way, as in `0..i`, are the turns walked one
//! by one. A module is walked once for each value of the parameters that bear on its size.
//!
//! Whatever is not known counts as nothing, so a model within the limits is never refused.

use rustc_hash::FxHashMap;

use super::frame::{Frame, Local};
use super::steps::{CALL_COST, MEMBER_COST, turn_cost};
use crate::diagnostics::{FileId, Span};
use crate::elaborate::{DefinitionId, Kind, Program};
use crate::ir::{Connective, Sum};
use crate::limits;
use crate::syntax::ast::{Block, Expr, ExprId, Indexed, Instance, Name, Operator, Reference, Statement, StatementKind};

/// The walk recurses, and goes no deeper than this.
const DEEPEST: usize = 500;
/// The statements and expressions that a forecast may visit before it stops telling turns, instances and calls apart.
const MOST_VISITS: usize = 4_000_000;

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

    fn plus(mut self, other: Self) -> Self {
        self.add(other);
        self
    }

    pub fn is_past_a_limit(self) -> bool {
        self.steps >= limits::STEPS || self.nodes > limits::NODES as u64
    }
}

/// What the forecast knows of the value of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Constant {
    Known(i64),
    /// It depends on a variable which was left blank.
    Blank,
    Unknown,
}

/// The variables of one instance or call.
struct Variables {
    file: FileId,
    values: FxHashMap<DefinitionId, Constant>,
}

impl Variables {
    fn new(file: FileId) -> Self {
        Self { file, values: FxHashMap::default() }
    }

    fn of(frame: &Frame) -> Self {
        let mut variables = Self::new(frame.file);
        for (definition, local) in frame.and_outer_frames().flat_map(|frame| &frame.locals) {
            if let Local::Value(value) = local {
                let number = value.clone().into_sum().as_ref().and_then(Sum::constant);
                variables.values.insert(*definition, number.map_or(Constant::Unknown, Constant::Known));
            }
        }
        variables
    }
}

pub struct Forecast<'a> {
    program: &'a Program,
    /// Bounds the walking of single turns, instances and calls.
    visits_left: usize,
    depth: usize,
    constants: FxHashMap<DefinitionId, Constant>,
    modules: FxHashMap<(DefinitionId, Vec<Constant>), Cost>,
    calls: Calls,
    /// The innermost loop or instance that is past a limit by itself.
    culprit: Option<Span>,
}

/// Lowering remembers calls, so the body of a function is paid for once for each list of arguments.
#[derive(Default)]
struct Calls {
    seen: FxHashMap<(DefinitionId, Vec<Constant>), SeenCall>,
    /// For each function, and each choice of which arguments are known. Calls under one choice are surely distinct.
    steps: FxHashMap<DefinitionId, FxHashMap<Vec<bool>, u64>>,
    /// The sum over the functions of their dearest choice.
    total_steps: u64,
}

#[derive(Clone, Copy)]
struct SeenCall {
    value: Constant,
    /// Whether filling in its blanks may raise the bound enough to be worth the trouble.
    is_worth_filling_in: bool,
}

impl Calls {
    fn pay(&mut self, function: DefinitionId, args: &[Constant], steps: u64) {
        let by_choice = self.steps.entry(function).or_default();
        let dearest = by_choice.values().copied().max().unwrap_or(0);
        let choice = args.iter().map(|arg| matches!(arg, Constant::Known(_))).collect();
        let paid = by_choice.entry(choice).or_default();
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
        let mut forecast = Self::new(program, MOST_VISITS);
        let mut cost = forecast.block(body, &mut Variables::of(frame));
        cost.add_steps(forecast.calls.total_steps);
        (cost, forecast.culprit.unwrap_or(body.span))
    }

    /// The cost of any one turn of a fold that lowering has reached. Its calls may have been paid for already.
    pub fn of_turn(program: &'a Program, body: ExprId, frame: &Frame) -> Cost {
        let mut cost = Cost::default();
        Self::new(program, 0).expression(body, &mut Variables::of(frame), &mut cost);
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

    fn block(&mut self, block: &Block, variables: &mut Variables) -> Cost {
        let mut cost = Cost::default();
        if self.depth < DEEPEST {
            self.depth += 1;
            for &id in &block.statements {
                self.statement(&self.program.ast(variables.file).statements[id], variables, &mut cost);
            }
            self.depth -= 1;
        }
        cost
    }

    fn statement(&mut self, statement: &Statement, variables: &mut Variables, cost: &mut Cost) {
        self.visits_left = self.visits_left.saturating_sub(1);
        match &statement.kind {
            StatementKind::Node { target, rule } => {
                self.member(target, variables, cost);
                self.expression(*rule, variables, cost);
                cost.nodes = cost.nodes.saturating_add(1);
            }
            StatementKind::Inputs(inputs) => {
                for input in inputs {
                    self.member(&input.target, variables, cost);
                    cost.nodes = cost.nodes.saturating_add(1);
                }
            }
            StatementKind::Let { target, value, .. } => {
                self.member(target, variables, cost);
                let value = self.expression(*value, variables, cost);
                if target.indices.is_empty() {
                    self.set(&target.name, value, variables);
                }
            }
            StatementKind::Instance(instance) => self.instance(instance, variables, cost),
            StatementKind::For { var, from, to, body } => {
                self.repeat(var, [*from, *to], variables, cost, |this, variables| this.turn(body, variables));
            }
            StatementKind::If { condition, then, otherwise } => match self.expression(*condition, variables, cost) {
                Constant::Known(0) => {
                    if let Some(otherwise) = otherwise {
                        cost.add(self.block(otherwise, variables));
                    }
                }
                Constant::Known(_) => cost.add(self.block(then, variables)),
                Constant::Blank => cost.is_hindered = true,
                Constant::Unknown => {}
            },
            StatementKind::Levels { .. }
            | StatementKind::Update(_)
            | StatementKind::Schedule { .. }
            | StatementKind::Require(_)
            | StatementKind::Drive { .. }
            | StatementKind::Check(_)
            | StatementKind::Error => {}
        }
    }

    fn member(&mut self, target: &Indexed, variables: &mut Variables, cost: &mut Cost) {
        cost.add_steps(MEMBER_COST + target.indices.len() as u64);
        for &index in &target.indices {
            self.expression(index, variables, cost);
        }
    }

    fn set(&self, name: &Name, value: Constant, variables: &mut Variables) {
        if let Some(definition) = self.program.meaning(name) {
            variables.values.insert(definition, value);
        }
    }

    fn turn(&mut self, body: &Block, variables: &mut Variables) -> Cost {
        // A `let` that is read before its place must not have its value of the turn before.
        for &id in &body.statements {
            if let StatementKind::Let { target, .. } = &self.program.ast(variables.file).statements[id].kind {
                self.set(&target.name, Constant::Unknown, variables);
            }
        }
        let mut cost = self.block(body, variables);
        cost.add_steps(turn_cost(body));
        cost
    }

    /// Adds the cost of a loop or a fold.
    fn repeat(
        &mut self,
        var: &Name,
        [from, to]: [ExprId; 2],
        variables: &mut Variables,
        cost: &mut Cost,
        turn: impl Fn(&mut Self, &mut Variables) -> Cost,
    ) {
        let ends = [self.expression(from, variables, cost), self.expression(to, variables, cost)];
        let [Constant::Known(mut next), Constant::Known(end)] = ends else {
            cost.is_hindered |= ends.contains(&Constant::Blank);
            return;
        };
        if next >= end {
            return;
        }
        self.set(var, Constant::Blank, variables);
        let any_turn = turn(self, variables);
        let mut walked = Cost::default();
        let mut total = any_turn.times(end.abs_diff(next));
        while any_turn.is_hindered && next < end && self.visits_left > 0 && !self.is_decided(total) {
            self.set(var, Constant::Known(next), variables);
            walked.add(turn(self, variables));
            next += 1;
            total = if next < end { walked.plus(any_turn.times(end.abs_diff(next))) } else { walked };
        }
        let (_, end_span) = self.program.ast(variables.file).exprs[to];
        self.blame_if_decided(total, end_span);
        cost.add(total);
    }

    fn instance(&mut self, instance: &Instance, variables: &mut Variables, cost: &mut Cost) {
        self.member(&instance.target, variables, cost);
        cost.add_steps(MEMBER_COST);
        for (_, wire) in &instance.wires {
            cost.add_steps(MEMBER_COST);
            self.expression(*wire, variables, cost);
        }
        let args = self.arguments(&instance.args, variables, cost);
        let Some(module) = self.program.meaning(instance.module.last()) else { return };
        // Instances that differ only in a parameter which does not bear on their size are then walked once.
        let mut fewest_known = args;
        for place in 0..fewest_known.len() {
            let mut with_blank = fewest_known.clone();
            with_blank[place] = Constant::Blank;
            if !self.module(module, &with_blank).is_hindered {
                fewest_known = with_blank;
            }
        }
        let inside = self.module(module, &fewest_known);
        self.blame_if_decided(inside, instance.target.name.span);
        cost.add(inside);
    }

    fn module(&mut self, definition: DefinitionId, args: &[Constant]) -> Cost {
        let with_args = (definition, args.to_vec());
        if let Some(&cost) = self.modules.get(&with_args) {
            return cost;
        }
        let Some((module, _)) = self.program.module(definition) else { return Cost::default() };
        if self.visits_left == 0 {
            return Cost::default();
        }
        let mut variables = Variables::new(module.body.span.file);
        for (param, &arg) in module.params.iter().zip(args) {
            self.set(param, arg, &mut variables);
        }
        // A module that meets itself with the same blanks depends on them to end.
        self.modules.insert(with_args.clone(), Cost { is_hindered: true, ..Cost::default() });
        let cost = self.block(&module.body, &mut variables);
        self.modules.insert(with_args, cost);
        cost
    }

    fn expression(&mut self, id: ExprId, variables: &mut Variables, cost: &mut Cost) -> Constant {
        if self.depth >= DEEPEST {
            return Constant::Unknown;
        }
        self.visits_left = self.visits_left.saturating_sub(1);
        cost.add_steps(1);
        self.depth += 1;
        let (expr, _) = &self.program.ast(variables.file).exprs[id];
        let value = self.value_of(expr, variables, cost);
        self.depth -= 1;
        value
    }

    fn arguments(&mut self, args: &[ExprId], variables: &mut Variables, cost: &mut Cost) -> Vec<Constant> {
        let mut values = Vec::with_capacity(args.len());
        for &arg in args {
            values.push(self.expression(arg, variables, cost));
        }
        values
    }

    fn value_of(&mut self, expr: &Expr, variables: &mut Variables, cost: &mut Cost) -> Constant {
        match expr {
            Expr::Error => Constant::Unknown,
            Expr::Integer(number) => Constant::Known(*number),
            Expr::Boolean(value) => Constant::Known((*value).into()),
            Expr::Reference(reference) => self.reference(reference, variables, cost),
            Expr::Call { function, args } => {
                let args = self.arguments(args, variables, cost);
                match self.program.meaning(function.last()) {
                    Some(function) => self.call(function, args, cost),
                    None => Constant::Unknown,
                }
            }
            Expr::Not(inner) => apply(Operator::Subtract, Constant::Known(1), self.expression(*inner, variables, cost)),
            Expr::Negate(inner) => {
                apply(Operator::Subtract, Constant::Known(0), self.expression(*inner, variables, cost))
            }
            Expr::Binary(operator, left, right) => {
                let left = self.expression(*left, variables, cost);
                let right = self.expression(*right, variables, cost);
                apply(*operator, left, right)
            }
            Expr::If { condition, then, otherwise } => match self.expression(*condition, variables, cost) {
                Constant::Known(0) => self.expression(*otherwise, variables, cost),
                Constant::Known(_) => self.expression(*then, variables, cost),
                Constant::Blank => {
                    cost.is_hindered = true;
                    Constant::Blank
                }
                Constant::Unknown => Constant::Unknown,
            },
            Expr::Fold { var, from, to, body, .. } => {
                self.repeat(var, [*from, *to], variables, cost, |this, variables| {
                    let mut turn = Cost::default();
                    this.expression(*body, variables, &mut turn);
                    turn
                });
                Constant::Unknown
            }
        }
    }

    fn reference(&mut self, reference: &Reference, variables: &mut Variables, cost: &mut Cost) -> Constant {
        for index in reference.indices() {
            self.expression(index, variables, cost);
        }
        let [Indexed { name, indices }] = &reference.segments[..] else { return Constant::Unknown };
        if !indices.is_empty() {
            return Constant::Unknown;
        }
        let Some(id) = self.program.meaning(name) else { return Constant::Unknown };
        let definition = &self.program.definitions[id];
        let Kind::Const(expr) = definition.kind else {
            return variables.values.get(&id).copied().unwrap_or(Constant::Unknown);
        };
        if let Some(&value) = self.constants.get(&id) {
            return value;
        }
        // A constant that reads itself then finds this.
        self.constants.insert(id, Constant::Unknown);
        let mut variables = Variables::new(definition.span.file);
        let value = self.expression(expr, &mut variables, &mut Cost::default());
        self.constants.insert(id, value);
        value
    }

    fn call(&mut self, function: DefinitionId, args: Vec<Constant>, cost: &mut Cost) -> Constant {
        const TOO_CHEAP_TO_TELL_APART: u64 = 100;
        cost.add_steps(CALL_COST);
        let definition = &self.program.definitions[function];
        let Kind::Function { params, body } = &definition.kind else { return Constant::Unknown };
        let has_blank = args.contains(&Constant::Blank);
        // Whether an argument is blank or unknown, the call may be the same one.
        let blank_as_unknown = |&arg: &Constant| if arg == Constant::Blank { Constant::Unknown } else { arg };
        let known_args: Vec<Constant> = args.iter().map(blank_as_unknown).collect();
        let call = (function, known_args);
        if !self.calls.seen.contains_key(&call) && self.visits_left > 0 {
            // A call that meets itself then finds this.
            self.calls.seen.insert(call.clone(), SeenCall { value: Constant::Unknown, is_worth_filling_in: false });
            let values = params.iter().copied().zip(args).collect();
            let mut inside = Cost::default();
            let value = self.expression(*body, &mut Variables { file: definition.span.file, values }, &mut inside);
            let (_, known_args) = &call;
            self.calls.pay(function, known_args, inside.steps);
            let is_worth_filling_in = inside.is_hindered || inside.steps > TOO_CHEAP_TO_TELL_APART;
            self.calls.seen.insert(call.clone(), SeenCall { value, is_worth_filling_in });
        }
        let Some(seen) = self.calls.seen.get(&call) else { return Constant::Unknown };
        cost.is_hindered |= has_blank && seen.is_worth_filling_in;
        seen.value
    }
}

fn apply(operator: Operator, left: Constant, right: Constant) -> Constant {
    let (a, b) = match (left, right) {
        (Constant::Known(a), Constant::Known(b)) => (a, b),
        (Constant::Unknown, _) | (_, Constant::Unknown) => return Constant::Unknown,
        _ => return Constant::Blank,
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
    result.map_or(Constant::Unknown, Constant::Known)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::elaborate::fixture::resolved;

    fn nodes_forecast(body: &str) -> u64 {
        let document = resolved(&format!("network N {{ {body} }}"), &[]);
        let (_, network) = document.program.modules(document.file).next().unwrap();
        let (cost, _) = Forecast::of_body(&document.program, &network.body, &Frame::top(document.file));
        cost.nodes
    }

    #[test]
    fn turns_are_multiplied_or_walked_one_by_one() {
        assert_eq!(nodes_forecast("for i in 0..50000 { for j in 0..50000 { x[i][j]' = 0; } }"), 2_500_000_000);
        assert_eq!(nodes_forecast("for i in 0..10 { for j in 0..i { x[i][j]' = 0; } }"), 45);
        assert_eq!(nodes_forecast("for i in 5..2 { x[i]' = 0; }"), 0);
    }

    #[test]
    fn what_cannot_be_computed_is_unknown() {
        use Constant::{Blank, Known, Unknown};
        assert_eq!(apply(Operator::Divide, Known(-7), Known(2)), Known(-4));
        assert_eq!(apply(Operator::Divide, Known(1), Known(0)), Unknown);
        assert_eq!(apply(Operator::Add, Blank, Known(1)), Blank);
        assert_eq!(apply(Operator::Add, Blank, Unknown), Unknown);
    }
}
