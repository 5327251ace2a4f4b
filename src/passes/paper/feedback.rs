//! Minimum feedback vertex sets: graph reductions, then branch and bound.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::ir::NodeId;

/// Arcs that the exact search may copy or scan.
const BUDGET: usize = 1_500_000;

/// A set that meets every cycle, and whether it is proved to be a smallest one.
pub fn feedback_vertex_set(arcs: impl IntoIterator<Item = (NodeId, NodeId)>) -> (Vec<NodeId>, bool) {
    let mut graph = Graph::default();
    arcs.into_iter().for_each(|(tail, head)| graph.add_arc(tail, head));
    let mut chosen = graph.reduce(graph.vertices());
    let mut search = Search { work_left: BUDGET };
    for part in graph.strong_parts() {
        let greedy = part.clone().greedy();
        chosen.extend(search.smaller_than(part, greedy.len()).unwrap_or(greedy));
    }
    chosen.sort_unstable();
    (chosen, search.work_left > 0)
}

#[derive(Clone, Default)]
struct Neighbours {
    tails: BTreeSet<NodeId>,
    heads: BTreeSet<NodeId>,
}

#[derive(Clone, Default)]
struct Graph(BTreeMap<NodeId, Neighbours>);

impl Graph {
    fn add_arc(&mut self, tail: NodeId, head: NodeId) {
        self.0.entry(tail).or_default().heads.insert(head);
        self.0.entry(head).or_default().tails.insert(tail);
    }

    fn vertices(&self) -> VecDeque<NodeId> {
        self.0.keys().copied().collect()
    }

    fn arcs(&self) -> usize {
        self.0.values().map(|around| around.heads.len()).sum()
    }

    fn remove(&mut self, vertex: NodeId) -> Neighbours {
        let around = self.0.remove(&vertex).unwrap_or_default();
        for neighbour in around.tails.iter().chain(&around.heads) {
            self.0.entry(*neighbour).and_modify(|other| _ = (other.tails.remove(&vertex), other.heads.remove(&vertex)));
        }
        around
    }

    /// Removes a vertex that stays out of the set, keeping the paths through it.
    fn bypass(&mut self, vertex: NodeId) -> Neighbours {
        let around = self.remove(vertex);
        around.tails.iter().for_each(|&tail| around.heads.iter().for_each(|&head| self.add_arc(tail, head)));
        around
    }

    /// The rules of Levy and Low: a loop forces its vertex in, and a vertex with one way in or out is never needed.
    fn reduce(&mut self, mut pending: VecDeque<NodeId>) -> Vec<NodeId> {
        let mut forced = Vec::new();
        while let Some(vertex) = pending.pop_front() {
            let around = match self.0.get(&vertex) {
                Some(around) if around.heads.contains(&vertex) => {
                    forced.push(vertex);
                    self.remove(vertex)
                }
                Some(around) if around.tails.len().min(around.heads.len()) <= 1 => self.bypass(vertex),
                _ => continue,
            };
            pending.extend(around.tails.union(&around.heads));
        }
        forced
    }

    fn busyness(&self, vertex: NodeId) -> usize {
        self.0.get(&vertex).map_or(0, |around| around.tails.len() * around.heads.len())
    }

    fn greedy(mut self) -> Vec<NodeId> {
        let mut queue: BinaryHeap<(usize, NodeId)> =
            self.0.keys().map(|&vertex| (self.busyness(vertex), vertex)).collect();
        let mut chosen = self.reduce(self.vertices());
        while let Some((noted, vertex)) = queue.pop() {
            match self.busyness(vertex) {
                0 => {}
                now if now < noted => queue.push((now, vertex)),
                _ => {
                    let around = self.remove(vertex);
                    chosen.push(vertex);
                    chosen.extend(self.reduce(around.tails.union(&around.heads).copied().collect()));
                }
            }
        }
        chosen
    }

