//! Mutant screens.

use std::collections::BTreeMap;
use std::io::Result;

use serde::{Serialize, Serializer};

use super::json::{self, Items};
use super::table::{cells, write_aligned, write_csv};
use super::words::{activity, activity_in_full, conditions, percent, range};
use super::{Format, Out, Report};
use crate::diagnostics::plural;
use crate::ids::Table;
use crate::ir::{ComponentId, Level};
use crate::schema::{About, Named};
use crate::study::{Change, Mutant, Proportions, Readout, Row, Screen};
use crate::watch::Stop;

impl Report for Screen {
    fn formats(&self) -> &'static [Format] {
        Format::TABLES
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        if format == Format::Csv { write_csv(&table(self, Reader::Program), out) } else { write_text(self, out) }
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

fn write_text(screen: &Screen, out: Out) -> Result<()> {
    // One row is the wild type.
    let mutants = screen.rows.len() + screen.unstarted - 1;
    writeln!(out, "{}: {}", screen.heading.network, plural(mutants, "mutant"))?;
    writeln!(out, "{}", conditions(&screen.heading))?;
    write_aligned(&table(screen, Reader::Person), out)
}

/// A share is a sum of floats, so one that is whole may fall short in its last digits.
fn share_as_percent(share: f64) -> String {
    if share == 0.0 { "0%".to_owned() } else { percent(share, share > 1.0 - 1e-12) }
}

fn table(screen: &Screen, reader: Reader) -> Vec<Vec<String>> {
    let header = header(screen, reader);
    let columns = header.len();
    let mut rows = vec![header];
    rows.extend(screen.rows.iter().map(|row| cells_of(screen, row, reader)));
    if screen.unstarted > 0 {
        rows.push(vec![plural(screen.unstarted, "further mutant"), "incomplete: not started".to_owned()]);
    }
    for row in &mut rows {
        row.resize(columns, String::new());
    }
    rows
}

fn header(screen: &Screen, reader: Reader) -> Vec<String> {
    let mut header = cells(["mutant", "status", "attractors", "periods", "gained", "lost"]);
    header.retain(|name| name != "periods" || screen.heading.has_periods());
    for readout in &screen.readouts {
        let name = if reader == Reader::Person { &readout.shown } else { &readout.name };
        header.push(name.clone());
        if screen.with_basins {
            header.push(format!("{name} share"));
        }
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
    let mut cells = vec![mutant_name(&row.mutant, names), status(screen, row)];
    if row.stop.is_some() {
        return cells;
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
            readout
                .share
                .map(|share| if reader == Reader::Person { share_as_percent(share) } else { share.to_string() }),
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

#[derive(Serialize)]
struct Fields<L> {
    #[serde(flatten)]
    about: About,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    unstarted: Option<usize>,
    mutants: L,
}

#[derive(Serialize)]
struct MutantFields<'a, L> {
    set: Named<u8>,
    complete: bool,
    stopped: Option<&'a str>,
    gained: Option<&'a [usize]>,
    lost: Option<&'a [usize]>,
    readouts: Named<ReadoutFields<'a>>,
    attractors: L,
}

#[derive(Serialize)]
struct ReadoutFields<'a> {
    activity: &'a str,
    share: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<[i64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proportions: Option<ProportionFields<'a>>,
}

#[derive(Serialize)]
struct ProportionFields<'a> {
    on: u32,
    off: u32,
    oscillates: u32,
    /// Where some value is no level.
    #[serde(skip_serializing_if = "Option::is_none")]
    scores: Option<&'a BTreeMap<i64, u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    levels: Option<Vec<u32>>,
}

impl Serialize for Screen {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let fields = Fields {
            about: json::about(&self.heading),
            complete: self.is_complete(),
            unstarted: Some(self.unstarted).filter(|&mutants| mutants > 0),
            mutants: Items(|| self.rows.iter().map(|row| fields_of(self, row))),
        };
        fields.serialize(serializer)
    }
}

fn fields_of<'a>(screen: &'a Screen, row: &'a Row) -> impl Serialize {
    let mut readouts = Named::new();
    for (name, &Readout { activity, share, level, range, ref proportions }) in screen.readouts.iter().zip(&row.readouts)
    {
        let proportions = proportions.as_ref().map(|proportions| proportion_fields(proportions, name.has_levels));
        readouts
            .insert(name.name.clone(), ReadoutFields { activity: activity.name(), share, level, range, proportions });
    }
    MutantFields {
        set: json::levels_by_name(&row.mutant, &screen.heading.naming),
        complete: row.stop.is_none(),
        stopped: row.stop.map(Stop::reason),
        gained: row.change.as_ref().map(|change| change.gained.as_slice()),
        lost: row.change.as_ref().map(|change| change.lost.as_slice()),
        readouts,
        attractors: Items(|| row.attractors.iter().map(|attractor| json::attractor(attractor, &screen.heading))),
    }
}

fn proportion_fields(Proportions { at_level, oscillating }: &Proportions, has_levels: bool) -> ProportionFields<'_> {
    let count_at = |level: i64| at_level.get(&level).copied().unwrap_or(0);
    let is_score = at_level.keys().any(|&level| Level::new(level).is_none());
    let highest = at_level.keys().last().copied().unwrap_or(0);
    ProportionFields {
        on: at_level.values().sum::<u32>() - count_at(0),
        off: count_at(0),
        oscillates: *oscillating,
        scores: is_score.then_some(at_level),
        levels: (has_levels && !is_score).then(|| (0..=highest).map(count_at).collect()),
    }
}
