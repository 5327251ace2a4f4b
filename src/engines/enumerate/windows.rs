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
use super::key::{Key, key_bit};
use crate::engines::Context;
use crate::ids::{Id, Table};
use crate::ir::{Network, NodeId};
use crate::jit::{LANES, Lanes, Stepper, unordered_tiny_keys, unpack_keys};

/// The nodes in which the states of a window differ.
const MOST_VARYING: usize = 16;
/// A block's number must fit beside the values of the rules in one word, and a counter must hold all states.
pub const MOST_NODES: usize = 30;
const NUMBER_BITS: Key = u32::MAX as Key;
/// The counters that are looked at together.
const RUN: usize = u32::BITS as usize;

/// The lane variables, and the rules that read any of them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct LaneChoice {
    readers: Key,
    variables: Key,
}

impl LaneChoice {
    /// Adds one variable at a time to each of the best choices so far. `None` if windows would be too large.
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
        choices.into_iter().next().filter(|best| best.readers.count_ones() as usize <= MOST_VARYING)
    }
}

/// Every state, in blocks that are sorted by window.
pub struct Windows {
    blocks: Blocks,
    /// For each block, the key of the first state of its window, with the block's number in the low bits.
    sorted: Vec<Key>,
    /// The first is the lowest bit of a place in a window.
    varying: Vec<NodeId>,
    /// For each place in a window, the varying nodes that are on there.
    offsets: Vec<Key>,
}

impl Windows {
    pub fn bytes(size: usize) -> u64 {
        (size_of::<Key>() as u64) << (size - LANE_VARS)
    }

    pub fn new(choice: &LaneChoice, network: &Network, stepper: &mut Stepper, context: &Context) -> Self {
        let size = network.size();
        let (lane_variables, block_variables): (Vec<NodeId>, Vec<NodeId>) =
            network.nodes().partition(|&node| choice.variables & key_bit(node) != 0);
        // One state of each block, in the order of their numbers.
        let first_states = Blocks::counting(size, block_variables.clone());
        stepper.expect(first_states.states() as usize);
        let mut sorted = Vec::with_capacity(first_states.states() as usize);
        let mut block = vec![Lanes::NONE; size];
        for index in 0..first_states.count() {
            first_states.fill(index, &mut block);
            stepper.advance(&mut block, 1);
            for &successor in &unpack_keys(&block)[..first_states.lanes()] {
                sorted.push((successor & !choice.readers) | sorted.len() as Key);
            }
        }
        context.threads.sort(&mut sorted);
        let varying: Vec<NodeId> = network.nodes().filter(|&node| choice.readers & key_bit(node) != 0).collect();
        let mut offsets = vec![0];
        for &node in &varying {
            let with_node_on: Vec<Key> = offsets.iter().map(|offset| offset | key_bit(node)).collect();
            offsets.extend(with_node_on);
        }
        Self { blocks: Blocks::counting(size, [lane_variables, block_variables].concat()), sorted, varying, offsets }
    }

    /// The number of blocks.
    pub fn count(&self) -> u64 {
        self.sorted.len() as u64
    }

    /// Adds the distinct successors of the blocks in `range` to `successors`. `counters` is working space.
    #[inline(always)]
    pub fn add_successors(
        &self,
        range: Range<u64>,
        stepper: &mut Stepper,
        counters: &mut Vec<u32>,
        successors: &mut Vec<Weighted>,
    ) {
        const BATCH: usize = 8;
        let size = self.blocks.size();
        counters.resize(self.offsets.len().next_multiple_of(RUN), 0);
        let mut states = Vec::new();
        let sorted = &self.sorted[range.start as usize..range.end as usize];
        let Some(first) = sorted.first() else { return };
        let mut window = first & !NUMBER_BITS;
        for batch in sorted.chunks(BATCH) {
            states.resize(batch.len() * size, Lanes::NONE);
            for (entry, block) in batch.iter().zip(states.chunks_mut(size)) {
                self.blocks.fill(entry & NUMBER_BITS, block);
            }
            stepper.advance(&mut states, 1);
            for (entry, block) in batch.iter().zip(states.chunks(size)) {
                if entry & !NUMBER_BITS != window {
                    self.empty_window(window, counters, successors);
                    window = entry & !NUMBER_BITS;
                }
                let counters = &mut counters[..];
                for &place in &self.places(block) {
                    counters[usize::from(place)] += 1;
                }
            }
        }
        self.empty_window(window, counters, successors);
    }

    /// Where in their window the states of `block` are, in any order.
    #[inline(always)]
    fn places(&self, block: &[Lanes]) -> [u16; LANES] {
        let mut rows = [Lanes::NONE; MOST_VARYING];
        // The last row becomes the lowest bit.
        for (row, node) in rows.iter_mut().rev().zip(&self.varying) {
            *row = block[node.index()];
        }
        unordered_tiny_keys(rows)
    }

    #[inline(always)]
    fn empty_window(&self, first_state: Key, counters: &mut [u32], successors: &mut Vec<Weighted>) {
        for (number, run) in counters.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
            // A branch for each counter could not be predicted.
            let mut used = 0u32;
            for (bit, &count) in run.iter().enumerate() {
                used |= u32::from(count != 0) << bit;
            }
            while used != 0 {
                let bit = used.trailing_zeros() as usize;
                let weight = std::mem::take(&mut run[bit]).into();
                successors.push(Weighted { key: first_state | self.offsets[number * RUN + bit], weight });
                // Clears the lowest set bit.
                used &= used - 1;
            }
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
            let windows = Windows::new(
                &LaneChoice::with_few_readers(&network).unwrap(),
                &network,
                &mut stepper,
                &crate::properties::context(|_| {}),
            );
            let mut successors = Vec::new();
            windows.add_successors(0..windows.count(), &mut stepper, &mut Vec::new(), &mut successors);
            let mut found: Vec<(Key, u64)> = successors.iter().map(|state| (state.key, state.weight)).collect();
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter(expected));
        }
    }
}
