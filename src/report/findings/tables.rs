//! Findings as rows and columns.

use std::io::Result;

use num_bigint::BigUint;

use super::list::List;
use crate::diagnostics::grouped;
use crate::report::Out;
use crate::report::table::{Csv, cells};
use crate::study::{Estimate, Findings, Heading, Question};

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
        csv.row([period.to_string(), count.to_string(), completeness(&findings.heading, findings.is_complete())])?;
    }
    csv.finish()
}

/// CSV with one row for each state.
pub fn write_states(findings: &Findings, list: &mut List, out: Out) -> Result<()> {
    const COMPLETE_COLUMN: usize = 2;
    let mut header = vec!["attractor", "period", "complete"];
    header.extend(basin_columns(findings.question));
    header.push("phase");
    header.extend(findings.heading.roster.names.iter().map(String::as_str));
    let mut csv = Csv::new(out);
    csv.row(&header)?;

    for (place, attractor) in list.enumerate() {
        let mut shared = vec![
            (place + 1).to_string(),
            attractor.period().to_string(),
            completeness(&findings.heading, findings.is_complete()),
        ];
        shared.extend(basin_cells(findings.question, attractor.basin.as_ref(), &findings.total));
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
pub fn completeness(heading: &Heading, is_complete: bool) -> String {
    match heading.max_period {
        Some(most) if is_complete => format!("up to period {most}"),
        _ => is_complete.to_string(),
    }
}

pub fn basin_columns(question: Question) -> &'static [&'static str] {
    match question {
        Question::Basins => &["basin"],
        Question::Samples { .. } => &["estimated_share", "interval_low", "interval_high"],
        _ => &[],
    }
}

/// `basin` is out of `total`.
pub fn basin_cells(question: Question, basin: Option<&BigUint>, total: &BigUint) -> Vec<String> {
    match (basin, question) {
        (None, _) => vec![String::new(); basin_columns(question).len()],
        (Some(hits), Question::Samples { .. }) => {
            let Estimate { share, low, high } = Estimate::of(hits, total);
            vec![share.to_string(), low.to_string(), high.to_string()]
        }
        (Some(basin), _) => vec![basin.to_string()],
    }
}
