//! The states to run. Assignments of the first variables that leave the same update are
//! one class, run once and counted with a weight.
//!
//! If the rules read `a` and `b` only as `a | b`, then `ab` = 01, 10 and 11 have the same successor whatever
//! the other nodes are, and so end on the same attractor. It is enough to run 00 with weight 1 and 01 with
//! weight 3, which is half of the states. No attractor is lost, and basins are the sums of the weights.
//!
//! Classes are built a variable at a time, like the levels of a BDD: each class splits on the variable's
//! value, and those that then have the same signature (see `residuals`) are merged. The variables left over
//! are open, and take every value in every class.
//!
//! Shards divide the blocks by number, so the classes and their order must be the same on every machine.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::key::{Key, key_bit};
use super::residuals::{Residuals, RuleTables, Signature, Transition, scaled_log};
use crate::ids::{Id, ids};
use crate::ir::NodeId;
use crate::jit::{LANES, Lanes};
use crate::logic::Truth;
use crate::watch::Watch;

pub const LANE_VARS: usize = LANES.ilog2() as usize;
/// Bounds the memory of merging, and the time that one thread spends on it.
const MOST_CLASSES: usize = 1 << 18;

#[derive(Clone, Copy)]
struct Class {
    /// The member that is run.
    assignment: Key,
    /// The number of members.
    weight: u64,
}

/// A class in a level, where it may still merge with others.
#[derive(Clone, Copy)]
struct Branch {
    signature: Signature,
    class: Class,
}

/// A variable to give a value to next, and what that does to signatures.
struct Choice {
    var: NodeId,
    transition: Transition,
}

/// Each class, with each value of the open variables.
pub struct Blocks {
    size: usize,
    classes: Vec<Class>,
    /// The first seven vary across lanes, and the rest across blocks.
    open: Vec<NodeId>,
}

impl Blocks {
    /// Every state.
    pub fn plain(size: usize) -> Self {
        Self::counting(size, ids(size).rev().collect())
    }

    /// Counts up with `digits`, of which the first is the lowest. The other nodes are off.
    pub fn counting(size: usize, digits: Vec<NodeId>) -> Self {
        Self { size, classes: vec![Class { assignment: 0, weight: 1 }], open: digits }
    }

    /// The same states, with those that have the same successor merged as far as is cheap. It is known that `states` can stand for all.
    pub fn merged(mut self, rules: &RuleTables, states: u64, watch: &Watch) -> Self {
        // Making a class costs about as much as running a block.
        let most_classes = (states / LANES as u64).clamp(2, MOST_CLASSES as u64) as usize;
        let mut residuals = Residuals::new(rules);
        let mut level = vec![Branch { signature: Signature::default(), class: self.classes[0] }];
        let mut places = HashTable::new();
        let mut next = Vec::new();
        while self.open.len() > LANE_VARS && level.len() <= most_classes / 2 && !watch.is_stopped() {
            let choice = most_merging(&self.open, &residuals, &level);
            let unmerged = 2 * level.len();
            fill_next_level(&level, &choice, &mut next, &mut places);
            std::mem::swap(&mut level, &mut next);
            residuals.apply(choice.transition);
            self.open.retain(|&other| other != choice.var);

            // A level costs about a third of a block for each class, and should save more blocks than that.
            let blocks_saved = ((unmerged - level.len()) as u64) << self.block_vars().len();
            if level.len() > 4_096 && blocks_saved < level.len() as u64 / 3 {
                break;
            }
        }
        self.classes = level.into_iter().map(|branch| branch.class).collect();
        self
    }

    fn block_vars(&self) -> &[NodeId] {
        self.open.get(LANE_VARS..).unwrap_or_default()
    }

    pub fn count(&self) -> u64 {
        (self.classes.len() as u64) << self.block_vars().len()
    }

    /// They have each value within each class.
    pub fn open(&self) -> &[NodeId] {
        &self.open
    }

    /// The blocks of each class have consecutive numbers.
    pub fn in_a_class(&self) -> u64 {
        1 << self.block_vars().len()
    }

    /// The lanes of a block that hold states of their own.
    pub fn lanes(&self) -> usize {
        1 << self.open.len().min(LANE_VARS)
    }

