//! The options that questions share. Each has a method for Rust, and a [`Setting`] by which the other front ends offer it.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::mutation::Mutation;
use super::phrases::joined_conditions;
use super::setting::{Group, Scope, Setting, Shape};
use super::task::Task;
use super::{Control, Engine, Error, Optimisation, Pass, Question, Technique};
use crate::diagnostics::{option, words};
use crate::engines::{Periods, Settings};
use crate::study::Detail;

/// How a model is set up and searched. The default holds only the inputs that the file gives a value,
/// uses every core and never times out.
///
/// Every question keeps the bounds on time, memory, threads and states. It refuses any other option that it has no use for.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) mutations: Vec<Mutation>,
    pub(super) mutant: Option<String>,
    pub(super) starts: Vec<String>,
    pub(super) detail: Option<Detail>,
    pub(super) inputs: Inputs,
    pub(super) condition: Option<String>,
    pub(super) update: Option<String>,
    pub(super) marks_trap_spaces: bool,
    pub(super) names_optimisation: bool,
    pub(super) cut: Option<Vec<String>>,
    pub(super) timeout: Option<Duration>,
    pub(super) control: Control,
    pub(super) settings: Settings,
}

/// What becomes of the free inputs that are not set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Inputs {
    /// Those that the file gives a value are held at it.
    #[default]
    AsInTheFile,
    Free,
    Held(bool),
}

impl Options {
    /// Holds a node at a value: a knock-out or an over-expression. If a node is set twice, the last value stands.
    pub fn set(self, node: &str, value: bool) -> Self {
        self.set_level(node, value.into())
    }

    /// The same, at any level that the node has.
    pub fn set_level(self, node: &str, level: u8) -> Self {
        self.set_range(node, level..=level)
    }

    /// Keeps a node within some of its levels. From outside them, it moves in.
    pub fn set_range(mut self, node: &str, levels: RangeInclusive<u8>) -> Self {
        self.mutations.push(Mutation::Within(node.to_owned(), [*levels.start(), *levels.end()]));
        self
    }

    /// Leaves an input free that the file or [`inputs`](Self::inputs) would hold.
    pub fn set_free(mut self, input: &str) -> Self {
        self.mutations.push(Mutation::Free(input.to_owned()));
        self
    }

    /// Makes the rule of `target`, and no other, read `regulator` as if it were at `level`.
    pub fn set_interaction(mut self, regulator: &str, target: &str, level: u8) -> Self {
        self.mutations.push(Mutation::Interaction([regulator, target].map(String::from), level));
        self
    }

    /// Makes the mutant that the file saves under this name. What is [set](Self::set) wins over it.
    pub fn mutant(self, name: &str) -> Self {
        Self { mutant: Some(name.to_owned()), ..self }
    }

    /// Considers only what some states can reach. They are written as a digit or `*` for each node, the name of a start that
    /// the file saves, `random`, or a list such as `a=1,b=*,c=0.3,*=0`. Several calls add up to one list.
    ///
    /// ```
    /// use banc::{Model, Options};
    ///
    /// let model = Model::parse("network Toggle { a' = !b; b' = !a; }")?;
    /// assert_eq!(model.attractors(&Options::default().update("async").start("00"))?.len(), 2);
    /// assert_eq!(model.attractors(&Options::default().update("async").start("a=1"))?.len(), 1);
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn start(mut self, start: &str) -> Self {
        self.starts.push(start.to_owned());
        self
    }

    /// Gives each asynchronous attractor of a list its [size](super::Attractor::size) and its [hull](super::Attractor::hull).
    pub fn sizes(self) -> Self {
        Self { detail: self.detail.max(Some(Detail::Size)), ..self }
    }

    /// The same, and all its [states](super::Attractor::all_states).
    pub fn states(self) -> Self {
        Self { detail: Some(Detail::States), ..self }
    }

