//! Which variables a rule really depends on, and with what sign.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::{Tabulator, Truth};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Copier, Gate, GateId, Lit, Network, NodeId};
use crate::random::Random;
use crate::sat::{Answer, Conflicts, Encoder, Solver};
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

    fn of((raises, lowers): (bool, bool)) -> Option<Self> {
        match (raises, lowers) {
            (true, true) => Some(Self::Mixed),
            (true, false) => Some(Self::Positive),
            (false, true) => Some(Self::Negative),
            (false, false) => None,
        }
    }
}

/// Vertex `i` is variable `i`; an arc goes from a regulator to its target.
pub type InteractionGraph = DiGraph<NodeId, Sign>;

pub fn interaction_graph(network: &Network) -> InteractionGraph {
    let mut graph = InteractionGraph::new();
    for var in crate::ids::ids(network.variables()) {
        graph.add_node(var);
    }
    for (target, regulators) in regulators(network).entries() {
        for &(regulator, sign) in regulators {
            graph.add_edge(NodeIndex::new(regulator.index()), NodeIndex::new(target.index()), sign);
        }
    }
    graph
}

/// For each node, its essential variables in order, with their signs.
pub fn regulators(network: &Network) -> Table<NodeId, Vec<(NodeId, Sign)>> {
    let mut analyst = Analyst::new(&network.circuit);
    network.rules.map(|&rule| analyst.influences(rule, true))
}

pub fn regulators_of(network: &Network, node: NodeId) -> Vec<(NodeId, Sign)> {
    Analyst::new(&network.circuit).influences(network.rules[node], true)
}

/// Decides influence by shape, then by truth table, then by simulation and the solver.
pub(super) struct Analyst<'a> {
    circuit: &'a Circuit,
    pub tabulator: Tabulator<'a>,
    /// Gates that wide rules may still simulate or encode.
    work_left: usize,
}

impl<'a> Analyst<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Self { circuit, tabulator: Tabulator::new(circuit), work_left: 1_000_000 + circuit.size() }
    }

    /// The variables that matter. This is cheaper than their signs, since one witness is enough.
    pub fn essential(&mut self, rule: Lit) -> Vec<NodeId> {
        self.influences(rule, false).into_iter().map(|(var, _)| var).collect()
    }

    fn influences(&mut self, rule: Lit, needs_signs: bool) -> Vec<(NodeId, Sign)> {
        let cone = self.tabulator.cones.gates([rule]);
        let vars = self.tabulator.cones.vars(&cone);
        if is_read_once(&cone, &vars) {
            let effects = self.possible_effects(rule, &cone);
            return vars.into_iter().filter_map(|var| Some((var, Sign::of(effects[&var])?))).collect();
        }
        if vars.len() <= Truth::MOST_VARS {
            let table = self.tabulator.table(rule, &vars);
            return vars
                .iter()
                .enumerate()
                .filter_map(|(place, &var)| Some((var, Sign::of(table.effects(place))?)))
                .collect();
        }
        let possible = self.possible_effects(rule, &cone);
        let mut wide = None;
        let mut sign_of = |var: NodeId| {
            let Some(left) = self.work_left.checked_sub(cone.len() * (1 + cone.len() / 50_000)) else {
                return Some(Sign::Undecided);
            };
            self.work_left = left;
            wide.get_or_insert_with(|| WideRule::new(self.circuit, rule)).sign(var, possible[&var], needs_signs)
        };
        vars.into_iter().filter_map(|var| Some((var, sign_of(var)?))).collect()
    }

    /// Whether some path from each variable to `rule` could raise it, and could lower it.
    fn possible_effects(&self, rule: Lit, cone: &[GateId]) -> FxHashMap<NodeId, (bool, bool)> {
        let mut of_gate = FxHashMap::from_iter([(rule.gate(), (!rule.is_negated(), rule.is_negated()))]);
        let mut of_var = FxHashMap::default();
        for id in cone.iter().rev() {
            let (gate, (raises, lowers)) = (self.circuit.gates()[*id], of_gate[id]);
            if let Gate::Var(var) = gate {
                of_var.insert(var, (raises, lowers));
            }
            for operand in gate.operands() {
                let passed = match gate {
                    Gate::Xor(..) => (true, true),
                    _ if operand.is_negated() => (lowers, raises),
                    _ => (raises, lowers),
                };
                let effects = of_gate.entry(operand.gate()).or_default();
                *effects = (effects.0 | passed.0, effects.1 | passed.1);
            }
        }
        of_var
    }
}

/// A tree that names each variable once: all matter, and no circuit is smaller.
pub(super) fn is_read_once(cone: &[GateId], vars: &[NodeId]) -> bool {
    cone.len() < 2 * vars.len().max(1)
}

/// A rule with too many variables for a table, alone in its circuit.
struct WideRule {
    circuit: Circuit,
    root: Lit,
}

impl WideRule {
    fn new(source: &Circuit, rule: Lit) -> Self {
        let mut circuit = Circuit::default();
        let root = Copier::new(source).copy_as_is(rule, &mut circuit);
        Self { circuit, root }
    }

    fn sign(&self, var: NodeId, possible: (bool, bool), needs_sign: bool) -> Option<Sign> {
        let mut seen = (false, false);
        for round in 0..4 {
            let [low, high] = [0, !0].map(|held| {
                let mut random = Random::new(round as u64);
                let word_of = |other| if other == var { held } else { random.skewed_word(round) };
                self.circuit.evaluate_words(word_of).of(self.root)
            });
            seen = (seen.0 || high & !low != 0, seen.1 || low & !high != 0);
            if seen == possible || !needs_sign && seen != (false, false) {
                return Sign::of(seen);
            }
        }
        // Both cofactors in one circuit share whatever does not read the variable.
        let mut pair = Circuit::default();
        let [low, high] = [Lit::FALSE, Lit::TRUE].map(|held| {
            Copier::new(&self.circuit).copy(
                self.root,
                &mut pair,
                |pair, other| if other == var { held } else { pair.var(other) },
            )
        });
        let (mut solver, mut encoder) = (Solver::new(&Watch::default()), Encoder::new(&pair));
        let (low, high) = (encoder.encode(low, &mut solver), encoder.encode(high, &mut solver));
        let mut is_witnessed = false;
        for (effect, is_possible, witness) in
            [(&mut seen.0, possible.0, [!low, high]), (&mut seen.1, possible.1, [low, !high])]
        {
            if is_possible && !*effect && (needs_sign || !is_witnessed) {
                match solver.solve(witness, Conflicts::AtMost(2_000)) {
                    Answer::Unknown => return Some(Sign::Undecided),
                    answer => *effect = answer == Answer::Satisfiable,
                }
                is_witnessed |= *effect;
            }
        }
        Sign::of(seen)
    }
}
