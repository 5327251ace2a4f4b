//! What a read-out does on some attractors.

use std::collections::BTreeMap;

/// The least and the greatest value of a read-out on an attractor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Extent {
    pub low: i64,
    pub high: i64,
}

impl Extent {
    pub fn steady(value: i64) -> Self {
        Self { low: value, high: value }
    }

    pub fn oscillates(self) -> bool {
        self.low != self.high
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// What a read-out does on a set of attractors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// It is always on. If it has levels or is a score, it stays at one value other than 0.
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
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Readout {
    /// What it does across the attractors.
    pub activity: Activity,
    /// The level that it is on at, if it has levels or is a score.
    pub level: Option<i64>,
    /// The least and the greatest value, if it oscillates and has levels or is a score.
    pub range: Option<[i64; 2]>,
    /// In a screen with basins: the share of time for which it is above 0, averaged over all starting states.
    pub share: Option<f64>,
    /// In an asynchronous screen with basins: the share of the starting states that can reach an attractor on which it stays above 0.
    pub weak_share: Option<f64>,
    /// The share that can reach no other.
    pub strong_share: Option<f64>,
    /// If it is mixed, in what proportions.
    pub proportions: Option<Proportions>,
}

/// On how many attractors a read-out does each thing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proportions {
    /// For each level, those on which it stays there.
    pub at_level: BTreeMap<i64, u32>,
    /// Those on which it changes.
    pub oscillating: u32,
}

impl Readout {
    pub(crate) fn new(activity: Activity) -> Self {
        Self {
            activity,
            level: None,
            range: None,
            share: None,
            weak_share: None,
            strong_share: None,
            proportions: None,
        }
    }

    pub(crate) fn uniform(extent: Extent, has_levels: bool) -> Self {
        if extent.oscillates() {
            Self { range: has_levels.then_some([extent.low, extent.high]), ..Self::new(Activity::Oscillates) }
        } else if extent.low == 0 {
            Self::new(Activity::Off)
        } else {
            Self { level: has_levels.then_some(extent.low), ..Self::new(Activity::On) }
        }
    }

    /// From its extent on each attractor. `None` if there is no attractor.
    pub(crate) fn across(extents: &[Extent], has_levels: bool) -> Option<Self> {
        let overall = extents.iter().copied().reduce(Extent::join)?;
        if !overall.oscillates() || extents.iter().all(|extent| extent.oscillates()) {
            return Some(Self::uniform(overall, has_levels));
        }
        let mut proportions = Proportions::default();
        for extent in extents {
            if extent.oscillates() {
                proportions.oscillating += 1;
            } else {
                *proportions.at_level.entry(extent.low).or_default() += 1;
            }
        }
        Some(Self { proportions: Some(proportions), ..Self::new(Activity::Mixed) })
    }
}
