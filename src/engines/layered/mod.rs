//! Basin sizes by layered BDDs, whose order of the variables follows the update.
//!
//! The predecessors of a set are the set with each rule put in for its node. A BDD package puts in all rules at once and
//! keeps one order throughout, and what it builds on the way can be a hundred times the result. Here the rules go in one at
//! a time. A rule's regulators take the place of its node in the order, and sifting mends that order as the work goes on, so
//! nothing on the way is much larger than the result. One diagram holds many basins, which share what they have in common.
//!
//! A `group` of basins goes from its cycles back to the first states, where `count` gives their sizes. It moves a `diagram`
//! with a `walk`, which is made of `substitute` and `reorder`. Diagrams also serve as a `function` on their own, and as the copy
//! on which OxiDD's BDDs are sifted.

mod count;
mod diagram;
mod function;
mod group;
mod numbering;
mod reorder;
mod rule;
mod substitute;
mod walk;

use diagram::BasinId;
pub use diagram::{Diagram, Edges, Layer, Variable};
pub use function::{Fate, Function};
use group::Group;
use num_bigint::BigUint;
pub use numbering::EntryId;
pub use reorder::Sifter;
use rustc_hash::FxHashMap;

use super::stages::stages;
use super::trace::Tracer;
use super::{BasinSizes, Context, Engine, Route, Turn};
use crate::ids::{Id, ids};
use crate::ir::{Network, State};
use crate::jit::{LANES, Stepper};
use crate::random::Random;
use crate::system::System;
use crate::watch::{Halt, Stop};

/// Counts the real states in the basins of cycles.
pub struct LayeredBasins<'a> {
    system: &'a System<'a>,
    cycles: &'a [Vec<State>],
    are_all: bool,
    /// Empty until the first turn.
    stages: Vec<Network>,
    /// The basin that is not grown, since it has the states that the others leave.
    remainder: Option<BasinId>,
    /// A stop can leave a diagram half rewritten, so it is the end.
    progress: Result<Progress, Stop>,
}

#[derive(Default)]
struct Progress {
    unfinished: Vec<Group>,
    sizes: Vec<(BasinId, BigUint)>,
}

impl<'a> LayeredBasins<'a> {
    /// It is quicker if `cycles` `are_all` the attractors.
    pub fn new(system: &'a System<'a>, cycles: &'a [Vec<State>], are_all: bool) -> Self {
        Self { system, cycles, are_all, stages: Vec::new(), remainder: None, progress: Ok(Progress::default()) }
    }

    fn take_turn(&mut self, mut progress: Progress, context: &Context) -> Result<Progress, Stop> {
        if self.stages.is_empty() {
            progress.unfinished.push(self.start(context)?);
        }
        let mut later = self.advance_all(progress.unfinished, context)?;
        later.sizes.append(&mut progress.sizes);
        Ok(later)
    }

    fn start(&mut self, context: &Context) -> Result<Group, Stop> {
        /// Each rule costs time in proportion to the layers.
        const MOST_NODES: usize = 3_000;
        /// Finding the stages cannot be paused.
        const MOST_GATES: usize = 100_000;
        if self.system.network.size() > MOST_NODES || self.system.network.circuit.size() > MOST_GATES {
            return Err(Stop::TooLargeForBdds(self.system.network.size()));
        }
        self.stages = stages(&self.system.network);
        if self.are_all {
            let unpaused = context.watched_by(context.watch.without_pauses());
            self.remainder = self.likely_largest(&unpaused).map_err(Halt::outside_a_race)?;
        }
        let grown = ids(self.cycles.len()).zip(self.cycles).filter(|&(basin, _)| Some(basin) != self.remainder);
        let states: Vec<_> = grown.flat_map(|(basin, cycle)| cycle.iter().map(move |state| (state, basin))).collect();
        Group::on_cycles(&states, &self.stages, context)
    }

    /// The basin that most of a few random states are in. It tends to be the hardest to grow.
    fn likely_largest(&self, context: &Context) -> Result<Option<BasinId>, Halt> {
        const MOST_UPDATES: u64 = 1_000;
        let mut tracer = Tracer::new(Stepper::new(&self.system.network, context.compilation));
        let starts = tracer.random_block(&mut Random::new(0));
        let mut hits = FxHashMap::default();
        for cycle in tracer.follow(starts, LANES, MOST_UPDATES, context)? {
            *hits.entry(cycle).or_insert(0) += 1;
        }
        let Some((&cycle, _)) = hits.iter().max_by_key(|&(&cycle, &hits)| (hits, cycle)) else { return Ok(None) };
        let state = &tracer.cycles[cycle][0];
        Ok(self.cycles.iter().position(|known| known.contains(state)).map(BasinId::new))
    }

    /// Until all are counted, or the turn is over.
    fn advance_all(&self, groups: Vec<Group>, context: &Context) -> Result<Progress, Stop> {
        let mut all = Progress::default();
        for progress in context.threads.map(groups, |group| self.advance(group, context)) {
            let Progress { unfinished, sizes } = progress?;
            all.unfinished.extend(unfinished);
            all.sizes.extend(sizes);
        }
        Ok(all)
    }

    fn advance(&self, mut group: Group, context: &Context) -> Result<Progress, Stop> {
        while !group.is_finished() {
            if let Some(halves) = group.halves(context)? {
                drop(group);
                return self.advance_all(halves, context);
            }
            match group.step_back(&self.stages, context) {
                Ok(()) => {}
                Err(Halt::Pause) => return Ok(Progress { unfinished: vec![group], sizes: Vec::new() }),
                Err(Halt::Stop(stop)) => return Err(stop),
            }
        }
        Ok(Progress { unfinished: Vec::new(), sizes: group.basin_sizes(&self.system.levels, context)? })
    }

    fn answer(&self, counted: &[(BasinId, BigUint)]) -> Vec<BigUint> {
        let mut sizes = vec![BigUint::ZERO; self.cycles.len()];
        for (basin, size) in counted {
            sizes[basin.index()].clone_from(size);
        }
        if let Some(basin) = self.remainder {
            sizes[basin.index()] = self.system.levels.state_count() - sizes.iter().sum::<BigUint>();
        }
        sizes
    }
}

impl Engine<BasinSizes> for LayeredBasins<'_> {
    fn resume(&mut self, context: &Context) -> Turn<BasinSizes> {
        let progress = std::mem::replace(&mut self.progress, Ok(Progress::default()));
        self.progress = progress.and_then(|progress| self.take_turn(progress, context));
        match &self.progress {
            Err(stop) => Turn::of(Err((*stop).into())),
            Ok(progress) if !progress.unfinished.is_empty() => Turn::Paused,
            Ok(progress) => {
                context.progress.mark(Route::BasinsByLayers);
                context.progress.advance(1.0);
                Turn::Finished(Ok(self.answer(&progress.sizes)))
            }
        }
    }
}
