//! Following one state to its attractor.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::attractor::Nodes;
use super::holding::given_inputs;
use super::task::Task;
use super::{Answer, Error, Experiment, Format, Incomplete, Rendering, State, Stop};
use crate::diagnostics::{Words, option, plural, quoted, words};
use crate::ids::Table;
use crate::ir::{ComponentId, Initial, Level};
use crate::random::Random;
use crate::study::{Drive, Wandering};
use crate::{ir, study};

/// Where a trajectory starts, and how its nodes are driven.
/// By default, nodes start where the file says, and the others as in the random state of seed 0.
#[derive(Clone, Debug, Default)]
pub struct Simulation {
    starts: Vec<(String, u8)>,
    whole_starts: Vec<Vec<u8>>,
    seed: Option<u64>,
    steps: Option<usize>,
    ignores_file: bool,
    schedules: Vec<(String, Vec<(usize, u8)>)>,
}

/// The states from a start to its attractor.
pub struct Trajectory {
    pub(super) inner: Arc<study::Trajectory>,
    nodes: Nodes,
}

impl Simulation {
    /// Starts a node at a level. A node that neither this nor the file starts is at 0, unless the rest
    /// are drawn [at random](Self::at_random).
    pub fn start(mut self, node: &str, level: u8) -> Self {
        self.starts.push((node.to_owned(), level));
        self
    }

    /// Starts every node, in the model's order.
    pub fn start_all(mut self, levels: impl IntoIterator<Item = u8>) -> Self {
        self.whole_starts.push(levels.into_iter().collect());
        self
    }

    /// Under asynchronous or permissive update, ends a path that meets no fixed point after this many steps, not ten for each node.
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// The seed of whatever is random: a start that is drawn, and an asynchronous or permissive path.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Draws every node that is given no start here, even if the file starts it.
    pub fn at_random(self) -> Self {
        Self { ignores_file: true, ..self }
    }

    /// Drives a node: from each time on, it is held at the level beside it. The times must rise.
    pub fn schedule(mut self, node: &str, changes: impl IntoIterator<Item = (usize, u8)>) -> Self {
        self.schedules.push((node.to_owned(), changes.into_iter().collect()));
        self
    }

    fn draws_start(&self) -> bool {
        (self.starts.is_empty() && self.whole_starts.is_empty()) || self.ignores_file
    }
}

