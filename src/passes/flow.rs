//! Minimum cuts of graphs whose maximum flow is a set of disjoint paths, by the method of Ford and Fulkerson.
//!
//! One unit is pushed along any path that has room. That makes as much room on the reverse arcs, so a later path may
//! undo part of an earlier one: after `s → a → d → t`, the path `s → c → d → a → b → t` leaves `s → a → b → t` and
//! `s → c → d → t`. When no path is left, the arcs out of what the source still reaches are all full. They are a cut as
//! large as the flow, and no cut can be smaller than a flow.

use crate::ids::{Id, Table, define_id};

define_id!(Vertex);

define_id!(ArcId);

impl ArcId {
    /// Arcs are added in pairs, so the two differ in the lowest bit.
    fn reverse(self) -> Self {
        Self::new(self.index() ^ 1)
    }
}

pub struct FlowGraph {
    arcs_from: Table<Vertex, Vec<ArcId>>,
    heads: Table<ArcId, Vertex>,
    /// How much more each arc can carry.
    room: Table<ArcId, u32>,
}

pub const UNBOUNDED: u32 = u32::MAX / 2;

impl FlowGraph {
    pub fn new(vertices: usize) -> Self {
        Self { arcs_from: Table::filled(Vec::new(), vertices), heads: Table::default(), room: Table::default() }
    }

    pub fn add_arc(&mut self, tail: Vertex, head: Vertex, capacity: u32) {
        self.add_one_way(tail, head, capacity);
        self.add_one_way(head, tail, 0);
    }

    fn add_one_way(&mut self, tail: Vertex, head: Vertex, room: u32) {
        let arc = self.heads.push(head);
        self.room.push(room);
        self.arcs_from[tail].push(arc);
    }

    /// Pushes the maximum flow, and returns its value.
    pub fn saturate(&mut self, source: Vertex, sink: Vertex) -> usize {
        let mut flow = 0;
        loop {
            let paths = self.push_paths(source, sink);
            if paths == 0 {
                return flow;
            }
            flow += paths;
        }
    }

    /// Pushes one unit along each path that one depth-first walk finds, and returns how many it found.
    /// No arc is tried twice, so the walk is linear however many there are.
    fn push_paths(&mut self, source: Vertex, sink: Vertex) -> usize {
        let mut arcs_tried = Table::<Vertex, usize>::filled(0, self.arcs_from.len());
        // A vertex stays blocked after the walk has backed out of it, since it leads nowhere.
        let mut is_blocked = Table::filled(false, self.arcs_from.len());
        is_blocked[source] = true;
        let mut paths = 0;
        let mut path: Vec<ArcId> = Vec::new();
        let mut at = source;
        loop {
            if at == sink {
                for arc in path.drain(..) {
                    self.room[arc] -= 1;
                    self.room[arc.reverse()] += 1;
                    is_blocked[self.heads[arc]] = false;
                }
                paths += 1;
                at = source;
            } else if let Some(&arc) = self.arcs_from[at].get(arcs_tried[at]) {
                arcs_tried[at] += 1;
                let head = self.heads[arc];
                if self.room[arc] > 0 && !is_blocked[head] {
                    is_blocked[head] = true;
                    path.push(arc);
                    at = head;
                }
            } else if let Some(arc) = path.pop() {
                at = self.heads[arc.reverse()];
            } else {
                return paths;
            }
        }
    }

    /// The vertices that `source` can still send flow to.
    pub fn reachable_from(&self, source: Vertex) -> Table<Vertex, bool> {
        self.flood(source, |arc| self.room[arc] > 0)
    }

    /// The vertices that can still send flow to `sink`.
    pub fn reaching(&self, sink: Vertex) -> Table<Vertex, bool> {
        self.flood(sink, |arc| self.room[arc.reverse()] > 0)
    }

    fn flood(&self, start: Vertex, is_open: impl Fn(ArcId) -> bool) -> Table<Vertex, bool> {
        let mut is_reached = Table::filled(false, self.arcs_from.len());
        is_reached[start] = true;
        let mut pending = vec![start];
        while let Some(vertex) = pending.pop() {
            for &arc in &self.arcs_from[vertex] {
                let head = self.heads[arc];
                if is_open(arc) && !is_reached[head] {
                    is_reached[head] = true;
                    pending.push(head);
                }
            }
        }
        is_reached
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_path_undoes_part_of_an_earlier_one() {
        let [s, a, b, c, d, t] = [0, 1, 2, 3, 4, 5].map(Vertex::new);
        let mut graph = FlowGraph::new(6);
        for (tail, head) in [(s, a), (a, d), (d, t), (s, c), (c, d), (a, b), (b, t)] {
            graph.add_arc(tail, head, 1);
        }
        assert_eq!(graph.saturate(s, t), 2);
    }

    #[test]
    fn the_two_ends_find_the_cuts_nearest_to_them() {
        let [s, a, b, c, t] = [0, 1, 2, 3, 4].map(Vertex::new);
        let mut graph = FlowGraph::new(5);
        graph.add_arc(s, a, UNBOUNDED);
        graph.add_arc(a, b, 1);
        graph.add_arc(b, c, 1);
        graph.add_arc(c, t, UNBOUNDED);
        assert_eq!(graph.saturate(s, t), 1);
        assert_eq!(*graph.reachable_from(s), [true, true, false, false, false]);
        assert_eq!(*graph.reaching(t), [false, false, false, true, true]);
    }
}
