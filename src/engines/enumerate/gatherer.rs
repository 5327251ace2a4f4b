//! Adds up the weights of equal states, as far as that is cheap.
//!
//! Each state has one slot of a table that fits the cache. If the slot holds the same state, the weights add. If it holds
//! another, that one is spilt to a list. So a state may come out several times, but no weight is lost, and the common
//! states, which are most of them, stay. A hash map would be exact, but it must search, and it outgrows the cache.

use std::ops::AddAssign;

use super::key::Key;
use crate::jit::{LANES, Lanes, pack_keys, pack_short_keys, unordered_short_keys, unpack_keys};

/// A state, and the number of states that have led to it.
#[derive(Clone, Copy)]
pub struct Weighted {
    pub key: Key,
    pub weight: u64,
}

/// With up to this many nodes, a state fits a `u32` and so does any weight. Twice as many slots then fit the cache.
pub const MOST_NARROW_NODES: usize = 31;

/// What a slot stores a state in, and its weight too.
pub trait Word: Copy + Default + Eq + AddAssign + Into<u64> {
    fn of_key(key: Key) -> Self;
    fn to_key(self) -> Key;
    fn of_weight(weight: u64) -> Self;
    /// Its high bits depend on all of the state's.
    fn hash(self) -> u32;
    /// The states of a block, in any order.
    fn of_block(block: &[Lanes]) -> [Self; LANES];
    /// Undoes [`Self::of_block`].
    fn to_block(states: &[Self; LANES], block: &mut [Lanes]);
}

impl Word for u32 {
    fn of_key(key: Key) -> Self {
        (key >> 32) as u32
    }

    fn to_key(self) -> Key {
        Key::from(self) << 32
    }

    fn of_weight(weight: u64) -> Self {
        weight as u32
    }

    fn hash(self) -> u32 {
        const GOLDEN_RATIO: u32 = 0x9e37_79b1;
        // States vary in their high bits, and a product only carries a bit upwards.
        (self ^ (self >> 15)).wrapping_mul(GOLDEN_RATIO)
    }

    #[inline(always)]
    fn of_block(block: &[Lanes]) -> [Self; LANES] {
        unordered_short_keys(block)
    }

    #[inline(always)]
    fn to_block(states: &[Self; LANES], block: &mut [Lanes]) {
        pack_short_keys(states, block);
    }
}

impl Word for u64 {
    fn of_key(key: Key) -> Self {
        key
    }

    fn to_key(self) -> Key {
        self
    }

    fn of_weight(weight: u64) -> Self {
        weight
    }

    fn hash(self) -> u32 {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        ((self ^ (self >> 32)).wrapping_mul(GOLDEN_RATIO) >> 32) as u32
    }

    #[inline(always)]
    fn of_block(block: &[Lanes]) -> [Self; LANES] {
        unpack_keys(block)
    }

    #[inline(always)]
    fn to_block(states: &[Self; LANES], block: &mut [Lanes]) {
        pack_keys(states, block);
    }
}

/// It is empty if it has no weight.
#[derive(Clone, Copy, Default)]
struct Slot<W> {
    state: W,
    weight: W,
}

impl<W: Word> Slot<W> {
    #[inline(always)]
    fn add(&mut self, state: W, weight: W, spill: &mut Vec<Weighted>) {
        if self.state == state {
            self.weight += weight;
        } else {
            self.copy_to(spill);
            *self = Self { state, weight };
        }
    }

    #[inline(always)]
    fn copy_to(self, states: &mut Vec<Weighted>) {
        if self.weight != W::default() {
            states.push(Weighted { key: self.state.to_key(), weight: self.weight.into() });
        }
    }
}

pub struct Gatherer<W> {
    slots: Vec<Slot<W>>,
    /// Takes a hash to the number of its slot.
    shift: u32,
    spill: Vec<Weighted>,
}

impl<W: Word> Gatherer<W> {
    pub fn new(slots: usize) -> Self {
        let slots = slots.max(2).next_power_of_two();
        Self { slots: vec![Slot::default(); slots], shift: 32 - slots.ilog2(), spill: Vec::new() }
    }

    #[inline(always)]
    pub fn add(&mut self, Weighted { key, weight }: Weighted) {
        let state = W::of_key(key);
        self.slots[(state.hash() >> self.shift) as usize].add(state, W::of_weight(weight), &mut self.spill);
    }

    /// Adds every state of `block`, each with `weight`.
    #[inline(always)]
    pub fn add_block(&mut self, block: &[Lanes], weight: u64) {
        self.add_all(&W::of_block(block), &[W::of_weight(weight); LANES]);
    }

    /// Adds the first of `states`, one for each of `weights`.
    #[inline(always)]
    pub fn add_all(&mut self, states: &[W; LANES], weights: &[W]) {
        let places = self.places_of(states);
        let slots = &mut self.slots[..];
        let mut evicted = [Slot::default(); LANES];
        let mut count = 0;
        // A loop that only reads brings many slots into the cache at once.
        std::hint::black_box(places.iter().fold(0, |sum, &place| sum ^ slots[place as usize].weight.into()));
        // Whether a slot has the same state cannot be predicted, so there is no branch on that.
        for ((&place, &state), &weight) in places.iter().zip(states).zip(weights) {
            let slot = &mut slots[place as usize];
            let is_same = slot.state == state;
            evicted[count % LANES] = *slot;
            count += usize::from(!is_same);
            let mut sum = std::hint::select_unpredictable(is_same, slot.weight, W::default());
            sum += weight;
            *slot = Slot { state, weight: sum };
        }
        for slot in &evicted[..count] {
            slot.copy_to(&mut self.spill);
        }
    }

    /// In a loop of their own, the hashes are computed several at a time.
    #[inline(always)]
    fn places_of(&self, states: &[W; LANES]) -> [u32; LANES] {
        let mut places = [0; LANES];
        for (place, state) in places.iter_mut().zip(states) {
            *place = state.hash() >> self.shift;
        }
        places
    }

    pub fn spilt(&self) -> usize {
        self.spill.len()
    }

    /// Moves what has been spilt to `states`, in place of what that holds.
    pub fn take_spill(&mut self, states: &mut Vec<Weighted>) {
        std::mem::swap(&mut self.spill, states);
        self.spill.clear();
    }

    /// The same, with what the slots hold too.
    pub fn take_all(&mut self, states: &mut Vec<Weighted>) {
        self.take_spill(states);
        for slot in &mut self.slots {
            std::mem::take(slot).copy_to(states);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The weight of each state of two nodes, and the number of entries that those came in.
    fn gathered<W: Word>() -> ([u64; 4], usize) {
        let keys = [0, 0, 1, 2, 3, 0, 3, 3].map(|state| state << 62);
        let mut gatherer = Gatherer::<W>::new(2);
        for key in keys {
            gatherer.add(Weighted { key, weight: 5 });
        }
        let mut block = [Lanes::NONE; 2];
        pack_keys(&keys, &mut block);
        gatherer.add_block(&block, 1_000);
        let mut states = Vec::new();
        gatherer.take_all(&mut states);
        let mut weights = [0; 4];
        for state in &states {
            weights[(state.key >> 62) as usize] += state.weight;
        }
        (weights, states.len())
    }

    #[test]
    fn no_weight_is_lost_when_states_share_a_slot() {
        for (weights, entries) in [gathered::<u32>(), gathered::<u64>()] {
            assert_eq!(weights, [123_015, 1_005, 1_005, 3_015]);
            assert!(entries < 24);
        }
    }
}
