//! Replaces nodes whose value on every attractor is evident from their rule: a constant, a copy of another node, or
//! a function of the free inputs.
//!
//! Every state of an attractor has a predecessor. So in each, a node with a constant rule has that value, and two nodes
//! with one rule are equal. Free inputs never change, so a node that reads only those equals its own rule. The readers
//! of such a node can read its replacement instead, and the node can go.
//!
//! Rules are rebuilt with regulators first, so that one replacement shows the next. With `a' = 1; b' = a & d; c' = d`,
//! replacing `a` makes `b' = d`, and so `c` is a copy of `b`.

use rustc_hash::FxHashMap;

use super::constants::percolate;
use super::wave_map::Source;
use super::{Rewrite, WaveMap};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Copier, Gate, GateId, Lit, Network, NodeId};

#[derive(Clone, Copy, Default)]
pub struct Substitutions {
    /// Nodes with a constant rule, and nodes that the invariant holds at a value.
    pub constants: bool,
    /// Follow constants backwards through cycles too. Rebuilding the rules only follows them forwards.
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
    let is_pinned = network.membership(pinned);
    let required = required_values(network, wanted, assumed);
    let mut forced = Table::filled(None, network.size());
    for &(node, value) in &required {
        // If two disagree the first stands, and the invariant below then fails.
        forced[node].get_or_insert(value);
    }
    if wanted.percolate && pinned.is_empty() {
        percolate(network, &mut forced);
    }

    let mut rebuilder = Rebuilder::new(network, &forced);
    let mut rules = Table::filled(Lit::FALSE, network.size());
    for node in network.regulators_first() {
        if forced[node].is_some() {
            continue;
        }
        rules[node] = rebuilder.copy(network.rules[node]);
        // A pinned node stays, but later nodes may still be copies of it.
        let replacement = rebuilder.find_replacement(node, rules[node], wanted);
        if !is_pinned[node] {
            rebuilder.replacements[node] = replacement;
        }
    }
    let kept: Vec<NodeId> = network.nodes().filter(|&node| rebuilder.replacements[node].is_none()).collect();
    if kept.len() == network.size() {
        return None;
    }
    // A node that is required to keep its value needs its rule to agree.
    let mut invariant = rebuilder.copy(network.invariant);
    for (node, value) in required {
        let agrees = rebuilder.copy(network.rules[node] ^ !value);
        invariant = rebuilder.circuit.and(invariant, agrees);
    }
    let probes = network.copied_probes(|wire| rebuilder.copy(wire));
    let rebuilt = Network { circuit: rebuilder.circuit, rules, invariant, probes, open_inputs: network.open_inputs };
    Some(without_replaced(&rebuilt, &kept, &rebuilder.replacements))
}

/// The values that the caller assumes or the invariant demands.
fn required_values(network: &Network, wanted: Substitutions, assumed: Option<(NodeId, bool)>) -> Vec<(NodeId, bool)> {
    let mut required = Vec::new();
    if let Some(assumed) = assumed {
        required.push(assumed);
    }
    if wanted.constants {
        for conjunct in network.circuit.conjuncts(network.invariant) {
            if let Some(node) = network.circuit.as_var(conjunct) {
                required.push((node, !conjunct.is_negated()));
            }
        }
    }
    required
}

/// Copies rules with the replacements so far, and finds those that the copies allow.
struct Rebuilder<'a> {
    copier: Copier<'a>,
    /// Over the old nodes.
    circuit: Circuit,
    /// Each reads only nodes that stay.
    replacements: Table<NodeId, Option<Lit>>,
    is_input: Table<NodeId, bool>,
    /// For the gates that have been asked about, and all before them.
    reads_only_inputs: Table<GateId, bool>,
    /// For a gate, the first node that stores it, negated if that node stores its negation.
    stored_in: FxHashMap<Lit, Lit>,
}

impl<'a> Rebuilder<'a> {
    fn new(network: &'a Network, forced: &Table<NodeId, Option<bool>>) -> Self {
        Self {
            copier: Copier::new(&network.circuit),
            circuit: Circuit::with_capacity(network.circuit.size()),
            replacements: forced.map(|value| value.map(Lit::from)),
            is_input: network.nodes().map(|node| network.is_input(node)).collect(),
            reads_only_inputs: Table::default(),
            stored_in: FxHashMap::default(),
        }
    }

    fn copy(&mut self, wire: Lit) -> Lit {
        self.copier.copy(wire, &mut self.circuit, |circuit, var| match self.replacements.get(var.index()) {
            Some(&Some(replacement)) => replacement,
            _ => circuit.var(var),
        })
    }

