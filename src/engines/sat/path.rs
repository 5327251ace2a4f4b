//! A path of updates in CaDiCaL, which grows backwards so that the clauses on its end never change.
//!
//! The path stands for a stretch of an unknown cycle, and a cycle has no first update. So
//! whatever the solver learns about one place on the path holds at every other. If it learns that `a` at the end
//! rules out `b` one update before, that clause is added for every pair of neighbouring states.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::Frames;
use super::{check_memory, check_solver, exclude};
use crate::engines::{Context, Route, Technique};
use crate::ids::{Id, ids};
use crate::ir::{NodeId, State};
use crate::sat::{Answer, Conflicts, SatLit, Solver};
use crate::watch::{Halt, Stop};

/// Longer clauses rarely apply twice.
const LONGEST_LEMMA: usize = 6;

/// A node's value, some updates before the end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timed {
    pub age: usize,
    pub node: NodeId,
    pub is_negated: bool,
}

/// A clause that holds all along the path.
pub type Lemma = Vec<Timed>;

/// What a solver has found out about paths of some length.
pub enum Reply {
    /// No unknown cycle is left, though there may be a transient of that length.
    NoPath,
    EndsAt(State),
    /// It goes on when it is asked again.
    Undecided,
}

pub struct Path {
    solver: Solver,
    /// By age.
    states: Vec<Vec<SatLit>>,
    meanings: FxHashMap<SatLit, Timed>,
    /// Each has its youngest literal at age 0, and its oldest last.
    lemmas: FxHashSet<Lemma>,
    /// Those that are still to be added.
    new_lemmas: Vec<Lemma>,
    /// The solver returns after this many conflicts, so that its lemmas can be repeated. It rises, so the search ends.
    conflicts: i32,
}

impl Path {
    /// `lemmas` span no more than the first length that is asked for.
    pub fn new(frames: &Frames, lemmas: Vec<Lemma>, context: &Context) -> Self {
        let mut solver = Solver::new(&context.watch);
        if context.uses(Technique::RepeatedLemmas) {
            solver.keep_lemmas(LONGEST_LEMMA);
        }
        let end = solver.fresh_many(frames.nodes());
        frames.require_invariant(&end, &mut solver);
        let mut path = Self {
            solver,
            states: Vec::new(),
            meanings: FxHashMap::default(),
            lemmas: FxHashSet::default(),
            new_lemmas: lemmas,
            conflicts: context.thresholds().first_pause,
        };
        path.push(end);
        path
    }

    /// Requires that the path ends at none of `states`.
    pub fn exclude<'s>(&mut self, states: impl Iterator<Item = &'s State>, context: &Context) -> Result<(), Stop> {
        exclude(states, &self.states[0], &mut self.solver, context)
    }

    /// Looks for a path of `length` updates, for some conflicts. The length never falls.
    pub fn ask(&mut self, length: usize, frames: &Frames, context: &Context) -> Result<Reply, Halt> {
        while self.length() < length {
            check_solver(&self.solver, context)?;
            let _booking = context.memory.book(self.solver.bytes_of_jump(frames.most_variables()))?;
            self.lengthen(frames);
        }
        for lemma in std::mem::take(&mut self.new_lemmas) {
            if self.repeat(lemma) {
                context.progress.mark(Route::RepeatedLemma);
                context.watch.check()?;
                check_memory(&self.solver, context)?;
            }
        }
        check_solver(&self.solver, context)?;
        // A pause inside a call would send the search another way on each run. Calls are short, so it waits for one's end.
        self.solver.watch_with(&context.watch.without_pauses());
        let answer = self.solver.solve([], Conflicts::AtMost(self.conflicts));
        for clause in self.solver.take_lemmas() {
            let lemma: Option<Lemma> = clause.iter().map(|&lit| self.meaning(lit)).collect();
            self.new_lemmas.extend(lemma);
        }
        Ok(match answer {
            Answer::Unsatisfiable => Reply::NoPath,
            Answer::Satisfiable => Reply::EndsAt(self.states[0].iter().map(|&lit| self.solver.value(lit)).collect()),
            Answer::Unknown => {
                self.conflicts = self.conflicts.saturating_add(1);
                Reply::Undecided
            }
        })
    }

    fn push(&mut self, state: Vec<SatLit>) {
        for (node, &lit) in ids(state.len()).zip(&state) {
            self.meanings.entry(lit).or_insert(Timed { age: self.states.len(), node, is_negated: false });
        }
        self.states.push(state);
    }

    fn length(&self) -> usize {
        self.states.len() - 1
    }

    fn lengthen(&mut self, frames: &Frames) {
        let before = frames.before(&self.states[self.length()], &mut self.solver);
        self.push(before);
        let length = self.length();
        for lemma in &self.lemmas {
            self.solver.add(placed(lemma, &self.states[length - span(lemma)..]));
        }
    }

    /// `None` for a gate.
    fn meaning(&self, lit: SatLit) -> Option<Timed> {
        match self.meanings.get(&lit) {
            Some(&timed) => Some(timed),
            None => Some(Timed { is_negated: true, ..*self.meanings.get(&!lit)? }),
        }
    }

    /// Adds `lemma` all along the path, if it is new. Returns whether it is.
    fn repeat(&mut self, mut lemma: Lemma) -> bool {
        lemma.sort_unstable();
        let Some(youngest) = lemma.first().map(|timed| timed.age) else { return false };
        for timed in &mut lemma {
            timed.age -= youngest;
        }
        if self.lemmas.contains(&lemma) {
            return false;
        }
        for states in self.states.windows(span(&lemma) + 1) {
            self.solver.add(placed(&lemma, states));
        }
        self.lemmas.insert(lemma);
        true
    }
}

/// The clause of `lemma` whose youngest literal is in the first of `states`.
fn placed(lemma: &Lemma, states: &[Vec<SatLit>]) -> impl Iterator<Item = SatLit> {
    lemma.iter().map(|timed| states[timed.age][timed.node.index()] ^ timed.is_negated)
}

/// The updates between a lemma's youngest literal and its oldest.
fn span(lemma: &Lemma) -> usize {
    lemma.last().map_or(0, |oldest| oldest.age)
}
