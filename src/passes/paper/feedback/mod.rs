//! Minimum feedback vertex sets: the fewest vertices that meet every cycle.
//!
//! The rules of Levy and Low shrink the graph first. A vertex with a loop must be in the set. A vertex with one way in,
//! or one way out, is never needed, since that neighbour is on all its cycles; it is bypassed. These two often do
//! everything: in `a → b → c → a`, bypassing `a` and `b` leaves a loop at `c`, so the set is `c`.
//!
//! What is left falls into strongly connected parts, which share no cycle. Each gets a greedy set, and then a search by
//! branch and bound for a smaller one. The busiest vertex is either taken or bypassed, and a branch is given up when it
//! has too many disjoint cycles to do better. If the budget runs out, the best set so far still meets every cycle.

mod graph;

use std::collections::{BinaryHeap, VecDeque};

use graph::Graph;

use crate::ir::NodeId;
use crate::watch::Watch;

/// Arcs that the exact search may copy or scan.
const BUDGET: usize = 1_500_000;

pub struct FeedbackSet {
    /// In order.
    pub vertices: Vec<NodeId>,
    /// Whether it is proved that no set is smaller.
    pub is_minimum: bool,
}

pub fn feedback_vertex_set(arcs: impl IntoIterator<Item = (NodeId, NodeId)>, watch: &Watch) -> FeedbackSet {
    let mut graph = Graph::default();
    for (tail, head) in arcs {
        graph.add_arc(tail, head);
    }
    let mut vertices = reduce(&mut graph);
    let mut search = BranchAndBound { work_left: BUDGET, watch };
    for part in graph.strong_parts() {
        let greedy = greedy_set(part.clone());
        let smaller = search.smaller_than(part, greedy.len());
        vertices.extend(smaller.unwrap_or(greedy));
    }
    vertices.sort_unstable();
    FeedbackSet { vertices, is_minimum: search.work_left > 0 }
}

/// Applies the rules of Levy and Low until neither fits, and returns the vertices that they force into the set.
fn reduce(graph: &mut Graph) -> Vec<NodeId> {
    let everywhere = graph.vertices().collect();
    reduce_from(everywhere, graph)
}

/// The same, where the rules are known not to fit any vertex but those `pending`.
fn reduce_from(mut pending: VecDeque<NodeId>, graph: &mut Graph) -> Vec<NodeId> {
    let mut forced = Vec::new();
    while let Some(vertex) = pending.pop_front() {
        let Some(around) = graph.around(vertex) else { continue };
        if around.heads.contains(&vertex) {
            forced.push(vertex);
            pending.extend(graph.remove(vertex).all());
        } else if around.tails.len() <= 1 || around.heads.len() <= 1 {
            pending.extend(graph.bypass(vertex).all());
        }
    }
    forced
}

/// Takes the busiest vertex and reduces, until no cycle is left.
fn greedy_set(mut graph: Graph) -> Vec<NodeId> {
    let mut queue: BinaryHeap<(usize, NodeId)> =
        graph.vertices().map(|vertex| (graph.busyness(vertex), vertex)).collect();
    let mut chosen = reduce(&mut graph);
    while let Some((busyness_when_queued, vertex)) = queue.pop() {
        let busyness = graph.busyness(vertex);
        if busyness == 0 {
            continue;
        }
        if busyness < busyness_when_queued {
            queue.push((busyness, vertex));
            continue;
        }
        chosen.push(vertex);
        let neighbours = graph.remove(vertex).all().collect();
        chosen.extend(reduce_from(neighbours, &mut graph));
    }
    chosen
}

/// Disjoint cycles each need a vertex of their own.
fn lower_bound(mut graph: Graph) -> usize {
    let mut bound = reduce(&mut graph).len();
    while let Some(start) = graph.vertices().min_by_key(|&vertex| graph.busyness(vertex)) {
        let spent = match graph.shortest_cycle_through(start) {
            Some(cycle) => {
                bound += 1;
                cycle
            }
            None => vec![start],
        };
        let mut neighbours = VecDeque::new();
        for vertex in spent {
            neighbours.extend(graph.remove(vertex).all());
        }
        bound += reduce_from(neighbours, &mut graph).len();
    }
    bound
}

struct BranchAndBound<'a> {
    work_left: usize,
    watch: &'a Watch,
}

impl BranchAndBound<'_> {
    /// A smallest set for `graph`, if one has fewer than `bound` vertices and the budget lasts.
    fn smaller_than(&mut self, mut graph: Graph, bound: usize) -> Option<Vec<NodeId>> {
        if bound <= 1 && !graph.strong_parts().is_empty() {
            return None;
        }
        let work = graph.arc_count() * (4 + graph.vertex_count() / 16);
        self.work_left = if self.watch.is_stopped() { 0 } else { self.work_left.saturating_sub(work) };
        if self.work_left == 0 {
            return None;
        }
        let mut chosen = reduce(&mut graph);
        let parts = graph.strong_parts();
        let lower_bounds: Vec<usize> = parts.iter().map(|part| lower_bound(part.clone())).collect();
        let least_in_all = chosen.len() + lower_bounds.iter().sum::<usize>();
        if least_in_all >= bound {
            return None;
        }
        // Together, the parts must pass their lower bounds by less than this.
        let mut slack = bound - least_in_all;
        for (part, least) in parts.into_iter().zip(lower_bounds) {
            let found = self.branch(part, least + slack)?;
            slack -= found.len() - least;
            chosen.extend(found);
        }
        Some(chosen)
    }

    /// The better of the sets with and without the busiest vertex.
    fn branch(&mut self, mut graph: Graph, mut bound: usize) -> Option<Vec<NodeId>> {
        let vertex = graph.vertices().max_by_key(|&vertex| graph.busyness(vertex))?;
        let mut rest = graph.clone();
        rest.remove(vertex);
        let mut with_vertex = self.smaller_than(rest, bound - 1);
        if let Some(set) = &mut with_vertex {
            set.push(vertex);
            bound = set.len();
        }
        graph.bypass(vertex);
        let without_vertex = self.smaller_than(graph, bound);
        without_vertex.or(with_vertex)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;

    fn minimum_set(arcs: &[(usize, usize)]) -> Vec<usize> {
        let set = feedback_vertex_set(
            arcs.iter().map(|&(tail, head)| (NodeId::new(tail), NodeId::new(head))),
            &Watch::default(),
        );
        assert!(set.is_minimum);
        set.vertices.into_iter().map(NodeId::index).collect()
    }

    #[test]
    fn the_rules_alone_solve_chains_rings_and_loops() {
        assert_eq!(minimum_set(&[(0, 1), (1, 2)]), Vec::<usize>::new());
        assert_eq!(minimum_set(&[(0, 1), (1, 2), (2, 0)]), [2]);
        assert_eq!(minimum_set(&[(0, 0), (0, 1), (1, 0), (2, 2)]), [0, 2]);
    }

    #[test]
    fn the_search_beats_a_bound_that_the_rules_cannot_touch() {
        // Five vertices in a ring, with arcs both ways. Of any two neighbours, one must be taken.
        let mut graph = Graph::default();
        for vertex in 0..5 {
            let [here, next] = [vertex, (vertex + 1) % 5].map(NodeId::new);
            graph.add_arc(here, next);
            graph.add_arc(next, here);
        }
        assert_eq!(reduce(&mut graph), []);
        let mut search = BranchAndBound { work_left: BUDGET, watch: &Watch::default() };
        assert_eq!(search.smaller_than(graph.clone(), 5).map(|set| set.len()), Some(3));
        assert_eq!(search.smaller_than(graph, 3), None);
    }
}
