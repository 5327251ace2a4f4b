//! The basins of one network: by enumeration, or by finding the attractors first and
//! then weighing them within each setting of the free inputs.

use std::collections::BTreeMap;
use std::time::Duration;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::diagnostics::plural;
use crate::engines::bdd::{basin_sizes, with_growing_room};
use crate::engines::{Attractor, Context, Engine, Enumerator, Found, Periods, Route, Shard, Wanted, attractors};
use crate::ids::Table;
use crate::ir::{Lit, Network, NodeId, State};
use crate::watch::Stop;

/// A network with its inputs held, and the cycles to weigh in it.
type Problem = (Network, Vec<Vec<State>>);

pub fn solve(network: &Network, context: &Context) -> Found {
    let enumerate = || Enumerator::solve(network, Wanted::List, true, context);
    if context.settings.engine == Engine::Jit {
        return enumerate();
    }
    before_enumerating(network, context, |context| {
        Some(by_settings(network, context)).filter(|found| !is_abandoned(found.stop))
    })
    .unwrap_or_else(enumerate)
}

fn is_abandoned(stop: Option<Stop>) -> bool {
    stop == Some(Stop::GaveUp)
}

/// Gives `attempt` a fraction of the time that enumeration would take. `None` means: enumerate.
fn before_enumerating<T>(
    network: &Network,
    context: &Context,
    attempt: impl FnOnce(&Context) -> Option<T>,
) -> Option<T> {
    const NOT_WORTH_TRYING: Duration = Duration::from_millis(2);
    let Some(estimate) = Enumerator::estimate(network, context).filter(|_| context.settings.engine == Engine::Auto)
    else {
        return attempt(context);
    };
    if estimate < NOT_WORTH_TRYING {
        return None;
    }
    let allowance = estimate / (6 * context.threads() as u32);
    let outcome = attempt(&context.portion(0.0).watched_by(context.watch.within(allowance, Stop::GaveUp)));
    match outcome {
        Some(_) => context.advance(1.0),
        None => context.say(|| format!("no answer in {allowance:.1?}, a sixth of what enumeration should take")),
    }
    outcome
}

fn by_settings(network: &Network, context: &Context) -> Found {
    let found = attractors(network, Wanted::List, &context.portion(0.2));
    if found.stop.is_some() {
        return found;
    }
    let inputs: Vec<NodeId> = network.inputs().collect();
    let mut settings: BTreeMap<State, Vec<Attractor>> = BTreeMap::new();
    for attractor in found.attractors() {
        settings
            .entry(inputs.iter().map(|&input| attractor.states[0].get(input)).collect())
            .or_default()
            .push(attractor);
    }
    let are_all = network.invariant == Lit::TRUE && context.settings.periods == Periods::Any;
    let free: Vec<NodeId> = network.nodes().filter(|&node| !network.is_input(node)).collect();

    // Settings that leave the same network, with the same attractors, are weighed once.
    let mut problems: FxHashMap<Problem, Vec<(&mut Attractor, usize)>> = FxHashMap::default();
    for attractors in settings.values_mut() {
        if let ([only], true) = (&mut attractors[..], are_all) {
            only.basin = Some(BigUint::from(1u8) << free.len());
            continue;
        }
        let (core, nodes) = core_under(network, &free, &attractors[0].states[0]);
        let project = |attractor: &Attractor| {
            Attractor::new(
                attractor.states.iter().map(|state| nodes.iter().map(|&node| state.get(node)).collect()).collect(),
                None,
            )
            .states
        };
        attractors.sort_by_cached_key(project);
        let cycles = attractors.iter().map(project).collect();
        problems.entry((core, cycles)).or_default().extend(attractors.iter_mut().zip(0..));
    }
    context.say(|| {
        format!(
            "{} of the inputs need weighing; an attractor alone in its setting has every state",
            plural(problems.len(), "setting")
        )
    });
    let each = context.portion(0.8 / problems.len().max(1) as f64);
    let each = if problems.len() > 1 { each.quietly() } else { each };
    let outcomes = context.map(true, problems.into_iter().collect(), |((core, cycles), attractors)| {
        let sizes = weigh(&core, &cycles, are_all, &each)?;
        attractors
            .into_iter()
            .for_each(|(attractor, place)| attractor.basin = Some(&sizes[place] << (free.len() - core.size())));
        Ok(())
    });
    match outcomes.into_iter().collect::<Result<(), Stop>>() {
        Ok(()) => Found::of(settings.into_values().flatten(), Wanted::List),
        Err(stop) => found.stopped_by(Some(stop)),
    }
}

/// The nodes that still feed a cycle when the inputs are as in `state`, and their network.
fn core_under(network: &Network, free: &[NodeId], state: &State) -> (Network, Vec<NodeId>) {
    let held = Network { invariant: Lit::TRUE, ..network.restricted(free, |input| state.get(input)) };
    let mut is_kept = Table::filled(true, held.size());
    held.trailing_nodes(&[]).into_iter().for_each(|node| is_kept[node] = false);
    let kept: Vec<NodeId> = held.nodes().filter(|&node| is_kept[node]).collect();
    (held.restricted(&kept, |_| false), kept.iter().map(|&node| free[crate::ids::Id::index(node)]).collect())
}

fn weigh(network: &Network, cycles: &[Vec<State>], are_all: bool, context: &Context) -> Result<Vec<BigUint>, Stop> {
    let by_diagrams = |context: &Context| {
        context.say(|| {
            format!(
                "weighing {} of {} with decision diagrams",
                plural(cycles.len(), "attractor"),
                plural(network.size(), "node")
            )
        });
        let can_enumerate = context.settings.engine != Engine::Bdd && Enumerator::estimate(network, context).is_some();
        match with_growing_room(context, |room| basin_sizes(network, cycles, are_all, room, context)) {
            Err(Stop::GaveUp | Stop::Memory(_) | Stop::TooLargeForBdds(_)) if can_enumerate => None,
            Err(stop) => Some(Err(stop)),
            Ok(sizes) => {
                context.mark(Route::BasinsByBdds);
                context.advance(1.0);
                Some(Ok(sizes))
            }
        }
    };
    // The solver has no way to count, so with `--engine sat` this step chooses for itself.
    let context = &context
        .with(|settings| settings.engine = if settings.engine == Engine::Bdd { Engine::Bdd } else { Engine::Auto });
    before_enumerating(network, context, by_diagrams).unwrap_or_else(|| {
        context.mark(Route::BasinsByEnumeration);
        let summaries = Enumerator::new(network, Shard::WHOLE, context)?.summaries(Shard::WHOLE, context)?;
        let basins: FxHashMap<&State, u64> = summaries.iter().map(|summary| (&summary.state, summary.basin)).collect();
        let basin = |cycle: &Vec<State>| {
            cycle.iter().find_map(|state| basins.get(state)).expect("a whole enumeration meets every attractor")
        };
        Ok(cycles.iter().map(|cycle| BigUint::from(*basin(cycle))).collect())
    })
}
