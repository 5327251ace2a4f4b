//! What a screen says of one mutant.

use num_bigint::BigUint;

use super::{Chances, Change, Mutant};
use crate::engines::Attractor;
use crate::ir::Number;
use crate::study::signals::Course;
use crate::study::{Details, Extent, Readout, Signals, ratio};
use crate::watch::Stop;

#[derive(Clone)]
pub struct Row {
    pub mutant: Mutant,
    pub name: Option<String>,
    /// Its other mutations and its own start, as the options take them.
    pub edits: Vec<String>,
    pub start: Option<String>,
    pub defined: Vec<(String, Number)>,
    pub chances: Option<Chances>,
    pub stop: Option<Stop>,
    /// Each period with its number of attractors.
    pub periods: Vec<(usize, usize)>,
    /// `None` unless both lists are complete.
    pub change: Option<Change>,
    /// Empty if the list is incomplete.
    pub readouts: Vec<Readout>,
    pub attractors: Vec<Attractor>,
    /// For each of those, or for none.
    pub details: Vec<Details>,
}

impl Row {
    /// A row with only the list.
    pub(super) fn new(mutant: &Mutant, attractors: Vec<Attractor>, stop: Option<Stop>) -> Self {
        let by_period = attractors.chunk_by(|a, b| a.states().len() == b.states().len());
        let periods = by_period.map(|same| (same[0].states().len(), same.len())).collect();
        let (name, edits, start, details) = Default::default();
        Self {
            mutant: mutant.clone(),
            name,
            edits,
            start,
            defined: Vec::new(),
            chances: None,
            stop,
            periods,
            change: None,
            readouts: Vec::new(),
            attractors,
            details,
        }
    }

    /// Whether the list has every state of each attractor.
    pub(super) fn states_are_whole(&self) -> bool {
        self.attractors.iter().all(|attractor| attractor.period().is_some())
    }

    pub fn count(&self) -> usize {
        self.periods.iter().map(|(_, count)| count).sum()
    }

    /// Whether running it again could add nothing.
    pub fn is_finished(&self) -> bool {
        self.stop.is_none() && (self.change.is_some() || self.chances.is_some())
    }

    /// There are none if there is no attractor. Basins are out of `total`.
    pub(super) fn listed_readouts(&self, signals: &Signals, total: &BigUint) -> Vec<Readout> {
        if signals.names.is_empty() {
            return Vec::new();
        }
        let courses: Vec<Vec<Course>> =
            self.attractors.iter().map(|attractor| signals.courses(attractor.states())).collect();
        let shares: Option<Vec<f64>> =
            self.attractors.iter().map(|attractor| Some(ratio(attractor.basin.as_ref()?, total))).collect();
        let mut readouts = Vec::new();
        for (signal, name) in signals.names.iter().enumerate() {
            let extents: Vec<Extent> = courses.iter().map(|of_each| of_each[signal].extent).collect();
            let Some(readout) = Readout::across(&extents, name.has_levels) else { break };
            let time_on = |shares: &Vec<f64>| {
                shares.iter().zip(&courses).map(|(share, of_each)| share * of_each[signal].time_on).sum()
            };
            readouts.push(Readout { share: shares.as_ref().map(time_on), ..readout });
        }
        readouts
    }
}
