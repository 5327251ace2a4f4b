//! An incremental solver with budgets, which a watch can stop.

use std::ops::{BitXor, Not};

use crate::watch::Watch;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SatLit {
    /// The number of a variable, which is negative for its negation.
    dimacs: i32,
}

impl SatLit {
    pub const TRUE: Self = Self { dimacs: 1 };
    pub const FALSE: Self = Self { dimacs: -1 };

    /// For a formula that numbers its own variables, of which the first is true.
    pub fn from_dimacs(literal: i32) -> Self {
        Self { dimacs: literal }
    }
}

impl Not for SatLit {
    type Output = Self;

    fn not(self) -> Self {
        Self { dimacs: -self.dimacs }
    }
}

impl BitXor<bool> for SatLit {
    type Output = Self;

    fn bitxor(self, negate: bool) -> Self {
        if negate { !self } else { self }
    }
}

/// A budget that is the same on every machine.
#[derive(Clone, Copy, Debug)]
pub enum Conflicts {
    AtMost(i32),
    Unlimited,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Satisfiable,
    Unsatisfiable,
    /// Out of budget, or stopped by the watch.
    Unknown,
}

struct Watcher {
    watch: Watch,
    longest_lemma: usize,
    lemmas: Vec<Vec<SatLit>>,
}

impl cadical::Callbacks for Watcher {
    fn terminate(&mut self) -> bool {
        self.watch.is_stopped()
    }

    fn max_length(&self) -> i32 {
        self.longest_lemma as i32
    }

    fn learn(&mut self, clause: &[i32]) {
        self.lemmas.push(clause.iter().copied().map(SatLit::from_dimacs).collect());
    }
}

/// Counts a clause's literals as CaDiCaL takes them, so that the clause need not be stored.
struct Counted<'a, I> {
    literals: I,
    count: &'a mut usize,
}

impl<I: Iterator<Item = SatLit>> Iterator for Counted<'_, I> {
    type Item = i32;

    fn next(&mut self) -> Option<i32> {
        let literal = self.literals.next()?;
        *self.count += 1;
        Some(literal.dimacs)
    }
}

pub struct Solver {
    inner: cadical::Solver<Watcher>,
    variables: i32,
    literals_added: usize,
}

impl Solver {
    pub fn new(watch: &Watch) -> Self {
        // Our problems are many small incremental calls, where preprocessing costs more than it saves.
        Self::around(cadical::Solver::with_config("plain").unwrap_or_default(), watch)
    }

    /// A solver with CaDiCaL's own defaults, which preprocess.
    pub fn for_one_call(watch: &Watch) -> Self {
        Self::around(cadical::Solver::new(), watch)
    }

    fn around(mut inner: cadical::Solver<Watcher>, watch: &Watch) -> Self {
        inner.set_callbacks(Some(Watcher { watch: watch.clone(), longest_lemma: 0, lemmas: Vec::new() }));
        inner.add_clause([SatLit::TRUE.dimacs]);
        Self { inner, variables: 1, literals_added: 0 }
    }

    pub fn watch_with(&mut self, watch: &Watch) {
        self.watcher().watch = watch.clone();
    }

    fn watcher(&mut self) -> &mut Watcher {
        self.inner.get_callbacks().expect("a solver always has its watcher")
    }

    /// From now on, keeps the clauses of up to this many literals that the solver learns.
    pub fn keep_lemmas(&mut self, longest: usize) {
        self.watcher().longest_lemma = longest;
    }

    pub fn take_lemmas(&mut self) -> Vec<Vec<SatLit>> {
        std::mem::take(&mut self.watcher().lemmas)
    }

    pub fn fresh(&mut self) -> SatLit {
        self.variables += 1;
        SatLit::from_dimacs(self.variables)
    }

    pub fn fresh_many(&mut self, count: usize) -> Vec<SatLit> {
        let first = self.variables + 1;
        self.variables += count as i32;
        (first..=self.variables).map(SatLit::from_dimacs).collect()
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = SatLit>) {
        self.inner.add_clause(Counted { literals: clause.into_iter(), count: &mut self.literals_added });
    }

    /// A rough measure of the memory that the problem takes, learnt clauses aside.
    pub fn bytes(&self) -> u64 {
        40 * self.literals_added as u64 + 300 * self.variables as u64
    }

    /// What `variables` more would take at once. CaDiCaL doubles its tables when the count passes a power of two.
    pub fn bytes_of_jump(&self, variables: usize) -> u64 {
        const BYTES_PER_SLOT: u64 = 170;
        let present = self.variables as u64 + 1;
        let slots = (present + variables as u64).next_power_of_two();
        if slots > present.next_power_of_two() { BYTES_PER_SLOT * slots } else { 0 }
    }

    /// Makes `a` equal `b` wherever `condition` holds.
    pub fn equate_if(&mut self, condition: SatLit, a: SatLit, b: SatLit) {
        self.add([!condition, !a, b]);
        self.add([!condition, a, !b]);
    }

    pub fn solve(&mut self, assumptions: impl IntoIterator<Item = SatLit>, budget: Conflicts) -> Answer {
        if let Conflicts::AtMost(conflicts) = budget {
            self.inner.set_limit("conflicts", conflicts).expect("CaDiCaL has a limit on conflicts");
        }
        match self.inner.solve_with(assumptions.into_iter().map(|lit| lit.dimacs)) {
            Some(true) => Answer::Satisfiable,
            Some(false) => Answer::Unsatisfiable,
            None => Answer::Unknown,
        }
    }

    /// The value in the model just found. A variable in no clause is false.
    pub fn value(&self, lit: SatLit) -> bool {
        assert_eq!(self.inner.status(), Some(true), "there is no model to read");
        let of_variable = self.inner.value(lit.dimacs.abs()).unwrap_or(false);
        if lit.dimacs < 0 { !of_variable } else { of_variable }
    }

    /// Whether the refutation just found needed this assumption.
    pub fn needed(&self, assumption: SatLit) -> bool {
        assert_eq!(self.inner.status(), Some(false), "there is no refutation to read");
        self.inner.failed(assumption.dimacs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_jumps_only_when_the_variables_pass_a_power_of_two() {
        let mut solver = Solver::new(&Watch::default());
        solver.fresh_many(999);
        assert_eq!([23, 24].map(|more| solver.bytes_of_jump(more)), [0, 170 * 2_048]);
    }

    #[test]
    fn a_refutation_names_the_assumptions_that_it_needed() {
        let mut solver = Solver::new(&Watch::default());
        let [a, b, unrelated] = solver.fresh_many(3).try_into().unwrap();
        solver.add([!a, b]);
        assert_eq!(solver.bytes(), 40 * 2 + 300 * 4);
        assert_eq!(solver.solve([a], Conflicts::Unlimited), Answer::Satisfiable);
        assert_eq!([b, !b, unrelated].map(|lit| solver.value(lit)), [true, false, false]);
        assert_eq!(solver.solve([unrelated, a, !b], Conflicts::Unlimited), Answer::Unsatisfiable);
        assert_eq!([unrelated, a, !b].map(|lit| solver.needed(lit)), [false, true, true]);
    }
}
