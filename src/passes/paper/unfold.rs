//! Cutting a network open into an acyclic module, and closing a module again.
//!
//! The readers of each cut node read a new input instead, and the node becomes the output that goes with that input.
//! Every cycle passes through a cut node, so none is left. Cut at `b`, the network `a' = !b; b' = a` becomes
//! `a' = !α; b' = a`. Wiring each output to its input gives the network back.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::AcyclicModule;
use super::feedback::{FeedbackSet, feedback_vertex_set};
use crate::diagnostics::plural;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Copier, Lit, Network, NodeId};
use crate::logic::{minimise_rules, minimise_rules_until};
use crate::watch::Watch;

/// Nodes through which every cycle passes, in order.
pub struct Cut {
    pub nodes: Vec<NodeId>,
    kind: Kind,
}

/// Where the set of cut nodes came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Minimum,
    Heuristic,
    Chosen,
    /// The chosen nodes left a cycle, so others were added.
    Completed,
}

pub struct Unfolding {
    /// The same nodes as the network. Input `i` stands for output `i`.
    pub module: AcyclicModule,
    pub cut: Cut,
    /// The network with only essential variables, whose wiring the cut is made for.
    pub(super) closed: Network,
}

impl Cut {
    /// `needed`, `chosen`, and whatever else it takes. The rules of `network` read only their essential variables.
    pub fn new(network: &Network, mut needed: Vec<NodeId>, chosen: Option<&[NodeId]>, watch: &Watch) -> Self {
        needed.extend(chosen.unwrap_or_default());
        let FeedbackSet { vertices: added, is_minimum } = feedback_vertex_set(arcs_avoiding(network, &needed), watch);
        let kind = match chosen {
            Some(_) if added.is_empty() => Kind::Chosen,
            Some(_) => Kind::Completed,
            None if is_minimum => Kind::Minimum,
            None => Kind::Heuristic,
        };
        let mut nodes = [needed, added].concat();
        nodes.sort_unstable();
        nodes.dedup();
        Self { nodes, kind }
    }

    pub fn describe(&self) -> String {
        let kind = match self.kind {
            Kind::Minimum => "a minimum feedback vertex set",
            Kind::Heuristic => "a heuristic feedback vertex set, perhaps not a minimum one",
            Kind::Chosen => "the chosen feedback vertex set",
            Kind::Completed => "what earlier passes left of the chosen set, and others to cut the remaining cycles",
        };
        format!("{}, {kind}", plural(self.nodes.len(), "node"))
    }
}

/// Whatever read one of `cut` reads a new input. These come after the inputs that `network` has.
pub fn cut_open(network: &Network, cut: &[NodeId]) -> Network {
    let input_of = network.renumbering(cut);
    let read = |circuit: &mut Circuit, node: NodeId| match input_of[node] {
        Some(input) => circuit.var(NodeId::new(network.variables() + input.index())),
        None => circuit.var(node),
    };
    Network { open_inputs: network.open_inputs + cut.len(), ..network.rebuilt(&network.rules, Lit::TRUE, read) }
}

impl Unfolding {
    /// Cuts at `chosen`, and at whatever else it takes to leave no cycle.
    pub fn new(network: &Network, chosen: Option<&[NodeId]>, watch: &Watch) -> Self {
        let closed = minimise_rules_until(network, watch).unobserved();
        // The observed wires are evaluated on the outputs, so what they read must be among them.
        let mut cones = Cones::new(&network.circuit);
        let observed = cones.gates(network.observed());
        let cut = Cut::new(&closed, cones.vars(&observed), chosen, watch);
        let module = AcyclicModule { network: cut_open(&closed, &cut.nodes), outputs: cut.nodes.clone() };
        Self { module, cut, closed }
    }

    /// Wires each output of `module` to its input, under the invariant of `original`.
    pub(super) fn rewire(&self, module: &AcyclicModule, original: &Network) -> Network {
        let size = module.network.size();
        let read = |circuit: &mut Circuit, var: NodeId| match var.index().checked_sub(size) {
            Some(input) => circuit.var(module.outputs[input]),
            None => circuit.var(var),
        };
        let mut circuit = Circuit::default();
        let mut copier = Copier::new(&module.network.circuit);
        let mut rules = module.network.rules.clone();
        for rule in rules.iter_mut() {
            *rule = copier.copy(*rule, &mut circuit, read);
        }
        let places = original.renumbering(&self.module.outputs);
        let output = |circuit: &mut Circuit, old: NodeId| {
            let place = places[old].expect("observed wires read outputs");
            circuit.var(module.outputs[place.index()])
        };
        let mut copier = Copier::new(&original.circuit);
        let invariant = copier.copy(original.invariant, &mut circuit, output);
        let probes = original.copied_probes(|wire| copier.copy(wire, &mut circuit, output));
        Network { invariant, probes, ..Network::new(circuit, rules) }
    }
}

/// The arcs from regulators to their targets, but for those that leave a node of `cut`.
fn arcs_avoiding(network: &Network, cut: &[NodeId]) -> Vec<(NodeId, NodeId)> {
    let is_cut = network.membership(cut);
    let mut arcs = Vec::new();
    for (target, support) in network.supports().entries() {
        for &regulator in support {
            if network.is_node(regulator) && !is_cut[regulator] {
                arcs.push((regulator, target));
            }
        }
    }
    arcs
}

/// A short cycle of regulations that passes through none of `cut`, in its order.
pub fn find_cycle(network: &Network, cut: &[NodeId]) -> Option<Vec<NodeId>> {
    let arcs = arcs_avoiding(&minimise_rules(network), cut);
    let graph = DiGraph::from_edges(arcs.iter().map(|&(tail, head)| (tail.index() as u32, head.index() as u32)));
    let is_cyclic = |component: &Vec<NodeIndex>| component.len() > 1 || graph.contains_edge(component[0], component[0]);
    let start = kosaraju_scc(&graph).into_iter().filter(is_cyclic).flatten().min()?;
    shortest_cycle_through(start, &graph)
}

fn shortest_cycle_through(start: NodeIndex, graph: &DiGraph<(), ()>) -> Option<Vec<NodeId>> {
    let node = |index: NodeIndex| NodeId::new(index.index());
    let mut came_from: Table<NodeId, Option<NodeId>> = Table::filled(None, graph.node_count());
    let mut pending = VecDeque::from([start]);
    while let Some(tail) = pending.pop_front() {
        for head in graph.neighbors(tail) {
            if head == start {
                let mut cycle: Vec<NodeId> =
                    std::iter::successors(Some(node(tail)), |&later| came_from[later]).collect();
                cycle.reverse();
                return Some(cycle);
            }
            if came_from[node(head)].is_none() {
                came_from[node(head)] = Some(node(tail));
                pending.push_back(head);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chosen_cut_that_leaves_a_cycle_is_completed() {
        let [a, b, c] = [0, 1, 2].map(NodeId::new);
        let mut circuit = Circuit::default();
        let rules = vec![!circuit.var(b), circuit.var(a), !circuit.var(c)];
        let network = Network::new(circuit, rules.into());
        assert_eq!(find_cycle(&network, &[c]), Some(vec![a, b]));
        assert_eq!(find_cycle(&network, &[b]), Some(vec![c]));
        assert_eq!(find_cycle(&network, &[b, c]), None);
        let unfolding = Unfolding::new(&network, Some(&[b]), &Watch::default());
        assert_eq!(unfolding.cut.kind, Kind::Completed);
        assert_eq!(unfolding.module.outputs, [b, c]);
    }
}
