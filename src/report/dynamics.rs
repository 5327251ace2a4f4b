//! The state graph.

use std::io::Result;

use serde_json::json;

use super::findings::summary;
use super::json::JsonWriter;
use super::lines::listing;
use super::pictures::{dot_text, palette, state_graph, transitions};
use super::table::{cells, write_aligned, write_csv};
use super::words::conditions;
use super::{Format, Out};
use crate::ids::{Id, Table};
use crate::ir::State;
use crate::study::{Dynamics, Heading, StateId, Transitions};
use crate::watch::{Stop, Watch};

/// The states of the largest state graph that is drawn.
pub const MOST_DRAWN: usize = 1 << 12;
/// Under asynchronous update, where each has many arcs.
pub const MOST_DRAWN_ASYNCHRONOUS: usize = 1 << 7;

pub fn write(dynamics: &Dynamics, format: Format, out: Out) -> Result<()> {
    if format == Format::Svg {
        return out.write_all(picture(dynamics).as_bytes());
    }
    let vertex = |id| Vertex {
        digits: dynamics.digits(id),
        successors: std::slice::from_ref(&dynamics.successors[id]),
        attractor: Some(dynamics.basin_of[id]),
    };
    let graph = Graph {
        heading: &dynamics.findings.heading,
        vertices: dynamics.states.ids().map(vertex).collect(),
        on_attractors: dynamics.cycles.concat(),
    };
    graph.write(format, out)
}

/// In any format but SVG, which is [`asynchronous_picture`].
pub fn write_asynchronous(transitions: &Transitions, format: Format, out: Out) -> Result<()> {
    let Transitions { findings, states, successors, attractor_of } = transitions;
    let heading = &findings.heading;
    let vertex = |id| Vertex {
        digits: heading.roster.levels.spell(&states[id]),
        successors: &successors[id],
        attractor: attractor_of[id],
    };
    let on_attractors = states.ids().filter(|&id| attractor_of[id].is_some()).collect();
    Graph { heading, vertices: states.ids().map(vertex).collect(), on_attractors }.write(format, out)
}

pub(super) fn picture(dynamics: &Dynamics) -> String {
    let mut caption = summary(&dynamics.findings);
    caption += &listing("Digits: ", dynamics.findings.heading.roster.shown());
    caption += "A black outline marks the states of an attractor";
    state_graph::draw(&caption, dynamics)
}

pub fn asynchronous_picture(transitions: &Transitions, watch: &Watch) -> std::result::Result<String, Stop> {
    let roster = &transitions.findings.heading.roster;
    let free = transitions.findings.heading.free_components();
    let digits = |state: &State| free.iter().map(|&component| roster.levels.level(state, component).digit()).collect();
    let mut caption = summary(&transitions.findings);
    caption += &listing("Digits: ", &Vec::from_iter(free.iter().map(|&component| roster.shown()[component].clone())));
    caption += "A thick outline marks the states of an attractor";
    transitions::draw(&caption, &transitions.states.map(digits), transitions, watch)
}

struct Graph<'a> {
    heading: &'a Heading,
    vertices: Table<StateId, Vertex<'a>>,
    on_attractors: Vec<StateId>,
}

struct Vertex<'a> {
    digits: String,
    successors: &'a [StateId],
    /// The place of the attractor that it ends on, or under asynchronous update, that it is on.
    attractor: Option<usize>,
}

impl Graph<'_> {
    fn write(&self, format: Format, out: Out) -> Result<()> {
        match format {
            Format::Text => {
                writeln!(out, "{}", self.caption())?;
                write_aligned(&self.table(), out)
            }
            Format::Csv => write_csv(&self.table(), out),
            Format::Json => self.write_json(out),
            Format::Dot | Format::Svg | Format::Html => self.write_dot(out),
        }
    }

    fn caption(&self) -> String {
        conditions(self.heading) + &listing("Nodes: ", self.heading.roster.shown())
    }

    /// The state, the next one, and the number of the first one's attractor, from 1.
    fn transitions(&self) -> impl Iterator<Item = (&str, &str, Option<usize>)> {
        self.vertices.iter().flat_map(move |Vertex { digits, successors, attractor }| {
            let number = attractor.map(|place| place + 1);
            successors.iter().map(move |&next| (digits.as_str(), self.vertices[next].digits.as_str(), number))
        })
    }

    fn table(&self) -> Vec<Vec<String>> {
        let mut rows = vec![cells(["state", "next", "attractor"])];
        for (state, next, attractor) in self.transitions() {
            rows.push(cells([state, next, &attractor.map_or(String::new(), |number| number.to_string())]));
        }
        rows
    }

    fn write_json(&self, out: Out) -> Result<()> {
        let as_json = |(state, next, attractor)| json!({"state": state, "next": next, "attractor": attractor});
        let mut writer = JsonWriter::about(self.heading, out)?;
        writer.values("transitions", self.transitions().map(as_json))?;
        writer.finish()
    }

    fn write_dot(&self, out: Out) -> Result<()> {
        writeln!(out, "digraph {} {{", dot_text(&self.heading.network))?;
        writeln!(out, "  label={};", dot_text(self.caption().trim_end()))?;
        writeln!(out, "  node [shape=box, style=rounded, penwidth=2, fontname=\"monospace\"];")?;
        for (id, Vertex { digits, successors, attractor }) in self.vertices.entries() {
            let colour = attractor.map_or(palette::GREY, palette::of_basin);
            writeln!(out, "  s{} [label=\"{digits}\", color=\"{colour}\"];", id.index())?;
            for next in *successors {
                writeln!(out, "  s{} -> s{} [color=\"{colour}\"];", id.index(), next.index())?;
            }
        }
        for id in &self.on_attractors {
            writeln!(out, "  s{} [peripheries=2];", id.index())?;
        }
        writeln!(out, "}}")
    }
}
