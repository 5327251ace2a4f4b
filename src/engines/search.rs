//! Attractors of any network: reduce it, take it apart, and hand each piece to an engine.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::choose::{Verdict, solve_piece};
use super::trace::Tracer;
use super::{Context, Engine, Enumerator, Found, LARGEST_ENUMERATION, Wanted};
use crate::diagnostics::plural;
use crate::ids::Table;
use crate::ir::{Lit, Network, NodeId, Part};
use crate::jit::Stepper;
use crate::passes::{Level, Plan, Reduction};
use crate::watch::Stop;

/// A network this small is enumerated in less time than any pass takes.
pub(super) const TINY: usize = 10;
/// Bounds the stack.
const DEEPEST_SPLIT: usize = 400;

pub fn attractors(network: &Network, wanted: Wanted, context: &Context) -> Found {
    let settings = &context.settings;
    if network.size() <= TINY
        && settings.engine == Engine::Auto
        && settings.plan.passes.is_none()
        && settings.plan.cut.is_none()
    {
        context.say(|| format!("enumerating {}: too few for anything else to pay", plural(network.size(), "node")));
        return Enumerator::solve(network, wanted, false, context);
    }
    let reduction = reduce(network, context);
    let reduced = &reduction.network;
    context.say(|| {
        format!(
            "the passes leave {} of {}, with {}",
            reduced.size(),
            plural(network.size(), "node"),
            plural(reduced.inputs().count(), "free input")
        )
    });
    let found = match largest_part(reduced, context) {
        Some(size) if size > LARGEST_ENUMERATION => Found::stopped(Stop::TooLarge(size)),
        _ if is_surely_too_long(reduced, wanted, context) => {
            glimpse(reduced, wanted, context).stopped_by(Some(Stop::TooManyStates))
        }
        _ => Splitter { wanted, known: Mutex::default() }.solve(reduced, 0, context),
    };
    // An engine that was stopped may have nothing to show, where a few random starts would.
    let is_bare =
        found.census.is_empty() && matches!(found.stop, Some(Stop::TimedOut | Stop::Interrupted | Stop::Memory(_)));
    let found = if is_bare { glimpse(reduced, wanted, context).stopped_by(found.stop) } else { found };
    found.mapped(|waves| reduction.lift(waves))
}

/// The costly passes wait until a piece proves hard, unless only enumeration is allowed.
fn reduce(network: &Network, context: &Context) -> Reduction {
    const WORTH_REDUCING: usize = 22;
    let plan = &context.settings.plan;
    if plan.passes.is_some() || plan.cut.is_some() || plan.level == Level::None {
        return Reduction::run(network.clone(), plan, &context.watch);
    }
    let mut reduction = Reduction::new(crate::logic::minimise_rules(network));
    reduction.settle();
    if plan.level == Level::Full && largest_part(&reduction.network, context).is_some_and(|size| size > WORTH_REDUCING)
    {
        return Reduction::run(network.clone(), &Plan::default(), &context.watch);
    }
    reduction
}

/// Only asked of a network that must be enumerated.
fn largest_part(network: &Network, context: &Context) -> Option<usize> {
    (context.settings.engine == Engine::Jit).then(|| {
        network.parts().and_then(|parts| parts.iter().map(|part| part.nodes.len()).max()).unwrap_or(network.size())
    })
}

/// Each setting of the free inputs has an attractor of its own.
fn is_surely_too_long(network: &Network, wanted: Wanted, context: &Context) -> bool {
    let inputs = network.inputs().count();
    let is_unfiltered = network.invariant == Lit::TRUE && context.settings.max_period.is_none();
    wanted == Wanted::List
        && is_unfiltered
        && inputs > 12
        && inputs > context.settings.max_states.max(1).ilog2() as usize
}

/// A few attractors, found from random states in a moment even after a stop.
fn glimpse(network: &Network, wanted: Wanted, context: &Context) -> Found {
    let brief =
        context.watched_by(crate::watch::Watch::default().within(std::time::Duration::from_millis(100), Stop::GaveUp));
    let mut tracer = Tracer::new(Stepper::new(network, context.compilation()));
    _ = tracer.explore(&brief, |_, _| false);
    tracer.found(network, wanted, context)
}

