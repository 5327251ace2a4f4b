//! The course of a population, as text, JSON, tidy CSV and a picture.

use std::io::Result;

use serde::{Serialize, Serializer};

use super::json::{self, Items};
use super::lines::listing;
use super::opening::Opening;
use super::pictures::curves::{self, Curve, Panel};
use super::probability::{phenotype_name, places_for, with_error};
use super::table::{Csv, write_aligned};
use super::words::conditions;
use super::{Format, Out, Picture, Report, SCREENFUL, the_whole};
use crate::diagnostics::{FrontEnd, grouped, plural};
use crate::engines::runs::{Clock, Figure};
use crate::ids::Table;
use crate::ir::ComponentId;
use crate::schema::{About, Named, Sampling, Wholeness};
use crate::study::{Drive, SignalName, TimeCourse};
use crate::watch::{Stop, Watch};

type Rows<'a> = Vec<(String, &'a [Figure])>;

/// What a curve is the probability of.
#[derive(Clone, Copy)]
enum Kind {
    /// That a node or a read-out is on.
    On,
    Phenotype,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::On => "on",
            Self::Phenotype => "phenotype",
        }
    }

    /// Where not all curves fit, those with the most are shown.
    fn interest(self, figures: &[Figure]) -> f64 {
        let values = || figures.iter().map(|figure| figure.probability);
        match self {
            // Those that change most, or else are highest.
            Self::On => 2.0 * values().fold(0.0, f64::max) - values().fold(1.0, f64::min) * 1.5,
            // Phenotypes share the runs between them, so a steady one matters as much as one that comes and goes.
            Self::Phenotype => values().sum::<f64>() / figures.len() as f64 + values().next_back().unwrap_or(0.0),
        }
    }

    /// Of a panel that shows `shown` of `count` curves.
    fn title(self, shown: usize, count: usize) -> String {
        let (title, choice) = match self {
            Self::On => ("Probability of being on", "change most"),
            Self::Phenotype => ("Probability of each phenotype", "are likeliest"),
        };
        if shown < count {
            format!("{title}: the {shown} of {} that {choice}", grouped(count))
        } else {
            title.to_owned()
        }
    }
}

impl Report for TimeCourse {
    fn formats(&self) -> &'static [Format] {
        Format::PICTURED
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        if format == Format::Csv { write_csv(self, out) } else { write_text(self, usize::MAX, out).map(drop) }
    }

    fn write_screenful(&self, reader: FrontEnd, out: Out) -> Result<()> {
        const MOST_ROWS: usize = SCREENFUL / 3;
        if write_text(self, MOST_ROWS, out)? {
            writeln!(out, "Those are up to {MOST_ROWS} of each kind. {} gets them all.", the_whole(reader))?;
        }
        Ok(())
    }

    fn picture(&self, _: &Watch) -> std::result::Result<Picture, Stop> {
        Ok(picture(self))
    }

    fn opening(&self) -> Option<Opening> {
        let mut opening = Opening::new(summary(self), "Time course").figure(&picture(self));
        for (kind, rows) in kinds(self, |name| &name.shown).into_iter().filter(|(_, rows)| !rows.is_empty()) {
            opening =
                opening.table(&table(self, kind, &most_telling(kind, &rows, Opening::MOST_LISTED))).out_of(rows.len());
        }
        Some(opening)
    }
}

fn summary(course: &TimeCourse) -> String {
    let (runs, Clock { ticks, tick, is_discrete }) = (plural(course.runs.count, "run"), course.clock);
    let length = match tick {
        None => format!("of {}", plural(ticks - 1, "step")),
        Some(tick) if is_discrete => format!("until time {}, with a step every {tick}", course.time_of(ticks)),
        Some(tick) => format!("until time {}, in windows of {tick}", course.time_of(ticks)),
    };
    let mut text = format!("{}: {runs} {length}\n{}", course.heading.network, conditions(&course.heading));
    for (name, changes) in schedules(course, course.heading.naming.shown()) {
        let changes = Vec::from_iter(changes.iter().map(|(time, level)| format!("{level}@{time}")));
        text += &listing(&format!("Schedule: {name}="), &changes);
    }
    text += &format!("ESTIMATES (seed {}), each with its error\n", course.runs.seed);
    if course.phenotypes.is_none() {
        text += "The phenotypes are left out, since they are too many\n";
    }
    if let Some(stop) = course.stop {
        text += &format!("INCOMPLETE: {}, so these are fewer runs than were asked for\n", stop.reason());
    }
    text
}