    /// The strongly connected components that hold a cycle, smallest first.
    fn strong_parts(&self) -> Vec<Self> {
        let mut indexed = DiGraph::<NodeId, ()>::new();
        let indices: BTreeMap<NodeId, _> = self.0.keys().map(|&vertex| (vertex, indexed.add_node(vertex))).collect();
        indexed.extend_with_edges(
            self.0.iter().flat_map(|(tail, around)| around.heads.iter().map(|head| (indices[tail], indices[head]))),
        );
        let induced = |component: Vec<_>| {
            let members: BTreeSet<NodeId> = component.into_iter().map(|index| indexed[index]).collect();
            let mut part = Self::default();
            members.iter().for_each(|&tail| {
                self.0[&tail].heads.intersection(&members).for_each(|&head| part.add_arc(tail, head))
            });
            part
        };
        let mut parts: Vec<Self> =
            kosaraju_scc(&indexed).into_iter().map(induced).filter(|part| !part.0.is_empty()).collect();
        parts.sort_by_key(|part| part.0.len());
        parts
    }

    fn shortest_cycle_through(&self, start: NodeId) -> Option<Vec<NodeId>> {
        let (mut came_from, mut pending) = (BTreeMap::new(), VecDeque::from([start]));
        while let Some(vertex) = pending.pop_front() {
            for &head in &self.0[&vertex].heads {
                if head == start {
                    return Some(
                        std::iter::successors(Some(vertex), |vertex| came_from.get(vertex).copied()).collect(),
                    );
                }
                came_from.entry(head).or_insert_with(|| {
                    pending.push_back(head);
                    vertex
                });
            }
        }
        None
    }

    /// Disjoint cycles each need a vertex of their own.
    fn lower_bound(mut self) -> usize {
        let mut bound = self.reduce(self.vertices()).len();
        while let Some(start) = self.0.keys().copied().min_by_key(|&vertex| self.busyness(vertex)) {
            let cycle = self.shortest_cycle_through(start);
            bound += usize::from(cycle.is_some());
            let removed: Vec<Neighbours> =
                cycle.unwrap_or(vec![start]).into_iter().map(|vertex| self.remove(vertex)).collect();
            bound += self
                .reduce(removed.iter().flat_map(|around| around.tails.union(&around.heads)).copied().collect())
                .len();
        }
        bound
    }
}

struct Search {
    work_left: usize,
}

impl Search {
    /// A smallest set for `graph`, if one has fewer than `bound` vertices and the budget lasts.
    fn smaller_than(&mut self, mut graph: Graph, bound: usize) -> Option<Vec<NodeId>> {
        if bound <= 1 && !graph.strong_parts().is_empty() {
            return None;
        }
        self.work_left = self.work_left.saturating_sub(graph.arcs() * (4 + graph.0.len() / 16));
        if self.work_left == 0 {
            return None;
        }
        let mut chosen = graph.reduce(graph.vertices());
        let parts = graph.strong_parts();
        let bounds: Vec<usize> = parts.iter().map(|part| part.clone().lower_bound()).collect();
        let mut slack = bound.checked_sub(chosen.len() + bounds.iter().sum::<usize>()).filter(|&slack| slack > 0)?;
        for (part, least) in parts.into_iter().zip(bounds) {
            let found = self.branch(part, least + slack)?;
            slack -= found.len() - least;
            chosen.extend(found);
        }
        Some(chosen)
    }

    fn branch(&mut self, mut graph: Graph, bound: usize) -> Option<Vec<NodeId>> {
        let vertex = graph.0.keys().copied().max_by_key(|&vertex| graph.busyness(vertex))?;
        let mut without = graph.clone();
        without.remove(vertex);
        let taken = self.smaller_than(without, bound - 1).map(|rest| [rest, vec![vertex]].concat());
        graph.bypass(vertex);
        self.smaller_than(graph, taken.as_ref().map_or(bound, Vec::len)).or(taken)
    }
}
