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

routes![
    TooManyInputs,
    FalseOverflow,
    IndependentParts,
    Split,
    ParallelSplit,
    RememberedPiece,
    CostlyPasses,
    Race,
    SolverWins,
    SplittingWins,
    BddsWin,
    EnumerationTakesOver,
    SuccessorTable,
    MergedClasses,
    SeveralFunnels,
    EarlyDrain,
    GatheredStatesRunOn,
    ClosedPaths,
    SolverFindsAttractor,
    LongerPath,
    RepeatedLemma,
    Trie,
    BddCollection,
    Sifting,
    LargerBddRoom,
    SeveralClusters,
    PeriodsByBdds,
    PeriodsByFollowing,
    BasinsByBdds,
    BasinsByEnumeration,
    BasinsOfJoinedParts,
];
