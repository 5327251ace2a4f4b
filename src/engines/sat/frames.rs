//! Updates and sets of states as clauses.

use crate::engines::{Context, Route};
use crate::ids::{Id, Table, ids};
use crate::ir::{Circuit, Lit, Network, NodeId, State};
use crate::logic::{Cube, Tabulator, irredundant_cover};
use crate::sat::{Encoder, SatLit, Solver};
use crate::watch::Stop;

/// A rule as the cubes that make it false and true. They need no variables of their own, and propagate better than gates.
struct Covers {
    vars: Vec<NodeId>,
    cubes: [Vec<Cube>; 2],
}

pub struct Frames<'a> {
    network: &'a Network,
    covers: Table<NodeId, Option<Covers>>,
}

impl<'a> Frames<'a> {
    pub fn new(network: &'a Network) -> Self {
        const WIDEST: usize = 10;
        let mut tabulator = Tabulator::new(&network.circuit);
        let mut work_left = 1_000_000 + 20 * network.circuit.size();
        let covers = network.rules.map(|&rule| {
            let cone = tabulator.cones.gates((work_left > 0).then_some(rule));
            work_left = work_left.checked_sub(cone.len()).filter(|_| !cone.is_empty()).unwrap_or(0);
            let vars = Some(tabulator.cones.vars(&cone)).filter(|vars| vars.len() <= WIDEST && work_left > 0)?;
            let table = tabulator.tables(&cone, &[rule], &vars).remove(0);
            let most = 4 + 4 * (cone.len() - vars.len());
            Some(Covers { cubes: [irredundant_cover(&!&table, most)?, irredundant_cover(&table, most)?], vars })
        });
        Self { network, covers }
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
        let state: Vec<SatLit> = copied.into_iter().map(|copy| copy.unwrap_or_else(|| solver.fresh())).collect();
        self.link(&state, after, solver);
        state
    }

    /// Requires that `state` keeps the invariant and leads to `after`.
    pub fn link(&self, state: &[SatLit], after: &[SatLit], solver: &mut Solver) {
        let mut encoder = None;
        for (node, &next) in self.network.nodes().zip(after) {
            let Some(Covers { vars, cubes }) = &self.covers[node] else {
                let rule = encoder.get_or_insert_with(|| self.encoder(state)).encode(self.network.rules[node], solver);
                solver.equate_if(SatLit::TRUE, rule, next);
                continue;
            };
            for (cubes, value) in cubes.iter().zip([!next, next]) {
                cubes.iter().for_each(|cube| {
                    solver.add(cube.literals().map(|(place, bit)| state[vars[place].index()] ^ bit).chain([value]))
                });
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

/// Requires that `frame` is none of `states`.
pub fn exclude(mut states: Vec<&State>, frame: &[SatLit], solver: &mut Solver, context: &Context) -> Result<(), Stop> {
    if states.len() <= context.thresholds().states_as_clauses {
        states.into_iter().for_each(|state| solver.add(frame.iter().zip(state.bits()).map(|(&lit, bit)| lit ^ bit)));
        return Ok(());
    }
    context.mark(Route::Trie);
    states.sort_unstable();
    let mut circuit = Circuit::default();
    let set = trie(&states, frame.len(), &mut circuit, context)?;
    let mut encoder = Encoder::over(&circuit, ids(frame.len()).zip(frame.iter().copied()));
    for id in circuit.gates().ids() {
        encoder.encode(Lit::of(id), solver);
        if id.index().is_multiple_of(4_096) {
            context.watch.check()?;
        }
    }
    let is_member = encoder.encode(set, solver);
    solver.add([!is_member]);
    Ok(())
}

/// The set of sorted, distinct `states`, built from the leaves. The circuit shares equal branches.
fn trie(states: &[&State], size: usize, circuit: &mut Circuit, context: &Context) -> Result<Lit, Stop> {
    const BYTES_PER_ENCODED_GATE: u64 = 600;
    let parting = |a: &State, b: &State| {
        let (word, (a, b)) = a.words().iter().zip(b.words()).enumerate().find(|(_, (a, b))| a != b)?;
        Some(NodeId::new(64 * word + (a ^ b).leading_zeros() as usize))
    };
    // For each branch: one of its states, the node at which it parts from the branch before, and its wire.
    let partings = std::iter::once(None).chain(states.windows(2).map(|pair| parting(pair[0], pair[1])));
    let mut branches: Vec<(&State, Option<NodeId>, Lit)> =
        states.iter().zip(partings).map(|(&state, parts_at)| (state, parts_at, Lit::TRUE)).collect();
    for node in ids(size).rev() {
        context.reserve(circuit.size() as u64 * BYTES_PER_ENCODED_GATE).and(context.watch.check())?;
        let (var, mut rest) = (circuit.var(node), branches.into_iter().peekable());
        branches = Vec::new();
        while let Some((state, parts_at, wire)) = rest.next() {
            let wire = match rest.next_if(|sibling| sibling.1 == Some(node)) {
                Some((_, _, high)) => circuit.select(var, high, wire),
                None => circuit.and(var ^ !state.get(node), wire),
            };
            branches.push((state, parts_at, wire));
        }
    }
    Ok(branches.first().map_or(Lit::FALSE, |branch| branch.2))
}
