//! Networks: one rule for each node, over a shared circuit.

use std::hash::{Hash, Hasher};

use super::{Circuit, Copier, Gate, Lit, NodeId, Probe};
use crate::ids::{Id, Table};

/// A network without names. With `open_inputs` it is a module.
#[derive(Clone, Debug)]
pub struct Network {
    pub circuit: Circuit,
    pub rules: Table<NodeId, Lit>,
    /// Only attractors on which this always holds are wanted.
    pub invariant: Lit,
    pub probes: Vec<Probe>,
    /// Variables numbered after the nodes, which the outside drives. Engines need none.
    pub open_inputs: usize,
}

impl Default for Network {
    fn default() -> Self {
        Self::new(Circuit::default(), Table::default())
    }
}

impl Network {
    pub fn new(circuit: Circuit, rules: Table<NodeId, Lit>) -> Self {
        Self { circuit, rules, invariant: Lit::TRUE, probes: Vec::new(), open_inputs: 0 }
    }

    pub fn size(&self) -> usize {
        self.rules.len()
    }

    pub fn variables(&self) -> usize {
        self.size() + self.open_inputs
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        self.rules.ids()
    }

    pub fn is_node(&self, var: NodeId) -> bool {
        var.index() < self.size()
    }

    /// The rules, then the observed wires.
    pub fn roots(&self) -> impl Iterator<Item = Lit> {
        self.rules.iter().copied().chain(self.observed())
    }

    /// Whether the rule is written as the node itself.
    pub fn is_input(&self, var: NodeId) -> bool {
        self.is_node(var) && !self.rules[var].is_negated() && self.circuit.gate(self.rules[var]) == Gate::Var(var)
    }

    pub fn inputs(&self) -> impl Iterator<Item = NodeId> {
        self.nodes().filter(|&node| self.is_input(node))
    }

    /// The network whose nodes follow `rules`, which are wires of this one, with each
    /// old node replaced. Open inputs keep their order, and the probes come along.
    pub fn rebuilt(&self, rules: &[Lit], invariant: Lit, mut replace: impl FnMut(&mut Circuit, NodeId) -> Lit) -> Self {
        let mut circuit = Circuit::with_capacity(self.circuit.size().min(8 * rules.len()));
        let mut copier = Copier::new(&self.circuit);
        let mut copy = |root| {
            copier.copy(root, &mut circuit, |circuit, var| match var.index().checked_sub(self.size()) {
                Some(input) => circuit.var(NodeId::new(rules.len() + input)),
                None => replace(circuit, var),
            })
        };
        let mut new_rules = Vec::with_capacity(rules.len());
        for &rule in rules {
            new_rules.push(copy(rule));
        }
        let invariant = copy(invariant);
        let probes = self.copied_probes(copy);
        Self { circuit, rules: new_rules.into(), invariant, probes, open_inputs: self.open_inputs }
    }

    /// The same network without the gates that nothing reads.
    pub fn compacted(&self) -> Self {
        self.rebuilt(&self.rules, self.invariant, Circuit::var)
    }

    /// The nodes `kept`, in that order. Any other node reads as the constant `dropped` gives.
    pub fn restricted(&self, kept: &[NodeId], dropped: impl Fn(NodeId) -> bool) -> Self {
        let renamed = self.renumbering(kept);
        let rules: Vec<Lit> = kept.iter().map(|&node| self.rules[node]).collect();
        self.rebuilt(&rules, self.invariant, |circuit, node| match renamed[node] {
            Some(new) => circuit.var(new),
            None => dropped(node).into(),
        })
    }

    /// For each node, whether it is one of `nodes`.
    pub fn membership(&self, nodes: &[NodeId]) -> Table<NodeId, bool> {
        let mut is_member = Table::filled(false, self.size());
        for &node in nodes {
            is_member[node] = true;
        }
        is_member
    }

    /// For each node, its place in `kept`.
    pub fn renumbering(&self, kept: &[NodeId]) -> Table<NodeId, Option<NodeId>> {
        let mut renamed = Table::filled(None, self.size());
        for (place, &node) in kept.iter().enumerate() {
            renamed[node] = Some(NodeId::new(place));
        }
        renamed
    }
}

/// Equality is of structure: equal networks have equal dynamics, but not the reverse.
impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        let observes_alike = self.invariant == other.invariant && self.probes == other.probes;
        self.rules == other.rules && observes_alike && self.circuit.gates() == other.circuit.gates()
    }
}

impl Eq for Network {}

impl Hash for Network {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.rules.hash(state);
        self.invariant.hash(state);
        self.probes.hash(state);
        self.circuit.gates().hash(state);
    }
}
