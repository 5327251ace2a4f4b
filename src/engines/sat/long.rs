//! The search of Dubrova and Teslenko (arXiv:0901.4448): ask for a long path whose end is on no known attractor.
//!
//! An attractor that is not known yet holds such a path, however long. So if there is none, the list is complete.
//! If there is one, its end is followed to its cycle. Either that cycle is new, and is excluded from then on; or the
//! path was only a transient, and is made longer. In `a' = b; b' = 0`, the path `01 10` ends off the fixed point `00`,
//! but no path of two updates does.
//!
//! The [`SlidingSolver`] is asked first. If the network is too large or too hard for it, a [`Path`] in CaDiCaL takes over.

use super::frames::Frames;
use super::path::{Path, Reply};
use super::sliding::SlidingSolver;
use crate::engines::trace::{CycleId, Tracer};
use crate::engines::{Context, Route, Technique};
use crate::ids::Id;
use crate::ir::{Network, NodeId, State};
use crate::jit::LANES;
use crate::watch::{Halt, Stop};

pub struct LongPaths<'a> {
    network: &'a Network,
    frames: Frames<'a>,
    /// Made once there is a question for it.
    finder: Option<PathFinder>,
    length: usize,
    /// The tracer's cycles before this one are excluded from the end of the path.
    cycles_excluded: usize,
    /// The cycles whose neighbours have not been followed, the newest last.
    unexplored: Vec<CycleId>,
}

enum PathFinder {
    Sliding(Box<SlidingSolver>),
    Cadical(Box<Path>),
}

impl<'a> LongPaths<'a> {
    pub fn new(network: &'a Network, context: &Context) -> Self {
        let thresholds = context.thresholds();
        Self {
            network,
            frames: Frames::new(network),
            finder: None,
            length: thresholds.first_path_length,
            cycles_excluded: 0,
            unexplored: Vec::new(),
        }
    }

    /// Goes on until `tracer` holds every attractor.
    pub fn run(&mut self, tracer: &mut Tracer, most_states: usize, context: &Context) -> Result<(), Halt> {
        loop {
            if tracer.states_asked_for(self.network, context) > most_states {
                return Err(Stop::TooManyStates.into());
            }
            let mut finder = self.take_finder(tracer, context);
            let reply = self.ask(&mut finder, tracer, context);
            self.finder = Some(finder);
            match reply? {
                Reply::NoPath => return Ok(()),
                Reply::Undecided => {}
                Reply::EndsAt(end) => self.learn_from_path(&end, tracer, most_states, context)?,
            }
            context.watch.check_turn()?;
        }
    }

    /// The one to ask next. Once CaDiCaL has taken over, it stays.
    fn take_finder(&mut self, tracer: &Tracer, context: &Context) -> PathFinder {
        /// With more, the sliding solver spends its effort on their clauses alone.
        const MOST_KNOWN_STATES: usize = 2_000;
        let knows_few_states = tracer.states() <= MOST_KNOWN_STATES;
        let sliding = match self.finder.take() {
            Some(PathFinder::Cadical(path)) => return PathFinder::Cadical(path),
            Some(PathFinder::Sliding(solver)) => Some(solver),
            None if knows_few_states && context.uses(Technique::SlidingSolver) => {
                SlidingSolver::new(self.network, &self.frames).map(Box::new)
            }
            None => None,
        };
        let mut lemmas = Vec::new();
        if let Some(solver) = sliding {
            let fits = knows_few_states && solver.has_room_for(self.length);
            if fits && solver.effort() < context.thresholds().sliding_effort {
                return PathFinder::Sliding(solver);
            }
            lemmas = solver.lemmas();
        }
        if !lemmas.is_empty() {
            context.progress.mark(Route::LemmasHandedOver);
        }
        self.cycles_excluded = 0;
        PathFinder::Cadical(Box::new(Path::new(&self.frames, lemmas, context)))
    }

    /// Asks for a path that ends on none of the tracer's cycles.
    fn ask(&mut self, finder: &mut PathFinder, tracer: &Tracer, context: &Context) -> Result<Reply, Halt> {
        let new_states = tracer.cycles.iter().skip(self.cycles_excluded).flatten();
        match finder {
            PathFinder::Sliding(solver) => {
                context.progress.mark(Route::SlidingSolver);
                for state in new_states {
                    solver.exclude(state);
                }
                self.cycles_excluded = tracer.cycles.len();
                Ok(solver.ask(self.length))
            }
            PathFinder::Cadical(path) => {
                path.exclude(new_states, context)?;
                self.cycles_excluded = tracer.cycles.len();
                path.ask(self.length, &self.frames, context)
            }
        }
    }

    fn learn_from_path(
        &mut self,
        end: &State,
        tracer: &mut Tracer,
        most_states: usize,
        context: &Context,
    ) -> Result<(), Halt> {
        let known = tracer.cycles.len();
        tracer.follow_states(std::slice::from_ref(end), context)?;
        if tracer.cycles.len() == known {
            context.progress.mark(Route::LongerPath);
            self.length += self.length.div_ceil(2);
            return Ok(());
        }
        context.progress.mark(Route::SolverFindsAttractor);
        if !context.uses(Technique::Neighbours) {
            return Ok(());
        }
        self.unexplored.push(CycleId::new(known));
        self.follow_neighbours(tracer, most_states, context)
    }

    /// Rare attractors come in families, a flip apart. So the neighbours of each find are followed, and those of their finds.
    fn follow_neighbours(&mut self, tracer: &mut Tracer, most_states: usize, context: &Context) -> Result<(), Halt> {
        /// A call of the solver costs more than following this many blocks, and finds one attractor.
        const BLOCKS_IN_VAIN: usize = 64;
        let mut in_vain = 0;
        while in_vain < BLOCKS_IN_VAIN
            && tracer.states() <= most_states
            && let Some(cycle) = self.unexplored.pop()
        {
            let known = tracer.cycles.len();
            tracer.follow_briefly(&neighbours(&tracer.cycles[cycle][0], cycle.index() * LANES), context)?;
            self.unexplored.extend(tracer.cycles.ids().skip(known));
            in_vain = if tracer.cycles.len() == known { in_vain + 1 } else { 0 };
            context.watch.check_turn()?;
        }
        Ok(())
    }
}

/// One block of the states that are a flip from `state`. In a wide network, `first` decides which.
fn neighbours(state: &State, first: usize) -> Vec<State> {
    let flipped = |lane: usize| {
        let node = NodeId::new((first + lane) % state.size());
        let mut neighbour = state.clone();
        neighbour.set(node, !state.get(node));
        neighbour
    };
    (0..state.size().min(LANES)).map(flipped).collect()
}
