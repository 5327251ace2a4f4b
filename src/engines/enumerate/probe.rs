//! Runs a sample of states to see how fast the network contracts, and so how far a funnel should run them.
//!
//! Each further update of a block costs time, but leaves fewer distinct states to gather and look up.
//! So a few random blocks are run on, both costs are estimated at each checkpoint, and the cheapest number of updates wins.
//!
//! A look-up is slow when the image, the set that all states have reached by then, outgrows the cache.
//! Its size follows from the birthday problem: `n` draws from `m` states repeat about `n² / 2m` times, so
//! 1,000 states with 50 repeats suggest an image of 10,000. A few repeats say little, so then a larger sample is run.
//!
//! A bad guess only costs time. The seed is fixed and nothing is timed, so equal costs give equal choices on every machine.

use std::hash::BuildHasherDefault;

use super::classes::Blocks;
use super::key::{Key, KeyHasher};
use crate::engines::Thresholds;
use crate::jit::{LANES, Lanes, Stepper, WIDE_BLOCKS, unpack_keys};
use crate::random::Random;

/// How far to run each block before looking at its states, and what to expect then.
#[derive(Clone, Copy)]
pub struct Contraction {
    pub updates: usize,
    /// Roughly how many states are common.
    pub image: usize,
    /// Roughly how many states are on cycles, if the sample stopped merging.
    pub periodic_states: Option<usize>,
    /// Whether a block has only a few distinct states.
    pub lanes_meet: bool,
    /// Roughly what a block costs until it is gathered for good.
    pub nanoseconds: f64,
}

impl Contraction {
    /// Whether it pays to run only the distinct successors of all states, in place of `blocks`.
    pub fn favours_windows(self, blocks: &Blocks, stepper: &Stepper, thresholds: &Thresholds) -> bool {
        /// Filling a block, transposing it and counting its states.
        const COUNTING_NANOSECONDS: f64 = 100.0;
        /// That many states are left after one update, unless states hardly merge.
        const SHARE_LEFT: f64 = 0.4;
        let all_blocks = (1u64 << blocks.size()) as f64 / LANES as f64;
        let cost = all_blocks * (update_nanoseconds(stepper, stepper.is_wide()) + COUNTING_NANOSECONDS);
        let saving = (1.0 - SHARE_LEFT) * blocks.count() as f64 * self.nanoseconds;
        cost * thresholds.window_penalty <= saving
    }
}

/// Of one block, in a long call. All costs here were measured on a 3 GHz x86-64.
pub fn update_nanoseconds(stepper: &Stepper, is_wide: bool) -> f64 {
    let narrow = 0.07 * stepper.cost() as f64 + 0.2 * stepper.size() as f64;
    if is_wide { narrow / WIDE_BLOCKS as f64 } else { narrow }
}

/// For a job that is too short to probe.
const UNPROBED: Contraction =
    Contraction { updates: 6, image: LANES, periodic_states: None, lanes_meet: true, nanoseconds: 0.0 };

/// `states` stand for all, and an update of a block takes `update_cost` nanoseconds.
pub fn contraction(blocks: &Blocks, states: u64, update_cost: f64, stepper: &mut Stepper) -> Contraction {
    const FIRST_SAMPLE: u64 = 24;
    const SECOND_SAMPLE: u64 = 192;
    /// The first sample has under ten repeats in a larger image.
    const LARGEST_SURE_IMAGE: usize = 500_000;
    if blocks.size() == 0 || blocks.count() < 64 {
        return UNPROBED;
    }
    let affordable = (blocks.count() / 512).min(states / LANES as u64 / 128).max(1);
    let first = trial(affordable.min(FIRST_SAMPLE), blocks, update_cost, stepper);
    if first.image > LARGEST_SURE_IMAGE && affordable > FIRST_SAMPLE {
        return trial(affordable.min(SECOND_SAMPLE), blocks, update_cost, stepper);
    }
    first
}

