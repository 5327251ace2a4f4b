//! States of a network.

use std::fmt;

use smallvec::SmallVec;

use super::NodeId;
use crate::ids::Id;

/// One bit for each node. The first node is the highest bit of the first word, so
/// that states sort as their strings do.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State {
    words: SmallVec<[u64; 2]>,
    size: u32,
}

impl State {
    pub fn zeros(size: usize) -> Self {
        Self { words: SmallVec::from_elem(0, size.div_ceil(64)), size: size as u32 }
    }

    /// Reads a string of `0` and `1`.
    pub fn parse(text: &str) -> Option<Self> {
        text.chars().map(|digit| digit.to_digit(2).map(|bit| bit == 1)).collect()
    }

    pub fn size(&self) -> usize {
        self.size as usize
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Bits past the last node must stay zero.
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    pub fn get(&self, node: NodeId) -> bool {
        self.words[node.index() / 64] >> (63 - node.index() % 64) & 1 == 1
    }

    pub fn set(&mut self, node: NodeId, value: bool) {
        let (word, shift) = (&mut self.words[node.index() / 64], 63 - node.index() % 64);
        *word = *word & !(1 << shift) | u64::from(value) << shift;
    }

    pub fn bits(&self) -> impl Iterator<Item = bool> {
        (0..self.size()).map(|index| self.get(NodeId::new(index)))
    }

    /// Appends the state's `0`s and `1`s, eight at a time.
    pub fn write_digits(&self, out: &mut Vec<u8>) {
        let end = out.len() + self.size();
        for byte in self.words.iter().flat_map(|word| word.to_be_bytes()).take(self.size().div_ceil(8)) {
            let spread = u64::from(byte).wrapping_mul(0x8040_2010_0804_0201) >> 7 & 0x0101_0101_0101_0101;
            out.extend_from_slice(&(spread | 0x3030_3030_3030_3030).to_le_bytes());
        }
        out.truncate(end);
    }
}

impl FromIterator<bool> for State {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut state = Self::default();
        for (index, bit) in bits.into_iter().enumerate() {
            if index % 64 == 0 {
                state.words.push(0);
            }
            state.size += 1;
            state.set(NodeId::new(index), bit);
        }
        state
    }
}

impl fmt::Display for State {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = Vec::new();
        self.write_digits(&mut digits);
        formatter.pad(&String::from_utf8_lossy(&digits))
    }
}
