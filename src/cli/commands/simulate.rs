//! `banc simulate`.

use super::prepare;
use crate::api::{Model, Options, Simulation, Trajectory};
use crate::cli::arguments::Simulate;
use crate::cli::failure::{Ending, Failure, conclude};
use crate::cli::{names, output, supervisor};
use crate::diagnostics::quoted;

pub fn run(arguments: &Simulate) -> Ending {
    let path = arguments.output.path();
    let format = arguments.output.format("a trajectory", Trajectory::FORMATS)?;
    let control = supervisor::control(arguments.timeout);
    let model = prepare::model(&arguments.file, &arguments.setup, path, &control)?;
    let options = Options::default().control(&control).max_states(arguments.max_states);
    let experiment = prepare::experiment(&model, &arguments.setup, options)?;
    let answer = experiment.simulate(&simulation(arguments, &model)?);
    conclude(answer, |trajectory| output::write_rendering(path, &trajectory.render(format)?))
}

fn simulation(arguments: &Simulate, model: &Model) -> Ending<Simulation> {
    let mut simulation = Simulation::default();
    if let Some(seed) = arguments.seed {
        simulation = simulation.seed(seed);
    }
    if let Some(steps) = arguments.steps {
        simulation = simulation.steps(steps);
    }
    for text in &arguments.schedule {
        let Some((name, changes)) = schedule(text) else {
            let hint = "write `light=0011`, or `light=1@0,0@12` with rising times";
            return Err(Failure::usage(format!("{} is not a schedule", quoted(text)), hint));
        };
        simulation = simulation.schedule(name, changes);
    }
    for text in &arguments.start {
        if let Some(values) = digits(text) {
            simulation = simulation.start_all(values);
            continue;
        }
        let (drawn, named): (Vec<&str>, Vec<&str>) =
            text.split(',').partition(|entry| ["random", "*=*"].contains(&entry.trim()));
        if !drawn.is_empty() {
            simulation = simulation.at_random();
        }
        if named.is_empty() {
            continue;
        }
        for (name, value) in names::assignments(model, &named.join(","))? {
            simulation = simulation.start(&name, value);
        }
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
