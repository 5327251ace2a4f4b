//! Findings as rows and columns.

use std::io::Result;

use super::list::List;
use crate::diagnostics::grouped;
use crate::engines::Attractor;
use crate::report::Out;
use crate::report::table::{Csv, cells};
use crate::study::{Estimate, Findings, Question};

/// The number of attractors of each period, for people to read.
pub fn counts(findings: &Findings) -> Vec<Vec<String>> {
    let mut rows = vec![cells(["period", "attractors"])];
    for (period, count) in findings.census.periods() {
        rows.push(vec![grouped(period), grouped(count)]);
    }
    rows
}

/// The same as CSV, which has no summary above it to say whether it is complete.
pub fn write_counts(findings: &Findings, out: Out) -> Result<()> {
    let mut csv = Csv::new(out);
    csv.row(["period", "attractors", "complete"])?;
    for (period, count) in findings.census.periods() {
        csv.row([period.to_string(), count.to_string(), completeness(findings)])?;
    }
    csv.finish()
}

/// CSV with one row for each state.
pub fn write_states(findings: &Findings, list: &mut List, out: Out) -> Result<()> {
    const COMPLETE_COLUMN: usize = 2;
    let mut header = vec!["attractor", "period", "complete"];
    header.extend(basin_columns(findings));
    header.push("phase");
    header.extend(findings.heading.roster.names.iter().map(String::as_str));
    let mut csv = Csv::new(out);
    csv.row(&header)?;

    for (place, attractor) in list.enumerate() {
        let mut shared = vec![(place + 1).to_string(), attractor.period().to_string(), completeness(findings)];
        shared.extend(basin_cells(findings, attractor));
        for (phase, state) in attractor.states.iter().enumerate() {
            let phase = phase.to_string();
            csv.row_with_state(
                shared.iter().chain([&phase]).map(String::as_str),
                state,
                &findings.heading.roster.levels,
            )?;
        }
    }
    if list.cut.is_some() {
        // The rows above cannot be taken back, so one without a state says that they are not all.
        let mut last = vec![""; header.len()];
        last[COMPLETE_COLUMN] = "false";
        csv.row(last)?;
    }
    csv.finish()
}

/// The cell of the column `complete`.
fn completeness(findings: &Findings) -> String {
    match findings.heading.max_period {
        Some(most) if findings.is_complete() => format!("up to period {most}"),
        _ => findings.is_complete().to_string(),
    }
}

fn basin_columns(findings: &Findings) -> &'static [&'static str] {
    match findings.question {
        Question::Basins => &["basin"],
        Question::Samples { .. } => &["estimated_share", "interval_low", "interval_high"],
        _ => &[],
    }
}

fn basin_cells(findings: &Findings, attractor: &Attractor) -> Vec<String> {
    match &attractor.basin {
        None => vec![String::new(); basin_columns(findings).len()],
        Some(hits) if findings.is_estimate() => {
            let Estimate { share, low, high } = findings.estimate(hits);
            vec![share.to_string(), low.to_string(), high.to_string()]
        }
        Some(basin) => vec![basin.to_string()],
    }
}
