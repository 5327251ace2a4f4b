//! Finds the nodes that constants force, in time linear in the circuit however long the cascade.
//!
//! Each gate is false, true or not known. When one becomes known, only the gates that read it are looked at again,
//! and a variable counts as reading its node's rule. With `a' = 0; b' = a & c; c' = !b`, `a` is false after one
//! update, so `b` is after two whatever `c` does, and `c` is true after three. A value that holds from some update on
//! holds on every attractor.

use crate::ids::Table;
use crate::ir::{Gate, GateId, Lit, Network, NodeId};

/// Follows held values through a network, as often as is wanted.
pub struct Percolator<'a> {
    network: &'a Network,
    links: Links,
}

impl<'a> Percolator<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, links: Links::new(network) }
    }

    /// As [`percolate`].
    pub fn extend(&self, forced: &mut Table<NodeId, Option<bool>>) {
        follow_links(self.network, &self.links, forced);
    }
}

/// Extends `forced` to every node whose rule those values and the circuit's constants decide.
pub fn percolate(network: &Network, forced: &mut Table<NodeId, Option<bool>>) {
    Percolator::new(network).extend(forced);
}

fn follow_links(network: &Network, links: &Links, forced: &mut Table<NodeId, Option<bool>>) {
    let gates = network.circuit.gates();
    let mut known = KnownValues::given(network, forced);
    let mut pending: Vec<GateId> = gates.ids().filter(|&id| known.gates[id].is_some()).collect();
    while let Some(source) = pending.pop() {
        for reader in links.readers_of(source) {
            if known.gates[reader].is_some() {
                continue;
            }
            if let Some(value) = known.deduce(gates[reader], network) {
                known.gates[reader] = Some(value);
                pending.push(reader);
            }
        }
    }
    for (node, &rule) in network.rules.entries() {
        if forced[node].is_none() {
            forced[node] = known.of(rule);
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    source: GateId,
    reader: GateId,
}

/// What reads each gate: other gates, and the variables of the nodes whose rule it is.
struct Links {
    sorted: Vec<Link>,
    /// The place of each gate's first link.
    first: Table<GateId, usize>,
}

impl Links {
    fn new(network: &Network) -> Self {
        let mut links = Vec::with_capacity(2 * network.circuit.size());
        for (reader, &gate) in network.circuit.gates().entries() {
            let sources = gate.operands().chain(network.rule_behind(gate));
            links.extend(sources.map(|source| Link { source: source.gate(), reader }));
        }
        links.sort_unstable();
        let mut first = Table::filled(links.len(), network.circuit.size());
        for (place, link) in links.iter().enumerate().rev() {
            first[link.source] = place;
        }
        Self { sorted: links, first }
    }

    fn readers_of(&self, source: GateId) -> impl Iterator<Item = GateId> {
        self.sorted[self.first[source]..].iter().take_while(move |link| link.source == source).map(|link| link.reader)
    }
}

struct KnownValues {
    gates: Table<GateId, Option<bool>>,
}

impl KnownValues {
    fn given(network: &Network, forced: &Table<NodeId, Option<bool>>) -> Self {
        let gates = network.circuit.gates().map(|&gate| match gate {
            Gate::False => Some(false),
            Gate::Var(var) if network.is_node(var) => forced[var],
            _ => None,
        });
        Self { gates }
    }

    fn of(&self, wire: Lit) -> Option<bool> {
        Some(self.gates[wire.gate()]? != wire.is_negated())
    }

    /// The value of `gate`, if what it reads decides that.
    fn deduce(&self, gate: Gate, network: &Network) -> Option<bool> {
        match gate {
            Gate::False => Some(false),
            Gate::Var(_) => self.of(network.rule_behind(gate)?),
            Gate::And(a, b) => match (self.of(a), self.of(b)) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (Some(true), Some(true)) => Some(true),
                _ => None,
            },
            Gate::Xor(a, b) => Some(self.of(a)? != self.of(b)?),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::Circuit;

    #[test]
    fn a_constant_crosses_a_cycle_but_does_not_decide_a_xor() {
        let mut circuit = Circuit::default();
        let [a, b, c, d] = [0, 1, 2, 3].map(|node| circuit.var(NodeId::new(node)));
        let rules = vec![Lit::FALSE, circuit.and(a, c), !b, circuit.xor(c, d)];
        let mut forced = Table::filled(None, 4);
        percolate(&Network::new(circuit, rules.into()), &mut forced);
        assert_eq!(*forced, [Some(false), Some(false), Some(true), None]);
    }
}
