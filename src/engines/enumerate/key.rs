//! A state of up to 64 nodes as its one word, and tables of those.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

use crate::ids::Id;
use crate::ir::{NodeId, State};

pub type Key = u64;
pub type KeyMap<V> = HashMap<Key, V, BuildHasherDefault<KeyHasher>>;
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
