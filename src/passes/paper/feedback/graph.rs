//! A directed graph from which vertices can be taken.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::NodeId;

#[derive(Clone, Default)]
pub struct Neighbours {
    /// Where the arcs into the vertex come from.
    pub tails: BTreeSet<NodeId>,
    /// Where the arcs out of it go.
    pub heads: BTreeSet<NodeId>,
}

impl Neighbours {
    pub fn all(&self) -> impl Iterator<Item = NodeId> {
        self.tails.union(&self.heads).copied()
    }
}

/// Its maps are ordered, so that ties fall the same way on every run.
#[derive(Clone, Default)]
pub struct Graph {
    neighbours: BTreeMap<NodeId, Neighbours>,
}

impl Graph {
    pub fn add_arc(&mut self, tail: NodeId, head: NodeId) {
        self.neighbours.entry(tail).or_default().heads.insert(head);
        self.neighbours.entry(head).or_default().tails.insert(tail);
    }

    pub fn vertices(&self) -> impl Iterator<Item = NodeId> {
        self.neighbours.keys().copied()
    }

    pub fn vertex_count(&self) -> usize {
        self.neighbours.len()
    }

    pub fn arc_count(&self) -> usize {
        self.neighbours.values().map(|around| around.heads.len()).sum()
    }

    /// `None` if the vertex is gone.
    pub fn around(&self, vertex: NodeId) -> Option<&Neighbours> {
        self.neighbours.get(&vertex)
    }

    /// The number of ways through the vertex, which is a guess at how many cycles it is on.
    pub fn busyness(&self, vertex: NodeId) -> usize {
        self.around(vertex).map_or(0, |around| around.tails.len() * around.heads.len())
    }

    pub fn remove(&mut self, vertex: NodeId) -> Neighbours {
        let around = self.neighbours.remove(&vertex).unwrap_or_default();
        for neighbour in around.tails.iter().chain(&around.heads) {
            if let Some(other) = self.neighbours.get_mut(neighbour) {
                other.tails.remove(&vertex);
                other.heads.remove(&vertex);
            }
        }
        around
    }

    /// Removes a vertex, keeping the paths through it.
    pub fn bypass(&mut self, vertex: NodeId) -> Neighbours {
        let around = self.remove(vertex);
        for &tail in &around.tails {
            for &head in &around.heads {
                self.add_arc(tail, head);
            }
        }
        around
    }

    /// The strongly connected components that hold a cycle, smallest first.
    pub fn strong_parts(&self) -> Vec<Self> {
        let mut indexed = DiGraph::<NodeId, ()>::new();
        let mut indices: BTreeMap<NodeId, NodeIndex> = BTreeMap::new();
        for vertex in self.vertices() {
            indices.insert(vertex, indexed.add_node(vertex));
        }
        for (tail, around) in &self.neighbours {
            for head in &around.heads {
                indexed.add_edge(indices[tail], indices[head], ());
            }
        }
        let mut parts = Vec::new();
        for component in kosaraju_scc(&indexed) {
            let members = component.into_iter().map(|index| indexed[index]).collect();
            let part = self.arcs_among(&members);
            if part.vertex_count() > 0 {
                parts.push(part);
            }
        }
        parts.sort_by_key(Self::vertex_count);
        parts
    }

    fn arcs_among(&self, members: &BTreeSet<NodeId>) -> Self {
        let mut part = Self::default();
        for &tail in members {
            for &head in self.neighbours[&tail].heads.intersection(members) {
                part.add_arc(tail, head);
            }
        }
        part
    }

    /// Its vertices, backwards.
    pub fn shortest_cycle_through(&self, start: NodeId) -> Option<Vec<NodeId>> {
        let mut came_from = BTreeMap::new();
        let mut pending = VecDeque::from([start]);
        while let Some(vertex) = pending.pop_front() {
            for &head in &self.neighbours[&vertex].heads {
                if head == start {
                    let way_back = std::iter::successors(Some(vertex), |later| came_from.get(later).copied());
                    return Some(way_back.collect());
                }
                if let Entry::Vacant(unseen) = came_from.entry(head) {
                    unseen.insert(vertex);
                    pending.push_back(head);
                }
            }
        }
        None
    }
}
