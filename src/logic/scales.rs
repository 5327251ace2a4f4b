//! The values that a sum can take.
//!
//! A solver is asked for a state in which the sum has none of the values found so far, until there is no such state.

use crate::ir::{Circuit, Levels, Lit, Scale, Sum};
use crate::sat::{Conflicts, Witness, find_witness};
use crate::watch::Watch;

/// `None` if it takes too many values or too large ones, and also after a stop.
pub fn scale_of(sum: &Sum, circuit: &mut Circuit, levels: &Levels, watch: &Watch) -> Option<Scale> {
    let mut values: Vec<i64> = Vec::new();
    loop {
        let is_new = is_none_of(&values, sum, circuit)?;
        let state = match find_witness(circuit, is_new, levels.bit_count(), Conflicts::Unlimited, watch) {
            Witness::Found(state) => state,
            Witness::Impossible => break,
            Witness::Unknown => return None,
        };
        if values.len() > Scale::MOST_THRESHOLDS {
            return None;
        }
        let wires = circuit.evaluate(|bit| state.get(bit));
        values.push(sum.evaluate(|wire| wires.of(wire)).try_into().ok()?);
        values.sort_unstable();
    }
    let mut thresholds = Vec::new();
    for &value in &values[1..] {
        thresholds.push(sum.at_least(value, circuit));
    }
    Some(Scale { values, thresholds })
}

/// A run of consecutive values costs two comparisons, however long it is.
fn is_none_of(sorted: &[i64], sum: &Sum, circuit: &mut Circuit) -> Option<Lit> {
    let mut is_known = Lit::FALSE;
    for run in sorted.chunk_by(|&value, &next| value + 1 == next) {
        let reaches = sum.at_least(run[0], circuit);
        let passes = sum.at_least(run[run.len() - 1].checked_add(1)?, circuit);
        let is_in_run = circuit.and(reaches, !passes);
        is_known = circuit.or(is_known, is_in_run);
    }
    Some(!is_known)
}
