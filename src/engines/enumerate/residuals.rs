//! What is left of each rule as variables are given values one after another.

use super::{Key, key_bit};
use crate::ids::{Id, Table};
use crate::ir::{Network, NodeId};
use crate::logic::{Tabulator, Truth};

/// A rule's residual is numbered in four bits.
const MOST_RESIDUALS: usize = 16;
const WIDEST: usize = 14;

/// 15 times the logarithm of a number up to 256. Shards must merge states alike on
/// every machine, which floating point does not promise.
pub fn scaled_log(number: usize) -> i32 {
    (number as u128).pow(15).ilog2() as i32
}

/// Each rule's variables, and its table if it is narrow enough to have one.
pub struct Rules {
    supports: Table<NodeId, Vec<NodeId>>,
    tables: Table<NodeId, Option<Truth>>,
    readers: Table<NodeId, Vec<NodeId>>,
    /// A good order for the variables, which the first sweep finds and later ones reuse.
    pub order: std::sync::OnceLock<Vec<NodeId>>,
}

impl Rules {
    pub fn new(network: &Network) -> Self {
        let (supports, mut tabulator) = (network.supports(), Tabulator::new(&network.circuit));
        let table = |node: NodeId| {
            (supports[node].len() <= WIDEST).then(|| tabulator.table(network.rules[node], &supports[node]))
        };
        let tables = network.nodes().map(table).collect();
        let readers = network
            .nodes()
            .map(|var| network.nodes().filter(|&node| supports[node].contains(&var)).collect())
            .collect();
        Self { supports, tables, readers, order: Default::default() }
    }
}

/// The residual of every rule. Two assignments with the same signature leave the same update.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Signature {
    residuals: [u64; 4],
    /// The values of variables read by rules whose residuals are not tracked.
    pub exposed: Key,
}

impl std::hash::Hash for Signature {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let [a, b, c, d] = self.residuals;
        state.write_u64(a ^ c.rotate_left(13));
        state.write_u64(b ^ d.rotate_left(13) ^ self.exposed.rotate_left(7));
    }
}

/// The distinct residuals of each rule so far; none for a rule that is not tracked.
#[derive(Clone)]
pub struct Residuals<'a> {
    rules: &'a Rules,
    lists: Table<NodeId, Vec<Truth>>,
    exposed: Key,
}

/// How giving one variable a value changes signatures.
pub struct Transition {
    moves: Vec<Move>,
    pub exposed: Key,
}

struct Move {
    rule: NodeId,
    /// By value, then by residual.
    next: [[u8; MOST_RESIDUALS]; 2],
    list: Vec<Truth>,
}

impl<'a> Residuals<'a> {
    /// The rules of `held` nodes play no part.
    pub fn new(rules: &'a Rules, held: &[(NodeId, bool)]) -> Self {
        let is_free = |node: NodeId| held.iter().all(|&(other, _)| other != node);
        let lists: Table<NodeId, Vec<Truth>> = rules
            .tables
            .entries()
            .map(|(node, table)| table.iter().filter(|_| is_free(node)).cloned().collect())
            .collect();
        let untracked = lists.ids().filter(|&node| is_free(node) && lists[node].is_empty());
        Self {
            rules,
            exposed: untracked.flat_map(|node| &rules.supports[node]).fold(0, |bits, &var| bits | key_bit(var)),
            lists,
        }
    }

    pub fn transition(&self, var: NodeId) -> Transition {
        let mut transition = Transition { moves: Vec::new(), exposed: self.exposed };
        for &rule in self.rules.readers[var].iter().filter(|&&rule| !self.lists[rule].is_empty()) {
            let support = &self.rules.supports[rule];
            let place = support.partition_point(|&other| other < var);
            let mut step = Move { rule, next: Default::default(), list: Vec::new() };
            for (number, residual) in self.lists[rule].iter().enumerate() {
                for value in [false, true] {
                    let next = residual.cofactor(place, value);
                    let known = step.list.iter().position(|other| *other == next);
                    step.next[usize::from(value)][number] = known.unwrap_or(step.list.len()) as u8;
                    step.list.extend(known.is_none().then_some(next));
                }
            }
            if step.list.len() > MOST_RESIDUALS {
                step = Move { rule, next: Default::default(), list: Vec::new() };
                transition.exposed = support.iter().fold(transition.exposed, |bits, &var| bits | key_bit(var));
            }
            transition.moves.push(step);
        }
        transition
    }

    /// How many more signatures the transition makes possible, as a logarithm.
    pub fn widening(&self, transition: &Transition) -> i32 {
        let width = |list: &[Truth]| scaled_log(if list.is_empty() { 4 * MOST_RESIDUALS } else { list.len() });
        transition.moves.iter().map(|step| width(&step.list) - width(&self.lists[step.rule])).sum()
    }

    pub fn apply(&mut self, transition: Transition) {
        self.exposed = transition.exposed;
        transition.moves.into_iter().for_each(|step| self.lists[step.rule] = step.list);
    }
}

impl Transition {
    /// The signature of `assignment`, which extends the one that had `signature` by `value`.
    #[inline]
    pub fn next(&self, mut signature: Signature, value: bool, assignment: Key) -> Signature {
        for step in &self.moves {
            let (word, shift) = (&mut signature.residuals[step.rule.index() / 16 % 4], 4 * (step.rule.index() % 16));
            let residual = *word >> shift & 15;
            *word ^= (residual ^ u64::from(step.next[usize::from(value)][residual as usize])) << shift;
        }
        Signature { exposed: assignment & self.exposed, ..signature }
    }
}
