//! Every minimal set of held nodes after which all attractors meet a goal.
//!
//! A set that does not work has an attractor that fails the goal, and few nodes are needed to explain why that cycle
//! goes on and fails (`conflict`). A larger set can only work if it holds one of those nodes against the cycle. So the
//! search starts from the empty set, and branches on just those mutations: Reiter's tree of hitting sets (1987).
//! A branch never takes a mutation that an earlier sibling took, so no set comes twice.
//!
//! The tree is searched one size at a time. Every smaller set that works is then known, and a set that holds one is
//! dropped, so what is found is minimal. That holds even though a superset of a working set need not work.
//!
//! Most failing attractors are found by simulation (`refuter`). If that finds none, a complete search decides (`proof`).
//! Under asynchronous or permissive update only a fixed point can be explained, and after any other failure all is tried.

mod branch;
mod conflict;
mod from_start;
mod problem;
mod proof;
mod refuter;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use branch::Branch;
use problem::{Choice, Problem};
use proof::{Prover, Verdict};
use refuter::Refuter;
use rustc_hash::FxHashSet;

use super::{Heading, Mutant, Mutation, Subject};
use crate::diagnostics::{grouped, plural};
use crate::engines::Context;
use crate::ir::{State, bit};
use crate::watch::Stop;

pub struct InterventionPlan {
    /// The text of the goal, which is the condition of the subject's network.
    pub goal: String,
    pub candidates: Vec<Mutation>,
    pub up_to: usize,
    /// Whether the nodes are released once the held model has settled.
    pub is_temporary: bool,
}

pub struct Interventions {
    pub heading: Heading,
    pub goal: String,
    pub is_temporary: bool,
    pub up_to: usize,
    /// By size, then in the order of the nodes. Each is minimal, even after a stop.
    pub list: Vec<Mutant>,
    /// The list holds every intervention of fewer nodes than this.
    pub whole_below: usize,
    pub stop: Option<Stop>,
}

/// The search for the interventions of one size.
struct Round<'a> {
    problem: &'a Problem,
    prover: &'a Prover<'a>,
    size: usize,
    /// Each is sorted.
    smaller: &'a FxHashSet<Vec<Choice>>,
    found: Mutex<Vec<Vec<Choice>>>,
    /// Whether a set of this size failed. If none did, the tree ends here.
    has_failure: AtomicBool,
    tried: AtomicU64,
}

impl Interventions {
    pub fn find(subject: &Subject, plan: &InterventionPlan, context: &Context) -> Self {
        let mut result = Self::unknown(subject, plan, context);
        // The quicker search reasons about single steps between levels.
        if plan.is_temporary || subject.starts_somewhere() || subject.jumping_component(&context.watch).is_some() {
            result.stop = result.search_from_start(subject, plan, context).err();
        } else {
            result.search(subject, plan, context);
        }
        result.list.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        result
    }

    fn search(&mut self, subject: &Subject, plan: &InterventionPlan, context: &Context) {
        let problem = Problem::new(subject, &plan.candidates, context);
        let prover = Prover::new(&problem);
        let mut known = FxHashSet::default();
        for size in 0..=plan.up_to {
            let round = Round::new(&problem, &prover, size, &known);
            // The last size takes most of the time.
            self.stop = round.run(&context.portion(if size == plan.up_to { 1.0 } else { 0.0 })).err();
            let Round { found, has_failure, tried, .. } = round;
            let found = found.into_inner().unwrap_or_else(PoisonError::into_inner);
            context.progress.say(|| {
                format!("size {size}: {} tried, and {} work", plural(tried.into_inner(), "set"), grouped(found.len()))
            });
            known.extend(found);
            if self.stop.is_some() {
                break;
            }
            self.whole_below = size + 1;
            if !has_failure.into_inner() {
                self.whole_below = plan.up_to.saturating_add(1);
                break;
            }
        }
        self.list = known.iter().map(|set| problem.mutant(set)).collect();
    }

    /// With nothing found yet.
    pub fn unknown(subject: &Subject, plan: &InterventionPlan, context: &Context) -> Self {
        let heading = Heading { condition: None, ..subject.heading(context.settings.periods) };
        let InterventionPlan { up_to, is_temporary, .. } = *plan;
        Self { heading, goal: plan.goal.clone(), up_to, is_temporary, list: Vec::new(), whole_below: 0, stop: None }
    }
}

