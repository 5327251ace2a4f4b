//! BoolNet's functions over lists of arguments.

use crate::ir::{Circuit, Lit, Sum};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    All,
    Any,
    Majority,
    SumGreater,
    SumLess,
    SumIs,
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "all" => Some(Self::All),
            "any" => Some(Self::Any),
            "maj" => Some(Self::Majority),
            "sumgt" => Some(Self::SumGreater),
            "sumlt" => Some(Self::SumLess),
            "sumis" => Some(Self::SumIs),
            _ => None,
        }
    }

    /// Whether the last argument is a number to compare with.
    pub fn takes_threshold(self) -> bool {
        matches!(self, Self::SumGreater | Self::SumLess | Self::SumIs)
    }

    /// Whether a repeated argument would change the value.
    pub fn counts(self) -> bool {
        !matches!(self, Self::All | Self::Any)
    }

    pub fn apply(self, args: &[Lit], threshold: i32, circuit: &mut Circuit) -> Lit {
        let more_than_half = args.len() as i64 / 2 + 1;
        let args = args.iter().copied();
        match self {
            Self::All => circuit.all(args),
            Self::Any => circuit.any(args),
            Self::Majority => Sum::count(args).at_least(more_than_half, circuit),
            Self::SumGreater => Sum::count(args).at_least(i64::from(threshold) + 1, circuit),
            Self::SumLess => !Sum::count(args).at_least(threshold.into(), circuit),
            Self::SumIs => Sum::count(args).equals(threshold, circuit),
        }
    }
}
