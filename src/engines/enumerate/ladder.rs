//! A row of parity tests. A state's *rank* is the number that it passes before it fails one.
//!
//! Test i takes node i and a random half of the later nodes. So whatever the network, two states of a path pass or fail
//! independently, and a path meets a state of rank r or more about once in 2^r updates. Testing r nodes for being off would be
//! cheaper, but the high bits of a counter are off for an age, and then on for one.
//!
//! The later nodes of a state of rank r or more are free, and decide the first r. Read as a number, they are its index.

use super::key::{Key, key_bit};
use crate::ids::{Id, ids};
use crate::ir::{Circuit, Lit, NodeId};
use crate::jit::{LANES, Lanes, pack_keys};
use crate::random::Random;

pub struct Ladder {
    size: usize,
    tests: Vec<Test>,
}

struct Test {
    nodes: Key,
    /// Whether a state passes with an odd number of them on.
    is_odd: bool,
}

impl Test {
    fn is_passed_by(&self, key: Key) -> bool {
        ((key & self.nodes).count_ones() % 2 == 1) == self.is_odd
    }
}

impl Ladder {
    pub fn new(size: usize) -> Self {
        let mut random = Random::new(0);
        let all = !Key::MAX.unbounded_shr(size as u32);
        let test = |node: NodeId| {
            let later = all & (key_bit(node) - 1);
            Test { nodes: key_bit(node) | (random.word() & later), is_odd: random.bit() }
        };
        Self { size, tests: ids(size).map(test).collect() }
    }

    /// Whether its rank is `rank` or more.
    pub fn reaches(&self, key: Key, rank: usize) -> bool {
        self.tests[..rank].iter().all(|test| test.is_passed_by(key))
    }

    /// For a state whose rank is at least `place`.
    pub fn passes_test(&self, key: Key, place: usize) -> bool {
        self.tests[place].is_passed_by(key)
    }

    /// The same as [`Self::reaches`], of a state whose nodes are `wires`.
    pub fn wire_that_reaches(&self, wires: &[Lit], rank: usize, circuit: &mut Circuit) -> Lit {
        let mut passes_all = Lit::TRUE;
        for test in &self.tests[..rank] {
            let mut passes = Lit::from(!test.is_odd);
            for node in ids::<NodeId>(self.size).filter(|&node| test.nodes & key_bit(node) != 0) {
                passes = circuit.xor(passes, wires[node.index()]);
            }
            passes_all = circuit.and(passes_all, passes);
        }
        passes_all
    }

    pub fn index_of(&self, key: Key, rank: usize) -> u64 {
        (key << rank).unbounded_shr(Key::BITS - (self.size - rank) as u32)
    }

    /// Undoes [`Self::index_of`].
    pub fn state(&self, index: u64, rank: usize) -> Key {
        self.completed(index.unbounded_shl(Key::BITS - self.size as u32), rank)
    }

    /// `key` with its first `rank` nodes such that it passes their tests.
    fn completed(&self, mut key: Key, rank: usize) -> Key {
        for (place, test) in self.tests[..rank].iter().enumerate().rev() {
            key ^= Key::from(!test.is_passed_by(key)) * key_bit(NodeId::new(place));
        }
        key
    }

    /// The states of `rank` or more, by index.
    pub fn rung(&self, rank: usize) -> Rung {
        Rung::new(self.size, self.size - rank, |index| self.state(index, rank))
    }

    /// The states of just that rank.
    pub fn exact_rung(&self, rank: usize) -> Rung {
        let failing = |index: u64| self.completed(self.state(index, rank + 1) ^ key_bit(NodeId::new(rank)), rank);
        Rung::new(self.size, self.size - rank - 1, failing)
    }
}

/// Numbered states, of which each bit of the number flips some nodes.
pub struct Rung {
    first: Key,
    /// For each byte of the number and each of its values.
    flips: Vec<[Key; 256]>,
    bits: usize,
    /// The flips of the first numbers, as a block.
    in_lanes: Vec<Lanes>,
}

impl Rung {
    fn new(size: usize, bits: usize, state: impl Fn(u64) -> Key) -> Self {
        let first = state(0);
        let mut flips = vec![[0; 256]; bits.div_ceil(8).max(1)];
        for bit in 0..bits {
            let (own, half) = (state(1 << bit) ^ first, 1 << (bit % 8));
            for value in 0..half {
                flips[bit / 8][half + value] = flips[bit / 8][value] ^ own;
            }
        }
        let mut in_lanes = vec![Lanes::NONE; size];
        pack_keys(&flips[0][..LANES], &mut in_lanes);
        Self { first, flips, bits, in_lanes }
    }

    pub fn state(&self, number: u64) -> Key {
        self.flips
            .iter()
            .zip(number.to_le_bytes())
            .fold(self.first, |key, (flips, byte)| key ^ flips[usize::from(byte)])
    }

    /// The state in `lane` of the block whose first state is `first`.
    #[inline]
    pub fn in_lane(&self, first: Key, lane: usize) -> Key {
        first ^ self.flips[0][lane]
    }

    pub fn blocks(&self) -> u64 {
        (1u64 << self.bits).div_ceil(LANES as u64)
    }

    /// The lanes of a block that have states of their own.
    pub fn lanes(&self) -> Lanes {
        Lanes::first((1 << self.bits).min(LANES))
    }

    #[inline(always)]
    pub fn fill(&self, number: u64, block: &mut [Lanes]) {
        let first = self.state(number * LANES as u64);
        for (node, (row, &flips)) in block.iter_mut().zip(&self.in_lanes).enumerate() {
            *row = Lanes::splat((first << node) >> 63 == 1) ^ flips;
        }
    }
}
