//! The rules as functions, whatever circuits they are written as.
//!
//! A narrow rule is its truth table over the regulators that have an effect. A wide one is known only by the nodes that it
//! names, and is compared with its image term by term if it is a threshold, and else by a SAT solver.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::Permutation;
use crate::ids::Table;
use crate::ir::{Copier, Lit, Network, NodeId, Threshold};
use crate::logic::{Tabulator, Truth};
use crate::sat::{Conflicts, Witness, find_witness};
use crate::watch::Watch;

/// Past this many regulators, the tables of a whole network take milliseconds.
const WIDEST_TABLE: usize = 14;
/// For all the wide rules under one permutation. Out of budget, it is taken not to keep them.
const MOST_CONFLICTS: i32 = 5_000;

/// The same on every machine, since shards must agree on the symmetry.
pub fn mixed(value: impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    // Colours are added up, so their hashes must not be linear.
    (hash ^ (hash >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(31)
}

pub struct Link {
    pub reader: NodeId,
    pub regulator: NodeId,
    /// A hash of what the regulator does in the rule, which does not depend on any names.
    pub role: u64,
}

pub struct Rules<'a> {
    network: &'a Network,
    tabulator: Tabulator<'a>,
    regulators: Table<NodeId, Vec<NodeId>>,
    tables: Table<NodeId, Option<Truth>>,
    /// A hash of each rule that does not depend on any names.
    pub kinds: Table<NodeId, u64>,
    pub links: Vec<Link>,
}

impl<'a> Rules<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut tabulator = Tabulator::new(&network.circuit);
        let mut regulators = network.supports();
        let mut tables = Table::filled(None, network.size());
        let mut links = Vec::new();
        for (reader, &rule) in network.rules.entries() {
            let own = &mut regulators[reader];
            if own.len() <= WIDEST_TABLE {
                let table = tabulator.table(rule, own);
                let essential: Vec<usize> = table.support().collect();
                tables[reader] = Some(if essential.len() == own.len() { table } else { table.over(&essential) });
                *own = essential.into_iter().map(|place| own[place]).collect();
            }
            for (place, &regulator) in own.iter().enumerate() {
                let effect = tables[reader].as_ref().map(|table| {
                    let [off, on] = [false, true].map(|value| table.cofactor(place, value));
                    (on.and_not(&off).true_rows(), off.and_not(&on).true_rows())
                });
                links.push(Link { reader, regulator, role: mixed((effect, reader == regulator)) });
            }
        }
        let kinds =
            tables.map(|table| mixed(table.as_ref().map(|table| (table.vars(), table.true_rows(), table.row(0)))));
        Self { network, tabulator, regulators, tables, kinds, links }
    }

    pub fn size(&self) -> usize {
        self.network.size()
    }

    /// Whether each node's rule, with its regulators replaced by their images, is the rule of the node's image.
    pub fn are_kept_by(&mut self, permutation: &Permutation, watch: &Watch) -> bool {
        let mut wide = Vec::new();
        for (node, &image) in permutation.entries() {
            let (Some(table), Some(_)) = (&self.tables[node], &self.tables[image]) else {
                if !self.has_the_sum_of(image, node, permutation) {
                    wide.push(node);
                }
                continue;
            };
            let images: Vec<NodeId> = self.regulators[node].iter().map(|&regulator| permutation[regulator]).collect();
            let reads_no_other = self.regulators[image].iter().all(|regulator| images.contains(regulator));
            if !reads_no_other || self.tabulator.table(self.network.rules[image], &images) != *table {
                return false;
            }
        }
        wide.is_empty() || self.are_proved_kept(&wide, permutation, watch)
    }

    /// Whether both rules compare sums of nodes, and the permutation takes one to the other. A solver is slow to show that.
    fn has_the_sum_of(&self, image: NodeId, node: NodeId, permutation: &Permutation) -> bool {
        let circuit = &self.network.circuit;
        let comparison = |owner: NodeId, rename: &dyn Fn(NodeId) -> NodeId| {
            let rule = self.network.rules[owner];
            let of_gate = circuit.threshold(rule.gate())?;
            let Threshold { terms, needed } = if rule.is_negated() { of_gate.negated() } else { of_gate.clone() };
            let term = |(wire, weight): (Lit, _)| Some((rename(circuit.as_var(wire)?), wire.is_negated(), weight));
            Some((terms.into_iter().map(term).collect::<Option<BTreeSet<_>>>()?, needed))
        };
        comparison(node, &|var| permutation[var]).is_some_and(|moved| Some(moved) == comparison(image, &|var| var))
    }

    fn are_proved_kept(&self, nodes: &[NodeId], permutation: &Permutation, watch: &Watch) -> bool {
        let mut circuit = self.network.circuit.clone();
        let mut copier = Copier::new(&self.network.circuit);
        let mut some_differ = Lit::FALSE;
        for &node in nodes {
            let moved =
                copier.copy(self.network.rules[node], &mut circuit, |circuit, var| circuit.var(permutation[var]));
            let differs = circuit.xor(moved, self.network.rules[permutation[node]]);
            some_differ = circuit.or(some_differ, differs);
        }
        matches!(find_witness(&circuit, some_differ, 0, Conflicts::AtMost(MOST_CONFLICTS), watch), Witness::Impossible)
    }
}