struct Splitter {
    wanted: Wanted,
    /// Different settings of the inputs often leave the same network.
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    answers: FxHashMap<Network, Found>,
    bytes: usize,
}

impl Splitter {
    fn solve(&self, network: &Network, depth: usize, context: &Context) -> Found {
        const MOST_BYTES: usize = 100 << 20;
        if network.invariant == Lit::FALSE {
            context.advance(1.0);
            return Found::default();
        }
        if let Some(found) = self.known.lock().ok().and_then(|known| known.answers.get(network).cloned()) {
            context.advance(1.0);
            return found;
        }
        let found = match network.parts() {
            Some(parts) if network.size() > TINY / 2 => self.solve_parts(parts, depth, context),
            _ => match solve_piece(network, self.wanted, depth < DEEPEST_SPLIT, context) {
                Verdict::Solved(found) => found,
                Verdict::Split(candidates) => self.split(network, busiest(network, &candidates), depth, context),
            },
        };
        if let (None, Ok(mut known)) = (found.stop, self.known.lock()) {
            known.bytes += 400 + 48 * network.circuit.size() + network.size() * (24 + found.listed_states() / 8);
            if known.bytes > MOST_BYTES {
                *known = Known::default();
            }
            known.answers.insert(network.clone(), found.clone());
        }
        found
    }

    fn solve_parts(&self, parts: Vec<Part>, depth: usize, context: &Context) -> Found {
        const MOST_REPORTED: usize = 8;
        context.say(|| format!("{}, solved apart", plural(parts.len(), "independent part")));
        let total: usize = parts.iter().map(|part| part.nodes.len().pow(2)).sum();
        let is_heavy = parts.iter().filter(|part| part.nodes.len() > 2 * TINY).count() > 1;
        let is_quiet = |part: &Part| part.nodes.len() <= TINY || part.nodes.len().pow(2) * MOST_REPORTED < total;
        let solved = context.map(is_heavy, parts, |part| {
            let context = context.portion(part.nodes.len().pow(2) as f64 / total as f64);
            let found = self.solve(&part.network, depth, &if is_quiet(&part) { context.quietly() } else { context });
            (part.nodes, found)
        });
        Found::product(solved, self.wanted, context)
    }

    /// `node` keeps its value on every wanted attractor, so its two values divide them.
    fn split(&self, network: &Network, node: NodeId, depth: usize, context: &Context) -> Found {
        let half = context.portion(0.5).quietly();
        let branch = |value: bool, half: &Context| {
            let reduction = Reduction::assuming(network, node, value);
            self.solve(&reduction.network, depth + 1, half).mapped(|waves| reduction.lift(waves))
        };
        // A branch that stops makes the other one's work useless.
        let stopped = crate::watch::Switch::default();
        let is_parallel = depth < 8 && network.size() > TINY + TINY / 2;
        let half = if is_parallel { half.watched_by(half.watch.until(&stopped, Stop::GaveUp)) } else { half };
        let run = |value: bool| match half.watch.check() {
            Ok(()) if !stopped.is_thrown() => {
                let found = branch(value, &half);
                found.stop.filter(|_| !found.is_counted || found.listed_states() > 0).inspect(|_| stopped.throw());
                found
            }
            outcome => Found::stopped(outcome.err().unwrap_or(Stop::GaveUp)),
        };
        let (off, on) = if is_parallel { context.join(|| run(false), || run(true)) } else { (run(false), run(true)) };
        off.union(on, context.settings.max_states)
    }
}

/// The candidate that the most gates read, which is the likeliest to settle others.
fn busiest(network: &Network, candidates: &[NodeId]) -> NodeId {
    let mut reads = Table::filled(0usize, network.size());
    let operands = network.circuit.gates().iter().flat_map(|gate| gate.operands());
    operands.chain(network.roots()).filter_map(|lit| network.circuit.as_var(lit)).for_each(|var| reads[var] += 1);
    *candidates.iter().rev().max_by_key(|&&node| reads[node]).expect("a split has candidates")
}
