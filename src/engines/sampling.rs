//! Estimates basins by following random states.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigUint;

use super::trace::{Tracer, is_asked_for};
use super::{Attractor, Context, Found, Wanted};
use crate::ids::Table;
use crate::ir::{Network, State};
use crate::jit::{LANES, Stepper};
use crate::random::Random;
use crate::watch::Stop;

/// The attractors that `samples` random states end on, with the number that end on each in
/// place of its basin; and how many states were followed, which is fewer after a stop.
pub fn sample_basins(network: &Network, samples: u64, seed: u64, context: &Context) -> (Found, u64) {
    let stepper = Stepper::new(network, context.compilation());
    let (blocks, next_block) = (samples.div_ceil(LANES as u64), AtomicU64::new(0));
    let work = |_| {
        let (mut tracer, mut hits) = (Tracer::new(stepper.clone()), Table::default());
        let mut follow_next = || {
            context.watch.check()?;
            let block = next_block.fetch_add(1, Ordering::Relaxed);
            if block >= blocks {
                return Ok(false);
            }
            // A generator for each block makes the result the same on any number of threads.
            let starts = tracer.random_block(&mut Random::new(Random::new(seed).word().wrapping_add(block)));
            let lanes = (samples - block * LANES as u64).min(LANES as u64) as usize;
            for cycle in tracer.follow(starts, lanes, u64::MAX, context)?.into_iter().flatten() {
                (hits.len()..tracer.cycles.len()).for_each(|_| _ = hits.push(0u64));
                hits[cycle] += 1;
            }
            context.advance(1.0 / blocks as f64);
            Ok(true)
        };
        let stop: Option<Stop> =
            std::iter::repeat_with(&mut follow_next).find(|outcome| *outcome != Ok(true)).and_then(Result::err);
        (tracer.cycles.iter().cloned().zip(hits.iter().copied()).collect::<Vec<_>>(), stop)
    };
    let (mut totals, mut stop) = (BTreeMap::<Vec<State>, u64>::new(), None);
    let is_heavy = blocks > 64;
    for (cycles, worker_stop) in
        context.map(is_heavy, (0..if is_heavy { context.threads() } else { 1 }).collect(), work)
    {
        cycles
            .into_iter()
            .for_each(|(cycle, hits)| *totals.entry(Attractor::new(cycle, None).states).or_default() += hits);
        stop = stop.or(worker_stop);
    }
    let followed = totals.values().sum();
    let asked = totals.into_iter().filter(|(cycle, hits)| *hits > 0 && is_asked_for(cycle, network, context));
    let found =
        Found::of(asked.map(|(states, hits)| Attractor { states, basin: Some(BigUint::from(hits)) }), Wanted::List);
    (found.stopped_by(stop).truncated(context.settings.max_states), followed)
}
