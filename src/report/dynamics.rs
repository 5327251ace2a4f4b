//! The state graph.

use std::io::Result;

use serde::{Serialize, Serializer};

use super::findings::summary;
use super::json::{self, Items};
use super::lines::listing;
use super::pictures::{dot_text, palette, state_graph, transitions};
use super::table::{cells, write_aligned, write_csv};
use super::words::conditions;
use super::{Format, Out, Report};
use crate::ids::{Id, Table};
use crate::ir::State;
use crate::report::Picture;
use crate::schema::About;
use crate::study::{Dynamics, Heading, StateId, Transitions};
use crate::watch::{Stop, Watch};

/// The states of the largest state graph that is drawn.
pub const MOST_DRAWN: usize = 1 << 12;
/// Under asynchronous update, where each has many arcs.
pub const MOST_DRAWN_ASYNCHRONOUS: usize = 1 << 7;

impl Report for Dynamics {
    fn formats(&self) -> &'static [Format] {
        Format::GRAPHS
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        Graph::of(self).write(format, out)
    }

    fn picture(&self, _: &Watch) -> std::result::Result<Picture, Stop> {
        let mut caption = summary(&self.findings);
        caption += &listing("Digits: ", self.findings.heading.naming.shown());
        caption += "A black outline marks the states of an attractor";
        Ok(state_graph::draw(&caption, self))
    }
}

impl Report for Transitions {
    fn formats(&self) -> &'static [Format] {
        Format::GRAPHS
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        Graph::of_asynchronous(self).write(format, out)
    }

    fn picture(&self, watch: &Watch) -> std::result::Result<Picture, Stop> {
        let naming = &self.findings.heading.naming;
        let free = self.findings.heading.free_components();
        let digits =
            |state: &State| free.iter().map(|&component| naming.levels.level(state, component).digit()).collect();
        let mut caption = summary(&self.findings);
        caption +=
            &listing("Digits: ", &Vec::from_iter(free.iter().map(|&component| naming.shown()[component].clone())));
        caption += "A thick outline marks the states of an attractor";
        transitions::draw(&caption, &self.states.map(digits), self, watch)
    }
}

impl Serialize for Dynamics {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Graph::of(self).fields().serialize(serializer)
    }
}

impl Serialize for Transitions {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Graph::of_asynchronous(self).fields().serialize(serializer)
    }
}

#[derive(Serialize)]
struct Fields<L> {
    #[serde(flatten)]
    about: About,
    transitions: L,
}

#[derive(Serialize)]
struct Transition<'a> {
    state: &'a str,
    next: &'a str,
    /// That of the first state, from 1.
    attractor: Option<usize>,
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

impl<'a> Graph<'a> {
    fn of(dynamics: &'a Dynamics) -> Self {
        let vertex = |id| Vertex {
            digits: dynamics.digits(id),
            successors: std::slice::from_ref(&dynamics.successors[id]),
            attractor: Some(dynamics.basin_of[id]),
        };
        let vertices = dynamics.states.ids().map(vertex).collect();
        Self { heading: &dynamics.findings.heading, vertices, on_attractors: dynamics.cycles.concat() }
    }

    fn of_asynchronous(Transitions { findings, states, successors, attractor_of }: &'a Transitions) -> Self {
        let heading = &findings.heading;
        let vertex = |id| Vertex {
            digits: heading.naming.levels.spell(&states[id]),
            successors: &successors[id],
            attractor: attractor_of[id],
        };
        let on_attractors = states.ids().filter(|&id| attractor_of[id].is_some()).collect();
        Self { heading, vertices: states.ids().map(vertex).collect(), on_attractors }
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        match format {
            Format::Text => {
                writeln!(out, "{}", self.caption())?;
                write_aligned(&self.table(), out)
            }
            Format::Csv => write_csv(&self.table(), out),
            _ => self.write_dot(out),
        }
    }

    fn caption(&self) -> String {
        conditions(self.heading) + &listing("Nodes: ", self.heading.naming.shown())
    }

    fn transitions(&self) -> impl Iterator<Item = Transition<'_>> {
        self.vertices.iter().flat_map(move |Vertex { digits, successors, attractor }| {
            let attractor = attractor.map(|place| place + 1);
            successors.iter().map(move |&next| Transition {
                state: digits,
                next: &self.vertices[next].digits,
                attractor,
            })
        })
    }

    fn table(&self) -> Vec<Vec<String>> {
        let mut rows = vec![cells(["state", "next", "attractor"])];
        for Transition { state, next, attractor } in self.transitions() {
            rows.push(cells([state, next, &attractor.map_or(String::new(), |number| number.to_string())]));
        }
        rows
    }

    fn fields(&self) -> impl Serialize {
        Fields { about: json::about(self.heading), transitions: Items(|| self.transitions()) }
    }

    fn write_dot(&self, out: Out) -> Result<()> {
        writeln!(out, "digraph {} {{", dot_text(&self.heading.network))?;
        writeln!(out, "  label={};", dot_text(self.caption().trim_end()))?;
        writeln!(out, "  node [shape=box, style=rounded, penwidth=2, fontname=\"monospace\"];")?;
        for (id, Vertex { digits, successors, attractor }) in self.vertices.entries() {
            let colour = attractor.map_or(palette::GREY, palette::of_series);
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
