//! The states that lie on attractors, for all settings of the free inputs at once.

use num_bigint::BigUint;
use oxidd::BooleanFunction;

use super::diagrams::{Bdd, Diagrams, fits};
use super::image::Image;
use super::percolate::forced_values;
use super::room::Room;
use crate::engines::trace::Tracer;
use crate::engines::{Context, Found, Route, Wanted};
use crate::ids::Id;
use crate::ir::{Network, State};
use crate::jit::{LANES, Stepper};
use crate::watch::Stop;

pub fn periodic_states(network: &Network, wanted: Wanted, room: Room, context: &Context) -> Found {
    let inner = context.clone();
    let work = move |diagrams: &mut Diagrams, network: &Network| solve(network, wanted, diagrams, &inner);
    Diagrams::run(network, 2, room, context, work).unwrap_or_else(Found::stopped)
}

fn solve(network: &Network, wanted: Wanted, diagrams: &mut Diagrams, context: &Context) -> Result<Found, Stop> {
    let mut rules = diagrams.of_wires(&network.circuit, &network.roots().collect::<Vec<_>>())?;
    let invariant = rules.pop().expect("the invariant is the last root");
    let mut set = invariant.clone();
    if context.settings.periods.longest() != Some(1) {
        let forced = forced_values(network, diagrams)?;
        for node in diagrams.in_order(network.nodes().collect()).into_iter().rev() {
            set = fits(set.and(&forced[node]))?;
            diagrams.tidy()?;
        }
        // Images only shrink, and what no update loses is periodic.
        let image = Image::new(network, &rules, diagrams)?;
        loop {
            let next = fits(image.of(&set, diagrams)?.and(&invariant))?;
            if next == set {
                break;
            }
            set = next;
        }
    }
    let (by_period, rest) = split_by_period(network, set, &rules, diagrams, context)?;
    let mut tracer = Tracer::new(Stepper::new(network, context.compilation()));
    list(&rest, usize::MAX, network, &mut tracer, diagrams, context)?;
    let mut census = tracer.found(network, Wanted::Count, context).census;
    by_period.iter().for_each(|(period, set)| census.add(*period, diagrams.count(set) / *period));
    if wanted == Wanted::Count {
        return Ok(Found::counted(census));
    }
    for (period, set) in by_period.iter().filter(|(period, _)| *period <= context.settings.max_states) {
        let most_states = context.settings.max_states + rest_states(&tracer, context) - period;
        list(set, most_states, network, &mut tracer, diagrams, context)?;
    }
    let found = tracer.found(network, wanted, context);
    Ok(if census.states() > BigUint::from(found.listed_states()) { found.with_census(census) } else { found })
}

/// The states that `tracer` holds only because their cycles turned out to have another period.
fn rest_states(tracer: &Tracer, context: &Context) -> usize {
    tracer.cycles.iter().map(Vec::len).filter(|&period| !context.settings.periods.allows(period)).sum()
}

/// Runs the circuit on diagrams, and takes out the states that come home at each update.
/// Also returns what is left once that is few enough to follow state by state.
fn split_by_period(
    network: &Network,
    mut open: Bdd,
    rules: &[Bdd],
    diagrams: &mut Diagrams,
    context: &Context,
) -> Result<(Vec<(usize, Bdd)>, Bdd), Stop> {
    let moving = diagrams.in_order(network.nodes().filter(|&node| !network.is_input(node)).collect());
    let (mut values, mut by_period) = (rules.to_vec(), Vec::new());
    for period in 1..=context.settings.periods.longest().unwrap_or(usize::MAX) {
        if period > 1 {
            if diagrams.count(&open) <= (context.thresholds().few_periodic_states * period).into() {
                context.mark(Route::PeriodsByFollowing);
                return Ok((by_period, open));
            }
            context.mark(Route::PeriodsByBdds);
            values = values.iter().map(|value| fits(value.and(&open))).collect::<Result<_, _>>()?;
            values = diagrams.evaluate(&network.circuit, &network.rules, |_, node| Ok(values[node.index()].clone()))?;
        }
        let mut home = open.clone();
        for &node in moving.iter().rev() {
            home = fits(fits(values[node.index()].equiv(&diagrams.literal(node, 0, true)?))?.and(&home))?;
            diagrams.tidy()?;
        }
        open = fits(home.imp_strict(&open))?;
        if home.satisfiable() && context.settings.periods.allows(period) {
            by_period.push((period, home));
        }
    }
    Ok((by_period, diagrams.constant(false)))
}

/// Follows the states of `set` round their cycles, until `tracer` holds more than `most_states`.
fn list(
    set: &Bdd,
    most_states: usize,
    network: &Network,
    tracer: &mut Tracer,
    diagrams: &mut Diagrams,
    context: &Context,
) -> Result<(), Stop> {
    let order = diagrams.in_order(network.nodes().collect());
    let (mut state, mut batch) = (State::zeros(network.size()), Vec::new());
    // Each entry gives the node before `depth` its value, and holds what is left of the set.
    let mut pending = Vec::from_iter(set.satisfiable().then(|| (0, false, set.clone())));
    while let Some((depth, value, rest)) = pending.pop().filter(|_| tracer.states() <= most_states) {
        if let Some(before) = usize::checked_sub(depth, 1) {
            state.set(order[before], value);
        }
        if let Some(&node) = order.get(depth) {
            let (high, low) = diagrams.cofactors(&rest, node);
            pending.extend(
                [(true, high), (false, low)]
                    .into_iter()
                    .filter(|(_, rest)| rest.satisfiable())
                    .map(|(value, rest)| (depth + 1, value, rest)),
            );
        } else if !tracer.knows(&state) {
            batch.push(state.clone());
        }
        if batch.len() == LANES || !batch.is_empty() && pending.is_empty() {
            tracer.follow_states(&std::mem::take(&mut batch), context)?;
            context.watch.check()?;
        }
    }
    Ok(())
}
