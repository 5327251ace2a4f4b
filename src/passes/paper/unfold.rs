//! Cutting a network open into an acyclic module, and closing a module again.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::AcyclicModule;
use super::feedback::feedback_vertex_set;
use crate::diagnostics::plural;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Copier, Lit, Network, NodeId};
use crate::logic::{minimise_rules, minimise_rules_until};
use crate::watch::Watch;

/// Where the set of cut nodes came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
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

impl Unfolding {
    /// Cuts at `chosen`, and at whatever else it takes to leave no cycle.
    pub fn new(network: &Network, chosen: Option<&[NodeId]>, watch: &Watch) -> Self {
        let closed = minimise_rules_until(network, watch);
        // The invariant is evaluated on the outputs, so what it reads must be among them.
        let mut outputs = Cones::new(&network.circuit).support(network.invariant);
        outputs.extend(chosen.unwrap_or_default());
        let (added, is_minimum) = feedback_vertex_set(arcs_avoiding(&closed, &outputs));
        let cut = match chosen {
            Some(_) if added.is_empty() => Cut::Chosen,
            Some(_) => Cut::Completed,
            None if is_minimum => Cut::Minimum,
            None => Cut::Heuristic,
        };
        outputs.extend(added);
        outputs.sort_unstable();
        outputs.dedup();
        let input_of = closed.renumbering(&outputs);
        let read = |circuit: &mut Circuit, node: NodeId| {
            circuit.var(input_of[node].map_or(node, |input| NodeId::new(closed.size() + input.index())))
        };
        let network = Network { open_inputs: outputs.len(), ..closed.rebuilt(&closed.rules, Lit::TRUE, read) };
        Self { module: AcyclicModule { network, outputs }, cut, closed }
    }

    pub fn describe_cut(&self) -> String {
        let kind = match self.cut {
            Cut::Minimum => "a minimum feedback vertex set",
            Cut::Heuristic => "a heuristic feedback vertex set, perhaps not a minimum one",
            Cut::Chosen => "the chosen feedback vertex set",
            Cut::Completed => "what earlier passes left of the chosen set, and others to cut the remaining cycles",
        };
        format!("{}, {kind}", plural(self.module.outputs.len(), "node"))
    }

    /// Wires each output of `module` to its input, under the invariant of `original`.
    pub(super) fn rewire(&self, module: &AcyclicModule, original: &Network) -> Network {
        let (mut circuit, mut copier, size) =
            (Circuit::default(), Copier::new(&module.network.circuit), module.network.size());
        let read = |circuit: &mut Circuit, var: NodeId| {
            circuit.var(var.index().checked_sub(size).map_or(var, |input| module.outputs[input]))
        };
        let rules = module.network.rules.map(|&rule| copier.copy(rule, &mut circuit, read));
        let place = original.renumbering(&self.module.outputs);
        let output = |circuit: &mut Circuit, old: NodeId| {
            circuit.var(module.outputs[place[old].expect("the invariant reads outputs").index()])
        };
        let invariant = Copier::new(&original.circuit).copy(original.invariant, &mut circuit, output);
        Network { invariant, ..Network::new(circuit, rules) }
    }
}

fn arcs_avoiding(network: &Network, cut: &[NodeId]) -> Vec<(NodeId, NodeId)> {
    let (is_cut, supports) = (network.renumbering(cut), network.supports());
    let arcs =
        supports.entries().flat_map(|(target, support)| support.iter().map(move |&regulator| (regulator, target)));
    arcs.filter(|&(regulator, _)| network.is_node(regulator) && is_cut[regulator].is_none()).collect()
}

/// A short cycle of regulations that passes through none of `cut`, in its order.
pub fn find_cycle(network: &Network, cut: &[NodeId]) -> Option<Vec<NodeId>> {
    let arcs = arcs_avoiding(&minimise_rules(network), cut);
    let graph =
        DiGraph::<(), ()>::from_edges(arcs.iter().map(|&(tail, head)| (tail.index() as u32, head.index() as u32)));
    let is_cyclic = |component: &Vec<NodeIndex>| component.len() > 1 || graph.contains_edge(component[0], component[0]);
    let start = kosaraju_scc(&graph).into_iter().filter(is_cyclic).flatten().min()?;
    let mut came_from: Table<NodeId, Option<NodeId>> = Table::filled(None, network.size());
    let (mut pending, node) =
        (std::collections::VecDeque::from([start]), |index: NodeIndex| NodeId::new(index.index()));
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
