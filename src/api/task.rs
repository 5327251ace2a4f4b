//! The kinds of work that options are given to.

use super::Question;
use crate::study::Weighing;

#[derive(Clone, Copy, PartialEq)]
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
    TimeCourse,
    /// A screen of probabilities.
    Weighing(Weighing),
    Transients,
    /// The passes, or a form of the model after them.
    Reduction,
    Unfolding,
    Conversion,
    /// MaBoSS's `.cfg` file.
    Configuration,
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
            Self::Ask(Question::Probabilities | Question::SampledProbabilities { .. })
            | Self::Phenotypes(Question::Probabilities | Question::SampledProbabilities { .. })
            | Self::Weighing(_) => "probabilities",
            Self::TimeCourse => "a time course",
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
            Self::Conversion | Self::Configuration => "a conversion",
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
            || matches!(self, Self::TimeCourse | Self::Weighing(Weighing::AtTime { .. }))
    }

    /// Whether it looks for all the attractors of some network.
    pub fn is_search(self) -> bool {
        match self {
            Self::Screen | Self::Interventions | Self::Painting | Self::Test | Self::ComparisonOfAttractors => true,
            Self::Weighing(_) => !self.is_sampled(),
            _ => self.question().is_some() && !self.is_sampled(),
        }
    }

    pub fn picks_attractors(self) -> bool {
        self.question().is_some_and(|question| !question.is_of_probabilities())
            || matches!(self, Self::Screen | Self::Painting)
    }

    pub fn is_a_list(self) -> bool {
        matches!(self, Self::Ask(question) if question != Question::Count)
    }

    pub fn takes_a_start(self) -> bool {
        use Task::{
            Ask, Configuration, Interventions, Painting, Phenotypes, Query, Screen, TimeCourse, Trajectory, Weighing,
        };
        matches!(
            self,
            Ask(_)
                | Phenotypes(_)
                | Screen
                | Interventions
                | Query
                | Painting
                | Trajectory
                | TimeCourse
                | Weighing(_)
                | Configuration
        )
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
