//! The search of Dubrova and Teslenko: ask for a long path whose end is on no known
//! attractor. When there is none, the list is complete.

mod frames;
mod short;

use frames::{Frames, exclude};
pub use short::short_cycles;

use super::trace::{CycleId, Tracer, is_asked_for};
use super::{Context, Found, Wanted};
use crate::ids::Id;
use crate::ir::{Network, State};
use crate::jit::{LANES, Stepper};
use crate::sat::{Answer, Conflicts, SatLit, Solver};
use crate::watch::Stop;

const FIRST_LENGTH: usize = 4;

/// A search that can be stopped and taken up again.
pub struct Search<'a> {
    network: &'a Network,
    tracer: Tracer,
    frames: Frames<'a>,
    solver: Solver,
    /// The path grows backwards, so its end and the clauses on it never change.
    end: Vec<SatLit>,
    start: Vec<SatLit>,
    length: usize,
    target_length: usize,
    /// The cycles before this one are excluded from the end.
    excluded: usize,
    wanted_states: usize,
}

impl<'a> Search<'a> {
    pub fn new(network: &'a Network, context: &Context) -> Self {
        let (frames, mut solver) = (Frames::new(network), Solver::new(&context.watch));
        let end = solver.fresh_many(network.size());
        frames.require_invariant(&end, &mut solver);
        let tracer = Tracer::new(Stepper::new(network, context.compilation()));
        Self {
            network,
            tracer,
            frames,
            solver,
            start: end.clone(),
            end,
            length: 0,
            target_length: FIRST_LENGTH,
            excluded: 0,
            wanted_states: 0,
        }
    }

    pub fn run(&mut self, wanted: Wanted, context: &Context) -> Found {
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
        if self.length == 0 {
            self.tracer.explore(context, |tracer, new| new > 2 && tracer.states() <= most_states)?;
        }
        loop {
            self.exclude_new(context);
            if self.wanted_states > most_states {
                return Err(Stop::TooManyStates);
            }
            while self.length < self.target_length {
                context.reserve(self.solver.bytes() * context.threads() as u64).and(context.watch.check())?;
                self.start = self.frames.before(&self.start, &mut self.solver);
                self.length += 1;
            }
            match self.solver.solve([], Conflicts::Unlimited) {
                Answer::Unsatisfiable => return Ok(()),
                Answer::Unknown => return context.watch.check().and(Err(Stop::GaveUp)),
                Answer::Satisfiable => self.learn_from_path(context)?,
            }
            context.watch.check()?;
        }
    }

    fn learn_from_path(&mut self, context: &Context) -> Result<(), Stop> {
        let end: State = self.end.iter().map(|&lit| self.solver.value(lit)).collect();
        let known = self.tracer.cycles.len();
        self.tracer.follow_states(std::slice::from_ref(&end), context)?;
        if self.tracer.cycles.len() == known {
            self.target_length += self.target_length.div_ceil(2);
            return Ok(());
        }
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

    fn exclude_new(&mut self, context: &Context) {
        let new = (self.excluded..self.tracer.cycles.len()).map(|cycle| &self.tracer.cycles[CycleId::new(cycle)]);
        self.wanted_states +=
            new.clone().filter(|cycle| is_asked_for(cycle, self.network, context)).map(Vec::len).sum::<usize>();
        exclude(new.flatten().collect(), &self.end, &mut self.solver);
        self.excluded = self.tracer.cycles.len();
    }
}
