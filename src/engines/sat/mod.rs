//! Attractors by SAT solving: `long` finds them all, and `short` those up to a period.

mod frames;
mod long;
mod path;
mod short;
mod sliding;

use long::LongPaths;
use short::ClosedPaths;

use super::trace::Tracer;
use super::{Context, Engine, Periods, Technique, Turn, Wanted};
use crate::ir::{Network, State};
use crate::jit::Stepper;
use crate::sat::{SatLit, Solver};
use crate::watch::{Halt, Stop};

pub struct SatEngine<'a> {
    network: &'a Network,
    wanted: Wanted,
    /// Set up at the first turn, which may never come.
    started: Option<(Search<'a>, Tracer)>,
}

enum Search<'a> {
    Long(Box<LongPaths<'a>>),
    Closed(ClosedPaths<'a>),
}

impl<'a> SatEngine<'a> {
    pub fn new(network: &'a Network, wanted: Wanted) -> Self {
        Self { network, wanted, started: None }
    }
}

impl<'a> Search<'a> {
    fn new(network: &'a Network, context: &Context) -> Self {
        let is_short =
            |period: usize| period <= context.thresholds().longest_closed_path && context.uses(Technique::ClosedPaths);
        match context.settings.periods {
            // Every shorter period divides one of these lengths.
            Periods::UpTo(longest) if is_short(longest) => {
                Self::Closed(ClosedPaths::new(network, longest / 2 + 1..=longest))
            }
            Periods::Dividing(length) if is_short(length) => Self::Closed(ClosedPaths::new(network, length..=length)),
            _ => Self::Long(Box::new(LongPaths::new(network, context))),
        }
    }
}

impl Engine for SatEngine<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        let network = self.network;
        let start = || (Search::new(network, context), Tracer::new(Stepper::new(network, context.compilation)));
        let (search, tracer) = self.started.get_or_insert_with(start);
        let most_states = if self.wanted == Wanted::Count { usize::MAX } else { context.settings.max_states };
        let ending = match search {
            Search::Long(search) => search.run(tracer, most_states, context),
            Search::Closed(search) => search.run(network, tracer, most_states, context),
        };
        let stop = match ending {
            Ok(()) => {
                context.progress.advance(1.0);
                None
            }
            Err(Halt::Pause) => return Turn::Paused,
            Err(Halt::Stop(stop)) => Some(stop),
        };
        Ok(tracer.found(network, self.wanted, context).stopped_by(stop)).into()
    }
}

/// Requires that `nodes` are none of `states`.
fn exclude<'s>(
    states: impl Iterator<Item = &'s State>,
    nodes: &[SatLit],
    solver: &mut Solver,
    context: &Context,
) -> Result<(), Stop> {
    const STATES_PER_CHECK: usize = 1_024;
    for (place, state) in states.enumerate() {
        solver.add(nodes.iter().zip(state.bits()).map(|(&node, is_on)| node ^ is_on));
        // There is no pause here, since it would leave some states out.
        if (place + 1).is_multiple_of(STATES_PER_CHECK) {
            context.watch.check()?;
            check_memory(solver, context)?;
        }
    }
    Ok(())
}

/// Fails if the search is to halt, or if the solver has grown too large.
fn check_solver(solver: &Solver, context: &Context) -> Result<(), Halt> {
    context.watch.check_turn()?;
    Ok(check_memory(solver, context)?)
}

/// Fails if a solver like this on every thread would not fit in memory.
fn check_memory(solver: &Solver, context: &Context) -> Result<(), Stop> {
    context.memory.reserve(solver.bytes() * context.threads.count() as u64)
}
