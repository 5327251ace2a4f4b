//! The course of a population over time.

use std::fmt;
use std::sync::Arc;

use super::sampling::{both_time_and_steps, check_length, check_samples};
use super::start::Stated;
use super::task::Task;
use super::{Answer, Error, Experiment, Figure, Format, Incomplete, Readout, Rendering, Simulation};
use crate::diagnostics::{grouped, option, words};
use crate::engines::runs::{Clock, Runs};
use crate::ir::Mode;
use crate::study::{self, CoursePlan, Drive, Signals};
use crate::watch::Watch;

/// The answer of [`Experiment::time_course`].
pub struct TimeCourse {
    pub(super) inner: Arc<study::TimeCourse>,
    /// The one that was run, whose update may be another.
    pub(super) experiment: Experiment,
}

impl Experiment {
    /// Makes `samples` independent runs, and gives the probability of each read-out and each phenotype over time.
    ///
    /// They go by steps, or with a [time](Simulation::time) in continuous time, where each figure is the mean over a window.
    /// A MaBoSS model has its own time, start and read-outs. The result is the same on any number of threads.
    ///
    /// ```
    /// use banc::{Model, Options, Simulation};
    ///
    /// let model = Model::parse("network Decay { x' = 0; rate x = 0.5; }")?;
    /// let simulation = Simulation::default().start("x", 1).time(2.0).tick(0.01);
    /// let course = model.set_up(&Options::default())?.time_course(&simulation, 10_000)?;
    /// let last = course.on("x").unwrap()[199];
    /// assert!((last.probability - (-1.0f64).exp()).abs() < 4.0 * last.error);
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn time_course(&self, simulation: &Simulation, samples: u64) -> Answer<TimeCourse> {
        self.check(Task::TimeCourse)?;
        check_samples(samples)?;
        let experiment = self.for_time(simulation.time)?;
        let (clock, drives) = experiment.clock_and_drives(simulation)?;
        let mut subject = experiment.subject();
        let stated = Stated::new(&[&self.entries[..], &simulation.entries].concat(), &self.model)?;
        let restarted = self.restarted_inputs(&stated);
        let drives = self.held_until_driven(drives, &restarted);
        if !simulation.entries.is_empty() {
            subject.start = Some(Arc::new(stated.start(&self.model)?));
        }
        for node in restarted.into_iter().chain(drives.iter().map(|drive| drive.component)) {
            subject.held[node] = None;
        }
        self.check_named_starts(&stated, &subject.held, &drives)?;
        let search = self.options.search();
        let (signals, has_readouts) = self.followed(simulation, &search.context.watch)?;
        let runs = Runs { count: samples, seed: self.model.seed_or(simulation.seed) };
        let plan = CoursePlan { runs, clock, signals, has_readouts, drives };
        let inner = Arc::new(search.run(|context| study::TimeCourse::run(&subject, &plan, context)));
        let stop = inner.stop;
        Incomplete::if_stopped(TimeCourse { inner, experiment: experiment.clone() }, stop, search.remedies)
    }

    /// With whether those are read-outs, and not just every node.
    fn followed(&self, simulation: &Simulation, watch: &Watch) -> Result<(Signals, bool), Error> {
        let visible = || self.model.visible_nodes().into_iter().map(String::from).collect();
        let readouts = simulation.readouts.clone().unwrap_or_else(visible);
        if readouts.is_empty() {
            Ok((Signals::of_every_node(&self.model.ir), false))
        } else {
            Ok((self.model.signals(&readouts, watch)?, true))
        }
    }

