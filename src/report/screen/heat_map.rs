//! A screen as a heat map: of mutants against read-outs, or for pairs, of mutations against each other.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{mutant_name, row_name, shares, summary};
use crate::diagnostics::{grouped, plural};
use crate::report::Picture;
use crate::report::pictures::heat_map::{self, Cell, HeatMap};
use crate::report::pictures::palette;
use crate::study::{Activity, Mutation, Readout, Row, Screen};

/// Each takes about 200 bytes.
const MOST_CELLS: usize = 40_000;
const MOST_ROWS: usize = 1_200;

/// What a cell shows of a mutant.
#[derive(Clone, Copy)]
enum Measure {
    Readout(usize),
    Probability(usize),
    /// From the wild type's.
    Shift(usize),
    /// With the most that any mutant has.
    Attractors(usize),
}

pub fn draw(screen: &Screen) -> Picture {
    let of_readouts = |measure: fn(usize) -> Measure| {
        Vec::from_iter(screen.readouts.iter().enumerate().map(|(place, it)| (it.shown.as_str(), measure(place))))
    };
    let mut measures = of_readouts(if screen.weighing.is_some() { Measure::Probability } else { Measure::Readout });
    if measures.is_empty() {
        measures.push(("attractors", Measure::Attractors(screen.rows.iter().map(Row::count).max().unwrap_or(0))));
    }
    let mut caption = summary(screen, &largest_error(screen));
    let unfinished = screen.rows.iter().filter(|row| row.stop.is_some()).count() + screen.unstarted;
    if unfinished > 0 {
        caption += &format!("INCOMPLETE: {} not finished\n", plural(unfinished, "row"));
    }
    let mut legend = Vec::new();
    if screen.weighing.is_some() {
        caption += "A cell is a percentage, and a shift is in percentage points\n";
    } else if screen.with_basins && !screen.readouts.is_empty() {
        caption += if screen.heading.has_periods() {
            "A cell is the percentage of the time for which a read-out is on, over all start states\n"
        } else {
            "A cell is the percentage of the start states from which a read-out can stay on\n"
        };
    } else if !screen.readouts.is_empty() {
        let activities = [Activity::On, Activity::Off, Activity::Oscillates, Activity::Mixed];
        legend.extend(activities.map(|activity| (cell_of(&Readout::new(activity)), activity.name())));
    }
    legend.extend((unfinished > 0).then(|| (unknown(), "not finished")));
    let maps = pairs(screen, &measures, &mut caption).unwrap_or_else(|| {
        let shifts = if screen.weighing.is_some() { of_readouts(Measure::Shift) } else { Vec::new() };
        vec![list(screen, &[measures, shifts].concat(), &mut caption)]
    });
    heat_map::draw(&caption, &legend, &maps)
}

/// A cell has no room for its own.
fn largest_error(screen: &Screen) -> String {
    let errors_of = |row| (0..screen.readouts.len()).filter_map(move |place| screen.chance(row, place)?.0.error());
    let largest = screen.rows.iter().flat_map(errors_of).fold(0.0, f64::max);
    format!("\nThe largest standard error of a probability is {:.2} points", 100.0 * largest)
}

/// If there are too many, those that look like the wild type are the first to be left out.
fn list(screen: &Screen, measures: &[(&str, Measure)], caption: &mut String) -> HeatMap {
    let cells = |row: &Row| Vec::from_iter(measures.iter().map(|&(_, measure)| cell(screen, row, measure)));
    let texts =
        |row: &Row| Vec::from_iter(cells(row).into_iter().map(|cell| cell.map(|cell| (cell.colour, cell.text))));
    let most = (MOST_CELLS / measures.len()).clamp(1, MOST_ROWS);
    let mut rows: Vec<&Row> = screen.rows.iter().collect();
    if rows.len() > most {
        let of_wild_type = texts(rows[0]);
        rows =
            rows[..1].iter().chain(rows.iter().filter(|row| texts(row) != of_wild_type)).take(most).copied().collect();
        let first = if rows.len() == most { "first " } else { "" };
        *caption += &format!("Drawn: the {first}{} that differ from the wild type\n", grouped(rows.len() - 1));
    }
    HeatMap {
        heading: String::new(),
        columns: measures
            .iter()
            .map(|(name, it)| if let Measure::Shift(_) = it { format!("Δ {name}") } else { name.to_string() })
            .collect(),
        rows: rows.into_iter().map(|row| (row_name(row, screen.heading.naming.shown()), cells(row))).collect(),
    }
}

