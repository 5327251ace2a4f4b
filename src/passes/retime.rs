//! Retiming: keeps the state at the narrowest cut through the update's circuit.
//!
//! A cut is a set of gates that every path from a variable to a rule crosses. The logic before it encodes a state and
//! the logic after it decodes the next, so by `recode` the gates of the cut can be the nodes. In
//! `a' = (a & b) ^ c; b' = (a & b) | c; c' = !c`, the gates `a & b` and `c` are a cut, so two nodes do for three.
//! Repeating this moves delays as far as they usefully go. The idea of retiming is Leiserson and Saxe's.
//!
//! The narrowest cut comes from a maximum flow. Each gate is two vertices, its entry and its exit, joined by an arc of
//! capacity 1. Wires are unbounded, so a minimum cut can only cross gates.

use rustc_hash::FxHashMap;

use super::flow::{FlowGraph, UNBOUNDED, Vertex};
use super::recode::Decoder;
use super::wave_map::Source;
use super::{Rewrite, WaveMap};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Copier, Gate, GateId, Lit, Network, NodeId};

/// A new node.
struct Stored {
    wire: Lit,
    /// The old node whose values, and so whose name, it keeps.
    name: Option<NodeId>,
}

/// Which of the narrowest cuts is taken.
#[derive(Clone, Copy)]
enum Side {
    NearVariables,
    NearRules,
}

pub fn retime(network: &Network, pinned: &[NodeId]) -> Option<Rewrite> {
    let other_pinned = pinned.iter().copied().filter(|&node| !network.is_input(node));
    let always_stored: Vec<NodeId> = network.inputs().chain(other_pinned).collect();
    let mut cuts = Cuts::new(network, &always_stored);
    if cuts.find_narrowest() + always_stored.len() >= network.size() {
        return None;
    }

    // The cut nearest the variables mostly stores variables, and the one nearest the rules
    // mostly rules. Both are minimal; the one that keeps more names is the more readable.
    let mut side = Side::NearRules;
    let mut stored = cuts.near_rules();
    if pinned.is_empty() && network.open_inputs == 0 {
        let near_variables = cuts.near_variables();
        if names_kept(&near_variables) > names_kept(&stored) {
            side = Side::NearVariables;
            stored = near_variables;
        }
    }
    stored.extend(always_stored.iter().map(|&node| Stored { wire: network.rules[node], name: Some(node) }));
    // Named nodes keep their order, and new ones follow.
    stored.sort_by_key(|node| (node.name.is_none(), node.name, node.wire));

    let decoder = decoder(network, &stored);
    let wires: Vec<Lit> = stored.iter().map(|node| node.wire).collect();
    Some(Rewrite {
        network: decoder.network(network, &wires),
        lift: decoder.into_lift(stored.len()),
        meaning: meaning(network, &stored, side),
    })
}

fn names_kept(cut: &[Stored]) -> usize {
    cut.iter().filter(|node| node.name.is_some()).count()
}

fn source() -> Vertex {
    Vertex::new(0)
}

fn sink() -> Vertex {
    Vertex::new(1)
}

fn entry(gate: GateId) -> Vertex {
    Vertex::new(2 + 2 * gate.index())
}

fn exit(gate: GateId) -> Vertex {
    Vertex::new(3 + 2 * gate.index())
}

/// The circuit as a flow from its variables to its rules.
struct Cuts<'a> {
    network: &'a Network,
    /// Whatever follows from the nodes that are stored anyway costs nothing, and no cut needs it.
    is_free: Table<GateId, bool>,
    graph: FlowGraph,
}

impl<'a> Cuts<'a> {
    fn new(network: &'a Network, always_stored: &[NodeId]) -> Self {
        let is_free = gates_determined_by(network, always_stored);
        let mut graph = FlowGraph::new(2 + 2 * network.circuit.size());
        for rule in network.rules.iter() {
            graph.add_arc(exit(rule.gate()), sink(), UNBOUNDED);
        }
        for (id, &gate) in network.circuit.gates().entries() {
            if is_free[id] {
                continue;
            }
            graph.add_arc(entry(id), exit(id), 1);
            if let Gate::Var(_) = gate {
                graph.add_arc(source(), entry(id), UNBOUNDED);
            }
            for operand in gate.operands() {
                graph.add_arc(exit(operand.gate()), entry(id), UNBOUNDED);
            }
        }
        Self { network, is_free, graph }
    }

