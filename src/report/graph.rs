//! The signed interaction graph, in each format.

use std::io::Result;

use serde_json::json;

pub use super::interactions::Interactions;
use super::interactions::Regulation;
use super::json::JsonWriter;
use super::pictures::{self, dot_text, palette};
use super::table::{cells, write_aligned, write_csv};
use super::{Format, Out};
use crate::ids::{Id, Table};
use crate::ir::ComponentId;
use crate::logic::Sign;
use crate::watch::{Stop, Watch};

/// Layout takes time quadratic in the nodes, and more would not be legible.
pub const MOST_DRAWN: usize = 1_200;

impl Interactions<'_> {
    pub fn picture(&self, watch: &Watch) -> std::result::Result<String, Stop> {
        pictures::interactions::draw(self, watch)
    }

    /// Writes any format but the picture.
    pub fn write(&self, format: Format, out: Out) -> Result<()> {
        match format {
            Format::Text => write_aligned(&self.table(self.roster.shown()), out),
            Format::Csv => write_csv(&self.table(&self.roster.names), out),
            Format::Json => self.write_json(out),
            Format::Dot | Format::Svg | Format::Html => self.write_dot(out),
        }
    }

    fn table(&self, names: &Table<ComponentId, String>) -> Vec<Vec<String>> {
        let mut rows = vec![cells(["regulator", "sign", "target"])];
        for Regulation { regulator, target, sign } in self.regulations() {
            rows.push(cells([&names[regulator], sign.name(), &names[target]]));
        }
        rows
    }

    fn write_json(&self, out: Out) -> Result<()> {
        let name = |node: ComponentId| self.model.name_of(node);
        let cut_nodes = self.is_cut.ids().filter(|&node| self.is_cut[node]);
        let arcs = self.regulations().map(|Regulation { regulator, target, sign }| {
            json!({"regulator": name(regulator), "target": name(target), "sign": sign.name()})
        });
        let mut writer = JsonWriter::new(out)?;
        writer.field("network", json!(self.model.name))?;
        writer.roster(&self.roster)?;
        writer.field("feedback_vertex_set", cut_nodes.map(name).collect())?;
        writer.values("arcs", arcs)?;
        writer.finish()
    }

    fn write_dot(&self, out: Out) -> Result<()> {
        writeln!(out, "digraph {} {{", dot_text(&self.model.name))?;
        writeln!(out, "  label={};", dot_text(&format!("In yellow: {}", self.cut_description)))?;
        writeln!(out, "  node [shape=box, style=rounded, fontname=\"sans-serif\"];")?;
        for (place, (instance, nodes)) in self.groups().into_iter().enumerate() {
            if instance.is_empty() {
                self.write_dot_nodes(&nodes, out)?;
            } else {
                writeln!(out, "  subgraph cluster_{place} {{")?;
                writeln!(out, "  label={};", dot_text(instance))?;
                self.write_dot_nodes(&nodes, out)?;
                writeln!(out, "  }}")?;
            }
        }
        for Regulation { regulator, target, sign } in self.regulations() {
            let head = match sign {
                Sign::Positive => "normal",
                Sign::Negative => "tee",
                Sign::Mixed | Sign::Undecided => "dot",
            };
            let colour = palette::of_sign(sign);
            writeln!(out, "  n{} -> n{} [arrowhead={head}, color=\"{colour}\"];", regulator.index(), target.index())?;
        }
        writeln!(out, "}}")
    }

    fn write_dot_nodes(&self, nodes: &[ComponentId], out: Out) -> Result<()> {
        for &node in nodes {
            write!(out, "  n{} [label={}", node.index(), dot_text(&self.roster.shown()[node]))?;
            if self.is_cut[node] {
                write!(out, ", style=\"rounded,filled,bold\", fillcolor=\"{}\"", palette::MARKED)?;
            }
            writeln!(out, "];")?;
        }
        Ok(())
    }
}
