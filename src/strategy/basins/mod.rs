//! Exact basin sizes. Most passes do not keep them, so only steps that keep counts exact are used.
//!
//! A node that feeds no cycle has no say in where a state ends, so leaving it out halves every basin. The basins of
//! independent parts multiply, unless their periods share a factor. Two nodes that each flip have one attractor each,
//! but two together, and their phases decide between them. Such parts are solved as one.
//!
//! Only real states count, so the system's levels go wherever it does, and no step takes a component apart.

mod guard;
mod readouts;
mod sizes;

use std::borrow::Cow;

pub use guard::{with_guard, without_guard};
use num_bigint::BigUint;
use num_integer::Integer;
pub use readouts::basins_by_observations;
use sizes::AttractorsFirst;

use super::attractors::{self, enumerate_as_it_is, is_tiny, shortage, with_something_to_show};
use super::overflow::list_if_it_fits;
use super::piece::rigid_shape;
use super::race::Race;
use crate::diagnostics::plural;
use crate::engines::{AttractorSet, Context, EngineChoice, Enumeration, Factor, Problem, Route, Technique, Wanted};
use crate::ir::{Network, Part};
use crate::passes::{Keeps, Purpose, Reduction};
use crate::system::System;
use crate::watch::{Paused, Stop};

pub fn find(system: &System, context: &Context) -> Result<AttractorSet, Paused> {
    // A cut names nodes of the whole network, and has no bearing on basins.
    let context = &context.with(|settings| settings.plan.cut = None);
    list_if_it_fits(
        context,
        |context| search(system, context),
        |context| attractors::find(system, Wanted::Count, context),
    )
}

fn search(system: &System, context: &Context) -> Result<AttractorSet, Paused> {
    let (network, levels) = (&*system.network, &system.levels);
    let may_enumerate = matches!(context.settings.engine, EngineChoice::Auto | EngineChoice::Jit);
    if may_enumerate && is_tiny(system, context) {
        return Ok(without_guard(enumerate_as_it_is(&with_guard(system), Wanted::Basins, context)?, levels));
    }
    let purpose = Purpose::Search(Keeps::Basins);
    let reduction = Reduction::for_basins(network.clone(), levels, &context.settings.plan, purpose, &context.watch);
    let reduced = system.part(Cow::Borrowed(&reduction.network), &reduction.kept());
    let dropped = network.size() - reduction.network.size();
    if dropped > 0 {
        context.progress.say(|| {
            format!("leaving out {} downstream of every cycle; each doubles every basin", plural(dropped, "node"))
        });
    }
    let set = match reduction.network.parts_with_whole_components(&reduced.levels) {
        Some(parts) if context.uses(Technique::Parts) => solve_parts(&reduced, parts, context)?,
        _ => solve_whole(&reduced, context)?,
    };
    let set = with_something_to_show(set, &reduced, Wanted::List, context);
    let set = set.sampled_if_too_wide(network.size(), &context.memory);
    Ok(set.doubled(dropped).lifted(&reduction))
}

fn solve_parts(whole: &System, parts: Vec<Part>, context: &Context) -> Result<AttractorSet, Paused> {
    let mut sets = Vec::new();
    for part in &parts {
        let mut own = context.portion(part.nodes.len() as f64 / whole.network.size() as f64);
        if part.nodes.len() <= context.thresholds().tiny {
            own = own.one_of_many();
        }
        sets.push(solve_whole(&whole.part(Cow::Borrowed(&part.network), &part.nodes), &own)?);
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
        let set = solve_whole(&whole.part(Cow::Owned(network), &nodes), &context.portion(0.0))?;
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
        let set =
            with_something_to_show(AttractorSet::stopped(stop), &System::parallel(&network), Wanted::List, context);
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

fn solve_whole(system: &System, context: &Context) -> Result<AttractorSet, Paused> {
    let mut race = Race::new(Problem::Basins, rigid_shape(&system.network, context), context);
    race.offer(Technique::Enumeration, || Enumeration::new(with_guard(system), Wanted::Basins));
    race.offer(Technique::AttractorsFirst, || AttractorsFirst { system });
    let finish = race.run(|| format!("the basins of {}", plural(system.network.size(), "node")))?;
    Ok(without_guard(finish.answer, &system.levels))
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
