//! The joint values of a group of nodes that the rules can tell apart.
//!
//! Putting a joint value into a rule leaves a function of the rule's other variables, its cofactor. Two values are in
//! one class if they leave the same cofactor in every rule, for then the next state is the same with either. In
//! `(a & b) ^ c`, three values of `a` and `b` leave `c` and the fourth leaves `!c`, so there are two classes. Each
//! further reader can only split the classes.

use rustc_hash::FxHashMap;

use super::{Classes, MOST_NEIGHBOURS, Redundancy, Wiring};
use crate::ids::Table;
use crate::ir::{NodeId, bit, pack_bits};
use crate::logic::{Tabulator, Truth};

const WIDEST_READER: usize = 12;

pub struct Readings<'a> {
    wiring: &'a Wiring<'a>,
    /// `None` for a rule too wide for a table, which is taken to tell all values apart.
    tables: Table<NodeId, Option<Truth>>,
    observed: Vec<NodeId>,
    /// For a reader and some places in its support: the class of each of their joint values.
    known: FxHashMap<(NodeId, Vec<usize>), Vec<u8>>,
}

impl<'a> Readings<'a> {
    pub fn new(wiring: &'a Wiring) -> Self {
        let Wiring { network, supports, .. } = wiring;
        let mut tabulator = Tabulator::new(&network.circuit);
        let mut tables = Table::filled(None, network.size());
        for (node, support) in supports.entries() {
            if support.len() <= WIDEST_READER {
                tables[node] = Some(tabulator.table(network.rules[node], support));
            }
        }
        let observed = tabulator.cones.gates(network.observed());
        Self { wiring, tables, observed: tabulator.cones.vars(&observed), known: FxHashMap::default() }
    }

    /// Whether some reader of `node` is assumed to see all of it.
    fn is_exposed(&self, node: NodeId) -> bool {
        let readers = &self.wiring.readers[node];
        self.observed.contains(&node)
            || readers.len() > MOST_NEIGHBOURS
            || readers.iter().any(|&reader| self.tables[reader].is_none())
    }

    /// The class of each joint value, as far as the rule of `reader` can tell.
    fn seen_by(&mut self, reader: NodeId, group: &[NodeId]) -> Vec<u8> {
        let mut places_in_group = Vec::new();
        let mut places_in_rule = Vec::new();
        for (place_in_group, node) in group.iter().enumerate() {
            if let Ok(place_in_rule) = self.wiring.supports[reader].binary_search(node) {
                places_in_group.push(place_in_group);
                places_in_rule.push(place_in_rule);
            }
        }
        let table = self.tables[reader].as_ref().expect("a node whose reader has no table is exposed");
        let known = self.known.entry((reader, places_in_rule));
        let classes = known.or_insert_with_key(|(_, places)| numbered(&cofactors(table, places)));
        let part_read = |value: usize| pack_bits(places_in_group.iter().map(|&place| bit(value, place)));
        (0..1 << group.len()).map(|value| classes[part_read(value)]).collect()
    }

    /// The class of each joint value.
    fn partition(&mut self, group: &[NodeId]) -> Vec<u8> {
        let mut exposed_bits = 0;
        let mut readers: Vec<NodeId> = Vec::new();
        for (place, &node) in group.iter().enumerate() {
            if self.is_exposed(node) {
                exposed_bits |= 1 << place;
            } else {
                readers.extend(&self.wiring.readers[node]);
            }
        }
        readers.sort_unstable();
        readers.dedup();
        let mut classes: Vec<u8> = (0..1 << group.len()).map(|value| value & exposed_bits).collect();
        for reader in readers {
            let pairs: Vec<(u8, u8)> = classes.into_iter().zip(self.seen_by(reader, group)).collect();
            classes = numbered(&pairs);
        }
        classes
    }
}

/// The cofactor for each joint value of the variables `places`, whose first is the lowest bit.
fn cofactors(table: &Truth, places: &[usize]) -> Vec<Truth> {
    let mut cofactors = vec![table.clone()];
    for &place in places.iter().rev() {
        cofactors =
            cofactors.iter().flat_map(|table| [table.cofactor(place, false), table.cofactor(place, true)]).collect();
    }
    cofactors
}

/// Gives equal items the same number: the place of the first of them.
fn numbered<T: PartialEq>(items: &[T]) -> Vec<u8> {
    let first_place = |item: &T| items.iter().position(|other| other == item).expect("an item equals itself");
    items.iter().map(|item| first_place(item) as u8).collect()
}

impl Redundancy for Readings<'_> {
    /// The nodes that are read together with `node`.
    fn neighbours(&self, node: NodeId) -> Vec<NodeId> {
        if self.is_exposed(node) {
            return Vec::new();
        }
        let Wiring { network, supports, readers } = self.wiring;
        let read_together = readers[node].iter().flat_map(|&reader| &supports[reader]);
        read_together.copied().filter(|&var| network.is_node(var)).collect()
    }

    fn estimate(&mut self, group: &[NodeId]) -> usize {
        let mut classes_seen = 0u64;
        for class in self.partition(group) {
            classes_seen |= 1 << class;
        }
        classes_seen.count_ones() as usize
    }

    fn classes(&mut self, group: &[NodeId]) -> Option<Classes> {
        Some(self.partition(group).into_iter().map(Some).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::{Circuit, Network};

    #[test]
    fn the_invariant_splits_classes_that_the_rules_do_not() {
        let mut circuit = Circuit::default();
        let [a, b, c] = [0, 1, 2].map(|node| circuit.var(NodeId::new(node)));
        let both = circuit.and(a, b);
        let rules = vec![c, !c, circuit.xor(both, c)];
        let mut network = Network::new(circuit, rules.into());
        let partition = |network: &Network| Readings::new(&Wiring::new(network)).partition(&[0, 1].map(NodeId::new));
        assert_eq!(partition(&network), [0, 0, 0, 3]);
        network.invariant = a;
        assert_eq!(partition(&network), [0, 1, 0, 3]);
    }
}
