//! The signed interaction graph, in each format.

use std::io::Result;

use serde::{Serialize, Serializer};

use super::interactions::Regulation;
pub use super::interactions::{Interactions, Paint};
use super::json::{self, Items};
use super::pictures::{self, dot_text, palette};
use super::table::{cells, write_aligned, write_csv};
use super::{Format, Out, Report};
use crate::ids::{Id, Table};
use crate::ir::ComponentId;
use crate::logic::Sign;
use crate::report::Picture;
use crate::schema::Nodes;
use crate::watch::{Stop, Watch};

/// Layout takes time quadratic in the nodes, and more would not be legible.
pub const MOST_DRAWN: usize = 1_200;

impl Report for Interactions {
    fn formats(&self) -> &'static [Format] {
        if self.paint.is_some() { Format::DRAWN } else { Format::GRAPHS }
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        match format {
            Format::Text => write_aligned(&self.table(self.naming.shown()), out),
            Format::Csv => write_csv(&self.table(&self.naming.names), out),
            _ => self.write_dot(out),
        }
    }

    fn picture(&self, watch: &Watch) -> std::result::Result<Picture, Stop> {
        pictures::interactions::draw(self, watch)
    }
}

#[derive(Serialize)]
struct Fields<'a, L> {
    #[serde(flatten)]
    nodes: Nodes,
    #[serde(skip_serializing_if = "Option::is_none")]
    inputs: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    outputs: Option<Vec<&'a str>>,
    feedback_vertex_set: Vec<&'a str>,
    arcs: L,
}

#[derive(Serialize)]
struct Arc<'a> {
    regulator: &'a str,
    target: &'a str,
    sign: &'a str,
}

impl Serialize for Interactions {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let name = |node: ComponentId| self.model.name_of(node);
        let arc = |Regulation { regulator, target, sign }| Arc {
            regulator: name(regulator),
            target: name(target),
            sign: sign.name(),
        };
        let fields = Fields {
            nodes: json::nodes(&self.model.name, &self.naming),
            inputs: self.interface.as_ref().map(|it| it.ports.iter().copied().map(name).collect()),
            outputs: self.interface.as_ref().map(|it| it.outputs.iter().map(|(name, _)| name.as_str()).collect()),
            feedback_vertex_set: self.is_cut.ids().filter(|&node| self.is_cut[node]).map(name).collect(),
            arcs: Items(|| self.regulations().map(arc)),
        };
        fields.serialize(serializer)
    }
}

impl Interactions {
    fn table(&self, names: &Table<ComponentId, String>) -> Vec<Vec<String>> {
        let mut rows = vec![cells(["regulator", "sign", "target"])];
        for Regulation { regulator, target, sign } in self.regulations() {
            rows.push(cells([&names[regulator], sign.name(), &names[target]]));
        }
        rows
    }

    fn write_dot(&self, out: Out) -> Result<()> {
        writeln!(out, "digraph {} {{", dot_text(&self.model.name))?;
        writeln!(out, "  label={};", dot_text(&self.key()))?;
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
        for Regulation { regulator, target, sign } in self.drawn() {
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
            let (fill, mark) = self.look(node);
            write!(out, "  n{} [label={}", node.index(), dot_text(&format!("{}{mark}", self.naming.shown()[node])))?;
            if fill != "white" || self.is_input[node] {
                let dashes = if self.is_input[node] { ",dashed" } else { "" };
                write!(
                    out,
                    ", style=\"rounded,filled{dashes}\", fillcolor=\"{fill}\", fontcolor={}",
                    palette::ink_on(fill)
                )?;
            }
            if self.is_bold(node) {
                write!(out, ", penwidth=2.5")?;
            }
            if let Some([x, y]) = self.model.components[node].position {
                write!(out, ", pos=\"{x},{}\"", 0.0 - y)?;
            }
            writeln!(out, "];")?;
        }
        Ok(())
    }
}
