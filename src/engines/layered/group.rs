//! Some basins that share a diagram, on their way from the cycles back to the first states.
//!
//! They first grow under the last stage of the update. The *frontier* is the states that need exactly k updates to reach a
//! cycle. Its predecessors are those that need k + 1, and the basins are whole once there are none. Only the frontier is
//! taken back, since it is far smaller than all that has been reached. It is added to that in the same order of the
//! variables, which also keeps its own order from drifting. The whole basins then go one step back under each earlier stage.
//!
//! Basins that have little in common are better apart: each gets the order that suits it, and a thread. So a large
//! group is divided, unless its halves are nearly as large as itself.

use num_bigint::BigUint;

use super::diagram::{BasinId, Diagram};
use super::walk::{Sifting, Walk};
use crate::engines::stages::nodes_that_feed_cycles;
use crate::engines::{Context, Route};
use crate::ir::{Levels, Network, State};
use crate::watch::{Halt, Stop};

pub struct Group {
    /// All that has been reached, the frontier too.
    basins: Walk,
    frontier: Walk,
    /// Whether the frontier is still the cycles, which are among their own predecessors.
    is_on_cycles: bool,
    /// The stages before the last that it has yet to go back through.
    stages_left: usize,
    /// The size at which it was last found better left whole.
    undivided_size: usize,
}

impl Group {
    pub fn on_cycles(states: &[(&State, BasinId)], stages: &[Network], context: &Context) -> Result<Self, Stop> {
        let (last, earlier) = stages.split_last().expect("the first stage is the network itself");
        let feeds_a_cycle = last.membership(&nodes_that_feed_cycles(last));
        let mut nodes = last.regulators_first();
        nodes.retain(|&node| feeds_a_cycle[node]);
        let cycles = Diagram::of_states(states, &nodes, context)?;
        Ok(Self {
            basins: Walk::new(cycles.clone()),
            frontier: Walk::new(cycles),
            is_on_cycles: true,
            stages_left: earlier.len(),
            undivided_size: 0,
        })
    }

    fn is_growing(&self) -> bool {
        !self.frontier.diagram.is_empty()
    }

    pub fn is_finished(&self) -> bool {
        !self.is_growing() && self.stages_left == 0
    }

    pub fn basin_sizes(self, levels: &Levels, context: &Context) -> Result<Vec<(BasinId, BigUint)>, Stop> {
        self.basins.diagram.basin_sizes(levels, context)
    }

    /// After a pause, the same call goes on.
    pub fn step_back(&mut self, stages: &[Network], context: &Context) -> Result<(), Halt> {
        if self.is_growing() {
            return self.grow(&stages[stages.len() - 1], context);
        }
        if !self.basins.is_within_a_step() {
            self.basins.plan(Sifting::Thorough, context);
        }
        let stage = self.stages_left - 1;
        self.basins.step_back(&stages[stage], stage == 0, context)?;
        self.stages_left = stage;
        Ok(())
    }

    fn grow(&mut self, network: &Network, context: &Context) -> Result<(), Halt> {
        const GROWTH_BETWEEN_SIFTINGS: f64 = 1.5;
        self.basins.finish_sifting(context)?;
        self.frontier.step_back(network, false, context)?;
        let frontier = &mut self.frontier.diagram;
        let basins = &mut self.basins.diagram;
        if self.is_on_cycles {
            self.is_on_cycles = false;
            basins.align_with(frontier, context)?;
            let off_cycles = frontier.combined(basins, |end, cycle| end.filter(|_| cycle.is_none()), context)?;
            *basins = std::mem::replace(frontier, off_cycles);
        } else {
            frontier.align_with(basins, context)?;
            *basins = basins.combined(frontier, Option::or, context)?;
        }
        if !self.is_growing() {
            self.undivided_size = 0;
        } else if self.basins.has_grown(GROWTH_BETWEEN_SIFTINGS) {
            self.basins.plan(Sifting::Thorough, context);
        }
        Ok(())
    }

    /// `None` if it is better left whole for now.
    pub fn halves(&mut self, context: &Context) -> Result<Option<Vec<Self>>, Stop> {
        let whole = &self.basins.diagram;
        let size = whole.size();
        let is_large = size > context.thresholds().undivided_layers.max(2 * self.undivided_size);
        let moving = if self.is_growing() { &self.frontier } else { &self.basins };
        if !is_large || moving.is_within_a_step() {
            return Ok(None);
        }
        let mut basins: Vec<BasinId> = whole.ends.iter().flatten().copied().collect();
        if basins.len() < 2 {
            return Ok(None);
        }
        basins.sort_unstable();
        let middle = basins[basins.len() / 2];
        let first = self.part(|basin| basin < middle, context)?;
        let second = self.part(|basin| basin >= middle, context)?;
        // Growing takes many steps, each of which would repeat the work on what the halves share.
        let most_overlap = context.thresholds().overlap_of_halves / if self.is_growing() { 5.0 } else { 1.0 };
        let size_of_halves = first.basins.diagram.size() + second.basins.diagram.size();
        if size_of_halves as f64 > (1.0 + most_overlap) * size as f64 {
            self.undivided_size = size;
            return Ok(None);
        }
        context.progress.mark(Route::BasinsDivided);
        Ok(Some(vec![first, second]))
    }

    fn part(&self, is_wanted: impl Fn(BasinId) -> bool + Copy, context: &Context) -> Result<Self, Stop> {
        let mut basins = Walk::new(self.basins.diagram.filtered(is_wanted, context)?);
        basins.plan(Sifting::Thorough, context);
        let frontier = Walk::new(self.frontier.diagram.filtered(is_wanted, context)?);
        Ok(Self { basins, frontier, undivided_size: 0, ..*self })
    }
}
