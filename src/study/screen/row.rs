//! What a screen says of one mutant.

use rustc_hash::FxHashSet;

use super::{Mutant, ScreenPlan};
use crate::engines::Attractor;
use crate::ir::{Level, Levels, Space, State};
use crate::study::signals::Course;
use crate::study::{Readout, Signals, Subject, ratio};
use crate::watch::Stop;

/// How a mutant's attractors differ from the wild type's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// Places in the mutant's list.
    pub gained: Vec<usize>,
    /// Places in the wild type's list.
    pub lost: Vec<usize>,
}

#[derive(Clone)]
pub struct Row {
    pub mutant: Mutant,
    pub stop: Option<Stop>,
    /// Each period with its number of attractors.
    pub periods: Vec<(usize, usize)>,
    /// `None` unless both lists are complete.
    pub change: Option<Change>,
    /// Empty if the list is incomplete.
    pub readouts: Vec<Readout>,
    pub attractors: Vec<Attractor>,
}

impl Row {
    /// A row with only the list.
    pub(super) fn new(mutant: &Mutant, attractors: Vec<Attractor>, stop: Option<Stop>) -> Self {
        let by_period = attractors.chunk_by(|a, b| a.period() == b.period());
        let periods = by_period.map(|same| (same[0].period(), same.len())).collect();
        Self { mutant: mutant.clone(), stop, periods, change: None, readouts: Vec::new(), attractors }
    }

    /// Adds the read-outs and the change, as far as the lists are complete.
    pub(super) fn summarise(&mut self, subject: &Subject, plan: &ScreenPlan, wild_type: &Self) {
        if self.stop.is_some() {
            return;
        }
        let levels = &subject.model.levels;
        if self.states_are_whole() {
            self.readouts = self.readouts(&plan.readouts, subject);
        }
        if wild_type.stop.is_none() {
            let own = self.comparable(&self.attractors, levels);
            let wild = self.comparable(&wild_type.attractors, levels);
            self.change = Some(Change { gained: missing_from(&own, &wild), lost: missing_from(&wild, &own) });
        }
    }

    /// Whether the list has every state of each attractor.
    pub(super) fn states_are_whole(&self) -> bool {
        self.attractors.iter().all(|attractor| attractor.space.as_deref().is_none_or(Space::is_one_state))
    }

    pub fn count(&self) -> usize {
        self.periods.iter().map(|(_, count)| count).sum()
    }

    /// Whether running it again could add nothing.
    pub fn is_finished(&self) -> bool {
        self.stop.is_none() && self.change.is_some()
    }

    /// There are none if there is no attractor.
    fn readouts(&self, signals: &Signals, subject: &Subject) -> Vec<Readout> {
        if signals.names.is_empty() {
            return Vec::new();
        }
        let courses: Vec<Vec<Course>> =
            self.attractors.iter().map(|attractor| signals.courses(&attractor.states)).collect();
        let shares = self.basin_shares(subject);
        let mut readouts = Vec::new();
        for (signal, name) in signals.names.iter().enumerate() {
            let steady_levels: Vec<Option<Level>> =
                courses.iter().map(|of_each| of_each[signal].steady_level).collect();
            let Some(readout) = Readout::across(&steady_levels, name.has_levels) else { break };
            let time_on = |shares: &Vec<f64>| {
                shares.iter().zip(&courses).map(|(share, of_each)| share * of_each[signal].time_on).sum()
            };
            readouts.push(Readout { share: shares.as_ref().map(time_on), ..readout });
        }
        readouts
    }

    /// `None` without basins.
    fn basin_shares(&self, subject: &Subject) -> Option<Vec<f64>> {
        self.attractors.first()?.basin.as_ref()?;
        let mut all_states = subject.state_count();
        for &(mutated, _) in &self.mutant {
            all_states /= subject.model.levels.highest(mutated).and_below().len();
        }
        self.attractors.iter().map(|attractor| Some(ratio(attractor.basin.as_ref()?, &all_states))).collect()
    }

    fn comparable(&self, attractors: &[Attractor], levels: &Levels) -> Vec<Vec<State>> {
        attractors.iter().map(|attractor| ignoring(&self.mutant, attractor, levels)).collect()
    }
}

/// The places of the cycles of `list` that `other` lacks.
fn missing_from(list: &[Vec<State>], other: &[Vec<State>]) -> Vec<usize> {
    let other: FxHashSet<&Vec<State>> = other.iter().collect();
    (0..list.len()).filter(|&place| !other.contains(&list[place])).collect()
}

/// The cycle, or the corners of the space, with the mutated nodes blanked, so that holding a node is not by itself a change.
fn ignoring(mutant: &Mutant, attractor: &Attractor, levels: &Levels) -> Vec<State> {
    let mut states = match attractor.space.as_deref() {
        Some(Space { low, high }) => vec![low.clone(), high.clone()],
        None => attractor.states.clone(),
    };
    for state in &mut states {
        for &(component, _) in mutant {
            levels.set(state, component, Level::OFF);
        }
    }
    let length = states.len();
    let repeats_after =
        |&period: &usize| length.is_multiple_of(period) && states[period..] == states[..length - period];
    let period = (1..length).find(repeats_after).unwrap_or(length);
    states.truncate(period);
    // A state can now occur twice in a turn, but then the cycle is no mutant's, and matches none.
    Attractor::new(states, None).states
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::ComponentId;

    fn cycle(states: &str) -> Attractor {
        Attractor::new(states.split(' ').map(|state| State::parse(state).unwrap()).collect(), None)
    }

    #[test]
    fn a_cycle_shortens_when_only_the_mutated_node_made_it_long() {
        let mutant = vec![(ComponentId::new(0), Level::ON)];
        let ignoring = |mutant, attractor: &Attractor| ignoring(mutant, attractor, &Levels::boolean(2));
        assert_eq!(ignoring(&mutant, &cycle("01 11")), cycle("01").states);
        assert_eq!(ignoring(&mutant, &cycle("00 01 10 11")), cycle("00 01").states);
        assert_eq!(ignoring(&mutant, &cycle("01 10")), cycle("00 01").states);
    }
}
