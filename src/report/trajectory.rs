//! One trajectory.

use std::io::Result;

use serde_json::json;

use super::json::{Document, push_state};
use super::pictures::grid::{self, Panel};
use super::table::Csv;
use super::words::{behaviour, conditions, kind, reason};
use super::{Format, Out};
use crate::diagnostics::plural;
use crate::study::Trajectory;

pub fn write(trajectory: &Trajectory, format: Format, out: Out) -> Result<()> {
    match format {
        Format::Json => write_json(trajectory, out),
        Format::Csv => write_csv(trajectory, out),
        Format::Svg => out.write_all(picture(trajectory).as_bytes()),
        _ => {
            out.write_all(summary(trajectory).as_bytes())?;
            let names = &trajectory.heading.nodes;
            write!(out, "\nTrajectory, from time 0\n{}", behaviour(names, &trajectory.states, "changing"))?;
            let Ok(transient) = trajectory.transient else { return Ok(()) };
            write!(
                out,
                "\nAttractor, from time {transient}\n{}",
                behaviour(names, &trajectory.states[transient..], "oscillating")
            )
        }
    }
}

fn summary(trajectory: &Trajectory) -> String {
    let outcome = match trajectory.transient {
        Ok(transient) => format!(
            "a transient of {}, then a {}",
            plural(transient, "update"),
            kind(trajectory.states.len() - transient)
        ),
        Err(stop) => {
            format!("no attractor within {}\nINCOMPLETE: {}", plural(trajectory.states.len(), "state"), reason(stop))
        }
    };
    format!("{}: {outcome}\n{}", trajectory.heading.network, conditions(&trajectory.heading))
}

fn write_json(trajectory: &Trajectory, out: Out) -> Result<()> {
    let mut document = Document::about(&trajectory.heading, out)?;
    document.field("complete", json!(trajectory.transient.is_ok()))?;
    trajectory.transient.err().iter().try_for_each(|&stop| document.field("stopped", json!(reason(stop))))?;
    document.field("transient", json!(trajectory.transient.ok()))?;
    document.field("period", json!(trajectory.period()))?;
    document.list("states", &trajectory.states, push_state)?;
    document.finish()
}

fn write_csv(trajectory: &Trajectory, out: Out) -> Result<()> {
    let mut csv = Csv::new(out);
    csv.row(["time", "stage"].into_iter().chain(trajectory.heading.nodes.iter().map(String::as_str)))?;
    for (time, state) in trajectory.states.iter().enumerate() {
        let stage = trajectory
            .transient
            .map_or("incomplete", |transient| if time < transient { "transient" } else { "attractor" });
        csv.row(
            [time.to_string().as_str(), stage].into_iter().chain(state.bits().map(|bit| if bit { "1" } else { "0" })),
        )?;
    }
    csv.finish()
}

pub(super) fn picture(trajectory: &Trajectory) -> String {
    let (before, cycle) = trajectory.states.split_at(trajectory.transient.unwrap_or(trajectory.states.len()));
    let panels =
        [("transient", before, 0), ("attractor", cycle, before.len())].into_iter().filter(|panel| !panel.1.is_empty());
    let panels: Vec<Panel> = panels
        .map(|(title, states, time)| Panel { title: title.to_owned(), share: None, states, first_time: Some(time) })
        .collect();
    grid::draw(&summary(trajectory), &trajectory.heading.nodes, "", &panels)
}