/// Whether states come together at all. It costs far less than finding out how fast they do.
pub fn contracts(blocks: &Blocks, stepper: &mut Stepper) -> bool {
    /// A map that is as good as random has a fiftieth of its states left by then.
    const UPDATES: usize = 96;
    const MOST_BLOCKS: u64 = 512;
    if blocks.size() == 0 || blocks.count() < 64 {
        return true;
    }
    // So many have some repeats in a sixteenth of the states.
    let count = (blocks.states().isqrt() / LANES as u64).clamp(2, MOST_BLOCKS);
    let mut states = random_blocks(count as usize, blocks);
    stepper.advance(&mut states, UPDATES);
    Sample::of(&states, blocks).has_contracted()
}

fn trial(count: u64, blocks: &Blocks, update_cost: f64, stepper: &mut Stepper) -> Contraction {
    const CHECKPOINTS: [usize; 17] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512];
    let size = blocks.size();
    let mut states = random_blocks(count as usize, blocks);
    let mut best = Contraction { nanoseconds: f64::INFINITY, ..UNPROBED };
    let mut updates_done = 0;
    let mut images = Vec::new();
    for updates in CHECKPOINTS {
        let running_cost = updates as f64 * update_cost;
        if running_cost >= best.nanoseconds {
            break;
        }
        stepper.advance(&mut states, updates - updates_done);
        updates_done = updates;
        let sample = Sample::of(&states, blocks);
        let nanoseconds = (running_cost + sample.gathering_cost(size)) / sample.share_kept();
        if nanoseconds < best.nanoseconds {
            let (image, lanes_meet) = (sample.image() as usize, sample.lanes_meet(size));
            best = Contraction { updates, image, periodic_states: None, lanes_meet, nanoseconds };
        }
        images.push(sample.image());
    }
    Contraction { periodic_states: lasting_image(&images), ..best }
}

/// The last of the images at the checkpoints, if twice the updates hardly shrank it.
fn lasting_image(images: &[f64]) -> Option<usize> {
    let [.., at_half, _, last] = *images else { return None };
    (last > 0.8 * at_half).then_some(last as usize)
}

fn random_blocks(count: usize, blocks: &Blocks) -> Vec<Lanes> {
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
        let count = states.len() / blocks.size();
        let mut last_block_of: std::collections::HashMap<Key, usize, BuildHasherDefault<KeyHasher>> =
            Default::default();
        last_block_of.reserve(count * LANES);
        let mut distinct = 0;
        for (number, block) in states.chunks(blocks.size()).enumerate() {
            for key in unpack_keys(block) {
                distinct += usize::from(last_block_of.insert(key, number) != Some(number));
            }
        }
        Self {
            blocks: count as f64,
            distinct: distinct as f64,
            repeats: (distinct - last_block_of.len()) as f64,
            all_states: blocks.states() as f64,
        }
    }

    fn image(&self) -> f64 {
        (self.distinct * self.distinct / (2.0 * self.repeats + 1.0)).min(self.all_states)
    }

    fn has_contracted(&self) -> bool {
        let blocks_meet = self.repeats > 0.0 && self.image() * 16.0 < self.all_states;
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

    /// The others are spilt, and have to be run again. Once nearly all are, a larger image costs no more.
    fn share_kept(&self) -> f64 {
        1.0 / (1.0 + self.image().min(self.all_states / 8.0) / 100_000.0)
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
    fn an_image_lasts_only_if_it_has_stopped_shrinking() {
        assert_eq!(lasting_image(&[900.0, 110.0, 100.0, 100.0]), Some(100));
        assert_eq!(lasting_image(&[900.0, 200.0, 150.0, 100.0]), None);
        assert_eq!(lasting_image(&[100.0, 100.0]), None);
    }

    #[test]
    fn a_sample_without_repeats_has_contracted_only_if_its_lanes_met() {
        let sample = Sample { blocks: 8.0, distinct: 512.0, repeats: 0.0, all_states: 1e12 };
        assert!(!sample.has_contracted());
        assert!(Sample { distinct: 511.0, ..sample }.has_contracted());
    }
}
