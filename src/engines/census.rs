//! How many attractors there are of each period.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;

use super::Periods;
use crate::watch::{Halt, Watch};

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
        for (period, count) in other.periods() {
            self.add(period.clone(), count.clone());
        }
    }

    pub fn within(mut self, periods: Periods) -> Self {
        self.0.retain(|period, _| periods.allows_big(period));
        self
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
    pub fn product(&self, other: &Self, periods: Periods, watch: &Watch) -> Result<Self, Halt> {
        const PAIRS_PER_CHECK: u64 = 4_096;
        let mut product = Self::default();
        let mut pairs = 0u64;
        for (left_period, left_count) in self.periods() {
            for (right_period, right_count) in other.periods() {
                pairs += 1;
                if pairs.is_multiple_of(PAIRS_PER_CHECK) {
                    watch.check_turn()?;
                }
                let (offsets, period) = left_period.gcd_lcm(right_period);
                if periods.allows_big(&period) {
                    product.add(period, offsets * left_count * right_count);
                }
            }
        }
        Ok(product)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn census(counts: &[(u8, u8)]) -> Census {
        let mut census = Census::default();
        for &(period, count) in counts {
            census.add(period, count);
        }
        census
    }

    #[test]
    fn periods_with_a_common_factor_give_several_cycles() {
        let product = |periods| census(&[(1, 2), (4, 1)]).product(&census(&[(6, 1)]), periods, &Watch::default());
        assert_eq!(product(Periods::Any), Ok(census(&[(6, 2), (12, 2)])));
        assert_eq!(product(Periods::UpTo(11)), Ok(census(&[(6, 2)])));
        assert_eq!(product(Periods::Dividing(8)), Ok(census(&[])));
    }
}