    /// Holds every free input at 0 or at 1, except those that are [`set`](Self::set).
    pub fn inputs(self, value: bool) -> Self {
        Self { inputs: Inputs::Held(value), ..self }
    }

    /// Leaves free even the inputs that the file gives a value.
    pub fn free_inputs(self) -> Self {
        Self { inputs: Inputs::Free, ..self }
    }

    /// Keeps only the attractors that meet a condition: an expression in the syntax of a `.ban` rule, which must always
    /// hold, or else one after `sometimes` or `oscillates`. If several are given, all must be met.
    pub fn condition(self, condition: &str) -> Self {
        Self { condition: Some(joined_conditions(self.condition.as_deref(), condition)), ..self }
    }

    /// The update mode, in place of the model's own: `parallel`, `sequential`, `async`, `permissive`, a block-sequential
    /// schedule such as `({a,b},{c},{*})`, or a block-parallel one such as `{(a,b),(c,d,e)}`.
    ///
    /// ```
    /// use banc::{Model, Options};
    ///
    /// let model = Model::parse("network Clock { a' = !b; b' = a; on' = on | a; }")?;
    /// assert_eq!(model.attractors(&Options::default().update("sequential"))?[0].period(), Some(2));
    /// assert_eq!(model.attractors(&Options::default().update("async"))?[0].space(), Some("**1"));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn update(self, mode: &str) -> Self {
        Self { update: Some(mode.to_owned()), ..self }
    }

    /// Makes each attractor in the list of [`Experiment::ask`](super::Experiment::ask) say whether it
    /// [lies in a minimal trap space](super::Attractor::is_in_minimal_trap_space).
    pub fn trap_spaces(self) -> Self {
        Self { marks_trap_spaces: true, ..self }
    }

    /// Looks only for attractors up to this period; 1 for fixed points.
    pub fn max_period(mut self, period: usize) -> Self {
        self.settings.periods = Periods::at_most(Some(period.max(1)));
        self
    }

    /// How to search. A complete result never depends on it.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }

    /// How far to reduce the network.
    pub fn optimisation(mut self, optimisation: Optimisation) -> Self {
        self.settings.plan.optimisation = optimisation;
        Self { names_optimisation: true, ..self }
    }

    /// Runs these passes, in this order, in place of a level's.
    pub fn passes(mut self, passes: impl IntoIterator<Item = Pass>) -> Self {
        self.settings.plan.passes = Some(passes.into_iter().collect());
        self
    }

    /// Unfolds the network at these nodes, not at a minimum feedback vertex set.
    pub fn cut(self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { cut: Some(nodes.into_iter().map(Into::into).collect()), ..self }
    }

    /// Uses at most this many threads.
    pub fn threads(mut self, threads: usize) -> Self {
        const MOST: usize = 4_096;
        self.settings.threads = Some(threads.clamp(1, MOST));
        self
    }

    /// Gives up on each question after this long. In a screen, each mutant has this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Gives up if the attractors hold more states than this. The default is 1,000,000.
    pub fn max_states(mut self, states: usize) -> Self {
        self.settings.max_states = states.min(Settings::MOST_STATES);
        self
    }

    /// Gives up rather than use more than this many bytes. The default is three quarters of what is free.
    ///
    /// What counts is the growth of the whole process during the search, other threads included.
    /// Searches that overlap cannot be measured apart, and go by their engines' estimates alone.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.settings.max_memory = Some(bytes);
        self
    }

    /// Lets `control` follow and cancel the work.
    pub fn control(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Searches without these engines or ways of speeding one up, so that their worth can be measured.
    pub fn without(mut self, techniques: impl IntoIterator<Item = Technique>) -> Self {
        self.settings.without.extend(techniques);
        self
    }

    /// The name of an option that was given to set the model up.
    pub(super) fn first_of_set_up(&self) -> Option<&'static str> {
        let is_given = |setting: &&&Setting| setting.scope.is_some_and(|scope| (scope.is_given)(self));
        SET_UP.settings.iter().find(is_given).map(|setting| setting.name)
    }

    /// Fails unless `task` uses every option that was given.
    pub(super) fn check_used_by(&self, task: Task) -> Result<(), Error> {
        for setting in ALL.iter().flat_map(|group| group.settings) {
            if let Some(Scope { is_given, is_used, purpose }) = setting.scope
                && is_given(self)
                && !is_used(task, self)
            {
                let noun = task.noun();
                return Err(Error::usage(
                    words!("{} has no effect on {noun}", option(setting.name)),
                    format!("drop it; {purpose}"),
                ));
            }
        }
        let plan = &self.settings.plan;
        let [level, passes] = ["optimisation", "passes"].map(option);
        if task == Task::Reduction && self.names_optimisation && plan.passes.is_some() {
            return Err(Error::usage(words!("{} takes the place of {}", passes, level), "give one of them"));
        }
        if self.cut.is_some()
            && !matches!(task, Task::Unfolding | Task::InteractionGraph)
            && !plan.runs(crate::passes::Pass::Paper)
        {
            let hint = words!("drop {}, or name `paper` in {}", level, passes);
            return Err(Error::usage(words!("{} is for the pass `paper`, which would not run", option("cut")), hint));
        }
        Ok(())
    }
}

