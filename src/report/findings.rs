//! Attractors, basins and counts.

use std::io::Result;

use serde_json::json;

use super::json::{Document, basin_field, periods, push_attractor};
use super::pictures::grid::{self, Panel};
use super::table::{Csv, write_aligned, write_csv};
use super::words::{behaviour, conditions, kind, percent, reason};
use super::{Format, Out};
use crate::diagnostics::{grouped, plural};
use crate::engines::Attractor;
use crate::study::{Estimate, Findings, Question};
use crate::watch::{Stop, Watch};

/// Returns the stop that cut the list short, if one did. What was written then says so, and is well formed.
pub fn write(findings: &Findings, format: Format, watch: &Watch, out: Out) -> Result<Option<Stop>> {
    let mut list = List::new(findings, watch);
    match format {
        Format::Json => write_json(findings, &mut list, out)?,
        Format::Csv if findings.question == Question::Count => write_csv(&counts(findings, |count| count, true), out)?,
        Format::Csv => write_states(findings, &mut list, out)?,
        Format::Svg => out.write_all(picture(findings).as_bytes())?,
        _ => write_text(findings, &mut list, out)?,
    }
    Ok(list.cut)
}

/// The attractors to print, until a stop. A short list is always printed whole.
struct List<'a> {
    rest: std::slice::Iter<'a, Attractor>,
    /// Only for a long list.
    watch: Option<&'a Watch>,
    cut: Option<Stop>,
}

impl<'a> List<'a> {
    fn new(findings: &'a Findings, watch: &'a Watch) -> Self {
        const SHORT_IN_CHARACTERS: usize = 2_000_000;
        let states: usize = findings.attractors.iter().map(Attractor::period).sum();
        let is_long = states * (findings.heading.nodes.len() + 32) > SHORT_IN_CHARACTERS;
        Self { rest: findings.attractors.iter(), watch: is_long.then_some(watch), cut: None }
    }
}

impl<'a> Iterator for List<'a> {
    type Item = &'a Attractor;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.rest.next()?;
        self.cut = self.watch.and_then(|watch| watch.check().err());
        self.cut.is_none().then_some(next)
    }
}

/// What was found and under which conditions, in a few lines.
pub(super) fn summary(findings: &Findings) -> String {
    let (heading, count) = (&findings.heading, plural(findings.census.attractors(), "attractor"));
    let bound = if findings.is_counted && !findings.is_estimate() { "" } else { "at least " };
    let mut text = format!(
        "{}: {}, {bound}{count}\n{}",
        heading.network,
        plural(heading.nodes.len(), "node"),
        conditions(heading)
    );
    if let Question::Samples { seed, .. } = findings.question {
        text += &format!(
            "ESTIMATES from {} (seed {seed}); attractors with small basins may be missing\n",
            plural(&findings.total, "random start")
        );
    }
    if let Some(stop) = findings.stop {
        let listed = if findings.question == Question::Count {
            String::new()
        } else {
            format!("; {} listed", grouped(findings.attractors.len()))
        };
        text += &format!("INCOMPLETE: {}{listed}\n", reason(stop));
    }
    text
}

pub(super) fn title(findings: &Findings, place: usize, attractor: &Attractor) -> String {
    let basin = attractor.basin.as_ref().map_or(String::new(), |basin| {
        let share = percent(findings.share(basin), *basin == findings.total);
        if !findings.is_estimate() {
            let doublings = findings.total.bits() - 1;
            let total = if doublings > 30 { format!("2^{doublings} states") } else { plural(&findings.total, "state") };
            return format!(", basin {} of {total} ({share})", grouped(basin));
        }
        let Estimate { low, high, .. } = findings.estimate(basin);
        format!(", estimated basin {share} (95% interval {} to {})", percent(low, false), percent(high, high == 1.0))
    });
    format!("Attractor {}: {}{basin}", place + 1, kind(attractor.period()))
}

fn write_text(findings: &Findings, list: &mut List, out: Out) -> Result<()> {
    out.write_all(summary(findings).as_bytes())?;
    if findings.question == Question::Count && !findings.census.is_empty() {
        writeln!(out)?;
        return write_aligned(&counts(findings, grouped, false), out);
    }
    for (place, attractor) in list.enumerate() {
        write!(
            out,
            "\n{}\n{}",
            title(findings, place, attractor),
            behaviour(&findings.heading.nodes, &attractor.states, "oscillating")
        )?;
    }
    if let Some(stop) = list.cut {
        return writeln!(out, "\nINCOMPLETE: {} while printing, so the list ends here", reason(stop));
    }
    // The summary has scrolled away by now.
    match findings.stop {
        Some(stop) if findings.attractors.len() > 3 => writeln!(out, "\nINCOMPLETE: {}", reason(stop)),
        _ => Ok(()),
    }
}

