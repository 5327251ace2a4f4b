//! The formula that says: a path of k updates ends outside the list.
//!
//! It is Tseitin's plain encoding, with a variable for each gate in each state. Every state keeps the condition.
//! If k is the bound on periods, the last state must also equal an earlier one, so that it is on a short cycle.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::Claim;
use crate::ids::Table;
use crate::ir::{Gate, GateId, Lit, Network, NodeId, State};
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
        claim: &Claim,
        set_aside: &BTreeSet<State>,
        updates: usize,
        max_bytes: u64,
        watch: &Watch,
    ) -> Result<Self, Stop> {
        check_size(claim, updates, max_bytes)?;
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
        let held = claim.levels.spread(&claim.held);
        let mut state = held.map(|&held| held.map_or_else(|| formula.fresh(), constant));
        let mut earlier = Vec::new();
        for _ in 0..updates {
            watch.check()?;
            let next = formula.update(claim.network, &held, &state);
            earlier.push(state);
            state = next;
        }
        // The condition must hold in the last state too.
        formula.update(claim.network, &held, &state);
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

    /// Requires the condition in `state`, and returns the state after it.
    fn update(
        &mut self,
        network: &Network,
        held: &Table<NodeId, Option<bool>>,
        state: &Table<NodeId, Literal>,
    ) -> Table<NodeId, Literal> {
        let mut gates: Table<GateId, Literal> = Table::default();
        let read = |gates: &Table<GateId, Literal>, wire: Lit| {
            if wire.is_negated() { -gates[wire.gate()] } else { gates[wire.gate()] }
        };
        for &gate in network.circuit.gates().iter() {
            let output = match gate {
                Gate::False => -TRUE,
                Gate::Var(node) => state[node],
                Gate::And(a, b) => self.and(read(&gates, a), read(&gates, b)),
                Gate::Xor(a, b) => self.xor(read(&gates, a), read(&gates, b)),
            };
            gates.push(output);
        }
        self.add([read(&gates, network.invariant)]);
        network.rules.entries().map(|(node, &rule)| held[node].map_or(read(&gates, rule), constant)).collect()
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

fn constant(value: bool) -> Literal {
    if value { TRUE } else { -TRUE }
}

/// Refuses a formula that the solver could not hold, or that would have more variables than it can number.
fn check_size(claim: &Claim, updates: usize, max_bytes: u64) -> Result<(), Stop> {
    const BYTES_PER_GATE: u64 = 700;
    const BYTES_PER_LITERAL: u64 = 16;
    let network = claim.network;
    let gates = (updates as u64 + 1) * (network.circuit.size() + network.size()) as u64;
    let listed = (claim.cycles.iter().map(Vec::len).sum::<usize>() * network.size()) as u64;
    let bytes = gates * BYTES_PER_GATE + listed * BYTES_PER_LITERAL;
    if bytes > max_bytes || gates >= Literal::MAX as u64 { Err(Stop::Memory(bytes)) } else { Ok(()) }
}
