//! How many attractors there are of each period.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;

use super::Periods;
use crate::watch::{Stop, Watch};

/// Periods are big too: independent rings of prime lengths multiply theirs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Census(BTreeMap<BigUint, BigUint>);

impl Census {
    pub fn add(&mut self, period: impl Into<BigUint>, count: impl Into<BigUint>) {
        let count = count.into();
        if count != BigUint::ZERO {
            *self.0.entry(period.into()).or_default() += count;
        }
    }

    pub fn absorb(&mut self, other: &Self) {
        other.periods().for_each(|(period, count)| self.add(period.clone(), count.clone()));
    }

    /// Each period with its count, shortest first.
    pub fn periods(&self) -> impl ExactSizeIterator<Item = (&BigUint, &BigUint)> + Clone {
        self.0.iter()
    }

    pub fn count_of(&self, period: &BigUint) -> BigUint {
        self.0.get(period).cloned().unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn attractors(&self) -> BigUint {
        self.0.values().sum()
    }

    pub fn states(&self) -> BigUint {
        self.periods().map(|(period, count)| period * count).sum()
    }

    /// The census of two independent networks side by side: cycles of periods p and q
    /// give gcd(p, q) cycles of period lcm(p, q).
    pub fn product(&self, other: &Self, periods: Periods, watch: &Watch) -> Result<Self, Stop> {
        let mut product = Self::default();
        for (((p, a), (q, b)), done) in
            self.periods().flat_map(|left| other.periods().map(move |right| (left, right))).zip(1u64..)
        {
            if done.is_multiple_of(4_096) {
                watch.check()?;
            }
            let (common, period) = p.gcd_lcm(q);
            if periods.allows_big(&period) {
                product.add(period, common * a * b);
            }
        }
        Ok(product)
    }
}
