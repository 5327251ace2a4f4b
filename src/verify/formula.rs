//! The formula that says: a path of k updates ends outside the list.
//!
//! It is Tseitin's plain encoding, with a variable for each gate in each state. Every state keeps the condition.
//! If k is the bound on periods, the last state must also equal an earlier one, so that it is on a short cycle.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::step::{Step, Substep};
use crate::ids::Table;
use crate::ir::{Cones, Gate, GateId, Lit, Network, NodeId, State};
use crate::sat::{Answer, Conflicts, SatLit, Solver};
use crate::watch::{Stop, Watch};

/// A variable's number, as DIMACS has it: negative for its negation.
type Literal = i32;

const TRUE: Literal = 1;

pub struct Formula {
    pub updates: usize,
    variables: Literal,
    clauses: usize,
    /// Each clause ends with a zero.
    literals: Vec<Literal>,
    end: Table<NodeId, Literal>,
    has_levels: bool,
    /// The states, outside the list, of attractors that fail a `sometimes` or an `oscillates`.
    states_set_aside: usize,
}

impl Formula {
    pub(super) fn new(
        step: &Step,
        set_aside: &BTreeSet<State>,
        updates: usize,
        max_bytes: u64,
        watch: &Watch,
    ) -> Result<Self, Stop> {
        check_size(step, updates, max_bytes)?;
        let claim = step.claim;
        let has_levels = !claim.levels.is_boolean();
        let mut formula = Self {
            updates,
            has_levels,
            states_set_aside: set_aside.len(),
            variables: TRUE,
            clauses: 0,
            literals: Vec::new(),
            end: Table::default(),
        };
        formula.add([TRUE]);
        let mut state = step.held.map(|&held| held.map_or_else(|| formula.fresh(), constant));
        let mut outputs = Table::filled(-TRUE, claim.network.circuit.size());
        let gates_of_invariant = Cones::new(&claim.network.circuit).gates([claim.network.invariant]);
        let mut earlier = Vec::new();
        loop {
            watch.check()?;
            formula.encode(&gates_of_invariant, claim.network, &state, &mut outputs);
            formula.add([read(&outputs, claim.network.invariant)]);
            if earlier.len() == updates {
                break;
            }
            earlier.push(state.clone());
            for Substep { bits, gates } in &step.substeps {
                formula.encode(gates, claim.network, &state, &mut outputs);
                for &bit in bits {
                    state[bit] = read(&outputs, claim.network.rules[bit]);
                }
            }
        }
        if claim.max_period == Some(updates) {
            formula.require_among(&state, &earlier);
        }
        for listed in claim.cycles.iter().flatten().chain(set_aside) {
            watch.check()?;
            formula.add(state.iter().zip(listed.bits()).map(|(&node, is_on)| if is_on { -node } else { node }));
        }
        formula.end = state;
        Ok(formula)
    }

    fn fresh(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.literals.extend(clause);
        self.literals.push(0);
        self.clauses += 1;
    }

    /// Gives each of `gates` its output in `state`.
    fn encode(
        &mut self,
        gates: &[GateId],
        network: &Network,
        state: &Table<NodeId, Literal>,
        outputs: &mut Table<GateId, Literal>,
    ) {
        for &id in gates {
            outputs[id] = match network.circuit.gates()[id] {
                Gate::False => -TRUE,
                Gate::Var(node) => state[node],
                Gate::And(a, b) => self.and(read(outputs, a), read(outputs, b)),
                Gate::Xor(a, b) => self.xor(read(outputs, a), read(outputs, b)),
            };
        }
    }

    fn and(&mut self, a: Literal, b: Literal) -> Literal {
        let output = self.fresh();
        self.add([-output, a]);
        self.add([-output, b]);
        self.add([output, -a, -b]);
        output
    }

    fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        let output = self.fresh();
        self.add([-output, a, b]);
        self.add([-output, -a, -b]);
        self.add([output, -a, b]);
        self.add([output, a, -b]);
        output
    }

    fn require_among(&mut self, state: &[Literal], others: &[Table<NodeId, Literal>]) {
        let mut choices = Vec::new();
        for other in others {
            let is_chosen = self.fresh();
            for (&a, &b) in state.iter().zip(other.iter()) {
                self.add([-is_chosen, -a, b]);
                self.add([-is_chosen, a, -b]);
            }
            choices.push(is_chosen);
        }
        self.add(choices);
    }

    fn each_clause(&self) -> impl Iterator<Item = &[Literal]> {
        self.literals.split(|&literal| literal == 0).take(self.clauses)
    }

    /// The end of such a path, or `None` if there is none.
    pub(super) fn solve(&self, watch: &Watch) -> Result<Option<State>, Stop> {
        let mut solver = Solver::for_one_call(watch);
        for clause in watch.guard(self.each_clause()) {
            solver.add(clause.iter().copied().map(SatLit::from_dimacs));
        }
        watch.check()?;
        match solver.solve([], Conflicts::Unlimited) {
            Answer::Satisfiable => {
                Ok(Some(self.end.iter().map(|&node| solver.value(SatLit::from_dimacs(node))).collect()))
            }
            Answer::Unsatisfiable => Ok(None),
            Answer::Unknown => Err(watch.reason()),
        }
    }

    pub fn write_dimacs(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "c If this is unsatisfiable, no path of {} updates ends outside the list of attractors.",
            self.updates
        )?;
        let end: Vec<String> = self.end.iter().map(Literal::to_string).collect();
        writeln!(out, "c The nodes at the end of the path, in the model's order: {}", end.join(" "))?;
        if self.states_set_aside > 0 {
            writeln!(
                out,
                "c The list also has {} states of attractors that fail the condition.",
                self.states_set_aside
            )?;
        }
        if self.has_levels {
            writeln!(
                out,
                "c A node with the levels 0 to m has m variables there: for at least 1, at least 2, and so on."
            )?;
        }
        writeln!(out, "p cnf {} {}", self.variables, self.clauses)?;
        for clause in self.each_clause() {
            for literal in clause {
                write!(out, "{literal} ")?;
            }
            writeln!(out, "0")?;
        }
        Ok(())
    }
}

fn read(outputs: &Table<GateId, Literal>, wire: Lit) -> Literal {
    if wire.is_negated() { -outputs[wire.gate()] } else { outputs[wire.gate()] }
}

fn constant(value: bool) -> Literal {
    if value { TRUE } else { -TRUE }
}

/// Refuses a formula that the solver could not hold, or that would have more variables than it can number.
fn check_size(step: &Step, updates: usize, max_bytes: u64) -> Result<(), Stop> {
    const BYTES_PER_GATE: u64 = 700;
    const BYTES_PER_LITERAL: u64 = 16;
    let claim = step.claim;
    let network = claim.network;
    let gates = (updates as u64 + 1) * (network.circuit.size().max(step.gate_count()) + network.size()) as u64;
    let listed = (claim.cycles.iter().map(Vec::len).sum::<usize>() * network.size()) as u64;
    let bytes = gates * BYTES_PER_GATE + listed * BYTES_PER_LITERAL;
    if bytes > max_bytes || gates >= Literal::MAX as u64 { Err(Stop::Memory(bytes)) } else { Ok(()) }
}
