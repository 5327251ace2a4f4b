//! Finds the nodes that constants settle, in time linear in the circuit however long the cascade.

use crate::ids::{Id, Table};
use crate::ir::{Gate, GateId, Lit, Network, NodeId};

/// Extends `settled` to every node whose rule those values and the circuit's constants decide.
pub fn percolate(network: &Network, settled: &mut Table<NodeId, Option<bool>>) {
    let gates = network.circuit.gates();
    // What reads a gate: other gates, and the variables of the nodes whose rule it is.
    let rule_of = |gate: Gate| if let Gate::Var(var) = gate { network.rules.get(var.index()).copied() } else { None };
    let mut links: Vec<(GateId, GateId)> = Vec::with_capacity(2 * gates.len());
    for (id, &gate) in gates.entries() {
        links.extend(gate.operands().chain(rule_of(gate)).map(|source| (source.gate(), id)));
    }
    links.sort_unstable();
    let given = |gate: Gate| {
        if let Gate::Var(var) = gate { *settled.get(var.index())? } else { (gate == Gate::False).then_some(false) }
    };
    let mut values: Table<GateId, Option<bool>> = gates.map(|&gate| given(gate));
    let mut pending: Vec<GateId> = values.ids().filter(|&id| values[id].is_some()).collect();
    let read =
        |values: &Table<GateId, Option<bool>>, lit: Lit| values[lit.gate()].map(|value| value != lit.is_negated());
    while let Some(source) = pending.pop() {
        let readers = links[links.partition_point(|link| link.0 < source)..].iter().take_while(|link| link.0 == source);
        for &(_, id) in readers {
            if values[id].is_some() {
                continue;
            }
            values[id] = match gates[id] {
                Gate::And(a, b) => match (read(&values, a), read(&values, b)) {
                    (Some(false), _) | (_, Some(false)) => Some(false),
                    (a, b) => a.and(b),
                },
                Gate::Xor(a, b) => read(&values, a).zip(read(&values, b)).map(|(a, b)| a != b),
                gate => rule_of(gate).and_then(|rule| read(&values, rule)),
            };
            pending.extend(values[id].map(|_| id));
        }
    }
    for (node, &rule) in network.rules.entries() {
        settled[node] = settled[node].or(read(&values, rule));
    }
}
