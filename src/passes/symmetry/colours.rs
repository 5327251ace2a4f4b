//! Colours of nodes that every symmetry keeps.
//!
//! A node starts with the colour of its rule. In each round it takes in the colours of the nodes that it reads and of those that
//! read it, each with the role that it plays, until no more nodes come apart. Colours are hashes. Two that collide only make more
//! permutations be proposed.

use super::rules::{Rules, mixed};
use crate::ids::Table;
use crate::ir::NodeId;

#[derive(Clone)]
pub struct Colours(Table<NodeId, u64>);

impl Colours {
    pub fn of(rules: &Rules) -> Self {
        Self(rules.kinds.clone()).refined(rules)
    }

    pub fn singling_out(&self, node: NodeId, rules: &Rules) -> Self {
        let mut colours = self.clone();
        colours.0[node] = mixed((self.0[node], self.distinct()));
        colours.refined(rules)
    }

    fn refined(mut self, rules: &Rules) -> Self {
        loop {
            let mut next = self.0.map(|&colour| mixed(colour));
            for link in &rules.links {
                let [reader, regulator] = [link.reader, link.regulator];
                next[reader] = next[reader].wrapping_add(mixed((link.role, self.0[regulator], false)));
                next[regulator] = next[regulator].wrapping_add(mixed((link.role, self.0[reader], true)));
            }
            let next = Self(next);
            if next.distinct() <= self.distinct() {
                return self;
            }
            self = next;
        }
    }

    fn sorted(&self) -> Vec<u64> {
        let mut colours = self.0.to_vec();
        colours.sort_unstable();
        colours
    }

    fn distinct(&self) -> usize {
        self.sorted().chunk_by(|one, other| one == other).count()
    }

    /// Whether both have each colour equally often.
    pub fn is_like(&self, other: &Self) -> bool {
        self.sorted() == other.sorted()
    }

    /// The nodes that here have the colour which `node` has in `other`.
    pub fn nodes_like(&self, node: NodeId, other: &Self) -> Vec<NodeId> {
        self.0.ids().filter(|&own| self.0[own] == other.0[node]).collect()
    }

    /// Of the commonest colour, unless all differ.
    pub fn first_with_a_twin(&self) -> Option<NodeId> {
        let twins = |&node: &NodeId| self.nodes_like(node, self).len();
        self.0.ids().rev().max_by_key(twins).filter(|node| twins(node) > 1)
    }
}
