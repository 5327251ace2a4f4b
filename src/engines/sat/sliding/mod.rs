//! A small solver for paths, in which a clause holds at every update and is stored once.
//!
//! It searches as SAT solvers do: decide a variable, follow what that forces, and when a clause breaks, learn a lemma
//! that rules out the cause. But its path stands for a stretch of an unknown cycle, which has no first update. Every clause
//! that it is given must hold at every phase of every such cycle, and then so does every lemma. So:
//!
//! - a short lemma is slid along the path, and used everywhere at once;
//! - a value that is sure in one state is sure in all;
//! - if `a` in one state implies `a` in another, the two are equal, since round a cycle both are on equally often.
//!
//! Take `a' = b; b' = c; c' = 0`. One update shows that `c` is off at the end, so it is off in every state. Then `b` is,
//! and then `a`. With `000` known, a path of one update proves the list complete, where a plain one would need three.
//!
//! Most networks take a few hundred conflicts, and are done before CaDiCaL would have been given its clauses. For the
//! others CaDiCaL is quicker, and takes over the lemmas. So this solver need never forget a clause.

mod activity;
mod analysis;
mod clauses;
mod rules;
mod window;

use activity::Activity;
use analysis::{Marks, analyse};
use clauses::Clauses;
use rules::Rules;
use window::{ClauseId, Instance, Literal, MARGIN, Shift, Value, Window, Wire};

use super::frames::Frames;
use super::path::{Lemma, Reply, Timed};
use crate::ids::{Id, ids};
use crate::ir::{Network, NodeId, State};

/// Longer lemmas rarely apply twice.
const LONGEST_SLIDING: usize = 8;
/// Bounds the time of one call, which cannot be interrupted.
const MOST_VARIABLES: usize = 60_000;
/// With more, there would be no room for a path of a usual length.
const MOST_WIRES: usize = MOST_VARIABLES / 32;
const CONFLICTS_PER_CALL: usize = 20;

/// No path is left.
struct Contradiction;

pub struct SlidingSolver {
    nodes: usize,
    window: Window,
    clauses: Clauses,
    activity: Activity,
    marks: Marks,
    /// Ageless literals that hold in every state.
    facts: Vec<Literal>,
    sliding_lemmas: Vec<ClauseId>,
    conflicts: usize,
    is_refuted: bool,
}

impl SlidingSolver {
    /// `None` if the network is too large for it.
    pub fn new(network: &Network, frames: &Frames) -> Option<Self> {
        let Rules { layout, clauses } = Rules::new(network, frames, MOST_WIRES)?;
        let mut solver = Self {
            nodes: network.size(),
            window: Window::new(layout),
            clauses: Clauses::new(layout),
            activity: Activity::new(),
            marks: Marks::default(),
            facts: Vec::new(),
            sliding_lemmas: Vec::new(),
            conflicts: 0,
            is_refuted: false,
        };
        solver.window.grow(1);
        for clause in clauses {
            if let [fact] = clause[..] {
                solver.facts.push(fact);
            } else {
                solver.add_sliding(clause);
            }
        }
        Some(solver)
    }

    pub fn has_room_for(&self, length: usize) -> bool {
        (length + 1) * self.window.layout.wires <= MOST_VARIABLES
    }

    /// The work so far, in units of about a tenth of a microsecond. It is the same on every machine.
    pub fn effort(&self) -> usize {
        self.window.assignments + 200 * self.conflicts
    }

    /// Rules out the cycle through `state`.
    pub fn exclude(&mut self, state: &State) {
        self.window.backtrack(0);
        let differs = ids(self.nodes).zip(state.bits()).map(|(wire, is_on)| self.window.at_end(wire) ^ is_on);
        let clause: Vec<Literal> = differs.filter(|&literal| self.window.value(literal) != Value::False).collect();
        match clause[..] {
            [] => self.is_refuted = true,
            [only] => self.facts.push(self.window.layout.ageless(only)),
            _ => _ = self.clauses.add_fixed(clause),
        }
    }

