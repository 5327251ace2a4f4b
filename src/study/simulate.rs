//! One trajectory, from its start to its attractor.

use rustc_hash::FxHashMap;

use super::{Heading, Subject, audit};
use crate::engines::{Attractor, Context, Periods};
use crate::ids::Id;
use crate::ir::{Lit, NodeId, State};
use crate::jit::{Compilation, Lanes, Stepper, unpack_states};
use crate::watch::{Stop, Watch};

/// From each of `changes`' times on, the node is held at that value.
pub struct Schedule {
    pub node: NodeId,
    /// In order of time.
    pub changes: Vec<(usize, bool)>,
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
        let mut stepper = Stepper::new(&subject.model.network, Compilation::WhenItPays);
        let mut block: Vec<Lanes> = start.bits().map(Lanes::splat).collect();
        // A repeat proves a cycle only once the schedules have run out.
        let last_change = schedules.iter().filter_map(|schedule| Some(schedule.changes.last()?.0)).max().unwrap_or(0);
        let held: Vec<(NodeId, bool)> = subject.held_nodes().collect();
        let (mut states, mut seen) = (Vec::new(), FxHashMap::default());
        let transient = loop {
            let time = states.len();
            let current = |schedule: &Schedule| {
                let &(_, value) =
                    schedule.changes[..schedule.changes.partition_point(|change| change.0 <= time)].last()?;
                Some((schedule.node, value))
            };
            held.iter()
                .copied()
                .chain(schedules.iter().filter_map(current))
                .for_each(|(node, value)| block[node.index()] = Lanes::splat(value));
            let state = unpack_states(&block, 1).remove(0);
            if let Some(first) = (time >= last_change).then(|| seen.insert(state.clone(), time)).flatten() {
                break Ok(first);
            }
            let room = if time < context.settings.max_states {
                context.reserve((time * (128 + block.len() / 4)) as u64)
            } else {
                Err(Stop::TooManyStates)
            };
            if let Err(stop) = context.watch.check().and(room) {
                break Err(stop);
            }
            states.push(state);
            stepper.advance(&mut block, 1);
        };
        let transient = transient.and_then(|first| audit_cycle(subject, schedules, &states[first..]).map(|()| first));
        if transient.is_err_and(Stop::is_urgent) {
            states.truncate(subject.states_shown_in_a_moment());
        }
        Self { heading: subject.heading(context), states, transient }
    }
}

fn audit_cycle(subject: &Subject, schedules: &[Schedule], cycle: &[State]) -> Result<(), Stop> {
    let mut model = subject.model.clone();
    // A trajectory is shown wherever it ends.
    model.network.invariant = Lit::TRUE;
    let mut subject = Subject { model: &model, ..subject.clone() };
    for schedule in schedules {
        subject.held[schedule.node] = schedule.changes.last().map(|&(_, value)| value);
    }
    audit::check_cycles(&subject, &[Attractor::new(cycle.to_vec(), None)], Periods::Any, &Watch::default())
}
