//! Evaluates all that has been declared, and hands over the model.

use super::checks::{Expectation, idle_drives};
use super::frame::Frame;
use super::member::{Bound, ThunkId};
use super::state::{Lowering, Rule};
use super::turns::Turns;
use super::update::faults_of_update;
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span};
use crate::elaborate::DefinitionId;
use crate::ids::{Id, Table};
use crate::ir::{ComponentId, Initial, Interface, Level, Lit, Model, Network};

#[derive(Default)]
pub struct Elaborated {
    pub model: Model,
    /// The name that defines each node, unless it remembers a past value.
    pub definitions: Table<ComponentId, Option<DefinitionId>>,
    pub interface: Interface,
    /// The network or module that it is.
    pub item: Option<DefinitionId>,
    pub expectations: Vec<(Expectation, Span)>,
}

impl Lowering<'_> {
    pub fn finish(
        mut self,
        name: &str,
        ports: Vec<ComponentId>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Elaborated> {
        self.evaluate_everything();
        let kinetics = self.apply_rates().map(Into::into);
        self.apply_holds();
        let expectations = self.expectations();
        let outputs = self.outputs();
        let stated = self.stated_update();
        if self.errors.is_empty() {
            self.check_full_names();
        }
        if !self.errors.is_empty() || self.is_poisoned {
            diagnostics.append(&mut self.errors);
            return None;
        }
        let definitions = self.nodes.map(|node| node.definition);
        let mut components = Table::default();
        for node in self.nodes.iter_mut() {
            components.push(std::mem::take(&mut node.component));
        }
        let network = Network::new(self.circuit, self.rules);
        let mut model =
            Model { name: name.to_owned(), components, levels: self.levels, network, kinetics, ..Model::default() };
        debug_assert_eq!(model.network.verify(), Ok(()));
        let mut faults = Vec::new();
        if let Some((update, span)) = stated {
            model.update = update;
            faults = faults_of_update(&model, span, &expectations);
        }
        if faults.is_empty() {
            faults = idle_drives(&model, &expectations);
        }
        if !faults.is_empty() {
            diagnostics.extend(faults);
            return None;
        }
        Some(Elaborated { model, definitions, interface: Interface { ports, outputs }, item: None, expectations })
    }

    pub fn evaluate_everything(&mut self) {
        self.is_declaring = false;
        self.hand_out_bits();
        self.rules = Table::filled(Lit::FALSE, self.levels.bit_count());
        self.for_each(self.nodes.len(), |lowering, node: ComponentId| {
            for (bit, rule) in lowering.levels.bits(node).zip(lowering.rules_of(node)) {
                lowering.rules[bit] = rule;
            }
            lowering.nodes[node].component.span.unwrap_or_default()
        });
        // A faulty `let` is a fault even if nothing reads it.
        self.for_each(self.thunks.len(), |lowering, thunk: ThunkId| {
            lowering.force(thunk);
            lowering.thunks[thunk].span
        });
    }

    /// `evaluate` returns the place of what it was given.
    fn for_each<I: Id>(&mut self, count: usize, mut evaluate: impl FnMut(&mut Self, I) -> Span) {
        let mut turns = Turns::new(0..count as i64, self.steps_left);
        let mut next = turns.next(self.steps_left);
        while let Ok(Some(turn)) = next {
            let span = evaluate(self, I::new(turn as usize));
            next = turns.next(self.steps_left);
            if next.is_err() && self.may_go_on() {
                self.run_out(span, &Frame::top(span.file));
            }
        }
    }

    /// One for each of its bits.
    fn rules_of(&mut self, node: ComponentId) -> Vec<Lit> {
        let highest = self.levels.highest(node);
        let rule = match std::mem::replace(&mut self.nodes[node].rule, Rule::Input(None)) {
            Rule::Written(rule) => rule,
            Rule::Wires(wires) => return wires,
            Rule::Input(value) => {
                if let Some(level) = value.and_then(|value| self.known_level(value.expr, highest, &value.frame)) {
                    self.nodes[node].component.initial = Initial::Given(level);
                }
                return self.levels.at_least(node, &mut self.circuit);
            }
        };
        self.mentions = Vec::new();
        let value = self.evaluate(rule.expr, &rule.frame);
        let wires = match self.nodes[node].highest {
            Some(highest) => self.require_level(value, highest, rule.expr, &rule.frame),
            None => self.require_boolean(value, rule.expr, &rule.frame).map(|wire| vec![wire]),
        };
        // Inside an instance, what has no effect depends on the wiring, and is no mistake of the rule's.
        if rule.frame.instance.is_none() {
            self.mentions.sort();
            self.mentions.dedup_by_key(|&mut (mentioned, _)| mentioned);
            self.nodes[node].component.mentions = std::mem::take(&mut self.mentions);
        }
        wires.unwrap_or_else(|| vec![Lit::FALSE; highest.thresholds().len()])
    }

    fn outputs(&mut self) -> Vec<(String, Vec<Lit>)> {
        let mut outputs = Vec::new();
        for (name, bound) in self.public_members() {
            if let Bound::Thunk(thunk) = bound
                && let array @ Value::Array(_) = self.force(thunk)
            {
                self.add_array_outputs(name, array, self.thunks[thunk].span, &mut outputs);
                continue;
            }
            let wires = match bound {
                Bound::Node(node) => Some(self.levels.at_least(node, &mut self.circuit)),
                Bound::Thunk(thunk) => {
                    let value = self.force(thunk);
                    self.as_output(value)
                }
                Bound::Instance(_) => None,
            };
            if let Some(wires) = wires {
                outputs.push((name, wires));
            }
        }
        outputs
    }

    /// Each element of a public `let` that is an array, named as those of a family are.
    fn add_array_outputs(&mut self, name: String, array: Value, span: Span, outputs: &mut Vec<(String, Vec<Lit>)>) {
        let frame = Frame::top(span.file);
        let mut pending = vec![(name, array)];
        while let Some((name, value)) = pending.pop().filter(|_| self.may_go_on()) {
            self.spend(name.len() as u64, span, &frame);
            if let Value::Array(array) = value {
                let elements = self.values_in(array, span, &frame).into_iter().enumerate();
                pending.extend(elements.rev().map(|(index, element)| (format!("{name}[{index}]"), element)));
            } else if let Some(wires) = self.as_output(value) {
                outputs.push((name, wires));
            }
        }
    }

    /// Among nodes with levels, a sum is taken for a level too.
    fn as_output(&mut self, value: Value) -> Option<Vec<Lit>> {
        match value {
            Value::Integer(sum) if !self.levels.is_boolean() && sum.constant().is_none() => {
                Some(sum.thresholds(Level::HIGHEST, &mut self.circuit))
            }
            _ => Some(vec![value.as_boolean()?]),
        }
    }

    /// Those of the top module, in the order of the source.
    fn public_members(&self) -> Vec<(String, Bound)> {
        let mut public: Vec<_> =
            self.members.iter().filter(|(member, binding)| member.instance.is_none() && binding.is_public).collect();
        public.sort_by_key(|(member, binding)| (binding.span, &member.indices));
        public.into_iter().map(|(member, binding)| (self.full_name(member), binding.bound)).collect()
    }
}
