//! Retiming: keeps the state at the narrowest cut through the update's circuit.
//! Repeating it moves delays as far as they usefully go.

use rustc_hash::FxHashMap;

use super::flow::{FlowGraph, UNBOUNDED, Vertex};
use super::recode::Decoder;
use super::wave_map::Source;
use super::{Rewrite, WaveMap};
use crate::ids::{Id, Table};
use crate::ir::{Copier, Gate, GateId, Lit, Network, NodeId};

/// A new node: the wire that it stores, and the old node whose name it keeps.
type Stored = (Option<NodeId>, Lit);

pub fn retime(network: &Network, pinned: &[NodeId]) -> Option<Rewrite> {
    let gates = network.circuit.gates();
    // Free inputs and pinned nodes are stored anyway, so whatever they determine costs nothing.
    let forced: Vec<NodeId> =
        network.inputs().chain(pinned.iter().copied().filter(|&node| !network.is_input(node))).collect();
    let mut is_free = Table::filled(false, gates.len());
    forced.iter().for_each(|&node| is_free[network.rules[node].gate()] = true);
    for (id, gate) in gates.entries().filter(|(_, gate)| !matches!(gate, Gate::Var(_))) {
        is_free[id] |= gate.operands().all(|operand| is_free[operand.gate()]);
    }

    let (entry, exit) = (|id: GateId| Vertex::new(2 * id.index()), |id: GateId| Vertex::new(2 * id.index() + 1));
    let (source, sink) = (Vertex::new(2 * gates.len()), Vertex::new(2 * gates.len() + 1));
    let mut graph = FlowGraph::new(2 * gates.len() + 2);
    network.rules.iter().for_each(|rule| graph.add_arc(exit(rule.gate()), sink, UNBOUNDED));
    for (id, &gate) in gates.entries().filter(|&(id, _)| !is_free[id]) {
        graph.add_arc(entry(id), exit(id), 1);
        if let Gate::Var(_) = gate {
            graph.add_arc(source, entry(id), UNBOUNDED);
        }
        gate.operands().for_each(|operand| graph.add_arc(exit(operand.gate()), entry(id), UNBOUNDED));
    }
    if graph.saturate(source, sink) + forced.len() >= network.size() {
        return None;
    }

    // The cut nearest the variables mostly stores variables, and the one nearest the rules
    // mostly rules. Both are minimal; the one that keeps more names is the more readable.
    let node_of_rule: FxHashMap<GateId, NodeId> =
        network.rules.entries().rev().map(|(node, rule)| (rule.gate(), node)).collect();
    let (early, late) = (graph.reachable(source, false), graph.reachable(sink, true));
    let name_as_var = |id| (network.circuit.as_var(Lit::of(id)), Lit::of(id));
    let name_as_rule =
        |id| node_of_rule.get(&id).map_or((None, Lit::of(id)), |&node| (Some(node), network.rules[node]));
    let early: Vec<Stored> = gates.ids().filter(|&id| early[entry(id)] && !early[exit(id)]).map(name_as_var).collect();
    let late: Vec<Stored> =
        gates.ids().filter(|&id| !is_free[id] && late[exit(id)] && !late[entry(id)]).map(name_as_rule).collect();
    let names = |cut: &[Stored]| cut.iter().filter(|stored| stored.0.is_some()).count();
    let is_early = pinned.is_empty() && network.open_inputs == 0 && names(&early) > names(&late);
    let mut stored = if is_early { early } else { late };
    stored.extend(forced.iter().map(|&node| (Some(node), network.rules[node])));
    stored.sort_by_key(|&(name, wire)| (name.is_none(), name, wire));
    Some(store_at(network, &stored, is_early))
}

fn store_at(network: &Network, stored: &[Stored], is_early: bool) -> Rewrite {
    let (mut decoder, mut copier) = (Decoder::default(), Copier::new(&network.circuit));
    for (new, &(_, wire)) in stored.iter().enumerate().filter(|(_, stored)| stored.1.constant().is_none()) {
        copier.bind(wire, decoder.circuit.var(NodeId::new(new)));
    }
    decoder.old_nodes = network
        .rules
        .map(|&rule| copier.copy(rule, &mut decoder.circuit, |_, _| unreachable!("every path crosses the cut")));

    let (mut meaning, mut copier) = (WaveMap::new(network.size()), Copier::new(&network.circuit));
    for &(name, wire) in stored {
        let source = name.map(Source::Node).unwrap_or_else(|| {
            let wire = copier.copy(wire, &mut meaning.circuit, |circuit, var| {
                if network.is_node(var) { circuit.var(var) } else { Lit::FALSE }
            });
            Source::Wire(if is_early { wire } else { meaning.delay(wire) })
        });
        meaning.outputs.push(source);
    }
    let wires: Vec<Lit> = stored.iter().map(|stored| stored.1).collect();
    Rewrite { network: decoder.network(network, &wires), lift: decoder.into_lift(stored.len()), meaning }
}
