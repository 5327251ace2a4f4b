//! Rewrites each rule with fewer gates and only its essential variables.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::influence::{Analyst, is_read_once};
use super::resynthesis::Formula;
use super::{Truth, resynthesise};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Copier, Gate, GateId, Lit, Network, NodeId};
use crate::watch::Watch;

/// In a larger one, the budget would decide on too few variables to be of use.
const LARGEST_WIDE_RULE: usize = 100_000;

/// The same update function. Rules that are equal or opposite as truth tables become one wire.
pub fn minimise_rules(network: &Network) -> Network {
    minimise_rules_until(network, &Watch::default())
}

/// After a stop, the remaining rules stay as they are.
pub fn minimise_rules_until(network: &Network, watch: &Watch) -> Network {
    let mut minimiser = Minimiser {
        source: &network.circuit,
        watch,
        thresholds: None,
        cones: Cones::new(&network.circuit),
        places: Table::filled(GateId::default(), network.circuit.size()),
        copier: Copier::new(&network.circuit),
        target: Circuit::with_capacity(network.circuit.size().min(16 * network.size())),
        by_function: FxHashMap::default(),
        work_left: 4_000_000 + 20 * network.circuit.size(),
    };
    let rules = network.rules.map(|&rule| {
        if minimiser.work_left > 0 && watch.is_stopped() {
            minimiser.work_left = 0;
        }
        minimiser.rewrite(rule)
    });
    let invariant = minimiser.rewrite(network.invariant);
    Network { circuit: minimiser.target, rules, invariant, open_inputs: network.open_inputs }
}

/// A rule's gates by themselves, its last being the rule, with its variables numbered from 0.
type Shape = Vec<Gate>;

struct Verdict {
    /// The variables that matter.
    essential: Vec<usize>,
    /// The function of those, or its negation if that is false in row 0; and whether it was negated.
    table: Option<(Rc<Truth>, bool)>,
    /// Over all the shape's variables. `None` if the shape is the best known.
    better: Option<Formula>,
}

/// Passes and splits meet the same rules again and again.
#[derive(Default)]
struct Memory {
    verdicts: FxHashMap<Shape, Rc<Verdict>>,
    gates: usize,
}

thread_local! {
    static MEMORY: RefCell<Memory> = RefCell::default();
}

struct Minimiser<'a> {
    source: &'a Circuit,
    watch: &'a Watch,
    /// For wide rules with thresholds, which a shape would forget. Few networks have any.
    thresholds: Option<(Analyst<'a>, Copier<'a>)>,
    cones: Cones<'a>,
    places: Table<GateId, GateId>,
    copier: Copier<'a>,
    target: Circuit,
    by_function: FxHashMap<(Vec<NodeId>, Rc<Truth>), Lit>,
    /// Rules that share a large cone would make the whole quadratic.
    work_left: usize,
}

