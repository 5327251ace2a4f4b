//! Expands a network, a module or a test into a circuit. Statements are walked first,
//! to learn what exists; expressions are then evaluated on demand, so order never matters.

mod checks;
mod declare;
mod evaluate;
mod faults;
mod forecast;
mod limit;
mod operators;
mod state;

pub use checks::{Expectation, Observation};
use state::{Binding, Bound, Lowering};

use super::{DefinitionId, Program};
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::ids::Table;
use crate::ir::{Lit, Model, Network, NodeId};
use crate::syntax::ast::{ExprId, Test};

/// How many steps expansion may take before it is refused.
#[derive(Clone, Copy)]
pub enum Effort {
    Full,
    /// An editor cannot wait for a loop whose bound is half typed.
    Interactive,
}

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

/// Lowers a network, or a module on its own with `args` for its parameters.
pub fn lower_module(
    program: &Program,
    module: DefinitionId,
    args: &[i64],
    effort: Effort,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Elaborated> {
    let mut lowering = Lowering::new(program, effort);
    let ports = lowering.declare_top(module, args);
    lowering.finish(&program.definitions[module].name, ports, diagnostics)
}

pub fn lower_test(
    program: &Program,
    test: &Test,
    effort: Effort,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Elaborated> {
    let mut lowering = Lowering::new(program, effort);
    if let Some(subject) = test.subject.as_ref().and_then(|path| program.meaning(path.last())) {
        lowering.declare_top(subject, &[]);
    }
    lowering.declare(&test.body, lowering.top_frame(test.title.span.file));
    lowering.finish(&test.title.text, Vec::new(), diagnostics)
}

/// Adds a condition over the nodes of `model` to its circuit.
pub fn lower_condition(
    program: &Program,
    file: FileId,
    condition: ExprId,
    model: &mut Model,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Lit> {
    let mut lowering = Lowering::new(program, Effort::Full);
    lowering.circuit = std::mem::take(&mut model.network.circuit);
    lowering.nodes_by_name = model.nodes.entries().map(|(node, info)| (info.name.as_str(), node)).collect();
    let wire = lowering.boolean(condition, &lowering.top_frame(file));
    diagnostics.append(&mut lowering.errors);
    model.network.circuit = lowering.circuit;
    wire
}

/// Evaluates the constants of `file`, so that errors show even in those that nothing uses.
pub(super) fn check_constants(program: &Program, file: FileId, effort: Effort, diagnostics: &mut Vec<Diagnostic>) {
    let mut lowering = Lowering::new(program, effort);
    for &definition in program.files[&file].scope.values().filter(|&&id| program.definitions[id].span.file == file) {
        if let Some(thunk) = lowering.constant(definition) {
            lowering.force(thunk);
        }
    }
    diagnostics.append(&mut lowering.errors);
}

impl Lowering<'_> {
    fn finish(mut self, name: &str, ports: Vec<NodeId>, diagnostics: &mut Vec<Diagnostic>) -> Option<Elaborated> {
        let rules = self.evaluate_everything();
        let expectations = self.expectations();
        let outputs = self.outputs();
        self.check_full_names();
        if !self.errors.is_empty() || self.is_poisoned {
            diagnostics.append(&mut self.errors);
            return None;
        }
        let definitions = self.nodes.map(|node| node.definition);
        let nodes = self.nodes.iter_mut().map(|node| std::mem::take(&mut node.info)).collect();
        let model = Model { name: name.to_owned(), nodes, network: Network::new(self.circuit, rules) };
        debug_assert_eq!(model.network.verify(), Ok(()));
        Some(Elaborated { model, definitions, ports, outputs, expectations })
    }

    /// Returns the rules.
    fn evaluate_everything(&mut self) -> Table<NodeId, Lit> {
        self.is_declaring = false;
        let rules = self.nodes.ids().map(|node| self.rule(node)).collect();
        // A faulty `let` is a fault even if nothing reads it.
        for thunk in self.thunks.ids() {
            self.force(thunk);
        }
        rules
    }

    fn rule(&mut self, node: NodeId) -> Lit {
        let Some((rule, frame)) = self.nodes[node].rule.take() else { return self.circuit.var(node) };
        self.mentions = Vec::new();
        let wire = self.boolean(rule, &frame).unwrap_or(Lit::FALSE);
        // Inside an instance, what has no effect depends on the wiring, and is no mistake of the rule's.
        if frame.instance.is_none() {
            self.mentions.sort();
            self.mentions.dedup_by_key(|mention| mention.0);
            self.nodes[node].info.mentions = std::mem::take(&mut self.mentions);
        }
        wire
    }

    fn outputs(&mut self) -> Vec<(String, Lit)> {
        let mut public: Vec<_> =
            self.members.iter().filter(|(key, binding)| key.instance.is_none() && binding.is_public).collect();
        public.sort_by_key(|(key, binding)| (binding.span, &key.indices));
        let public: Vec<(String, Binding)> =
            public.into_iter().map(|(key, &binding)| (self.full_name(key), binding)).collect();
        let wire = |(name, binding): (String, Binding)| match binding.bound {
            Bound::Node(node) => Some((name, self.circuit.var(node))),
            Bound::Thunk(thunk) => Some((name, self.force(thunk).as_boolean()?)),
            Bound::Instance(_) => None,
        };
        public.into_iter().filter_map(wire).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::forecast::Forecast;
    use super::*;
    use crate::load::Document;
    use crate::properties::{for_seeds, program};

    #[test]
    fn a_forecast_never_passes_what_lowering_spends() {
        let (forecast_steps, real_steps) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
        for_seeds(400, |random| {
            let text = program(random);
            let document =
                Document::new("m.ban".to_owned(), None, &text, None, &Default::default(), &Default::default());
            let (network, module) = document.program.modules(document.file).last().unwrap();
            let mut lowering = Lowering::new(&document.program, Effort::Full);
            let (cost, _) = Forecast::of_body(&document.program, &module.body, &lowering.top_frame(document.file));
            lowering.declare_top(network, &[]);
            lowering.evaluate_everything();
            assert!(lowering.errors.is_empty() && !lowering.is_poisoned, "{text}\n{:?}", lowering.errors);
            assert!(cost.steps <= lowering.steps_spent() && cost.nodes <= lowering.nodes.len() as u64, "{text}");
            forecast_steps.set(forecast_steps.get() + cost.steps);
            real_steps.set(real_steps.get() + lowering.steps_spent());
        });
        assert!(2 * forecast_steps.get() > real_steps.get(), "{forecast_steps:?} of {real_steps:?}");
    }
}
