//! One trajectory.

use std::io::Result;

use serde::{Serialize, Serializer};

use super::json::{self, States};
use super::lines::{Behaviour, behaviour};
use super::pictures::grid::{self, Panel};
use super::table::Csv;
use super::words::{conditions, kind};
use super::{Format, Out, Report};
use crate::diagnostics::plural;
use crate::report::Picture;
use crate::schema::{About, Space, Wholeness};
use crate::study::{Ending, Trajectory};
use crate::watch::{Stop, Watch};

impl Report for Trajectory {
    fn formats(&self) -> &'static [Format] {
        Format::PICTURED
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        if format == Format::Csv { write_csv(self, out) } else { write_text(self, out) }
    }

    fn picture(&self, _: &Watch) -> std::result::Result<Picture, Stop> {
        Ok(picture(self))
    }
}

fn write_text(trajectory: &Trajectory, out: Out) -> Result<()> {
    let naming = &trajectory.heading.naming;
    out.write_all(summary(trajectory).as_bytes())?;
    write!(out, "\nTrajectory, from time 0\n{}", behaviour(naming, &trajectory.states, "changing"))?;
    match &trajectory.ending {
        &Ending::Cycle { transient } => {
            let cycle = &trajectory.states[transient..];
            write!(out, "\nAttractor, from time {transient}\n{}", behaviour(naming, cycle, "oscillating"))
        }
        Ending::Within(space) => {
            let nodes = Behaviour::in_space(naming, naming.names.ids(), &[], space).text("");
            write!(out, "\nThe smallest trap space round its last state\n{nodes}")
        }
        Ending::Stopped(_) => Ok(()),
    }
}

fn summary(trajectory: &Trajectory) -> String {
    let length = trajectory.states.len();
    let outcome = match trajectory.ending {
        Ending::Cycle { transient } => {
            format!("a transient of {}, then a {}", plural(transient, "update"), kind(length - transient))
        }
        Ending::Within(_) => format!("a random path of {}, which met no fixed point", plural(length - 1, "update")),
        Ending::Stopped(stop) => {
            format!("no attractor within {}\nINCOMPLETE: {}", plural(length, "state"), stop.reason())
        }
    };
    format!("{}: {outcome}\n{}", trajectory.heading.network, conditions(&trajectory.heading))
}

#[derive(Serialize)]
struct Fields<'a> {
    #[serde(flatten)]
    about: About,
    #[serde(flatten)]
    wholeness: Wholeness,
    transient: Option<usize>,
    period: Option<usize>,
    #[serde(flatten)]
    space: Option<Space>,
    states: States<'a>,
}

impl Serialize for Trajectory {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let naming = &self.heading.naming;
        let fields = Fields {
            about: json::about(&self.heading),
            wholeness: json::wholeness(self.stop().is_none(), self.stop()),
            transient: self.transient(),
            period: self.period(),
            space: if let Ending::Within(space) = &self.ending { Some(json::space(space, naming)) } else { None },
            states: States(&self.states, &naming.levels),
        };
        fields.serialize(serializer)
    }
}

fn write_csv(trajectory: &Trajectory, out: Out) -> Result<()> {
    let mut csv = Csv::new(out);
    csv.row(["time", "stage"].into_iter().chain(trajectory.heading.naming.names.iter().map(String::as_str)))?;
    for (time, state) in trajectory.states.iter().enumerate() {
        let stage = match trajectory.ending {
            Ending::Cycle { transient } if time < transient => "transient",
            Ending::Cycle { .. } => "attractor",
            Ending::Within(_) => "path",
            Ending::Stopped(_) => "incomplete",
        };
        csv.row_with_state([time.to_string().as_str(), stage], state, &trajectory.heading.naming.levels)?;
    }
    csv.finish()
}

pub(super) fn picture(trajectory: &Trajectory) -> Picture {
    let cycle_start = trajectory.transient().unwrap_or(trajectory.states.len());
    let (transient, cycle) = trajectory.states.split_at(cycle_start);
    let first_title = if let Ending::Within(_) = trajectory.ending { "path" } else { "transient" };
    let mut panels = vec![
        Panel { title: first_title.to_owned(), states: transient, first_time: Some(0), ..Panel::default() },
        Panel { title: "attractor".to_owned(), states: cycle, first_time: Some(cycle_start), ..Panel::default() },
    ];
    panels.retain(|panel| !panel.states.is_empty());
    let naming = &trajectory.heading.naming;
    let nodes = grid::Nodes { inputs: Vec::new(), others: naming.names.ids().collect() };
    grid::draw(&summary(trajectory), naming, nodes, "", &panels)
}
