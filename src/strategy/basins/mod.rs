//! Exact basin sizes. Most passes do not keep them, so only steps that keep counts exact are used.
//!
//! A node that feeds no cycle has no say in where a state ends, so leaving it out halves every basin. The basins of
//! independent parts multiply, unless their periods share a factor. Two nodes that each flip have one attractor each,
//! but two together, and their phases decide between them. Such parts are solved as one.
//!
//! Only real states count, so the network's [`Levels`] go wherever it does, and no step takes a component apart.

mod guard;
mod readouts;
mod sizes;

pub use guard::{with_guard, without_guard};
use num_bigint::BigUint;
use num_integer::Integer;
pub use readouts::basins_by_sightings;
use sizes::AttractorsFirst;

use super::attractors::{self, enumerate_as_it_is, shortage, with_something_to_show};
use super::overflow::list_if_it_fits;
use super::policy::{self, Contender};
use super::race::race;
use crate::diagnostics::plural;
use crate::engines::{AttractorSet, Context, Engine, EngineChoice, Enumeration, Factor, Route, Wanted};
use crate::ir::{Levels, Network, Part};
use crate::passes::{Purpose, Reduction};
use crate::watch::{Paused, Stop};

pub fn find(network: &Network, levels: &Levels, context: &Context) -> Result<AttractorSet, Paused> {
    // A cut names nodes of the whole network, and has no bearing on basins.
    let context = &context.with(|settings| settings.plan.cut = None);
    list_if_it_fits(
        context,
        |context| search(network, levels, context),
        |context| attractors::find(network, Wanted::Count, context),
    )
}

fn search(network: &Network, levels: &Levels, context: &Context) -> Result<AttractorSet, Paused> {
    let may_enumerate = matches!(context.settings.engine, EngineChoice::Auto | EngineChoice::Jit);
    if may_enumerate && policy::is_too_small_to_reduce(network.size(), context.thresholds()) {
        let set = enumerate_as_it_is(&with_guard(network, levels), Wanted::Basins, context)?;
        return Ok(without_guard(set, levels));
    }
    let reduction =
        Reduction::for_basins(network.clone(), levels, &context.settings.plan, Purpose::Basins, &context.watch);
    let levels = &levels.of_bits(&reduction.kept());
    let dropped = network.size() - reduction.network.size();
    if dropped > 0 {
        context.progress.say(|| {
            format!("leaving out {} downstream of every cycle; each doubles every basin", plural(dropped, "node"))
        });
    }
    let set = match reduction.network.parts_with_whole_components(levels) {
        Some(parts) => solve_parts(parts, levels, context)?,
        None => solve_whole(&reduction.network, levels, context)?,
    };
    let set = with_something_to_show(set, &reduction.network, Wanted::List, context);
    let set = set.sampled_if_too_wide(network.size(), &context.memory);
    Ok(set.doubled(dropped).mapped(|waves| reduction.lift(waves)))
}

fn solve_parts(parts: Vec<Part>, levels: &Levels, context: &Context) -> Result<AttractorSet, Paused> {
    let mut sets = Vec::new();
    for part in &parts {
        let mut own = context.portion(part.nodes.len() as f64 / levels.bit_count() as f64);
        if part.nodes.len() <= context.thresholds().tiny {
            own = own.one_of_many();
        }
        sets.push(solve_whole(&part.network, &levels.of_bits(&part.nodes), &own)?);
    }
    if let Some(stop) = sets.iter().find_map(shortage) {
        return product_of_what_is_known(parts, sets, stop, context);
    }
    let rhythms: Vec<BigUint> = sets.iter().map(common_multiple_of_periods).collect();
    let shared = shared_factors(&rhythms);
    let mut factors = Vec::new();
    let mut entangled = Vec::new();
    for ((part, set), rhythm) in parts.into_iter().zip(sets).zip(rhythms) {
        if rhythm.gcd(&shared) == BigUint::from(1u8) {
            factors.push(Factor { nodes: part.nodes, set });
        } else {
            entangled.push(part);
        }
    }
    if !entangled.is_empty() {
        context.progress.mark(Route::BasinsOfJoinedParts);
        let Part { network, nodes } = joined(entangled);
        let set = solve_whole(&network, &levels.of_bits(&nodes), &context.portion(0.0))?;
        factors.push(Factor { nodes, set });
    }
    Ok(AttractorSet::product(factors, Wanted::Basins, context)?.with_all_basins_or_none())
}

/// One part with no attractor would hide those of the others. All such parts share one look, since a stop must be quick.
fn product_of_what_is_known(
    parts: Vec<Part>,
    sets: Vec<AttractorSet>,
    stop: Stop,
    context: &Context,
) -> Result<AttractorSet, Paused> {
    let mut factors = Vec::new();
    let mut unknown = Vec::new();
    for (part, set) in parts.into_iter().zip(sets) {
        if shortage(&set).is_some() && set.census.is_empty() {
            unknown.push(part);
        } else {
            factors.push(Factor { nodes: part.nodes, set });
        }
    }
    if !unknown.is_empty() {
        let Part { network, nodes } = joined(unknown);
        let set = with_something_to_show(AttractorSet::stopped(stop), &network, Wanted::List, context);
        factors.push(Factor { nodes, set });
    }
    Ok(AttractorSet::product(factors, Wanted::Basins, context)?.with_all_basins_or_none())
}

fn joined(parts: Vec<Part>) -> Part {
    let network = Network::side_by_side(parts.iter().map(|part| &part.network));
    Part { network, nodes: parts.into_iter().flat_map(|part| part.nodes).collect() }
}

fn common_multiple_of_periods(set: &AttractorSet) -> BigUint {
    set.census.periods().fold(BigUint::from(1u8), |multiple, (period, _)| period.lcm(&multiple))
}

/// A number that has just the prime factors which occur in two or more of `numbers`.
fn shared_factors(numbers: &[BigUint]) -> BigUint {
    let mut seen = BigUint::from(1u8);
    let mut shared = BigUint::from(1u8);
    for number in numbers {
        shared = shared.lcm(&number.gcd(&seen));
        seen = seen.lcm(number);
    }
    shared
}

fn solve_whole(network: &Network, levels: &Levels, context: &Context) -> Result<AttractorSet, Paused> {
    let engine_for = |contender| -> Box<dyn Engine> {
        match contender {
            Contender::Enumeration => Box::new(Enumeration::new(with_guard(network, levels), Wanted::Basins)),
            _ => Box::new(AttractorsFirst { network, levels }),
        }
    };
    let subject = || format!("the basins of {}", plural(network.size(), "node"));
    let finish = race(policy::lineup_for_basins(context.settings.engine), engine_for, subject, context)?;
    Ok(without_guard(finish.set, levels))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_factors_that_two_parts_have_are_shared() {
        assert_eq!(shared_factors(&[4u8, 9, 5].map(BigUint::from)), 1u8.into());
        assert_eq!(shared_factors(&[4u8, 15, 6, 7].map(BigUint::from)), 6u8.into());
    }
}
