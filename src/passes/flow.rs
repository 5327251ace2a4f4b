//! Minimum cuts of graphs whose maximum flow is a set of disjoint paths.

use crate::ids::{Table, define_id};

define_id!(Vertex);

/// Arcs come in pairs, so that `arc ^ 1` is the reverse of `arc`.
pub struct FlowGraph {
    arcs_from: Table<Vertex, Vec<u32>>,
    heads: Vec<Vertex>,
    capacities: Vec<u32>,
}

pub const UNBOUNDED: u32 = u32::MAX / 2;

impl FlowGraph {
    pub fn new(vertices: usize) -> Self {
        Self { arcs_from: Table::filled(Vec::new(), vertices), heads: Vec::new(), capacities: Vec::new() }
    }

    pub fn add_arc(&mut self, tail: Vertex, head: Vertex, capacity: u32) {
        for (tail, head, capacity) in [(tail, head, capacity), (head, tail, 0)] {
            self.arcs_from[tail].push(self.heads.len() as u32);
            self.heads.push(head);
            self.capacities.push(capacity);
        }
    }

    /// Pushes the maximum flow, and returns its value. Each round finds many paths in one
    /// walk, since an arc that was tried once is not tried again in that round.
    pub fn saturate(&mut self, source: Vertex, sink: Vertex) -> usize {
        let mut flow = 0;
        loop {
            let flow_before = flow;
            let mut tried = Table::<Vertex, usize>::filled(0, self.arcs_from.len());
            let mut is_on_path = Table::filled(false, self.arcs_from.len());
            let (mut path, mut at) = (Vec::<usize>::new(), source);
            loop {
                if at == sink {
                    for arc in path.drain(..) {
                        (self.capacities[arc], self.capacities[arc ^ 1]) =
                            (self.capacities[arc] - 1, self.capacities[arc ^ 1] + 1);
                        is_on_path[self.heads[arc]] = false;
                    }
                    (flow, at) = (flow + 1, source);
                } else if let Some(&arc) = self.arcs_from[at].get(tried[at]) {
                    tried[at] += 1;
                    let head = self.heads[arc as usize];
                    if self.capacities[arc as usize] > 0
                        && head != source
                        && !std::mem::replace(&mut is_on_path[head], true)
                    {
                        path.push(arc as usize);
                        at = head;
                    }
                } else if let Some(arc) = path.pop() {
                    at = self.heads[arc ^ 1];
                } else {
                    break;
                }
            }
            if flow == flow_before {
                return flow;
            }
        }
    }

    /// The vertices that `start` can still send flow to, or with `backwards`, receive it from.
    pub fn reachable(&self, start: Vertex, backwards: bool) -> Table<Vertex, bool> {
        let mut is_reached = Table::filled(false, self.arcs_from.len());
        let mut pending = vec![start];
        is_reached[start] = true;
        while let Some(vertex) = pending.pop() {
            let open = self.arcs_from[vertex]
                .iter()
                .filter(|&&arc| self.capacities[arc as usize ^ usize::from(backwards)] > 0);
            pending.extend(
                open.map(|&arc| self.heads[arc as usize])
                    .filter(|head| !std::mem::replace(&mut is_reached[*head], true)),
            );
        }
        is_reached
    }
}
