//! Which options each kind of request uses. One that it would have to ignore is refused.
//!
//! The bounds on time, memory, threads and listed states are not among them, since every request keeps those.

use super::options::Inputs;
use super::{Engine, Error, Options, Question};

/// An option that only some requests use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Setting {
    Set,
    Inputs,
    Update,
    Condition,
    MaxPeriod,
    TrapSpaces,
    /// `--engine jit`, which also means to compile the update at once.
    Enumeration,
    /// `--engine sat` or `bdd`.
    SymbolicEngine,
    Optimisation,
    Passes,
    Cut,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Request {
    Ask(Question),
    Phenotypes(Question),
    Shard(Question),
    Screen,
    Interventions,
    Trajectory,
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
}

impl Setting {
    /// As the command line spells it.
    fn name(self) -> &'static str {
        match self {
            Self::Set => "--set",
            Self::Inputs => "--inputs",
            Self::Update => "--update",
            Self::Condition => "--where",
            Self::MaxPeriod => "--max-period",
            Self::TrapSpaces => "--trap-spaces",
            Self::Enumeration | Self::SymbolicEngine => "--engine",
            Self::Optimisation => "-O",
            Self::Passes => "--passes",
            Self::Cut => "--cut",
        }
    }

    fn purpose(self) -> &'static str {
        match self {
            Self::Set | Self::Inputs => "it holds nodes of the model that is run",
            Self::Update => "it chooses how the model is run",
            Self::Condition | Self::MaxPeriod => "it picks among the attractors of a search",
            Self::TrapSpaces => {
                "it marks the attractors of a list, and `--update permissive` finds the spaces themselves"
            }
            Self::Enumeration | Self::SymbolicEngine => "it chooses how all attractors are searched for",
            Self::Optimisation | Self::Passes => "it is for a search, or for the network that `--reduced` gives",
            Self::Cut => "it is for lists, counts, the reduction and its unfolding",
        }
    }
}

impl Request {
    fn noun(self) -> &'static str {
        match self {
            Self::Ask(Question::Samples { .. }) | Self::Phenotypes(Question::Samples { .. }) => "samples",
            Self::Ask(Question::Attractors) => "a list",
            Self::Ask(Question::Basins) => "basins",
            Self::Ask(Question::Count) => "a count",
            Self::Phenotypes(_) => "phenotypes",
            Self::Shard(_) => "a shard of an enumeration",
            Self::Screen => "a screen",
            Self::Interventions => "interventions",
            Self::Trajectory => "a trajectory",
            Self::Reduction => "the compiler's forms",
            Self::Unfolding => "the unfolding",
            Self::Conversion => "a conversion",
            Self::InteractionGraph => "the interaction graph",
            Self::StateGraph => "the state graph",
            Self::Test => "a test, which sets its own model up",
            Self::ComparisonOfAttractors => "a comparison of attractors",
            Self::ComparisonOfFunctions => "a comparison of rules or of output functions",
            Self::Verification => "a proof, which takes the set-up from its result",
        }
    }

    fn uses(self, setting: Setting) -> bool {
        let question = match self {
            Self::Ask(question) | Self::Phenotypes(question) | Self::Shard(question) => Some(question),
            _ => None,
        };
        let is_sampled = matches!(question, Some(Question::Samples { .. }));
        let is_search = match self {
            Self::Screen | Self::Interventions | Self::Test | Self::ComparisonOfAttractors => true,
            _ => question.is_some() && !is_sampled,
        };
        let has_own_set_up = matches!(
            self,
            Self::Test | Self::ComparisonOfAttractors | Self::ComparisonOfFunctions | Self::Verification
        );
        match setting {
            Setting::Set | Setting::Inputs => !has_own_set_up,
            Setting::Update => !has_own_set_up && self != Self::InteractionGraph,
            Setting::Condition | Setting::MaxPeriod => question.is_some() || self == Self::Screen,
            Setting::TrapSpaces => matches!(self, Self::Ask(question) if question != Question::Count),
            Setting::Enumeration => is_search || is_sampled,
            Setting::SymbolicEngine => is_search && !matches!(self, Self::Shard(_)),
            Setting::Optimisation => is_search || self == Self::Reduction,
            Setting::Passes => (is_search && self != Self::Shard(Question::Basins)) || self == Self::Reduction,
            Setting::Cut => {
                matches!(question, Some(Question::Attractors | Question::Count))
                    || matches!(self, Self::Reduction | Self::Unfolding | Self::InteractionGraph)
            }
        }
    }
}

impl Options {
    /// Fails unless `request` uses every option that was given.
    pub(super) fn check_used_by(&self, request: Request) -> Result<(), Error> {
        let engine = self.settings.engine;
        let given = [
            (Setting::Set, !self.held.is_empty()),
            (Setting::Inputs, self.inputs != Inputs::AsInTheFile),
            (Setting::Update, self.update.is_some()),
            (Setting::Condition, self.condition.is_some()),
            (Setting::MaxPeriod, self.settings.periods.longest().is_some()),
            (Setting::TrapSpaces, self.marks_trap_spaces),
            (Setting::Enumeration, engine == Engine::Jit),
            (Setting::SymbolicEngine, matches!(engine, Engine::Sat | Engine::Bdd)),
            (Setting::Optimisation, self.names_optimisation),
            (Setting::Passes, self.settings.plan.passes.is_some()),
            (Setting::Cut, self.cut.is_some()),
        ];
        for (setting, is_given) in given {
            if is_given && !request.uses(setting) {
                let message = format!("`{}` has no effect on {}", setting.name(), request.noun());
                return Err(Error::usage(message, format!("drop it; {}", setting.purpose())));
            }
        }
        self.check_passes_agree(request)
    }

    fn check_passes_agree(&self, request: Request) -> Result<(), Error> {
        let plan = &self.settings.plan;
        if request == Request::Reduction && self.names_optimisation && plan.passes.is_some() {
            return Err(Error::usage("`--passes` takes the place of `-O`", "give one of them"));
        }
        let cuts_for_itself = matches!(request, Request::Unfolding | Request::InteractionGraph);
        if self.cut.is_some() && !cuts_for_itself && !plan.runs_paper() {
            let hint = "drop `-O`, or name `paper` in `--passes`";
            return Err(Error::usage("`--cut` is for the pass `paper`, which would not run", hint));
        }
        Ok(())
    }
}
