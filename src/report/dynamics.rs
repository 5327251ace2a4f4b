//! The state graph.

use std::io::Result;

use serde_json::json;

use super::findings::summary;
use super::json::JsonWriter;
use super::lines::listing;
use super::pictures::{dot_text, palette, state_graph};
use super::table::{cells, write_aligned, write_csv};
use super::{Format, Out};
use crate::ids::Id;
use crate::study::Dynamics;

/// The states of the largest state graph that is drawn.
pub const MOST_DRAWN: usize = 1 << 12;

pub fn write(dynamics: &Dynamics, format: Format, out: Out) -> Result<()> {
    match format {
        Format::Text => write_aligned(&table(dynamics), out),
        Format::Csv => write_csv(&table(dynamics), out),
        Format::Svg => out.write_all(picture(dynamics).as_bytes()),
        Format::Json => write_json(dynamics, out),
        Format::Dot | Format::Html => write_dot(dynamics, out),
    }
}

pub(super) fn picture(dynamics: &Dynamics) -> String {
    let mut caption = summary(&dynamics.findings);
    caption += &listing("Digits: ", dynamics.findings.heading.roster.shown());
    caption += "A black outline marks the states of an attractor";
    state_graph::draw(&caption, dynamics)
}

struct Transition {
    state: String,
    next: String,
    /// Counted from 1.
    attractor: usize,
}

fn transitions(dynamics: &Dynamics) -> impl Iterator<Item = Transition> {
    dynamics.states.ids().map(|id| Transition {
        state: dynamics.digits(id),
        next: dynamics.digits(dynamics.successors[id]),
        attractor: dynamics.basin_of[id] + 1,
    })
}

fn table(dynamics: &Dynamics) -> Vec<Vec<String>> {
    let mut rows = vec![cells(["state", "next", "attractor"])];
    for Transition { state, next, attractor } in transitions(dynamics) {
        rows.push(vec![state, next, attractor.to_string()]);
    }
    rows
}

fn write_json(dynamics: &Dynamics, out: Out) -> Result<()> {
    let as_json = |Transition { state, next, attractor }| json!({"state": state, "next": next, "attractor": attractor});
    let mut writer = JsonWriter::about(&dynamics.findings.heading, out)?;
    writer.values("transitions", transitions(dynamics).map(as_json))?;
    writer.finish()
}

fn write_dot(dynamics: &Dynamics, out: Out) -> Result<()> {
    let heading = &dynamics.findings.heading;
    writeln!(out, "digraph {} {{", dot_text(&heading.network))?;
    writeln!(out, "  label={};", dot_text(&format!("Nodes: {}", heading.roster.shown().join(", "))))?;
    writeln!(out, "  node [shape=box, style=rounded, penwidth=2, fontname=\"monospace\"];")?;
    for id in dynamics.states.ids() {
        let state = dynamics.digits(id);
        let colour = palette::of_basin(dynamics.basin_of[id]);
        writeln!(out, "  s{} [label=\"{state}\", color=\"{colour}\"];", id.index())?;
        writeln!(out, "  s{} -> s{} [color=\"{colour}\"];", id.index(), dynamics.successors[id].index())?;
    }
    for id in dynamics.cycles.iter().flatten() {
        writeln!(out, "  s{} [peripheries=2];", id.index())?;
    }
    writeln!(out, "}}")
}
