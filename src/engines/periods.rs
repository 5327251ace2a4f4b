//! Which periods a search asks for.

use num_bigint::BigUint;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Periods {
    #[default]
    Any,
    UpTo(usize),
    /// This period and its divisors. Independent parts that each have such a period have one together.
    Dividing(usize),
}

impl Periods {
    pub fn at_most(longest: Option<usize>) -> Self {
        longest.map_or(Self::Any, Self::UpTo)
    }

    pub fn longest(self) -> Option<usize> {
        match self {
            Self::Any => None,
            Self::UpTo(longest) | Self::Dividing(longest) => Some(longest),
        }
    }

    pub fn allows(self, period: usize) -> bool {
        match self {
            Self::Any => true,
            Self::UpTo(longest) => period <= longest,
            Self::Dividing(multiple) => multiple.is_multiple_of(period),
        }
    }

    pub fn allows_big(self, period: &BigUint) -> bool {
        match usize::try_from(period) {
            Ok(period) => self.allows(period),
            Err(_) => self == Self::Any,
        }
    }
}
