//! Seeded random numbers, the same on every machine.

use rand_distr::{Distribution, Exp1};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// 95% of a normal distribution lies within this many standard deviations of its mean.
pub const Z_95: f64 = 1.959_963_985;

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// One of many generators of one seed. With one for each piece of work, a result is the same on any number of threads.
    pub fn for_piece(seed: u64, piece: u64) -> Self {
        Self::new(Self::new(seed).word().wrapping_add(piece))
    }

    /// The time until an event of rate 1.
    #[inline]
    pub fn waiting_time(&mut self) -> f64 {
        Exp1.sample(&mut self.0)
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    pub fn bit(&mut self) -> bool {
        self.word() >> 63 == 1
    }

    /// From 0 up to 1, without 1.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for place in (1..items.len()).rev() {
            items.swap(place, self.below(place + 1));
        }
    }

    /// A word that is mostly zeros, mostly ones or even, by turns of `round`.
    /// Wide gates only switch on lopsided patterns.
    pub fn skewed_word(&mut self, round: usize) -> u64 {
        match round % 4 {
            1 => self.word() & self.word() & self.word(),
            2 => self.word() | self.word() | self.word(),
            _ => self.word(),
        }
    }
}
