//! Rewrites each rule with fewer gates and only its essential variables.
//!
//! A rule of few variables becomes a truth table, which forgets how it was written, and is built again from that if the
//! result is smaller: `(a & b) | (a & !b)` becomes `a`. Rules whose tables are equal or opposite get one wire, which is
//! how `merge` later sees that they are. A rule too wide for a table only has its idle variables set to false. Either
//! way each rule is the same function as before.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Truth;
use super::influence::{Analyst, is_read_once};
use super::shape::{Shape, ShapeAnalysis, analyse_cached, var_if_among};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Copier, Gate, GateId, Lit, Network, NodeId};
use crate::watch::Watch;

/// In a larger one, the budget would decide on too few variables to be of use.
const LARGEST_WIDE_RULE: usize = 100_000;
/// A tree cannot shrink, so its table only serves to find equal rules. A wider one is not worth that.
const WIDEST_TABULATED_TREE: usize = 8;

/// The same update function. Rules that are equal or opposite as truth tables become one wire.
pub fn minimise_rules(network: &Network) -> Network {
    minimise_rules_until(network, &Watch::default())
}

/// After a stop, the remaining rules stay as they are.
pub fn minimise_rules_until(network: &Network, watch: &Watch) -> Network {
    minimise(network, LARGEST_WIDE_RULE, watch)
}

/// Only the rules that fit a truth table. Solving the others can take longer than a whole search.
pub fn minimise_narrow_rules(network: &Network, watch: &Watch) -> Network {
    minimise(network, 0, watch)
}

fn minimise(network: &Network, largest_wide_rule: usize, watch: &Watch) -> Network {
    let mut minimiser = Minimiser {
        source: &network.circuit,
        watch,
        largest_wide_rule,
        threshold_tools: None,
        cones: Cones::new(&network.circuit),
        places: Table::filled(GateId::default(), network.circuit.size()),
        copier: Copier::new(&network.circuit),
        target: Circuit::with_capacity(network.circuit.size().min(16 * network.size())),
        built: FxHashMap::default(),
        work_left: 4_000_000 + 20 * network.circuit.size(),
    };
    let mut rules = network.rules.clone();
    for rule in rules.iter_mut() {
        if minimiser.work_left > 0 && watch.is_stopped() {
            minimiser.work_left = 0;
        }
        *rule = minimiser.rewrite(*rule);
    }
    let invariant = minimiser.rewrite(network.invariant);
    let probes = network.copied_probes(|wire| minimiser.rewrite(wire));
    Network { circuit: minimiser.target, rules, invariant, probes, open_inputs: network.open_inputs }
}

#[derive(PartialEq, Eq, Hash)]
struct TableOverNodes {
    nodes: Vec<NodeId>,
    truth: Rc<Truth>,
}

/// For wide rules with thresholds, which a shape would forget. Few networks have any.
struct ThresholdTools<'a> {
    analyst: Analyst<'a>,
    copier: Copier<'a>,
}

struct Minimiser<'a> {
    source: &'a Circuit,
    watch: &'a Watch,
    /// In gates.
    largest_wide_rule: usize,
    threshold_tools: Option<ThresholdTools<'a>>,
    cones: Cones<'a>,
    /// The place of each gate in the shape at hand.
    places: Table<GateId, GateId>,
    copier: Copier<'a>,
    target: Circuit,
    built: FxHashMap<TableOverNodes, Lit>,
    /// Rules that share a large cone would make the whole quadratic.
    work_left: usize,
}

