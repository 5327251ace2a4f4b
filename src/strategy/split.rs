//! Takes a network apart: into independent parts, and by the values of its steady nodes.
//!
//! A steady node keeps its value on every attractor. Free inputs do, and so does a latch such as `x' = x | a`, which can
//! only turn on. So the attractors are those with the node off, and those with it on, and each of those branches
//! simplifies. It often falls into independent parts, and different branches often leave the same part, which is then
//! solved once. That is how billions of input combinations are counted without being visited.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::piece::Piece;
use super::policy::{Contender, Profile, lineup_for_asynchronous, lineup_for_attractors, lineup_for_trap_spaces};
use super::race::race;
use super::settled::Settled;
use crate::diagnostics::{grouped, plural};
use crate::engines::{
    AsynchronousEngine, AttractorSet, BddEngine, Breakdown, Context, Engine, Factor, FixedPointCounter, Outcome, Route,
    SatEngine, TrapSpaceEngine, Turn, Wanted, negative_feedback_set,
};
use crate::ids::Table;
use crate::ir::{Levels, Lit, Mode, Network, NodeId, Part};
use crate::passes::{Optimisation, Purpose, Reduction};
use crate::watch::{Paused, Switch};

/// Bounds the stack.
const DEEPEST: usize = 300;
/// Below this depth there are branches enough for every thread.
const DEEPEST_IN_PARALLEL: usize = 12;
const MOST_REMEMBERED_BYTES: u64 = 400 << 20;

pub struct Splitter {
    wanted: Wanted,
    answers: Mutex<Answers>,
    tally: Tally,
}

/// The complete answers so far. They are also all that a paused split keeps.
#[derive(Default)]
struct Answers {
    by_network: FxHashMap<Network, AttractorSet>,
    bytes: u64,
}

/// What became of the pieces within branches, which are too many to report one by one.
#[derive(Default)]
struct Tally {
    branches: AtomicU64,
    enumerated: AtomicU64,
    by_solver: AtomicU64,
    by_bdds: AtomicU64,
    by_counter: AtomicU64,
    by_walks: AtomicU64,
    remembered: AtomicU64,
}

impl Splitter {
    pub fn new(wanted: Wanted) -> Self {
        Self { wanted, answers: Mutex::default(), tally: Tally::default() }
    }

    /// What the branches came to, if there were any.
    pub fn summary(&self) -> Option<String> {
        let read = |counter: &AtomicU64| counter.load(Ordering::Relaxed);
        let tally = &self.tally;
        if read(&tally.branches) == 0 {
            return None;
        }
        Some(format!(
            "splitting opened {}; pieces solved by enumeration: {}, by the SAT solver: {}, by BDDs: {}, by the counter: {}, by walks: {}; met before: {}",
            if read(&tally.branches) == 1 {
                "1 branch".to_owned()
            } else {
                format!("{} branches", grouped(read(&tally.branches)))
            },
            grouped(read(&tally.enumerated)),
            grouped(read(&tally.by_solver)),
            grouped(read(&tally.by_bdds)),
            grouped(read(&tally.by_counter)),
            grouped(read(&tally.by_walks)),
            grouped(read(&tally.remembered)),
        ))
    }

    fn answers(&self) -> MutexGuard<'_, Answers> {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `depth` is the number of nodes that have been split on.
    pub fn solve(&self, network: &Network, depth: usize, context: &Context) -> Result<AttractorSet, Paused> {
        if network.invariant == Lit::FALSE {
            context.progress.advance(1.0);
            return Ok(AttractorSet::none());
        }
        if let Some((settled, rest)) = Settled::in_network(network, context) {
            return Ok(settled.added_to(self.solve(&rest, depth, context)?));
        }
        let remembered = self.answers().by_network.get(network).cloned();
        if let Some(set) = remembered {
            context.progress.mark(Route::RememberedPiece);
            context.progress.advance(1.0);
            if depth > 0 {
                self.tally.remembered.fetch_add(1, Ordering::Relaxed);
            }
            return Ok(set);
        }
        let is_worth_parting = network.size() > context.thresholds().tiny / 2;
        let parts = if is_worth_parting { network.parts() } else { None };
        let set = match parts {
            Some(parts) => self.solve_parts(parts, depth, context)?,
            None => self.solve_piece(network, depth, context)?,
        };
        if set.outcome == Outcome::Complete {
            self.remember(network, &set, context);
        }
        Ok(set)
    }

    fn remember(&self, network: &Network, set: &AttractorSet, context: &Context) {
        let breakdown_bytes = set.breakdown.as_ref().map_or(0, Breakdown::bytes);
        let bytes =
            600 + breakdown_bytes + 40 * network.circuit.size() + network.size() * (24 + set.listed_states() / 8);
        let network = network.clone();
        let set = set.clone();
        let mut answers = self.answers();
        answers.bytes += bytes as u64;
        if answers.bytes > MOST_REMEMBERED_BYTES || context.memory.reserve(4 * answers.bytes).is_err() {
            *answers = Answers::default();
        }
        answers.by_network.insert(network, set);
    }

