//! The commands that list, count or group the attractors.

use std::sync::Arc;

use super::options::{FILTER, MARKS, SEARCH, SET_UP};
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::setting::{Group, Setting, Shape};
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
pub(super) static COUNT: Command = search("count", "The number of attractors of each period", &[&READOUT]);

const READOUT: Setting = Setting::new(
    "readout",
    Shape::Names,
    "A,B",
    "Group the attractors by what these nodes or expressions do, in place of the list",
);
const DIFFERENCES: Setting =
    Setting::flag("differences", "Leave the nodes that never differ out of the picture of the attractors");
const SAMPLES: Setting = Setting::new(
    "samples",
    Shape::Number(1, Question::MOST_SAMPLES),
    "N",
    "Estimate basins from this many random states",
);
const SEED: Setting = Setting::new("seed", Shape::Number(0, u64::MAX), "SEED", "The seed of `--samples` [default: 0]");

const fn search(name: &'static str, help: &'static str, settings: &'static [&'static Setting]) -> Command {
    Command { settings, groups: &MAIN, unanswered, shard: Some(shard), ..Command::new(name, help, formats, answer) }
}

fn question(request: &Request) -> Result<Question, Error> {
    let seed = request.get(&SEED).map(|values| values.number());
    Ok(match (request.get(&SAMPLES), request.command().name) {
        (Some(samples), _) => Question::Samples { samples: samples.number(), seed: seed.unwrap_or(0) },
        _ if seed.is_some() => {
            return Err(Error::usage(
                words!("{} is the seed of {}", option("seed"), option("samples")),
                "give a number of samples too",
            ));
        }
        (None, "basins") => Question::Basins,
        (None, "count") => Question::Count,
        (None, _) => Question::Attractors,
    })
}

fn formats(request: &Request) -> Vec<Format> {
    if request.has(&DIFFERENCES) {
        return vec![Format::Svg];
    }
    let has_picture = request.has(&READOUT) || request.command().name != COUNT.name;
    [if has_picture { Format::PICTURED } else { Format::TABLES }, &[Format::Html]].concat()
}

fn answer(experiment: &Experiment, request: &Request) -> Answer<Reply> {
    let question = question(request)?;
    match (request.get(&READOUT), request.has(&DIFFERENCES)) {
        (Some(_), true) => {
            Err(Error::usage(words!("{} is for the picture of the attractors", option("differences")), "drop it")
                .into())
        }
        (Some(readouts), false) => {
            let answer = experiment.phenotypes(readouts.names(Some(&experiment.model)), question);
            replied(answer, |phenotypes| Reply::new(phenotypes.inner).with_page_about(experiment))
        }
        (None, true) => replied(experiment.ask(question), |findings| Reply::new(Arc::new(Differences(findings.inner)))),
        (None, false) => replied(experiment.ask(question), |findings: Findings| {
            Reply::new(findings.inner).with_page_about(experiment)
        }),
    }
}

fn unanswered(experiment: &Experiment, request: &Request, stop: Stop) -> Option<Reply> {
    let question = question(request).ok()?;
    if request.has(&READOUT) {
        return Some(Reply::new(Arc::new(experiment.no_phenotypes(question, stop))));
    }
    Some(Reply::new(experiment.unanswered(question, stop).inner))
}

fn shard<'a>(experiment: &'a Experiment, request: &Request, part: u64, parts: u64) -> Result<ShardJob<'a>, Error> {
    if let Some(setting) = [READOUT, DIFFERENCES].iter().find(|setting| request.has(setting)) {
        return Err(Error::usage(words!("{} has no effect on a shard", option(setting.name)), "drop it"));
    }
    experiment.shard(question(request)?, part, parts)
}
