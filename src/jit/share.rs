//! Regroups chains of and-gates so that rules with regulators in common share gates.
//!
//! A chain is a tree of and-gates whose inner results nothing else reads, so its operands may be joined in
//! any order. Each chain is rebuilt with the operands that are commonest in the network first. Chains then
//! tend to begin alike, and a circuit makes equal gates only once.
//!
//! `(c & a) & b` and `(d & a) & b` take four gates. As `(a & b) & c` and `(a & b) & d` they take three.
//! This is a heuristic, and can also lose gates that were shared, so the caller keeps the shorter result.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::ids::Table;
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, Network};

/// A gate with its operands, where those inside a chain are replaced by their own.
struct Chain {
    top: GateId,
    operands: Vec<Lit>,
}

pub fn regrouped(network: &Network) -> Network {
    let source = &network.circuit;
    let chains = chains(network);
    let mut uses: FxHashMap<Lit, u32> = FxHashMap::default();
    for chain in &chains {
        for &lit in &chain.operands {
            *uses.entry(lit).or_default() += 1;
        }
    }

    let mut circuit = Circuit::with_capacity(source.size());
    let mut copies = Table::filled(Lit::FALSE, source.size());
    for Chain { top, mut operands } in chains {
        let copy = |lit: Lit| copies[lit.gate()] ^ lit.is_negated();
        operands.sort_by_key(|lit| (Reverse(uses[lit]), *lit));
        copies[top] = match source.gates()[top] {
            Gate::And(..) => circuit.all(operands.into_iter().map(copy)),
            gate => circuit.add(gate, copy),
        };
    }
    Network::new(circuit, network.rules.map(|rule| copies[rule.gate()] ^ rule.is_negated()))
}

/// One for each gate of the rules that is not inside a chain, operands first.
fn chains(network: &Network) -> Vec<Chain> {
    let circuit = &network.circuit;
    let order = Cones::new(circuit).gates(network.rules.iter().copied());
    let readers = readers(network, &order);
    // An and-gate is inside a chain if its one reader is an and-gate that does not negate it.
    let is_inside = |id: GateId| readers[id] == Readers::OnePlainAnd && matches!(circuit.gates()[id], Gate::And(..));

    let mut chains = Vec::new();
    for top in order {
        if is_inside(top) {
            continue;
        }
        let mut operands = Vec::new();
        let mut pending: Vec<Lit> = circuit.gates()[top].operands().collect();
        while let Some(lit) = pending.pop() {
            if is_inside(lit.gate()) {
                pending.extend(circuit.gate(lit).operands());
            } else {
                operands.push(lit);
            }
        }
        chains.push(Chain { top, operands });
    }
    chains
}

/// What reads a gate.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Readers {
    None,
    /// One and-gate, which does not negate it.
    OnePlainAnd,
    Other,
}

fn readers(network: &Network, gates: &[GateId]) -> Table<GateId, Readers> {
    let mut readers = Table::filled(Readers::None, network.circuit.size());
    for rule in network.rules.iter() {
        readers[rule.gate()] = Readers::Other;
    }
    for &id in gates {
        let gate = network.circuit.gates()[id];
        for lit in gate.operands() {
            let is_first = readers[lit.gate()] == Readers::None;
            let is_plain_and = matches!(gate, Gate::And(..)) && !lit.is_negated();
            readers[lit.gate()] = if is_first && is_plain_and { Readers::OnePlainAnd } else { Readers::Other };
        }
    }
    readers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::NodeId;

    /// `(c & a) & b` and `(d & a) & b`, with the brackets negated if asked.
    fn two_rules(negates_brackets: bool) -> Network {
        let mut circuit = Circuit::default();
        let mut rules = Vec::new();
        let a = circuit.var(NodeId::new(0));
        let b = circuit.var(NodeId::new(1));
        for node in [2, 3] {
            let own = circuit.var(NodeId::new(node));
            let bracket = circuit.and(own, a);
            rules.push(circuit.and(bracket ^ negates_brackets, b));
        }
        rules.extend([a, b]);
        Network::new(circuit, rules.into())
    }

    #[test]
    fn common_operands_share_a_gate() {
        assert_eq!(two_rules(false).circuit.logic_gates(), 4);
        assert_eq!(regrouped(&two_rules(false)).circuit.logic_gates(), 3);
    }

    #[test]
    fn a_negation_ends_a_chain() {
        assert_eq!(regrouped(&two_rules(true)).circuit.logic_gates(), 4);
    }
}