/// For each node that is driven, its times and levels.
fn schedules(course: &TimeCourse, names: &Table<ComponentId, String>) -> Named<Vec<(f64, u8)>> {
    let changes = |drive: &Drive<f64>| drive.changes.iter().map(|&(time, level)| (time, level.number())).collect();
    course.drives.iter().map(|drive| (names[drive.component].clone(), changes(drive))).collect()
}

/// The curves of the nodes or read-outs, and those of the phenotypes.
fn kinds(course: &TimeCourse, name_of: fn(&SignalName) -> &str) -> [(Kind, Rows<'_>); 2] {
    let on = course.on.iter().map(|(name, figures)| (name_of(name).to_owned(), &figures[..]));
    let phenotypes = course
        .phenotypes
        .iter()
        .flatten()
        .map(|(extents, figures)| (phenotype_name(&course.readouts, extents, name_of), &figures[..]));
    [(Kind::On, on.collect()), (Kind::Phenotype, phenotypes.collect())]
}

/// Up to `most`, in their order.
fn most_telling<'a>(kind: Kind, rows: &Rows<'a>, most: usize) -> Rows<'a> {
    let mut places: Vec<(f64, usize)> = rows.iter().map(|(_, figures)| kind.interest(figures)).zip(0..).collect();
    places.sort_by(|a, b| b.0.total_cmp(&a.0));
    places.truncate(most);
    places.sort_by_key(|&(_, place)| place);
    places.into_iter().map(|(_, place)| rows[place].clone()).collect()
}

/// The first and the last row, and a few between.
fn shown_rows(course: &TimeCourse) -> Vec<usize> {
    const BEFORE_THE_LAST: usize = 5;
    let ticks = course.clock.ticks;
    let mut rows: Vec<usize> =
        (0..BEFORE_THE_LAST).map(|part| part * ticks / BEFORE_THE_LAST).chain([ticks - 1]).collect();
    rows.dedup();
    rows
}

fn table(course: &TimeCourse, kind: Kind, rows: &Rows) -> Vec<Vec<String>> {
    let places = places_for(course.runs.count).min(4);
    let (shown, unit) = (shown_rows(course), if course.clock.tick.is_some() { "time" } else { "step" });
    let mut table = vec![Vec::from_iter(
        [kind.name().to_owned()].into_iter().chain(shown.iter().map(|&row| format!("{unit} {}", course.time_of(row)))),
    )];
    for (name, figures) in rows {
        table.push(
            [name.clone()]
                .into_iter()
                .chain(shown.iter().map(|&row| with_error(figures[row].probability, figures[row].error, places)))
                .collect(),
        );
    }
    table
}

/// Returns whether it left any curve out.
fn write_text(course: &TimeCourse, most_rows: usize, out: Out) -> Result<bool> {
    out.write_all(summary(course).as_bytes())?;
    let kinds = kinds(course, |name| &name.shown);
    for (kind, rows) in kinds.iter().filter(|(_, rows)| !rows.is_empty()) {
        writeln!(out)?;
        write_aligned(&table(course, *kind, &most_telling(*kind, rows, most_rows)), out)?;
    }
    if course.times().len() > shown_rows(course).len() {
        writeln!(out, "\nJSON and CSV have all {} times.", grouped(course.clock.ticks))?;
    }
    Ok(kinds.iter().any(|(_, rows)| rows.len() > most_rows))
}

