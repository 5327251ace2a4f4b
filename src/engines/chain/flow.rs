//! Follows probability through a Markov chain, one strongly connected component at a time.
//!
//! The components are taken from the start on, so all that flows into one is known before it is solved. One from which only a
//! single fate can be reached hands everything to that, and needs no solving.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::destinations::FateId;
use super::linear::Block;
use crate::engines::Context;
use crate::ids::{Id, Table};
use crate::watch::{Limit, Stop};

/// The errors of all components may add up to this. The rest of 1e-8 is left for rounding.
const MOST_ERROR: f64 = 5e-9;

/// Its first vertices are the fates. Each has the probability that has flowed into it, and each edge a rate.
pub struct Chain {
    graph: DiGraph<f64, f64>,
    fates: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Outlook {
    Unknown,
    Only(NodeIndex),
    Several,
}

impl Chain {
    pub fn new(fates: usize) -> Self {
        let mut chain = Self { graph: DiGraph::default(), fates };
        for _ in 0..fates {
            chain.add_vertex();
        }
        chain
    }

    pub fn vertex_of(fate: FateId) -> NodeIndex {
        NodeIndex::new(fate.index())
    }

    pub fn undecided(&self) -> usize {
        self.graph.node_count() - self.fates
    }

    pub fn steps(&self) -> usize {
        self.graph.edge_count()
    }

    pub fn add_vertex(&mut self) -> NodeIndex {
        self.graph.add_node(0.0)
    }

    /// One from nowhere has the probability of starting at `to`.
    pub fn add_step(&mut self, from: Option<NodeIndex>, to: NodeIndex, weight: f64) {
        match from {
            Some(from) if from != to => _ = self.graph.add_edge(from, to, weight),
            Some(_) => {}
            None => self.graph[to] += weight,
        }
    }

    pub fn absorb(mut self, context: &Context) -> Result<Table<FateId, f64>, Stop> {
        let mut components = kosaraju_scc(&self.graph);
        let outlooks = self.outlooks(&components);
        let mut error = 0.0;
        for members in context.watch.guard(components.iter_mut().rev()) {
            match outlooks[members[0].index()] {
                Outlook::Unknown => return Err(Stop::Inconsistent("a state reaches no attractor")),
                Outlook::Only(fate) => {
                    for &member in members.iter().filter(|&&member| member != fate) {
                        self.graph[fate] += self.graph[member];
                    }
                }
                Outlook::Several => error += self.drain(members, MOST_ERROR - error, context)?,
            }
        }
        context.watch.check()?;
        let probabilities: Table<FateId, f64> =
            self.graph.node_weights().take(self.fates).map(|it| it.clamp(0.0, 1.0)).collect();
        let is_whole = (probabilities.iter().sum::<f64>() - 1.0).abs() <= 2.0 * MOST_ERROR;
        if is_whole { Ok(probabilities) } else { Err(Stop::PastLimit(Limit::Precision)) }
    }

    /// Each of `components` comes after those that it leads to.
    fn outlooks(&self, components: &[Vec<NodeIndex>]) -> Vec<Outlook> {
        let mut outlooks = vec![Outlook::Unknown; self.graph.node_count()];
        for members in components {
            let mut outlook =
                if members[0].index() < self.fates { Outlook::Only(members[0]) } else { Outlook::Unknown };
            for next in members.iter().flat_map(|&member| self.graph.neighbors(member)) {
                outlook = match (outlook, outlooks[next.index()]) {
                    (Outlook::Unknown, known) | (known, Outlook::Unknown) => known,
                    (one, other) if one == other => one,
                    _ => Outlook::Several,
                };
            }
            for member in members {
                outlooks[member.index()] = outlook;
            }
        }
        outlooks
    }

    /// The probability of each step from `vertex`.
    fn steps_from(&self, vertex: NodeIndex) -> impl Iterator<Item = (NodeIndex, f64)> {
        // The sum of the rates themselves may be past the largest float.
        let largest = self.graph.edges(vertex).map(|edge| *edge.weight()).fold(0.0, f64::max);
        let total: f64 = self.graph.edges(vertex).map(|edge| edge.weight() / largest).sum();
        self.graph.edges(vertex).map(move |edge| (edge.target(), edge.weight() / largest / total))
    }

    /// Hands on all that has flowed into a component. Returns a bound on the error, which is at most `allowed`.
    fn drain(&mut self, members: &mut [NodeIndex], allowed: f64, context: &Context) -> Result<f64, Stop> {
        members.sort_unstable();
        let mut block = Block::default();
        let mut exits = Vec::new();
        for (place, &member) in members.iter().enumerate() {
            let (mut inside, mut leaving) = (Vec::new(), 0.0);
            for (next, probability) in self.steps_from(member) {
                if let Ok(other) = members.binary_search(&next) {
                    inside.push((other as u32, probability));
                } else {
                    leaving += probability;
                    exits.push((place, next, probability));
                }
            }
            block.push(self.graph[member], &inside, leaving);
        }
        let (visits, error) = block.visits(allowed, context)?;
        for (place, next, probability) in exits {
            self.graph[next] += visits[place] * probability;
        }
        Ok(error)
    }
}
