//! Adds up the weights of equal states, as far as that is cheap.
//!
//! Each state has one slot of a table that fits the cache. If the slot holds the same state, the weights add. If it holds
//! another, that one is spilt to a list. So a state may come out several times, but no weight is lost, and the common
//! states, which are most of them, stay. A hash map would be exact, but it must branch on what it finds in memory. Here
//! nothing waits for a slot to arrive, so the processor fetches many at once.

use std::hint::select_unpredictable;

use super::Key;

/// A state with a weight. The default has none, and is an empty slot.
pub trait Weighted: Copy + Default {
    fn new(key: Key, weight: u64) -> Self;
    fn key(self) -> Key;
    fn weight(self) -> u64;
}

/// For any network.
#[derive(Clone, Copy, Default)]
pub struct Wide(Key, u64);

/// With few nodes, the weight fits in the half of the key that is not used. Twice as many then fit the cache.
#[derive(Clone, Copy, Default)]
pub struct Narrow(u64);

impl Narrow {
    pub const MOST_NODES: usize = 31;
    const WEIGHT: u64 = u32::MAX as u64;
}

impl Weighted for Wide {
    fn new(key: Key, weight: u64) -> Self {
        Self(key, weight)
    }

    fn key(self) -> Key {
        self.0
    }

    fn weight(self) -> u64 {
        self.1
    }
}

impl Weighted for Narrow {
    fn new(key: Key, weight: u64) -> Self {
        Self(key + weight)
    }

    fn key(self) -> Key {
        self.0 & !Self::WEIGHT
    }

    fn weight(self) -> u64 {
        self.0 & Self::WEIGHT
    }
}

pub struct Gatherer<W> {
    slots: Vec<W>,
    /// Takes a hash to the number of its slot.
    shift: u32,
    /// Its first `spilt` count, and the rest is room.
    spill: Vec<W>,
    spilt: usize,
}

impl<W: Weighted> Gatherer<W> {
    pub fn new(slots: usize) -> Self {
        let slots = slots.max(2).next_power_of_two();
        Self { slots: vec![W::default(); slots], shift: 64 - slots.ilog2(), spill: Vec::new(), spilt: 0 }
    }

    /// Returns what the state has pushed out of its slot, which has no weight if that is nothing.
    #[inline]
    fn put(slots: &mut [W], shift: u32, state: W) -> W {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        let key = state.key();
        // Keys vary in their high bits, and a product only carries a bit upwards.
        let slot = &mut slots[((key ^ (key >> 32)).wrapping_mul(GOLDEN_RATIO) >> shift) as usize];
        let old = *slot;
        let kept = select_unpredictable(old.key() == key, old.weight(), 0);
        *slot = W::new(key, state.weight() + kept);
        W::new(old.key(), old.weight() - kept)
    }

    #[inline]
    pub fn add_one(&mut self, state: W) {
        let displaced = Self::put(&mut self.slots, self.shift, state);
        if displaced.weight() > 0 {
            self.spill.truncate(self.spilt);
            self.spill.push(displaced);
            self.spilt += 1;
        }
    }

    /// `states` is left as working space.
    #[inline]
    pub fn add(&mut self, states: &mut [W]) {
        let (slots, shift) = (&mut self.slots[..], self.shift);
        for state in states.iter_mut() {
            *state = Self::put(slots, shift, *state);
        }
        // This is a loop of its own, since where it writes depends on what the slots held.
        self.spill.resize(self.spill.len().max(self.spilt + states.len()), W::default());
        let (spill, mut spilt) = (&mut self.spill[..], self.spilt);
        for &mut state in states {
            spill[spilt] = state;
            spilt += usize::from(state.weight() > 0);
        }
        self.spilt = spilt;
    }

    pub fn spilt(&self) -> usize {
        self.spilt
    }

    /// Moves what has been spilt to `states`, in place of what that holds.
    pub fn take_spill(&mut self, states: &mut Vec<W>) {
        std::mem::swap(&mut self.spill, states);
        states.truncate(self.spilt);
        self.spilt = 0;
    }

    /// The same, with what the slots hold too.
    pub fn take_all(&mut self, states: &mut Vec<W>) {
        self.take_spill(states);
        states.extend(self.slots.iter().filter(|slot| slot.weight() > 0));
        self.slots.fill(W::default());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gathered<W: Weighted>() -> Vec<(Key, u64)> {
        let mut gatherer = Gatherer::new(2);
        gatherer.add(&mut [0, 0, 1, 2, 3, 0, 3, 3].map(|key| W::new(key << 62, 5)));
        let mut states = Vec::new();
        gatherer.take_all(&mut states);
        states.into_iter().map(|state| (state.key() >> 62, state.weight())).collect()
    }

    #[test]
    fn no_weight_is_lost_when_states_share_a_slot() {
        let states = gathered::<Wide>();
        let weight_of = |key: Key| states.iter().filter(|state| state.0 == key).map(|state| state.1).sum::<u64>();
        assert_eq!([0, 1, 2, 3].map(weight_of), [15, 5, 5, 15]);
        assert!(states.len() < 8);
        assert_eq!(gathered::<Narrow>(), states);
    }
}
