//! The search of Dubrova and Teslenko (arXiv:0901.4448): ask for a long path whose end is on no known attractor.
//!
//! An attractor that is not known yet holds such a path, however long. So if there is none, the list is complete.
//! If there is one, its end is followed to its cycle. Either that cycle is new, and is excluded from then on; or the
//! path was only a transient, and is made longer. In `a' = b; b' = 0`, the path `01 10` ends off the fixed point `00`,
//! but no path of two updates does.

use super::exclude::exclude;
use super::path::Path;
use super::{check_memory, check_solver};
use crate::engines::trace::{Tracer, is_asked_for};
use crate::engines::{Context, Route};
use crate::ids::Id;
use crate::ir::{Network, NodeId, State};
use crate::jit::LANES;
use crate::random::Random;
use crate::sat::{Answer, Conflicts, Solver};
use crate::watch::{Halt, Stop};

pub struct LongPaths<'a> {
    network: &'a Network,
    solver: Solver,
    path: Path<'a>,
    target_length: usize,
    /// The tracer's cycles before this one are excluded from the end of the path.
    cycles_excluded: usize,
    /// The states of those among them that were asked for.
    states_asked_for: usize,
    /// The solver returns after this many conflicts, so that its lemmas can be repeated. It rises, so the search ends.
    conflicts: i32,
    /// Gives random starts for as long as they find attractors.
    explorer: Option<Random>,
}

impl<'a> LongPaths<'a> {
    pub fn new(network: &'a Network, context: &Context) -> Self {
        let thresholds = context.thresholds();
        let mut solver = Solver::new(&context.watch);
        Self {
            network,
            path: Path::new(network, &mut solver),
            solver,
            target_length: thresholds.first_path_length,
            cycles_excluded: 0,
            states_asked_for: 0,
            conflicts: thresholds.first_pause,
            explorer: thresholds.explores_first.then(|| Random::new(0)),
        }
    }

    /// Goes on until `tracer` holds every attractor.
    pub fn run(&mut self, tracer: &mut Tracer, most_states: usize, context: &Context) -> Result<(), Halt> {
        // A pause inside a call would send the search another way on each run. Calls are short, so it waits for one's end.
        self.solver.watch_with(&context.watch.without_pauses());
        self.explore(tracer, most_states, context)?;
        loop {
            self.exclude_new_cycles(tracer, most_states, context)?;
            while self.path.length() < self.target_length {
                check_solver(&self.solver, context)?;
                self.path.lengthen(&mut self.solver);
            }
            match self.solver.solve([], Conflicts::AtMost(self.conflicts)) {
                Answer::Unsatisfiable => return Ok(()),
                Answer::Unknown => self.conflicts = self.conflicts.saturating_add(1),
                Answer::Satisfiable => self.learn_from_path(tracer, context)?,
            }
            for clause in self.solver.take_lemmas() {
                if self.path.repeat_lemma(&clause, &mut self.solver) {
                    context.progress.mark(Route::RepeatedLemma);
                    context.watch.check()?;
                    check_memory(&self.solver, context)?;
                }
            }
            check_solver(&self.solver, context)?;
        }
    }

    /// Random starts find the attractors that have large basins, for far less than the solver does.
    fn explore(&mut self, tracer: &mut Tracer, most_states: usize, context: &Context) -> Result<(), Halt> {
        const FINDS_WORTH_GOING_ON: usize = 3;
        while let Some(random) = &mut self.explorer {
            let new_cycles = tracer.explore(random, context)?;
            if new_cycles < FINDS_WORTH_GOING_ON || tracer.states() > most_states {
                self.explorer = None;
            }
            context.watch.check_turn()?;
        }
        Ok(())
    }

    fn learn_from_path(&mut self, tracer: &mut Tracer, context: &Context) -> Result<(), Halt> {
        let end: State = self.path.end().iter().map(|&lit| self.solver.value(lit)).collect();
        let known = tracer.cycles.len();
        tracer.follow_states(std::slice::from_ref(&end), context)?;
        if tracer.cycles.len() == known {
            context.progress.mark(Route::LongerPath);
            self.target_length += self.target_length.div_ceil(2);
            return Ok(());
        }
        context.progress.mark(Route::SolverFindsAttractor);
        // Rare attractors come in families, a flip apart. In a wide network, each find tries other nodes.
        let neighbour = |lane: usize| {
            let node = NodeId::new((lane + known * LANES) % end.size());
            let mut state = end.clone();
            state.set(node, !end.get(node));
            state
        };
        let neighbours: Vec<State> = (0..end.size().min(LANES)).map(neighbour).collect();
        if !neighbours.is_empty() {
            tracer.follow_briefly(&neighbours, context)?;
        }
        Ok(())
    }

    /// Fails before excluding anything if the attractors are more than can be listed.
    fn exclude_new_cycles(&mut self, tracer: &Tracer, most_states: usize, context: &Context) -> Result<(), Halt> {
        let new = tracer.cycles.iter().skip(self.cycles_excluded);
        let asked_for = new.clone().filter(|cycle| is_asked_for(cycle, self.network, context));
        let states_asked_for = self.states_asked_for + asked_for.map(Vec::len).sum::<usize>();
        if states_asked_for > most_states {
            return Err(Stop::TooManyStates.into());
        }
        exclude(new.flatten().collect(), self.path.end(), &mut self.solver, context)?;
        self.cycles_excluded = tracer.cycles.len();
        self.states_asked_for = states_asked_for;
        Ok(())
    }
}
