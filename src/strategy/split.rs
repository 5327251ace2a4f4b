//! Takes a network apart: into independent parts, and by the values of its steady nodes.
//!
//! A steady node keeps its value on every attractor. Free inputs do, and so does a latch such as `x' = x | a`, which can
//! only turn on. So the attractors are those with the node off, and those with it on, and each of those branches
//! simplifies. It often falls into independent parts, and different branches often leave the same part, which is then
//! solved once. That is how billions of input combinations are counted without being visited.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::piece::{Piece, rigid_shape};
use super::policy::Shape;
use super::race::Race;
use super::settled::Settled;
use crate::diagnostics::{grouped, plural};
use crate::engines::{
    AsynchronousEngine, AttractorSet, BddEngine, Context, Engine, Factor, FixedPointCounter, Memo, Outcome, Problem,
    Route, SatEngine, Technique, TrapSpaceEngine, Turn, Wanted, negative_feedback_set,
};
use crate::ids::Table;
use crate::ir::{Lit, Mode, Network, NodeId, Part};
use crate::passes::{Optimisation, Purpose, Reduction};
use crate::system::System;
use crate::watch::{Halt, Paused, Switch};

/// Bounds the stack.
const DEEPEST: usize = 300;
/// Below this depth there are branches enough for every thread.
const DEEPEST_IN_PARALLEL: usize = 12;

pub struct Splitter {
    wanted: Wanted,
    /// The complete answers so far. They are also all that a paused split keeps.
    answers: Mutex<Memo<Network, AttractorSet>>,
    /// For each technique, the pieces within branches that it has answered. They are too many to report one by one.
    answered: Vec<AtomicU64>,
}

impl Splitter {
    pub fn new(wanted: Wanted) -> Self {
        Self { wanted, answers: Mutex::default(), answered: Technique::ALL.iter().map(|_| AtomicU64::new(0)).collect() }
    }

    /// What the branches came to, if there were any.
    pub fn summary(&self) -> Option<String> {
        let counts = Technique::ALL.iter().zip(&self.answered).map(|(by, count)| (by, count.load(Ordering::Relaxed)));
        let parts: Vec<String> = counts
            .filter(|&(_, count)| count > 0)
            .map(|(by, count)| format!("{} by {}", grouped(count), by.name()))
            .collect();
        if parts.is_empty() { None } else { Some(format!("pieces answered within branches: {}", parts.join(", "))) }
    }

    fn note_answer(&self, by: Technique, depth: usize) {
        self.answered[by as usize].fetch_add(u64::from(depth > 0), Ordering::Relaxed);
    }

    fn answers(&self) -> MutexGuard<'_, Memo<Network, AttractorSet>> {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `depth` is the number of nodes that have been split on.
    pub fn solve(&self, system: &System, depth: usize, context: &Context) -> Result<AttractorSet, Paused> {
        let network = &*system.network;
        if network.invariant == Lit::FALSE {
            context.progress.advance(1.0);
            return Ok(AttractorSet::none());
        }
        if let Some((settled, rest)) = Settled::in_network(network, context) {
            return Ok(settled.added_to(self.solve(&system.reduced_to(&rest), depth, context)?));
        }
        let remembered = self.answers().get(network).cloned();
        if let Some(set) = remembered {
            context.progress.mark(Route::RememberedPiece);
            context.progress.advance(1.0);
            self.note_answer(Technique::Memo, depth);
            return Ok(set);
        }
        let is_worth_parting = network.size() > context.thresholds().tiny / 2 && context.uses(Technique::Parts);
        let parts = if is_worth_parting { network.parts() } else { None };
        let set = match parts {
            Some(parts) => self.solve_parts(system, parts, depth, context)?,
            None => self.solve_piece(system, depth, context)?,
        };
        if set.outcome == Outcome::Complete {
            let (network, set) = (network.clone(), set.clone());
            self.answers().remember(network, set, context);
        }
        Ok(set)
    }

