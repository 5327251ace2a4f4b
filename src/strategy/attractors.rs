//! The attractors of any network: reduce it, take it apart, and lift what the engines find.

use std::borrow::Cow;

use super::overflow::list_if_it_fits;
use super::policy::Shape;
use super::race::Race;
use super::split::{Splitter, solve_with_walks};
use crate::diagnostics::plural;
use crate::engines::{
    AttractorSet, Context, EngineChoice, Enumeration, LARGEST_ENUMERATION, Problem, Route, Technique, Wanted, glimpse,
};
use crate::ir::Network;
use crate::passes::{Optimisation, Purpose, Reduction};
use crate::system::System;
use crate::watch::{Paused, Stop};

/// Lists or counts.
pub fn find(system: &System, wanted: Wanted, context: &Context) -> Result<AttractorSet, Paused> {
    if system.has_jumps {
        // Passes and splitting would part the bits that must change together.
        return solve_with_walks(system, wanted, context);
    }
    let count = |context: &Context| search(system, Wanted::Count, context);
    if wanted == Wanted::Count {
        return count(context);
    }
    list_if_it_fits(context, |context| search(system, Wanted::List, context), count)
}

/// Whether enumerating it as it is takes less time than any pass would.
pub fn is_tiny(system: &System, context: &Context) -> bool {
    system.is_deterministic()
        && system.network.size() <= context.thresholds().tiny
        && context.uses(Technique::Enumeration)
}

pub fn enumerate_as_it_is(network: &Network, wanted: Wanted, context: &Context) -> Result<AttractorSet, Paused> {
    let mut race = Race::new(Problem::Cycles, Shape::Rigid, context);
    race.offer(Technique::Enumeration, || Enumeration::new(Cow::Borrowed(network), wanted));
    Ok(race.run(|| format!("{}, too few to reduce", plural(network.size(), "node")))?.answer)
}

fn search(system: &System, wanted: Wanted, context: &Context) -> Result<AttractorSet, Paused> {
    let settings = &context.settings;
    let is_by_hand = settings.engine != EngineChoice::Auto || settings.plan.is_by_hand();
    if !is_by_hand && is_tiny(system, context) {
        return enumerate_as_it_is(&system.network, wanted, context);
    }
    let reduction = reduce(system, context);
    let set = search_reduced(&system.reduced_to(&reduction.network), wanted, context)?;
    Ok(set.sampled_if_too_wide(system.network.size(), &context.memory).lifted(&reduction))
}

/// The costly passes wait for a piece that needs them, unless the network cannot be enumerated without them.
fn reduce(system: &System, context: &Context) -> Reduction {
    const LARGEST_WITHOUT_COSTLY_PASSES: usize = 32;
    let network = &*system.network;
    let plan = &context.settings.plan;
    let mut reduction = Reduction::run(network.clone(), plan, Purpose::Search(system.for_attractors()), &context.watch);
    if must_enumerate(system, context) && largest_part(&reduction.network) > LARGEST_WITHOUT_COSTLY_PASSES {
        reduction = Reduction::for_enumeration(network, plan, &context.watch);
    }
    let reduced = &reduction.network;
    context.progress.say(|| {
        let inputs = plural(reduced.inputs().count(), "free input");
        if plan.optimisation == Optimisation::None && reduction.records.is_empty() {
            format!("no pass ran, so there are {}, with {inputs}", plural(reduced.size(), "node"))
        } else {
            format!("the passes leave {} of {}, with {inputs}", reduced.size(), plural(network.size(), "node"))
        }
    });
    reduction
}

fn search_reduced(system: &System, wanted: Wanted, context: &Context) -> Result<AttractorSet, Paused> {
    let network = &*system.network;
    if must_enumerate(system, context) && largest_part(network) > LARGEST_ENUMERATION {
        // A stop may be why the passes left so many.
        let stop = context.watch.check().err().unwrap_or(Stop::TooLarge(largest_part(network)));
        return Ok(AttractorSet::stopped(stop));
    }
    if is_surely_too_long(network, wanted, context) {
        context.progress.mark(Route::TooManyInputs);
        context.progress.say(|| "there are more input combinations than the list may hold states".to_owned());
        return Ok(a_few(system, wanted, context).stopped_by(Stop::TooManyStates));
    }
    let splitter = Splitter::new(wanted);
    let set = splitter.solve(system, 0, context)?;
    if let Some(summary) = splitter.summary() {
        context.progress.say(|| summary);
    }
    Ok(with_something_to_show(set, system, wanted, context))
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
pub fn with_something_to_show(set: AttractorSet, system: &System, wanted: Wanted, context: &Context) -> AttractorSet {
    match shortage(&set) {
        Some(stop) if set.census.is_empty() => a_few(system, wanted, context).stopped_by(stop),
        _ => set,
    }
}

fn must_enumerate(system: &System, context: &Context) -> bool {
    context.settings.engine == EngineChoice::Jit && system.is_deterministic()
}

/// Of what parallel update shows in a moment, only the fixed points are attractors in the other modes.
fn a_few(system: &System, wanted: Wanted, context: &Context) -> AttractorSet {
    let context = if system.is_deterministic() { context } else { &context.for_fixed_points() };
    glimpse(&system.network, wanted, context)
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
