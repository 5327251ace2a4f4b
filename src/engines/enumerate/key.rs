//! A state of up to 64 nodes as its one word, and tables of those.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hasher};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::ids::Id;
use crate::ir::{NodeId, State};

pub type Key = u64;
pub type KeySet = HashSet<Key, BuildHasherDefault<KeyHasher>>;

/// The first node is the highest bit, as in a [`State`].
pub fn key_bit(node: NodeId) -> Key {
    1 << (63 - node.index())
}

/// The key in which just `nodes` are on.
pub fn key_of(nodes: impl IntoIterator<Item = NodeId>) -> Key {
    nodes.into_iter().fold(0, |key, node| key | key_bit(node))
}

pub fn state_of(key: Key, size: usize) -> State {
    let mut state = State::zeros(size);
    state.words_mut().fill(key);
    state
}

/// Distinct keys, in the order in which they came. Its table holds places and not keys, so it is a third the size of a map.
#[derive(Default)]
pub struct KeyList {
    keys: Vec<Key>,
    places: HashTable<u32>,
}

impl KeyList {
    pub fn with_capacity(capacity: usize) -> Self {
        Self { keys: Vec::new(), places: HashTable::with_capacity(capacity) }
    }

    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    pub fn into_keys(self) -> Vec<Key> {
        self.keys
    }

    /// A key that is new goes at the end.
    #[inline]
    pub fn place_of(&mut self, key: Key) -> u32 {
        if self.keys.len() == self.places.capacity() {
            self.grow();
        }
        let is_key = |&place: &u32| self.keys[place as usize] == key;
        match self.places.entry(hash(key), is_key, |&place| hash(self.keys[place as usize])) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                let place = self.keys.len() as u32;
                entry.insert(place);
                self.keys.push(key);
                place
            }
        }
    }

    /// The table would grow by itself, but it would read the keys out of order, and be there twice meanwhile.
    #[cold]
    fn grow(&mut self) {
        self.places = HashTable::with_capacity(2 * self.keys.len().max(1));
        for (place, &key) in self.keys.iter().enumerate() {
            self.places.insert_unique(hash(key), place as u32, |&place| hash(self.keys[place as usize]));
        }
    }
}

#[inline]
fn hash(key: Key) -> u64 {
    let mut hasher = KeyHasher::default();
    hasher.write_u64(key);
    hasher.finish()
}

/// Keys vary in their high bits, which a plain multiplication would never carry down.
#[derive(Default)]
pub struct KeyHasher(u64);

impl Hasher for KeyHasher {
    #[inline]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word.swap_bytes()) * 0x9e37_79b9_7f4a_7c15;
        let low = product as u64;
        let high = (product >> 64) as u64;
        self.0 = low ^ high ^ (low >> 29);
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_keep_their_places_as_the_list_grows() {
        let keys: Vec<Key> = (0..1_000).map(|state| state << 50).collect();
        let mut list = KeyList::with_capacity(0);
        let places: Vec<u32> = keys.iter().chain(&keys).map(|&key| list.place_of(key)).collect();
        assert!(places.into_iter().eq((0..1_000).chain(0..1_000)));
        assert_eq!(list.into_keys(), keys);
    }
}