    /// Returns the number of gates in a narrowest cut. The cuts can be read only after this.
    fn find_narrowest(&mut self) -> usize {
        self.graph.saturate(source(), sink())
    }

    fn near_variables(&self) -> Vec<Stored> {
        let circuit = &self.network.circuit;
        let is_before = self.graph.reachable_from(source());
        let cut = circuit.gates().ids().filter(|&id| is_before[entry(id)] && !is_before[exit(id)]);
        cut.map(Lit::of).map(|wire| Stored { wire, name: circuit.as_var(wire) }).collect()
    }

    fn near_rules(&self) -> Vec<Stored> {
        let Network { circuit, rules, .. } = self.network;
        // Backwards, so that the first node of each rule is the one that is left.
        let node_of_rule: FxHashMap<GateId, NodeId> =
            rules.entries().rev().map(|(node, rule)| (rule.gate(), node)).collect();
        let stored = |id: GateId| match node_of_rule.get(&id) {
            Some(&node) => Stored { wire: rules[node], name: Some(node) },
            None => Stored { wire: Lit::of(id), name: None },
        };
        let is_after = self.graph.reaching(sink());
        let cut = circuit.gates().ids().filter(|&id| !self.is_free[id] && is_after[exit(id)] && !is_after[entry(id)]);
        cut.map(stored).collect()
    }
}

/// The rules of `nodes`, and the gates that read nothing but such gates.
fn gates_determined_by(network: &Network, nodes: &[NodeId]) -> Table<GateId, bool> {
    let mut is_determined = Table::filled(false, network.circuit.size());
    for &node in nodes {
        is_determined[network.rules[node].gate()] = true;
    }
    for (id, gate) in network.circuit.gates().entries() {
        let is_var = matches!(gate, Gate::Var(_));
        if !is_var && gate.operands().all(|operand| is_determined[operand.gate()]) {
            is_determined[id] = true;
        }
    }
    is_determined
}

/// The logic after the cut.
fn decoder(network: &Network, stored: &[Stored]) -> Decoder {
    let mut circuit = Circuit::default();
    let mut copier = Copier::new(&network.circuit);
    for (new, node) in stored.iter().enumerate() {
        if node.wire.constant().is_none() {
            copier.bind(node.wire, circuit.var(NodeId::new(new)));
        }
    }
    let mut old_nodes = network.rules.clone();
    for wire in old_nodes.iter_mut() {
        *wire = copier.copy(*wire, &mut circuit, |_, _| unreachable!("every path crosses the cut"));
    }
    Decoder { circuit, old_nodes }
}

/// What each new node stands for, in the old ones.
fn meaning(network: &Network, stored: &[Stored], side: Side) -> WaveMap {
    let mut meaning = WaveMap::new(network.size());
    let mut copier = Copier::new(&network.circuit);
    let old_node = |circuit: &mut Circuit, var| if network.is_node(var) { circuit.var(var) } else { Lit::FALSE };
    for node in stored {
        if let Some(old) = node.name {
            meaning.outputs.push(Source::Node(old));
            continue;
        }
        let wire = copier.copy(node.wire, &mut meaning.circuit, old_node);
        // A node that is named after a rule is one update ahead of the wires that the rule reads.
        let in_step = match side {
            Side::NearVariables => wire,
            Side::NearRules => meaning.delay(wire),
        };
        meaning.outputs.push(Source::Wire(in_step));
    }
    meaning
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_gate_replaces_its_operands_unless_they_are_pinned() {
        let mut circuit = Circuit::default();
        let [a, b, c] = [0, 1, 2].map(|node| circuit.var(NodeId::new(node)));
        let both = circuit.and(a, b);
        let rules = vec![circuit.xor(both, c), circuit.or(both, c), !c];
        let network = Network::new(circuit, rules.into());
        let rewrite = retime(&network, &[]).unwrap();
        let names: Vec<Option<NodeId>> = rewrite.meaning.outputs.iter().map(|source| source.node()).collect();
        assert_eq!(names, [Some(NodeId::new(2)), None]);
        assert!(retime(&network, &[NodeId::new(0), NodeId::new(1)]).is_none());
    }
}
