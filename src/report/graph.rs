//! The signed interaction graph.

use std::collections::BTreeMap;
use std::io::Result;

use petgraph::visit::EdgeRef;
use serde_json::json;

use super::json::Document;
use super::pictures::{dot_text, interactions, palette};
use super::table::{write_aligned, write_csv};
use super::{Format, Out};
use crate::ids::{Id, Table};
use crate::ir::{Model, NodeId};
use crate::logic::{InteractionGraph, Sign, interaction_graph};
use crate::passes::paper::Unfolding;
use crate::watch::{Stop, Watch};

/// Layout takes time quadratic in the nodes, and more would not be legible.
pub const MOST_DRAWN: usize = 1_200;

pub struct Interactions<'a> {
    pub model: &'a Model,
    graph: InteractionGraph,
    /// The feedback vertex set.
    pub is_cut: Table<NodeId, bool>,
    pub cut_description: String,
}

impl<'a> Interactions<'a> {
    pub fn new(model: &'a Model, cut: Option<&[NodeId]>, watch: &Watch) -> std::result::Result<Self, Stop> {
        let unfolding = Unfolding::new(&model.network, cut, watch);
        let is_cut = model.network.renumbering(&unfolding.module.outputs).map(Option::is_some);
        let graph = interaction_graph(&model.network, watch);
        watch.check()?;
        Ok(Self { model, graph, is_cut, cut_description: unfolding.describe_cut() })
    }

    pub fn picture(&self, watch: &Watch) -> std::result::Result<String, Stop> {
        interactions::draw(self, watch)
    }

    /// Each regulator with its target.
    pub fn arcs(&self) -> impl Iterator<Item = (NodeId, NodeId, Sign)> {
        self.graph.edge_references().map(|arc| (self.graph[arc.source()], self.graph[arc.target()], *arc.weight()))
    }

    /// The nodes of each instance, under its path; those at the top are under the empty one.
    pub fn groups(&self) -> BTreeMap<&str, Vec<NodeId>> {
        let mut groups: BTreeMap<&str, Vec<NodeId>> = BTreeMap::new();
        self.model.nodes.entries().for_each(|(node, info)| groups.entry(&info.instance).or_default().push(node));
        groups
    }

    /// Writes any format but the picture.
    pub fn write(&self, format: Format, out: Out) -> Result<()> {
        let name = |node| self.model.name_of(node);
        let rows = || {
            let arcs = self.arcs().map(|(regulator, target, sign)| [name(regulator), sign.name(), name(target)]);
            [["regulator", "sign", "target"]]
                .into_iter()
                .chain(arcs)
                .map(|row| row.map(String::from).to_vec())
                .collect::<Vec<_>>()
        };
        match format {
            Format::Text => write_aligned(&rows(), out),
            Format::Csv => write_csv(&rows(), out),
            Format::Json => {
                let mut document = Document::new(out)?;
                document.field("network", json!(self.model.name))?;
                document.field("nodes", self.model.names().collect())?;
                document.field(
                    "feedback_vertex_set",
                    self.is_cut.ids().filter(|&node| self.is_cut[node]).map(name).collect(),
                )?;
                document.values("arcs", self.arcs().map(|(regulator, target, sign)| json!({"regulator": name(regulator), "target": name(target), "sign": sign.name()})))?;
                document.finish()
            }
            Format::Dot | Format::Svg | Format::Html => self.write_dot(out),
        }
    }

    fn write_dot(&self, out: Out) -> Result<()> {
        writeln!(out, "digraph {} {{", dot_text(&self.model.name))?;
        writeln!(out, "  label={};", dot_text(&format!("In yellow: {}", self.cut_description)))?;
        writeln!(out, "  node [shape=box, style=rounded, fontname=\"sans-serif\"];")?;
        for (place, (instance, nodes)) in self.groups().into_iter().enumerate() {
            if !instance.is_empty() {
                writeln!(out, "  subgraph cluster_{place} {{\n  label={};", dot_text(instance))?;
            }
            for node in nodes {
                let mark = if self.is_cut[node] {
                    format!(", style=\"rounded,filled,bold\", fillcolor=\"{}\"", palette::MARKED)
                } else {
                    String::new()
                };
                writeln!(out, "  n{} [label={}{mark}];", node.index(), dot_text(self.model.name_of(node)))?;
            }
            if !instance.is_empty() {
                writeln!(out, "  }}")?;
            }
        }
        for (regulator, target, sign) in self.arcs() {
            let head = match sign {
                Sign::Positive => "normal",
                Sign::Negative => "tee",
                Sign::Mixed | Sign::Undecided => "dot",
            };
            writeln!(
                out,
                "  n{} -> n{} [arrowhead={head}, color=\"{}\"];",
                regulator.index(),
                target.index(),
                palette::of_sign(sign)
            )?;
        }
        writeln!(out, "}}")
    }
}
