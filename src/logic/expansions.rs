//! The fewest gates with which `cofactoring` can build a function of a few variables.
//!
//! Every variable and every expansion is tried, and so on for the parts. That is a few hundred steps for four variables,
//! and each is an operation on one word, so no result is kept. Parts that could share gates are counted twice,
//! so the circuit may be smaller.

use super::Truth;
use super::truth::cofactor_of_word;

/// With more, trying everything takes too long.
pub const MOST_VARS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expansion {
    Shannon,
    DavioFromLow,
    DavioFromHigh,
}

/// The gates that `function` takes with each expansion on `var`. It has at most [`MOST_VARS`] variables.
pub fn gates_by_expansion(function: &Truth, var: usize) -> [(Expansion, usize); 3] {
    expansions(function.first_word(), var)
}

fn expansions(table: u64, var: usize) -> [(Expansion, usize); 3] {
    let [low, high] = cofactors(table, var);
    let change = low ^ high;
    let (low_gates, high_gates, change_gates) = (fewest_gates(low), fewest_gates(high), fewest_gates(change));
    let is_monotone = low & !high == 0 || high & !low == 0;
    let shannon = match (is_constant(low) || is_constant(high), is_monotone) {
        (true, _) => 1,
        (false, true) => 2,
        (false, false) => 3,
    };
    let davio = if is_constant(change) { 1 } else { 2 };
    [
        (Expansion::Shannon, low_gates + high_gates + shannon),
        (Expansion::DavioFromLow, low_gates + change_gates + davio),
        (Expansion::DavioFromHigh, high_gates + change_gates + davio),
    ]
}

fn fewest_gates(table: u64) -> usize {
    let support = || (0..MOST_VARS).filter(|&var| reads(table, var));
    let as_a_tree = support().count().saturating_sub(1);
    // Any function of two variables is one gate.
    if as_a_tree <= 1 {
        return as_a_tree;
    }
    let mut fewest = usize::MAX;
    for var in support() {
        for (_, gates) in expansions(table, var) {
            fewest = fewest.min(gates);
        }
        if fewest == as_a_tree {
            break;
        }
    }
    fewest
}

fn is_constant(table: u64) -> bool {
    table == 0 || table == u64::MAX
}

fn reads(table: u64, var: usize) -> bool {
    let [low, high] = cofactors(table, var);
    low != high
}

/// With `var` off, and on.
fn cofactors(table: u64, var: usize) -> [u64; 2] {
    [cofactor_of_word(table, var, false), cofactor_of_word(table, var, true)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trees_a_choice_and_a_majority_take_their_known_numbers_of_gates() {
        let [a, b, c, d] = [0, 1, 2, 3].map(|var| Truth::column(var, 0));
        assert_eq!(fewest_gates(!a), 0);
        assert_eq!(fewest_gates(a ^ (b & (c | !d))), 3);
        assert_eq!(fewest_gates((a & b) | (!a & c)), 3);
        assert_eq!(fewest_gates((a & b) | (a & c) | (b & c)), 4);
    }
}
