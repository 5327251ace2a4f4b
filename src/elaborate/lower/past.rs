//! Past values.
//!
//! `x@-2` is the end of a chain of nodes: `x@-1` copies `x`, and `x@-2` copies `x@-1`. There is one chain for each
//! signal, found by its value, so the readers of `x` share it even if they know `x` as an input or a `let`. A chain
//! grows when something reads further back, and its nodes come after all that the statements define.

use super::frame::Frame;
use super::member::ThunkId;
use super::operators::Operand;
use super::state::{Lowering, Memory, PendingNode, Rule};
use super::steps::MEMBER_COST;
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span, one_line, quoted};
use crate::ids::Id;
use crate::ir::{Component, ComponentId, Level, Lit, Sum};
use crate::limits;
use crate::syntax::ast::ExprId;

/// The name of the memory of an expression is cut after this many characters.
const LONGEST_NAME: usize = 40;

impl Lowering<'_> {
    pub fn note_named_signal(&mut self, value: &Value, thunk: ThunkId) {
        let Some(named) = self.named_signals.as_mut().filter(|_| value.is_signal()) else { return };
        match value {
            Value::Boolean(wire) => named.entry((*wire).into()).or_insert(thunk),
            Value::Integer(sum) => named.entry(sum.clone()).or_insert(thunk),
            _ => return,
        };
    }

    pub fn past(&mut self, signal: Operand, age: Operand, span: Span, frame: &Frame) -> Option<Value> {
        let now = signal.value.clone();
        let sum = self.require_sum(signal.value, signal.expr, frame);
        let number = self.require_integer(age.value, age.expr, frame);
        let (sum, number) = (sum?, number?);
        if number < 0 {
            let error = Diagnostic::error("this would read the future").at(span);
            self.fail(error.hint("the number after `@-` is how many updates ago, from 0"), frame);
            return None;
        }
        if number == 0 || sum.constant().is_some() || self.is_generic {
            return Some(now);
        }
        let age = usize::try_from(number).unwrap_or(usize::MAX);
        let node = self.node_with_value(&sum);
        let (sum, age) = match node.and_then(|node| self.remembered.get(&node)) {
            Some((older, before)) => (older.clone(), age.saturating_add(*before)),
            None => (sum, age),
        };
        let node = if self.phrase_model.is_some() {
            self.memory_in_model(&sum, age, span, frame)?
        } else {
            self.memory(sum, age, signal.expr, span, frame)?
        };
        Some(self.read_node(node))
    }

    /// As [`Self::node_of`], but also before the bits are handed out.
    fn node_with_value(&mut self, sum: &Sum) -> Option<ComponentId> {
        if !self.is_declaring {
            return self.node_of(sum);
        }
        let wire = sum.as_lit().filter(|wire| !wire.is_negated())?;
        self.circuit.as_var(wire).map(|variable| ComponentId::new(variable.index()))
    }

    /// A condition cannot add nodes.
    fn memory_in_model(&mut self, sum: &Sum, age: usize, span: Span, frame: &Frame) -> Option<ComponentId> {
        let name = match self.node_of(sum) {
            Some(node) => Some(self.phrase_model?.name_of(node)),
            None => self.memories.get(sum).map(|memory| memory.name.as_str()),
        };
        if let Some(nodes) = name.and_then(|name| self.nodes_by_name.get(format!("{name}@-{age}").as_str())) {
            return nodes.first().copied();
        }
        let error =
            Diagnostic::error(format!("the model does not remember {}", quoted(self.program.sources.snippet(span))));
        self.fail(error.at(span).hint("name it in the network, with `let`"), frame);
        None
    }

    fn memory(&mut self, sum: Sum, age: usize, signal: ExprId, span: Span, frame: &Frame) -> Option<ComponentId> {
        if let Some(&node) = self.memories.get(&sum).and_then(|memory| memory.nodes.get(age - 1)) {
            return Some(node);
        }
        let highest = self.highest_of(&sum, signal, frame)?;
        let mut memory = match self.memories.remove(&sum) {
            Some(memory) => memory,
            None => Memory { name: self.name_for(&sum, signal, frame), nodes: Vec::new() },
        };
        if age - memory.nodes.len() > limits::NODES - self.nodes.len().min(limits::NODES) {
            self.too_many_nodes(span, frame);
        }
        while memory.nodes.len() < age && self.may_go_on() {
            let newer = memory.nodes.last().copied().or_else(|| self.node_with_value(&sum));
            let wires = match newer {
                Some(node) if highest > Level::ON => self.levels.at_least(node, &mut self.circuit),
                Some(node) => Vec::from_iter(self.read_node(node).as_boolean()),
                None => sum.thresholds(highest, &mut self.circuit),
            };
            let name = format!("{}@-{}", memory.name, memory.nodes.len() + 1);
            self.spend(MEMBER_COST + name.len() as u64 + Value::Integer(sum.clone()).weight(), span, frame);
            let node = self.add_memory_node(name, highest, wires, span);
            memory.nodes.push(node);
            self.remembered.insert(node, (sum.clone(), memory.nodes.len()));
        }
        let oldest = memory.nodes.get(age - 1).copied();
        self.memories.insert(sum, memory);
        oldest
    }

    fn highest_of(&mut self, sum: &Sum, signal: ExprId, frame: &Frame) -> Option<Level> {
        let (low, high) = sum.bounds();
        let most = if self.is_declaring { Level::ON } else { Level::HIGHEST };
        let highest = Level::up_to(most, high).filter(|_| low >= 0);
        if highest.is_none() {
            let error = Diagnostic::error(format!("a node cannot remember a sum from {low} to {high}"));
            self.fail(
                error.at(self.span_of(signal, frame)).hint("take the past of each term, as in `a@-1 - b@-1`"),
                frame,
            );
        }
        highest
    }

    fn name_for(&mut self, sum: &Sum, signal: ExprId, frame: &Frame) -> String {
        let name = if let Some(node) = self.node_with_value(sum) {
            self.nodes[node].component.name.clone()
        } else if let Some(&thunk) = self.named_signals.as_ref().and_then(|named| named.get(sum)) {
            self.full_name(&self.thunks[thunk].member)
        } else {
            let text = self.program.sources.snippet(self.span_of(signal, frame));
            one_line(&String::from_iter(text.chars().take(LONGEST_NAME)))
        };
        let uses = self.memory_names.entry(name.clone()).or_default();
        *uses += 1;
        if *uses == 1 { name } else { format!("{name}#{uses}") }
    }

    fn add_memory_node(&mut self, name: String, highest: Level, wires: Vec<Lit>, span: Span) -> ComponentId {
        if !self.is_declaring {
            self.levels.push(highest);
            for &wire in &wires {
                self.rules.push(wire);
            }
        }
        let component = Component { span: Some(span), is_memory: true, ..Component::named(name) };
        self.nodes.push(PendingNode {
            component,
            definition: None,
            owner: None,
            rule: Rule::Wires(wires),
            highest: Some(highest),
            was_read_early: false,
        })
    }
}