/// The options that set a model up.
pub static SET_UP: Group = Group { heading: "Model", settings: &[&NETWORK, &SET, &MUTANT, &INPUTS, &UPDATE, &START] };
pub(super) static FILTER: Group = Group { heading: "Which attractors", settings: &[&WHERE, &MAX_PERIOD] };
pub(super) static MARKS: Group = Group { heading: "Options", settings: &[&SIZES, &STATES, &TRAP_SPACES, &CUT] };
/// The options of every search.
pub static SEARCH: Group = Group {
    heading: "Search",
    settings: &[&ENGINE, &OPTIMISATION, &PASSES, &WITHOUT, &THREADS, &TIMEOUT, &MAX_STATES, &MAX_MEMORY, &VERBOSE],
};
/// The options that bound work which is no search.
pub static BOUNDS: Group =
    Group { heading: "Bounds", settings: &[&TIMEOUT.explained("Stop after this long"), &MAX_MEMORY] };
pub(super) static ALL: [&Group; 4] = [&SET_UP, &FILTER, &MARKS, &SEARCH];

const ANY_SIZE: u64 = i64::MAX as u64;
const HOLDS_NODES: &str = "it holds nodes of the model that is run";
const PICKS: &str = "it picks among the attractors of a search";
const REDUCES: &str = "it is for a search, or for a reduction";

pub(super) const NETWORK: Setting =
    Setting::new("network", Shape::Text, "NAME", "Which network, in a file with several; or a module, as in `Ring<5>`");

const SET: Setting = Setting::new(
    "set",
    Shape::Levels,
    "NAME=LEVEL",
    "Hold a node at a level: a knock-out or over-expression. `c[*].x` is every index. Also `x=1..2`, `input=free`, and `a->b=0` \
     for one interaction",
)
.applied(|mut options, values, model| {
    options.mutations.extend(Mutation::list(&values.texts(), model)?);
    Ok(options)
})
.only_for(|options| !options.mutations.is_empty(), |task, _| !task.has_own_set_up(), HOLDS_NODES);

const MUTANT: Setting =
    Setting::new("mutant", Shape::Text, "NAME", "Make a mutant that the file saves; `--emit saved` lists them")
        .applied(|options, values, _| Ok(options.mutant(values.texts()[0])))
        .only_for(|options| options.mutant.is_some(), |task, _| !task.has_own_set_up(), HOLDS_NODES);

