//! The command that follows one state.

use super::options::{MAX_STATES, SET_UP, TIMEOUT};
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::setting::{Setting, Shape};
use super::{Error, Format, Simulation};
use crate::diagnostics::quoted;

pub(super) static SIMULATE: Command = Command {
    examples: Some(
        "banc simulate yeast.ban --start Cln3=1,Cdh1=1,Sic1=1
banc simulate clock.ban --seed 7 --schedule light=1@0,0@12 -o day.svg",
    ),
    settings: &[
        &SEED,
        &STEPS,
        &SCHEDULE,
        &TIMEOUT.explained("Stop after this long"),
        &MAX_STATES.explained("Stop after this many states [default: 1000000]"),
    ],
    groups: &[&SET_UP, &READING],
    ..Command::new(
        "simulate",
        "Follow one state to its attractor",
        |_| Format::PICTURED.to_vec(),
        |experiment, request| replied(experiment.simulate(&simulation(request)?), |path| Reply::new(path.inner)),
    )
};

const SEED: Setting = Setting::new(
    "seed",
    Shape::Number(0, u64::MAX),
    "SEED",
    "The seed of a random start, and of an asynchronous or permissive path [default: 0]",
);
const STEPS: Setting = Setting::new(
    "steps",
    Shape::Number(0, u64::MAX),
    "N",
    "The length of an asynchronous or permissive path that meets no fixed point [default: 10 for each node]",
);
const SCHEDULE: Setting = Setting::new(
    "schedule",
    Shape::Schedules,
    "NAME=VALUES",
    "Drive a node: `light=0011` by update, or `light=1@0,0@12` by time; the last value lasts",
);

fn simulation(request: &Request) -> Result<Simulation, Error> {
    let mut simulation = Simulation::default();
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
        simulation = simulation.schedule(name, changes);
    }
    Ok(simulation)
}

/// Reads `0110`.
fn digits(text: &str) -> Option<Vec<u8>> {
    text.chars().map(|digit| Some(digit.to_digit(10)? as u8)).collect()
}

/// Reads `light=0011` or `light=1@0,0@12`.
fn schedule(text: &str) -> Option<(&str, Vec<(usize, u8)>)> {
    let (name, values) = text.rsplit_once('=')?;
    let changes: Vec<(usize, u8)> = match digits(&values.replace(',', "")) {
        Some(by_update) => by_update.into_iter().enumerate().collect(),
        None => values.split(',').map(timed_change).collect::<Option<_>>()?,
    };
    Some((name, changes))
}

/// Reads `1@12`.
fn timed_change(text: &str) -> Option<(usize, u8)> {
    let (value, time) = text.trim().split_once('@')?;
    let [value] = digits(value)?[..] else { return None };
    Some((time.parse().ok()?, value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_schedule_goes_by_update_or_by_time() {
        assert_eq!(schedule("a=0,1"), Some(("a", vec![(0, 0), (1, 1)])));
        assert_eq!(schedule("a=b=2@3, 0@12"), Some(("a=b", vec![(3, 2), (12, 0)])));
        assert!(["a", "a=x", "a=10@1"].iter().all(|text| schedule(text).is_none()));
    }
}
