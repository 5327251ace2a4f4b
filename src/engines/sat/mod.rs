//! The search of Dubrova and Teslenko: ask for a long path whose end is on no known
//! attractor. When there is none, the list is complete.

mod frames;
mod path;
mod short;

use frames::exclude;
use path::Path;
use short::short_cycles;

use super::trace::{Tracer, is_asked_for};
use super::{Context, Found, Periods, Route, Wanted};
use crate::ir::{Network, State};
use crate::jit::{LANES, Stepper};
use crate::sat::{Answer, Conflicts, Solver};
use crate::watch::Stop;

/// A search that can be stopped and taken up again.
pub struct Search<'a> {
    network: &'a Network,
    tracer: Tracer,
    solver: Solver,
    path: Path<'a>,
    target_length: usize,
    /// The cycles before this one are excluded from the end.
    excluded: usize,
    wanted_states: usize,
    /// The solver pauses after this many conflicts, so that its lemmas can be spread. It rises, so the search ends.
    conflicts: i32,
}

impl<'a> Search<'a> {
    pub fn new(network: &'a Network, context: &Context) -> Self {
        let mut solver = Solver::new(&context.watch);
        let path = Path::new(network, &mut solver);
        let tracer = Tracer::new(Stepper::new(network, context.compilation()));
        Self {
            network,
            tracer,
            solver,
            path,
            target_length: context.thresholds().first_path_length,
            excluded: 0,
            wanted_states: 0,
            conflicts: context.thresholds().first_pause,
        }
    }

    pub fn run(&mut self, wanted: Wanted, context: &Context) -> Found {
        match context.settings.periods {
            // Every shorter period divides one of these lengths.
            Periods::UpTo(longest) if longest <= context.thresholds().longest_closed_path => {
                return short_cycles(self.network, longest / 2 + 1..=longest, wanted, context);
            }
            Periods::Dividing(length) if length <= context.thresholds().longest_closed_path => {
                return short_cycles(self.network, length..=length, wanted, context);
            }
            _ => {}
        }
        let stop = self.complete(wanted, context).err();
        // What an abandoned attempt found is of no use, and may be long.
        if stop == Some(Stop::GaveUp) {
            Found::stopped(Stop::GaveUp)
        } else {
            self.tracer.found(self.network, wanted, context).stopped_by(stop)
        }
    }

    fn complete(&mut self, wanted: Wanted, context: &Context) -> Result<(), Stop> {
        self.solver.watch_with(&context.watch);
        let most_states = if wanted == Wanted::List { context.settings.max_states } else { usize::MAX };
        if self.path.length() == 0 && context.thresholds().explores_first {
            self.tracer.explore(context, |tracer, new| new > 2 && tracer.states() <= most_states)?;
        }
        loop {
            self.exclude_new(most_states, context)?;
            let may_go_on =
                |solver: &Solver| context.reserve(solver.bytes() * context.threads() as u64).and(context.watch.check());
            while self.path.length() < self.target_length {
                may_go_on(&self.solver)?;
                self.path.lengthen(&mut self.solver);
            }
            match self.solver.solve([], Conflicts::AtMost(self.conflicts)) {
                Answer::Unsatisfiable => return Ok(()),
                Answer::Unknown => self.conflicts = self.conflicts.saturating_add(1),
                Answer::Satisfiable => self.learn_from_path(context)?,
            }
            self.path.spread_lemmas(&mut self.solver, |solver| {
                context.mark(Route::RepeatedLemma);
                may_go_on(solver)
            })?;
            may_go_on(&self.solver)?;
        }
    }

    fn learn_from_path(&mut self, context: &Context) -> Result<(), Stop> {
        let end: State = self.path.end().iter().map(|&lit| self.solver.value(lit)).collect();
        let known = self.tracer.cycles.len();
        self.tracer.follow_states(std::slice::from_ref(&end), context)?;
        if self.tracer.cycles.len() == known {
            context.mark(Route::LongerPath);
            self.target_length += self.target_length.div_ceil(4);
            return Ok(());
        }
        context.mark(Route::SolverFindsAttractor);
        // Rare attractors come in families, a flip apart.
        let flip = |lane: usize| {
            end.bits().enumerate().map(|(node, bit)| bit != (node == (lane + known * LANES) % end.size())).collect()
        };
        let neighbours: Vec<State> = (0..end.size().min(LANES)).map(flip).collect();
        if !neighbours.is_empty() {
            self.tracer.follow_briefly(&neighbours, context)?;
        }
        Ok(())
    }

    /// Fails before excluding anything if the attractors are more than can be listed.
    fn exclude_new(&mut self, most_states: usize, context: &Context) -> Result<(), Stop> {
        let new = self.tracer.cycles.iter().skip(self.excluded);
        let wanted_states = self.wanted_states
            + new.clone().filter(|cycle| is_asked_for(cycle, self.network, context)).map(Vec::len).sum::<usize>();
        if wanted_states > most_states {
            return Err(Stop::TooManyStates);
        }
        exclude(new.flatten().collect(), self.path.end(), &mut self.solver, context)?;
        (self.excluded, self.wanted_states) = (self.tracer.cycles.len(), wanted_states);
        Ok(())
    }
}