const START: Setting = Setting::new(
    "start",
    Shape::Start,
    "STATES",
    "Begin from these: a digit or `*` for each node, a saved start, `random`, or `a=1,b=*,c=0.3`. The nodes left out start as \
     the file says or at 0, or as `*=*` or `*=0` says",
)
.applied(|options, values, _| Ok(values.texts().into_iter().fold(options, Options::start)))
.only_for(|options| !options.starts.is_empty(), |task, _| task.takes_a_start(), "it is for lists, basins, probabilities, screens, interventions, formulas and runs");

const DESCRIBES: &str = "it describes the attractors of an asynchronous list";

const SIZES: Setting =
    Setting::flag("sizes", "Give each asynchronous attractor its size, and say which nodes really oscillate on it")
        .applied(|options, _, _| Ok(options.sizes()))
        .only_for(|options| options.detail == Some(Detail::Size), |task, _| task.is_a_list(), DESCRIBES);

const STATES: Setting = Setting::flag("states", "The same, and list all its states")
    .applied(|options, _, _| Ok(options.states()))
    .only_for(|options| options.detail == Some(Detail::States), |task, _| task.is_a_list(), DESCRIBES);

const INPUTS: Setting = Setting::new(
    "inputs",
    Shape::Choice(|| vec![("free", ""), ("0", ""), ("1", "")]),
    "INPUTS",
    "Hold every free input, or none; `--set` wins [default: those that the file gives a value]",
)
.applied(|options, values, _| {
    Ok(Options { inputs: values.chosen(&[Inputs::Free, Inputs::Held(false), Inputs::Held(true)])[0], ..options })
})
.only_for(|options| options.inputs != Inputs::AsInTheFile, |task, _| !task.has_own_set_up(), HOLDS_NODES);

const UPDATE: Setting = Setting::new(
    "update",
    Shape::Text,
    "MODE",
    "parallel, sequential, async, permissive, blocks in turn as '({a,b},{c},{*})', or sequences side by side as \
     '{(a,b),(c,d,e)}' [default: as a `.ban` file states, or else parallel]",
)
.applied(|options, values, _| Ok(options.update(values.texts()[0])))
.only_for(
    |options| options.update.is_some(),
    |task, _| !task.has_own_set_up() && task != Task::InteractionGraph,
    "it chooses how the model is run",
);

const WHERE: Setting = Setting::new(
    "where",
    Shape::Conditions,
    "CONDITION",
    "Keep only attractors that meet this: `EXPR` always, `sometimes EXPR` or `oscillates EXPR`. Repeatable",
)
.applied(|options, values, _| Ok(values.texts().into_iter().fold(options, Options::condition)))
.only_for(|options| options.condition.is_some(), |task, _| task.picks_attractors(), PICKS);

const MAX_PERIOD: Setting = Setting::new(
    "max-period",
    Shape::Number(1, ANY_SIZE),
    "K",
    "Look only for attractors up to this period; 1 for fixed points",
)
.applied(|options, values, _| Ok(options.max_period(values.size())))
.only_for(|options| options.settings.periods != Periods::Any, |task, _| task.picks_attractors(), PICKS);

const TRAP_SPACES: Setting =
    Setting::flag("trap-spaces", "Say of each attractor whether it lies in a minimal trap space")
        .applied(|options, _, _| Ok(options.trap_spaces()))
        .only_for(
            |options| options.marks_trap_spaces,
            |task, _| task.is_a_list(),
            "it marks the attractors of a list, and permissive update finds the spaces themselves",
        );

const CUT: Setting =
    Setting::new("cut", Shape::Names, "A,B", "Unfold at these nodes, not at a minimum feedback vertex set")
        .applied(|options, values, model| Ok(options.cut(values.names(model))))
        .only_for(
            |options| options.cut.is_some(),
            |task, _| {
                matches!(task.question(), Some(Question::Attractors | Question::Count))
                    || matches!(task, Task::Reduction | Task::Unfolding | Task::InteractionGraph)
            },
            "it is for lists, counts, the reduction and its unfolding",
        );

