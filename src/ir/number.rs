//! Numbers that need not be whole.

use std::fmt;
use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

/// A float that equals only the same bits, so that it can be a key.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Real(pub f64);

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Real {}

impl Hash for Real {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

/// It always has a point or an exponent, and reads back as it is.
impl fmt::Display for Real {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}", self.0)
    }
}

/// The value of a constant or a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Number {
    Whole(i64),
    Real(Real),
}

impl Number {
    /// Reads `5`, `true` or `2.5e-3`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let whole = text.parse().ok().or(text.to_lowercase().parse::<bool>().ok().map(i64::from));
        whole
            .map(Self::Whole)
            .or_else(|| text.parse().ok().filter(|real: &f64| real.is_finite()).map(|real| Self::Real(Real(real))))
    }

    pub fn as_float(self) -> f64 {
        match self {
            Self::Whole(number) => number as f64,
            Self::Real(Real(number)) => number,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(number) => number.fmt(out),
            Self::Real(number) => number.fmt(out),
        }
    }
}
