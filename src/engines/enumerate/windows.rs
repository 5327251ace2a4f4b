//! Merges the states that have the same successor, exactly, where `classes` cannot foresee which those are.
//!
//! The states of a block differ only in its seven lane variables, so a rule that reads none of those has one value in the
//! whole block. Seven are picked that leave many rules so. The blocks are sorted by the values of those rules, and the
//! successors of blocks with the same values then differ in a few nodes only. They lie in a *window* of the states, which is
//! small enough to have a counter for each in the cache. Counting needs no hash and no comparison.
//!
//! With 25 nodes of 5 regulators each, about 12 rules read a lane variable. A window then has 4,096 counters, and
//! about a fifth of all states are left to run on.

use std::ops::Range;

use super::classes::{Blocks, LANE_VARS};
use super::gatherer::Weighted;
use super::key::{Key, key_bit, key_of};
use crate::ids::{Id, Table};
use crate::ir::{Network, NodeId};
use crate::jit::{LANES, Lanes, Stepper, unordered_tiny_keys, unpack_keys};

/// The nodes in which the states of a window differ.
const MOST_VARYING: usize = 16;
/// Sorting the blocks takes 8 bytes for each, and past this too much memory.
pub const MOST_NODES: usize = 33;
/// The counters that are looked at together.
const RUN: usize = u64::BITS as usize;

/// The lane variables, and the rules that read any of them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct LaneChoice {
    readers: Key,
    variables: Key,
}

impl LaneChoice {
    /// Adds one variable at a time to each of the best choices so far. `None` if windows would be too large, or more than the blocks.
    pub fn with_few_readers(network: &Network) -> Option<Self> {
        const KEPT: usize = 16;
        let mut readers: Table<NodeId, Key> = Table::filled(0, network.size());
        for (rule, support) in network.supports().entries() {
            for &variable in support {
                readers[variable] |= key_bit(rule);
            }
        }
        let mut choices = vec![Self { readers: 0, variables: 0 }];
        for _ in 0..LANE_VARS {
            let mut larger = Vec::new();
            for choice in &choices {
                for node in network.nodes().filter(|&node| choice.variables & key_bit(node) == 0) {
                    larger.push(Self {
                        readers: choice.readers | readers[node],
                        variables: choice.variables | key_bit(node),
                    });
                }
            }
            larger.sort_unstable_by_key(|choice| (choice.readers.count_ones(), choice.variables));
            larger.dedup();
            larger.truncate(KEPT);
            choices = larger;
        }
        choices.into_iter().next().filter(|best| {
            (LANE_VARS.min(network.size())..=MOST_VARYING).contains(&(best.readers.count_ones() as usize))
        })
    }
}

/// The places in `numbers`, which are below `bound`, by their number; and where those with each number end.
fn sorted_by_counting(numbers: &[u32], bound: usize) -> (Vec<u32>, Vec<u32>) {
    let mut next = vec![0u32; bound + 1];
    for &number in numbers {
        next[number as usize + 1] += 1;
    }
    for number in 0..bound {
        next[number + 1] += next[number];
    }
    let mut sorted = vec![0; numbers.len()];
    for (place, &number) in numbers.iter().enumerate() {
        sorted[next[number as usize] as usize] = place as u32;
        next[number as usize] += 1;
    }
    (sorted, next)
}

/// Each value of `nodes`, counting up with the first as the lowest bit.
fn keys_over(nodes: &[NodeId]) -> Vec<Key> {
    let mut keys = vec![0];
    for &node in nodes {
        let with_node_on: Vec<Key> = keys.iter().map(|key| key | key_bit(node)).collect();
        keys.extend(with_node_on);
    }
    keys
}

/// Every state, in blocks that are sorted by window.
pub struct Windows {
    blocks: Blocks,
    /// The numbers of the blocks.
    sorted: Vec<u32>,
    /// Where each window ends among those.
    ends: Vec<u32>,
    /// The nodes whose values pick the window, of which the first is the lowest bit of its number.
    picking: Vec<NodeId>,
    /// The first is the lowest bit of a place in a window.
    varying: Vec<NodeId>,
    /// For each run of places in a window, and for each place within a run, the varying nodes that are on there.
    offsets: [Vec<Key>; 2],
}

impl Windows {
    pub fn bytes(size: usize) -> u64 {
        (size_of::<Key>() as u64) << (size - LANE_VARS)
    }

    pub fn new(choice: &LaneChoice, network: &Network, stepper: &mut Stepper) -> Self {
        let size = network.size();
        let (lane_variables, block_variables): (Vec<NodeId>, Vec<NodeId>) =
            network.nodes().partition(|&node| choice.variables & key_bit(node) != 0);
        // One state of each block, in the order of their numbers.
        let first_states = Blocks::counting(size, block_variables.clone());
        stepper.expect(first_states.states() as usize);
        let (varying, picking): (Vec<NodeId>, Vec<NodeId>) =
            network.nodes().partition(|&node| choice.readers & key_bit(node) != 0);
        let mut windows: Vec<u32> = Vec::with_capacity(first_states.states() as usize);
        let mut block = vec![Lanes::NONE; size];
        let mut rows = Vec::new();
        for index in 0..first_states.count() {
            first_states.fill(index, &mut block);
            stepper.advance(&mut block, 1);
            rows.clear();
            rows.extend(picking.iter().rev().map(|node| block[node.index()]));
            let number = |key: &Key| key.unbounded_shr(Key::BITS - picking.len() as u32) as u32;
            windows.extend(unpack_keys(&rows)[..first_states.lanes()].iter().map(number));
        }
        let (sorted, ends) = sorted_by_counting(&windows, 1 << picking.len());
        let (within_a_run, of_runs) = varying.split_at(varying.len().min(RUN.ilog2() as usize));
        let offsets = [of_runs, within_a_run].map(keys_over);
        Self {
            blocks: Blocks::counting(size, [lane_variables, block_variables].concat()),
            sorted,
            ends,
            picking,
            varying,
            offsets,
        }
    }

