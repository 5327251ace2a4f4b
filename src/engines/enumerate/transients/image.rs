//! Counts the states that have a predecessor.
//!
//! A rule that reads no open variable has one value in a whole class. Classes that differ in those values share no successor, so
//! each such *window* is counted by itself, in a set over just the other rules. On a ring that is a small part of the nodes.
//! Where the set would not fit, the window is gone through several times, for one *slice* of its successors each time.

use std::collections::BTreeMap;

use super::set::StateSet;
use crate::engines::Context;
use crate::engines::enumerate::classes::Blocks;
use crate::engines::enumerate::enumerator::Enumerator;
use crate::engines::enumerate::key::{Key, key_of};
use crate::engines::enumerate::portions::{Portions, all_done};
use crate::engines::enumerate::residuals::RuleTables;
use crate::ids::Id;
use crate::ir::NodeId;
use crate::jit::{LANES, Lanes, Stepper, WIDE_BLOCKS, unpack_keys};
use crate::watch::Halt;

struct Job<'a> {
    blocks: Blocks,
    /// The nodes whose rules read an open variable.
    varying: Vec<NodeId>,
    guard: Option<NodeId>,
    /// The first so many of them pick the slice.
    slicing: usize,
    context: &'a Context,
}

/// States with the `guard` on are not counted.
pub fn count(enumerator: &Enumerator, guard: Option<NodeId>, context: &Context) -> Result<u64, Halt> {
    let network = enumerator.network();
    let plain = Blocks::plain(network.size());
    let states = plain.states();
    let blocks = plain.merged(&RuleTables::new(network), states, &context.watch);
    let supports = network.supports();
    let varying =
        network.nodes().filter(|&node| supports[node].iter().any(|var| blocks.open().contains(var))).collect();
    let mut job = Job { blocks, varying, guard, slicing: 0, context };
    let windows = job.windows(&mut enumerator.stepper().clone());

    let largest = windows.iter().map(|classes| job.states_in(classes)).max().unwrap_or(0);
    let is_long = largest > context.thresholds().blocks_per_portion * 16 * LANES as u64;
    let threads = if is_long || windows.len() > 1 { context.threads.count() } else { 1 };
    while job.slicing < job.varying.len() {
        let bytes = StateSet::bytes(job.varying.len() - job.slicing, largest >> job.slicing);
        let leaves_threads_idle = is_long && (windows.len() << job.slicing) < threads;
        if !leaves_threads_idle && context.memory.fit(2 * bytes * threads as u64).is_ok() {
            break;
        }
        job.slicing += 1;
    }

    let slices: Vec<u64> = (0..1 << job.slicing).collect();
    let portions = Portions::new(0..(windows.len() * slices.len()) as u64, 1, context).with_threads(threads);
    let counts = all_done(portions.on_every_thread(|| {
        let mut stepper = enumerator.stepper().clone();
        let mut count = 0;
        portions.take_each(|numbers| {
            let number = numbers.start as usize;
            count += job.count_slice(&windows[number / slices.len()], slices[number % slices.len()], &mut stepper)?;
            Ok(())
        })?;
        Ok(count)
    }))?;
    Ok(counts.into_iter().sum())
}

impl Job<'_> {
    /// The first block of each class, by window.
    fn windows(&self, stepper: &mut Stepper) -> Vec<Vec<u64>> {
        let varying = key_of(self.varying.iter().copied());
        let mut block = vec![Lanes::NONE; self.blocks.size()];
        let mut windows: BTreeMap<Key, Vec<u64>> = BTreeMap::new();
        for first in (0..self.blocks.count()).step_by(self.blocks.in_a_class() as usize) {
            self.blocks.fill(first, &mut block);
            stepper.advance(&mut block, 1);
            let successor = crate::jit::first_state(&block).words()[0];
            windows.entry(successor & !varying).or_default().push(first);
        }
        windows.into_values().collect()
    }

    fn states_in(&self, classes: &[u64]) -> u64 {
        classes.len() as u64 * self.blocks.in_a_class() * self.blocks.lanes() as u64
    }

    fn count_slice(&self, classes: &[u64], slice: u64, stepper: &mut Stepper) -> Result<u64, Halt> {
        const BATCHES_PER_CHECK: u64 = 1 << 10;
        let size = self.blocks.size();
        let mut set = StateSet::new(self.varying.len() - self.slicing, self.states_in(classes) >> self.slicing);
        let at_once = self.blocks.in_a_class().min(2 * WIDE_BLOCKS as u64);
        let mut blocks = vec![Lanes::NONE; at_once as usize * size];
        let mut rows = Vec::new();
        let mut kept = Vec::new();
        let firsts =
            classes.iter().flat_map(|&first| (first..first + self.blocks.in_a_class()).step_by(at_once as usize));
        for (batch, first) in (1..).zip(firsts) {
            for (index, block) in (first..).zip(blocks.chunks_mut(size)) {
                self.blocks.fill(index, block);
            }
            stepper.advance(&mut blocks, 1);
            for block in blocks.chunks(size) {
                let mut counted = self.guard.map_or(Lanes::ALL, |guard| !block[guard.index()]);
                let (slicing, others) = self.varying.split_at(self.slicing);
                for (bit, node) in slicing.iter().enumerate() {
                    counted = counted & (block[node.index()] ^ Lanes::splat((slice >> bit) & 1 == 0));
                }
                rows.clear();
                rows.extend(others.iter().map(|node| block[node.index()]));
                if counted == Lanes::ALL {
                    set.extend(&unpack_keys(&rows));
                } else if counted != Lanes::NONE {
                    let keys = unpack_keys(&rows);
                    kept.clear();
                    kept.extend(counted.ones().map(|lane| keys[lane]));
                    set.extend(&kept);
                }
            }
            if batch % BATCHES_PER_CHECK == 0 {
                self.context.watch.check_turn()?;
            }
        }
        Ok(set.count())
    }
}