fn write_csv(course: &TimeCourse, out: Out) -> Result<()> {
    let mut csv = Csv::new(out);
    csv.row(["time", "kind", "name", "probability", "error", "interval_low", "interval_high", "samples"])?;
    let (times, runs) = (Vec::from_iter(course.times().map(|time| time.to_string())), course.runs.count.to_string());
    for (kind, rows) in kinds(course, |name| &name.name) {
        for (name, figures) in rows {
            for (time, &Figure { probability, error, low, high }) in times.iter().zip(figures) {
                let [probability, error, low, high] = [probability, error, low, high].map(|number| number.to_string());
                csv.row([time, kind.name(), &name, &probability, &error, &low, &high, &runs])?;
            }
        }
    }
    csv.finish()
}

fn picture(course: &TimeCourse) -> Picture {
    let mut caption = summary(course) + "Bands and whiskers are 95% intervals\n";
    let mut panels = Vec::new();
    for (kind, rows) in kinds(course, |name| &name.shown) {
        let drawn = most_telling(kind, &rows, curves::MOST_CURVES);
        let title = kind.title(drawn.len(), rows.len());
        let curve = |(name, figures)| Curve { name, figures };
        panels.extend((!drawn.is_empty()).then(|| Panel { title, curves: drawn.into_iter().map(curve).collect() }));
    }
    if course.clock.is_discrete || course.clock.tick.is_none() {
        return curves::draw(
            &caption,
            (if course.clock.tick.is_some() { "time" } else { "step" }, &Vec::from_iter(course.times())),
            &panels,
        );
    }
    caption += "Each window's mean is drawn at its middle\n";
    let half = course.clock.tick.unwrap_or(1.0) / 2.0;
    curves::draw(&caption, ("time", &Vec::from_iter(course.times().map(|time| time + half))), &panels)
}

#[derive(Serialize)]
struct Fields<'a, L> {
    #[serde(flatten)]
    about: About,
    #[serde(flatten)]
    wholeness: Wholeness,
    #[serde(flatten)]
    sampling: Option<Sampling>,
    #[serde(skip_serializing_if = "Named::is_empty")]
    schedule: Named<Vec<(f64, u8)>>,
    tick: Option<f64>,
    times: Vec<f64>,
    on: Named<Column<'a>>,
    errors: Named<Column<'a>>,
    intervals: Named<Intervals<'a>>,
    phenotypes: Option<L>,
}

#[derive(Serialize)]
struct PhenotypeFields<'a> {
    name: String,
    #[serde(flatten)]
    kind: json::Kind,
    probabilities: Column<'a>,
    errors: Column<'a>,
    intervals: Intervals<'a>,
}

struct Column<'a>(&'a [Figure], fn(&Figure) -> f64);

impl Serialize for Column<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(self.1))
    }
}

struct Intervals<'a>(&'a [Figure]);

impl Serialize for Intervals<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|figure| [figure.low, figure.high]))
    }
}

impl Serialize for TimeCourse {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let by_name =
            |number| self.on.iter().map(|(name, figures)| (name.name.clone(), Column(figures, number))).collect();
        let phenotypes = || {
            self.phenotypes.iter().flatten().map(|(extents, figures)| PhenotypeFields {
                name: phenotype_name(&self.readouts, extents, |name| &name.name),
                kind: json::kind(&self.readouts, extents),
                probabilities: Column(figures, |figure| figure.probability),
                errors: Column(figures, |figure| figure.error),
                intervals: Intervals(figures),
            })
        };
        let fields = Fields {
            about: json::about(&self.heading),
            wholeness: json::wholeness(self.stop.is_none(), self.stop),
            sampling: json::sampling(Some(self.runs), &self.runs.count.into(), None),
            schedule: schedules(self, &self.heading.naming.names),
            tick: self.clock.tick,
            times: self.times().collect(),
            on: by_name(|figure| figure.probability),
            errors: by_name(|figure| figure.error),
            intervals: self.on.iter().map(|(name, figures)| (name.name.clone(), Intervals(figures))).collect(),
            phenotypes: self.phenotypes.is_some().then_some(Items(phenotypes)),
        };
        fields.serialize(serializer)
    }
}
