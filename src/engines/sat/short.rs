//! Attractors up to a period, as closed paths.
//!
//! A path of k updates that returns to its first state goes round a cycle whose period divides k. Each one that the
//! solver finds is excluded, until there are no more. It looks only for short cycles, so long transients do not slow it.

use std::ops::RangeInclusive;

use super::frames::Frames;
use super::{check_solver, exclude};
use crate::engines::trace::Tracer;
use crate::engines::{Context, Route};
use crate::ir::{Network, State};
use crate::sat::{Answer, Conflicts, SatLit, Solver};
use crate::watch::{Halt, Stop};

pub struct ClosedPaths<'a> {
    frames: Frames<'a>,
    nodes: usize,
    /// The lengths that are still to be tried, the present one included.
    lengths: RangeInclusive<usize>,
    present: Option<ClosedPath>,
}

struct ClosedPath {
    solver: Solver,
    first_state: Vec<SatLit>,
    /// The tracer's cycles before this one are excluded from the first state.
    cycles_excluded: usize,
}

impl<'a> ClosedPaths<'a> {
    pub fn new(network: &'a Network, lengths: RangeInclusive<usize>) -> Self {
        Self { frames: Frames::new(network), nodes: network.size(), lengths, present: None }
    }

    /// Goes on until `tracer` holds every attractor whose period divides one of the lengths.
    pub fn run(
        &mut self,
        network: &Network,
        tracer: &mut Tracer,
        most_states: usize,
        context: &Context,
    ) -> Result<(), Halt> {
        context.progress.mark(Route::ClosedPaths);
        for length in self.lengths.clone() {
            let path = match self.present.take() {
                Some(path) => path,
                None => self.close_path(length, context)?,
            };
            self.present.insert(path).find_all(network, tracer, most_states, context)?;
            self.present = None;
            self.lengths = length + 1..=*self.lengths.end();
        }
        Ok(())
    }

    fn close_path(&self, length: usize, context: &Context) -> Result<ClosedPath, Halt> {
        let mut solver = Solver::new(&context.watch);
        let first_state = solver.fresh_many(self.nodes);
        let mut state = first_state.clone();
        for _ in 1..length {
            check_solver(&solver, context)?;
            let _booking = context.memory.book(solver.bytes_of_jump(self.frames.most_variables()))?;
            state = self.frames.before(&state, &mut solver);
        }
        self.frames.link(&first_state, &state, &mut solver);
        Ok(ClosedPath { solver, first_state, cycles_excluded: 0 })
    }
}

impl ClosedPath {
    fn find_all(
        &mut self,
        network: &Network,
        tracer: &mut Tracer,
        most_states: usize,
        context: &Context,
    ) -> Result<(), Halt> {
        self.solver.watch_with(&context.watch);
        while tracer.states_asked_for(network, context) <= most_states {
            let new_states = tracer.cycles.iter().skip(self.cycles_excluded).flatten();
            exclude(new_states, &self.first_state, &mut self.solver, context)?;
            self.cycles_excluded = tracer.cycles.len();
            check_solver(&self.solver, context)?;
            match self.solver.solve([], Conflicts::Unlimited) {
                Answer::Unsatisfiable => return Ok(()),
                // The watch has halted it, as the next check will show.
                Answer::Unknown => {}
                Answer::Satisfiable => {
                    let state: State = self.first_state.iter().map(|&lit| self.solver.value(lit)).collect();
                    tracer.follow_states(&[state], context)?;
                }
            }
        }
        Err(Stop::TooManyStates.into())
    }
}
