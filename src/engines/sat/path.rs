//! A path of updates in a solver, which grows backwards so that the clauses on its end never change.
//!
//! The path stands for a stretch of an unknown cycle, and a cycle has no first update. So
//! whatever the solver learns about one place on the path holds at every other. If it learns that `a` at the end
//! rules out `b` one update before, that clause is added for every pair of neighbouring states.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::Frames;
use crate::ids::{Id, ids};
use crate::ir::{Network, NodeId};
use crate::sat::{SatLit, Solver};

/// Longer clauses rarely apply twice.
const LONGEST_LEMMA: usize = 6;

/// A node's value, some updates before the end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Timed {
    age: usize,
    node: NodeId,
    is_negated: bool,
}

/// A clause whose youngest literal has age 0, and whose last is the oldest.
type Lemma = Vec<Timed>;

pub struct Path<'a> {
    frames: Frames<'a>,
    /// By age.
    states: Vec<Vec<SatLit>>,
    meanings: FxHashMap<SatLit, Timed>,
    lemmas: FxHashSet<Lemma>,
}

impl<'a> Path<'a> {
    pub fn new(network: &'a Network, solver: &mut Solver) -> Self {
        solver.keep_lemmas(LONGEST_LEMMA);
        let mut path = Self {
            frames: Frames::new(network),
            states: Vec::new(),
            meanings: FxHashMap::default(),
            lemmas: FxHashSet::default(),
        };
        path.push(solver.fresh_many(network.size()));
        path.frames.require_invariant(path.end(), solver);
        path
    }

    fn push(&mut self, state: Vec<SatLit>) {
        for (node, &lit) in ids(state.len()).zip(&state) {
            self.meanings.entry(lit).or_insert(Timed { age: self.states.len(), node, is_negated: false });
        }
        self.states.push(state);
    }

    pub fn end(&self) -> &[SatLit] {
        &self.states[0]
    }

    pub fn length(&self) -> usize {
        self.states.len() - 1
    }

    pub fn lengthen(&mut self, solver: &mut Solver) {
        self.push(self.frames.before(&self.states[self.length()], solver));
        for lemma in &self.lemmas {
            self.add(lemma, self.length() - span(lemma), solver);
        }
    }

    /// Adds `lemma` with its youngest literal at `age`.
    fn add(&self, lemma: &Lemma, age: usize, solver: &mut Solver) {
        solver.add(lemma.iter().map(|timed| self.states[age + timed.age][timed.node.index()] ^ timed.is_negated));
    }

    fn meaning(&self, lit: SatLit) -> Option<Timed> {
        match self.meanings.get(&lit) {
            Some(&timed) => Some(timed),
            None => Some(Timed { is_negated: true, ..*self.meanings.get(&!lit)? }),
        }
    }

    /// Repeats a clause that the solver has learnt all along the path, if it is new and speaks only of nodes.
    /// Returns whether it did.
    pub fn repeat_lemma(&mut self, clause: &[SatLit], solver: &mut Solver) -> bool {
        let lemma: Option<Lemma> = clause.iter().map(|&lit| self.meaning(lit)).collect();
        let Some(mut lemma) = lemma else { return false };
        lemma.sort_unstable();
        let Some(youngest) = lemma.first().map(|timed| timed.age) else { return false };
        for timed in &mut lemma {
            timed.age -= youngest;
        }
        if self.lemmas.contains(&lemma) {
            return false;
        }
        for age in 0..=self.length() - span(&lemma) {
            self.add(&lemma, age, solver);
        }
        self.lemmas.insert(lemma);
        true
    }
}

/// The updates between a lemma's youngest literal and its oldest.
fn span(lemma: &Lemma) -> usize {
    lemma.last().map_or(0, |oldest| oldest.age)
}
