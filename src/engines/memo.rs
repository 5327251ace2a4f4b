//! Answers that may be needed again. When they outgrow their share of the memory, all are forgotten at once, which takes
//! no bookkeeping and costs only the time to find them again.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::hash::Hash;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{AttractorSet, Breakdown, Context, Technique};
use crate::ir::{Levels, Lit, Network, Wave};

/// About the memory that something takes, with all that it owns.
pub trait Weigh {
    fn bytes(&self) -> usize;
}

pub struct Memo<K, V> {
    answers: FxHashMap<K, V>,
    bytes: u64,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self { answers: FxHashMap::default(), bytes: 0 }
    }
}

impl<K: Hash + Eq + Weigh, V: Weigh> Memo<K, V> {
    pub fn get<Q: Hash + Eq + ?Sized>(&self, question: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.answers.get(question)
    }

    pub fn remember(&mut self, question: K, answer: V, context: &Context) {
        /// A search that has filled this much is still meeting new questions, and gains little from the old ones.
        const MOST_BYTES: u64 = 500 << 20;
        /// The rest is for the engines, and for the table to double.
        const PARTS_OF_THE_CAP: u64 = 3;
        if !context.uses(Technique::Memo) {
            return;
        }
        self.bytes += (2 * size_of::<(K, V)>() + question.bytes() + answer.bytes()) as u64;
        if self.bytes > MOST_BYTES || context.memory.reserve(PARTS_OF_THE_CAP * self.bytes).is_err() {
            *self = Self::default();
        }
        self.answers.insert(question, answer);
    }
}

impl Weigh for () {
    fn bytes(&self) -> usize {
        0
    }
}

impl Weigh for Network {
    fn bytes(&self) -> usize {
        /// It is in a list and in a hash table.
        const BYTES_PER_GATE: usize = 40;
        BYTES_PER_GATE * self.circuit.size() + self.size() * size_of::<Lit>()
    }
}

impl Weigh for (Network, Levels) {
    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}

impl Weigh for AttractorSet {
    fn bytes(&self) -> usize {
        /// Those of a census and of a list's groups.
        const BYTES_OF_TWO_MAPS: usize = 600;
        let waves = self.groups.values().flat_map(|group| group.waves.nodes.iter());
        let listed: usize = waves.map(|wave| size_of::<Wave>() + size_of_val(&wave[..])).sum();
        BYTES_OF_TWO_MAPS + listed + self.breakdown.as_ref().map_or(0, Breakdown::bytes)
    }
}

/// The least that an allocator hands out.
const SMALLEST_BLOCK: usize = 32;

impl Weigh for Box<[u32]> {
    fn bytes(&self) -> usize {
        SMALLEST_BLOCK + size_of_val(&**self)
    }
}

impl Weigh for BigUint {
    fn bytes(&self) -> usize {
        SMALLEST_BLOCK + self.bits() as usize / 8
    }
}

impl<K, V: Weigh> Weigh for BTreeMap<K, V> {
    fn bytes(&self) -> usize {
        /// Even a map of one entry has room for so many.
        const ENTRIES_PER_BLOCK: usize = 11;
        (self.len() + ENTRIES_PER_BLOCK) * size_of::<(K, V)>() + self.values().map(Weigh::bytes).sum::<usize>()
    }
}