    /// Looks for a path of `length` updates, for a few conflicts. The length never falls.
    pub fn ask(&mut self, length: usize) -> Reply {
        if self.is_refuted {
            return Reply::NoPath;
        }
        self.window.backtrack(0);
        self.window.grow(length + 1);
        self.activity.restart(&self.window);
        self.search().unwrap_or_else(|Contradiction| {
            self.is_refuted = true;
            Reply::NoPath
        })
    }

    /// The facts and the sliding lemmas that speak only of nodes.
    pub fn lemmas(&self) -> Vec<Lemma> {
        let layout = self.window.layout;
        let timed = |literal: Literal| {
            let node = NodeId::new(layout.wire(literal).index());
            let timed = Timed { age: layout.age(literal), node, is_negated: literal.is_negated() };
            (node.index() < self.nodes).then_some(timed)
        };
        let mut lemmas: Vec<Option<Lemma>> = self.facts.iter().map(|&fact| Some(vec![timed(fact)?])).collect();
        for &clause in &self.sliding_lemmas {
            lemmas.push(self.clauses.literals(Instance { clause, shift: Shift::default() }).map(timed).collect());
        }
        lemmas.into_iter().flatten().collect()
    }

    fn search(&mut self) -> Result<Reply, Contradiction> {
        self.settle_facts()?;
        let last_conflict = self.conflicts + CONFLICTS_PER_CALL;
        loop {
            if let Err(broken) = self.clauses.propagate(&mut self.window) {
                self.learn(broken)?;
            } else if self.conflicts >= last_conflict {
                return Ok(Reply::Undecided);
            } else if let Some(variable) = self.activity.next(&self.window) {
                self.window.decide(variable);
            } else {
                let is_on = |wire: Wire| self.window.value(self.window.at_end(wire)) == Value::True;
                return Ok(Reply::EndsAt(ids(self.nodes).map(is_on).collect()));
            }
        }
    }

    /// On level 0: puts each fact into every state, and makes a fact of whatever follows.
    fn settle_facts(&mut self) -> Result<(), Contradiction> {
        let mut facts_placed = 0;
        loop {
            for &fact in &self.facts[facts_placed..] {
                for shift in self.window.shifts() {
                    match self.window.value(fact + shift) {
                        Value::True => {}
                        Value::Open => self.window.assign(fact + shift, None),
                        Value::False => return Err(Contradiction),
                    }
                }
            }
            facts_placed = self.facts.len();
            let known = self.window.trail().len();
            self.clauses.propagate(&mut self.window).map_err(|_| Contradiction)?;
            for &literal in &self.window.trail()[known..] {
                let fact = self.window.layout.ageless(literal);
                if !self.facts[facts_placed..].contains(&fact) {
                    self.facts.push(fact);
                }
            }
            if self.facts.len() == facts_placed {
                return Ok(());
            }
        }
    }

    /// Takes back the decisions that led to `broken`, and adds a lemma that keeps the search from repeating them.
    fn learn(&mut self, broken: Instance) -> Result<(), Contradiction> {
        self.conflicts += 1;
        let lesson = analyse(broken, &self.clauses, &self.window, &mut self.marks);
        let lemma = lesson.lemma;
        self.activity.count_conflict(lesson.culprits.into_iter().chain(lemma.iter().map(|literal| literal.variable())));
        let forced = lemma[0];
        let layout = self.window.layout;
        let Some(second) = lemma.get(1) else {
            self.window.backtrack(0);
            self.facts.push(layout.ageless(forced));
            return self.settle_facts();
        };
        self.window.backtrack(self.window.origin(second.variable()).level);
        let ages = || lemma.iter().map(|&literal| layout.age(literal));
        let youngest = ages().min().expect("it has two literals");
        if lemma.len() > LONGEST_SLIDING || ages().any(|age| age >= youngest + MARGIN) {
            let reason = self.clauses.add_fixed(lemma);
            self.window.assign(forced, Some(reason));
            return Ok(());
        }
        let shift = layout.shift(youngest);
        let clause = self.add_sliding(lemma.iter().map(|&literal| literal - shift).collect());
        self.sliding_lemmas.push(clause);
        self.window.assign(forced, Some(Instance { clause, shift }));
        self.clauses.apply_everywhere(clause, &mut self.window);
        Ok(())
    }

