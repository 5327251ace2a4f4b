//! Replaces nodes whose value on every attractor is evident from their rule: a constant,
//! a copy of another node, or a function of the free inputs.

use rustc_hash::FxHashMap;

use super::constants::percolate;
use super::{Rewrite, WaveMap};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Copier, Gate, GateId, Lit, Network, NodeId};

#[derive(Clone, Copy, Default)]
pub struct Substitutions {
    /// Nodes with a constant rule, and nodes that the invariant holds at a value.
    pub constants: bool,
    /// Follow constants backwards through cycles too. A sweep only follows them forwards.
    pub percolate: bool,
    /// Nodes whose rule equals or negates an earlier one's.
    pub copies: bool,
    /// Nodes that read only free inputs.
    pub input_functions: bool,
}

/// With `assumed`, only the attractors on which that node always has that value are kept.
pub fn substitute(
    network: &Network,
    wanted: Substitutions,
    pinned: &[NodeId],
    assumed: Option<(NodeId, bool)>,
) -> Option<Rewrite> {
    let mut is_pinned = Table::filled(false, network.size());
    pinned.iter().for_each(|&node| is_pinned[node] = true);
    let required = network.circuit.conjuncts(network.invariant).into_iter().filter(|_| wanted.constants);
    let required = required.filter_map(|lit| Some((network.circuit.as_var(lit)?, !lit.is_negated())));
    let required: Vec<(NodeId, bool)> = assumed.into_iter().chain(required).collect();
    let mut settled = Table::filled(None, network.size());
    required.iter().rev().for_each(|&(node, value)| settled[node] = Some(value));
    if wanted.percolate && pinned.is_empty() {
        percolate(network, &mut settled);
    }

    let mut sweep = Sweep {
        circuit: Circuit::with_capacity(network.circuit.size()),
        replacements: settled.map(|value| value.map(Lit::from)),
        is_input: network.nodes().map(|node| network.is_input(node)).collect(),
        is_static: Table::default(),
        by_rule: FxHashMap::default(),
    };
    let mut copier = Copier::new(&network.circuit);
    let mut rules = Table::filled(Lit::FALSE, network.size());
    for node in network.regulators_first().into_iter().filter(|&node| settled[node].is_none()) {
        rules[node] = sweep.copy(network.rules[node], &mut copier);
        sweep.replacements[node] = sweep.replacement(node, rules[node], wanted).filter(|_| !is_pinned[node]);
    }
    let kept: Vec<NodeId> = network.nodes().filter(|&node| sweep.replacements[node].is_none()).collect();
    if kept.len() == network.size() {
        return None;
    }
    // A node that is required to keep its value needs its rule to agree.
    let mut invariant = sweep.copy(network.invariant, &mut copier);
    for (node, value) in required {
        let agrees = sweep.copy(network.rules[node] ^ !value, &mut copier);
        invariant = sweep.circuit.and(invariant, agrees);
    }
    let swept = Network { circuit: sweep.circuit, rules, invariant, open_inputs: network.open_inputs };
    Some(without_replaced(&swept, &kept, &sweep.replacements))
}

/// Rebuilds rules with regulators first, so that most of a cascade takes one pass.
struct Sweep {
    /// Over the old nodes.
    circuit: Circuit,
    /// Each reads only nodes that stay.
    replacements: Table<NodeId, Option<Lit>>,
    is_input: Table<NodeId, bool>,
    is_static: Table<GateId, bool>,
    by_rule: FxHashMap<Lit, Lit>,
}

impl Sweep {
    fn copy(&mut self, lit: Lit, copier: &mut Copier) -> Lit {
        copier.copy(lit, &mut self.circuit, |circuit, var| {
            self.replacements.get(var.index()).copied().flatten().unwrap_or_else(|| circuit.var(var))
        })
    }

    fn replacement(&mut self, node: NodeId, rule: Lit, wanted: Substitutions) -> Option<Lit> {
        if rule.constant().is_some() && wanted.constants {
            return Some(rule);
        }
        let is_input = !rule.is_negated() && self.circuit.gate(rule) == Gate::Var(node);
        self.is_input[node] |= is_input;
        if wanted.input_functions && !is_input && self.is_static(rule) {
            return Some(rule);
        }
        if !wanted.copies {
            return None;
        }
        let itself = self.circuit.var(node) ^ rule.is_negated();
        let first = *self.by_rule.entry(rule.positive()).or_insert(itself);
        (first != itself && !is_input).then_some(first ^ rule.is_negated())
    }

    fn is_static(&mut self, lit: Lit) -> bool {
        for &gate in &self.circuit.gates().iter().as_slice()[self.is_static.len()..] {
            self.is_static.push(match gate {
                Gate::Var(var) => self.is_input.get(var.index()) == Some(&true),
                _ => gate.operands().all(|operand| self.is_static[operand.gate()]),
            });
        }
        self.is_static[lit.gate()]
    }
}

fn without_replaced(swept: &Network, kept: &[NodeId], replacements: &Table<NodeId, Option<Lit>>) -> Rewrite {
    let renamed = swept.renumbering(kept);
    let recover = |copier: &mut Copier, circuit: &mut Circuit, node: NodeId| {
        let kept_var = |circuit: &mut Circuit, var: NodeId| {
            circuit.var(renamed[var].expect("replacements read only nodes that stay"))
        };
        match replacements[node] {
            Some(replacement) => {
                replacement.constant().map_or_else(|| copier.copy(replacement, circuit, kept_var), Lit::from)
            }
            None => kept_var(circuit, node),
        }
    };
    let rules: Vec<Lit> = kept.iter().map(|&node| swept.rules[node]).collect();
    let mut copier = Copier::new(&swept.circuit);
    let network = swept.rebuilt(&rules, swept.invariant, |circuit, node| recover(&mut copier, circuit, node));
    let (mut lift, mut copier) = (WaveMap::new(kept.len()), Copier::new(&swept.circuit));
    lift.outputs = (swept.nodes())
        .map(|node| {
            renamed[node].map_or_else(
                || super::wave_map::Source::Wire(recover(&mut copier, &mut lift.circuit, node)),
                super::wave_map::Source::Node,
            )
        })
        .collect();
    Rewrite { network, lift, meaning: WaveMap::selecting(swept.size(), kept) }
}
