//! A network or a module, cut open into an acyclic module.

use super::renamed::renamed;
use crate::formats::FreshNames;
use crate::ids::Id;
use crate::ir::{Circuit, Component, Copier, Model, Module, Network, NodeId};
use crate::logic::minimise_rules_until;
use crate::passes::paper::{AcyclicModule, Cut, cut_open};
use crate::passes::{Plan, Record, reduce_module};
use crate::watch::Watch;

pub struct Unfolded {
    /// A network is a module without inputs or outputs.
    pub whole: Module,
    /// It has one more input for each cut node, and that node is public.
    pub acyclic: Module,
    pub cut: Cut,
}

impl Module {
    pub fn as_acyclic(&self) -> AcyclicModule {
        AcyclicModule { network: self.network().clone(), outputs: self.public.clone() }
    }
}

impl Unfolded {
    pub fn new(whole: Module, chosen: Option<&[NodeId]>, watch: &Watch) -> Self {
        let essential = minimise_rules_until(whole.network(), watch);
        let cut = Cut::new(&essential, Vec::new(), chosen, watch);
        let mut components = whole.model.components.clone();
        let mut fresh = FreshNames::avoiding(whole.model.names().chain(whole.output_names()));
        for &node in &cut.nodes {
            let wish = if cut.nodes.len() == 1 { "α".to_owned() } else { format!("α_{}", whole.name_of(node)) };
            // With its indices it could pass for an element of an array, which has one wire for all.
            components.push(Component::named(fresh.like(&wish.replace('[', "_").replace(']', ""))));
        }
        let mut public = [&whole.public[..], &cut.nodes].concat();
        public.sort_unstable();
        public.dedup();
        let name =
            if whole.is_network() || !cut.nodes.is_empty() { "Unfolded" } else { "" }.to_owned() + &whole.model.name;
        let model = Model::boolean(name, components, cut_open(&essential, &cut.nodes));
        Self { acyclic: Module { model, public, signals: whole.signals.clone() }, whole, cut }
    }

    /// The cut node that input number `input` stands for, unless it is an input of the whole.
    pub fn node_behind(&self, input: usize) -> Option<NodeId> {
        Some(self.cut.nodes[input.checked_sub(self.whole.inputs().len())?])
    }

    /// The whole after the passes, which leave the outputs and the cut nodes as they are.
    pub fn reduced(&self, plan: &Plan, watch: &Watch) -> (Module, Vec<Record>) {
        let (draft, records) = reduce_module(self.acyclic.as_acyclic(), plan, watch);
        let AcyclicModule { network, outputs } = &draft.module;
        let now = |node: &NodeId| outputs[self.acyclic.public.partition_point(|output| output < node)];
        let read = |circuit: &mut Circuit, var: NodeId| {
            let behind = var.index().checked_sub(network.size()).and_then(|input| self.node_behind(input));
            circuit.var(behind.as_ref().map_or(var, now))
        };
        let mut circuit = Circuit::default();
        let mut copier = Copier::new(&network.circuit);
        let mut copy = |wire| copier.copy(wire, &mut circuit, read);
        let rules = network.rules.map(|&rule| copy(rule));
        let probes = network.copied_probes(copy);
        let rewired = Network { probes, open_inputs: self.whole.inputs().len(), ..Network::new(circuit, rules) };
        let outputs: Vec<NodeId> = self.whole.public.iter().map(now).collect();
        (renamed(&self.whole, rewired, &outputs, &draft.origins, watch), records)
    }
}
