//! A subject as the cells of a population, whose nodes may be driven.

use super::{Drive, Subject};
use crate::engines::runs::{Clock, Event, Population};
use crate::ir::{Draw, Level, Lit, Process};

impl Subject<'_> {
    /// `watched` are wires of `process`, which is the model's. No driven node is held, and the file's own schedules are for the
    /// nodes that are neither.
    pub(super) fn population(
        &self,
        process: Process,
        watched: Vec<Lit>,
        drives: &[Drive<f64>],
        clock: Clock,
    ) -> Population {
        let mut events = Vec::new();
        for (time, draw, _) in self.model.saved.run.iter().flat_map(|run| &run.schedule) {
            let node = draw.components[0];
            if self.held[node].is_none() && drives.iter().all(|drive| drive.component != node) {
                events.push(Event { at: clock.position(*time), draw: draw.clone(), holds: false });
            }
        }
        for Drive { component, changes } in drives {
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
