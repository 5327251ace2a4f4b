//! Bit-sliced states. A block is one [`Lanes`] for each node, and holds 128 states.
//!
//! A lane is one bit position, and so one state: if node `a` has the bits `0011…` and `b` has `0101…`, the
//! first four lanes are the states 00, 01, 10 and 11. One `a & b` then computes that gate in every state.
//! Going between states and a block is transposing a matrix of bits.
//!
//! A network of up to 64 nodes also has its states as keys: the one word of a [`State`].

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::vectorised;
use crate::ir::{State, transpose, transpose_bytes, transpose_halves, transpose_quarters};

pub const LANES: usize = 128;

/// Aligned, so that generated code can use it as a memory operand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(16))]
pub struct Lanes(pub [u64; 2]);

impl Lanes {
    pub const NONE: Self = Self([0; 2]);
    pub const ALL: Self = Self([!0; 2]);

    #[inline]
    pub fn splat(value: bool) -> Self {
        Self([u64::from(value).wrapping_neg(); 2])
    }

    /// The first `count` lanes.
    pub fn first(count: usize) -> Self {
        let bits = u128::MAX.checked_shr((LANES - count) as u32).unwrap_or(0);
        Self([bits as u64, (bits >> 64) as u64])
    }

    #[inline]
    pub fn get(&self, lane: usize) -> bool {
        // The `% 2` spares a bounds check.
        let word = self.0[(lane / 64) % 2];
        (word >> (lane % 64)) & 1 == 1
    }

    #[inline]
    pub fn count(self) -> u32 {
        self.0[0].count_ones() + self.0[1].count_ones()
    }

    /// The lanes that are set, in rising order.
    #[inline]
    pub fn ones(self) -> impl Iterator<Item = usize> {
        let mut bits = (u128::from(self.0[1]) << 64) | u128::from(self.0[0]);
        std::iter::from_fn(move || {
            if bits == 0 {
                return None;
            }
            let lowest = bits.trailing_zeros() as usize;
            // Clears the lowest set bit.
            bits &= bits - 1;
            Some(lowest)
        })
    }
}

