//! The states that stand for all, in numbered lots.

use std::ops::Range;

use super::classes::Blocks;
use super::gatherer::Weighted;
use super::orbits::Orbits;
use super::portions::Portions;
use crate::engines::{Context, Shard};
use crate::jit::{Lanes, unpack_keys};
use crate::passes::Symmetry;

pub enum Starts {
    Blocks(Blocks),
    Orbits(Orbits, Symmetry),
}

impl Starts {
    /// The number of lots.
    pub fn count(&self) -> u64 {
        match self {
            Self::Blocks(blocks) => blocks.count(),
            Self::Orbits(orbits, _) => orbits.count(),
        }
    }

    pub fn states(&self) -> u64 {
        match self {
            Self::Blocks(blocks) => blocks.states(),
            Self::Orbits(orbits, _) => orbits.states(),
        }
    }

    pub fn symmetry(&self) -> Option<&Symmetry> {
        if let Self::Orbits(_, symmetry) = self { Some(symmetry) } else { None }
    }

    /// Numbers that determine every lot, and the weights of its states.
    pub fn describe(&self) -> Vec<u64> {
        match self {
            Self::Blocks(blocks) => blocks.describe(),
            Self::Orbits(orbits, _) => orbits.describe(),
        }
    }

    /// The lots of `shard`.
    pub fn portions<'a>(&self, shard: Shard, context: &'a Context) -> Portions<'a> {
        let blocks_in_a_lot = self.states().div_ceil(self.count() * crate::jit::LANES as u64);
        Portions::new(shard.of(self.count()), context.thresholds().blocks_per_portion / blocks_in_a_lot, context)
    }

    /// Makes `states` those of `lots`.
    pub fn list(&self, lots: Range<u64>, states: &mut Vec<Weighted>) {
        states.clear();
        let blocks = match self {
            Self::Blocks(blocks) => blocks,
            Self::Orbits(orbits, _) => return orbits.add_states(lots, states),
        };
        let mut block = vec![Lanes::NONE; blocks.size()];
        for index in lots {
            let weight = blocks.fill(index, &mut block);
            states.extend(unpack_keys(&block)[..blocks.lanes()].iter().map(|&key| Weighted { key, weight }));
        }
    }
}