    /// Adds its converse too, if it says that a wire's value implies the same value in another state.
    fn add_sliding(&mut self, clause: Vec<Literal>) -> ClauseId {
        let layout = self.window.layout;
        if let [first, second] = clause[..]
            && layout.ageless(first) == layout.ageless(!second)
        {
            let converse = self.clauses.add_sliding(vec![!first, !second], layout);
            self.sliding_lemmas.push(converse);
        }
        self.clauses.add_sliding(clause, layout)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::properties::generate::{self, Shape};
    use crate::properties::{for_seeds, oracle, pick, read};

    fn is_satisfiable(solver: &mut SlidingSolver, length: usize) -> bool {
        loop {
            match solver.ask(length) {
                Reply::Undecided => {}
                reply => return matches!(reply, Reply::EndsAt(_)),
            }
        }
    }

    /// Whether a path of `length` updates is left, once the cycles through `known` are ruled out.
    fn has_path(rules: &str, known: &[&str], length: usize) -> bool {
        let network = read(rules).unwrap().network;
        let mut solver = SlidingSolver::new(&network, &Frames::new(&network)).unwrap();
        for state in known {
            solver.exclude(&state.chars().map(|digit| digit == '1').collect());
        }
        is_satisfiable(&mut solver, length)
    }

    fn holds_all_round(lemma: &Lemma, cycle: &[State]) -> bool {
        let is_true = |timed: &Timed, phase: usize| {
            let earlier = (phase + timed.age * (cycle.len() - 1)) % cycle.len();
            cycle[earlier].get(timed.node) != timed.is_negated
        };
        (0..cycle.len()).all(|phase| lemma.iter().any(|timed| is_true(timed, phase)))
    }

    #[test]
    fn every_lemma_holds_on_the_one_cycle_that_is_not_known() {
        let lemmas_checked = Cell::new(0);
        for_seeds(150, |random| {
            let shape = pick(random, &[Shape::Chaotic, Shape::Biological, Shape::Needle, Shape::Modular]);
            let size = 8 + random.below(6);
            let network = generate::network(random, shape, size);
            let network = generate::maybe_constrained(random, network);
            let mut attractors = oracle::basins(&network);
            attractors.sort_by_key(|attractor| attractor.basin.clone());
            let Some((rarest, others)) = attractors.split_first() else { return };
            let mut solver = SlidingSolver::new(&network, &Frames::new(&network)).unwrap();
            for state in others.iter().flat_map(|attractor| attractor.states()) {
                solver.exclude(state);
            }
            for length in [1, 3, 9, MARGIN + 2] {
                assert!(is_satisfiable(&mut solver, length));
            }
            let lemmas = solver.lemmas();
            assert!(lemmas.iter().all(|lemma| holds_all_round(lemma, rarest.states())));
            lemmas_checked.set(lemmas_checked.get() + lemmas.len());
        });
        assert!(lemmas_checked.get() > 1_000, "{lemmas_checked:?}");
    }

    #[test]
    fn a_path_is_left_until_every_cycle_is_known() {
        let swap = "a, b\nb, a";
        assert!(has_path(swap, &["00", "01", "10"], 5));
        assert!(!has_path(swap, &["00", "01", "10", "11"], 5));
    }

    #[test]
    fn a_value_that_is_sure_at_the_end_is_sure_in_every_state() {
        assert!(!has_path("a, b\nb, c\nc, d\nd, 0", &["0000"], 1));
    }

    #[test]
    fn a_latch_does_not_change_on_the_path() {
        // The path from 01 to 10 ends off both fixed points, but `a` turns on along it.
        assert!(!has_path("a, a | b\nb, a", &["00", "11"], 1));
    }
}
