//! Following one state to its attractor.

use std::fmt;

use super::attractor::Names;
use super::{Answer, Error, Experiment, Format, Incomplete, Rendering, State, Stop};
use crate::diagnostics::{plural, quoted};
use crate::random::Random;
use crate::study::Schedule;
use crate::{ir, report, study};

/// Where a trajectory starts, and how its nodes are driven. The default starts at the random state of seed 0.
#[derive(Clone, Debug, Default)]
pub struct Simulation {
    /// A later one overrides an earlier.
    starts: Vec<Start>,
    seed: Option<u64>,
    schedules: Vec<(String, Vec<(usize, bool)>)>,
}

#[derive(Clone, Debug)]
enum Start {
    Whole(Vec<bool>),
    Node(String, bool),
}

/// The states from a start to its attractor.
pub struct Trajectory {
    inner: study::Trajectory,
    nodes: Names,
}

impl Simulation {
    /// Starts a node at a value. The nodes that are left out start at 0, unless there is a [`seed`](Self::seed).
    pub fn start(mut self, node: &str, value: bool) -> Self {
        self.starts.push(Start::Node(node.to_owned(), value));
        self
    }

    /// Starts every node, in the model's order.
    pub fn start_all(mut self, values: impl IntoIterator<Item = bool>) -> Self {
        self.starts.push(Start::Whole(values.into_iter().collect()));
        self
    }

    /// Draws the nodes that have no start at random.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Drives a node: from each time on, it is held at the value beside it. The times must rise.
    pub fn schedule(mut self, node: &str, changes: impl IntoIterator<Item = (usize, bool)>) -> Self {
        self.schedules.push((node.to_owned(), changes.into_iter().collect()));
        self
    }
}

impl Experiment {
    /// Follows one state until it repeats.
    ///
    /// ```
    /// use banc::{Model, Options, Simulation};
    ///
    /// let model = Model::parse("network Delay { a' = a; b' = a; c' = b; }")?;
    /// let trajectory = model.set_up(&Options::default())?.simulate(&Simulation::default().start("a", true))?;
    /// assert_eq!((trajectory.transient(), trajectory.period()), (Some(2), Some(1)));
    /// assert_eq!(trajectory.states().last().unwrap().get("c"), Some(1));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn simulate(&self, simulation: &Simulation) -> Answer<Trajectory> {
        self.refuse_filters()?;
        let mut subject = self.subject();
        let mut schedules = Vec::new();
        for (name, changes) in &simulation.schedules {
            let schedule = self.schedule(name, changes)?;
            subject.held[schedule.node] = None;
            schedules.push(schedule);
        }
        let start = self.first_state(simulation)?;
        let search = self.options.search();
        let inner = search.run(|context| study::Trajectory::follow(&subject, &start, &schedules, context));
        let stop = inner.transient.err();
        let trajectory = Trajectory { nodes: inner.heading.nodes.as_slice().into(), inner };
        if stop == Some(Stop::TooManyStates) {
            let message = format!("stopped early: no attractor within {}", plural(search.max_states(), "state"));
            return Err(Incomplete::new(
                Error::stopped(Stop::TooManyStates, message, "raise `--max-states`"),
                trajectory,
            ));
        }
        Incomplete::if_stopped(trajectory, stop, search.max_states())
    }

    fn schedule(&self, name: &str, changes: &[(usize, bool)]) -> Result<Schedule, Error> {
        let node = self.model.node(name)?;
        let name = quoted(self.model.ir.name_of(node));
        if changes.is_empty() || !changes.is_sorted_by(|earlier, later| earlier.0 < later.0) {
            return Err(Error::usage(format!("the schedule of {name} is empty or out of order"), "give rising times"));
        }
        for (held, _) in &self.options.held {
            if self.model.node(held)? == node {
                return Err(Error::usage(format!("{name} has both `--set` and `--schedule`"), "keep one"));
            }
        }
        if changes.iter().any(|&(time, _)| time >= self.options.settings.max_states) {
            let message = format!("the schedule of {name} is longer than `--max-states`");
            return Err(Error::usage(message, "shorten it, or raise `--max-states`"));
        }
        Ok(Schedule { node, changes: changes.to_vec() })
    }

    fn first_state(&self, simulation: &Simulation) -> Result<ir::State, Error> {
        let size = self.model.ir.network.size();
        let mut state = ir::State::zeros(size);
        if simulation.seed.is_some() || simulation.starts.is_empty() {
            let mut random = Random::new(simulation.seed.unwrap_or(0));
            for node in self.model.ir.network.nodes() {
                state.set(node, random.bit());
            }
        }
        for start in &simulation.starts {
            match start {
                Start::Node(name, value) => state.set(self.model.node(name)?, *value),
                Start::Whole(values) if values.len() == size => state = values.iter().copied().collect(),
                Start::Whole(values) => {
                    let message = format!(
                        "`--start` has {}, and the model {}",
                        plural(values.len(), "digit"),
                        plural(size, "node")
                    );
                    return Err(Error::usage(
                        message,
                        "give one digit for each node in order, or a list such as `a=1,b=0`",
                    ));
                }
            }
        }
        Ok(state)
    }
}

impl Trajectory {
    /// The formats that it can be written in.
    pub const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Csv, Format::Svg];

    /// The transient, then one turn of the cycle.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> {
        State::all(&self.inner.states, &self.nodes)
    }

    /// The number of updates before the cycle. `None` if the cycle was not reached.
    pub fn transient(&self) -> Option<usize> {
        self.inner.transient.ok()
    }

    /// The period of the cycle. `None` if it was not reached.
    pub fn period(&self) -> Option<usize> {
        self.inner.period()
    }

    /// What the command line writes, in one of [`Self::FORMATS`].
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        format.check_suits("a trajectory", Self::FORMATS)?;
        Ok(Rendering::new(move |out| report::trajectory::write(&self.inner, format, out)))
    }
}

impl fmt::Debug for Trajectory {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Trajectory");
        fields.field("transient", &self.transient()).field("period", &self.period()).finish_non_exhaustive()
    }
}
