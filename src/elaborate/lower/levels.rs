//! Nodes with more than two levels: the `levels` statement, reading such a node, and holding a value to its range.
//!
//! A `levels` statement may stand anywhere, so bits are handed out only when every statement has been walked. Until
//! then each node is one variable, with the node's own number.

use std::rc::Rc;

use super::frame::Frame;
use super::member::Bound;
use super::state::{LevelStatement, Lowering, Required, ThunkState};
use super::steps::{COMPARISON_FACTOR, Effort, MEMBER_COST};
use super::value::Value;
use crate::diagnostics::{Diagnostic, quoted};
use crate::ids::Id;
use crate::ir::{ComponentId, Level, Lit, NodeId, Sum};
use crate::logic::find_example;
use crate::sat::Conflicts;
use crate::syntax::ast::{ExprId, Indexed, Statement};

impl Lowering<'_> {
    pub fn note_levels(
        &mut self,
        targets: &[Indexed],
        [lowest, highest]: [ExprId; 2],
        statement: &Statement,
        frame: &Rc<Frame>,
    ) -> Option<()> {
        if self.integer(lowest, frame)? != 0 {
            let error = Diagnostic::error("levels start at 0").at(self.span_of(lowest, frame));
            self.fail(error.hint("write `0..=2` for three levels"), frame);
            return None;
        }
        let number = self.integer(highest, frame)?;
        let (1.., Some(highest)) = (number, Level::new(number)) else {
            let error =
                Diagnostic::error(format!("the highest level cannot be {number}")).at(self.span_of(highest, frame));
            self.fail(error.hint("it is from 1 to 9, so that a state has one digit for each node"), frame);
            return None;
        };
        for target in targets {
            let declaration = self.declaration(target, statement, frame)?;
            self.spend(MEMBER_COST, declaration.span, frame);
            let (member, span) = (declaration.member, declaration.span);
            self.level_statements.push(LevelStatement { member, span, highest, frame: frame.clone() });
        }
        Some(())
    }

    /// Applies the `levels` statements, and gives each node its bits.
    pub fn hand_out_bits(&mut self) {
        let mut pending = std::mem::take(&mut self.level_statements);
        pending.reverse();
        while let Some(statement) = pending.pop() {
            if self.members.contains_key(&statement.member) || !self.families.contains_key(&statement.member) {
                self.apply_levels(&statement);
            } else if let Some(array) = self.family_as_array(&statement.member, statement.span, &statement.frame) {
                let element = |index| LevelStatement {
                    member: statement.member.at(index),
                    frame: statement.frame.clone(),
                    ..statement
                };
                pending.extend(self.elements_of(array).turns.rev().map(element));
            }
        }
        self.levels = self.nodes.iter().map(|node| node.highest.unwrap_or(Level::ON)).collect();
        if !self.levels.is_boolean() {
            self.circuit.renumber_variables(|node| self.levels.first_bit(ComponentId::new(node.index())));
        }
    }

    fn apply_levels(&mut self, LevelStatement { member, span, highest, frame }: &LevelStatement) {
        let (has_levels, was_read) = match self.members.get(member).map(|binding| binding.bound) {
            Some(Bound::Node(node)) => {
                (self.nodes[node].highest.replace(*highest).is_some(), self.nodes[node].was_read_early)
            }
            Some(Bound::Thunk(wire))
                if matches!(self.thunks[wire].required, Required::Boolean | Required::Level(_)) =>
            {
                let before = std::mem::replace(&mut self.thunks[wire].required, Required::Level(*highest));
                (before != Required::Boolean, !matches!(self.thunks[wire].state, ThunkState::Waiting(_)))
            }
            Some(_) => {
                let error = Diagnostic::error(format!("{} is no node or input", quoted(&self.full_name(member))));
                return self.fail(error.at(*span).hint("other names take whatever value they are given"), frame);
            }
            None => return self.report_missing_member(member, *span, frame),
        };
        let name = quoted(&self.full_name(member));
        if has_levels {
            self.fail(
                Diagnostic::error(format!("{name} is given levels twice")).at(*span).hint("keep one `levels`"),
                frame,
            );
        } else if was_read && *highest > Level::ON {
            let error = Diagnostic::error(format!("{name} has levels, so no index, range or parameter can read it"));
            self.fail(error.at(*span).hint("pass a constant as a parameter instead"), frame);
        }
    }

    pub fn read_node(&mut self, node: ComponentId) -> Value {
        if self.is_declaring {
            self.nodes[node].was_read_early = true;
            return Value::Boolean(self.circuit.var(NodeId::new(node.index())));
        }
        if self.levels.is_multi_valued(node) {
            return Value::Integer(self.levels.as_sum(node, &mut self.circuit));
        }
        Value::Boolean(self.circuit.var(self.levels.first_bit(node)))
    }

    /// The node whose level `sum` is, if there is one.
    pub fn node_of(&mut self, sum: &Sum) -> Option<ComponentId> {
        let first_bit = self.circuit.as_var(sum.wires().next()?)?;
        if first_bit.index() >= self.levels.bit_count() {
            return None;
        }
        let node = self.levels.owner(first_bit);
        if self.levels.as_sum(node, &mut self.circuit) == *sum { Some(node) } else { None }
    }

    pub fn is_node_up_to(&mut self, value: &Value, highest: Level) -> bool {
        let Value::Integer(sum) = value else { return false };
        self.node_of(sum).is_some_and(|node| self.levels.is_multi_valued(node) && self.levels.highest(node) <= highest)
    }

    /// The wires for "at least 1" and so on up to `highest`, unless `value` is out of that range in some state.
    pub fn require_level(&mut self, value: Value, highest: Level, expr: ExprId, frame: &Frame) -> Option<Vec<Lit>> {
        const CONFLICTS_IN_THE_EDITOR: i32 = 1_000;
        let span = self.span_of(expr, frame);
        self.spend(COMPARISON_FACTOR * u64::from(highest.number() + 2) * value.weight(), span, frame);
        // A fault in a loop is reported once, so it need not be looked for again.
        if !self.may_go_on() || self.faulty_places.contains(&span) {
            return None;
        }
        let sum = self.require_sum(value, expr, frame)?;
        let is_out_of_range = sum.is_out_of_range(highest, &mut self.circuit);
        let budget = match self.effort {
            Effort::Full => Conflicts::Unlimited,
            Effort::Interactive => Conflicts::AtMost(CONFLICTS_IN_THE_EDITOR),
        };
        let Some(example) = find_example(&self.circuit, is_out_of_range, &self.levels, budget, &self.program.watch)
        else {
            return Some(sum.thresholds(highest, &mut self.circuit));
        };
        let values = self.circuit.evaluate(|bit| example.state.get(bit));
        let message =
            format!("this can be {}, but the levels are 0 to {highest}", sum.evaluate(|wire| values.of(wire)));
        let case = example.describe(&self.levels, |node| &self.nodes[node].component.name);
        let hint = "`towards` and `clamp`, from `std::levels`, keep a value in range";
        self.fail(Diagnostic::error(message).label(span, case).hint(hint), frame);
        None
    }

    /// A constant that is a level up to `highest`.
    pub fn known_level(&mut self, expr: ExprId, highest: Level, frame: &Rc<Frame>) -> Option<Level> {
        let value = self.evaluate(expr, frame);
        self.require_known_level(value, highest, expr, frame)
    }

    pub fn require_known_level(
        &mut self,
        mut value: Value,
        highest: Level,
        expr: ExprId,
        frame: &Frame,
    ) -> Option<Level> {
        if highest == Level::ON {
            value = Value::Boolean(self.require_boolean(value, expr, frame)?);
        }
        let number = self.require_integer(value, expr, frame)?;
        if let Some(level) = Level::up_to(highest, number) {
            return Some(level);
        }
        let error = Diagnostic::error(format!("there is no level {number} here")).at(self.span_of(expr, frame));
        self.fail(error.hint(format!("the levels are 0 to {highest}")), frame);
        None
    }
}