impl<'a> Round<'a> {
    fn new(problem: &'a Problem, prover: &'a Prover, size: usize, smaller: &'a FxHashSet<Vec<Choice>>) -> Self {
        Self { problem, prover, size, smaller, found: Mutex::default(), has_failure: false.into(), tried: 0.into() }
    }

    fn run(&self, context: &Context) -> Result<(), Stop> {
        const TASKS_PER_THREAD: usize = 64;
        let quiet = context.portion(0.0).one_of_many();
        let mut refuter = Refuter::new(self.problem, &self.prover.witnesses());
        let mut tasks = vec![Branch::default()];
        for _ in 0..self.size {
            if tasks.len() >= TASKS_PER_THREAD * context.threads.count() {
                break;
            }
            let mut deeper = Vec::new();
            for branch in tasks {
                deeper.extend(self.visit(branch, &mut refuter, &quiet)?);
            }
            tasks = deeper;
        }
        // A batch shares a refuter, which takes as long to make as a set may take to decide.
        let batch_size = (tasks.len() / (TASKS_PER_THREAD * context.threads.count())).max(1);
        let batches: Vec<&[Branch]> = tasks.chunks(batch_size).collect();
        let share = 1.0 / batches.len().max(1) as f64;
        let for_each = if batches.len() > 1 { quiet.on_one_thread() } else { quiet };
        let endings = context.threads.map(batches, |batch| {
            let ending = self.search_below(batch, &for_each);
            context.progress.advance(share);
            ending
        });
        endings.into_iter().collect()
    }

    fn search_below(&self, branches: &[Branch], context: &Context) -> Result<(), Stop> {
        context.watch.check()?;
        let mut refuter = Refuter::new(self.problem, &self.prover.witnesses());
        let mut pending = branches.to_vec();
        while let Some(branch) = pending.pop() {
            pending.extend(self.visit(branch, &mut refuter, context)?);
        }
        Ok(())
    }

    /// Decides whether the set of `branch` works, and returns its children.
    fn visit(&self, branch: Branch, refuter: &mut Refuter, context: &Context) -> Result<Vec<Branch>, Stop> {
        context.watch.check()?;
        let set = branch.set();
        if self.holds_smaller_intervention(&set) {
            return Ok(Vec::new());
        }
        self.tried.fetch_add(1, Ordering::Relaxed);
        let held = self.problem.held_bits(&set);
        // A search that finds nothing costs more than following the held values, and neighbours in the tree fare alike.
        if refuter.last_search_was_in_vain() && self.prover.is_goal_forced(&held) {
            return self.record(set, context).map(|()| Vec::new());
        }
        let start = branch.start().cloned().unwrap_or_else(|| State::zeros(self.problem.network.size()));
        let mut failure = refuter.search(&held, &start);
        if failure.is_none() {
            match self.prover.decide(&held, context)? {
                Verdict::Works => return self.record(set, context).map(|()| Vec::new()),
                Verdict::FailsFrom(state) => failure = refuter.search_from_witness(&held, &state),
                Verdict::Fails => {}
            }
        }
        if set.len() == self.size {
            self.has_failure.store(true, Ordering::Relaxed);
            return Ok(Vec::new());
        }
        let choices = conflict::choices_against(failure.as_ref(), &set, &held, self.problem);
        Ok(branch.children(choices, failure.map_or(start, |cycle| cycle.start)))
    }

    fn record(&self, mut set: Vec<Choice>, context: &Context) -> Result<(), Stop> {
        const BYTES_PER_SET: u64 = 300;
        if set.len() < self.size {
            return Err(Stop::Inconsistent("an intervention was missed at its own size"));
        }
        set.sort_unstable();
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        context.memory.reserve((found.len() + self.smaller.len()) as u64 * BYTES_PER_SET)?;
        found.push(set);
        Ok(())
    }

    fn holds_smaller_intervention(&self, set: &[Choice]) -> bool {
        const MOST_FOR_SUBSETS: usize = 20;
        if set.len() > MOST_FOR_SUBSETS || self.smaller.len() < 1 << set.len() {
            return self.smaller.iter().any(|smaller| smaller.iter().all(|choice| set.contains(choice)));
        }
        let mut sorted = set.to_vec();
        sorted.sort_unstable();
        let mut subset = Vec::new();
        for mask in 0..1usize << set.len() {
            subset.clear();
            subset.extend((0..set.len()).filter(|&place| bit(mask, place)).map(|place| sorted[place]));
            if self.smaller.contains(&subset) {
                return true;
            }
        }
        false
    }
}
