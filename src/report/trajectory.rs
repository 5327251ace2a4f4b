//! One trajectory.

use std::io::Result;

use serde_json::json;

use super::json::{JsonWriter, push_state};
use super::lines::behaviour;
use super::pictures::grid::{self, Panel};
use super::table::Csv;
use super::words::{conditions, kind};
use super::{Format, Out};
use crate::diagnostics::plural;
use crate::study::Trajectory;

pub fn write(trajectory: &Trajectory, format: Format, out: Out) -> Result<()> {
    match format {
        Format::Json => write_json(trajectory, out),
        Format::Csv => write_csv(trajectory, out),
        Format::Svg => out.write_all(picture(trajectory).as_bytes()),
        _ => write_text(trajectory, out),
    }
}

fn write_text(trajectory: &Trajectory, out: Out) -> Result<()> {
    let roster = &trajectory.heading.roster;
    out.write_all(summary(trajectory).as_bytes())?;
    write!(out, "\nTrajectory, from time 0\n{}", behaviour(roster, &trajectory.states, "changing"))?;
    if let Ok(transient) = trajectory.transient {
        let cycle = &trajectory.states[transient..];
        write!(out, "\nAttractor, from time {transient}\n{}", behaviour(roster, cycle, "oscillating"))?;
    }
    Ok(())
}

fn summary(trajectory: &Trajectory) -> String {
    let outcome = match trajectory.transient {
        Ok(transient) => format!(
            "a transient of {}, then a {}",
            plural(transient, "update"),
            kind(trajectory.states.len() - transient)
        ),
        Err(stop) => {
            format!("no attractor within {}\nINCOMPLETE: {}", plural(trajectory.states.len(), "state"), stop.reason())
        }
    };
    format!("{}: {outcome}\n{}", trajectory.heading.network, conditions(&trajectory.heading))
}

fn write_json(trajectory: &Trajectory, out: Out) -> Result<()> {
    let mut writer = JsonWriter::about(&trajectory.heading, out)?;
    writer.field("complete", json!(trajectory.transient.is_ok()))?;
    if let Err(stop) = trajectory.transient {
        writer.field("stopped", json!(stop.reason()))?;
    }
    writer.field("transient", json!(trajectory.transient.ok()))?;
    writer.field("period", json!(trajectory.period()))?;
    writer
        .list("states", &trajectory.states, |state, line| push_state(state, &trajectory.heading.roster.levels, line))?;
    writer.finish()
}

fn write_csv(trajectory: &Trajectory, out: Out) -> Result<()> {
    let mut csv = Csv::new(out);
    csv.row(["time", "stage"].into_iter().chain(trajectory.heading.roster.names.iter().map(String::as_str)))?;
    for (time, state) in trajectory.states.iter().enumerate() {
        let stage = match trajectory.transient {
            Ok(transient) if time < transient => "transient",
            Ok(_) => "attractor",
            Err(_) => "incomplete",
        };
        csv.row_with_state([time.to_string().as_str(), stage], state, &trajectory.heading.roster.levels)?;
    }
    csv.finish()
}

pub(super) fn picture(trajectory: &Trajectory) -> String {
    let cycle_start = trajectory.transient.unwrap_or(trajectory.states.len());
    let (transient, cycle) = trajectory.states.split_at(cycle_start);
    let mut panels = vec![
        Panel { title: "transient".to_owned(), share: None, states: transient, first_time: Some(0) },
        Panel { title: "attractor".to_owned(), share: None, states: cycle, first_time: Some(cycle_start) },
    ];
    panels.retain(|panel| !panel.states.is_empty());
    let roster = &trajectory.heading.roster;
    let nodes = grid::Nodes { inputs: Vec::new(), others: roster.names.ids().collect() };
    grid::draw(&summary(trajectory), roster, nodes, "", &panels)
}
