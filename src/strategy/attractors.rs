//! The attractors of any network: reduce it, take it apart, and lift what the engines find.

use std::borrow::Cow;

use super::overflow::list_if_it_fits;
use super::policy::{self, Contender, Lineup};
use super::race::race;
use super::split::{Splitter, list_fixed_points};
use crate::diagnostics::plural;
use crate::engines::{
    AsynchronousEngine, AttractorSet, Context, EngineChoice, Enumeration, LARGEST_ENUMERATION, Route, Wanted, glimpse,
    negative_feedback_set,
};
use crate::ir::{Levels, Mode, Network};
use crate::passes::{Purpose, Reduction};
use crate::watch::{Paused, Stop};

/// Lists or counts.
pub fn find(network: &Network, wanted: Wanted, context: &Context) -> Result<AttractorSet, Paused> {
    let count = |context: &Context| search(network, Wanted::Count, context);
    if wanted == Wanted::Count {
        return count(context);
    }
    list_if_it_fits(context, |context| search(network, Wanted::List, context), count)
}

/// For a network that is too small for anything else to pay.
pub fn enumerate_as_it_is(network: &Network, wanted: Wanted, context: &Context) -> Result<AttractorSet, Paused> {
    let lineup = Lineup::of(&[Contender::Enumeration]);
    let subject = || format!("{}, too few to reduce", plural(network.size(), "node"));
    Ok(race(lineup, |_| Box::new(Enumeration::new(Cow::Borrowed(network), wanted)), subject, context)?.set)
}

/// The asynchronous attractors where some components change several bits at once. Passes and splitting would part those.
pub fn find_with_jumps(
    network: &Network,
    levels: &Levels,
    wanted: Wanted,
    context: &Context,
) -> Result<AttractorSet, Paused> {
    let feedback = &match negative_feedback_set(network, levels, &context.watch) {
        Ok(feedback) => feedback,
        Err(halt) => return halt.or_pause().map(AttractorSet::stopped),
    };
    let engine =
        || AsynchronousEngine { network, levels: levels.clone(), feedback, wanted, fixed_points: list_fixed_points };
    let subject = || format!("{}, some of which jump levels", plural(levels.components().len(), "node"));
    Ok(race(Lineup::of(&[Contender::Walks]), |_| Box::new(engine()), subject, context)?.set)
}

fn search(network: &Network, wanted: Wanted, context: &Context) -> Result<AttractorSet, Paused> {
    let settings = &context.settings;
    let is_by_hand = settings.engine != EngineChoice::Auto || settings.plan.is_by_hand();
    let has_cycles = settings.mode == Mode::Deterministic;
    if has_cycles && !is_by_hand && policy::is_too_small_to_reduce(network.size(), context.thresholds()) {
        return enumerate_as_it_is(network, wanted, context);
    }
    let reduction = reduce(network, context);
    let set = search_reduced(&reduction.network, wanted, context)?;
    Ok(set.sampled_if_too_wide(network.size(), &context.memory).mapped(|waves| reduction.lift(waves)))
}

/// The costly passes wait for a piece that needs them, unless the network cannot be enumerated without them.
fn reduce(network: &Network, context: &Context) -> Reduction {
    const LARGEST_WITHOUT_COSTLY_PASSES: usize = 32;
    let plan = &context.settings.plan;
    let purpose = if context.settings.mode == Mode::Deterministic { Purpose::Search } else { Purpose::AnyUpdate };
    let mut reduction = Reduction::run(network.clone(), plan, purpose, &context.watch);
    if must_enumerate(context) && largest_part(&reduction.network) > LARGEST_WITHOUT_COSTLY_PASSES {
        reduction = Reduction::run(network.clone(), plan, Purpose::Smallest, &context.watch);
    }
    let reduced = &reduction.network;
    context.progress.say(|| {
        let inputs = plural(reduced.inputs().count(), "free input");
        if reduction.records.is_empty() {
            format!("no pass ran, so there are {}, with {inputs}", plural(reduced.size(), "node"))
        } else {
            format!("the passes leave {} of {}, with {inputs}", reduced.size(), plural(network.size(), "node"))
        }
    });
    reduction
}

fn search_reduced(network: &Network, wanted: Wanted, context: &Context) -> Result<AttractorSet, Paused> {
    if must_enumerate(context) && largest_part(network) > LARGEST_ENUMERATION {
        // A stop may be why the passes left so many.
        let stop = context.watch.check().err().unwrap_or(Stop::TooLarge(largest_part(network)));
        return Ok(AttractorSet::stopped(stop));
    }
    if is_surely_too_long(network, wanted, context) {
        context.progress.mark(Route::TooManyInputs);
        context.progress.say(|| "there are more input combinations than the list may hold states".to_owned());
        return Ok(a_few(network, wanted, context).stopped_by(Stop::TooManyStates));
    }
    let splitter = Splitter::new(wanted);
    let set = splitter.solve(network, 0, context)?;
    if let Some(summary) = splitter.summary() {
        context.progress.say(|| summary);
    }
    Ok(with_something_to_show(set, network, wanted, context))
}

/// The stop, if `set` ran out of time or memory.
pub fn shortage(set: &AttractorSet) -> Option<Stop> {
    set.stop().filter(|stop| {
        matches!(
            stop,
            Stop::TimedOut | Stop::Interrupted | Stop::Memory(_) | Stop::TooLargeForBdds(_) | Stop::PastLimit(_)
        )
    })
}

/// An engine that was stopped may have nothing to show, where a few random starts would.
pub fn with_something_to_show(set: AttractorSet, network: &Network, wanted: Wanted, context: &Context) -> AttractorSet {
    match shortage(&set) {
        Some(stop) if set.census.is_empty() => a_few(network, wanted, context).stopped_by(stop),
        _ => set,
    }
}

fn must_enumerate(context: &Context) -> bool {
    context.settings.engine == EngineChoice::Jit && context.settings.mode == Mode::Deterministic
}

/// Of what parallel update shows in a moment, only the fixed points are attractors in the other modes.
fn a_few(network: &Network, wanted: Wanted, context: &Context) -> AttractorSet {
    match context.settings.mode {
        Mode::Deterministic => glimpse(network, wanted, context),
        Mode::Asynchronous | Mode::Permissive => glimpse(network, wanted, &context.for_fixed_points()),
    }
}

fn largest_part(network: &Network) -> usize {
    match network.parts() {
        Some(parts) => parts.iter().map(|part| part.nodes.len()).max().unwrap_or(0),
        None => network.size(),
    }
}

/// Each input combination has an attractor of its own. With few inputs it is as quick to find out by searching.
fn is_surely_too_long(network: &Network, wanted: Wanted, context: &Context) -> bool {
    if wanted == Wanted::Count || !context.settings.asks_for_every_attractor(network) {
        return false;
    }
    let inputs = network.inputs().count();
    inputs > context.thresholds().few_inputs && inputs > context.settings.max_states.max(1).ilog2() as usize
}
