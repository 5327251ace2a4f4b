//! Circuits as clauses.

use rustc_hash::FxHashMap;

use super::{Answer, Conflicts, SatLit, Solver};
use crate::ids::ids;
use crate::ir::{Circuit, Gate, GateId, Lit, NodeId, State};
use crate::watch::Watch;

/// One copy of a circuit in a solver. Gates are encoded when first asked for.
pub struct Encoder<'a> {
    circuit: &'a Circuit,
    gates: FxHashMap<GateId, SatLit>,
    vars: FxHashMap<NodeId, SatLit>,
}

impl<'a> Encoder<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Self::over(circuit, [])
    }

    /// A copy whose variables are given. Any others are fresh.
    pub fn over(circuit: &'a Circuit, vars: impl IntoIterator<Item = (NodeId, SatLit)>) -> Self {
        Self { circuit, gates: FxHashMap::default(), vars: vars.into_iter().collect() }
    }

    pub fn var(&mut self, var: NodeId, solver: &mut Solver) -> SatLit {
        *self.vars.entry(var).or_insert_with(|| solver.fresh())
    }

    /// Lets `wire` take any value, whatever the gates under it do.
    pub fn leave_free(&mut self, wire: Lit, solver: &mut Solver) {
        self.gates.entry(wire.gate()).or_insert_with(|| solver.fresh());
    }

    pub fn gates_encoded(&self) -> usize {
        self.gates.len()
    }

    /// The value of `var` in the model just found. One that was never encoded is false.
    pub fn value_of(&self, var: NodeId, solver: &Solver) -> bool {
        self.vars.get(&var).is_some_and(|&lit| solver.value(lit))
    }

    fn encoded(&self, lit: Lit) -> Option<SatLit> {
        self.gates.get(&lit.gate()).map(|&encoded| encoded ^ lit.is_negated())
    }

    pub fn encode(&mut self, root: Lit, solver: &mut Solver) -> SatLit {
        let mut pending = Vec::new();
        loop {
            if let Some(encoded) = self.encoded(root) {
                return encoded;
            }
            let id = pending.last().copied().unwrap_or(root.gate());
            let gate = self.circuit.gates()[id];
            let output = match gate {
                Gate::False => SatLit::FALSE,
                Gate::Var(var) => self.var(var, solver),
                Gate::And(a, b) | Gate::Xor(a, b) => match (gate, self.encoded(a), self.encoded(b)) {
                    (Gate::And(..), Some(a), Some(b)) => and(a, b, solver),
                    (_, Some(a), Some(b)) => xor(a, b, solver),
                    (_, first, _) => {
                        pending.push(if first.is_none() { a.gate() } else { b.gate() });
                        continue;
                    }
                },
            };
            self.gates.insert(id, output);
            pending.pop();
        }
    }
}

fn and(a: SatLit, b: SatLit, solver: &mut Solver) -> SatLit {
    match (a, b) {
        (SatLit::FALSE, _) | (_, SatLit::FALSE) => SatLit::FALSE,
        (SatLit::TRUE, other) | (other, SatLit::TRUE) => other,
        _ => {
            let output = solver.fresh();
            solver.add([!output, a]);
            solver.add([!output, b]);
            solver.add([output, !a, !b]);
            output
        }
    }
}

fn xor(a: SatLit, b: SatLit, solver: &mut Solver) -> SatLit {
    let output = solver.fresh();
    solver.equate_if(output, a, !b);
    solver.equate_if(!output, a, b);
    output
}

pub enum Witness {
    Found(State),
    Impossible,
    /// Out of budget, or stopped by the watch.
    Unknown,
}

/// Values of the first `vars` variables that make `goal` true.
pub fn find_witness(circuit: &Circuit, goal: Lit, vars: usize, budget: Conflicts, watch: &Watch) -> Witness {
    let mut solver = Solver::new(watch);
    let mut encoder = Encoder::new(circuit);
    let goal = encoder.encode(goal, &mut solver);
    match solver.solve([goal], budget) {
        Answer::Satisfiable => Witness::Found(ids(vars).map(|var| encoder.value_of(var, &solver)).collect()),
        Answer::Unsatisfiable => Witness::Impossible,
        Answer::Unknown => Witness::Unknown,
    }
}
