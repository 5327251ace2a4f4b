//! Interventions as text, JSON and CSV.

use std::io::Result;

use serde_json::{Value, json};

use super::json::JsonWriter;
use super::screen::{mutant_json, mutant_name};
use super::table::{Csv, cells, write_aligned};
use super::words::conditions;
use super::{Format, Out, SCREENFUL};
use crate::diagnostics::{grouped, plural, printable};
use crate::study::Interventions;

pub fn write(interventions: &Interventions, format: Format, out: Out) -> Result<()> {
    match format {
        Format::Json => write_json(interventions, out),
        Format::Csv => write_csv(interventions, out),
        _ => write_text(interventions, usize::MAX, out),
    }
}

pub fn write_screenful(interventions: &Interventions, out: Out) -> Result<()> {
    write_text(interventions, SCREENFUL - 10, out)
}

/// How far the list of a search that stopped can be trusted to be whole.
pub fn wholeness(interventions: &Interventions) -> String {
    match interventions.whole_below {
        0 => "it is not known whether the goal holds already".to_owned(),
        1 => "the goal does not hold already, but no size was finished".to_owned(),
        size => format!("the list is whole up to {}", plural(size - 1, "node")),
    }
}

fn write_text(interventions: &Interventions, most_rows: usize, out: Out) -> Result<()> {
    let Interventions { heading, list, .. } = interventions;
    let bound = if interventions.stop.is_some() { "at least " } else { "" };
    let [found, size] = [plural(list.len(), "minimal intervention"), plural(interventions.up_to, "node")];
    writeln!(out, "{}: {bound}{found} of up to {size}", heading.network)?;
    writeln!(out, "Goal, for every attractor: {}", printable(&interventions.goal).collect::<String>())?;
    write!(out, "{}", conditions(heading))?;
    if let Some(stop) = interventions.stop {
        writeln!(out, "INCOMPLETE: {}; {}", stop.reason(), wholeness(interventions))?;
    }
    match list.first() {
        None => return Ok(()),
        Some(first) if first.is_empty() => return writeln!(out, "\nThe goal holds already, so no node need be held."),
        Some(_) => writeln!(out)?,
    }
    let mut rows = vec![cells(["size", "intervention"])];
    for mutant in list.iter().take(most_rows) {
        rows.push(vec![mutant.len().to_string(), mutant_name(mutant, heading.roster.shown())]);
    }
    write_aligned(&rows, out)?;
    if list.len() > most_rows {
        let by_size = list.chunk_by(|a, b| a.len() == b.len());
        let sizes: Vec<String> =
            by_size.map(|same| format!("{} of size {}", grouped(same.len()), same[0].len())).collect();
        writeln!(
            out,
            "\nThose are the first {most_rows}, of {}. `| less` or `-o FILE` gets them all.",
            sizes.join(", ")
        )?;
    }
    Ok(())
}

fn write_json(interventions: &Interventions, out: Out) -> Result<()> {
    let names = &interventions.heading.roster.names;
    let mut writer = JsonWriter::about(&interventions.heading, out)?;
    writer.field("goal", json!(interventions.goal))?;
    writer.field("complete", json!(interventions.stop.is_none()))?;
    if let Some(stop) = interventions.stop {
        writer.field("stopped", json!(stop.reason()))?;
        writer.field("whole_up_to", json!(interventions.whole_below.checked_sub(1)))?;
    }
    writer.field("up_to", json!(interventions.up_to))?;
    writer
        .values("interventions", interventions.list.iter().map(|mutant| Value::Object(mutant_json(mutant, names))))?;
    writer.finish()
}

/// `complete` says whether every intervention of that size is there. After a stop, a last row without one says so too.
fn write_csv(interventions: &Interventions, out: Out) -> Result<()> {
    let mut csv = Csv::new(out);
    csv.row(["size", "complete", "intervention"])?;
    for mutant in &interventions.list {
        let is_whole = mutant.len() < interventions.whole_below;
        csv.row([
            mutant.len().to_string(),
            is_whole.to_string(),
            mutant_name(mutant, &interventions.heading.roster.names),
        ])?;
    }
    if interventions.stop.is_some() {
        csv.row([interventions.whole_below.to_string(), false.to_string(), String::new()])?;
    }
    csv.finish()
}
