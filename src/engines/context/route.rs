//! Coverage marks: the routes that a search can take, which the property tests prove that they reach.
//!
//! A search runs on several threads, so the marks are kept with the run and not, as `cov-mark` keeps them,
//! with the thread.

macro_rules! routes {
    ($($name:ident),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Route {
            $($name),*
        }

        #[cfg(test)]
        impl Route {
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

impl Route {
    pub(super) fn bit(self) -> u64 {
        1 << self as u32
    }
}

routes![
    TooManyInputs,
    FalseOverflow,
    IndependentParts,
    Split,
    ParallelSplit,
    RememberedPiece,
    CostlyPasses,
    TwoAtOnce,
    Resumed,
    RivalWins,
    SuccessorTable,
    Landmarks,
    Leaders,
    StagesOfLandmarks,
    Orbits,
    MergedClasses,
    Windows,
    SeveralFunnels,
    SpillPouredBack,
    EarlyDrain,
    GatheredStatesRunOn,
    ShortCycles,
    ClosedPaths,
    SolverFindsAttractor,
    LongerPath,
    SlidingSolver,
    LemmasHandedOver,
    RepeatedLemma,
    BddCollection,
    Sifting,
    LargerBddRoom,
    SeveralClusters,
    PeriodsByBdds,
    PeriodsByFollowing,
    BasinsBackwards,
    BasinsByLayers,
    LayersSifted,
    TripsCross,
    BasinsDivided,
    BasinsByEnumeration,
    BasinsOfJoinedParts,
    NoNegativeCycle,
    SmallerTrapSpace,
    TrapSpacesByBdds,
    RandomWalks,
    UndecidedCandidates,
    CandidateDropped,
    LargerBudgetOfSets,
];

#[cfg(test)]
impl Route {
    /// Whether only a search under asynchronous or permissive update takes it.
    pub fn is_for_spaces(self) -> bool {
        self as u32 >= Self::NoNegativeCycle as u32
    }
}
