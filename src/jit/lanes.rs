//! Bit-sliced states. A block is one [`Lanes`] for each node, and holds 128 states.
//!
//! A network of up to 64 nodes also has its states as keys: the one word of a [`State`].

use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::ir::{State, transpose};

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
        self.0[lane / 64 % 2] >> (lane % 64) & 1 == 1
    }

    #[inline]
    pub fn count(self) -> u32 {
        self.0[0].count_ones() + self.0[1].count_ones()
    }

    #[inline]
    pub fn ones(self) -> impl Iterator<Item = usize> {
        let mut bits = u128::from(self.0[1]) << 64 | u128::from(self.0[0]);
        std::iter::from_fn(move || {
            let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            lane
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
    let key = |lane: usize| keys.get(lane).copied().unwrap_or(keys[0]);
    let mut rows: [[u64; 2]; 64] = std::array::from_fn(|row| [key(63 - row), key(127 - row)]);
    transpose(&mut rows);
    nodes.iter_mut().zip(rows).for_each(|(node, row)| *node = Lanes(row));
}

#[inline]
pub fn unpack_keys(nodes: &[Lanes]) -> [u64; LANES] {
    let mut rows = [[0; 2]; 64];
    rows.iter_mut().zip(nodes).for_each(|(row, node)| *row = node.0);
    transpose(&mut rows);
    std::array::from_fn(|lane| rows[63 - lane % 64][lane / 64])
}

pub fn pack_states(states: &[State], block: &mut [Lanes]) {
    for (word, nodes) in block.chunks_mut(64).enumerate() {
        pack_keys(&states.iter().map(|state| state.words()[word]).collect::<Vec<_>>(), nodes);
    }
}

/// The states in the first `count` lanes.
pub fn unpack_states(block: &[Lanes], count: usize) -> Vec<State> {
    if count == 1 {
        let mut state = State::zeros(block.len());
        for (word, nodes) in state.words_mut().iter_mut().zip(block.chunks(64)) {
            *word = nodes.iter().fold(0, |word, node| word << 1 | node.0[0] & 1) << (64 - nodes.len());
        }
        return vec![state];
    }
    let mut states = vec![State::zeros(block.len()); count];
    for (word, nodes) in block.chunks(64).enumerate() {
        states.iter_mut().zip(unpack_keys(nodes)).for_each(|(state, key)| state.words_mut()[word] = key);
    }
    states
}
