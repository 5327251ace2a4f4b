//! A subject as the cells of a population, whose nodes may be driven.

use super::Subject;
use crate::engines::runs::{Clock, Event, Population};
use crate::ir::{ComponentId, Draw, Level, Lit, Process};

/// From each of `changes`' times on, the component is held at that level.
#[derive(Clone, Debug)]
pub struct TimedDrive {
    pub component: ComponentId,
    /// In order of time.
    pub changes: Vec<(f64, Level)>,
}

impl Subject<'_> {
    /// `watched` are wires of `process`, which is the model's. No driven node is held, and the file's own schedules are for the
    /// nodes that are neither.
    pub(super) fn population(
        &self,
        process: Process,
        watched: Vec<Lit>,
        drives: &[TimedDrive],
        clock: Clock,
    ) -> Population {
        let mut events = Vec::new();
        for (time, draw, _) in self.model.saved.run.iter().flat_map(|run| &run.schedule) {
            let node = draw.components[0];
            if self.held[node].is_none() && drives.iter().all(|drive| drive.component != node) {
                events.push(Event { at: clock.position(*time), draw: draw.clone(), holds: false });
            }
        }
        for TimedDrive { component, changes } in drives {
            let event = |&(time, level): &(f64, Level)| Event {
                at: clock.position(time),
                draw: Draw::among(*component, [level]),
                holds: true,
            };
            events.extend(changes.iter().map(event));
        }
        events.sort_by(|a, b| a.at.total_cmp(&b.at));
        Population {
            process,
            watched,
            held: self.held_components().map(|(node, _)| node).collect(),
            start: self.whole_start(),
            events,
        }
    }
}
