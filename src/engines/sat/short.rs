//! Attractors up to a period, as closed paths. No transient has to be outlasted, so this
//! ends where the full search cannot.

use std::ops::RangeInclusive;

use super::frames::{Frames, exclude};
use crate::engines::trace::Tracer;
use crate::engines::{Context, Found, Route, Wanted};
use crate::ir::{Network, State};
use crate::jit::Stepper;
use crate::sat::{Answer, Conflicts, Solver};
use crate::watch::Stop;

/// The attractors whose period divides one of `lengths`.
pub fn short_cycles(network: &Network, mut lengths: RangeInclusive<usize>, wanted: Wanted, context: &Context) -> Found {
    context.mark(Route::ClosedPaths);
    let (frames, mut tracer) = (Frames::new(network), Tracer::new(Stepper::new(network, context.compilation())));
    let most_states = if wanted == Wanted::List { context.settings.max_states } else { usize::MAX };
    let stop = lengths.try_for_each(|length| {
        let mut solver = Solver::new(&context.watch);
        let first = solver.fresh_many(network.size());
        let mut state = first.clone();
        for _ in 1..length {
            context.reserve(solver.bytes() * context.threads() as u64).and(context.watch.check())?;
            state = frames.before(&state, &mut solver);
        }
        frames.link(&first, &state, &mut solver);
        let mut excluded = 0;
        while tracer.states() <= most_states {
            exclude(tracer.cycles.iter().skip(excluded).flatten().collect(), &first, &mut solver, context)?;
            excluded = tracer.cycles.len();
            context.reserve(solver.bytes() * context.threads() as u64).and(context.watch.check())?;
            match solver.solve([], Conflicts::Unlimited) {
                Answer::Unsatisfiable => return Ok(()),
                Answer::Unknown => return context.watch.check().and(Err(Stop::GaveUp)),
                Answer::Satisfiable => {
                    _ = tracer
                        .follow_states(&[first.iter().map(|&lit| solver.value(lit)).collect::<State>()], context)?
                }
            }
        }
        Err(Stop::TooManyStates)
    });
    tracer.found(network, wanted, context).stopped_by(stop.err())
}
