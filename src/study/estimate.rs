//! Shares and probabilities, exact or estimated.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::random::Z_95;

/// A share of the states, as estimated from random samples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The share of the samples.
    pub share: f64,
    /// The lower end of the 95% Wilson interval.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

/// Shard files store it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Probability {
    Exact(f64),
    Estimated { hits: u64, runs: u64 },
}

/// What an estimate of probabilities leaves open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unsettled {
    /// The share of the runs that had no fate yet when they were given up.
    pub share: f64,
    /// After how many steps that was.
    pub steps: u64,
    /// Whether all that the start reaches is listed, even if no run met it.
    pub lists_all: bool,
}

impl Probability {
    pub fn value(self) -> f64 {
        match self {
            Self::Exact(probability) => probability,
            Self::Estimated { hits, runs } => hits as f64 / runs.max(1) as f64,
        }
    }

    pub fn estimate(self) -> Option<Estimate> {
        let Self::Estimated { hits, runs } = self else { return None };
        Some(Estimate::of(&hits.into(), &runs.max(1).into()))
    }

    /// The standard error of an estimate.
    pub fn error(self) -> Option<f64> {
        let Self::Estimated { runs, .. } = self else { return None };
        Some((self.value() * (1.0 - self.value()) / runs.max(1) as f64).sqrt())
    }

    /// That of either of two fates, in one result.
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Estimated { hits, runs }, Self::Estimated { hits: more, .. }) => {
                Self::Estimated { hits: hits + more, runs }
            }
            _ => Self::Exact((self.value() + other.value()).min(1.0)),
        }
    }
}

impl Estimate {
    /// Wilson's interval, which stays honest for rare attractors.
    pub(crate) fn of(hits: &BigUint, samples: &BigUint) -> Self {
        let share = ratio(hits, samples);
        let spread = Z_95 * Z_95 * ratio(&1u8.into(), samples);
        let centre = share + spread / 2.0;
        let radius = (spread * share * (1.0 - share) + spread * spread / 4.0).sqrt();
        let low = if share == 0.0 { 0.0 } else { ((centre - radius) / (1.0 + spread)).max(0.0) };
        let high = if hits == samples { 1.0 } else { (centre + radius) / (1.0 + spread) };
        Self { share, low, high }
    }
}

/// Works for numbers past the range of a float too.
pub fn ratio(part: &BigUint, whole: &BigUint) -> f64 {
    let (part, part_shift) = leading_bits(part);
    let (whole, whole_shift) = leading_bits(whole);
    part / whole * (part_shift - whole_shift).exp2()
}

/// The first 64 bits of `number`, and how many follow them.
fn leading_bits(number: &BigUint) -> (f64, f64) {
    let shift = number.bits().saturating_sub(64);
    (u64::try_from(number >> shift).unwrap_or(u64::MAX) as f64, shift as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_of_numbers_past_any_float_is_still_right() {
        let whole = BigUint::from(1u8) << 5_000;
        assert_eq!(ratio(&(&whole >> 2), &whole), 0.25);
        assert_eq!(ratio(&BigUint::ZERO, &whole), 0.0);
        assert_eq!(ratio(&1u8.into(), &whole), 0.0);
    }
}
