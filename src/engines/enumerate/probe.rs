//! Runs a sample of states to see how fast the network contracts, and picks the approach.
//!
//! Each further update of a block costs time, but leaves fewer distinct states to gather and look up.
//! So a few random blocks are run on, both costs are estimated at each checkpoint, and the cheapest number
//! of updates wins. If the states never come together, a table of all successors is the better approach.
//!
//! A look-up is slow when the image, the set that all states have reached by then, outgrows the cache.
//! Its size follows from the birthday problem: `n` draws from `m` states repeat about `n² / 2m` times, so
//! 1,000 states with 50 repeats suggest an image of 10,000.
//!
//! A bad guess only costs time. The seed is fixed and nothing is timed, so all shards choose alike.

use super::classes::Blocks;
use super::{KeySet, dense};
use crate::diagnostics::{grouped, plural};
use crate::jit::{LANES, Lanes, Stepper, unpack_keys};
use crate::random::Random;

#[derive(Clone, Copy)]
pub enum Approach {
    Funnel(Contraction),
    Dense,
}

/// How far to run each block before looking at its states, and what to expect then.
#[derive(Clone, Copy)]
pub struct Contraction {
    pub updates: usize,
    /// Roughly how many states are common.
    pub image: usize,
    /// Whether a block has only a few distinct states.
    pub lanes_meet: bool,
}

impl Approach {
    pub fn describe(self, blocks: &Blocks) -> String {
        match self {
            Self::Funnel(Contraction { updates, .. }) => format!(
                "{} stand for all, and run {} before they are merged",
                plural(blocks.states(), "state"),
                plural(updates, "update")
            ),
            Self::Dense => format!(
                "a sample did not contract, so a table holds the successors of all {} states",
                grouped(blocks.states())
            ),
        }
    }
}

pub fn choose(blocks: &Blocks, stepper: &mut Stepper, may_be_dense: bool) -> Approach {
    const CHECKPOINTS: [usize; 12] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96];
    let size = blocks.size();
    let mut best = Contraction { updates: 6, image: LANES, lanes_meet: true };
    if size == 0 || blocks.count() < 64 {
        return Approach::Funnel(best);
    }
    let mut states = random_blocks(blocks);
    // All costs are nanoseconds a block, measured on a 3 GHz x86-64.
    let update_cost = 0.07 * stepper.cost() as f64 + 0.2 * size as f64;
    let mut least_cost = f64::INFINITY;
    let mut updates_done = 0;
    let mut contracts = false;
    for updates in CHECKPOINTS {
        let running_cost = updates as f64 * update_cost;
        if running_cost >= least_cost {
            break;
        }
        stepper.advance(&mut states, updates - updates_done);
        updates_done = updates;
        let sample = Sample::of(&states, blocks);
        contracts |= sample.has_contracted();
        let cost = (running_cost + sample.gathering_cost(size)) / sample.share_kept();
        if cost < least_cost {
            least_cost = cost;
            best = Contraction { updates, image: sample.image() as usize, lanes_meet: sample.lanes_meet(size) };
        }
    }
    if may_be_dense && !contracts && dense::fits(size) { Approach::Dense } else { Approach::Funnel(best) }
}

fn random_blocks(blocks: &Blocks) -> Vec<Lanes> {
    let count = (blocks.count() / 512).clamp(1, 24) as usize;
    let mut random = Random::new(0);
    let mut states = vec![Lanes::NONE; count * blocks.size()];
    for block in states.chunks_mut(blocks.size()) {
        blocks.fill(random.word() % blocks.count(), block);
    }
    states
}

/// How far the states of some blocks have come together.
struct Sample {
    blocks: f64,
    /// The distinct states of each block, added up.
    distinct: f64,
    /// How many of those are in an earlier block too.
    repeats: f64,
    /// The states that the blocks were drawn from.
    all_states: f64,
}

impl Sample {
    fn of(states: &[Lanes], blocks: &Blocks) -> Self {
        let per_block: Vec<KeySet> =
            states.chunks(blocks.size()).map(|block| unpack_keys(block).into_iter().collect()).collect();
        let distinct: usize = per_block.iter().map(KeySet::len).sum();
        let overall: KeySet = per_block.iter().flatten().copied().collect();
        Self {
            blocks: per_block.len() as f64,
            distinct: distinct as f64,
            repeats: (distinct - overall.len()) as f64,
            all_states: blocks.states() as f64,
        }
    }

    fn image(&self) -> f64 {
        (self.distinct * self.distinct / (2.0 * self.repeats + 1.0)).min(self.all_states)
    }

    fn has_contracted(&self) -> bool {
        let blocks_meet = self.repeats > 0.0 && self.image() * 8.0 < self.all_states;
        let lanes_meet = self.distinct * 2.0 < self.blocks * LANES as f64;
        blocks_meet || lanes_meet
    }

    fn distinct_per_block(&self) -> f64 {
        self.distinct / self.blocks
    }

    fn cost_of_picking_out(&self, size: usize) -> f64 {
        self.distinct_per_block() * (10.0 + size as f64)
    }

    fn cost_of_transposing(&self) -> f64 {
        let image = self.image();
        let one_slot = 1.2 + 2.0 * image / (image + 30_000.0);
        60.0 + LANES as f64 * one_slot
    }

    /// Whether picking equal states out of a block is cheaper than transposing it.
    fn lanes_meet(&self, size: usize) -> bool {
        self.cost_of_picking_out(size) < self.cost_of_transposing()
    }

    fn gathering_cost(&self, size: usize) -> f64 {
        self.cost_of_picking_out(size).min(self.cost_of_transposing())
    }

    /// The others are spilt, and have to be run again.
    fn share_kept(&self) -> f64 {
        1.0 / (1.0 + self.image().min(1_000_000.0) / 50_000.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_tell_the_size_of_the_image() {
        let sample = Sample { blocks: 8.0, distinct: 1_000.0, repeats: 50.0, all_states: 1e6 };
        assert_eq!(sample.image().round(), 9_901.0);
        assert!(sample.has_contracted());
        assert_eq!(Sample { all_states: 5_000.0, ..sample }.image(), 5_000.0);
    }

    #[test]
    fn a_sample_without_repeats_has_contracted_only_if_its_lanes_met() {
        let sample = Sample { blocks: 8.0, distinct: 512.0, repeats: 0.0, all_states: 1e12 };
        assert!(!sample.has_contracted());
        assert!(Sample { distinct: 511.0, ..sample }.has_contracted());
    }
}