    pub fn states(&self) -> u64 {
        self.count() * self.lanes() as u64
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Numbers that determine every block and its weight.
    pub fn describe(&self) -> Vec<u64> {
        let mut numbers = vec![LANES as u64, self.open.len() as u64, self.classes.len() as u64];
        numbers.extend(self.open.iter().map(|var| var.index() as u64));
        numbers.extend(self.classes.iter().flat_map(|class| [class.assignment, class.weight]));
        numbers
    }

    /// Writes block number `index`, and returns the weight of each of its states.
    #[inline(always)]
    pub fn fill(&self, index: u64, block: &mut [Lanes]) -> u64 {
        // The high bits of the index pick the class, and the low bits are the values of the block variables.
        let class = self.classes[(index >> self.block_vars().len()) as usize];
        let mut bits = class.assignment;
        for (bit, &var) in self.block_vars().iter().enumerate() {
            bits |= ((index >> bit) & 1) * key_bit(var);
        }
        for (node, row) in block.iter_mut().enumerate() {
            *row = Lanes::splat((bits << node) >> 63 == 1);
        }
        for (bit, var) in self.open.iter().take(LANE_VARS).enumerate() {
            block[var.index()] = Lanes([Truth::column(bit, 0), Truth::column(bit, 1)]);
        }
        class.weight
    }
}

impl Choice {
    /// `parent` with the variable off, and with it on.
    #[inline]
    fn children(&self, parent: &Branch) -> [Branch; 2] {
        let child = |value: bool, assignment: Key| Branch {
            signature: self.transition.next(parent.signature, value, assignment),
            class: Class { assignment, weight: parent.class.weight },
        };
        [child(false, parent.class.assignment), child(true, parent.class.assignment | key_bit(self.var))]
    }
}

/// Makes `next` the children of `level`, each merged into the first with its signature. `places` is working space.
fn fill_next_level(level: &[Branch], choice: &Choice, next: &mut Vec<Branch>, places: &mut HashTable<u32>) {
    let hash = |branch: &Branch| FxBuildHasher.hash_one(branch.signature);
    next.clear();
    next.reserve(2 * level.len());
    places.clear();
    places.reserve(2 * level.len(), |_| unreachable!("it is empty"));
    for parent in level {
        for child in choice.children(parent) {
            let is_same = |&place: &u32| next[place as usize].signature == child.signature;
            let entry = places.entry(hash(&child), is_same, |&place| hash(&next[place as usize]));
            let place = *entry.or_insert(next.len() as u32).get() as usize;
            if place == next.len() {
                next.push(child);
            } else {
                next[place].class.weight += child.class.weight;
            }
        }
    }
}

/// Tries each open variable on a sample of the classes. Neighbours in a level are the likeliest to merge.
fn most_merging(open: &[NodeId], residuals: &Residuals, level: &[Branch]) -> Choice {
    const RUNS: usize = 4;
    const RUN_LENGTH: usize = 32;
    let stride = level.len().div_ceil(RUNS).max(RUN_LENGTH);
    let sample: Vec<Branch> = level.chunks(stride).flat_map(|run| run.iter().take(RUN_LENGTH)).copied().collect();
    let mut distinct = FxHashSet::default();
    let mut best = None;
    let mut least_growth = i32::MAX;
    for &var in open {
        let choice = Choice { var, transition: residuals.transition(var) };
        distinct.clear();
        distinct.extend(sample.iter().flat_map(|parent| choice.children(parent)).map(|child| child.signature));
        let growth = 20 * scaled_log(distinct.len()) + residuals.widening(&choice.transition);
        if growth < least_growth {
            least_growth = growth;
            best = Some(choice);
        }
    }
    best.expect("some variable is open")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Circuit, Network};
    use crate::jit::unpack_keys;

    /// Nine nodes, each of which turns on only if all are on.
    fn unanimous() -> RuleTables {
        let mut circuit = Circuit::default();
        let mut vars = Vec::new();
        for node in ids(9) {
            vars.push(circuit.var(node));
        }
        let all = circuit.all(vars);
        RuleTables::new(&Network::new(circuit, vec![all; 9].into()))
    }

    fn weights(blocks: &Blocks) -> Vec<u64> {
        blocks.classes.iter().map(|class| class.weight).collect()
    }

    #[test]
    fn a_plain_sweep_counts_up_through_the_states() {
        let blocks = Blocks::plain(9);
        let mut block = [Lanes::NONE; 9];
        let mut states = Vec::new();
        for index in 0..blocks.count() {
            assert_eq!(blocks.fill(index, &mut block), 1);
            states.extend(unpack_keys(&block).map(|key| key >> (64 - 9)));
        }
        assert_eq!(states, Vec::from_iter(0..512));
    }

    #[test]
    fn assignments_with_the_same_update_are_one_class() {
        let blocks = Blocks::plain(9).merged(&unanimous(), 512, &Watch::default());
        assert_eq!(weights(&blocks), [3, 1]);
        assert_eq!(blocks.states(), 256);
    }
}
