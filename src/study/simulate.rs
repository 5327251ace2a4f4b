//! One trajectory, from its start to its attractor.

use rustc_hash::FxHashMap;

use super::{Drive, Heading, Subject, audit};
use crate::engines::{Attractor, Context, Periods};
use crate::ir::{Space, State};
use crate::jit::{Compilation, Lanes, Stepper, first_state};
use crate::watch::{Stop, Watch};

pub struct Trajectory {
    pub heading: Heading,
    /// The transient, then one turn of the cycle.
    pub states: Vec<State>,
    pub ending: Ending,
}

#[derive(Clone)]
pub enum Ending {
    /// With the number of updates before it.
    Cycle {
        transient: usize,
    },
    /// A random path has taken all its steps without meeting a fixed point. It can no longer leave this trap space.
    Within(Space),
    Stopped(Stop),
}

impl Trajectory {
    pub fn transient(&self) -> Option<usize> {
        if let Ending::Cycle { transient } = self.ending { Some(transient) } else { None }
    }

    pub fn period(&self) -> Option<usize> {
        self.transient().map(|transient| self.states.len() - transient)
    }

    pub fn stop(&self) -> Option<Stop> {
        if let Ending::Stopped(stop) = self.ending { Some(stop) } else { None }
    }

    /// The update mode must be deterministic.
    pub fn follow(subject: &Subject, start: &State, drives: &[Drive], context: &Context) -> Self {
        let mut states = Vec::new();
        let ending = run_until_repeat(Driven::new(subject, drives), start, context, &mut states);
        Self::new(subject, states, ending, context)
    }

    pub(super) fn new(
        subject: &Subject,
        mut states: Vec<State>,
        ending: Result<Ending, Stop>,
        context: &Context,
    ) -> Self {
        if ending.as_ref().is_err_and(|&stop| context.watch.is_urgent(stop)) {
            states.truncate(subject.states_shown_in_a_moment());
        }
        Self {
            heading: subject.heading(context.settings.periods),
            states,
            ending: ending.unwrap_or_else(Ending::Stopped),
        }
    }
}

/// A subject whose held nodes change with time.
pub(super) struct Driven<'a> {
    pub subject: Subject<'a>,
    drives: &'a [Drive],
    pub last_change: usize,
}

impl<'a> Driven<'a> {
    pub fn new(subject: &Subject<'a>, drives: &'a [Drive]) -> Self {
        Self { subject: subject.clone(), drives, last_change: drives.iter().map(Drive::last_change).max().unwrap_or(0) }
    }

    /// Holds the driven nodes as they are at `time`, in `state` too. Returns whether one of them was free until now.
    pub fn hold(&mut self, time: usize, state: &mut State) -> bool {
        let mut holds_more = false;
        for drive in self.drives {
            if let Some(level) = drive.level_at(time) {
                holds_more |= self.subject.held[drive.component].replace(level).is_none();
            }
        }
        for (component, level) in self.subject.held_components() {
            self.subject.model.levels.set(state, component, level);
        }
        holds_more
    }
}

/// Adds `state` to `states`, unless that is past a limit.
pub(super) fn record(state: State, states: &mut Vec<State>, context: &Context) -> Result<(), Stop> {
    context.watch.check()?;
    if states.len() >= context.settings.max_states {
        return Err(Stop::TooManyStates);
    }
    context.memory.reserve((states.len() * (128 + state.size() / 4)) as u64)?;
    states.push(state);
    Ok(())
}

/// Fills `states`, up to the last before one that comes again.
fn run_until_repeat(
    mut driven: Driven,
    start: &State,
    context: &Context,
    states: &mut Vec<State>,
) -> Result<Ending, Stop> {
    let new_stepper = |subject: &Subject| Stepper::new(&subject.whole_step(), Compilation::WHEN_IT_PAYS);
    let mut stepper = new_stepper(&driven.subject);
    let mut state = start.clone();
    let mut block = Vec::new();
    let mut first_seen = FxHashMap::default();
    loop {
        let time = states.len();
        if driven.hold(time, &mut state) && driven.subject.model.update.has_substeps() {
            stepper = new_stepper(&driven.subject);
        }
        // A repeat proves a cycle only once the drives have run out.
        if time >= driven.last_change
            && let Some(transient) = first_seen.insert(state.clone(), time)
        {
            audit_cycle(&driven.subject, &states[transient..])?;
            return Ok(Ending::Cycle { transient });
        }
        block.clear();
        block.extend(state.bits().map(Lanes::splat));
        record(state, states, context)?;
        stepper.advance(&mut block, 1);
        state = first_state(&block);
    }
}

fn audit_cycle(subject: &Subject, cycle: &[State]) -> Result<(), Stop> {
    let mut model = subject.model.clone();
    // A trajectory is shown wherever it ends.
    model.network = model.network.unobserved();
    let subject = Subject { model: &model, ..subject.clone() };
    audit::check_cycles(&subject, &[Attractor::cycle(cycle.to_vec(), None)], Periods::Any, &Watch::default())
}
