//! The course of a population: the probability of each read-out and each phenotype over time.

use std::sync::Arc;

use super::sampler::tallies;
use super::{Drive, Extent, Heading, SignalName, Signals, Subject};
use crate::engines::Context;
use crate::engines::runs::{Clock, Figure, Gathered, Pattern, Runs};
use crate::ir::{Draw, Process};
use crate::watch::Stop;

pub struct CoursePlan {
    pub runs: Runs,
    /// Only asynchronous update has a tick.
    pub clock: Clock,
    pub signals: Signals,
    /// Whether the signals are read-outs, and not just all the nodes.
    pub has_readouts: bool,
    pub drives: Vec<Drive<f64>>,
}

/// Each curve has a figure for each tick, unless no run was made.
pub struct TimeCourse {
    pub heading: Heading,
    /// Those that were made.
    pub runs: Runs,
    pub clock: Clock,
    pub drives: Vec<Drive<f64>>,
    pub on: Vec<(SignalName, Vec<Figure>)>,
    pub readouts: Vec<SignalName>,
    /// `None` if there are too many. Each has the value of every read-out.
    pub phenotypes: Option<Vec<(Vec<Extent>, Vec<Figure>)>>,
    pub stop: Option<Stop>,
}

impl TimeCourse {
    pub fn run(subject: &Subject, plan: &CoursePlan, context: &Context) -> Self {
        let mut process = Process::of(subject.model);
        let (names, watched): (Vec<SignalName>, Vec<_>) =
            plan.signals.lines(&mut process.network.circuit).into_iter().unzip();
        let population = subject.population(process, watched, &plan.drives, plan.clock);
        let tallies = tallies(subject, plan, &population, context);
        let Gathered { mut workers, runs, stop, .. } = tallies.unwrap_or_else(Gathered::nothing);
        let mut course = Self {
            heading: as_at_first(subject, &plan.drives).heading(context.settings.periods),
            drives: plan.drives.clone(),
            runs: Runs { count: runs, ..plan.runs },
            clock: plan.clock,
            on: Vec::new(),
            readouts: if plan.has_readouts { plan.signals.names.clone() } else { Vec::new() },
            phenotypes: Some(Vec::new()),
            stop,
        };
        let Some(tally) = workers.pop().filter(|_| runs > 0) else { return course };
        let curves = tally.curves(runs);
        course.on = names.into_iter().zip(curves.wires).collect();
        if plan.has_readouts {
            let of_pattern = |(pattern, figures): (Pattern, _)| (plan.signals.extents_at(pattern.values()), figures);
            course.phenotypes = curves.patterns.map(|patterns| patterns.into_iter().map(of_pattern).collect());
        }
        course
    }

    /// The start of each window, or the number of each step.
    pub fn times(&self) -> impl ExactSizeIterator<Item = f64> + Clone {
        let rows = if self.runs.count == 0 { 0 } else { self.clock.ticks };
        (0..rows).map(|row| self.time_of(row))
    }

    /// 3 × 0.1 is given as 0.3.
    pub fn time_of(&self, row: usize) -> f64 {
        format!("{:.13e}", row as f64 * self.clock.tick.unwrap_or(1.0)).parse().expect("it is a float")
    }
}

/// With the start that the runs really have, since a drive may set its node at once.
fn as_at_first<'a>(subject: &Subject<'a>, drives: &[Drive<f64>]) -> Subject<'a> {
    let draws = drives.iter().filter_map(|drive| Some(Draw::among(drive.component, [drive.first_level()?])));
    Subject { start: Some(Arc::new(subject.whole_start().with(draws))), ..subject.clone() }
}
