//! Probabilities, in words and in cells.

use num_bigint::BigUint;

use super::words::{activity_in_full, percent};
use crate::diagnostics::{grouped, plural};
use crate::engines::Outcome;
use crate::study::{Estimate, Extent, Probability, Question, Readout, SignalName, Unsettled};

/// With up to `places` decimals. It is never rounded to 0 or 1 unless it is that, to within what is promised.
pub fn decimal(probability: f64, places: usize) -> String {
    let unit = 0.1f64.powi(places as i32);
    match format!("{probability:.places$}").trim_end_matches('0').trim_end_matches('.') {
        "0" if probability > 0.0 => format!("<{unit:.places$}"),
        "1" if probability < 1.0 - 1e-12 => format!(">{:.places$}", 1.0 - unit),
        rounded => rounded.to_owned(),
    }
}

/// A sum of floats that is whole may fall short in its last digits.
pub fn as_percent(share: f64) -> String {
    if share == 0.0 { "0%".to_owned() } else { percent(share, share > 1.0 - 1e-12) }
}

/// As many decimals as one run of `runs` can change, from 2 to 6.
pub fn places_for(runs: u64) -> usize {
    (runs.saturating_sub(1).max(1).ilog10() as usize + 1).clamp(2, 6)
}

pub fn rounded(probability: Probability) -> String {
    match probability {
        Probability::Exact(value) => decimal(value, 8),
        Probability::Estimated { runs, .. } => decimal(probability.value(), places_for(runs)),
    }
}

/// An estimate has its 95% interval.
pub fn in_words(probability: Probability) -> String {
    let (Probability::Estimated { hits, runs }, Some(Estimate { low, high, .. })) =
        (probability, probability.estimate())
    else {
        return rounded(probability);
    };
    let [low, high] = [low, high].map(|end| decimal(end, places_for(runs)));
    if hits == 0 {
        format!("0 (no run met it; up to {high})")
    } else {
        format!("{} ({low} to {high})", rounded(probability))
    }
}

/// What a summary says of an estimate.
pub fn caveats(runs: &BigUint, seed: u64, unsettled: Option<Unsettled>) -> String {
    let mut text = format!("ESTIMATES from {} (seed {seed}), with 95% intervals\n", plural(runs, "run"));
    let Some(Unsettled { share, steps, lists_all }) = unsettled else { return text };
    if *runs == BigUint::ZERO {
        return text;
    }
    if share == 0.0 {
        text += "Every run settled";
    } else {
        text += &format!(
            "UNSETTLED: {} of the runs had no fate after {} steps",
            percent(share, share == 1.0),
            grouped(steps)
        );
    }
    text + if lists_all {
        "; all that the start reaches is listed\n"
    } else {
        "; the start may reach more than they met\n"
    }
}

pub fn columns(question: Question) -> &'static [&'static str] {
    match question {
        Question::Probabilities => &["probability"],
        Question::SampledProbabilities { .. } => &["probability", "interval_low", "interval_high", "unsettled"],
        _ => &[],
    }
}

pub fn cells(question: Question, probability: Option<Probability>, unsettled: Option<Unsettled>) -> Vec<String> {
    let interval = probability.and_then(Probability::estimate).into_iter().flat_map(|it| [it.low, it.high]);
    let numbers = probability
        .map(Probability::value)
        .into_iter()
        .chain(interval)
        .chain(probability.and(unsettled).map(|it| it.share));
    let mut cells: Vec<String> = numbers.map(|number| number.to_string()).collect();
    cells.resize(columns(question).len(), String::new());
    cells
}

/// `A + B`, by the read-outs that are not off.
pub fn phenotype_name(readouts: &[SignalName], extents: &[Extent], name_of: fn(&SignalName) -> &str) -> String {
    let part = |(name, &extent): (&SignalName, &Extent)| match extent {
        Extent { low: 0, high: 0 } => None,
        _ if extent.oscillates() => {
            Some(format!("{} {}", name_of(name), activity_in_full(&Readout::uniform(extent, name.has_levels))))
        }
        _ if name.has_levels => Some(format!("{}={}", name_of(name), extent.low)),
        _ => Some(name_of(name).to_owned()),
    };
    let parts: Vec<String> = readouts.iter().zip(extents).filter_map(part).collect();
    if parts.is_empty() { "all off".to_owned() } else { parts.join(" + ") }
}

/// As `0.250 ±0.014`.
pub fn with_error(probability: f64, error: f64, places: usize) -> String {
    format!("{} ±{}", decimal(probability, places), decimal(error, places).trim_start_matches('<'))
}

/// What stands before a number of attractors or phenotypes, of which there may be more.
pub fn bound(outcome: Outcome, question: Question, unsettled: Option<Unsettled>) -> &'static str {
    let lists_all = question.runs().is_none() || unsettled.is_some_and(|unsettled| unsettled.lists_all);
    if outcome.is_counted() && lists_all { "" } else { "at least " }
}
