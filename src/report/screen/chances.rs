//! The probabilities of a screen, as cells and as data.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Reader;
use crate::diagnostics::plural;
use crate::report::json;
use crate::report::probability::{as_percent, decimal, phenotype_name, places_for, with_error};
use crate::schema::{self, Named};
use crate::study::{Probability, Row, Screen, Weighing};

pub fn explained(weighing: Weighing, of_errors: &str) -> String {
    let what = match weighing {
        Weighing::AtTime { time, .. } => {
            format!("Each figure is the probability that a read-out is on at time {}\n", time.0)
        }
        _ => "Each figure is the probability that a read-out stays on in the end\n".to_owned(),
    };
    let Some(runs) = weighing.runs() else { return what };
    format!("{what}ESTIMATES from {} for each mutant (seed {}){of_errors}\n", plural(runs.count, "run"), runs.seed)
}

#[derive(Serialize)]
pub struct ReadoutFields {
    probability: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    interval: Option<[f64; 2]>,
    shift: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shift_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    oscillates: Option<f64>,
}

fn readout_fields(screen: &Screen, row: &Row, weighing: Weighing, place: usize) -> Option<ReadoutFields> {
    let (probability, shift) = screen.chance(row, place)?;
    let wild_type = &screen.rows[0];
    let errors = probability.error().zip(screen.chance(wild_type, place).and_then(|(it, _)| it.error()));
    let is_final = !matches!(weighing, Weighing::AtTime { .. });
    Some(ReadoutFields {
        probability: probability.value(),
        error: probability.error(),
        interval: probability.estimate().map(|it| [it.low, it.high]),
        shift,
        shift_error: errors.map(|(own, other)| if std::ptr::eq(row, wild_type) { 0.0 } else { own.hypot(other) }),
        oscillates: row
            .chances
            .as_ref()
            .filter(|_| is_final)
            .map(|chances| chances.oscillating(place, weighing).value()),
    })
}

/// What each read-out has a column for, after its own.
fn suffixes(weighing: Weighing, reader: Reader) -> &'static [&'static str] {
    match (reader, weighing) {
        (Reader::Person, _) => &["shift"],
        (Reader::Program, Weighing::Exact) => &["shift", "oscillates"],
        (Reader::Program, Weighing::Sampled { .. }) => &["error", "shift", "shift error", "oscillates"],
        (Reader::Program, Weighing::AtTime { .. }) => &["error", "shift", "shift error"],
    }
}

pub fn header(screen: &Screen, weighing: Weighing, reader: Reader) -> Vec<String> {
    let mut header = Vec::from_iter(matches!(weighing, Weighing::Sampled { .. }).then(|| "unsettled".to_owned()));
    for readout in &screen.readouts {
        let name = if reader == Reader::Person { &readout.shown } else { &readout.name };
        header.push(name.clone());
        header.extend(
            suffixes(weighing, reader)
                .iter()
                .map(|it| if reader == Reader::Person { it.to_string() } else { format!("{name} {it}") }),
        );
    }
    header
}

/// The share of the runs that did not settle, where they were meant to.
fn unsettled(row: &Row, weighing: Weighing) -> Option<f64> {
    row.chances.as_ref().filter(|_| matches!(weighing, Weighing::Sampled { .. })).map(|chances| chances.unsettled)
}

pub fn cells(screen: &Screen, row: &Row, weighing: Weighing, reader: Reader) -> Vec<String> {
    let mut cells = Vec::from_iter(
        unsettled(row, weighing)
            .map(|share| if reader == Reader::Person { as_percent(share) } else { share.to_string() }),
    );
    let places = weighing.runs().map_or(4, |runs| places_for(runs.count).min(4));
    for fields in (0..screen.readouts.len()).filter_map(|place| readout_fields(screen, row, weighing, place)) {
        let ReadoutFields { probability, error, shift, shift_error, oscillates, .. } = fields;
        if reader == Reader::Program {
            let spelled = |number: Option<f64>| number.map(|number| number.to_string()).unwrap_or_default();
            cells.extend([probability].into_iter().chain(error).map(|number| number.to_string()));
            cells.push(spelled(shift));
            cells.extend(error.map(|_| spelled(shift_error)));
            cells.extend(oscillates.map(|number| number.to_string()));
            continue;
        }
        let figure = match error {
            Some(error) => with_error(probability, error, places),
            None => decimal(probability, places),
        };
        let oscillates = oscillates
            .filter(|&it| it > 0.0)
            .map(|it| format!(" (oscillates {})", decimal(it, places)))
            .unwrap_or_default();
        cells.push(figure + &oscillates);
        let shift = shift.map(|shift| format!("{shift:+.places$}")).unwrap_or_default();
        cells.push(if shift.trim_start_matches(['+', '-', '0', '.']).is_empty() && !shift.is_empty() {
            "0".to_owned()
        } else {
            shift
        });
    }
    cells
}

#[derive(Serialize)]
pub struct Fields {
    #[serde(skip_serializing_if = "Option::is_none")]
    unsettled: Option<f64>,
    readouts: Named<ReadoutFields>,
    phenotypes: Vec<PhenotypeFields>,
}

#[derive(Serialize)]
struct PhenotypeFields {
    name: String,
    #[serde(flatten)]
    kind: json::Kind,
    probability: f64,
    shift: Option<f64>,
    #[serde(flatten)]
    estimate: Option<schema::Estimate>,
}

/// A phenotype that only the wild type has is listed too, at 0.
pub fn fields(screen: &Screen, row: &Row, weighing: Weighing) -> Fields {
    let named = screen.readouts.iter().enumerate();
    let readouts = named
        .filter_map(|(place, it)| Some((it.name.clone(), readout_fields(screen, row, weighing, place)?)))
        .collect();
    let wild_type = screen.rows[0].chances.as_ref();
    let mut both: BTreeMap<_, [Probability; 2]> = BTreeMap::new();
    for (side, chances) in [row.chances.as_ref(), row.chances.as_ref().and(wild_type)].into_iter().enumerate() {
        for (extents, probability) in chances.iter().flat_map(|chances| &chances.phenotypes) {
            both.entry(extents).or_insert([weighing.none(); 2])[side] = *probability;
        }
    }
    let phenotypes = both.into_iter().map(|(extents, [own, other])| PhenotypeFields {
        name: phenotype_name(&screen.readouts, extents, |name| &name.name),
        kind: json::kind(&screen.readouts, extents),
        probability: own.value(),
        shift: wild_type.map(|_| own.value() - other.value()),
        estimate: json::estimate_of(own),
    });
    Fields { unsettled: unsettled(row, weighing), readouts, phenotypes: phenotypes.collect() }
}
