//! Findings as rows and columns.

use std::io::Result;

use num_bigint::BigUint;

use super::list::List;
use crate::diagnostics::grouped;
use crate::engines::{Attractor, Basins};
use crate::ir::Mode;
use crate::report::table::{Csv, cells};
use crate::report::{Out, probability};
use crate::study::{Details, Estimate, Findings, Heading, Question};

const TRAP_SPACE_COLUMN: &str = "in_minimal_trap_space";
pub const WEAK_AND_STRONG: [&str; 2] = ["weak_basin", "strong_basin"];
/// In the column `attractor`, for one that the start may or may not reach.
const UNDECIDED: &str = "undecided";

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
    header.extend(probability::columns(findings.question));
    header.extend(findings.in_minimal_trap_space.as_ref().map(|_| TRAP_SPACE_COLUMN));
    header.push("phase");
    header.extend(findings.heading.naming.names.iter().map(String::as_str));
    let mut csv = Csv::new(out);
    csv.row(&header)?;

    for (place, attractor) in with_undecided(findings, list) {
        let mut shared = vec![
            number(place),
            attractor.states().len().to_string(),
            completeness(&findings.heading, findings.is_complete()),
        ];
        shared.extend(basin_cells(findings.question, attractor.basin.as_ref(), &findings.total));
        shared.extend(probability_cells(findings, place));
        shared.extend(trap_space_cell(findings, place));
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

/// An undecided one has no place.
fn with_undecided<'a>(findings: &'a Findings, list: &'a List) -> impl Iterator<Item = (Option<usize>, &'a Attractor)> {
    list.enumerate()
        .map(|(place, attractor)| (Some(place), attractor))
        .chain(findings.undecided.iter().map(|it| (None, it)))
}

fn number(place: Option<usize>) -> String {
    place.map_or(UNDECIDED.to_owned(), |place| (place + 1).to_string())
}

fn probability_cells(findings: &Findings, place: Option<usize>) -> Vec<String> {
    probability::cells(
        findings.question,
        place.and_then(|place| findings.details(place).probability),
        findings.unsettled,
    )
}

fn trap_space_cell(findings: &Findings, place: Option<usize>) -> Option<String> {
    findings.in_minimal_trap_space.as_ref().map(|marks| place.map_or(String::new(), |place| marks[place].to_string()))
}

/// CSV with one row for each attractor that has a space, or for each of its states if those are known.
pub fn write_spaces(findings: &Findings, list: &List, out: Out) -> Result<()> {
    let Heading { naming, update, .. } = &findings.heading;
    let levels = &naming.levels;
    let has_states = update.mode() == Mode::Asynchronous;
    let (has_sizes, has_basins) =
        (findings.details.iter().any(|it| it.size.is_some()), findings.question == Question::Basins);
    let mut header = vec!["attractor", "complete"];
    header.extend(findings.in_minimal_trap_space.as_ref().map(|_| TRAP_SPACE_COLUMN));
    header.extend(has_sizes.then_some("size"));
    header.extend(has_basins.then_some(WEAK_AND_STRONG).into_iter().flatten());
    header.extend(probability::columns(findings.question));
    header.extend(has_states.then_some("state"));
    header.extend(naming.names.iter().map(String::as_str));
    let mut csv = Csv::new(out);
    csv.row(&header)?;

    for (place, attractor) in with_undecided(findings, list) {
        let details = place.map_or(Details::NONE, |place| findings.details(place));
        let mut row = vec![number(place), completeness(&findings.heading, findings.is_complete())];
        row.extend(trap_space_cell(findings, place));
        row.extend(has_sizes.then(|| details.size.as_ref().map(ToString::to_string).unwrap_or_default()));
        row.extend(has_basins.then(|| weak_and_strong(details.basins.as_ref())).into_iter().flatten());
        row.extend(probability_cells(findings, place));
        if let Some(states) = &details.states {
            for state in states {
                csv.row_with_state(row.iter().chain([&levels.spell(state)]).map(String::as_str), state, levels)?;
            }
            continue;
        }
        row.extend(has_states.then(|| levels.spell(&attractor.states()[0])));
        let enclosure = attractor.enclosure();
        let space = details.hull.as_ref().unwrap_or(&enclosure);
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

pub fn weak_and_strong(basins: Option<&Basins>) -> [String; 2] {
    basins.map(|basins| [basins.weak.to_string(), basins.strong.to_string()]).unwrap_or_default()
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