    fn solve_parts(
        &self,
        system: &System,
        parts: Vec<Part>,
        depth: usize,
        context: &Context,
    ) -> Result<AttractorSet, Paused> {
        const MOST_REPORTED: usize = 8;
        context.progress.mark(Route::IndependentParts);
        context.progress.say(|| format!("{}, solved apart", plural(parts.len(), "independent part")));
        let tiny = context.thresholds().tiny;
        let effort = |part: &Part| part.nodes.len().pow(2);
        let total_effort: usize = parts.iter().map(effort).sum();
        let solve = |part: Part| {
            let mut own = context.portion(effort(&part) as f64 / total_effort as f64);
            if part.nodes.len() <= tiny || effort(&part) * MOST_REPORTED < total_effort {
                own = own.one_of_many();
            }
            let set = self.solve(&system.reduced_to(&part.network), depth, &own)?;
            Ok(Factor { nodes: part.nodes, set })
        };
        let large_parts = parts.iter().filter(|part| part.nodes.len() > 2 * tiny).count();
        let solved: Vec<Result<Factor, Paused>> =
            if large_parts > 1 { context.threads.map(parts, solve) } else { parts.into_iter().map(solve).collect() };
        if solved.iter().flatten().any(|factor| factor.set.is_surely_empty()) {
            return Ok(AttractorSet::none());
        }
        AttractorSet::product(solved.into_iter().collect::<Result<_, _>>()?, self.wanted, context)
    }

    fn solve_piece(&self, system: &System, depth: usize, context: &Context) -> Result<AttractorSet, Paused> {
        let (network, wanted) = (&*system.network, self.wanted);
        let mut feedback = Vec::new();
        if !system.is_deterministic() {
            feedback = match negative_feedback_set(system, &context.watch) {
                Ok(feedback) => feedback,
                Err(halt) => return stopped_by(halt),
            };
            if feedback.is_empty() {
                context.progress.mark(Route::NoNegativeCycle);
                context
                    .progress
                    .say(|| "there is no negative cycle, so the attractors are the fixed points".to_owned());
                return Self::new(wanted).solve(&System::parallel(network), depth, &context.for_fixed_points());
            }
        }
        let steady =
            if depth < DEEPEST && context.uses(Technique::Splitting) { steady_nodes(network) } else { Vec::new() };
        let shape = if steady.is_empty() || context.settings.plan.optimisation == Optimisation::None {
            if system.is_deterministic() { rigid_shape(network, context) } else { Shape::Rigid }
        } else if depth == 0 {
            Shape::Splittable
        } else {
            Shape::Branch
        };
        let problem = problem_of(system, context);
        let piece = Piece::new(network, wanted);
        let mut race = Race::new(problem, shape, context);
        match system.mode {
            Mode::Deterministic => {
                race.offer(Technique::Enumeration, || piece.enumeration());
                race.offer(Technique::Sat, || SatEngine::new(network, wanted));
                race.offer(Technique::Bdd, || piece.bdds());
                race.offer(Technique::Counter, || FixedPointCounter::new(network, wanted));
            }
            Mode::Permissive => {
                race.offer(Technique::Sat, || TrapSpaceEngine::new(network, wanted));
                race.offer(Technique::Bdd, || BddEngine::for_trap_spaces(network.clone(), wanted));
            }
            Mode::Asynchronous => {
                race.offer(Technique::Walks, || AsynchronousEngine {
                    system,
                    feedback: &feedback,
                    wanted,
                    fixed_points,
                });
            }
        }
        if !steady.is_empty() {
            race.offer(Technique::Splitting, || Split {
                splitter: self,
                system,
                node: busiest(network, &steady),
                depth,
            });
        }
        let finish = race.run(|| match steady.len() {
            0 => plural(network.size(), "node"),
            steady => format!(
                "{}, {steady} of them free inputs or able to change only one way",
                plural(network.size(), "node")
            ),
        })?;
        self.note_answer(finish.by, depth);
        Ok(finish.answer)
    }
}

fn problem_of(system: &System, context: &Context) -> Problem {
    let only_fixed_points = context.settings.periods.longest() == Some(1);
    match system.mode {
        Mode::Deterministic if only_fixed_points && FixedPointCounter::suits(&system.network) => Problem::FixedPoints,
        Mode::Deterministic => Problem::Cycles,
        Mode::Permissive => Problem::TrapSpaces,
        Mode::Asynchronous => Problem::AsynchronousAttractors,
    }
}

fn stopped_by(halt: Halt) -> Result<AttractorSet, Paused> {
    halt.or_pause().map(AttractorSet::stopped)
}

/// The asynchronous attractors of the whole of `system`.
pub fn solve_with_walks(system: &System, wanted: Wanted, context: &Context) -> Result<AttractorSet, Paused> {
    let feedback = &match negative_feedback_set(system, &context.watch) {
        Ok(feedback) => feedback,
        Err(halt) => return stopped_by(halt),
    };
    let mut race = Race::new(Problem::AsynchronousAttractors, Shape::Rigid, context);
    race.offer(Technique::Walks, || AsynchronousEngine { system, feedback, wanted, fixed_points });
    Ok(race.run(|| format!("{}, some of which jump levels", plural(system.levels.components().len(), "node")))?.answer)
}