    /// The number of blocks.
    pub fn count(&self) -> u64 {
        self.sorted.len() as u64
    }

    /// Adds the distinct successors of the first blocks in `range` to `successors`, and returns the first block that is left.
    /// `counters` is working space.
    #[inline(always)]
    pub fn add_successors(
        &self,
        range: Range<u64>,
        stepper: &mut Stepper,
        counters: &mut Vec<u32>,
        successors: &mut Vec<Weighted>,
    ) -> u64 {
        const BATCH: usize = 8;
        /// More would push the gatherer out of the cache.
        const ENOUGH_SUCCESSORS: usize = 4_096;
        let size = self.blocks.size();
        counters.resize(self.offsets[0].len() * RUN, 0);
        let mut states = Vec::new();
        let mut done = range.start;
        while done < range.end && successors.len() < ENOUGH_SUCCESSORS {
            let number = self.ends.partition_point(|&end| u64::from(end) <= done);
            let window = &self.sorted[done as usize..range.end.min(self.ends[number].into()) as usize];
            for batch in window.chunks(BATCH) {
                states.resize(batch.len() * size, Lanes::NONE);
                for (&index, block) in batch.iter().zip(states.chunks_mut(size)) {
                    self.blocks.fill(index.into(), block);
                }
                stepper.advance(&mut states, 1);
                for block in states.chunks(size) {
                    let counters = &mut counters[..];
                    for four in self.places(block) {
                        for shift in [0, 16, 32, 48] {
                            counters[usize::from((four >> shift) as u16)] += 1;
                        }
                    }
                }
            }
            let are_on = self.picking.iter().enumerate().filter(|&(bit, _)| (number >> bit) & 1 == 1);
            self.empty_window(key_of(are_on.map(|(_, &node)| node)), counters, successors);
            done += window.len() as u64;
        }
        done
    }

    /// Where in their window the states of `block` are, in any order and four to a word.
    #[inline(always)]
    fn places(&self, block: &[Lanes]) -> [u64; LANES / 4] {
        let mut rows = [Lanes::NONE; MOST_VARYING];
        // The last row becomes the lowest bit.
        for (row, node) in rows.iter_mut().rev().zip(&self.varying) {
            *row = block[node.index()];
        }
        unordered_tiny_keys(rows)
    }

    #[inline(always)]
    fn empty_window(&self, first_state: Key, counters: &mut [u32], successors: &mut Vec<Weighted>) {
        let [of_runs, within_a_run] = &self.offsets;
        for (run, offset) in counters.as_chunks_mut::<RUN>().0.iter_mut().zip(of_runs) {
            // A branch for each counter could not be predicted.
            let mut used = 0u64;
            for (bit, &count) in run.iter().enumerate() {
                used |= u64::from(count != 0) << bit;
            }
            successors.extend((0..used.count_ones()).map(|_| {
                let bit = used.trailing_zeros() as usize % RUN;
                // Clears the lowest set bit.
                used &= used - 1;
                Weighted { key: first_state | offset | within_a_run[bit], weight: run[bit].into() }
            }));
            *run = [0; RUN];
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::super::key::state_of;
    use super::*;
    use crate::ir::Circuit;
    use crate::jit::Compilation;

    /// A ring in which each node reads itself and those after it, `reach` in all.
    fn ring(size: usize, reach: usize) -> Network {
        let mut circuit = Circuit::default();
        let mut rules = Vec::new();
        for node in 0..size {
            let regulators: Vec<_> = (0..reach).map(|step| circuit.var(NodeId::new((node + step) % size))).collect();
            rules.push(circuit.all(regulators) ^ (node % 3 == 0));
        }
        Network::new(circuit, rules.into())
    }

    #[test]
    fn neighbours_in_a_ring_are_the_lane_variables_with_the_fewest_readers() {
        let readers = |reach| LaneChoice::with_few_readers(&ring(30, reach)).map(|choice| choice.readers.count_ones());
        assert_eq!([readers(2), readers(10), readers(11)], [Some(8), Some(16), None]);
    }

    #[test]
    fn each_successor_comes_once_with_the_number_of_its_predecessors() {
        for (size, reach) in [(8, 2), (12, 2), (16, 10)] {
            let network = ring(size, reach);
            let mut expected = BTreeMap::new();
            for number in 0..1 << size {
                let successor = network.update(&state_of(number << (64 - size), size));
                *expected.entry(successor.words()[0]).or_insert(0) += 1;
            }
            let mut stepper = Stepper::new(&network, Compilation::WHEN_IT_PAYS);
            let windows = Windows::new(&LaneChoice::with_few_readers(&network).unwrap(), &network, &mut stepper);
            let mut successors = Vec::new();
            let mut done = 0;
            while done < windows.count() {
                let mut more = Vec::new();
                done = windows.add_successors(done..windows.count(), &mut stepper, &mut Vec::new(), &mut more);
                successors.append(&mut more);
            }
            let mut found: Vec<(Key, u64)> = successors.iter().map(|state| (state.key, state.weight)).collect();
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter(expected));
        }
    }
}
