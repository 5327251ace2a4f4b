//! An incremental solver with budgets, which a watch can stop.

use std::ops::{BitXor, Not};

use crate::watch::Watch;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SatLit(i32);

impl SatLit {
    pub const TRUE: Self = Self(1);
    pub const FALSE: Self = Self(-1);

    /// For a formula that numbers its own variables, of which the first is true.
    pub fn from_dimacs(literal: i32) -> Self {
        Self(literal)
    }
}

impl Not for SatLit {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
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
        self.lemmas.push(clause.iter().copied().map(SatLit).collect());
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
        inner.add_clause([SatLit::TRUE.0]);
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
        SatLit(self.variables)
    }

    pub fn fresh_many(&mut self, count: usize) -> Vec<SatLit> {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = SatLit>) {
        let literals_added = &mut self.literals_added;
        self.inner.add_clause(clause.into_iter().inspect(|_| *literals_added += 1).map(|lit| lit.0));
    }

    /// A rough measure of the memory that the problem takes, learnt clauses aside.
    pub fn bytes(&self) -> u64 {
        40 * self.literals_added as u64 + 300 * self.variables as u64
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
        match self.inner.solve_with(assumptions.into_iter().map(|lit| lit.0)) {
            Some(true) => Answer::Satisfiable,
            Some(false) => Answer::Unsatisfiable,
            None => Answer::Unknown,
        }
    }

    /// The value in the model just found. A variable in no clause is false.
    pub fn value(&self, lit: SatLit) -> bool {
        assert_eq!(self.inner.status(), Some(true), "there is no model to read");
        self.inner.value(lit.0.abs()).unwrap_or(false) != (lit.0 < 0)
    }

    /// Whether the refutation just found needed this assumption.
    pub fn needed(&self, assumption: SatLit) -> bool {
        assert_eq!(self.inner.status(), Some(false), "there is no refutation to read");
        self.inner.failed(assumption.0)
    }
}
