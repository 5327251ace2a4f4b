//! Circuits as clauses, by Tseitin's encoding.
//!
//! Each gate gets a variable of the solver, and clauses that hold just when that variable is the gate's value. For
//! `g = a & b` they are `!g | a`, `!g | b` and `g | !a | !b`. So the clauses are linear in the circuit, and rule out
//! no values of its variables; a question is asked by assuming a value for some wire.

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
        // A rule may be too deep for recursion.
        let mut pending = Vec::new();
        loop {
            if let Some(encoded) = self.encoded(root) {
                return encoded;
            }
            let id = pending.last().copied().unwrap_or(root.gate());
            let output = match self.circuit.gates()[id] {
                Gate::False => SatLit::FALSE,
                Gate::Var(var) => self.var(var, solver),
                gate @ (Gate::And(a, b) | Gate::Xor(a, b)) => {
                    let Some(first) = self.encoded(a) else {
                        pending.push(a.gate());
                        continue;
                    };
                    let Some(second) = self.encoded(b) else {
                        pending.push(b.gate());
                        continue;
                    };
                    if matches!(gate, Gate::And(..)) { and(first, second, solver) } else { xor(first, second, solver) }
                }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;

    #[test]
    fn a_witness_makes_its_goal_true_and_unread_variables_false() {
        let mut circuit = Circuit::default();
        let [a, b] = [0, 1].map(|node| circuit.var(NodeId::new(node)));
        let differ = circuit.xor(a, b);
        let only_b = circuit.and(differ, b);
        let never = circuit.and(only_b, a);
        let witness = |goal| find_witness(&circuit, goal, 3, Conflicts::Unlimited, &Watch::default());
        assert!(matches!(witness(only_b), Witness::Found(state) if state.to_string() == "010"));
        assert!(matches!(witness(never), Witness::Impossible));
    }
}
