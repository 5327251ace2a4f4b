//! The state graph.

use std::io::Result;

use serde_json::json;

use super::json::Document;
use super::pictures::{dot_text, palette, state_graph};
use super::table::{write_aligned, write_csv};
use super::{Format, Out};
use crate::ids::Id;
use crate::study::{Dynamics, StateId};

/// The free nodes of the largest state graph that is drawn.
pub const MOST_DRAWN: usize = 12;

pub fn write(dynamics: &Dynamics, format: Format, out: Out) -> Result<()> {
    let cells = |id: StateId| {
        [
            dynamics.states[id].to_string(),
            dynamics.states[dynamics.successors[id]].to_string(),
            (dynamics.basin_of[id] + 1).to_string(),
        ]
    };
    let rows = || {
        [["state", "next", "attractor"].map(String::from)]
            .into_iter()
            .chain(dynamics.states.ids().map(cells))
            .map(Vec::from)
            .collect::<Vec<_>>()
    };
    match format {
        Format::Text => write_aligned(&rows(), out),
        Format::Csv => write_csv(&rows(), out),
        Format::Svg => out.write_all(state_graph::draw(dynamics).as_bytes()),
        Format::Json => {
            let mut document = Document::about(&dynamics.findings.heading, out)?;
            let transition = |id: StateId| json!({"state": cells(id)[0], "next": cells(id)[1], "attractor": dynamics.basin_of[id] + 1});
            document.values("transitions", dynamics.states.ids().map(transition))?;
            document.finish()
        }
        Format::Dot | Format::Html => write_dot(dynamics, out),
    }
}

fn write_dot(dynamics: &Dynamics, out: Out) -> Result<()> {
    let heading = &dynamics.findings.heading;
    writeln!(
        out,
        "digraph {} {{\n  label={};",
        dot_text(&heading.network),
        dot_text(&format!("Nodes: {}", heading.nodes.join(", ")))
    )?;
    writeln!(out, "  node [shape=box, style=rounded, penwidth=2, fontname=\"monospace\"];")?;
    for (id, state) in dynamics.states.entries() {
        let colour = palette::of_basin(dynamics.basin_of[id]);
        writeln!(
            out,
            "  s{} [label=\"{state}\", color=\"{colour}\"];\n  s{0} -> s{} [color=\"{colour}\"];",
            id.index(),
            dynamics.successors[id].index()
        )?;
    }
    dynamics.cycles.iter().flatten().try_for_each(|id| writeln!(out, "  s{} [peripheries=2];", id.index()))?;
    writeln!(out, "}}")
}