impl Minimiser<'_> {
    fn rewrite(&mut self, rule: Lit) -> Lit {
        if self.work_left == 0 || !self.source.gate(rule).is_logic() {
            return self.copier.copy_as_is(rule, &mut self.target);
        }
        let cone = self.cones.gates([rule]);
        let vars = self.cones.vars(&cone);
        let is_minimal = is_read_once(&cone, &vars);
        if vars.len() > Truth::MOST_VARS && !is_minimal && cone.iter().any(|&id| self.source.threshold(id).is_some()) {
            self.work_left = self.work_left.saturating_sub(cone.len());
            return self.without_idle_variables(rule, &cone, &vars);
        }
        self.work_left = self
            .work_left
            .saturating_sub(cone.len() * if is_minimal || vars.len() <= Truth::MOST_VARS { 1 } else { vars.len() });
        if is_minimal && vars.len() > 8 || vars.len() > Truth::MOST_VARS && cone.len() > LARGEST_WIDE_RULE {
            return self.copier.copy_as_is(rule, &mut self.target);
        }
        let verdict = recall(self.shape(&cone, &vars), self.watch);
        let mut build = || match &verdict.better {
            Some(formula) => formula.apply(&mut self.target, |target, place| target.var(vars[place])),
            None => self.copier.copy_as_is(rule.positive(), &mut self.target),
        };
        let Some((table, is_negated)) = &verdict.table else { return build() ^ rule.is_negated() };
        let function = (verdict.essential.iter().map(|&place| vars[place]).collect(), table.clone());
        *self.by_function.entry(function).or_insert_with(|| build() ^ *is_negated) ^ (*is_negated != rule.is_negated())
    }

    fn without_idle_variables(&mut self, rule: Lit, cone: &[GateId], vars: &[NodeId]) -> Lit {
        let (analyst, copier) =
            self.thresholds.get_or_insert_with(|| (Analyst::new(self.source, self.watch), Copier::new(self.source)));
        let essential = analyst.essential(rule);
        if essential.len() == vars.len() {
            return self.copier.copy_as_is(rule, &mut self.target);
        }
        let copy = copier.copy(rule, &mut self.target, |target, var| var_if_among(var, &essential, target));
        copier.forget(cone);
        copy
    }

    fn shape(&mut self, cone: &[GateId], vars: &[NodeId]) -> Shape {
        cone.iter().enumerate().for_each(|(place, &id)| self.places[id] = GateId::new(place));
        let local = |lit: Lit| Lit::of(self.places[lit.gate()]) ^ lit.is_negated();
        let gate = |&id: &GateId| match self.source.gates()[id] {
            Gate::False => Gate::False,
            Gate::Var(var) => Gate::Var(NodeId::new(vars.partition_point(|&other| other < var))),
            Gate::And(a, b) => Gate::And(local(a), local(b)),
            Gate::Xor(a, b) => Gate::Xor(local(a), local(b)),
        };
        cone.iter().map(gate).collect()
    }
}

fn var_if_among(var: NodeId, sorted: &[NodeId], circuit: &mut Circuit) -> Lit {
    if sorted.binary_search(&var).is_ok() { circuit.var(var) } else { Lit::FALSE }
}

fn recall(shape: Shape, watch: &Watch) -> Rc<Verdict> {
    const MOST_GATES: usize = 400_000;
    MEMORY.with_borrow_mut(|memory| {
        if let Some(verdict) = memory.verdicts.get(&shape) {
            return verdict.clone();
        }
        let verdict = Rc::new(judge(&shape, watch));
        if memory.gates > MOST_GATES {
            *memory = Memory::default();
        }
        // A verdict that a stop cut short is safe, but later runs must not depend on it.
        if !watch.is_stopped() {
            memory.gates += 16 + shape.len();
            memory.verdicts.insert(shape, verdict.clone());
        }
        verdict
    })
}

fn judge(shape: &Shape, watch: &Watch) -> Verdict {
    let (mut circuit, mut wires) = (Circuit::with_capacity(shape.len()), Table::<GateId, Lit>::default());
    for &gate in shape {
        let wire = circuit.add(gate, |lit| wires[lit.gate()] ^ lit.is_negated());
        wires.push(wire);
    }
    let (root, mut analyst) = (wires[GateId::new(shape.len() - 1)], Analyst::new(&circuit, watch));
    let essential: Vec<NodeId> = analyst.essential(root);
    let mentioned = shape.iter().filter(|gate| !gate.is_logic()).count();
    let places: Vec<usize> = essential.iter().map(|var| var.index()).collect();
    if essential.len() > Truth::MOST_VARS {
        let keep = |circuit: &mut Circuit, var| var_if_among(var, &essential, circuit);
        let better = (essential.len() < mentioned)
            .then(|| Formula::build(|target| Copier::new(&circuit).copy(root, target, keep)));
        return Verdict { essential: places, table: None, better };
    }
    let (table, gates) = (analyst.tabulator.table(root, &essential), shape.len() - mentioned);
    let formula = (gates >= essential.len())
        .then(|| resynthesise(&table))
        .filter(|formula| essential.len() < mentioned || formula.gates() < gates);
    let better = formula
        .map(|formula| Formula::build(|target| formula.apply(target, |target, place| target.var(essential[place]))));
    let is_negated = table.row(0);
    Verdict { essential: places, table: Some((Rc::new(if is_negated { !&table } else { table }), is_negated)), better }
}
