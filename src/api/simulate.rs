//! The command that follows one state, or a population.

use super::options::{MAX_MEMORY, MAX_STATES, SET_UP, THREADS, TIMEOUT, VERBOSE, WITHOUT};
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::searches::SAMPLES;
use super::setting::{Setting, Shape, Values};
use super::{Answer, Error, Experiment, Format, Message, Simulation};
use crate::diagnostics::{Diagnostic, option, quoted, words};

pub(super) static SIMULATE: Command = Command {
    examples: Some(
        "banc simulate yeast.ban --start Cln3=1,Cdh1=1,Sic1=1
banc simulate clock.ban --seed 7 --schedule light=1@0,0@12 -o day.svg
banc simulate cell.bnd --samples 100000 --time 50 --readout Apoptosis,Survival -o course.svg",
    ),
    settings: &[
        &SAMPLES.explained("Make this many random runs, and give the probability of each node over time"),
        &TIME,
        &TICK,
        &READOUT,
        &SEED,
        &STEPS,
        &SCHEDULE,
        &TIMEOUT.explained("Stop after this long"),
        &MAX_STATES.explained("Stop after this many states [default: 1000000]"),
        &MAX_MEMORY,
        &THREADS,
        &WITHOUT.explained("With `chart`, work out every jump, even where the states are few"),
        &VERBOSE,
    ],
    groups: &[&SET_UP, &READING],
    ..Command::new(
        "simulate",
        "Follow one state to its attractor, or a population over time",
        |request| [Format::PICTURED, if request.has(&SAMPLES) { &[Format::Html] } else { &[] }].concat(),
        answer,
    )
};

const TIME: Setting = Setting::new(
    "time",
    Shape::Decimal,
    "T",
    "Run the samples in continuous time, for this long [default: MaBoSS's `max_time`, or by steps]",
);
const TICK: Setting = Setting::new(
    "tick",
    Shape::Decimal,
    "D",
    "The width of a window of time [default: MaBoSS's `time_tick`, or T/100]",
);
const READOUT: Setting = Setting::new(
    "readout",
    Shape::Names,
    "A,B",
    "The nodes or expressions that samples follow [default: MaBoSS's visible nodes, or all]",
);
const SEED: Setting = Setting::new(
    "seed",
    Shape::Number(0, u64::MAX),
    "SEED",
    "The seed of a random start, of a random path and of samples [default: MaBoSS's own, or 0]",
);
const STEPS: Setting = Setting::new(
    "steps",
    Shape::Number(0, u64::MAX),
    "N",
    "The length of samples, or of a random path that meets no fixed point [default: 10 for each node]",
);
const SCHEDULE: Setting = Setting::new(
    "schedule",
    Shape::Schedules,
    "NAME=VALUES",
    "Drive a node: `light=0011` by update, or `light=1@0,0@12` by time; the last value lasts",
);

fn answer(experiment: &Experiment, request: &Request) -> Answer<Reply> {
    let simulation = simulation(experiment, request)?;
    let Some(samples) = request.get(&SAMPLES) else {
        return replied(experiment.simulate(&simulation), |path| Reply::new(path.inner));
    };
    replied(experiment.time_course(&simulation, samples.number()), |course| {
        let note = Diagnostic::note("the phenotypes are left out, since they are too many");
        let note = course
            .phenotypes()
            .is_none()
            .then(|| Message::plain(note.hint(words!("name up to ten nodes with {}", option("readout")))));
        Reply::new(course.inner).with_page_about(&course.experiment).with_notes(Vec::from_iter(note))
    })
}

fn simulation(experiment: &Experiment, request: &Request) -> Result<Simulation, Error> {
    let mut simulation = Simulation::default();
    [simulation.time, simulation.tick] = [TIME, TICK].map(|setting| request.get(&setting).map(Values::decimal));
    if let Some(readouts) = request.get(&READOUT) {
        simulation = simulation.readouts(readouts.names(Some(&experiment.model)));
    }
    if let Some(seed) = request.get(&SEED) {
        simulation = simulation.seed(seed.number());
    }
    if let Some(steps) = request.get(&STEPS) {
        simulation = simulation.steps(steps.size());
    }
    for text in request.all(&SCHEDULE).texts() {
        let Some((name, changes)) = schedule(text) else {
            let hint = "write `light=0011`, or `light=1@0,0@12` with rising times";
            return Err(Error::usage(format!("{} is not a schedule", quoted(text)), hint));
        };
        simulation = simulation.schedule_in_time(name, changes);
    }
    Ok(simulation)
}

/// Reads `0110`.
fn digits(text: &str) -> Option<Vec<u8>> {
    text.chars().map(|digit| Some(digit.to_digit(10)? as u8)).collect()
}

/// Reads `light=0011` or `light=1@0,0@12`.
fn schedule(text: &str) -> Option<(&str, Vec<(f64, u8)>)> {
    let (name, values) = text.rsplit_once('=')?;
    let changes: Vec<(f64, u8)> = match digits(&values.replace(',', "")) {
        Some(by_update) => (0u32..).map(f64::from).zip(by_update).collect(),
        None => values.split(',').map(timed_change).collect::<Option<_>>()?,
    };
    Some((name, changes))
}

/// Reads `1@12`.
fn timed_change(text: &str) -> Option<(f64, u8)> {
    let (value, time) = text.trim().split_once('@')?;
    let [value] = digits(value)?[..] else { return None };
    Some((time.parse().ok().filter(|&time: &f64| time >= 0.0 && time.is_finite())?, value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_schedule_goes_by_update_or_by_time() {
        assert_eq!(schedule("a=0,1"), Some(("a", vec![(0.0, 0), (1.0, 1)])));
        assert_eq!(schedule("a=b=2@3, 0@12"), Some(("a=b", vec![(3.0, 2), (12.0, 0)])));
        assert!(["a", "a=x", "a=10@1"].iter().all(|text| schedule(text).is_none()));
    }
}
