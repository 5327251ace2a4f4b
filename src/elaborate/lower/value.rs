//! What an expression evaluates to.

use super::steps::TERM_COST;
use crate::ir::{Lit, Sum};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Boolean(Lit),
    /// A constant, or a weighted sum of wires.
    Integer(Sum),
    /// An error has been reported, and nothing built on it should report another.
    Poison,
}

impl Value {
    /// `0` and `1` are Boolean constants; no other integer is Boolean.
    pub fn as_boolean(&self) -> Option<Lit> {
        match self {
            Self::Boolean(wire) => Some(*wire),
            Self::Integer(sum) if sum.constant().is_some() => sum.as_lit(),
            Self::Integer(_) | Self::Poison => None,
        }
    }

    pub fn into_sum(self) -> Option<Sum> {
        match self {
            Self::Boolean(wire) => Some(wire.into()),
            Self::Integer(sum) => Some(sum),
            Self::Poison => None,
        }
    }

    /// The steps that copying it takes.
    pub fn weight(&self) -> u64 {
        match self {
            Self::Integer(sum) => TERM_COST * sum.term_count() as u64,
            Self::Boolean(_) | Self::Poison => 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_zero_and_one_are_booleans() {
        let as_boolean = |number: i64| Value::Integer(number.into()).as_boolean();
        assert_eq!([-1, 0, 1, 2].map(as_boolean), [None, Some(Lit::FALSE), Some(!Lit::FALSE), None]);
    }
}
