//! Which variables a rule really depends on, and with what sign.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::wide::{Budget, effects_on_wide_rule};
use super::{Effects, Tabulator, Truth};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Gate, GateId, Lit, Network, NodeId};
use crate::watch::Watch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Positive,
    Negative,
    /// It raises the target in some states and lowers it in others.
    Mixed,
    /// The budget ran out. The variable is taken to matter.
    Undecided,
}

impl Sign {
    pub fn name(self) -> &'static str {
        match self {
            Self::Positive => "activates",
            Self::Negative => "inhibits",
            Self::Mixed => "mixed",
            Self::Undecided => "undecided",
        }
    }

    /// `None` for a variable that does not matter.
    fn of(effects: Option<Effects>) -> Option<Self> {
        match effects {
            None => Some(Self::Undecided),
            Some(Effects { raises: true, lowers: true }) => Some(Self::Mixed),
            Some(Effects { raises: true, lowers: false }) => Some(Self::Positive),
            Some(Effects { raises: false, lowers: true }) => Some(Self::Negative),
            Some(Effects::NONE) => None,
        }
    }
}

/// Vertex `i` is variable `i`; an arc goes from a regulator to its target.
pub type InteractionGraph = DiGraph<NodeId, Sign>;

pub fn interaction_graph(network: &Network, watch: &Watch) -> InteractionGraph {
    let mut graph = InteractionGraph::new();
    for var in crate::ids::ids(network.variables()) {
        graph.add_node(var);
    }
    for (target, regulators) in regulators(network, watch).entries() {
        for &(regulator, sign) in regulators {
            graph.add_edge(NodeIndex::new(regulator.index()), NodeIndex::new(target.index()), sign);
        }
    }
    graph
}

/// For each node, its essential variables in order, with their signs. After a stop, the rest are undecided.
pub fn regulators(network: &Network, watch: &Watch) -> Table<NodeId, Vec<(NodeId, Sign)>> {
    let mut analyst = Analyst::new(&network.circuit, watch);
    network.rules.map(|&rule| analyst.signs(rule, true))
}

pub fn regulators_of(network: &Network, node: NodeId) -> Vec<(NodeId, Sign)> {
    Analyst::new(&network.circuit, &Watch::default()).signs(network.rules[node], true)
}

/// Decides influence by shape, then by truth table, then by simulation and the solver.
pub(super) struct Analyst<'a> {
    circuit: &'a Circuit,
    pub tabulator: Tabulator<'a>,
    budget: Budget,
    watch: &'a Watch,
}

impl<'a> Analyst<'a> {
    pub fn new(circuit: &'a Circuit, watch: &'a Watch) -> Self {
        Self { circuit, tabulator: Tabulator::new(circuit), budget: Budget::default(), watch }
    }

    /// The variables that matter. This is cheaper than their signs, since one witness is enough.
    pub fn essential(&mut self, rule: Lit) -> Vec<NodeId> {
        self.signs(rule, false).into_iter().map(|(var, _)| var).collect()
    }

    fn signs(&mut self, rule: Lit, needs_both_effects: bool) -> Vec<(NodeId, Sign)> {
        let cone = self.tabulator.cones.gates([rule]);
        let vars = self.tabulator.cones.vars(&cone);
        let effects: Vec<Option<Effects>> = if is_read_once(&cone, &vars) {
            let effects = self.effects_in_tree(rule);
            vars.iter().map(|var| Some(effects[var])).collect()
        } else if self.watch.is_stopped() {
            vec![None; vars.len()]
        } else if vars.len() <= Truth::MOST_VARS {
            let table = self.tabulator.table(rule, &vars);
            (0..vars.len()).map(|place| Some(table.effects(place))).collect()
        } else {
            effects_on_wide_rule(
                self.circuit,
                rule,
                &vars,
                cone.len(),
                needs_both_effects,
                &mut self.budget,
                self.watch,
            )
        };
        vars.into_iter().zip(effects).filter_map(|(var, effects)| Some((var, Sign::of(effects)?))).collect()
    }

    /// In a tree that names each variable once, a variable has the effects of its one path.
    fn effects_in_tree(&self, rule: Lit) -> FxHashMap<NodeId, Effects> {
        let mut of_var = FxHashMap::default();
        let mut pending = vec![(rule, Effects::RAISES)];
        while let Some((wire, effects)) = pending.pop() {
            let effects = effects.reversed_if(wire.is_negated());
            match self.circuit.gate(wire) {
                Gate::False => {}
                Gate::Var(var) => _ = of_var.insert(var, effects),
                Gate::And(a, b) => pending.extend([(a, effects), (b, effects)]),
                Gate::Xor(a, b) => pending.extend([(a, Effects::BOTH), (b, Effects::BOTH)]),
            }
        }
        of_var
    }
}

/// A tree that names each variable once: all matter, and no circuit is smaller.
pub(super) fn is_read_once(cone: &[GateId], vars: &[NodeId]) -> bool {
    cone.len() < 2 * vars.len().max(1)
}
