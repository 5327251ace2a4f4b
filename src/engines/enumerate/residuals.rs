//! What is left of each rule as variables are given values one after another.
//!
//! What is left is the rule's residual. `(a | b) & c` has the residuals `b & c` and `c` once `a` has a
//! value, and `false` and `c` once `b` has one too. Residuals are truth tables, so equal ones are found
//! exactly, and each rule numbers its own. An assignment's signature is the number that it leaves in each
//! rule. Here `ab` = 01, 10 and 11 have one signature, and 00 has another.
//!
//! A transition is a small table for each rule that reads the next variable, from a residual's number and
//! the variable's value to the next number. So extending an assignment touches no truth table.
//!
//! A rule that is too wide, or has too many residuals, is not tracked. The variables that it reads are
//! exposed instead: their values go into the signature as they are. That may keep equal assignments
//! apart, but never joins different ones.

use std::hash::{Hash, Hasher};

use super::key::{Key, key_of};
use crate::ids::{Id, Table};
use crate::ir::{Network, NodeId};
use crate::logic::{Tabulator, Truth};

const RESIDUAL_BITS: usize = 4;
const MOST_RESIDUALS: usize = 1 << RESIDUAL_BITS;
const RESIDUAL_MASK: u64 = (1 << RESIDUAL_BITS) - 1;
const RULES_PER_WORD: usize = 64 / RESIDUAL_BITS;
/// Enough for 64 rules.
const SIGNATURE_WORDS: usize = 4;
/// The most variables of a rule that is tracked.
const WIDEST: usize = 14;

/// 15 times the logarithm of a number up to 256. Shards must merge states alike on
/// every machine, which floating point does not promise.
pub fn scaled_log(number: usize) -> i32 {
    (number as u128).pow(15).ilog2() as i32
}

/// Each rule's variables, and its table if it is narrow enough to have one.
pub struct RuleTables {
    supports: Table<NodeId, Vec<NodeId>>,
    tables: Table<NodeId, Option<Truth>>,
    readers: Table<NodeId, Vec<NodeId>>,
}

impl RuleTables {
    pub fn new(network: &Network) -> Self {
        let supports = network.supports();
        let mut tabulator = Tabulator::new(&network.circuit);
        let mut tables = Table::filled(None, network.size());
        for node in network.nodes() {
            if supports[node].len() <= WIDEST {
                tables[node] = Some(tabulator.table(network.rules[node], &supports[node]));
            }
        }
        let readers_of = |var: NodeId| network.nodes().filter(|&node| supports[node].contains(&var)).collect();
        let readers = network.nodes().map(readers_of).collect();
        Self { supports, tables, readers }
    }

    fn variables_of(&self, rule: NodeId) -> Key {
        key_of(self.supports[rule].iter().copied())
    }
}

/// The residual of every rule. Two assignments with the same signature leave the same update.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Signature {
    residuals: [u64; SIGNATURE_WORDS],
    /// The values of variables read by rules whose residuals are not tracked.
    pub exposed: Key,
}

impl Hash for Signature {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let [a, b, c, d] = self.residuals;
        state.write_u64(a ^ c.rotate_left(13));
        state.write_u64(b ^ d.rotate_left(13) ^ self.exposed.rotate_left(7));
    }
}

/// The distinct residuals of each rule so far; none for a rule that is not tracked.
#[derive(Clone)]
pub struct Residuals<'a> {
    rules: &'a RuleTables,
    lists: Table<NodeId, Vec<Truth>>,
    exposed: Key,
}

/// How giving one variable a value changes signatures.
pub struct Transition {
    moves: Vec<Move>,
    pub exposed: Key,
}

/// A transition's effect on one rule.
struct Move {
    rule: NodeId,
    /// The number in `list` of what is left: by value, then by the number of the residual before.
    next: [[u8; MOST_RESIDUALS]; 2],
    list: Vec<Truth>,
}

impl Move {
    /// Sends every residual to number 0, so that the rule no longer tells signatures apart.
    fn untracking(rule: NodeId) -> Self {
        Self { rule, next: Default::default(), list: Vec::new() }
    }
}

impl<'a> Residuals<'a> {
    pub fn new(rules: &'a RuleTables) -> Self {
        let mut lists = Table::filled(Vec::new(), rules.tables.len());
        let mut exposed = 0;
        for (rule, table) in rules.tables.entries() {
            match table {
                Some(table) => lists[rule] = vec![table.clone()],
                None => exposed |= rules.variables_of(rule),
            }
        }
        Self { rules, lists, exposed }
    }