impl Experiment {
    /// Follows one state until it repeats. Under asynchronous or permissive update, it takes random steps.
    ///
    /// ```
    /// use banc::{Model, Options, Simulation};
    ///
    /// let model = Model::parse("network Delay { a' = a; b' = a; c' = b; }")?;
    /// let trajectory = model.set_up(&Options::default())?.simulate(&Simulation::default().start("a", 1))?;
    /// assert_eq!((trajectory.transient(), trajectory.period()), (Some(2), Some(1)));
    /// assert_eq!(trajectory.states().last().unwrap().get("c"), Some(1));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn simulate(&self, simulation: &Simulation) -> Answer<Trajectory> {
        self.check(Task::Trajectory)?;
        let is_deterministic = self.update().is_deterministic();
        if is_deterministic && simulation.steps.is_some() {
            let hint = words!("this one ends when a state comes again; {} stops it sooner", option("max-states"));
            return Err(
                Error::usage(words!("{} is for asynchronous and permissive paths", option("steps")), hint).into()
            );
        }
        if is_deterministic && simulation.seed.is_some() && !simulation.draws_start() {
            let all_drawn = Words::each(["`*=*`", r#"`"*": "*"`"#, r#"`"*" = "*"`"#]);
            let hint = words!("drop it, or add {} to the start, to draw the nodes that it leaves out", all_drawn);
            return Err(Error::usage(
                words!("{} has no effect, since neither the start nor the path is random", option("seed")),
                hint,
            )
            .into());
        }
        let mut subject = self.subject();
        let mut schedules: Vec<Drive> = Vec::new();
        for (name, changes) in &simulation.schedules {
            let schedule = self.schedule(name, changes)?;
            if schedules.iter().any(|earlier| earlier.component == schedule.component) {
                return Err(Error::usage(format!("{} has two schedules", quoted(name)), "keep one").into());
            }
            subject.held[schedule.component] = None;
            schedules.push(schedule);
        }
        let last_change = schedules.iter().map(Drive::last_change).max().unwrap_or(0);
        if simulation.steps.is_some_and(|steps| steps < last_change) {
            let message = words!(
                "{} changes a node at time {last_change}, after the last of {}",
                option("schedule"),
                option("steps")
            );
            return Err(Error::usage(message, "take more steps, or shorten the schedule").into());
        }
        let start = self.first_state(simulation)?;
        for (component, _) in given_inputs(&self.model, &self.options)? {
            // The file's value for an input is only where it starts, and a start of the user's wins.
            if subject.held[component].is_some() {
                subject.held[component] = Some(self.model.ir.levels.level(&start, component));
            }
        }
        self.check_named_starts(simulation, &subject.held, &schedules)?;
        let search = self.options.search();
        let wandering = Wandering { seed: simulation.seed.unwrap_or(0), steps: simulation.steps };
        let inner = search.run(|context| {
            if is_deterministic {
                study::Trajectory::follow(&subject, &start, &schedules, context)
            } else {
                study::Trajectory::wander(&subject, &start, &schedules, wandering, context)
            }
        });
        let stop = inner.stop();
        let trajectory = Trajectory { nodes: inner.heading.naming.clone(), inner: Arc::new(inner) };
        if stop == Some(Stop::TooManyStates) {
            let message = format!("stopped early: no attractor within {}", plural(search.max_states(), "state"));
            return Err(Incomplete::new(
                Error::stopped(Stop::TooManyStates, message, words!("raise {}", option("max-states"))),
                trajectory,
            ));
        }
        Incomplete::if_stopped(trajectory, stop, search.remedies)
    }

    fn schedule(&self, name: &str, changes: &[(usize, u8)]) -> Result<Drive, Error> {
        let node = self.model.node(name)?;
        let name = quoted(self.model.ir.name_of(node));
        if changes.is_empty() || !changes.is_sorted_by(|earlier, later| earlier.0 < later.0) {
            return Err(Error::usage(format!("the schedule of {name} is empty or out of order"), "give rising times"));
        }
        for (held, _) in &self.options.held {
            if self.model.matching_nodes(held)?.contains(&node) {
                return Err(Error::usage(
                    words!("{name} has both {} and {}", option("set"), option("schedule")),
                    "keep one",
                ));
            }
        }
        if changes.iter().any(|&(time, _)| time >= self.options.settings.max_states) {
            let message = words!("the schedule of {name} is longer than {}", option("max-states"));
            return Err(Error::usage(message, words!("shorten it, or raise {}", option("max-states"))));
        }
        let with_level = |&(time, number): &(usize, u8)| Ok((time, self.model.level(node, number)?));
        Ok(Drive { component: node, changes: changes.iter().map(with_level).collect::<Result<_, Error>>()? })
    }

    /// A whole state may come from another run, so a held node just takes its place in that.
    fn check_named_starts(
        &self,
        simulation: &Simulation,
        held: &Table<ComponentId, Option<Level>>,
        schedules: &[Drive],
    ) -> Result<(), Error> {
        for (name, number) in &simulation.starts {
            let node = self.model.node(name)?;
            let changes =
                schedules.iter().filter(|schedule| schedule.component == node).flat_map(|schedule| &schedule.changes);
            let at_first = changes.filter(|&&(time, _)| time == 0).map(|&(_, level)| level).next();
            if let Some(level) = held[node].or(at_first).filter(|level| level.number() != *number) {
                let message = format!("{} cannot start at {number}, since it is held at {level}", quoted(name));
                return Err(Error::usage(message, "leave it out of the start"));
            }
        }
        Ok(())
    }

    fn first_state(&self, simulation: &Simulation) -> Result<ir::State, Error> {
        let ir::Model { levels, components, .. } = &*self.model.ir;
        let mut state = ir::State::zeros(levels.bit_count());
        if simulation.draws_start() {
            state = levels.random_state(&mut Random::new(simulation.seed.unwrap_or(0)));
        }
        for (id, component) in components.entries() {
            match component.initial {
                Initial::Start(level) if !simulation.ignores_file => levels.set(&mut state, id, level),
                Initial::Given(level) => levels.set(&mut state, id, level),
                _ => {}
            }
        }
        for (component, level) in self.stated_start(simulation)? {
            levels.set(&mut state, component, level);
        }
        Ok(state)
    }

    /// A node that is named wins over a whole state.
    fn stated_start(&self, simulation: &Simulation) -> Result<Vec<(ComponentId, Level)>, Error> {
        let components = &self.model.ir.components;
        let mut stated = Vec::new();
        match &simulation.whole_starts[..] {
            [] => {}
            [numbers] if numbers.len() != components.len() => {
                let [digits, nodes] = [plural(numbers.len(), "digit"), plural(components.len(), "node")];
                let hint = "give one digit for each node in order, or a list such as `a=1,b=0`";
                return Err(Error::usage(words!("{} has {digits}, and the model {nodes}", option("start")), hint));
            }
            [numbers] if !simulation.ignores_file => {
                for (component, &number) in components.ids().zip(numbers) {
                    stated.push((component, self.model.level(component, number)?));
                }
            }
            _ => return Err(Error::usage(words!("{} gives two whole states", option("start")), "keep one")),
        }
        let mut named = FxHashMap::default();
        for (name, number) in &simulation.starts {
            let component = self.model.node(name)?;
            let level = self.model.level(component, *number)?;
            if let Some(other) = named.insert(component, level).filter(|&other| other != level) {
                return Err(Error::usage(format!("{} starts at both {other} and {level}", quoted(name)), "keep one"));
            }
            stated.push((component, level));
        }
        Ok(stated)
    }
}

impl Trajectory {
    /// The transient, then one turn of the cycle.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> {
        State::all(&self.inner.states, &self.nodes)
    }

    /// The number of updates before the cycle. `None` if the cycle was not reached.
    pub fn transient(&self) -> Option<usize> {
        self.inner.transient()
    }

    /// The period of the cycle. `None` if it was not reached.
    pub fn period(&self) -> Option<usize> {
        self.inner.period()
    }

    /// What the command line writes, as text, JSON, CSV or SVG.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.inner.clone(), format)
    }
}

impl fmt::Debug for Trajectory {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Trajectory");
        fields.field("transient", &self.transient()).field("period", &self.period()).finish_non_exhaustive()
    }
}
