//! Findings as rows and columns.

use std::io::Result;

use num_bigint::BigUint;

use super::list::List;
use crate::diagnostics::grouped;
use crate::ir::Mode;
use crate::report::Out;
use crate::report::table::{Csv, cells};
use crate::study::{Estimate, Findings, Heading, Question};

const TRAP_SPACE_COLUMN: &str = "in_minimal_trap_space";

/// The number of attractors of each period, for people to read.
pub fn counts(findings: &Findings) -> Vec<Vec<String>> {
    if !findings.heading.has_periods() {
        return vec![cells(["attractors"]), vec![grouped(findings.census.attractors())]];
    }
    let mut rows = vec![cells(["period", "attractors"])];
    for (period, count) in findings.census.periods() {
        rows.push(vec![grouped(period), grouped(count)]);
    }
    rows
}

/// The same as CSV, which has no summary above it to say whether it is complete.
pub fn write_counts(findings: &Findings, out: Out) -> Result<()> {
    let mut csv = Csv::new(out);
    if !findings.heading.has_periods() {
        csv.row(["attractors", "complete"])?;
        csv.row([findings.census.attractors().to_string(), completeness(&findings.heading, findings.is_complete())])?;
        return csv.finish();
    }
    csv.row(["period", "attractors", "complete"])?;
    for (period, count) in findings.census.periods() {
        csv.row([period.to_string(), count.to_string(), completeness(&findings.heading, findings.is_complete())])?;
    }
    csv.finish()
}

/// CSV with one row for each state.
pub fn write_states(findings: &Findings, list: &List, out: Out) -> Result<()> {
    let mut header = vec!["attractor", "period", "complete"];
    header.extend(basin_columns(findings.question));
    header.extend(findings.in_minimal_trap_space.as_ref().map(|_| TRAP_SPACE_COLUMN));
    header.push("phase");
    header.extend(findings.heading.naming.names.iter().map(String::as_str));
    let mut csv = Csv::new(out);
    csv.row(&header)?;

    for (place, attractor) in list.enumerate() {
        let mut shared = vec![
            (place + 1).to_string(),
            attractor.states().len().to_string(),
            completeness(&findings.heading, findings.is_complete()),
        ];
        shared.extend(basin_cells(findings.question, attractor.basin.as_ref(), &findings.total));
        shared.extend(findings.is_in_minimal_trap_space(place).map(|is_in| is_in.to_string()));
        for (phase, state) in attractor.states().iter().enumerate() {
            let phase = phase.to_string();
            csv.row_with_state(
                shared.iter().chain([&phase]).map(String::as_str),
                state,
                &findings.heading.naming.levels,
            )?;
        }
    }
    for (place, cycle) in findings.long_cycles.iter().enumerate().filter(|_| list.cut().is_none()) {
        let mut row =
            vec![(findings.attractors.len() + place + 1).to_string(), cycle.period.to_string(), false.to_string()];
        row.extend(basin_cells(findings.question, cycle.basin.as_ref(), &findings.total));
        row.extend(findings.in_minimal_trap_space.as_ref().map(|_| String::new()));
        csv.row_with_state(row.iter().map(String::as_str).chain(["0"]), &cycle.state, &findings.heading.naming.levels)?;
    }
    finish_list(list, &header, csv)
}

/// CSV with one row for each attractor that has a space.
pub fn write_spaces(findings: &Findings, list: &List, out: Out) -> Result<()> {
    let Heading { naming, update, .. } = &findings.heading;
    let levels = &naming.levels;
    let has_states = update.mode() == Mode::Asynchronous;
    let mut header = vec!["attractor", "complete"];
    header.extend(findings.in_minimal_trap_space.as_ref().map(|_| TRAP_SPACE_COLUMN));
    header.extend(has_states.then_some("state"));
    header.extend(naming.names.iter().map(String::as_str));
    let mut csv = Csv::new(out);
    csv.row(&header)?;

    for (place, attractor) in list.enumerate() {
        let space = &attractor.enclosure();
        let mut row = vec![(place + 1).to_string(), completeness(&findings.heading, findings.is_complete())];
        row.extend(findings.is_in_minimal_trap_space(place).map(|is_in| is_in.to_string()));
        row.extend(has_states.then(|| levels.spell(&attractor.states()[0])));
        for (component, symbol) in levels.components().zip(levels.spell_space(space).chars()) {
            row.push(match levels.narrower_range(space, component) {
                Some([low, high]) => format!("{low}..{high}"),
                None => symbol.to_string(),
            });
        }
        csv.row(row)?;
    }
    finish_list(list, &header, csv)
}

/// The rows that were written cannot be taken back, so after a stop, one without a state says that they are not all.
fn finish_list(list: &List, header: &[&str], mut csv: Csv) -> Result<()> {
    if list.cut().is_some() {
        let mut last = vec![""; header.len()];
        last[header.iter().position(|&name| name == "complete").expect("a list has that column")] = "false";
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
