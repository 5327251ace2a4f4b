//! What a screen says of one mutant.

use rustc_hash::FxHashSet;

use super::{Mutant, ScreenPlan};
use crate::engines::Attractor;
use crate::ir::{ComponentId, Level, Levels, State};
use crate::study::{Subject, ratio};
use crate::watch::Stop;

/// What a node does across a mutant's attractors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// It is always on. If it has more than two levels, it stays at one of those above 0.
    On,
    /// It is always off.
    Off,
    /// It oscillates on every attractor.
    Oscillates,
    /// It differs between attractors.
    Mixed,
}

impl Activity {
    /// Its name in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::On => "on",
            Self::Off => "off",
            Self::Oscillates => "oscillates",
            Self::Mixed => "mixed",
        }
    }
}

/// What a screen reports of one read-out node, for one mutant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Readout {
    /// What it does across the attractors.
    pub activity: Activity,
    /// The level that it is on at, if it has more than two.
    pub level: Option<u8>,
    /// With basins: the share of time for which it is above 0, averaged over all starting states.
    pub share: Option<f64>,
}

/// How a mutant's attractors differ from the wild type's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// Places in the mutant's list.
    pub gained: Vec<usize>,
    /// Places in the wild type's list.
    pub lost: Vec<usize>,
}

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
        self.readouts = plan.readouts.iter().filter_map(|&component| self.readout(component, subject)).collect();
        if wild_type.stop.is_none() {
            let own = self.comparable(&self.attractors, levels);
            let wild = self.comparable(&wild_type.attractors, levels);
            self.change = Some(Change { gained: missing_from(&own, &wild), lost: missing_from(&wild, &own) });
        }
    }

    /// Whether running it again could add nothing.
    pub fn is_finished(&self) -> bool {
        self.stop.is_none() && self.change.is_some()
    }

    /// `None` if there is no attractor.
    fn readout(&self, component: ComponentId, subject: &Subject) -> Option<Readout> {
        let levels = &subject.model.levels;
        let mut steady_levels =
            self.attractors.iter().map(|attractor| levels.steady_level(&attractor.states, component));
        let first = steady_levels.next()?;
        let (activity, level) = match first {
            _ if steady_levels.any(|other| other != first) => (Activity::Mixed, None),
            None => (Activity::Oscillates, None),
            Some(Level::OFF) => (Activity::Off, None),
            Some(level) if levels.is_multi_valued(component) => (Activity::On, Some(level.number())),
            Some(_) => (Activity::On, None),
        };
        Some(Readout { activity, level, share: self.share_of_time_on(component, subject) })
    }

    /// `None` without basins.
    fn share_of_time_on(&self, component: ComponentId, subject: &Subject) -> Option<f64> {
        let levels = &subject.model.levels;
        self.attractors.first()?.basin.as_ref()?;
        let mut all_states = subject.state_count();
        for &(mutated, _) in &self.mutant {
            all_states /= levels.highest(mutated).and_below().len();
        }
        let share_from = |attractor: &Attractor| {
            let times_on = attractor.states.iter().filter(|state| state.get(levels.first_bit(component))).count();
            Some(ratio(attractor.basin.as_ref()?, &all_states) * (times_on as f64 / attractor.period() as f64))
        };
        self.attractors.iter().map(share_from).sum()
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

/// The cycle with the mutated nodes blanked, so that holding a node is not by itself a change.
fn ignoring(mutant: &Mutant, attractor: &Attractor, levels: &Levels) -> Vec<State> {
    let mut states = attractor.states.clone();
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
