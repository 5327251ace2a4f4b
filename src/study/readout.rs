//! What a read-out does on some attractors.

use crate::ir::Level;

/// What a read-out does on a set of attractors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// It is always on. If it has more than two levels, it stays at one of those above 0.
    On,
    /// It is always off.
    Off,
    /// It changes on every attractor.
    Oscillates,
    /// The attractors disagree.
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

/// What a read-out does in one mutant, or in one phenotype.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Readout {
    /// What it does across the attractors.
    pub activity: Activity,
    /// The level that it is on at, if it has more than two.
    pub level: Option<u8>,
    /// In a screen with basins: the share of time for which it is above 0, averaged over all starting states.
    pub share: Option<f64>,
    /// If it is mixed, in what proportions.
    pub proportions: Option<Proportions>,
}

/// On how many attractors a read-out does each thing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proportions {
    /// For each level from 0, those on which it stays there.
    pub at_level: [u32; 10],
    /// Those on which it changes.
    pub oscillating: u32,
}

impl Readout {
    /// A `steady_level` of `None` oscillates.
    pub(crate) fn uniform(steady_level: Option<Level>, has_levels: bool) -> Self {
        let (activity, level) = match steady_level {
            None => (Activity::Oscillates, None),
            Some(Level::OFF) => (Activity::Off, None),
            Some(level) if has_levels => (Activity::On, Some(level.number())),
            Some(_) => (Activity::On, None),
        };
        Self { activity, level, share: None, proportions: None }
    }

    /// From its steady level on each attractor. `None` if there is no attractor.
    pub(crate) fn across(steady_levels: &[Option<Level>], has_levels: bool) -> Option<Self> {
        let &first = steady_levels.first()?;
        if steady_levels.iter().all(|&level| level == first) {
            return Some(Self::uniform(first, has_levels));
        }
        let mut proportions = Proportions::default();
        for level in steady_levels {
            match level {
                Some(level) => proportions.at_level[usize::from(level.number())] += 1,
                None => proportions.oscillating += 1,
            }
        }
        Some(Self { activity: Activity::Mixed, level: None, share: None, proportions: Some(proportions) })
    }
}