macro_rules! lanewise {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Lanes {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self([self.0[0].$method(other.0[0]), self.0[1].$method(other.0[1])])
            }
        }
    )*};
}
lanewise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Lanes {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

/// Spreads up to 128 keys over up to 64 nodes. Spare lanes repeat the first key.
pub fn pack_keys(keys: &[u64], nodes: &mut [Lanes]) {
    let mut all = [keys[0]; LANES];
    all[..keys.len()].copy_from_slice(keys);
    vectorised(
        true,
        #[inline(always)]
        || pack_all_keys(&all, nodes),
    );
}

#[inline(always)]
fn pack_all_keys(keys: &[u64; LANES], nodes: &mut [Lanes]) {
    let key = |lane: usize| keys[lane];
    // `transpose` counts rows from the far end.
    if nodes.len() <= 32 {
        let pair = |lane: usize| key(lane + 32) | (key(lane) >> 32);
        let mut rows: [[u64; 2]; 32] = std::array::from_fn(|row| [pair(31 - row), pair(95 - row)]);
        transpose_halves(&mut rows);
        for (node, row) in nodes.iter_mut().zip(rows) {
            *node = Lanes(row);
        }
        return;
    }
    let mut rows: [[u64; 2]; 64] = std::array::from_fn(|row| [key(63 - row), key(127 - row)]);
    transpose(&mut rows);
    for (node, row) in nodes.iter_mut().zip(rows) {
        *node = Lanes(row);
    }
}

pub fn unpack_keys(nodes: &[Lanes]) -> [u64; LANES] {
    vectorised(
        true,
        #[inline(always)]
        || if nodes.len() <= 32 { unpack_short_keys(nodes) } else { unpack_long_keys(nodes) },
    )
}

/// Two keys share each word while they are transposed, which halves the work.
#[inline(always)]
fn transposed_in_pairs(nodes: &[Lanes]) -> [[u64; 2]; 32] {
    let mut rows = [[0; 2]; 32];
    for (row, node) in rows.iter_mut().zip(nodes) {
        *row = node.0;
    }
    transpose_halves(&mut rows);
    rows
}

/// The high halves of the keys of up to 32 nodes. They are not in the order of their lanes, which saves moving them.
#[inline(always)]
pub fn unordered_short_keys(nodes: &[Lanes]) -> [u32; LANES] {
    let rows = transposed_in_pairs(nodes);
    let mut keys = [0; LANES];
    for (pair, &word) in keys.as_chunks_mut().0.iter_mut().zip(rows.as_flattened()) {
        *pair = [word as u32, (word >> 32) as u32];
    }
    keys
}

/// Undoes [`unordered_short_keys`].
#[inline(always)]
pub fn pack_short_keys(keys: &[u32; LANES], nodes: &mut [Lanes]) {
    let mut rows = [[0; 2]; 32];
    for (word, &[low, high]) in rows.as_flattened_mut().iter_mut().zip(keys.as_chunks().0) {
        *word = u64::from(low) | (u64::from(high) << 32);
    }
    transpose_halves(&mut rows);
    for (node, row) in nodes.iter_mut().zip(rows) {
        *node = Lanes(row);
    }
}

/// The states of 16 nodes, of which the first is the highest bit. Four share a word, and they are not in the order of their lanes either.
#[inline(always)]
pub fn unordered_tiny_keys(nodes: [Lanes; 16]) -> [u64; LANES / 4] {
    let mut rows = nodes.map(|node| node.0);
    transpose_quarters(&mut rows);
    std::array::from_fn(|word| rows[word / 2][word % 2])
}

/// The states of 8 nodes, of which the first is the highest bit, by lane.
#[inline(always)]
pub fn unpack_bytes(nodes: &[Lanes; 8]) -> [u8; LANES] {
    let mut rows = nodes.map(|node| node.0);
    transpose_bytes(&mut rows);
    let mut bytes = [0; LANES];
    for (lane, byte) in bytes.iter_mut().enumerate() {
        *byte = rows[7 - lane % 8][lane / 64].to_le_bytes()[lane % 64 / 8];
    }
    bytes
}

#[inline(always)]
fn unpack_short_keys(nodes: &[Lanes]) -> [u64; LANES] {
    let rows = transposed_in_pairs(nodes);
    let mut keys = [0; LANES];
    for (lane, [low, high]) in rows.into_iter().rev().enumerate() {
        keys[lane] = low << 32;
        keys[lane + 32] = (low >> 32) << 32;
        keys[lane + 64] = high << 32;
        keys[lane + 96] = (high >> 32) << 32;
    }
    keys
}

#[inline(always)]
fn unpack_long_keys(nodes: &[Lanes]) -> [u64; LANES] {
    let mut rows = [[0; 2]; 64];
    for (row, node) in rows.iter_mut().zip(nodes) {
        *row = node.0;
    }
    transpose(&mut rows);
    std::array::from_fn(|lane| rows[63 - lane % 64][lane / 64])
}

pub fn pack_states(states: &[State], block: &mut [Lanes]) {
    for (word, nodes) in block.chunks_mut(64).enumerate() {
        let keys: Vec<u64> = states.iter().map(|state| state.words()[word]).collect();
        pack_keys(&keys, nodes);
    }
}

/// The states in the first `count` lanes.
pub fn unpack_states(block: &[Lanes], count: usize) -> Vec<State> {
    if count == 1 {
        return vec![first_state(block)];
    }
    let mut states = vec![State::zeros(block.len()); count];
    for (word, nodes) in block.chunks(64).enumerate() {
        for (state, key) in states.iter_mut().zip(unpack_keys(nodes)) {
            state.words_mut()[word] = key;
        }
    }
    states
}

/// One lane is sooner read bit by bit than transposed.
#[inline]
pub fn first_state(block: &[Lanes]) -> State {
    let mut state = State::zeros(block.len());
    for (word, nodes) in state.words_mut().iter_mut().zip(block.chunks(64)) {
        let mut bits = 0;
        for node in nodes {
            bits = (bits << 1) | u64::from(node.get(0));
        }
        *word = bits << (64 - nodes.len());
    }
    state
}

/// Those lanes `among` in which two blocks hold the same state.
#[inline]
pub fn equal_lanes(block: &[Lanes], other: &[Lanes], among: Lanes) -> Lanes {
    let mut equal = among;
    for (&now, &then) in block.iter().zip(other) {
        equal = equal & !(now ^ then);
        if equal == Lanes::NONE {
            break;
        }
    }
    equal
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_lanes_cross_from_one_word_to_the_next() {
        assert_eq!(Lanes::first(0), Lanes::NONE);
        assert_eq!(Lanes::first(64), Lanes([!0, 0]));
        assert_eq!(Lanes::first(65), Lanes([!0, 1]));
        assert_eq!(Lanes::first(LANES), Lanes::ALL);
    }

    #[test]
    fn set_lanes_are_listed_in_order() {
        let lanes = Lanes([0b101, (1 << 63) | 1]);
        assert_eq!(lanes.ones().collect::<Vec<_>>(), [0, 2, 64, 127]);
        assert_eq!([1, 2, 63, 127].map(|lane| lanes.get(lane)), [false, true, false, true]);
        assert_eq!(Lanes::NONE.ones().next(), None);
    }

    #[test]
    fn spare_lanes_repeat_the_first_key() {
        let keys = [0b10 << 62, 0b01 << 62, 0b11 << 62];
        let mut block = [Lanes::NONE; 2];
        pack_keys(&keys, &mut block);
        assert_eq!(block, [!Lanes([0b010, 0]), Lanes([0b110, 0])]);
        let unpacked = unpack_keys(&block);
        assert_eq!(unpacked[..3], keys);
        assert_eq!(unpacked[3..], [keys[0]; LANES - 3]);
    }

    #[test]
    fn short_keys_come_back_at_their_places() {
        let keys: [u32; LANES] = std::array::from_fn(|place| (place as u32).pow(3) << 11);
        let mut block = [Lanes::NONE; 21];
        pack_short_keys(&keys, &mut block);
        assert_eq!(unordered_short_keys(&block), keys);
    }

    #[test]
    fn states_come_back_from_a_block_of_any_size() {
        for size in [1, 63, 64, 65, 130] {
            let state = |lane: usize| (0..size).map(|node| node % (lane + 2) == 0).collect();
            let states: Vec<State> = (0..LANES).map(state).collect();
            let mut block = vec![Lanes::NONE; size];
            pack_states(&states, &mut block);
            for count in [1, 2, LANES] {
                assert_eq!(unpack_states(&block, count), states[..count]);
            }
        }
    }
}
