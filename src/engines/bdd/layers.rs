//! A copy of all live BDDs in which the variables can be moved cheaply, to see what another order would save.
//!
//! There is one layer for each network node. An entry of a layer stands for a function of that node and all below it, and
//! has an edge into the next layer for each value of the node's variables. No edge skips a layer: a function that does
//! not depend on the node has an entry there too, whose edges are all the same. So swapping two neighbours rewrites just
//! their two layers, in one sweep through memory, and nothing has to be counted or freed.

use oxidd::bcdd::BCDDManagerRef;
use oxidd::{InnerNode, Manager, ManagerRef};
use oxidd_core::{Countable, LevelView};
use rustc_hash::FxHashMap;

/// Twice a number, plus one if the function is negated.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Edge(u32);

impl Edge {
    const TRUE: Self = Self(0);

    fn to(target: usize) -> Self {
        Self(2 * target as u32)
    }

    fn target(self) -> usize {
        self.0 as usize / 2
    }

    /// Negated if `other` is.
    fn signed_by(self, other: Self) -> Self {
        Self(self.0 ^ (other.0 & 1))
    }
}

/// `VALUES` is 2 if a network node has one variable, and 4 if it has two.
#[derive(Clone, Default)]
pub struct Layer<const VALUES: usize> {
    /// The first edge of each is not negated, so that a function and its negation are one entry.
    entries: Vec<[Edge; VALUES]>,
    /// The BDD nodes that those stand for, or somewhat more.
    pub size: usize,
}

impl<const VALUES: usize> Layer<VALUES> {
    #[inline]
    fn push(&mut self, edges: [Edge; VALUES]) -> Edge {
        let (first_half, second_half) = edges.split_at(VALUES / 2);
        self.size += usize::from(first_half != second_half);
        if VALUES > 2 {
            self.size += usize::from(first_half[0] != first_half[1]);
            self.size += usize::from(second_half[0] != second_half[1] && first_half != second_half);
        }
        self.entries.push(edges);
        Edge::to(self.entries.len() - 1)
    }
}

/// Working space for swaps.
#[derive(Default)]
pub struct Swapper<const VALUES: usize> {
    known: FxHashMap<[Edge; VALUES], Edge>,
    /// For an entry two layers down, the entry that only passes it on. Most are such, and need no hashing.
    passing: Vec<Option<Edge>>,
}

impl<const VALUES: usize> Swapper<VALUES> {
    /// The upper and the lower layer, once their nodes have changed places. The layers around them still fit.
    pub fn swap(&mut self, upper: &Layer<VALUES>, lower: &Layer<VALUES>) -> (Layer<VALUES>, Layer<VALUES>) {
        let mut new_upper = Layer { entries: Vec::with_capacity(upper.entries.len()), size: 0 };
        let mut new_lower = Layer { entries: Vec::with_capacity(2 * lower.entries.len()), size: 0 };
        if self.known.capacity() > 8 * lower.entries.len() {
            self.known = FxHashMap::default();
        }
        self.known.clear();
        self.passing.clear();
        for edges in &upper.entries {
            let rows = edges.map(|edge| lower.entries[edge.target()].map(|next| next.signed_by(edge)));
            let columns = std::array::from_fn(|value| self.entry_for(rows.map(|row| row[value]), &mut new_lower));
            new_upper.push(columns);
        }
        (new_upper, new_lower)
    }

    #[inline]
    fn entry_for(&mut self, edges: [Edge; VALUES], layer: &mut Layer<VALUES>) -> Edge {
        let first = edges[0];
        let edges = edges.map(|edge| edge.signed_by(first));
        if edges != [edges[0]; VALUES] {
            return self.known.entry(edges).or_insert_with(|| layer.push(edges)).signed_by(first);
        }
        if first.target() >= self.passing.len() {
            self.passing.resize(2 * first.target() + 1, None);
        }
        self.passing[first.target()].get_or_insert_with(|| layer.push(edges)).signed_by(first)
    }
}

/// A node of OxiDD's, by its number there.
#[derive(Clone, Copy)]
struct Node {
    level: usize,
    children: [Edge; 2],
    /// The references to it that do not come from other nodes.
    holders: isize,
}

/// The terminal, and any number that is not in use.
const NO_NODE: Node = Node { level: usize::MAX, children: [Edge::TRUE; 2], holders: 0 };

/// From the top down. `None` if they would have more than `most_entries`.
pub fn layers_of<const VALUES: usize>(manager: &BCDDManagerRef, most_entries: usize) -> Option<Vec<Layer<VALUES>>> {
    let (nodes, levels) = nodes_of(manager);
    let copies = VALUES.ilog2() as usize;
    // The nodes that the entries of the next layer stand for.
    let mut crossing: Vec<usize> = (0..nodes.len()).filter(|&node| nodes[node].holders > 0).collect();
    let mut entries: Vec<Option<Edge>> = vec![None; nodes.len()];
    let mut room = most_entries;
    let mut layers = Vec::new();
    for top in (0..levels).step_by(copies) {
        room = room.checked_sub(crossing.len())?;
        let mut layer = Layer::default();
        let mut below = Vec::new();
        for node in crossing {
            layer.push(std::array::from_fn(|values| {
                let mut edge = Edge::to(node);
                for copy in 0..copies {
                    if nodes[edge.target()].level == top + copy {
                        let value = (values >> (copies - 1 - copy)) & 1;
                        edge = nodes[edge.target()].children[value].signed_by(edge);
                    }
                }
                let entry = entries[edge.target()].get_or_insert_with(|| {
                    below.push(edge.target());
                    Edge::to(below.len() - 1)
                });
                entry.signed_by(edge)
            }));
        }
        for &node in &below {
            entries[node] = None;
        }
        layers.push(layer);
        crossing = below;
    }
    Some(layers)
}

/// With the number of levels.
fn nodes_of(manager: &BCDDManagerRef) -> (Vec<Node>, usize) {
    manager.with_manager_shared(|manager| {
        let mut nodes = vec![NO_NODE];
        // Children come first, so they are in the list by the time that they are referred to.
        for level in manager.levels().rev() {
            for edge in level.iter() {
                let node = manager.get_node(edge).unwrap_inner();
                let children = [0, 1].map(|value| node.child(value));
                let children = children.map(|child| Edge(Edge::to(child.node_id()).0 + child.tag().as_usize() as u32));
                for child in children {
                    nodes[child.target()].holders -= 1;
                }
                nodes.resize(nodes.len().max(edge.node_id() + 1), NO_NODE);
                nodes[edge.node_id()] =
                    Node { level: level.level_no() as usize, children, holders: node.ref_count() as isize };
            }
        }
        (nodes, manager.num_levels() as usize)
    })
}
