//! One update as clauses.
//!
//! A narrow rule is written as the cubes that make it false and those that make it true. `x' = a & !b` becomes
//! "a and not b give x", "not a gives not x" and "b gives not x". These need no variables of their own, and
//! propagate better than gates do. A wide rule is encoded gate by gate.

use crate::ids::{Id, Table, ids};
use crate::ir::{GateId, Lit, Network, NodeId};
use crate::logic::{Cube, Tabulator, irredundant_cover};
use crate::sat::{Encoder, SatLit, Solver};

pub struct Covers {
    vars: Vec<NodeId>,
    off: Vec<Cube>,
    on: Vec<Cube>,
}

impl Covers {
    /// `None` if the rule is wide, or its cubes are many more than its gates.
    fn of(rule: Lit, cone: &[GateId], vars: Vec<NodeId>, tabulator: &mut Tabulator) -> Option<Self> {
        const WIDEST: usize = 10;
        if vars.len() > WIDEST {
            return None;
        }
        let table = tabulator.tables(cone, &[rule], &vars).remove(0);
        let most_cubes = 4 + 4 * (cone.len() - vars.len());
        Some(Self { off: irredundant_cover(&!&table, most_cubes)?, on: irredundant_cover(&table, most_cubes)?, vars })
    }

    /// Each cube, as values of nodes, after the value that it gives the rule.
    pub fn cubes(&self) -> impl Iterator<Item = (bool, impl Iterator<Item = (NodeId, bool)>)> {
        let off = self.off.iter().map(|cube| (false, cube));
        let on = self.on.iter().map(|cube| (true, cube));
        off.chain(on).map(|(value, cube)| (value, cube.literals().map(|(place, is_on)| (self.vars[place], is_on))))
    }

    /// Requires that `next` is the rule's value in `state`.
    fn link(&self, state: &[SatLit], next: SatLit, solver: &mut Solver) {
        for (value, cube) in self.cubes() {
            let outside_cube = cube.map(|(node, is_on)| state[node.index()] ^ is_on);
            solver.add(outside_cube.chain([next ^ !value]));
        }
    }
}

pub struct Frames<'a> {
    network: &'a Network,
    covers: Table<NodeId, Option<Covers>>,
}

impl<'a> Frames<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut tabulator = Tabulator::new(&network.circuit);
        let mut covers: Table<NodeId, Option<Covers>> = network.nodes().map(|_| None).collect();
        // Rules that share a large cone would make this quadratic.
        let mut gates_left = 1_000_000 + 20 * network.circuit.size();
        for (node, &rule) in network.rules.entries() {
            let cone = tabulator.cones.gates([rule]);
            let Some(left) = gates_left.checked_sub(cone.len()) else { break };
            gates_left = left;
            let vars = tabulator.cones.vars(&cone);
            covers[node] = Covers::of(rule, &cone, vars, &mut tabulator);
        }
        Self { network, covers }
    }

    pub fn nodes(&self) -> usize {
        self.network.size()
    }

    /// The most that one update adds to a solver.
    pub fn most_variables(&self) -> usize {
        self.network.size() + self.network.circuit.size()
    }

    /// `None` for a wide rule.
    pub fn covers(&self, node: NodeId) -> Option<&Covers> {
        self.covers[node].as_ref()
    }

    /// A state that leads to `after`.
    pub fn before(&self, after: &[SatLit], solver: &mut Solver) -> Vec<SatLit> {
        // A node that another copies needs no variable: it is that node, an update later.
        let mut copied = vec![None; after.len()];
        for (&rule, &next) in self.network.rules.iter().zip(after) {
            if let Some(var) = self.network.circuit.as_var(rule) {
                copied[var.index()].get_or_insert(next ^ rule.is_negated());
            }
        }
        let mut state = Vec::with_capacity(after.len());
        for copy in copied {
            state.push(copy.unwrap_or_else(|| solver.fresh()));
        }
        self.link(&state, after, solver);
        state
    }

    /// Requires that `state` keeps the invariant and leads to `after`.
    pub fn link(&self, state: &[SatLit], after: &[SatLit], solver: &mut Solver) {
        let mut encoder = None;
        for (node, &next) in self.network.nodes().zip(after) {
            if let Some(covers) = &self.covers[node] {
                covers.link(state, next, solver);
            } else {
                let rule = encoder.get_or_insert_with(|| self.encoder(state)).encode(self.network.rules[node], solver);
                solver.equate_if(SatLit::TRUE, rule, next);
            }
        }
        self.require_invariant(state, solver);
    }

    pub fn require_invariant(&self, state: &[SatLit], solver: &mut Solver) {
        if self.network.invariant != Lit::TRUE {
            let holds = self.encoder(state).encode(self.network.invariant, solver);
            solver.add([holds]);
        }
    }

    fn encoder(&self, state: &[SatLit]) -> Encoder<'a> {
        Encoder::over(&self.network.circuit, ids(state.len()).zip(state.iter().copied()))
    }
}
