//! What a screen says of one mutant.

use rustc_hash::FxHashSet;

use super::{Mutant, ScreenPlan};
use crate::engines::Attractor;
use crate::ir::{NodeId, State};
use crate::study::{Subject, ratio};
use crate::watch::Stop;

/// What a node does across a mutant's attractors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// It is always on.
    On,
    /// It is always off.
    Off,
    /// It oscillates on every attractor.
    Oscillates,
    /// It differs between attractors.
    Mixed,
}

impl Activity {
    pub(crate) fn of(node: NodeId, states: &[State]) -> Self {
        match times_on(node, states) {
            0 => Self::Off,
            on if on == states.len() => Self::On,
            _ => Self::Oscillates,
        }
    }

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
    /// With basins: the share of time for which it is on, averaged over all starting states.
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
        self.readouts = plan.readouts.iter().filter_map(|&node| self.readout(node, subject)).collect();
        if wild_type.stop.is_none() {
            let own = self.comparable(&self.attractors);
            let wild = self.comparable(&wild_type.attractors);
            self.change = Some(Change { gained: missing_from(&own, &wild), lost: missing_from(&wild, &own) });
        }
    }

    /// Whether running it again could add nothing.
    pub fn is_finished(&self) -> bool {
        self.stop.is_none() && self.change.is_some()
    }

    /// `None` if there is no attractor.
    fn readout(&self, node: NodeId, subject: &Subject) -> Option<Readout> {
        let mut activities = self.attractors.iter().map(|attractor| Activity::of(node, &attractor.states));
        let first = activities.next()?;
        let activity = if activities.all(|other| other == first) { first } else { Activity::Mixed };
        let all_states = subject.state_count() >> self.mutant.len();
        let share_from = |attractor: &Attractor| {
            let time_on = times_on(node, &attractor.states) as f64 / attractor.period() as f64;
            Some(ratio(attractor.basin.as_ref()?, &all_states) * time_on)
        };
        Some(Readout { activity, share: self.attractors.iter().map(share_from).sum() })
    }

    fn comparable(&self, attractors: &[Attractor]) -> Vec<Vec<State>> {
        attractors.iter().map(|attractor| ignoring(&self.mutant, attractor)).collect()
    }
}

fn times_on(node: NodeId, states: &[State]) -> usize {
    states.iter().filter(|state| state.get(node)).count()
}

/// The places of the cycles of `list` that `other` lacks.
fn missing_from(list: &[Vec<State>], other: &[Vec<State>]) -> Vec<usize> {
    let other: FxHashSet<&Vec<State>> = other.iter().collect();
    (0..list.len()).filter(|&place| !other.contains(&list[place])).collect()
}

/// The cycle with the mutated nodes blanked, so that holding a node is not by itself a change.
fn ignoring(mutant: &Mutant, attractor: &Attractor) -> Vec<State> {
    let mut states = attractor.states.clone();
    for state in &mut states {
        for &(node, _) in mutant {
            state.set(node, false);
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
        let mutant = vec![(NodeId::new(0), true)];
        assert_eq!(ignoring(&mutant, &cycle("01 11")), cycle("01").states);
        assert_eq!(ignoring(&mutant, &cycle("00 01 10 11")), cycle("00 01").states);
        assert_eq!(ignoring(&mutant, &cycle("01 10")), cycle("00 01").states);
    }
}
