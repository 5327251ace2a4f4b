//! Evaluates all that has been declared, and hands over the model.

use super::checks::Expectation;
use super::member::Bound;
use super::state::Lowering;
use crate::diagnostics::{Diagnostic, Span};
use crate::elaborate::DefinitionId;
use crate::ids::Table;
use crate::ir::{Lit, Model, Network, NodeId};

#[derive(Default)]
pub struct Elaborated {
    pub model: Model,
    /// The name that defines each node.
    pub definitions: Table<NodeId, DefinitionId>,
    /// A module's inputs, which stand in the model as free inputs.
    pub ports: Vec<NodeId>,
    /// Its public Boolean members.
    pub outputs: Vec<(String, Lit)>,
    pub expectations: Vec<(Expectation, Span)>,
}

impl Lowering<'_> {
    pub fn finish(mut self, name: &str, ports: Vec<NodeId>, diagnostics: &mut Vec<Diagnostic>) -> Option<Elaborated> {
        let rules = self.evaluate_everything();
        let expectations = self.expectations();
        let outputs = self.outputs();
        if self.errors.is_empty() {
            self.check_full_names();
        }
        if !self.errors.is_empty() || self.is_poisoned {
            diagnostics.append(&mut self.errors);
            return None;
        }
        let definitions = self.nodes.map(|node| node.definition);
        let mut nodes = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.iter_mut() {
            nodes.push(std::mem::take(&mut node.info));
        }
        let model = Model { name: name.to_owned(), nodes: nodes.into(), network: Network::new(self.circuit, rules) };
        debug_assert_eq!(model.network.verify(), Ok(()));
        Some(Elaborated { model, definitions, ports, outputs, expectations })
    }

    /// Returns the rules.
    pub fn evaluate_everything(&mut self) -> Table<NodeId, Lit> {
        self.is_declaring = false;
        let mut rules = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.ids() {
            rules.push(self.rule(node));
        }
        // A faulty `let` is a fault even if nothing reads it.
        for thunk in self.thunks.ids() {
            self.force(thunk);
        }
        rules.into()
    }

    fn rule(&mut self, node: NodeId) -> Lit {
        let Some(rule) = self.nodes[node].rule.take() else {
            // An input keeps its value.
            return self.circuit.var(node);
        };
        self.mentions = Vec::new();
        let wire = self.boolean(rule.expr, &rule.frame).unwrap_or(Lit::FALSE);
        // Inside an instance, what has no effect depends on the wiring, and is no mistake of the rule's.
        if rule.frame.instance.is_none() {
            self.mentions.sort();
            self.mentions.dedup_by_key(|&mut (mentioned, _)| mentioned);
            self.nodes[node].info.mentions = std::mem::take(&mut self.mentions);
        }
        wire
    }

    fn outputs(&mut self) -> Vec<(String, Lit)> {
        let mut outputs = Vec::new();
        for (name, bound) in self.public_members() {
            let wire = match bound {
                Bound::Node(node) => Some(self.circuit.var(node)),
                Bound::Thunk(thunk) => self.force(thunk).as_boolean(),
                Bound::Instance(_) => None,
            };
            if let Some(wire) = wire {
                outputs.push((name, wire));
            }
        }
        outputs
    }

    /// Those of the top module, in the order of the source.
    fn public_members(&self) -> Vec<(String, Bound)> {
        let mut public: Vec<_> =
            self.members.iter().filter(|(member, binding)| member.instance.is_none() && binding.is_public).collect();
        public.sort_by_key(|(member, binding)| (binding.span, &member.indices));
        public.into_iter().map(|(member, binding)| (self.full_name(member), binding.bound)).collect()
    }
}
