//! BoolNet's functions over lists of arguments, and its references to earlier times.

use crate::ir::{Circuit, Lit, Sum};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        Some(match name.to_ascii_lowercase().as_str() {
            "all" => Self::All,
            "any" => Self::Any,
            "maj" => Self::Majority,
            "sumgt" => Self::SumGreater,
            "sumlt" => Self::SumLess,
            "sumis" => Self::SumIs,
            _ => return None,
        })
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
        let (args, count) = (args.iter().copied(), args.len() as i64);
        match self {
            Self::All => circuit.all(args),
            Self::Any => circuit.any(args),
            Self::Majority => Sum::count(args).at_least(count / 2 + 1, circuit),
            Self::SumGreater => Sum::count(args).at_least(i64::from(threshold) + 1, circuit),
            Self::SumLess => !Sum::count(args).at_least(threshold.into(), circuit),
            Self::SumIs => Sum::count(args).equals(threshold, circuit),
        }
    }
}

/// Evaluates a time such as `-2` or `t - 1`, given the value of each time variable.
pub fn evaluate_time(text: &str, variable: impl Fn(&str) -> Option<i64>) -> Option<i64> {
    let (mut total, mut sign, mut has_term) = (0i64, 1, false);
    for piece in text.split_inclusive(['+', '-']) {
        let term = piece.trim_end_matches(['+', '-']).trim();
        has_term = !term.is_empty();
        if has_term {
            let value = term.parse::<i32>().ok().map(i64::from).or_else(|| variable(term))?;
            (total, sign) = (total.checked_add(sign * value)?, 1);
        }
        if piece.ends_with('-') {
            sign = -sign;
        }
        has_term &= !piece.ends_with(['+', '-']);
    }
    has_term.then_some(total)
}
