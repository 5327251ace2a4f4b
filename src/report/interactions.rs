//! Who regulates whom, and where the network is cut: what every format of the interaction graph shows.

use std::collections::BTreeMap;

use petgraph::visit::EdgeRef;

use crate::ids::Table;
use crate::ir::{Model, NodeId};
use crate::logic::{InteractionGraph, Sign, interaction_graph};
use crate::passes::paper::Unfolding;
use crate::watch::{Stop, Watch};

pub struct Interactions<'a> {
    pub model: &'a Model,
    graph: InteractionGraph,
    /// The feedback vertex set.
    pub is_cut: Table<NodeId, bool>,
    pub cut_description: String,
}

#[derive(Clone, Copy)]
pub struct Regulation {
    pub regulator: NodeId,
    pub target: NodeId,
    pub sign: Sign,
}

impl<'a> Interactions<'a> {
    pub fn new(model: &'a Model, cut: Option<&[NodeId]>, watch: &Watch) -> Result<Self, Stop> {
        let unfolding = Unfolding::new(&model.network, cut, watch);
        let is_cut = model.network.renumbering(&unfolding.module.outputs).map(Option::is_some);
        let graph = interaction_graph(&model.network, watch);
        watch.check()?;
        Ok(Self { model, graph, is_cut, cut_description: unfolding.describe_cut() })
    }

    pub fn regulations(&self) -> impl Iterator<Item = Regulation> {
        self.graph.edge_references().map(|arc| Regulation {
            regulator: self.graph[arc.source()],
            target: self.graph[arc.target()],
            sign: *arc.weight(),
        })
    }

    /// The nodes of each instance in order, under its path; those at the top are under the empty one.
    pub fn groups(&self) -> BTreeMap<&str, Vec<NodeId>> {
        let mut groups: BTreeMap<&str, Vec<NodeId>> = BTreeMap::new();
        for (node, info) in self.model.nodes.entries() {
            groups.entry(&info.instance).or_default().push(node);
        }
        groups
    }
}