/// `None` unless it is a screen of pairs that fits.
fn pairs(screen: &Screen, measures: &[(&str, Measure)], caption: &mut String) -> Option<Vec<HeatMap>> {
    let largest = screen.rows.iter().map(|row| row.mutant.len()).max();
    let mutations: BTreeSet<Mutation> = screen.rows.iter().flat_map(|row| &row.mutant).copied().collect();
    let cells = measures.len() * mutations.len().pow(2) / 2;
    if largest != Some(2) || screen.rows.iter().any(|row| row.name.is_some()) || cells > MOST_CELLS {
        return None;
    }
    if screen.rows.iter().any(|row| row.mutant.len() == 1) {
        *caption += "The single mutants are on the diagonal\n";
    }
    let key = |row: &Row| Some([*row.mutant.iter().max()?, *row.mutant.iter().min()?]);
    let rows: FxHashMap<[Mutation; 2], &Row> = screen.rows.iter().filter_map(|row| Some((key(row)?, row))).collect();
    let [lines, columns]: [BTreeSet<Mutation>; 2] = [0, 1].map(|side| rows.keys().map(|pair| pair[side]).collect());
    let name = |&mutation: &Mutation| mutant_name(&vec![mutation], screen.heading.naming.shown());
    let map = |&(heading, measure): &(&str, Measure)| {
        let cells = |line| columns.iter().map(|&column| cell(screen, rows.get(&[line, column])?, measure)).collect();
        let of_wild_type = cell(screen, &screen.rows[0], measure).map_or("none".to_owned(), |cell| cell.text);
        HeatMap {
            heading: format!("{heading} (wild type: {of_wild_type})"),
            columns: columns.iter().map(name).collect(),
            rows: lines.iter().map(|line| (name(line), cells(*line))).collect(),
        }
    };
    Some(measures.iter().map(map).collect())
}

fn unknown() -> Cell {
    Cell { colour: "white".to_owned(), text: "?".to_owned() }
}

/// A mutant without attractors has no read-outs.
fn cell(screen: &Screen, row: &Row, measure: Measure) -> Option<Cell> {
    match measure {
        _ if row.stop.is_some() => Some(unknown()),
        Measure::Readout(place) => row.readouts.get(place).map(cell_of),
        Measure::Probability(place) => Some(cell_of_share(screen.chance(row, place)?.0.value())),
        Measure::Shift(place) => {
            let shift = screen.chance(row, place)?.1?;
            let points = (100.0 * shift).round();
            Some(Cell {
                colour: palette::of_shift(shift),
                text: if points == 0.0 { "0".to_owned() } else { format!("{points:+}") },
            })
        }
        Measure::Attractors(most) => {
            let share = (row.count() as f64).ln_1p() / (most.max(1) as f64).ln_1p();
            Some(Cell { colour: palette::of_share(share), text: grouped(row.count()) })
        }
    }
}

fn cell_of_share(share: f64) -> Cell {
    let text = match (100.0 * share).round() {
        0.0 if share > 0.0 => "<1".to_owned(),
        100.0 if share < 1.0 - 1e-12 => ">99".to_owned(),
        percent => percent.abs().to_string(),
    };
    Cell { colour: palette::of_share(share), text }
}

fn cell_of(readout: &Readout) -> Cell {
    if let Some(share) = shares(readout).next() {
        return cell_of_share(share);
    }
    let text = match readout.activity {
        Activity::On => readout.level.unwrap_or(1).to_string(),
        Activity::Off => "0".to_owned(),
        Activity::Oscillates => "*".to_owned(),
        Activity::Mixed => "±".to_owned(),
    };
    Cell { colour: palette::of_activity(readout.activity).to_owned(), text }
}