    fn clock_and_drives(&self, simulation: &Simulation) -> Result<(Clock, Vec<Drive<f64>>), Error> {
        const STEPS_PER_NODE: usize = 10;
        const USUAL_WINDOWS: f64 = 100.0;
        let [time_option, tick_option] = ["time", "tick"].map(option);
        if simulation.time.is_some() && simulation.steps.is_some() {
            return Err(both_time_and_steps());
        }
        let own = self
            .model
            .ir
            .saved
            .run
            .as_ref()
            .filter(|_| simulation.steps.is_none() && self.update().mode() == Mode::Asynchronous);
        let Some(time) = simulation.time.or(own.map(|run| run.time)) else {
            if simulation.tick.is_some() {
                return Err(Error::usage(
                    words!("{} is for continuous time", tick_option),
                    words!("give {} too", time_option),
                ));
            }
            let drives = self.drives_by_step(simulation)?;
            let last_change =
                drives.iter().flat_map(|drive| &drive.changes).map(|&(time, _)| time as usize).max().unwrap_or(0);
            let steps = simulation.steps.unwrap_or(last_change + STEPS_PER_NODE * self.model.ir.components.len());
            return Ok((
                self.checked(Clock { ticks: steps.saturating_add(1), tick: None, is_discrete: true })?,
                drives,
            ));
        };
        let time = check_length("time", time)?;
        let tick = check_length("tick", simulation.tick.or(own.map(|run| run.tick)).unwrap_or(time / USUAL_WINDOWS))?;
        let clock = Clock {
            ticks: Clock::ticks_in(time, tick),
            tick: Some(tick),
            is_discrete: own.is_some_and(|run| run.is_discrete),
        };
        if clock.ticks == 0 {
            return Err(Error::usage(
                format!("a window of {tick} does not fit in the time {time}"),
                words!("give a smaller {}", tick_option),
            ));
        }
        let drives = self.drives(simulation)?;
        if let Some((late, _)) =
            drives.iter().flat_map(|drive| &drive.changes).find(|&&(at, _)| clock.position(at) >= clock.ticks as f64)
        {
            let message = words!("{} changes a node at time {late}, when the runs have ended", option("schedule"));
            return Err(Error::usage(message, words!("give a longer {}, or shorten the schedule", time_option)));
        }
        Ok((self.checked(clock)?, drives))
    }

    fn checked(&self, clock: Clock) -> Result<Clock, Error> {
        let most = self.options.settings.max_states;
        if clock.ticks <= most {
            return Ok(clock);
        }
        let fewer = if clock.tick.is_some() {
            words!("give a larger {}", option("tick"))
        } else {
            words!("give fewer {}", option("steps"))
        };
        Err(Error::usage(
            format!("that is more than {} times", grouped(most)),
            words!("{}, or raise {}", fewer, option("max-states")),
        ))
    }
}

type Readouts<'a> = Vec<(&'a str, Readout)>;

impl TimeCourse {
    /// The number of runs that were made.
    pub fn samples(&self) -> u64 {
        self.inner.runs.count
    }

    /// The start of each window, or the number of each step. Every curve has a figure for each.
    pub fn times(&self) -> Vec<f64> {
        self.inner.times().collect()
    }

    /// The probability that a read-out, or without read-outs a node, is above 0. One with levels also has `x >= 2` and so on.
    pub fn on(&self, name: &str) -> Option<&[Figure]> {
        self.inner.on.iter().find(|(line, _)| line.name == name).map(|(_, figures)| &figures[..])
    }

    /// Each combination of the read-outs that some run had, with its probability. `None` if they are over 1,024.
    pub fn phenotypes(&self) -> Option<impl ExactSizeIterator<Item = (Readouts<'_>, &[Figure])>> {
        Some(
            self.inner
                .phenotypes
                .as_ref()?
                .iter()
                .map(|(extents, figures)| (Readout::by_name(&self.inner.readouts, extents), &figures[..])),
        )
    }

    /// What the command line writes, as text, JSON, CSV or SVG.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.inner.clone(), format)
    }

    /// One HTML page about it, with pictures. It says that `command` made it.
    pub fn report(&self, command: &str) -> Answer<Rendering<'_>> {
        self.experiment.page(&*self.inner, command)
    }
}

impl fmt::Debug for TimeCourse {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("TimeCourse").field("samples", &self.samples()).finish_non_exhaustive()
    }
}
