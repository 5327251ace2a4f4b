//! Mutant screens.

use std::io::Result;

use serde_json::{Map, json};

use super::json::{JsonWriter, basin_field, push_attractor};
use super::table::{cells, write_aligned, write_csv};
use super::words::{conditions, percent};
use super::{Format, Out};
use crate::diagnostics::plural;
use crate::ids::Table;
use crate::ir::ComponentId;
use crate::study::{Change, Readout, Row, Screen};
use crate::watch::Stop;

pub fn write(screen: &Screen, format: Format, out: Out) -> Result<()> {
    match format {
        Format::Json => write_json(screen, out),
        Format::Csv => write_csv(&table(screen, &screen.heading.roster.names, |share| share.to_string()), out),
        _ => write_text(screen, out),
    }
}

type Names = Table<ComponentId, String>;

fn write_text(screen: &Screen, out: Out) -> Result<()> {
    // One row is the wild type.
    let mutants = screen.rows.len() + screen.unstarted - 1;
    writeln!(out, "{}: {}", screen.heading.network, plural(mutants, "mutant"))?;
    writeln!(out, "{}", conditions(&screen.heading))?;
    write_aligned(&table(screen, screen.heading.roster.shown(), share_as_percent), out)
}

/// A share is a sum of floats, so one that is whole may fall short in its last digits.
fn share_as_percent(share: f64) -> String {
    if share == 0.0 { "0%".to_owned() } else { percent(share, share > 1.0 - 1e-12) }
}

fn table(screen: &Screen, names: &Names, spell_share: fn(f64) -> String) -> Vec<Vec<String>> {
    let header = header(screen, names);
    let columns = header.len();
    let mut rows = vec![header];
    rows.extend(screen.rows.iter().map(|row| cells_of(screen, row, names, spell_share)));
    if screen.unstarted > 0 {
        rows.push(vec![plural(screen.unstarted, "further mutant"), "incomplete: not started".to_owned()]);
    }
    for row in &mut rows {
        row.resize(columns, String::new());
    }
    rows
}

fn header(screen: &Screen, names: &Names) -> Vec<String> {
    let mut header = cells(["mutant", "status", "attractors", "periods", "gained", "lost"]);
    for &component in &screen.readouts {
        header.push(names[component].clone());
        if screen.with_basins {
            header.push(format!("{} share", names[component]));
        }
    }
    header
}

/// An incomplete row has no read-outs, and so ends early.
fn cells_of(screen: &Screen, row: &Row, names: &Names, spell_share: fn(f64) -> String) -> Vec<String> {
    let attractors: usize = row.periods.iter().map(|(_, count)| count).sum();
    let periods: Vec<String> = row.periods.iter().map(|(period, count)| format!("{period}x{count}")).collect();
    let mut cells = vec![mutant_name(row, names), status(screen, row), attractors.to_string(), periods.join(" ")];
    match &row.change {
        Some(Change { gained, lost }) => cells.extend([gained.len().to_string(), lost.len().to_string()]),
        None => cells.extend([String::new(), String::new()]),
    }
    for &Readout { activity, level, share } in &row.readouts {
        cells.push(level.map_or(activity.name().to_owned(), |level| format!("level {level}")));
        if let Some(share) = share {
            cells.push(spell_share(share));
        }
    }
    cells
}

fn mutant_name(row: &Row, names: &Names) -> String {
    let held: Vec<String> =
        row.mutant.iter().map(|&(component, level)| format!("{}={level}", names[component])).collect();
    if held.is_empty() { "wild type".to_owned() } else { held.join(" ") }
}

fn status(screen: &Screen, row: &Row) -> String {
    if let Some(stop) = row.stop {
        return format!("incomplete: {}", stop.reason());
    }
    match screen.heading.max_period {
        Some(most) => format!("complete up to period {most}"),
        None => "complete".to_owned(),
    }
}

fn write_json(screen: &Screen, out: Out) -> Result<()> {
    let mut writer = JsonWriter::about(&screen.heading, out)?;
    writer.field("complete", json!(screen.is_complete()))?;
    if screen.unstarted > 0 {
        writer.field("unstarted", json!(screen.unstarted))?;
    }
    writer.list("mutants", &screen.rows, |row, line| push_mutant(screen, row, line))?;
    writer.finish()
}

fn push_mutant(screen: &Screen, row: &Row, line: &mut Vec<u8>) {
    let roster = &screen.heading.roster;
    let mut set = Map::new();
    for &(component, level) in &row.mutant {
        set.insert(roster.names[component].clone(), json!(level.number()));
    }
    let mut readouts = Map::new();
    for (&component, Readout { activity, level, share }) in screen.readouts.iter().zip(&row.readouts) {
        let mut readout = json!({"activity": activity.name(), "share": share});
        if let Some(level) = level {
            readout["level"] = json!(level);
        }
        readouts.insert(roster.names[component].clone(), readout);
    }
    let fields = json!({
        "set": set,
        "complete": row.stop.is_none(),
        "stopped": row.stop.map(Stop::reason),
        "gained": row.change.as_ref().map(|change| &change.gained),
        "lost": row.change.as_ref().map(|change| &change.lost),
        "readouts": readouts,
    });
    line.extend_from_slice(fields.to_string().as_bytes());
    // The attractors may be many, so they are written directly, in place of the closing brace.
    line.pop();
    line.extend_from_slice(b",\"attractors\":[");
    for (place, attractor) in row.attractors.iter().enumerate() {
        if place > 0 {
            line.push(b',');
        }
        push_attractor(attractor, &roster.levels, &basin_field(attractor), line);
    }
    line.extend_from_slice(b"]}");
}
