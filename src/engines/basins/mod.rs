//! Exact basins. Reductions do not keep them, so only steps that keep counts exact are used.

mod weigh;

use num_integer::Integer;

use super::overflow::list_if_it_fits;
use super::{Context, Engine, Enumerator, Found, Route, Wanted, attractors};
use crate::diagnostics::plural;
use crate::ir::{Network, NodeId};
use crate::logic::minimise_rules_until;
use crate::passes::{Level, Reduction};

pub fn basins(network: &Network, context: &Context) -> Found {
    // A cut names nodes of the whole network, and has no bearing on basins.
    let context = &context.with(|settings| settings.plan.cut = None);
    list_if_it_fits(context, |context| search(network, context), |context| attractors(network, Wanted::Count, context))
}

fn search(network: &Network, context: &Context) -> Found {
    let plan = &context.settings.plan;
    if network.size() <= context.thresholds().tiny && matches!(context.settings.engine, Engine::Auto | Engine::Jit) {
        context.say(|| format!("enumerating {}: too few for anything else to pay", plural(network.size(), "node")));
        return Enumerator::solve(network, Wanted::List, true, context);
    }
    if plan.level == Level::None && plan.passes.is_none() {
        return by_parts(network, context);
    }
    // Nodes that feed no cycle have no say in where a state ends.
    let reduction = Reduction::pruning(minimise_rules_until(network, &context.watch));
    let dropped = network.size() - reduction.network.size();
    context.say(|| format!("{} feed no cycle, and each doubles every basin", plural(dropped, "node")));
    by_parts(&reduction.network, context).doubled(dropped).mapped(|waves| reduction.lift(waves))
}

/// Basins of independent parts multiply, except where periods share a factor: those parts'
/// phases decide between several attractors, so they are solved together.
fn by_parts(network: &Network, context: &Context) -> Found {
    let Some(parts) = network.parts() else { return weigh::solve(network, context) };
    let solve = |nodes: Vec<NodeId>, part: &Network| {
        let portion = context.portion(nodes.len() as f64 / network.size() as f64);
        (weigh::solve(part, &if nodes.len() <= context.thresholds().tiny { portion.quietly() } else { portion }), nodes)
    };
    let solved: Vec<(Found, Vec<NodeId>)> = parts.iter().map(|part| solve(part.nodes.clone(), &part.network)).collect();
    let rhythm = |found: &Found| found.census.periods().fold(1u8.into(), |rhythm, (period, _)| period.lcm(&rhythm));
    let (mut seen, mut shared) = (num_bigint::BigUint::from(1u8), num_bigint::BigUint::from(1u8));
    for rhythm in solved.iter().map(|(found, _)| rhythm(found)) {
        (shared, seen) = (shared.lcm(&rhythm.gcd(&seen)), seen.lcm(&rhythm));
    }
    let (mut apart, mut together) = (Vec::new(), Vec::new());
    for ((found, nodes), part) in solved.into_iter().zip(&parts) {
        if rhythm(&found).gcd(&shared) == 1u8.into() { apart.push((nodes, found)) } else { together.push(part) }
    }
    if !together.is_empty() {
        context.mark(Route::BasinsOfJoinedParts);
        let (nodes, joined) = (
            together.iter().flat_map(|part| part.nodes.iter().copied()).collect(),
            Network::side_by_side(together.iter().map(|part| &part.network)),
        );
        apart.push((nodes, weigh::solve(&joined, context)));
    }
    let found = Found::product(apart, Wanted::List, context);
    if found.has_every_basin() { found } else { found.without_basins() }
}
