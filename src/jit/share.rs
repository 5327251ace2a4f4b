//! Regroups chains of and-gates so that rules with regulators in common share gates.

use rustc_hash::FxHashMap;

use crate::ids::Table;
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, Network};

/// Each chain is rebuilt with its commonest operands first, so that equal beginnings become one gate.
pub fn regrouped(network: &Network) -> Network {
    let (source, order) = (&network.circuit, Cones::new(&network.circuit).gates(network.rules.iter().copied()));
    // A gate is inside a chain if its one reader is an and-gate that does not negate it.
    let mut weight = Table::<GateId, u32>::filled(0, source.size());
    network.rules.iter().for_each(|rule| weight[rule.gate()] += 2);
    for gate in order.iter().map(|&id| source.gates()[id]) {
        gate.operands().for_each(|lit| {
            weight[lit.gate()] += if matches!(gate, Gate::And(..)) && !lit.is_negated() { 1 } else { 2 }
        });
    }
    let is_inside = |id: GateId| weight[id] == 1 && matches!(source.gates()[id], Gate::And(..));
    let chain = |id: GateId| {
        let (mut operands, mut pending) = (Vec::new(), Vec::from_iter(source.gates()[id].operands()));
        while let Some(lit) = pending.pop() {
            if is_inside(lit.gate()) { pending.extend(source.gate(lit).operands()) } else { operands.push(lit) }
        }
        operands
    };
    let chains: Vec<(GateId, Vec<Lit>)> =
        order.into_iter().filter(|&id| !is_inside(id)).map(|id| (id, chain(id))).collect();
    let mut uses: FxHashMap<Lit, u32> = FxHashMap::default();
    chains.iter().flat_map(|chain| &chain.1).for_each(|&lit| *uses.entry(lit).or_default() += 1);

    let (mut circuit, mut copies) = (Circuit::with_capacity(source.size()), Table::filled(Lit::FALSE, source.size()));
    for (id, mut operands) in chains {
        let copy = |lit: Lit| copies[lit.gate()] ^ lit.is_negated();
        operands.sort_by_key(|lit| (std::cmp::Reverse(uses[lit]), *lit));
        copies[id] = match source.gates()[id] {
            Gate::And(..) => circuit.all(operands.into_iter().map(copy)),
            gate => circuit.add(gate, copy),
        };
    }
    Network::new(circuit, network.rules.map(|rule| copies[rule.gate()] ^ rule.is_negated()))
}
