//! A set of states, as a bit for each that there is or as a hash table, whichever is smaller.

use fixedbitset::FixedBitSet;

use crate::engines::enumerate::key::{Key, KeySet};

/// A key and its mark, in a table that may be half empty.
const BYTES_PER_HASHED_STATE: u64 = 20;

pub enum StateSet {
    Bits { bits: FixedBitSet, unused: u32 },
    Hashed(KeySet),
}

impl StateSet {
    /// For about `states` of `size` nodes.
    pub fn new(size: usize, states: u64) -> Self {
        if Self::bytes(size, states) < states.saturating_mul(BYTES_PER_HASHED_STATE) {
            return Self::Bits { bits: FixedBitSet::with_capacity(1 << size), unused: Key::BITS - size as u32 };
        }
        Self::Hashed(KeySet::with_capacity_and_hasher(states as usize, Default::default()))
    }

    pub fn bytes(size: usize, states: u64) -> u64 {
        ((1 << size) / 8).min(states.saturating_mul(BYTES_PER_HASHED_STATE))
    }

    pub fn extend(&mut self, keys: &[Key]) {
        match self {
            Self::Hashed(set) => set.extend(keys),
            Self::Bits { bits, unused } => {
                for key in keys {
                    bits.insert(key.unbounded_shr(*unused) as usize);
                }
            }
        }
    }

    #[inline]
    pub fn contains(&self, key: Key) -> bool {
        match self {
            Self::Bits { bits, unused } => bits.contains(key.unbounded_shr(*unused) as usize),
            Self::Hashed(set) => set.contains(&key),
        }
    }

    pub fn count(&self) -> u64 {
        match self {
            Self::Bits { bits, .. } => bits.count_ones(..) as u64,
            Self::Hashed(set) => set.len() as u64,
        }
    }
}
