//! Mutant screens.

mod chances;
mod data;
mod heat_map;

use std::io::Result;

use super::opening::Opening;
use super::probability::as_percent;
use super::table::{cells, write_aligned, write_csv};
use super::words::{activity, activity_in_full, conditions, range};
use super::{Format, Out, Picture, Report};
use crate::diagnostics::{one_line, plural};
use crate::ids::Table;
use crate::ir::ComponentId;
use crate::study::{Change, Mutant, Proportions, Readout, Row, Screen};
use crate::watch::{Stop, Watch};

impl Report for Screen {
    fn formats(&self) -> &'static [Format] {
        Format::PICTURED
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        if format == Format::Csv {
            write_csv(&table(self, usize::MAX, Reader::Program), out)
        } else {
            write_text(self, out)
        }
    }

    fn picture(&self, _: &Watch) -> std::result::Result<Picture, Stop> {
        Ok(heat_map::draw(self))
    }

    fn opening(&self) -> Option<Opening> {
        let listed = table(self, Opening::MOST_LISTED, Reader::Person);
        let opening = Opening::new(summary(self, WITH_ERRORS), "Mutants").figure(&heat_map::draw(self));
        Some(opening.table(&listed).out_of(self.rows.len()))
    }
}

type Names = Table<ComponentId, String>;

/// Whom a table is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reader {
    Person,
    /// It gets ids and whole shares, and the proportions and ranges in columns of their own at the end.
    Program,
}

const WITH_ERRORS: &str = ", with standard errors";

/// `of_errors` ends the line that says that the figures are estimates.
fn summary(screen: &Screen, of_errors: &str) -> String {
    // One row is the wild type.
    let mutants = screen.rows.len() + screen.unstarted - 1;
    let weighing = screen.weighing.map(|weighing| chances::explained(weighing, of_errors)).unwrap_or_default();
    format!("{}: {}\n{}{weighing}", screen.heading.network, plural(mutants, "mutant"), conditions(&screen.heading))
}

fn write_text(screen: &Screen, out: Out) -> Result<()> {
    writeln!(out, "{}", summary(screen, WITH_ERRORS))?;
    write_aligned(&table(screen, usize::MAX, Reader::Person), out)
}

/// The names of the shares that each read-out has.
fn share_names(screen: &Screen) -> &'static [&'static str] {
    match (screen.with_basins, screen.heading.has_periods()) {
        (false, _) => &[],
        (true, true) => &["share"],
        (true, false) => &["weak share", "strong share"],
    }
}

fn shares(readout: &Readout) -> impl Iterator<Item = f64> {
    [readout.share, readout.weak_share, readout.strong_share].into_iter().flatten()
}

fn row_name(row: &Row, names: &Names) -> String {
    row.name.as_deref().map_or_else(|| mutant_name(&row.mutant, names), one_line)
}

fn table(screen: &Screen, most_rows: usize, reader: Reader) -> Vec<Vec<String>> {
    let header = header(screen, reader);
    let columns = header.len();
    let mut rows = vec![header];
    rows.extend(screen.rows.iter().take(most_rows).map(|row| cells_of(screen, row, reader)));
    if screen.unstarted > 0 {
        rows.push(vec![plural(screen.unstarted, "further mutant"), "incomplete: not started".to_owned()]);
    }
    for row in &mut rows {
        row.resize(columns, String::new());
    }
    rows
}

fn header(screen: &Screen, reader: Reader) -> Vec<String> {
    if let Some(weighing) = screen.weighing {
        return [cells(["mutant", "status"]), chances::header(screen, weighing, reader)].concat();
    }
    let mut header = cells(["mutant", "status", "attractors", "periods", "gained", "lost"]);
    header.retain(|name| name != "periods" || screen.heading.has_periods());
    for readout in &screen.readouts {
        let name = if reader == Reader::Person { &readout.shown } else { &readout.name };
        header.push(name.clone());
        header.extend(share_names(screen).iter().map(|share| format!("{name} {share}")));
    }
    if reader == Reader::Program {
        header.extend(screen.readouts.iter().map(|readout| format!("{} proportions", readout.name)));
        let with_levels = screen.readouts.iter().filter(|readout| readout.has_levels);
        header.extend(with_levels.map(|readout| format!("{} range", readout.name)));
    }
    header
}

/// A row that was stopped has no figures, and so ends early.
fn cells_of(screen: &Screen, row: &Row, reader: Reader) -> Vec<String> {
    let naming = &screen.heading.naming;
    let names = if reader == Reader::Person { naming.shown() } else { &naming.names };
    let mut cells = vec![row_name(row, names), status(screen, row)];
    if row.stop.is_some() {
        return cells;
    }
    if let Some(weighing) = screen.weighing {
        return [cells, chances::cells(screen, row, weighing, reader)].concat();
    }
    cells.push(row.count().to_string());
    if screen.heading.has_periods() {
        let periods: Vec<String> = row.periods.iter().map(|(period, count)| format!("{period}x{count}")).collect();
        cells.push(periods.join(" "));
    }
    match &row.change {
        Some(Change { gained, lost }) => cells.extend([gained.len().to_string(), lost.len().to_string()]),
        None => cells.extend([String::new(), String::new()]),
    }
    let mut all_proportions = Vec::new();
    let mut ranges = Vec::new();
    for (readout, name) in row.readouts.iter().zip(&screen.readouts) {
        let proportions = readout.proportions.as_ref().map(|proportions| in_words(proportions, name.has_levels));
        match (reader, proportions) {
            (Reader::Person, Some(proportions)) => cells.push(format!("mixed ({proportions})")),
            (Reader::Person, None) => cells.push(activity_in_full(readout)),
            (Reader::Program, proportions) => {
                cells.push(activity(readout));
                all_proportions.push(proportions.unwrap_or_default());
                ranges.extend(name.has_levels.then(|| range(readout).unwrap_or_default()));
            }
        }
        cells.extend(
            shares(readout).map(|share| if reader == Reader::Person { as_percent(share) } else { share.to_string() }),
        );
    }
    [cells, all_proportions, ranges].concat()
}

/// `3 on, 1 off`, in attractors.
fn in_words(proportions: &Proportions, has_levels: bool) -> String {
    let mut parts = Vec::new();
    for (level, count) in proportions.at_level.iter().rev() {
        parts.push(match level {
            0 => format!("{count} off"),
            _ if has_levels => format!("{count} at level {level}"),
            _ => format!("{count} on"),
        });
    }
    if proportions.oscillating > 0 {
        parts.push(format!("{} oscillating", proportions.oscillating));
    }
    parts.join(", ")
}

pub(super) fn mutant_name(mutant: &Mutant, names: &Names) -> String {
    let held: Vec<String> = mutant.iter().map(|&(component, level)| format!("{}={level}", names[component])).collect();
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