    fn solve_parts(&self, parts: Vec<Part>, depth: usize, context: &Context) -> Result<AttractorSet, Paused> {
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
            let set = self.solve(&part.network, depth, &own)?;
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

    fn solve_piece(&self, network: &Network, depth: usize, context: &Context) -> Result<AttractorSet, Paused> {
        let mode = context.settings.mode;
        let mut feedback = Vec::new();
        if mode != Mode::Deterministic {
            feedback = match negative_feedback_set(network, &Levels::boolean(network.size()), &context.watch) {
                Ok(feedback) => feedback,
                Err(halt) => return halt.or_pause().map(AttractorSet::stopped),
            };
            if feedback.is_empty() {
                context.progress.mark(Route::NoNegativeCycle);
                context
                    .progress
                    .say(|| "there is no negative cycle, so the attractors are the fixed points".to_owned());
                return Self::new(self.wanted).solve(network, depth, &context.for_fixed_points());
            }
        }
        let steady = if depth < DEEPEST { steady_nodes(network) } else { Vec::new() };
        let branches_shrink = context.settings.plan.optimisation != Optimisation::None;
        let profile = Profile {
            nodes: network.size(),
            steady_nodes: steady.len(),
            is_branch: depth > 0,
            branches_shrink,
            suits_counter: FixedPointCounter::suits(network, context),
        };
        let piece = Piece::new(network, self.wanted);
        let engine_for = |contender| -> Box<dyn Engine> {
            match contender {
                Contender::Bdds if mode == Mode::Permissive => {
                    Box::new(BddEngine::for_trap_spaces(network.clone(), self.wanted))
                }
                Contender::Solver if mode == Mode::Permissive => Box::new(TrapSpaceEngine::new(network, self.wanted)),
                Contender::Walks => Box::new(AsynchronousEngine {
                    network,
                    levels: Levels::boolean(network.size()),
                    feedback: &feedback,
                    wanted: self.wanted,
                    fixed_points: list_fixed_points,
                }),
                Contender::Enumeration => Box::new(piece.enumeration()),
                Contender::Bdds | Contender::BddsOnce => Box::new(piece.bdds()),
                Contender::Solver | Contender::SolverOnce => Box::new(SatEngine::new(network, self.wanted)),
                Contender::Counter => Box::new(FixedPointCounter::new(network, self.wanted)),
                Contender::Splitting => {
                    Box::new(Split { splitter: self, network, node: busiest(network, &steady), depth })
                }
                Contender::AttractorsFirst | Contender::LayeredBdds => unreachable!("those are ways to find basins"),
            }
        };
        let subject = || match profile.steady_nodes {
            0 => plural(profile.nodes, "node"),
            steady => {
                format!(
                    "{}, {steady} of them free inputs or able to change only one way",
                    plural(profile.nodes, "node")
                )
            }
        };
        let lineup = match mode {
            Mode::Deterministic => lineup_for_attractors(context.settings.engine, profile, context.thresholds()),
            Mode::Permissive => lineup_for_trap_spaces(context.settings.engine, profile, context.thresholds()),
            Mode::Asynchronous => lineup_for_asynchronous(profile),
        };
        let finish = race(lineup, engine_for, subject, context)?;
        if profile.is_branch && finish.set.outcome == Outcome::Complete {
            self.tally.count(finish.by);
        }
        Ok(finish.set)
    }
}

/// `context` is one for fixed points.
pub fn list_fixed_points(network: &Network, context: &Context) -> Result<AttractorSet, Paused> {
    Splitter::new(Wanted::List).solve(network, 0, context)
}

impl Tally {
    fn count(&self, winner: Contender) {
        let counter = match winner {
            Contender::Enumeration => &self.enumerated,
            Contender::Solver | Contender::SolverOnce => &self.by_solver,
            Contender::Counter => &self.by_counter,
            Contender::Bdds | Contender::BddsOnce => &self.by_bdds,
            Contender::Walks => &self.by_walks,
            Contender::Splitting | Contender::AttractorsFirst | Contender::LayeredBdds => return,
        };
        counter.fetch_add(1, Ordering::Relaxed);
    }
}

/// Splitting on one node, as an engine.
struct Split<'a> {
    splitter: &'a Splitter,
    network: &'a Network,
    node: NodeId,
    depth: usize,
}

impl Engine for Split<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        let is_parallel = self.depth < DEEPEST_IN_PARALLEL && self.network.size() > context.thresholds().tiny * 3 / 2;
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
            return halt.or_pause().map(AttractorSet::stopped);
        }
        if stopped.is_thrown() {
            return Err(Paused);
        }
        self.splitter.tally.branches.fetch_add(1, Ordering::Relaxed);
        let plan = &context.settings.plan;
        let mode = context.settings.mode;
        let mut reduction = Reduction::of_branch(self.network, (self.node, value), mode, plan, &context.watch);
        if reduction.network.size() > context.thresholds().tiny && reduction.network.inputs().next().is_none() {
            let purpose = if mode == Mode::Deterministic { Purpose::BranchWithoutInputs } else { Purpose::AnyUpdate };
            reduction.reduce_further(plan, purpose, &context.watch);
        }
        let set = self.splitter.solve(&reduction.network, self.depth + 1, context)?;
        if set.stop().is_some() {
            stopped.throw();
        }
        Ok(set.mapped(|waves| reduction.lift(waves)))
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
