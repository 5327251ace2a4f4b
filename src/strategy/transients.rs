//! The distances of all states from their attractors. A node that feeds no cycle still lengthens them, so no pass may drop one.

use std::borrow::Cow;

use super::with_guard;
use crate::engines::{Context, Enumerator, Shard, Transients};
use crate::ir::Part;
use crate::passes::{Keeps, Purpose, Reduction};
use crate::system::System;
use crate::watch::{Halt, Stop};

/// Each independent part is enumerated by itself.
pub fn transients(system: &System, context: &Context) -> Result<Transients, Stop> {
    let network = system.network.clone().into_owned();
    let network =
        Reduction::run(network, &context.settings.plan, Purpose::Search(Keeps::Update), &context.watch).network;
    let whole = || vec![Part { nodes: network.nodes().collect(), network: network.clone() }];
    let mut parts = network.parts_with_whole_components(&system.levels).unwrap_or_else(whole);
    parts.retain(|part| !part.nodes.is_empty());
    // A part that is too large is then met before any work is done.
    parts.sort_by_key(|part| std::cmp::Reverse(part.nodes.len()));
    let effort = |part: &Part| (part.nodes.len().min(64) as f64).exp2();
    let total_effort: f64 = parts.iter().map(effort).sum();
    let mut all = Vec::new();
    for part in &parts {
        let mut own = context.portion(effort(part) / total_effort);
        if part.nodes.len() <= context.thresholds().tiny {
            own = own.one_of_many();
        }
        let system = system.part(Cow::Borrowed(&part.network), &part.nodes);
        let guarded = with_guard(&system);
        let guard = guarded.nodes().nth(part.nodes.len());
        all.push(Enumerator::new(guarded, Shard::WHOLE, &own)?.transients(guard, &own).map_err(Halt::outside_a_race)?);
    }
    // Pairing neighbours keeps the work near linear in the number of parts.
    while all.len() > 1 {
        context.watch.check()?;
        all = all
            .chunks(2)
            .map(|pair| pair.get(1).map_or_else(|| pair[0].clone(), |other| pair[0].beside(other)))
            .collect();
    }
    Ok(all.pop().unwrap_or_else(Transients::of_one_state))
}