    fn find_replacement(&mut self, node: NodeId, rule: Lit, wanted: Substitutions) -> Option<Lit> {
        if wanted.constants && rule.constant().is_some() {
            return Some(rule);
        }
        let is_input = !rule.is_negated() && self.circuit.gate(rule) == Gate::Var(node);
        self.is_input[node] |= is_input;
        if wanted.input_functions && !is_input && self.is_function_of_inputs(rule) {
            return Some(rule);
        }
        if !wanted.copies {
            return None;
        }
        let itself = self.circuit.var(node) ^ rule.is_negated();
        let first = *self.stored_in.entry(rule.positive()).or_insert(itself);
        if first == itself || is_input {
            return None;
        }
        Some(first ^ rule.is_negated())
    }

    fn is_function_of_inputs(&mut self, wire: Lit) -> bool {
        let new_gates = self.circuit.gates().iter().skip(self.reads_only_inputs.len());
        for &gate in new_gates {
            let reads_only_inputs = match gate {
                Gate::Var(var) => self.is_input.get(var.index()) == Some(&true),
                _ => gate.operands().all(|operand| self.reads_only_inputs[operand.gate()]),
            };
            self.reads_only_inputs.push(reads_only_inputs);
        }
        self.reads_only_inputs[wire.gate()]
    }
}

fn without_replaced(old: &Network, kept: &[NodeId], replacements: &Table<NodeId, Option<Lit>>) -> Rewrite {
    let renamed = old.renumbering(kept);
    let rules: Vec<Lit> = kept.iter().map(|&node| old.rules[node]).collect();
    let mut old_nodes = OldNodes { copier: Copier::new(&old.circuit), renamed: &renamed, replacements };
    let network = old.rebuilt(&rules, old.invariant, |circuit, node| old_nodes.wire(node, circuit));

    // The lift has its own circuit, so it needs its own copies.
    old_nodes.copier = Copier::new(&old.circuit);
    let mut lift = WaveMap::new(kept.len());
    let mut outputs = Vec::with_capacity(old.size());
    for node in old.nodes() {
        outputs.push(match renamed[node] {
            Some(new) => Source::Node(new),
            None => Source::Wire(old_nodes.wire(node, &mut lift.circuit)),
        });
    }
    lift.outputs = outputs.into();
    Rewrite { network, lift, meaning: WaveMap::selecting(old.size(), kept) }
}

/// Writes old nodes in terms of those that stay.
struct OldNodes<'a> {
    copier: Copier<'a>,
    renamed: &'a Table<NodeId, Option<NodeId>>,
    replacements: &'a Table<NodeId, Option<Lit>>,
}

impl OldNodes<'_> {
    fn wire(&mut self, node: NodeId, circuit: &mut Circuit) -> Lit {
        let kept_var = |circuit: &mut Circuit, var: NodeId| {
            circuit.var(self.renamed[var].expect("replacements read only nodes that stay"))
        };
        match self.replacements[node] {
            None => kept_var(circuit, node),
            Some(constant @ (Lit::FALSE | Lit::TRUE)) => constant,
            Some(replacement) => self.copier.copy(replacement, circuit, kept_var),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Substitutions = Substitutions { constants: true, percolate: true, copies: true, input_functions: true };

    /// `a' = 1; b' = a & d; c' = d; d' = !d`.
    fn cascade() -> Network {
        let mut circuit = Circuit::default();
        let [a, d] = [0, 3].map(|node| circuit.var(NodeId::new(node)));
        let rules = vec![Lit::TRUE, circuit.and(a, d), d, !d];
        Network::new(circuit, rules.into())
    }

    fn kept(rewrite: &Rewrite) -> Vec<usize> {
        rewrite.meaning.outputs.iter().map(|source| source.node().unwrap().index()).collect()
    }

    #[test]
    fn one_replacement_shows_the_next_and_pinned_nodes_stay() {
        assert_eq!(kept(&substitute(&cascade(), ALL, &[], None).unwrap()), [3]);
        assert_eq!(kept(&substitute(&cascade(), ALL, &[NodeId::new(2)], None).unwrap()), [2, 3]);
    }

    #[test]
    fn an_assumption_that_its_rule_contradicts_leaves_no_attractor() {
        let rewrite = substitute(&cascade(), ALL, &[], Some((NodeId::new(3), true))).unwrap();
        assert_eq!(rewrite.network.invariant, Lit::FALSE);
    }
}
