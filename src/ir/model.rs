//! A network with the names that its author gave it.

use super::{Network, NodeId};
use crate::diagnostics::Span;
use crate::ids::Table;

#[derive(Clone, Debug, Default)]
pub struct NodeInfo {
    /// Unique within a model.
    pub name: String,
    /// Where the node is defined, or first used if it has no rule.
    pub span: Option<Span>,
    /// The path of the instance that holds the node; empty at the top.
    pub instance: String,
    /// The nodes that the rule names as written, before any simplification.
    pub mentions: Vec<(NodeId, Span)>,
    /// What `--emit ban` says above the node.
    pub comment: String,
}

impl NodeInfo {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub name: String,
    /// One entry for each variable: the nodes, then any open inputs.
    pub nodes: Table<NodeId, NodeInfo>,
    pub network: Network,
}

impl Model {
    pub fn name_of(&self, node: NodeId) -> &str {
        &self.nodes[node].name
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.nodes.iter().map(|node| node.name.as_str())
    }

    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.nodes.ids().find(|&node| self.name_of(node) == name)
    }
}