const ENGINE: Setting = Setting::new(
    "engine",
    Shape::Choice(|| {
        vec![
            ("auto", "Choose for each independent part of the network"),
            ("jit", "Enumerate the states with compiled code"),
            ("sat", "Search with a SAT solver"),
            ("bdd", "Use binary decision diagrams (BDDs)"),
        ]
    }),
    "ENGINE",
    "How to search; the result never depends on it [default: auto]",
)
.applied(|options, values, _| {
    Ok(options.engine(values.chosen(&[Engine::Auto, Engine::Jit, Engine::Sat, Engine::Bdd])[0]))
})
.only_for(
    |options| options.settings.engine != Engine::Auto,
    |task, options| match options.settings.engine {
        // It also means to compile the update at once.
        Engine::Jit => task.is_search() || task.is_sampled() || task == Task::Transients,
        _ => task.is_search() && !matches!(task, Task::Shard(_)),
    },
    "it chooses how all attractors are searched for",
);

const OPTIMISATION: Setting = Setting::new(
    "optimisation",
    Shape::Choice(|| vec![("0", "No pass"), ("1", "The cheap passes"), ("2", "All passes")]),
    "LEVEL",
    "How far to reduce the network [default: 2]",
)
.applied(|options, values, _| {
    Ok(options.optimisation(values.chosen(&[Optimisation::None, Optimisation::Cheap, Optimisation::Full])[0]))
})
.only_for(
    |options| options.names_optimisation,
    |task, _| task.is_search() || matches!(task, Task::Reduction | Task::Transients),
    REDUCES,
);

const PASSES: Setting = Setting::new(
    "passes",
    Shape::Choices(|| Pass::ALL.map(|pass| (pass.name(), pass.help())).into()),
    "A,B",
    "Run these passes, in this order, in place of a level's",
)
.applied(|options, values, _| Ok(options.passes(values.chosen(&Pass::ALL))))
.only_for(
    |options| options.settings.plan.passes.is_some(),
    |task, _| (task.is_search() && task != Task::Shard(Question::Basins)) || task == Task::Reduction,
    REDUCES,
);

pub(super) const WITHOUT: Setting = Setting::new(
    "without",
    Shape::Choices(|| Technique::ALL.iter().map(|technique| (technique.name(), technique.help())).collect()),
    "A,B",
    "Switch engines, or ways of speeding one up, off; a whole result never depends on it",
)
.applied(|options, values, _| Ok(options.without(values.chosen(Technique::ALL))))
.only_for(
    |options| !options.settings.without.is_empty(),
    |task, options| {
        let has_runs = matches!(task, Task::TimeCourse | Task::Weighing(_));
        let is_of_runs = has_runs && options.settings.without.iter().all(|technique| technique.is_of_runs());
        is_of_runs || (task.is_search() && !matches!(task, Task::Shard(_)))
    },
    "it is for a whole search",
);

pub(super) const THREADS: Setting = Setting::new("threads", Shape::Number(1, 4_096), "N", "[default: every core]")
    .applied(|options, values, _| Ok(options.threads(values.size())));

/// Its scope is for each command to say.
pub(super) const TIMEOUT: Setting =
    Setting::new("timeout", Shape::Seconds, "SECONDS", "Stop after this long; in a screen, for each mutant");

pub(super) const MAX_STATES: Setting = Setting::new(
    "max-states",
    Shape::Number(0, u64::MAX),
    "N",
    "Stop when a list would pass this many states [default: 1000000]",
)
.applied(|options, values, _| Ok(options.max_states(values.size())));

pub(super) const MAX_MEMORY: Setting = Setting::new(
    "max-memory",
    Shape::Bytes,
    "SIZE",
    "The most memory to use, as in 500M or 4G; a plain number is megabytes [default: 3/4 of what is free]",
)
.applied(|options, values, _| Ok(options.max_memory(values.number())));

pub(super) const VERBOSE: Setting = Setting::flag("verbose", "Say what was chosen and why");
