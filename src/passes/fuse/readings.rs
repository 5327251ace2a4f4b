//! The joint values of a group of nodes that the rules can tell apart.

use rustc_hash::FxHashMap;

use super::{Classes, MOST_NEIGHBOURS, Redundancy, Wiring};
use crate::ids::Table;
use crate::ir::NodeId;
use crate::logic::{Tabulator, Truth};

const WIDEST_READER: usize = 12;

pub struct Readings<'a> {
    wiring: &'a Wiring<'a>,
    /// `None` for a rule too wide for a table, which is taken to tell all values apart.
    tables: Table<NodeId, Option<Truth>>,
    in_invariant: Vec<NodeId>,
    /// For a reader and some places in its support: the class of each of their joint values.
    known: FxHashMap<(NodeId, Vec<usize>), Vec<u8>>,
}

impl<'a> Readings<'a> {
    pub fn new(wiring: &'a Wiring) -> Self {
        let Wiring { network, supports, .. } = wiring;
        let mut tabulator = Tabulator::new(&network.circuit);
        let table = |node: NodeId| {
            (supports[node].len() <= WIDEST_READER).then(|| tabulator.table(network.rules[node], &supports[node]))
        };
        let tables = network.nodes().map(table).collect();
        Self { wiring, tables, in_invariant: tabulator.cones.support(network.invariant), known: FxHashMap::default() }
    }

    /// Whether some reader of `node` is assumed to see all of it.
    fn is_exposed(&self, node: NodeId) -> bool {
        let readers = &self.wiring.readers[node];
        self.in_invariant.contains(&node)
            || readers.len() > MOST_NEIGHBOURS
            || readers.iter().any(|&reader| self.tables[reader].is_none())
    }

    /// The class of each joint value, where only `node`'s rule reads.
    fn seen_by(&mut self, reader: NodeId, group: &[NodeId]) -> Vec<u8> {
        let read = group
            .iter()
            .enumerate()
            .filter_map(|(bit, node)| Some((bit, self.wiring.supports[reader].binary_search(node).ok()?)));
        let (bits, places): (Vec<usize>, Vec<usize>) = read.unzip();
        let table = self.tables[reader].as_ref();
        let classes = self.known.entry((reader, places)).or_insert_with_key(|(_, places)| {
            let split = |cofactors: Vec<Truth>, &place: &usize| {
                cofactors.iter().flat_map(|table| [false, true].map(|value| table.cofactor(place, value))).collect()
            };
            numbered(&places.iter().rev().fold(table.into_iter().cloned().collect(), split))
        });
        let gather = |value: usize| bits.iter().rev().fold(0, |row, bit| row << 1 | value >> bit & 1);
        (0..1 << group.len()).map(|value| classes.get(gather(value)).copied().unwrap_or(0)).collect()
    }

    fn partition(&mut self, group: &[NodeId]) -> Vec<u8> {
        let exposed = group.iter().rev().fold(0, |bits, &node| bits << 1 | u8::from(self.is_exposed(node)));
        let mut readers: Vec<NodeId> = group
            .iter()
            .filter(|&&node| !self.is_exposed(node))
            .flat_map(|&node| self.wiring.readers[node].iter().copied())
            .collect();
        readers.sort_unstable();
        readers.dedup();
        readers.into_iter().fold(
            (0..1 << group.len()).map(|value| value & exposed).collect(),
            |classes: Vec<u8>, reader| {
                numbered(&classes.into_iter().zip(self.seen_by(reader, group)).collect::<Vec<_>>())
            },
        )
    }
}

/// Gives equal items the same number: the place of the first of them.
fn numbered<T: PartialEq>(items: &[T]) -> Vec<u8> {
    items.iter().map(|item| items.iter().take_while(|other| *other != item).count() as u8).collect()
}

impl Redundancy for Readings<'_> {
    fn neighbours(&self, node: NodeId) -> Vec<NodeId> {
        let readers = self.wiring.readers[node].iter().filter(|_| !self.is_exposed(node));
        readers
            .flat_map(|&reader| &self.wiring.supports[reader])
            .copied()
            .filter(|&var| self.wiring.network.is_node(var))
            .collect()
    }

    fn estimate(&mut self, group: &[NodeId]) -> usize {
        self.partition(group).into_iter().fold(0u64, |seen, class| seen | 1 << class).count_ones() as usize
    }

    fn classes(&mut self, group: &[NodeId]) -> Option<Classes> {
        Some(self.partition(group).into_iter().map(Some).collect())
    }
}
