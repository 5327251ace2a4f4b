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
    /// About the memory that a state of `size` nodes takes.
    pub fn bytes(size: usize) -> usize {
        size_of::<Self>() + size / 8
    }

    pub fn zeros(size: usize) -> Self {
        Self { words: SmallVec::from_elem(0, size.div_ceil(64)), size: size as u32 }
    }

    /// Reads a string of `0` and `1`.
    #[cfg(test)]
    pub fn parse(text: &str) -> Option<Self> {
        text.chars().map(|digit| digit.to_digit(2).map(|bit| bit == 1)).collect()
    }

    pub fn size(&self) -> usize {
        self.size as usize
    }

    /// Turns on the nodes in which two other states differ.
    pub fn add_differences(&mut self, one: &Self, other: &Self) {
        for (word, (one, other)) in self.words.iter_mut().zip(one.words.iter().zip(&other.words)) {
            *word |= one ^ other;
        }
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Bits past the last node must stay zero.
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    pub fn get(&self, node: NodeId) -> bool {
        (self.words[node.index() / 64] >> shift_of(node)) & 1 == 1
    }

    pub fn set(&mut self, node: NodeId, value: bool) {
        let word = &mut self.words[node.index() / 64];
        let shift = shift_of(node);
        let other_nodes = *word & !(1 << shift);
        *word = other_nodes | (u64::from(value) << shift);
    }

    /// The nodes at which the two differ, in order.
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = NodeId> {
        self.words.iter().zip(&other.words).enumerate().flat_map(|(place, (own, other))| {
            let without_first =
                |&word: &u64| Some(word & !((1 << 63) >> word.leading_zeros())).filter(|&rest| rest != 0);
            let rests = std::iter::successors(Some(own ^ other).filter(|&word| word != 0), without_first);
            rests.map(move |word| NodeId::new(64 * place + word.leading_zeros() as usize))
        })
    }

    /// On the `kept` nodes, in that order.
    pub fn on(&self, kept: &[NodeId]) -> Self {
        kept.iter().map(|&node| self.get(node)).collect()
    }

    pub fn bits(&self) -> impl Iterator<Item = bool> {
        (0..self.size()).map(|index| self.get(NodeId::new(index)))
    }

    /// Appends the state's `0`s and `1`s, eight at a time.
    pub fn write_digits(&self, out: &mut Vec<u8>) {
        let end = out.len() + self.size();
        let bytes = self.words.iter().flat_map(|word| word.to_be_bytes());
        for byte in bytes.take(self.size().div_ceil(8)) {
            out.extend_from_slice(&digits_of(byte));
        }
        out.truncate(end);
    }
}

/// Where `node` lies within its word.
#[inline]
fn shift_of(node: NodeId) -> usize {
    63 - node.index() % 64
}

/// The bits of `byte` as ASCII digits, highest first.
#[inline]
fn digits_of(byte: u8) -> [u8; 8] {
    const EVERY_NINTH_BIT: u64 = 0x8040_2010_0804_0201;
    const LOWEST_BIT_OF_EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    const ASCII_ZEROS: u64 = 0x3030_3030_3030_3030;
    // Copies of the byte stand nine bits apart, so byte `i` of the product has bit `7 - i` at its top.
    let copies = u64::from(byte).wrapping_mul(EVERY_NINTH_BIT);
    let bits = (copies >> 7) & LOWEST_BIT_OF_EACH_BYTE;
    (bits | ASCII_ZEROS).to_le_bytes()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_written_as_its_digits() {
        for byte in 0..=u8::MAX {
            assert_eq!(digits_of(byte), format!("{byte:08b}").as_bytes());
        }
    }

    #[test]
    fn a_state_that_ends_inside_its_second_word_reads_back() {
        let text = "1".to_owned() + &"0".repeat(63) + "011";
        let state = State::parse(&text).unwrap();
        assert_eq!(state.words(), [1 << 63, 0b011 << 61]);
        assert_eq!(state.to_string(), text);
        assert_eq!(State::parse("012"), None);
    }
}
