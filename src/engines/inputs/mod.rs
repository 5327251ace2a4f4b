//! Sets of input combinations.
//!
//! One that grows large would make a formula that no one could read, so it is given up, and the counts go on without it.

mod formula;

use std::sync::Arc;

use num_bigint::BigUint;

use super::layered::Function;
use crate::ids::Id;
use crate::ir::InputId;

#[derive(Clone, Debug)]
pub enum InputSet {
    All,
    Only(Arc<Function>),
    TooIntricate,
}

impl From<Function> for InputSet {
    fn from(set: Function) -> Self {
        if set.value() == Some(true) { Self::All } else { Self::Only(Arc::new(set)) }
    }
}

impl InputSet {
    pub const MOST_INPUTS: usize = 1_000;
    pub const MOST_ENTRIES: usize = 100_000;

    pub fn none() -> Self {
        Function::constant(false).into()
    }

    pub fn with_value(input: InputId, value: bool) -> Self {
        Function::literal(input.index(), value).into()
    }

    /// `on` where `input` is on, and `off` where it is off.
    pub fn select(input: InputId, on: &Self, off: &Self) -> Self {
        Self::with_value(input, true).and(on).or(&Self::with_value(input, false).and(off))
    }

    /// Each of `rows` has a value for each of `inputs`, and they are sorted and distinct.
    pub fn of_rows(inputs: &[InputId], rows: &[Vec<bool>]) -> Self {
        let Some(first_row) = rows.first() else { return Self::none() };
        let Some((&input, later_inputs)) = inputs.split_first() else { return Self::All };
        if rows.len().ilog2() as usize >= inputs.len() {
            return Self::All;
        }
        let column = first_row.len() - inputs.len();
        let (off, on) = rows.split_at(rows.partition_point(|row| !row[column]));
        Self::select(input, &Self::of_rows(later_inputs, on), &Self::of_rows(later_inputs, off))
    }

    pub fn and(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::All, set) | (set, Self::All) => set.clone(),
            _ => self.combined(other, |left, right| left && right),
        }
    }

    pub fn or(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::All, _) | (_, Self::All) => Self::All,
            _ => self.combined(other, |left, right| left || right),
        }
    }

    fn combined(&self, other: &Self, operator: fn(bool, bool) -> bool) -> Self {
        let (Self::Only(left), Self::Only(right)) = (self, other) else { return Self::TooIntricate };
        if Arc::ptr_eq(left, right) {
            return self.clone();
        }
        left.combined(right, operator, Self::MOST_ENTRIES).map_or(Self::TooIntricate, Self::from)
    }

    /// The set in which `bits`, the thresholds of one input, have no say past the first that is off.
    /// It is the same on real levels, and is all that the levels allow if they allow everything.
    pub fn read_as_level(&self, bits: &[InputId]) -> Self {
        let mut set = self.clone();
        for (place, &bit) in bits.iter().enumerate().rev().skip(1) {
            let Self::Only(function) = &set else { break };
            let higher: Vec<usize> = bits[place + 1..].iter().map(|bit| bit.index()).collect();
            set = Self::select(bit, &set, &function.restricted(&higher, false).into());
        }
        set
    }

    pub fn is_surely_empty(&self) -> bool {
        matches!(self, Self::Only(set) if set.value() == Some(false))
    }

    /// The combinations of the first `inputs` inputs that it holds. It must not depend on any other.
    pub fn count(&self, inputs: usize) -> Option<BigUint> {
        match self {
            Self::All => Some(BigUint::from(1u8) << inputs),
            Self::Only(set) => Some(set.count(inputs)),
            Self::TooIntricate => None,
        }
    }

    pub fn bytes(&self) -> usize {
        /// With its part of what its layer takes.
        const BYTES_PER_ENTRY: usize = 24;
        if let Self::Only(set) = self { BYTES_PER_ENTRY * set.size() } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_become_a_set_of_as_many_combinations() {
        let inputs = [2, 0].map(InputId::new);
        let set = InputSet::of_rows(&inputs, &[vec![false, true], vec![true, false], vec![true, true]]);
        assert_eq!(set.count(3), Some(6u8.into()));
        assert!(matches!(set.or(&InputSet::with_value(inputs[0], false)), InputSet::All));
    }

    #[test]
    fn all_the_levels_of_an_input_are_no_constraint() {
        let bits = [0, 1].map(InputId::new);
        let levels = InputSet::of_rows(&bits, &[vec![false, false], vec![true, false], vec![true, true]]);
        assert!(matches!(levels.read_as_level(&bits), InputSet::All));
    }
}
