//! One random path under asynchronous or permissive update.
//!
//! An asynchronous step updates one of the nodes that would change, each in proportion to its rate.
//!
//! In a permissive step, nodes that are changing may be read as either value. Some nodes that can change start to, which may let
//! others start, for a random number of rounds. Then each settles: at its new value, or at its old one if its rule can bring it
//! back. Any state that the most permissive mode can reach may come of one step.

use super::simulate::{Driven, Ending, record};
use super::{Drive, Subject, Trajectory};
use crate::engines::{Bounds, Context, Percolated};
use crate::ir::{ComponentId, Level, Levels, Mode, NodeId, Process, Space, State, Values};
use crate::random::Random;
use crate::system::System;
use crate::watch::{Halt, Stop};

#[derive(Clone, Copy, Default)]
pub struct Wandering {
    pub seed: u64,
    /// `None` for ten for each node.
    pub steps: Option<usize>,
}

impl Trajectory {
    /// It ends after its steps, or at a fixed point once the drives have run out. They must not outlast the steps.
    pub fn wander(subject: &Subject, start: &State, drives: &[Drive], wandering: Wandering, context: &Context) -> Self {
        let mut states = Vec::new();
        let ending = take_steps(Driven::new(subject, drives), start.clone(), wandering, context, &mut states);
        Self::new(subject, states, ending, context)
    }
}

fn take_steps(
    mut driven: Driven,
    mut state: State,
    wandering: Wandering,
    context: &Context,
    states: &mut Vec<State>,
) -> Result<Ending, Stop> {
    const STEPS_PER_NODE: usize = 10;
    let model = driven.subject.model;
    let usual_steps = driven.last_change + STEPS_PER_NODE * model.components.len();
    let steps = wandering.steps.unwrap_or(usual_steps);
    // The same seed may have drawn the start, and the path must not follow from that.
    let mut random = Random::new(!wandering.seed);
    let bounds = match model.update.mode() {
        Mode::Permissive => Some(Bounds::of(&model.network, context).map_err(Halt::outside_a_race)?),
        Mode::Asynchronous | Mode::Deterministic => None,
    };
    let unheld = Subject::new(model);
    let system = unheld.whole_system();
    let process = model.kinetics.is_some().then(|| Process::of(model));
    loop {
        let time = states.len();
        driven.hold(time, &mut state);
        record(state.clone(), states, context)?;
        let free = driven.subject.free_components();
        let next = match (&bounds, &process) {
            (Some(bounds), _) => {
                PermissiveStep { bounds, levels: &model.levels, from: &state }.take(&free, &mut random)
            }
            (None, Some(process)) => weighted_step(process, &system, &state, &free, &mut random),
            (None, None) => asynchronous_step(&system, &state, &free, &mut random),
        };
        if next.is_none() && time >= driven.last_change {
            return Ok(Ending::Cycle { transient: time });
        }
        if time >= steps {
            let rules = Percolated::without_percolating(&model.network, driven.subject.held_bits());
            let mut spaces = rules.spaces_round(&[&state], context).map_err(Halt::outside_a_race)?;
            return Ok(Ending::Within(spaces.remove(0)));
        }
        state = next.unwrap_or(state);
    }
}

/// `None` if none of `free` can change.
pub(super) fn asynchronous_step(
    system: &System,
    state: &State,
    free: &[ComponentId],
    random: &mut Random,
) -> Option<State> {
    let mut successors: Vec<State> = system.asynchronous_successors(state, free).collect();
    let place = random.below(successors.len());
    (place < successors.len()).then(|| successors.swap_remove(place))
}

/// The same, by the rates of `process`.
fn weighted_step(
    process: &Process,
    system: &System,
    state: &State,
    free: &[ComponentId],
    random: &mut Random,
) -> Option<State> {
    let values = process.network.circuit.evaluate(|bit| state.get(bit));
    let rate_to = |next: &State| {
        let bit = state.differences(next).next().expect("a step changes a bit");
        process.rate(process.levels.owner(bit), state.get(bit), |wire| values.of(wire))
    };
    // Each move has a clock of its own, and the first to ring wins.
    let timed = system.asynchronous_successors(state, free).map(|next| (random.waiting_time() / rate_to(&next), next));
    timed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, next)| next)
}

pub(super) struct PermissiveStep<'a> {
    pub bounds: &'a Bounds,
    pub levels: &'a Levels,
    pub from: &'a State,
}

impl PermissiveStep<'_> {
    /// `None` if none of `free` can change.
    pub fn take(&self, free: &[ComponentId], random: &mut Random) -> Option<State> {
        let mut space = Space::of_state(self.from);
        let mut goes_on = true;
        while goes_on {
            goes_on = self.start_some(free, &mut space, random) && random.bit();
        }
        if space.is_one_state() {
            return None;
        }
        let values = self.bounds.evaluate(&space);
        let mut next = self.from.clone();
        for component in self.levels.free_components(&space) {
            let [low, high] = self.levels.range(&space, component);
            let may_settle = |&level: &Level| level >= low && self.may_settle(component, level, &space, &values);
            let choices: Vec<Level> = high.and_below().filter(may_settle).collect();
            self.levels.set(&mut next, component, choices[random.below(choices.len())]);
        }
        Some(next)
    }

    fn can_become(&self, bit: NodeId, value: bool, values: &Values) -> bool {
        let range = self.bounds.rules[bit];
        values.of(if value { range.high } else { !range.low })
    }

    /// Widens `space` by one or more of the components that can leave it. Returns whether any can.
    fn start_some(&self, free: &[ComponentId], space: &mut Space, random: &mut Random) -> bool {
        let values = self.bounds.evaluate(space);
        let can_leave =
            |bit: NodeId, space: &Space| space.value(bit).is_some_and(|now| self.can_become(bit, !now, &values));
        let mut ready = free.to_vec();
        ready.retain(|&component| self.levels.bits(component).any(|bit| can_leave(bit, space)));
        random.shuffle(&mut ready);
        for &component in ready.iter().take(1 + random.below(ready.len())) {
            for bit in self.levels.bits(component) {
                if can_leave(bit, space) {
                    space.low.set(bit, false);
                    space.high.set(bit, true);
                }
            }
        }
        !ready.is_empty()
    }

    /// A bit that has started to change keeps its old value only if its rule can bring it back.
    fn may_settle(&self, component: ComponentId, level: Level, space: &Space, values: &Values) -> bool {
        let mut bits = self.levels.bits(component).zip(level.bits(self.levels.highest(component)));
        bits.all(|(bit, value)| {
            space.value(bit).is_some() || value != self.from.get(bit) || self.can_become(bit, value, values)
        })
    }
}
