//! Short formulas for rules that read multi-valued components.
//!
//! One level implies those below it, so many rows of a truth table over bits are no states, and a formula may do as it
//! likes there: `x >= 1 & x >= 2` can be `x >= 2`.

use super::resynthesis::Formula;
use super::{Truth, resynthesise_where};
use crate::ir::{Levels, NodeId, bit};

/// A formula without xor that equals `table`, which is over the sorted `bits`, in every real state.
pub fn resynthesise_over_levels(table: &Truth, bits: &[NodeId], levels: &Levels) -> Option<Formula> {
    let is_with_next = |&place: &usize| levels.owner(bits[place]) == levels.owner(bits[place + 1]);
    let lower_places: Vec<usize> = (0..bits.len().saturating_sub(1)).filter(is_with_next).collect();
    let is_real = |row: usize| lower_places.iter().all(|&lower| bit(row, lower) || !bit(row, lower + 1));
    resynthesise_where(table, &Truth::from_rows(bits.len(), is_real))
}
