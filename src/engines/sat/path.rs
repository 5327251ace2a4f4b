//! A path of updates in a solver, which grows backwards so that the clauses on its end never change.
//!
//! The path stands for a stretch of an unknown cycle, and a cycle has no first update. So
//! whatever the solver learns about one place on the path holds at every other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::Frames;
use crate::ids::Id;
use crate::ir::{Network, NodeId};
use crate::sat::{SatLit, Solver};
use crate::watch::Stop;

/// Longer clauses rarely apply twice.
const LONGEST_LEMMA: usize = 10;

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
        for (node, &lit) in crate::ids::ids(state.len()).zip(&state) {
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
        self.lemmas.iter().for_each(|lemma| self.add(lemma, self.length() - lemma[lemma.len() - 1].age, solver));
    }

    fn add(&self, lemma: &Lemma, age: usize, solver: &mut Solver) {
        solver.add(lemma.iter().map(|timed| self.states[age + timed.age][timed.node.index()] ^ timed.is_negated));
    }

    /// Repeats the short clauses that the solver has learnt all along the path.
    pub fn spread_lemmas(
        &mut self,
        solver: &mut Solver,
        may_go_on: impl Fn(&Solver) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        for clause in solver.take_lemmas() {
            let meaning = |lit: SatLit| {
                self.meanings
                    .get(&lit)
                    .copied()
                    .or_else(|| Some(Timed { is_negated: true, ..*self.meanings.get(&!lit)? }))
            };
            let Some(mut lemma) =
                clause.into_iter().map(meaning).collect::<Option<Lemma>>().filter(|lemma| !lemma.is_empty())
            else {
                continue;
            };
            lemma.sort_unstable();
            let youngest = lemma[0].age;
            lemma.iter_mut().for_each(|timed| timed.age -= youngest);
            if !self.lemmas.contains(&lemma) {
                (0..=self.length() - lemma[lemma.len() - 1].age).for_each(|age| self.add(&lemma, age, solver));
                self.lemmas.insert(lemma);
                may_go_on(solver)?;
            }
        }
        Ok(())
    }
}