pub(super) fn counts(
    findings: &Findings,
    spell: impl Fn(String) -> String,
    marks_completeness: bool,
) -> Vec<Vec<String>> {
    let row = |period: String, count: String, complete: String| {
        [period, count].into_iter().chain(marks_completeness.then_some(complete)).collect()
    };
    let rows = findings
        .census
        .periods()
        .map(|(period, count)| row(spell(period.to_string()), spell(count.to_string()), completeness(findings)));
    [row("period".into(), "attractors".into(), "complete".into())].into_iter().chain(rows).collect()
}

/// The cell of the column `complete`.
fn completeness(findings: &Findings) -> String {
    let bound = findings.heading.max_period.filter(|_| findings.is_complete());
    bound.map_or_else(|| findings.is_complete().to_string(), |most| format!("up to period {most}"))
}

fn write_json(findings: &Findings, list: &mut List, out: Out) -> Result<()> {
    let mut document = Document::about(&findings.heading, out)?;
    // Whether a long list is complete is only known once it has been printed.
    let is_long = list.watch.is_some();
    if !is_long {
        write_completeness(findings, None, &mut document)?;
    }
    if let Question::Samples { seed, .. } = findings.question {
        document.field("estimated", json!(true))?;
        document.field("samples", json!(u64::try_from(&findings.total).ok()))?;
        document.field("seed", json!(seed.to_string()))?;
    }
    if findings.question == Question::Count {
        document.field("count", json!(findings.census.attractors().to_string()))?;
        document.field("periods", periods(&findings.census))?;
        return document.finish();
    }
    document.list("attractors", &mut *list, |attractor, line| {
        let estimated = attractor.basin.as_ref().filter(|_| findings.is_estimate()).map(|hits| {
            let Estimate { share, low, high } = findings.estimate(hits);
            format!(", \"hits\": {hits}, \"share\": {}, \"interval\": {}", json!(share), json!([low, high]))
        });
        push_attractor(attractor, &estimated.unwrap_or_else(|| basin_field(attractor)), line);
    })?;
    if is_long {
        write_completeness(findings, list.cut, &mut document)?;
    }
    document.finish()
}

fn write_completeness(findings: &Findings, cut: Option<Stop>, document: &mut Document) -> Result<()> {
    document.field("complete", json!(findings.is_complete() && cut.is_none()))?;
    match findings.stop.or(cut) {
        Some(stop) => document.field("stopped", json!(reason(stop))),
        None => Ok(()),
    }
}

/// One row for each state.
fn write_states(findings: &Findings, list: &mut List, out: Out) -> Result<()> {
    let weights: &[&str] = match findings.question {
        Question::Basins => &["basin"],
        Question::Samples { .. } => &["estimated_share", "interval_low", "interval_high"],
        _ => &[],
    };
    let mut csv = Csv::new(out);
    csv.row(
        ["attractor", "period", "complete"]
            .iter()
            .chain(weights)
            .copied()
            .chain(["phase"])
            .chain(findings.heading.nodes.iter().map(String::as_str)),
    )?;
    for (place, attractor) in list.enumerate() {
        let mut cells = vec![(place + 1).to_string(), attractor.period().to_string(), completeness(findings)];
        match attractor.basin.as_ref().map(|basin| (basin, findings.is_estimate().then(|| findings.estimate(basin)))) {
            Some((_, Some(Estimate { share, low, high }))) => {
                cells.extend([share, low, high].map(|share| share.to_string()))
            }
            Some((basin, None)) => cells.push(basin.to_string()),
            None => cells.extend(weights.iter().map(|_| String::new())),
        }
        for (phase, state) in attractor.states.iter().enumerate() {
            csv.row(
                cells
                    .iter()
                    .map(String::as_str)
                    .chain([phase.to_string().as_str()])
                    .chain(state.bits().map(|bit| if bit { "1" } else { "0" })),
            )?;
        }
    }
    if list.cut.is_some() {
        // The rows above cannot be taken back, so one without a state says that they are not all.
        let mut cells = vec![""; 4 + weights.len() + findings.heading.nodes.len()];
        cells[2] = "false";
        csv.row(cells)?;
    }
    csv.finish()
}

pub(super) fn picture<'a>(findings: &'a Findings) -> String {
    let panel = |(place, attractor): (usize, &'a Attractor)| {
        let share = attractor
            .basin
            .as_ref()
            .map(|basin| (findings.share(basin), percent(findings.share(basin), *basin == findings.total)));
        Panel { title: (place + 1).to_string(), share, states: &attractor.states, first_time: None }
    };
    let panels: Vec<Panel> = findings.attractors.iter().enumerate().map(panel).collect();
    grid::draw(&summary(findings), &findings.heading.nodes, "attractor", &panels)
}
