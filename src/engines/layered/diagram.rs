//! A layered BDD, which says of each state which basin it is in, if any.
//!
//! There is one layer for each variable. An entry of a layer has an edge into the next layer for each value of the variable,
//! and no edge skips a layer. The first layer has one entry, and the edges of the last lead to *ends*, which name basins.
//! Every entry is reached, and no two of a layer are alike.
//!
//! An operation sweeps down some layers and writes new ones, which may have entries that are alike. A sweep back up
//! merges those. Since a layer is one array, nothing has to be counted or collected.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::numbering::{EntryId, Key, Numbering};
use crate::engines::Context;
use crate::ids::{Id, Table, define_id, ids};
use crate::ir::{NodeId, State};
use crate::watch::{Limit, Stop};

define_id!(
    /// The place of an attractor among those whose basins are wanted.
    BasinId
);

pub type End = Option<BasinId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variable {
    Present(NodeId),
    /// The node after the update. Its rule has yet to be put in.
    Next(NodeId),
    /// A condition that is about to be put in.
    Condition,
    /// One that its user knows by a number.
    Numbered(usize),
}

#[derive(Clone, Copy, Debug, Eq)]
pub struct Edges {
    pub off: EntryId,
    pub on: EntryId,
}

/// One comparison is quicker than two.
impl PartialEq for Edges {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.word() == other.word()
    }
}

impl Key for Edges {
    /// Later entries have fewer parents, so the later target tells edges apart best.
    #[inline]
    fn anchor(self) -> EntryId {
        self.off.max(self.on)
    }

    #[inline]
    fn word(self) -> u64 {
        ((self.on.index() as u64) << 32) | self.off.index() as u64
    }
}

/// An entry of each of two diagrams.
type Pair = (EntryId, EntryId);

impl Key for Pair {
    #[inline]
    fn anchor(self) -> EntryId {
        self.0
    }

    #[inline]
    fn word(self) -> u64 {
        Edges { off: self.0, on: self.1 }.word()
    }
}

impl Edges {
    #[inline]
    pub fn both(target: EntryId) -> Self {
        Self { off: target, on: target }
    }

    #[inline]
    pub fn is_idle(self) -> bool {
        self.off == self.on
    }
}

#[derive(Clone, Debug)]
pub struct Layer {
    pub variable: Variable,
    pub entries: Table<EntryId, Edges>,
}

impl Layer {
    /// The entries that depend on its variable, which are the nodes of an ordinary BDD.
    pub fn decisions(&self) -> usize {
        self.entries.iter().filter(|edges| !edges.is_idle()).count()
    }
}

#[derive(Clone, Debug)]
pub struct Diagram {
    pub layers: Vec<Layer>,
    pub ends: Table<EntryId, End>,
}

/// Fails if work on this many entries may not go on.
pub type Room<'a> = &'a dyn Fn(usize) -> Result<(), Stop>;

/// Fails if the run is to stop, or if there is no room to work on this many entries.
pub fn check_room(entries: usize, context: &Context) -> Result<(), Stop> {
    /// An entry, its spare capacity, and its share of what an operation needs besides.
    const BYTES_PER_ENTRY: u64 = 24;
    /// The next layer may be twice as wide, and must still have ids.
    const MOST_ENTRIES: usize = 1 << 30;
    context.watch.check()?;
    let bytes = entries as u64 * BYTES_PER_ENTRY;
    if entries > MOST_ENTRIES {
        return Err(Stop::PastLimit(Limit::BddNodes));
    }
    context.memory.reserve(bytes)
}

impl Diagram {
    /// Puts each state in its basin, with all others that agree with it on `nodes`.
    pub fn of_states(states: &[(&State, BasinId)], nodes: &[NodeId], context: &Context) -> Result<Self, Stop> {
        let mut layers = Vec::new();
        let mut size = 0;
        // First comes a tree, with an entry for each prefix of a state. Entry 0 of a layer is for all other prefixes.
        let stray = EntryId::new(0);
        let mut prefixes = vec![EntryId::new(1); states.len()];
        let mut width = 2;
        for &node in nodes {
            size += width;
            check_room(size, context)?;
            let mut entries: Table<EntryId, Edges> = Table::filled(Edges::both(stray), width);
            width = 1;
            for (prefix, (state, _)) in prefixes.iter_mut().zip(states) {
                let edges = &mut entries[*prefix];
                let edge = if state.get(node) { &mut edges.on } else { &mut edges.off };
                if *edge == stray {
                    *edge = EntryId::new(width);
                    width += 1;
                }
                *prefix = *edge;
            }
            layers.push(Layer { variable: Variable::Present(node), entries });
        }
        let mut ends = Table::filled(None, width);
        for (&prefix, &(_, basin)) in prefixes.iter().zip(states) {
            ends[prefix] = Some(basin);
        }
        let tree = Self { layers, ends };
        tree.paired(EntryId::new(1), &tree, |end, _| end, &|entries| check_room(entries, context))
    }

    pub fn is_empty(&self) -> bool {
        self.ends.iter().all(Option::is_none)
    }

    /// The number of entries.
    pub fn size(&self) -> usize {
        self.layers.iter().map(|layer| layer.entries.len()).sum()
    }

