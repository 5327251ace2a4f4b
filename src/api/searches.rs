//! The commands that list, count or group the attractors.

use std::sync::Arc;

use super::options::{FILTER, MARKS, SEARCH, SET_UP};
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::sampling::refuse_options_of_samples;
use super::setting::{Group, Setting, Shape, Values};
use super::{Answer, Error, Experiment, Findings, Format, Question, ShardJob, Stop};
use crate::diagnostics::{option, words};
use crate::report::findings::Differences;

/// What every kind of `--emit` is offered with.
pub(super) static MAIN: [&Group; 5] = [&MARKS, &SET_UP, &READING, &FILTER, &SEARCH];

pub(super) static ATTRACTORS: Command = search("attractors", "Every attractor", &[&READOUT, &DIFFERENCES]);
pub(super) static BASINS: Command = search(
    "basins",
    "Every attractor, with the exact size of its basin; under `async`, the weak and the strong one",
    &[&READOUT, &DIFFERENCES, &SAMPLES, &SEED],
);
pub(super) static PROBABILITIES: Command = search(
    "probabilities",
    "Every attractor or phenotype that runs end on, with the exact probability of that",
    &[&READOUT, &DIFFERENCES, &SAMPLES, &SEED, &STEPS],
);
pub(super) static COUNT: Command = search("count", "The number of attractors of each period", &[&READOUT]);

const READOUT: Setting = Setting::new(
    "readout",
    Shape::Names,
    "A,B",
    "Group the attractors by what these nodes or expressions do, in place of the list",
);
const DIFFERENCES: Setting =
    Setting::flag("differences", "Leave the nodes that never differ out of the picture of the attractors");
pub(super) const SAMPLES: Setting = Setting::new(
    "samples",
    Shape::Number(1, Question::MOST_SAMPLES),
    "N",
    "Estimate basins or probabilities from this many random runs",
);
pub(super) const SEED: Setting =
    Setting::new("seed", Shape::Number(0, u64::MAX), "SEED", "The seed of `--samples` [default: MaBoSS's own, or 0]");
pub(super) const STEPS: Setting = Setting::new(
    "steps",
    Shape::Number(0, u64::MAX),
    "N",
    "Give a run up that has not settled after this many steps [default: 100000]",
);

const fn search(name: &'static str, help: &'static str, settings: &'static [&'static Setting]) -> Command {
    Command { settings, groups: &MAIN, unanswered, shard: Some(shard), ..Command::new(name, help, formats, answer) }
}

fn question(experiment: &Experiment, request: &Request) -> Result<Question, Error> {
    if !request.has(&SAMPLES) {
        refuse_options_of_samples(&[SEED, STEPS].map(|setting| (setting.name, request.has(&setting))))?;
    }
    let [samples, seed, steps] = [SAMPLES, SEED, STEPS].map(|setting| request.get(&setting).map(Values::number));
    Ok(match (samples, request.command().name) {
        (Some(samples), "probabilities") => {
            Question::SampledProbabilities { samples, seed: experiment.model.seed_or(seed), steps }
        }
        (Some(samples), _) => Question::Samples { samples, seed: experiment.model.seed_or(seed) },
        (None, "probabilities") => Question::Probabilities,
        (None, "basins") => Question::Basins,
        (None, "count") => Question::Count,
        (None, _) => Question::Attractors,
    })
}

/// `None` for a list. Probabilities are of the file's own read-outs unless they are given others, or none.
fn readouts<'a>(experiment: &'a Experiment, request: &'a Request) -> Option<Vec<&'a str>> {
    let named = request.get(&READOUT).map(|values| values.names(Some(&experiment.model)));
    if request.command().name != PROBABILITIES.name || request.has(&DIFFERENCES) {
        return named;
    }
    Some(named.unwrap_or_else(|| experiment.model.usual_readouts())).filter(|names| !names.is_empty())
}

fn formats(request: &Request) -> Vec<Format> {
    if request.has(&DIFFERENCES) {
        return vec![Format::Svg];
    }
    let has_picture = request.has(&READOUT) || request.command().name != COUNT.name;
    [if has_picture { Format::PICTURED } else { Format::TABLES }, &[Format::Html]].concat()
}

fn answer(experiment: &Experiment, request: &Request) -> Answer<Reply> {
    let question = question(experiment, request)?;
    match (readouts(experiment, request), request.has(&DIFFERENCES)) {
        (Some(_), true) => {
            Err(Error::usage(words!("{} is for the picture of the attractors", option("differences")), "drop it")
                .into())
        }
        (Some(readouts), false) => {
            let answer = experiment.phenotypes(readouts, question);
            replied(answer, |phenotypes| Reply::new(phenotypes.inner).with_page_about(experiment))
        }
        (None, true) => replied(experiment.ask(question), |findings| Reply::new(Arc::new(Differences(findings.inner)))),
        (None, false) => replied(experiment.ask(question), |findings: Findings| {
            Reply::new(findings.inner).with_page_about(experiment)
        }),
    }
}

fn unanswered(experiment: &Experiment, request: &Request, stop: Stop) -> Option<Reply> {
    let question = question(experiment, request).ok()?;
    if readouts(experiment, request).is_some() {
        return Some(Reply::new(Arc::new(experiment.no_phenotypes(question, stop))));
    }
    Some(Reply::new(experiment.unanswered(question, stop).inner))
}

fn shard<'a>(experiment: &'a Experiment, request: &Request, part: u64, parts: u64) -> Result<ShardJob<'a>, Error> {
    if let Some(setting) = [READOUT, DIFFERENCES].iter().find(|setting| request.has(setting)) {
        return Err(Error::usage(words!("{} has no effect on a shard", option(setting.name)), "drop it"));
    }
    experiment.shard(question(experiment, request)?, part, parts)
}
