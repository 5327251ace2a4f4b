//! An integer that takes a few known values, as wires.

use super::Lit;

/// `a - b` has the values -1, 0 and 1, and the thresholds `a - b >= 0` and `a - b >= 1`.
#[derive(Clone, Debug)]
pub struct Scale {
    /// In rising order. There is at least one.
    pub values: Vec<i64>,
    /// For each value but the least, the wire for "at least that".
    pub thresholds: Vec<Lit>,
}

impl Scale {
    /// A set of thresholds is one word.
    pub const MOST_THRESHOLDS: usize = 64;

    /// From the wires for "at least 1", "at least 2", and so on.
    pub fn of_levels(thresholds: Vec<Lit>) -> Self {
        Self { values: (0..).take(thresholds.len() + 1).collect(), thresholds }
    }

    pub fn value(&self, is_true: impl Fn(Lit) -> bool) -> i64 {
        self.values[self.thresholds.iter().take_while(|&&wire| is_true(wire)).count()]
    }
}