    pub fn transition(&self, var: NodeId) -> Transition {
        let mut transition = Transition { moves: Vec::new(), exposed: self.exposed };
        for &rule in &self.rules.readers[var] {
            if self.lists[rule].is_empty() {
                continue;
            }
            let step = self.move_of(rule, var);
            if step.list.len() <= MOST_RESIDUALS {
                transition.moves.push(step);
            } else {
                transition.moves.push(Move::untracking(rule));
                transition.exposed |= self.rules.variables_of(rule);
            }
        }
        transition
    }

    fn move_of(&self, rule: NodeId, var: NodeId) -> Move {
        let place = self.rules.supports[rule].partition_point(|&other| other < var);
        let mut next = [[0; MOST_RESIDUALS]; 2];
        let mut list = Vec::new();
        for (number, residual) in self.lists[rule].iter().enumerate() {
            for value in [false, true] {
                let left = residual.cofactor(place, value);
                let known = list.iter().position(|other| *other == left);
                next[usize::from(value)][number] = known.unwrap_or(list.len()) as u8;
                if known.is_none() {
                    list.push(left);
                }
            }
        }
        Move { rule, next, list }
    }

    /// How many more signatures the transition makes possible, as a logarithm.
    pub fn widening(&self, transition: &Transition) -> i32 {
        transition.moves.iter().map(|step| width(&step.list) - width(&self.lists[step.rule])).sum()
    }

    pub fn apply(&mut self, transition: Transition) {
        self.exposed = transition.exposed;
        for step in transition.moves {
            self.lists[step.rule] = step.list;
        }
    }
}

/// The logarithm of a rule's number of residuals. One that is not tracked counts as having many.
fn width(list: &[Truth]) -> i32 {
    scaled_log(if list.is_empty() { 4 * MOST_RESIDUALS } else { list.len() })
}

impl Transition {
    /// The signature of `assignment`, which extends the one that had `signature` by `value`.
    #[inline]
    pub fn next(&self, mut signature: Signature, value: bool, assignment: Key) -> Signature {
        for step in &self.moves {
            let rule = step.rule.index();
            // The remainder spares a bounds check.
            let word = &mut signature.residuals[(rule / RULES_PER_WORD) % SIGNATURE_WORDS];
            let shift = RESIDUAL_BITS * (rule % RULES_PER_WORD);
            let before = (*word >> shift) & RESIDUAL_MASK;
            let after = u64::from(step.next[usize::from(value)][before as usize]);
            let changed_bits = before ^ after;
            *word ^= changed_bits << shift;
        }
        Signature { exposed: assignment & self.exposed, ..signature }
    }
}

#[cfg(test)]
mod tests {
    use super::super::key::key_bit;
    use super::*;
    use crate::ids::ids;
    use crate::ir::{Circuit, Lit};

    /// The last node has the rule `(a | b) & c & …` over all nodes, and the others are constant.
    fn rules(size: usize) -> RuleTables {
        let mut circuit = Circuit::default();
        let mut vars = Vec::new();
        for node in ids(size) {
            vars.push(circuit.var(node));
        }
        let either = circuit.or(vars[0], vars[1]);
        let others = circuit.all(vars[2..].iter().copied());
        let mut rules = vec![Lit::FALSE; size];
        rules[size - 1] = circuit.and(either, others);
        RuleTables::new(&Network::new(circuit, rules.into()))
    }

    /// For `ab` = 00, 01, 10 and 11: the first of these with the same signature.
    fn classes(rules: &RuleTables) -> [usize; 4] {
        let signatures = [[false, false], [false, true], [true, false], [true, true]].map(|values| {
            let mut residuals = Residuals::new(rules);
            let mut signature = Signature::default();
            let mut assignment = 0;
            for (var, value) in ids(2).zip(values) {
                if value {
                    assignment |= key_bit(var);
                }
                let transition = residuals.transition(var);
                signature = transition.next(signature, value, assignment);
                residuals.apply(transition);
            }
            signature
        });
        signatures.map(|signature| signatures.iter().position(|&other| other == signature).unwrap())
    }

    #[test]
    fn assignments_that_leave_the_same_rule_have_one_signature() {
        assert_eq!(classes(&rules(WIDEST)), [0, 1, 1, 1]);
    }

    #[test]
    fn a_rule_too_wide_to_track_keeps_all_assignments_apart() {
        assert_eq!(classes(&rules(WIDEST + 1)), [0, 1, 2, 3]);
    }

    #[test]
    fn the_scaled_logarithm_fits_its_largest_number() {
        assert_eq!([1, 2, 3, 256].map(scaled_log), [0, 15, 23, 120]);
    }
}
