//! Following one state to its attractor.

use std::fmt;
use std::sync::Arc;

use super::attractor::Nodes;
use super::sampling::refuse_options_of_samples;
use super::start::{Entry, Stated, Value, only_level};
use super::task::Task;
use super::{Answer, Error, Experiment, Format, Incomplete, Rendering, State, Stop};
use crate::diagnostics::{Words, option, plural, quoted, words};
use crate::ids::Table;
use crate::ir::{ComponentId, Initial, Level};
use crate::random::Random;
use crate::study::{Drive, Subject, Wandering};
use crate::{ir, study};

/// Where a trajectory or the runs of a time course start, and how the nodes are driven.
/// By default, nodes start where the file says, and the others at random.
#[derive(Clone, Debug, Default)]
pub struct Simulation {
    /// They add to those of the experiment's own start.
    pub(super) entries: Vec<Entry>,
    pub(super) seed: Option<u64>,
    pub(super) steps: Option<usize>,
    schedules: Vec<(String, Vec<(f64, u8)>)>,
    pub(super) time: Option<f64>,
    pub(super) tick: Option<f64>,
    pub(super) readouts: Option<Vec<String>>,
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
        self.entries.push(Entry::Named(node.to_owned(), Value::at(level)));
        self
    }

    /// Starts every node, in the model's order.
    pub fn start_all(mut self, levels: impl IntoIterator<Item = u8>) -> Self {
        self.entries.push(Entry::Whole(levels.into_iter().map(Some).collect()));
        self
    }

    /// Under asynchronous or permissive update, ends a path that meets no fixed point after this many steps, not ten for each node.
    /// A time course has this many steps, under any update.
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// The seed of whatever is random: a start that is drawn, and an asynchronous or permissive path.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Draws every node that is given no start here, even if the file starts it.
    pub fn at_random(mut self) -> Self {
        self.entries.push(Entry::Rest(Value::Any));
        self
    }

    /// Drives a node: from each time on, it is held at the level beside it. The times must rise.
    pub fn schedule(self, node: &str, changes: impl IntoIterator<Item = (usize, u8)>) -> Self {
        self.schedule_in_time(node, changes.into_iter().map(|(step, level)| (step as f64, level)))
    }

    /// The same, in continuous time.
    pub fn schedule_in_time(mut self, node: &str, changes: impl IntoIterator<Item = (f64, u8)>) -> Self {
        self.schedules.push((node.to_owned(), changes.into_iter().collect()));
        self
    }

    /// Makes a time course run in continuous time, for this long.
    pub fn time(self, time: f64) -> Self {
        Self { time: Some(time), ..self }
    }

    /// The width of its windows. The default is a MaBoSS model's own, or a hundredth of the time.
    pub fn tick(self, tick: f64) -> Self {
        Self { tick: Some(tick), ..self }
    }

    /// Makes a time course follow these nodes or expressions, and their phenotypes. With none it follows every node.
    pub fn readouts(self, readouts: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { readouts: Some(readouts.into_iter().map(Into::into).collect()), ..self }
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
        refuse_options_of_samples(&[
            ("time", simulation.time.is_some()),
            ("tick", simulation.tick.is_some()),
            ("readout", simulation.readouts.is_some()),
        ])?;
        let is_deterministic = self.update().is_deterministic();
        if is_deterministic && simulation.steps.is_some() {
            let hint = words!("this one ends when a state comes again; {} stops it sooner", option("max-states"));
            return Err(
                Error::usage(words!("{} is for asynchronous and permissive paths", option("steps")), hint).into()
            );
        }
        let entries = [&self.entries[..], &simulation.entries].concat();
        let stated = Stated::new(&entries, &self.model)?;
        let is_drawn =
            entries.is_empty() || stated.rest == Some(Value::Any) || stated.start(&self.model)?.count() > 1u8.into();
        if is_deterministic && simulation.seed.is_some() && !is_drawn {
            let all_drawn = Words::each(["`*=*`", r#"`"*": "*"`"#, r#"`"*" = "*"`"#]);
            let hint = words!("drop it, or add {} to the start, to draw the nodes that it leaves out", all_drawn);
            return Err(Error::usage(
                words!("{} has no effect, since neither the start nor the path is random", option("seed")),
                hint,
            )
            .into());
        }
        let mut subject = Subject { start: None, ..self.subject() };
        let drives = self.held_until_driven(self.drives_by_step(simulation)?, &self.restarted_inputs(&stated));
        let schedules: Vec<Drive> = drives.iter().map(Drive::by_step).collect();
        for schedule in &schedules {
            subject.held[schedule.component] = None;
        }
        let start = self.first_state((!entries.is_empty()).then_some(&stated), self.model.seed_or(simulation.seed))?;
        for &(input, _) in &self.given {
            // The file's value for an input is only where it starts, and a start of the user's wins.
            if schedules.iter().all(|schedule| schedule.component != input) {
                subject.held[input] = Some(self.model.ir.levels.level(&start, input));
            }
        }
        self.check_named_starts(&stated, &subject.held, &drives)?;
        let search = self.options.search();
        let wandering = Wandering { seed: self.model.seed_or(simulation.seed), steps: simulation.steps };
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

    pub(super) fn drives(&self, simulation: &Simulation) -> Result<Vec<Drive<f64>>, Error> {
        let mut drives: Vec<Drive<f64>> = Vec::new();
        for (name, changes) in &simulation.schedules {
            let drive = self.drive(name, changes)?;
            if drives.iter().any(|earlier| earlier.component == drive.component) {
                return Err(Error::usage(format!("{} has two schedules", quoted(name)), "keep one"));
            }
            drives.push(drive);
        }
        Ok(drives)
    }

    /// The same, for runs that have no clock.
    pub(super) fn drives_by_step(&self, simulation: &Simulation) -> Result<Vec<Drive<f64>>, Error> {
        let drives = self.drives(simulation)?;
        for drive in &drives {
            self.check_steps(drive, simulation.steps)?;
        }
        self.refuse_schedules("these runs go by steps", &Vec::from_iter(drives.iter().map(|drive| drive.component)))?;
        Ok(drives)
    }

    /// The inputs that the file gives a value and `stated` starts. That value is only where they start, so the start wins.
    pub(super) fn restarted_inputs(&self, stated: &Stated) -> Vec<ComponentId> {
        let is_given = |node: &ComponentId| self.given.iter().any(|(input, _)| input == node);
        stated.draws().map(|draw| draw.components[0]).filter(is_given).collect()
    }

    /// A held node stays at its level until its schedule begins, unless it is among the `restarted` inputs.
    pub(super) fn held_until_driven(&self, mut drives: Vec<Drive<f64>>, restarted: &[ComponentId]) -> Vec<Drive<f64>> {
        let held = self.subject().held;
        for drive in drives.iter_mut().filter(|drive| drive.first_level().is_none()) {
            if let Some(level) = held[drive.component].filter(|_| !restarted.contains(&drive.component)) {
                drive.changes.insert(0, (0.0, level));
            }
        }
        drives
    }

    /// Fails unless each time of `drive` is a step that is taken.
    fn check_steps(&self, drive: &Drive<f64>, steps: Option<usize>) -> Result<(), Error> {
        let name = quoted(self.model.ir.name_of(drive.component));
        for &(time, _) in drive.changes.iter().rev() {
            if time.fract() != 0.0 {
                let message = format!("the schedule of {name} has the time {time}, which is no step");
                return Err(Error::usage(message, "give whole numbers"));
            }
            if time >= self.options.settings.max_states as f64 {
                let message = words!("the schedule of {name} is longer than {}", option("max-states"));
                return Err(Error::usage(message, words!("shorten it, or raise {}", option("max-states"))));
            }
            if steps.is_some_and(|steps| (steps as f64) < time) {
                let message = words!(
                    "{} changes a node at time {time}, after the last of {}",
                    option("schedule"),
                    option("steps")
                );
                return Err(Error::usage(message, "take more steps, or shorten the schedule"));
            }
        }
        Ok(())
    }

    fn drive(&self, name: &str, changes: &[(f64, u8)]) -> Result<Drive<f64>, Error> {
        let node = self.model.node(name)?;
        let name = quoted(self.model.ir.name_of(node));
        if !changes.first().is_some_and(|&(time, _)| time >= 0.0)
            || !changes.is_sorted_by(|earlier, later| earlier.0 < later.0)
        {
            return Err(Error::usage(format!("the schedule of {name} is empty or out of order"), "give rising times"));
        }
        if self.model.variant_in(&self.options)?.held.iter().any(|&(held, _)| held == node) {
            return Err(Error::usage(
                words!("{name} has both {} and {}", option("set"), option("schedule")),
                "keep one",
            ));
        }
        let with_level = |&(time, number): &(f64, u8)| Ok((time, self.model.level(node, number)?));
        Ok(Drive { component: node, changes: changes.iter().map(with_level).collect::<Result<_, Error>>()? })
    }

    /// A whole state may come from another run, so a held node just takes its place in that.
    pub(super) fn check_named_starts(
        &self,
        stated: &Stated,
        held: &Table<ComponentId, Option<Level>>,
        drives: &[Drive<f64>],
    ) -> Result<(), Error> {
        for (node, wanted) in stated.named.iter().filter_map(|draw| Some((draw.components[0], only_level(draw)?))) {
            let at_first = drives.iter().find(|drive| drive.component == node).and_then(Drive::first_level);
            if let Some(level) = held[node].or(at_first).filter(|&level| level != wanted) {
                let message = format!(
                    "{} cannot start at {wanted}, since it is held at {level}",
                    quoted(self.model.ir.name_of(node))
                );
                return Err(Error::usage(message, "leave it out of the start"));
            }
        }
        Ok(())
    }

    fn first_state(&self, stated: Option<&Stated>, seed: u64) -> Result<ir::State, Error> {
        let ir::Model { levels, components, saved, .. } = &*self.model.ir;
        let random = &mut Random::new(seed);
        let mut state = levels.random_state(random);
        if let Some(stated) = stated.filter(|stated| stated.rest != Some(Value::Any)) {
            state = stated.start(&self.model)?.pick(levels, random);
        } else if let (None, Some(start)) = (stated, &saved.start) {
            state = start.pick(levels, random);
        }
        for (id, component) in components.entries() {
            match component.initial {
                Initial::Start(level) if stated.is_none() => levels.set(&mut state, id, level),
                Initial::Given(level) => levels.set(&mut state, id, level),
                _ => {}
            }
        }
        for draw in stated.iter().flat_map(|stated| stated.draws()) {
            draw.put(draw.pick(random), levels, &mut state);
        }
        Ok(state)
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
