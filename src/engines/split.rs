//! Takes a network apart: into independent parts, and by the values of its steady nodes.
//! Different settings often leave the same network, which is then solved once.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::choose::{Split, solve_piece};
use super::{Context, Found, Route, Wanted};
use crate::diagnostics::plural;
use crate::ids::Table;
use crate::ir::{Lit, Network, NodeId, Part};
use crate::logic::minimise_rules_until;
use crate::passes::Reduction;
use crate::watch::{Stop, Switch};

/// Bounds the stack.
const DEEPEST: usize = 300;
const MOST_REMEMBERED_BYTES: u64 = 400 << 20;

pub struct Splitter {
    wanted: Wanted,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    answers: FxHashMap<Network, Found>,
    bytes: u64,
}

impl Splitter {
    pub fn new(wanted: Wanted) -> Self {
        Self { wanted, known: Mutex::default() }
    }

    pub fn solve(&self, network: &Network, depth: usize, context: &Context) -> Found {
        if network.invariant == Lit::FALSE {
            context.advance(1.0);
            return Found::default();
        }
        let recalled = self.known.lock().ok().and_then(|known| known.answers.get(network).cloned());
        if let Some(found) = recalled {
            context.mark(Route::RememberedPiece);
            context.advance(1.0);
            return found;
        }
        let found = match network.parts() {
            Some(parts) if network.size() > context.thresholds().tiny / 2 => self.solve_parts(parts, depth, context),
            _ => {
                let steady: Vec<NodeId> = steady(network).filter(|_| depth < DEEPEST).collect();
                let steady_nodes = steady.len();
                let split = busiest(network, steady)
                    .map(|node| move |context: &Context| self.split(network, node, depth, context));
                solve_piece(
                    network,
                    self.wanted,
                    split.as_ref().map(|split| Split { steady_nodes, solve: split }),
                    context,
                )
            }
        };
        if let (None, Ok(mut known)) = (found.stop, self.known.lock()) {
            known.bytes +=
                (600 + 40 * network.circuit.size() + network.size() * (24 + found.listed_states() / 8)) as u64;
            if known.bytes > MOST_REMEMBERED_BYTES || context.reserve(4 * known.bytes).is_err() {
                *known = Known::default();
            }
            known.answers.insert(network.clone(), found.clone());
        }
        found
    }

    fn solve_parts(&self, parts: Vec<Part>, depth: usize, context: &Context) -> Found {
        const MOST_REPORTED: usize = 8;
        context.say(|| format!("{}, solved apart", plural(parts.len(), "independent part")));
        context.mark(Route::IndependentParts);
        let tiny = context.thresholds().tiny;
        let weight = |part: &Part| part.nodes.len().pow(2);
        let total: usize = parts.iter().map(weight).sum();
        let is_heavy = parts.iter().filter(|part| part.nodes.len() > 2 * tiny).count() > 1;
        let solved = context.map(is_heavy, parts, |part| {
            let context = context.portion(weight(&part) as f64 / total as f64);
            let is_minor = part.nodes.len() <= tiny || weight(&part) * MOST_REPORTED < total;
            let found = self.solve(&part.network, depth, &if is_minor { context.quietly() } else { context });
            (part.nodes, found)
        });
        Found::product(solved, self.wanted, context)
    }

    fn split(&self, network: &Network, node: NodeId, depth: usize, context: &Context) -> Found {
        // A half that stops makes the other's work useless.
        let stopped = Switch::default();
        let is_parallel = depth < 12 && network.size() > context.thresholds().tiny * 3 / 2;
        context.mark(if is_parallel { Route::ParallelSplit } else { Route::Split });
        let branch = context.branch();
        let branch = if is_parallel { branch.watched_by(branch.watch.until(&stopped, Stop::GaveUp)) } else { branch };
        let solve = |value: bool| {
            if let Err(stop) = branch.watch.check().and(if stopped.is_thrown() { Err(Stop::GaveUp) } else { Ok(()) }) {
                return Found::stopped(stop);
            }
            let reduction = half(network, node, value, &branch);
            let found = self.solve(&reduction.network, depth + 1, &branch).mapped(|waves| reduction.lift(waves));
            found.stop.inspect(|_| stopped.throw());
            found
        };
        let (off, on) =
            if is_parallel { context.join(|| solve(false), || solve(true)) } else { (solve(false), solve(true)) };
        off.union(on, context.settings.max_states)
    }
}

/// The nodes that keep their value on every attractor: free inputs, and latches, which can only change one way.
fn steady(network: &Network) -> impl Iterator<Item = NodeId> {
    let sticks_at = |node: NodeId, value: bool| {
        let needs_itself = |lit: Lit| network.circuit.as_var(lit) == Some(node) && lit.is_negated() == value;
        network.circuit.has_conjunct(network.rules[node] ^ value, needs_itself)
    };
    network.nodes().filter(move |&node| sticks_at(node, false) || sticks_at(node, true))
}

/// Splits on the steady node that the most gates read, which is the likeliest to settle others.
fn busiest(network: &Network, steady: Vec<NodeId>) -> Option<NodeId> {
    let mut reads = Table::filled(0usize, network.size());
    let operands = network.circuit.gates().iter().flat_map(|gate| gate.operands());
    operands.chain(network.roots()).filter_map(|lit| network.circuit.as_var(lit)).for_each(|var| reads[var] += 1);
    steady.into_iter().rev().max_by_key(|&node| reads[node])
}

/// Rules that have lost their last input are worth rewriting, since more of them then look alike.
fn half(network: &Network, node: NodeId, value: bool, context: &Context) -> Reduction {
    let mut half = Reduction::assuming(network, node, value);
    if half.network.size() > context.thresholds().tiny && half.network.inputs().next().is_none() {
        half.network = minimise_rules_until(&half.network, &context.watch);
        half.settle();
    }
    half
}
