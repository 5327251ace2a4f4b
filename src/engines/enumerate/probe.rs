//! Runs a sample of states to see how fast the network contracts, and picks the method.

use super::classes::Sweep;
use super::{KeySet, dense};
use crate::diagnostics::{grouped, plural};
use crate::jit::{LANES, Lanes, Stepper, unpack_keys};
use crate::random::Random;

#[derive(Clone, Copy)]
pub enum Method {
    /// Run each block this many updates before looking at its states.
    Funnel {
        updates: usize,
    },
    Dense,
}

impl Method {
    pub fn describe(self, sweep: &Sweep) -> String {
        match self {
            Self::Funnel { updates } => format!(
                "{} stand for all, and run {} before they are merged",
                plural(sweep.states(), "state"),
                plural(updates, "update")
            ),
            Self::Dense => format!(
                "a sample did not contract, so a table holds the successors of all {} states",
                grouped(sweep.states())
            ),
        }
    }
}

pub fn choose(sweep: &Sweep, stepper: &mut Stepper, may_be_dense: bool) -> Method {
    const CHECKPOINTS: [usize; 12] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96];
    let (size, blocks) = (sweep.size(), (sweep.blocks() >> 9).clamp(1, 24) as usize);
    if size == 0 || sweep.blocks() < 64 {
        return Method::Funnel { updates: 6 };
    }
    let (mut random, mut states) = (Random::new(0), vec![Lanes::NONE; blocks * size]);
    states.chunks_mut(size).for_each(|block| _ = sweep.fill(random.word() % sweep.blocks(), block));
    // All costs are nanoseconds a block, measured on a 3 GHz x86-64.
    let update_cost = 0.1 * stepper.cost() as f64 + 0.2 * size as f64;
    let (mut best, mut done, mut contracts) = ((f64::INFINITY, 0), 0, false);
    for updates in CHECKPOINTS {
        if updates as f64 * update_cost >= best.0 {
            break;
        }
        stepper.advance(&mut states, updates - std::mem::replace(&mut done, updates));
        let per_block: Vec<KeySet> =
            states.chunks(size).map(|block| unpack_keys(block).into_iter().collect()).collect();
        let distinct = per_block.iter().map(KeySet::len).sum::<usize>() as f64;
        let repeats = distinct - per_block.iter().flatten().copied().collect::<KeySet>().len() as f64;
        // By the birthday problem, from the states that different blocks share.
        let image = (distinct * distinct / (2.0 * repeats + 1.0)).min(sweep.states() as f64);
        contracts |= repeats > 0.0 && image * 8.0 < sweep.states() as f64 || distinct * 2.0 < (blocks * LANES) as f64;
        let lookup_cost = 4.0 + 60.0 * image / (image + 200_000.0);
        let distinct = distinct / blocks as f64;
        let cost = updates as f64 * update_cost + (distinct * (10.0 + size as f64)).min(400.0) + distinct * lookup_cost;
        best = if cost < best.0 { (cost, updates) } else { best };
    }
    if may_be_dense && !contracts && dense::fits(size) { Method::Dense } else { Method::Funnel { updates: best.1 } }
}
