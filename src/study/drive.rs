//! A node whose level follows a schedule.

use crate::ir::{ComponentId, Level};

/// From each of `changes`' times on, the component is held at that level. A time is a step, unless it is an `f64`.
#[derive(Clone, Debug)]
pub struct Drive<Time = usize> {
    pub component: ComponentId,
    /// In order of time.
    pub changes: Vec<(Time, Level)>,
}

impl Drive<f64> {
    /// The level that it holds its node at from time 0, if any.
    pub fn first_level(&self) -> Option<Level> {
        self.changes.first().filter(|&&(time, _)| time == 0.0).map(|&(_, level)| level)
    }

    /// Its times must be whole.
    pub fn by_step(&self) -> Drive {
        let changes = self.changes.iter().map(|&(time, level)| (time as usize, level)).collect();
        Drive { component: self.component, changes }
    }
}

impl Drive {
    pub(super) fn level_at(&self, time: usize) -> Option<Level> {
        let past = self.changes.partition_point(|&(start, _)| start <= time);
        self.changes[..past].last().map(|&(_, level)| level)
    }

    pub fn last_change(&self) -> usize {
        self.changes.last().map_or(0, |&(time, _)| time)
    }
}
