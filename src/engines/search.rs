//! Attractors of any network: reduce it, take it apart, and lift what the engines find.

use std::time::Duration;

use super::overflow::list_if_it_fits;
use super::split::Splitter;
use super::trace::Tracer;
use super::{Context, Engine, Enumerator, Found, LARGEST_ENUMERATION, Periods, Route, Wanted};
use crate::diagnostics::plural;
use crate::ir::{Lit, Network};
use crate::jit::Stepper;
use crate::logic::minimise_rules_until;
use crate::passes::{Level, Reduction};
use crate::watch::{Stop, Watch};

pub fn attractors(network: &Network, wanted: Wanted, context: &Context) -> Found {
    let count = |context: &Context| search(network, Wanted::Count, context);
    match wanted {
        Wanted::Count => count(context),
        Wanted::List => list_if_it_fits(context, |context| search(network, Wanted::List, context), count),
    }
}

fn search(network: &Network, wanted: Wanted, context: &Context) -> Found {
    let settings = &context.settings;
    if network.size() <= settings.thresholds.tiny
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
    let found = match too_large(reduced, context) {
        Some(size) => Found::stopped(Stop::TooLarge(size)),
        None if is_surely_too_long(reduced, wanted, context) => {
            context.mark(Route::TooManyInputs);
            glimpse(reduced, wanted, context).stopped_by(Some(Stop::TooManyStates))
        }
        None => Splitter::new(wanted).solve(reduced, 0, context),
    };
    // An engine that was stopped may have nothing to show, where a few random starts would.
    let is_bare = found.census.is_empty()
        && matches!(found.stop, Some(Stop::TimedOut | Stop::Interrupted | Stop::Memory(_) | Stop::TooLargeForBdds(_)));
    let found = if is_bare { glimpse(reduced, wanted, context).stopped_by(found.stop) } else { found };
    found.mapped(|waves| reduction.lift(waves))
}

/// Runs the cheap passes. The costly ones wait for a piece that needs them, unless the
/// user names them, or the network cannot be enumerated without them.
fn reduce(network: &Network, context: &Context) -> Reduction {
    let plan = &context.settings.plan;
    if plan.passes.is_some() || plan.cut.is_some() || plan.level == Level::None {
        return Reduction::run(network.clone(), plan, &context.watch);
    }
    let mut reduction = Reduction::new(minimise_rules_until(network, &context.watch));
    reduction.settle();
    let is_large = context.settings.engine == Engine::Jit && largest_part(&reduction.network) > 32;
    if is_large && plan.level == Level::Full {
        Reduction::run(network.clone(), plan, &context.watch)
    } else {
        reduction
    }
}

fn largest_part(network: &Network) -> usize {
    network.parts().and_then(|parts| parts.iter().map(|part| part.nodes.len()).max()).unwrap_or(network.size())
}

fn too_large(network: &Network, context: &Context) -> Option<usize> {
    (context.settings.engine == Engine::Jit).then(|| largest_part(network)).filter(|&size| size > LARGEST_ENUMERATION)
}

/// Each setting of the free inputs has an attractor of its own. With few inputs it is as quick to find out by searching.
fn is_surely_too_long(network: &Network, wanted: Wanted, context: &Context) -> bool {
    let inputs = network.inputs().count();
    let is_unfiltered = network.invariant == Lit::TRUE && context.settings.periods == Periods::Any;
    wanted == Wanted::List
        && is_unfiltered
        && inputs > context.thresholds().few_inputs
        && inputs > context.settings.max_states.max(1).ilog2() as usize
}

/// A few attractors, found from random states in a moment even after a stop.
fn glimpse(network: &Network, wanted: Wanted, context: &Context) -> Found {
    let brief = context.watched_by(Watch::default().within(Duration::from_millis(100), Stop::GaveUp));
    let mut tracer = Tracer::new(Stepper::new(network, context.compilation()));
    _ = tracer.explore(&brief, |_, _| false);
    tracer.found(network, wanted, context)
}
