//! The nodes that a `set`, a `start` or a schedule picks out, and the `set`s and `start`s of networks and modules.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::member::InstanceId;
use super::state::{Hold, Lowering};
use super::steps::ELEMENT_COST;
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span, plural, quoted};
use crate::ir::{ComponentId, Initial, Level};
use crate::syntax::ast::ExprId;

/// A `set` or a `start` that has taken effect.
struct Held {
    /// The number of instances round it.
    depth: usize,
    level: Level,
    span: Span,
}

impl Lowering<'_> {
    /// Those of a node, an instance, or an array of those.
    pub fn nodes_in(&mut self, value: Value, expr: ExprId, frame: &Frame) -> Option<Vec<ComponentId>> {
        let span = self.span_of(expr, frame);
        let mut nodes = Vec::new();
        for leaf in self.flattened(value, span, frame)? {
            if let Value::Instance(instance) = leaf {
                let inside = self.nodes_inside(instance);
                self.spend(ELEMENT_COST * inside.len() as u64, span, frame);
                if !self.may_go_on() {
                    return None;
                }
                nodes.extend(inside);
                continue;
            }
            let sum = self.require_sum(leaf, expr, frame)?;
            let Some(node) = self.node_of(&sum) else {
                let error = Diagnostic::error("expected a node").at(span);
                self.fail(error.hint("only nodes have a state; name the one that this expression reads"), frame);
                return None;
            };
            nodes.push(node);
        }
        Some(nodes)
    }

    fn nodes_inside(&self, instance: InstanceId) -> Vec<ComponentId> {
        let is_inside = |&node: &ComponentId| {
            let mut owners = std::iter::successors(self.nodes[node].owner, |&id| self.instances[id].member.instance);
            owners.any(|owner| owner == instance)
        };
        let later = self.nodes.ids().skip(self.instances[instance].first_node);
        later.filter(|&node| !self.nodes[node].component.is_memory).take_while(is_inside).collect()
    }

    /// `nodes = value`, where the value is one level for all of them, or an array with one for each.
    pub fn assignments(
        &mut self,
        nodes: ExprId,
        value: ExprId,
        frame: &Rc<Frame>,
    ) -> Option<Vec<(ComponentId, Level)>> {
        let named = self.evaluate(nodes, frame);
        // An instance may have lost its nodes to an earlier fault.
        let named = self.nodes_in(named, nodes, frame).filter(|named| !named.is_empty() || !self.is_poisoned)?;
        let span = self.span_of(value, frame);
        let levels = match self.evaluate(value, frame) {
            array @ Value::Array(_) => self.flattened(array, span, frame)?,
            one => vec![one; named.len()],
        };
        let fault = if named.is_empty() {
            Diagnostic::error("this names no node").at(self.span_of(nodes, frame)).hint("check the ranges of its loops")
        } else if levels.len() != named.len() {
            let message = format!("this gives {} to {}", plural(levels.len(), "value"), plural(named.len(), "node"));
            Diagnostic::error(message).at(span).hint("give one value for all of them, or one for each")
        } else {
            let mut assignments = Vec::new();
            for (node, level) in named.into_iter().zip(levels) {
                assignments.push((node, self.require_known_level(level, self.levels.highest(node), value, frame)?));
            }
            return Some(assignments);
        };
        self.fail(fault, frame);
        None
    }

    /// A held node gets a constant rule, so it is the mutant's to whatever reads the rules. It starts where it is held.
    pub fn apply_holds(&mut self) {
        let [holds, starts] = [&mut self.holds, &mut self.starts].map(std::mem::take);
        for (node, level) in self.outermost(starts, "start") {
            let initial = &mut self.nodes[node].component.initial;
            if initial.given().is_none() {
                *initial = Initial::Start(level);
            }
        }
        for (node, level) in self.outermost(holds, "set") {
            self.hold(node, level);
        }
    }

    /// A statement outside an instance wins over one inside it.
    fn outermost(&mut self, mut holds: Vec<Hold>, keyword: &str) -> Vec<(ComponentId, Level)> {
        let mut winners = Vec::new();
        let depth_of =
            |lowering: &Self, frame: &Frame| frame.instance.map_or(0, |instance| lowering.instances[instance].depth);
        holds.sort_by_key(|hold| depth_of(self, &hold.frame));
        let mut held: FxHashMap<ComponentId, Held> = FxHashMap::default();
        for hold in holds {
            let (depth, span) = (depth_of(self, &hold.frame), self.span_of(hold.nodes, &hold.frame));
            let assignments = self.assignments(hold.nodes, hold.value, &hold.frame);
            for (node, level) in self.poison_if_lost(assignments).unwrap_or_default() {
                let first = held.entry(node).or_insert(Held { depth, level, span });
                if first.level == level {
                    winners.push((node, level));
                } else if first.depth == depth {
                    let message = format!(
                        "{} is set to both {} and {level}",
                        quoted(&self.nodes[node].component.name),
                        first.level
                    );
                    let error = Diagnostic::error(message).at(span).label(first.span, "first set here");
                    self.fail(error.hint(format!("keep one `{keyword}`")), &hold.frame);
                }
            }
        }
        winners
    }

    fn hold(&mut self, node: ComponentId, level: Level) {
        for (bit, value) in self.levels.bits(node).zip(level.bits(self.levels.highest(node))) {
            self.rules[bit] = value.into();
        }
        let component = &mut self.nodes[node].component;
        component.initial = Initial::Given(level);
        component.mentions.clear();
    }
}
