//! The attractors of a network, for all input combinations at once.
//!
//! Start from all states, and take the image again and again. The set can only shrink, and when it no longer does, every
//! state in it has a predecessor in it, so it is just the states on cycles. With `a' = b; b' = b` it goes from all four
//! states to `00` and `11`. Those states are then sorted by period: the ones that are back after one update are the fixed
//! points, and so on. A set of n states of period p holds n / p attractors, so they are counted without being listed.

use oxidd::BooleanFunction;

use super::cycles::{Cycles, History};
use super::image::Image;
use super::manager::{Abort, Bdd, Bdds, Time};
use super::percolate::forced_values;
use super::states::States;
use crate::engines::trace::Tracer;
use crate::engines::{AttractorSet, Route, Wanted};
use crate::ids::Id;
use crate::ir::{Lit, Network, State};
use crate::jit::{LANES, Stepper};
use crate::system::System;

pub fn attractors(system: &System, wanted: Wanted, bdds: &mut Bdds) -> Result<AttractorSet, Abort> {
    let network = &*system.network;
    let context = bdds.context.clone();
    let wires: Vec<Lit> = network.rules.iter().copied().chain([network.invariant]).collect();
    let mut rules = bdds.of_wires(&network.circuit, &wires)?;
    let invariant = rules.pop().expect("the invariant comes last");
    // Fixed points can be picked straight out of all states.
    let only_fixed_points = context.settings.periods.longest() == Some(1);
    let candidates = if only_fixed_points { invariant } else { periodic_states(system, &invariant, bdds)? };
    let sorted = sort_by_period(network, candidates, &rules, bdds)?;

    let mut tracer = Tracer::new(Stepper::new(network, context.compilation));
    follow_states(&sorted.rest, usize::MAX, network, &mut tracer, bdds)?;
    let mut counted = tracer.found(network, Wanted::Count, &context);
    for cycles in &sorted.by_period {
        counted = counted.union(cycles.count(network, bdds)?, 0);
    }
    if wanted == Wanted::Count {
        return Ok(counted);
    }
    for Cycles { period, states, .. } in &sorted.by_period {
        if let Some(most_states) = context.settings.max_states.checked_sub(*period) {
            follow_states(states, most_states, network, &mut tracer, bdds)?;
        }
    }
    Ok(tracer.found(network, wanted, &context).out_of(counted.census))
}

/// The states of the cycles that keep `invariant`.
fn periodic_states(system: &System, invariant: &Bdd, bdds: &mut Bdds) -> Result<Bdd, Abort> {
    let network = &*system.network;
    let forced = forced_values(network, bdds)?;
    let mut set = invariant.clone();
    for node in bdds.in_order(network.nodes()).into_iter().rev() {
        set = set.and(&forced[node])?;
        bdds.between_operations()?;
    }
    let rules = bdds.of_wires(&network.circuit, &network.rules)?;
    let post = Image::new(network, &rules, bdds)?;
    loop {
        let next = post.of(&set, bdds)?.and(invariant)?;
        if next == set {
            return Ok(set);
        }
        set = next;
    }
}

struct Sorted {
    /// Those that were asked for.
    by_period: Vec<Cycles>,
    /// States of longer periods, which are few enough to follow one by one.
    rest: Bdd,
}

/// Runs the circuit on BDDs, and takes out the states that are back at each update.
fn sort_by_period(network: &Network, mut open: Bdd, rules: &[Bdd], bdds: &mut Bdds) -> Result<Sorted, Abort> {
    let context = bdds.context.clone();
    let moving = bdds.in_order(network.nodes().filter(|&node| !network.is_input(node)));
    // Each node's value after `period` updates, as a function of the first state.
    let mut values = rules.to_vec();
    let mut by_period = Vec::new();
    let mut history = History::new(network, bdds)?;
    for period in 1..=context.settings.periods.longest().unwrap_or(usize::MAX) {
        if period > 1 {
            if bdds.count(&open) <= (context.thresholds().few_periodic_states * period).into() {
                context.progress.mark(Route::PeriodsByFollowing);
                return Ok(Sorted { by_period, rest: open });
            }
            context.progress.mark(Route::PeriodsByBdds);
            for value in &mut values {
                *value = value.and(&open)?;
            }
            history.extend(&values, network, bdds)?;
            values = bdds.evaluate(&network.circuit, &network.rules, |_, node| Ok(values[node.index()].clone()))?;
        }
        let mut back = open.clone();
        for &node in moving.iter().rev() {
            back = values[node.index()].equiv(&bdds.is_on(node, Time::Present)?)?.and(&back)?;
            bdds.between_operations()?;
        }
        // "Not back, and open".
        open = back.imp_strict(&open)?;
        if back.satisfiable() && context.settings.periods.allows(period) {
            by_period.push(history.cycles(period, back)?);
        }
    }
    Ok(Sorted { by_period, rest: bdds.constant(false) })
}

/// Follows the states of `set` round their cycles, until `tracer` holds more than `most_states` that are asked for.
fn follow_states(
    set: &Bdd,
    most_states: usize,
    network: &Network,
    tracer: &mut Tracer,
    bdds: &Bdds,
) -> Result<(), Abort> {
    let mut states = States::of(set, network, bdds);
    while tracer.states_asked_for(network, &bdds.context) <= most_states {
        let batch: Vec<State> = states.by_ref().filter(|state| !tracer.knows(state)).take(LANES).collect();
        if batch.is_empty() {
            break;
        }
        tracer.follow_states(&batch, &bdds.context)?;
        bdds.wait_for_turn()?;
    }
    Ok(())
}