    /// Of the layer at `place`, or else of the ends.
    pub fn width(&self, place: usize) -> usize {
        self.layers.get(place).map_or(self.ends.len(), |layer| layer.entries.len())
    }

    pub fn place_of(&self, variable: Variable) -> Option<usize> {
        self.layers.iter().position(|layer| layer.variable == variable)
    }

    /// Of the present values of those `nodes` that have a layer.
    pub fn places_of(&self, nodes: &[NodeId]) -> Vec<usize> {
        nodes.iter().filter_map(|&node| self.place_of(Variable::Present(node))).collect()
    }

    /// Adds a layer that makes no difference.
    pub fn insert_idle(&mut self, place: usize, variable: Variable) {
        let entries = ids(self.width(place)).map(Edges::both).collect();
        self.layers.insert(place, Layer { variable, entries });
    }

    /// Adds a layer by which a state is in no basin unless [`Variable::Condition`] is on.
    pub fn insert_condition(&mut self, place: usize) {
        let width = self.width(place);
        let mut nowhere = place_or_push(&mut self.ends, None);
        for layer in self.layers[place..].iter_mut().rev() {
            nowhere = place_or_push(&mut layer.entries, Edges::both(nowhere));
        }
        let entries = ids(width).map(|entry| Edges { off: nowhere, on: entry }).collect();
        self.layers.insert(place, Layer { variable: Variable::Condition, entries });
    }

    /// With only the basins that are `wanted`.
    pub fn filtered(&self, wanted: impl Fn(BasinId) -> bool, context: &Context) -> Result<Self, Stop> {
        self.combined(self, |end, _| end.filter(|&basin| wanted(basin)), context)
    }

    /// Takes each state to the `choice` between its ends in two diagrams, which have the same variables in one order.
    pub fn combined(&self, other: &Self, choice: impl Fn(End, End) -> End, context: &Context) -> Result<Self, Stop> {
        self.paired(EntryId::new(0), other, choice, &|entries| check_room(entries, context))
    }

    /// The same, from the entry `root` of both.
    pub fn paired(
        &self,
        root: EntryId,
        other: &Self,
        choice: impl Fn(End, End) -> End,
        room: Room,
    ) -> Result<Self, Stop> {
        debug_assert!(
            self.layers.iter().map(|layer| layer.variable).eq(other.layers.iter().map(|layer| layer.variable))
        );
        let mut size = self.size() + other.size();
        let mut pairs: Table<EntryId, Pair> = vec![(root, root)].into();
        let mut layers = Vec::new();
        for (place, (own_layer, other_layer)) in self.layers.iter().zip(&other.layers).enumerate() {
            size += pairs.len();
            room(size)?;
            let mut below = Numbering::new(2 * pairs.len(), self.width(place + 1));
            let mut entries = Vec::with_capacity(pairs.len());
            for &(own_entry, other_entry) in pairs.iter() {
                let own = own_layer.entries[own_entry];
                let other = other_layer.entries[other_entry];
                entries.push(Edges { off: below.number((own.off, other.off)), on: below.number((own.on, other.on)) });
            }
            layers.push(Layer { variable: own_layer.variable, entries: entries.into() });
            pairs = below.into_keys();
        }
        Ok(Self::merged(layers, pairs.iter().map(|&(own, others)| choice(self.ends[own], other.ends[others]))))
    }

    /// From layers whose entries, like `all_ends`, are all reached but may be alike.
    pub fn merged(layers: Vec<Layer>, all_ends: impl Iterator<Item = End>) -> Self {
        let mut ends = Table::default();
        let mut known = FxHashMap::default();
        let mut targets = Table::default();
        for end in all_ends {
            targets.push(*known.entry(end).or_insert_with(|| ends.push(end)));
        }
        let mut diagram = Self { layers, ends };
        diagram.merge_upwards(0..diagram.layers.len(), targets);
        diagram
    }

    /// Merges the entries that are alike in the `rewritten` layers, and in those above as far as any are. Layers that make
    /// no difference go. The edges of the last rewritten layer are places in `targets`, which has the entries that they mean.
    pub fn merge_upwards(&mut self, rewritten: Range<usize>, mut targets: Table<EntryId, EntryId>) {
        for place in (0..rewritten.end).rev() {
            if place < rewritten.start && targets.entries().all(|(entry, &target)| entry == target) {
                return;
            }
            let width_below = self.width(place + 1);
            let entries = &mut self.layers[place].entries;
            let mut distinct = Numbering::new(entries.len(), width_below);
            let mut numbers = Vec::with_capacity(entries.len());
            for edges in entries.iter() {
                numbers.push(distinct.number(Edges { off: targets[edges.off], on: targets[edges.on] }));
            }
            *entries = distinct.into_keys();
            targets = numbers.into();
            if entries.iter().all(|edges| edges.is_idle()) {
                targets = targets.map(|&entry| entries[entry].off);
                self.layers.remove(place);
            }
        }
    }
}

fn place_or_push<T: PartialEq>(table: &mut Table<EntryId, T>, item: T) -> EntryId {
    match table.iter().position(|other| *other == item) {
        Some(place) => EntryId::new(place),
        None => table.push(item),
    }
}