impl Minimiser<'_> {
    fn rewrite(&mut self, rule: Lit) -> Lit {
        if self.work_left == 0 || !self.source.gate(rule).is_logic() {
            return self.unchanged(rule);
        }
        let cone = self.cones.gates([rule]);
        let vars = self.cones.vars(&cone);
        let is_tree = is_read_once(&cone, &vars);
        let needs_solver = !is_tree && vars.len() > Truth::MOST_VARS;
        if needs_solver && cone.len() > self.largest_wide_rule {
            self.spend(cone.len());
            return self.unchanged(rule);
        }
        if needs_solver && cone.iter().any(|&id| self.source.threshold(id).is_some()) {
            self.spend(cone.len());
            return self.without_idle_variables(rule, &cone, &vars);
        }
        self.spend(if needs_solver { cone.len() * vars.len() } else { cone.len() });
        if is_tree && vars.len() > WIDEST_TABULATED_TREE {
            return self.unchanged(rule);
        }
        let analysis = analyse_cached(self.shape(&cone, &vars), self.watch);
        self.build_once(rule.positive(), &vars, &analysis) ^ rule.is_negated()
    }

    fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    fn unchanged(&mut self, wire: Lit) -> Lit {
        self.copier.copy_as_is(wire, &mut self.target)
    }

    /// The wire of an earlier rule with the same function as `wire`, or else the best form of its own.
    fn build_once(&mut self, wire: Lit, vars: &[NodeId], analysis: &ShapeAnalysis) -> Lit {
        let mut build = || match &analysis.better {
            Some(formula) => formula.apply(&mut self.target, |target, place| target.var(vars[place])),
            None => self.copier.copy_as_is(wire, &mut self.target),
        };
        let Some(table) = &analysis.table else { return build() };
        let nodes = analysis.essential.iter().map(|&place| vars[place]).collect();
        let key = TableOverNodes { nodes, truth: table.truth.clone() };
        let normal_wire = *self.built.entry(key).or_insert_with(|| build() ^ table.is_negated);
        normal_wire ^ table.is_negated
    }

    fn without_idle_variables(&mut self, rule: Lit, cone: &[GateId], vars: &[NodeId]) -> Lit {
        let tools = self.threshold_tools.get_or_insert_with(|| ThresholdTools {
            analyst: Analyst::new(self.source, self.watch),
            copier: Copier::new(self.source),
        });
        let essential = tools.analyst.essential(rule);
        if essential.len() == vars.len() {
            return self.unchanged(rule);
        }
        let copy = tools.copier.copy(rule, &mut self.target, |target, var| var_if_among(var, &essential, target));
        // Another rule may share these gates, and need the variables that are idle here.
        tools.copier.forget(cone);
        copy
    }

    fn shape(&mut self, cone: &[GateId], vars: &[NodeId]) -> Shape {
        for (place, &id) in cone.iter().enumerate() {
            self.places[id] = GateId::new(place);
        }
        let local = |lit: Lit| Lit::of(self.places[lit.gate()]) ^ lit.is_negated();
        let local_gate = |&id: &GateId| match self.source.gates()[id] {
            Gate::False => Gate::False,
            Gate::Var(var) => Gate::Var(NodeId::new(vars.partition_point(|&other| other < var))),
            Gate::And(a, b) => Gate::And(local(a), local(b)),
            Gate::Xor(a, b) => Gate::Xor(local(a), local(b)),
        };
        cone.iter().map(local_gate).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opposite_rules_share_a_wire_however_they_are_written() {
        let mut circuit = Circuit::default();
        let [a, b, c] = [0, 1, 2].map(|node| circuit.var(NodeId::new(node)));
        let products = [circuit.and(a, b), circuit.and(a, c)];
        let expanded = circuit.any(products);
        let neither = circuit.and(!b, !c);
        let opposite = circuit.or(!a, neither);
        let halves = [circuit.and(a, b), circuit.and(a, !b)];
        let only_a = circuit.any(halves);
        let network = minimise_rules(&Network::new(circuit, vec![expanded, opposite, only_a].into()));
        let [first, second, third] = [0, 1, 2].map(|node| network.rules[NodeId::new(node)]);
        assert_eq!(first, !second);
        assert_eq!(network.circuit.as_var(third), Some(NodeId::new(0)));
        assert_eq!(network.circuit.logic_gates(), 2);
    }
}
