//! The parts of a search that can be switched off, so that the worth of each can be measured.

macro_rules! techniques {
    ($($(#[doc = $doc:literal])+ $variant:ident = $name:literal,)*) => {
        /// An engine, or a way of speeding one up. A complete result never depends on it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Technique {
            $($(#[doc = $doc])+ $variant,)*
        }

        impl Technique {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn help(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($doc),+).trim().trim_end_matches('.'),)*
                }
            }

            /// Its name in `--without` and in what `-v` shows.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

impl Technique {
    /// Whether random runs use it. All the others are for searches.
    pub(crate) fn is_of_runs(self) -> bool {
        self == Self::Chart
    }
}

techniques! {
    /// Visiting every state with compiled code.
    Enumeration = "enumeration",
    /// The SAT solver, for attractors and for trap spaces.
    Sat = "sat",
    /// Binary decision diagrams, for attractors and for trap spaces.
    Bdd = "bdd",
    /// Counting fixed points as the solutions of their equations.
    Counter = "counter",
    /// Random walks, for asynchronous attractors.
    Walks = "walks",
    /// Random paths from a start, which show most of what it reaches.
    Scouts = "scouts",
    /// Random runs look their jumps up, where the states are few.
    Chart = "chart",
    /// Solving once for each value of a node that is steady on every attractor.
    Splitting = "splitting",
    /// Finding the attractors before their basins.
    AttractorsFirst = "attractors-first",
    /// Growing basins in BDDs whose order of the variables follows the update.
    LayeredBasins = "layered-basins",
    /// Growing basins in ordinary BDDs.
    BddBasins = "bdd-basins",
    /// Solving independent parts apart.
    Parts = "parts",
    /// Remembering the answers to pieces that come up again.
    Memo = "memo",
    /// The costly passes, before enumeration and BDDs.
    CostlyPasses = "costly-passes",
    /// Following the states that are a flip from an attractor which the solver has found.
    Neighbours = "neighbours",
    /// The small solver whose clauses hold at every update.
    SlidingSolver = "sliding-solver",
    /// Repeating CaDiCaL's lemmas along the path.
    RepeatedLemmas = "repeated-lemmas",
    /// Looking for closed paths, under a bound on periods.
    ClosedPaths = "closed-paths",
    /// Improving the order of the variables in ordinary BDDs.
    Sifting = "sifting",
    /// Enumerating states that have the same successor as one.
    Classes = "classes",
    /// Enumerating one state for all its images under a symmetry.
    Symmetry = "symmetry",
    /// Counting the successors of all states before following them.
    Windows = "windows",
    /// Running from one landmark among the states to the next, where states do not merge.
    Landmarks = "landmarks",
    /// Updating 512 states at once, where the processor can.
    Avx512 = "avx512",
}
