//! One trajectory, from its start to its attractor.

use rustc_hash::FxHashMap;

use super::{Heading, Subject, audit};
use crate::engines::{Attractor, Context, Periods};
use crate::ids::Id;
use crate::ir::{ComponentId, Level, State};
use crate::jit::{Compilation, Lanes, Stepper, unpack_states};
use crate::watch::{Stop, Watch};

/// From each of `changes`' times on, the component is held at that level.
pub struct Schedule {
    pub component: ComponentId,
    /// In order of time.
    pub changes: Vec<(usize, Level)>,
}

impl Schedule {
    fn level_at(&self, time: usize) -> Option<Level> {
        let past = self.changes.partition_point(|&(start, _)| start <= time);
        self.changes[..past].last().map(|&(_, level)| level)
    }

    fn last_change(&self) -> usize {
        self.changes.last().map_or(0, |&(time, _)| time)
    }
}

pub struct Trajectory {
    pub heading: Heading,
    /// The transient, then one turn of the cycle.
    pub states: Vec<State>,
    /// The number of updates before the cycle, or why that is not known.
    pub transient: Result<usize, Stop>,
}

impl Trajectory {
    pub fn period(&self) -> Option<usize> {
        self.transient.ok().map(|transient| self.states.len() - transient)
    }

    pub fn follow(subject: &Subject, start: &State, schedules: &[Schedule], context: &Context) -> Self {
        let mut states = Vec::new();
        let transient = run_until_repeat(subject, start, schedules, context, &mut states);
        if transient.is_err_and(Stop::is_urgent) {
            states.truncate(subject.states_shown_in_a_moment());
        }
        Self { heading: subject.heading(context.settings.periods), states, transient }
    }
}

/// Fills `states`, and returns the time of the state that the last one leads back to.
fn run_until_repeat(
    subject: &Subject,
    start: &State,
    schedules: &[Schedule],
    context: &Context,
    states: &mut Vec<State>,
) -> Result<usize, Stop> {
    let mut stepper = Stepper::new(&subject.model.network, Compilation::WhenItPays);
    let mut block: Vec<Lanes> = start.bits().map(Lanes::splat).collect();
    let levels = &subject.model.levels;
    let held: Vec<(ComponentId, Level)> = subject.held_components().collect();
    let last_change = schedules.iter().map(Schedule::last_change).max().unwrap_or(0);
    let mut first_seen = FxHashMap::default();
    loop {
        let time = states.len();
        let driven = schedules.iter().filter_map(|schedule| Some((schedule.component, schedule.level_at(time)?)));
        for (component, level) in held.iter().copied().chain(driven) {
            for (bit, is_on) in levels.bits(component).zip(level.bits(levels.highest(component))) {
                block[bit.index()] = Lanes::splat(is_on);
            }
        }
        let state = unpack_states(&block, 1).remove(0);
        // A repeat proves a cycle only once the schedules have run out.
        if time >= last_change
            && let Some(first) = first_seen.insert(state.clone(), time)
        {
            audit_cycle(subject, schedules, &states[first..])?;
            return Ok(first);
        }
        context.watch.check()?;
        if time >= context.settings.max_states {
            return Err(Stop::TooManyStates);
        }
        context.memory.reserve((time * (128 + block.len() / 4)) as u64)?;
        states.push(state);
        stepper.advance(&mut block, 1);
    }
}

fn audit_cycle(subject: &Subject, schedules: &[Schedule], cycle: &[State]) -> Result<(), Stop> {
    let mut model = subject.model.clone();
    // A trajectory is shown wherever it ends.
    model.network = model.network.unobserved();
    let mut subject = Subject { model: &model, ..subject.clone() };
    for schedule in schedules {
        subject.held[schedule.component] = schedule.changes.last().map(|&(_, level)| level);
    }
    audit::check_cycles(&subject, &[Attractor::new(cycle.to_vec(), None)], Periods::Any, &Watch::default())
}