/// `context` is one for fixed points.
fn fixed_points(network: &Network, context: &Context) -> Result<AttractorSet, Paused> {
    Splitter::new(Wanted::List).solve(&System::parallel(network), 0, context)
}

/// Splitting on one node, as an engine.
struct Split<'a> {
    splitter: &'a Splitter,
    system: &'a System<'a>,
    node: NodeId,
    depth: usize,
}

impl Engine for Split<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        let is_parallel =
            self.depth < DEEPEST_IN_PARALLEL && self.system.network.size() > context.thresholds().tiny * 3 / 2;
        context.progress.mark(if is_parallel { Route::ParallelSplit } else { Route::Split });
        let mut branch = context.portion(0.5).one_of_many();
        branch.threads.are_busy = true;
        // A branch that stops makes the other's work useless.
        let stopped = Switch::default();
        if is_parallel {
            branch.watch = branch.watch.pausing_at(&stopped);
        }
        let solve = |value: bool| self.solve_branch(value, &stopped, &branch);
        let branches = if is_parallel {
            context.threads.join(|| solve(false), || solve(true))
        } else {
            (solve(false), solve(true))
        };
        let both = match branches {
            (Ok(off), Ok(on)) => Ok(off.union(on, context.settings.max_states)),
            (Ok(one), Err(Paused)) | (Err(Paused), Ok(one)) => match one.stop() {
                Some(stop) => Ok(one.stopped_by(stop)),
                None => Err(Paused),
            },
            (Err(Paused), Err(Paused)) => Err(Paused),
        };
        both.into()
    }
}

impl Split<'_> {
    fn solve_branch(&self, value: bool, stopped: &Switch, context: &Context) -> Result<AttractorSet, Paused> {
        if let Err(halt) = context.watch.check_turn() {
            return stopped_by(halt);
        }
        if stopped.is_thrown() {
            return Err(Paused);
        }
        let plan = &context.settings.plan;
        let keeps = self.system.for_attractors();
        let mut reduction = Reduction::of_branch(&self.system.network, (self.node, value), keeps, plan, &context.watch);
        if reduction.network.size() > context.thresholds().tiny && reduction.network.inputs().next().is_none() {
            // With their rules rewritten, more branches come out alike.
            reduction.reduce_further(plan, Purpose::LastBranch(keeps), &context.watch);
        }
        let set = self.splitter.solve(&self.system.reduced_to(&reduction.network), self.depth + 1, context)?;
        if set.stop().is_some() {
            stopped.throw();
        }
        Ok(set.lifted(&reduction))
    }
}

/// The free inputs, and the latches, which can only change one way.
fn steady_nodes(network: &Network) -> Vec<NodeId> {
    // A node that can only get `value` if it has it already never returns to it.
    let never_returns_to = |node: NodeId, value: bool| {
        let has_value = |wire: Lit| network.circuit.as_var(wire) == Some(node) && wire.is_negated() != value;
        network.circuit.has_conjunct(network.rules[node] ^ !value, has_value)
    };
    network.nodes().filter(|&node| never_returns_to(node, true) || never_returns_to(node, false)).collect()
}

/// The steady node that the most gates read, which is the likeliest to decide others. There must be one.
pub fn busiest(network: &Network, steady: &[NodeId]) -> NodeId {
    let mut reads = Table::filled(0usize, network.size());
    let operands = network.circuit.gates().iter().flat_map(|gate| gate.operands());
    for var in operands.chain(network.roots()).filter_map(|wire| network.circuit.as_var(wire)) {
        reads[var] += 1;
    }
    // Of equals, the first is taken.
    let busiest = steady.iter().copied().rev().max_by_key(|&node| reads[node]);
    busiest.expect("the policy only splits a piece that has steady nodes")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::properties::read;

    #[test]
    fn inputs_and_latches_are_steady_and_the_most_read_is_split_on() {
        let model = read("input, input\non, on | a\noff, off & a & on\nflip, !flip & on\na, a & on | input").unwrap();
        let steady = steady_nodes(&model.network);
        assert_eq!(steady.iter().map(|&node| model.name_of_owner(node)).collect::<Vec<_>>(), ["input", "on", "off"]);
        assert_eq!(model.name_of_owner(busiest(&model.network, &steady)), "on");
    }
}
