//! The kinds of work that options are given to.

use super::Question;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Ask(Question),
    Phenotypes(Question),
    Shard(Question),
    Screen,
    Interventions,
    Query,
    /// The interaction graph, with an attractor on it.
    Painting,
    Trajectory,
    Transients,
    /// The passes, or a form of the model after them.
    Reduction,
    Unfolding,
    Conversion,
    InteractionGraph,
    StateGraph,
    Test,
    ComparisonOfAttractors,
    ComparisonOfFunctions,
    Verification,
    Synthesis,
    SavedList,
}

impl Task {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Ask(Question::Samples { .. }) | Self::Phenotypes(Question::Samples { .. }) => "samples",
            Self::Ask(Question::Attractors) => "a list",
            Self::Ask(Question::Basins) => "basins",
            Self::Ask(Question::Count) => "a count",
            Self::Phenotypes(_) => "phenotypes",
            Self::Shard(_) => "a shard of an enumeration",
            Self::Screen => "a screen",
            Self::Interventions => "interventions",
            Self::Query => "a formula",
            Self::Painting => "the interaction graph",
            Self::Trajectory => "a trajectory",
            Self::Transients => "transients",
            Self::Reduction => "the compiler's forms",
            Self::Unfolding => "the unfolding",
            Self::Conversion => "a conversion",
            Self::InteractionGraph => "the interaction graph",
            Self::StateGraph => "the state graph",
            Self::Test => "a test, which sets its own model up",
            Self::ComparisonOfAttractors => "a comparison of attractors",
            Self::ComparisonOfFunctions => "a comparison of rules or of output functions",
            Self::Verification => "a proof, which takes the set-up from its result",
            Self::SavedList => "the list of what is saved",
            Self::Synthesis => "a synthesis",
        }
    }

    pub fn question(self) -> Option<Question> {
        match self {
            Self::Ask(question) | Self::Phenotypes(question) | Self::Shard(question) => Some(question),
            _ => None,
        }
    }

    pub fn is_sampled(self) -> bool {
        matches!(self.question(), Some(Question::Samples { .. }))
    }

    /// Whether it looks for all the attractors of some network.
    pub fn is_search(self) -> bool {
        match self {
            Self::Screen | Self::Interventions | Self::Painting | Self::Test | Self::ComparisonOfAttractors => true,
            _ => self.question().is_some() && !self.is_sampled(),
        }
    }

    pub fn picks_attractors(self) -> bool {
        self.question().is_some() || matches!(self, Self::Screen | Self::Painting)
    }

    pub fn is_a_list(self) -> bool {
        matches!(self, Self::Ask(question) if question != Question::Count)
    }

    pub fn takes_a_start(self) -> bool {
        use Task::{Ask, Interventions, Painting, Phenotypes, Query, Screen, Trajectory};
        matches!(self, Ask(_) | Phenotypes(_) | Screen | Interventions | Query | Painting | Trajectory)
    }

    pub fn has_own_set_up(self) -> bool {
        matches!(
            self,
            Self::Test
                | Self::ComparisonOfAttractors
                | Self::ComparisonOfFunctions
                | Self::Verification
                | Self::Synthesis
                | Self::SavedList
        )
    }

    /// Whether it takes a module with inputs.
    pub fn takes_modules(self) -> bool {
        matches!(self, Self::Reduction | Self::Unfolding | Self::Conversion | Self::InteractionGraph | Self::Synthesis)
    }
}
