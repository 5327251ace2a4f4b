//! Gives equal keys one number, which is where layered BDDs spend their time.
//!
//! Each key refers to an entry of the layer below, its *anchor*. Most anchors have only one key, and keys come roughly in the
//! order of their anchors. So the first key of each anchor is found in an array, and only the others in a hash table.
//! A sweep knows how many keys it will bring, so that table never grows.

use crate::ids::{Id, Table, define_id};

define_id!(
    /// A place within one layer.
    EntryId
);

pub trait Key: Copy + Eq {
    fn anchor(self) -> EntryId;
    /// Different keys seldom have the same.
    fn word(self) -> u64;
}

/// Keys are numbered in the order in which they first come. An empty slot has a number that no key has.
pub struct Numbering<K> {
    keys: Vec<K>,
    firsts: Table<EntryId, EntryId>,
    /// A key is in the first slot from its hash on that was empty.
    others: Vec<EntryId>,
    /// Takes a hash to a slot of `others`.
    shift: u32,
}

impl<K: Key> Numbering<K> {
    /// For up to `most` distinct keys, whose anchors are in a layer of `width` entries.
    #[inline]
    pub fn new(most: usize, width: usize) -> Self {
        let slots = (most + most / 8 + 2).next_power_of_two();
        Self {
            keys: Vec::with_capacity(most),
            firsts: Table::filled(empty(), width),
            others: vec![empty(); slots],
            shift: u64::BITS - slots.ilog2(),
        }
    }

    #[inline(always)]
    pub fn number(&mut self, key: K) -> EntryId {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        let is_taken = |slot: EntryId| self.keys.get(slot.index()).is_some_and(|&known| known != key);
        let mut slot = &mut self.firsts[key.anchor()];
        if is_taken(*slot) {
            let mut place = (key.word().wrapping_mul(GOLDEN_RATIO) >> self.shift) as usize;
            while is_taken(self.others[place]) {
                place = (place + 1) & (self.others.len() - 1);
            }
            slot = &mut self.others[place];
        }
        if *slot == empty() {
            *slot = EntryId::new(self.keys.len());
            self.keys.push(key);
        }
        *slot
    }

    #[inline]
    pub fn into_keys(self) -> Table<EntryId, K> {
        self.keys.into()
    }
}

#[inline]
fn empty() -> EntryId {
    EntryId::new(u32::MAX as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Key for u64 {
        fn anchor(self) -> EntryId {
            EntryId::new(self as usize % 7)
        }

        fn word(self) -> u64 {
            self % 100
        }
    }

    #[test]
    fn keys_are_numbered_as_they_first_come_whatever_they_share() {
        let squares: Vec<u64> = (0..300).map(|root| root * root).collect();
        let mut numbering = Numbering::new(squares.len(), 7);
        let numbers: Vec<usize> = squares.iter().chain(&squares).map(|&key| numbering.number(key).index()).collect();
        assert!(numbers.into_iter().eq((0..300).chain(0..300)));
        assert_eq!(numbering.into_keys(), squares.into());
    }
}
