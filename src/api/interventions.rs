//! What to hold so that every attractor meets a goal.

use std::fmt;
use std::sync::Arc;

use super::options::{SEARCH, SET_UP};
use super::phrases::joined_conditions;
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::screening::{ONLY, kind_of_mutation};
use super::setting::{Setting, Shape};
use super::task::Task;
use super::{Answer, Error, ErrorKind, Experiment, Format, Incomplete, Rendering, Stage, Stop};
use crate::diagnostics::{Words, option, words};
use crate::study::{InterventionPlan, Subject};
use crate::{report, study};

/// A goal, and the mutations that may be used to reach it.
#[derive(Clone, Debug)]
pub struct Goal {
    condition: String,
    up_to: usize,
    nodes: Option<Vec<String>>,
    only: Option<bool>,
    is_temporary: bool,
}

/// The answer of [`Experiment::interventions`].
pub struct Interventions {
    inner: Arc<study::Interventions>,
}

impl Goal {
    /// Every attractor is to meet `condition`, which is written as for [`Options::condition`](super::Options::condition).
    /// Up to three nodes may be held, among those that are free and that the goal does not name.
    pub fn new(condition: &str) -> Self {
        Self { condition: condition.to_owned(), up_to: 3, nodes: None, only: None, is_temporary: false }
    }

    /// Requires another condition too.
    pub fn and(self, condition: &str) -> Self {
        Self { condition: joined_conditions(Some(&self.condition), condition), ..self }
    }

    /// Allows this many nodes to be held.
    pub fn up_to(self, nodes: usize) -> Self {
        Self { up_to: nodes, ..self }
    }

    /// Holds only nodes among these, which the goal may name too.
    pub fn nodes(self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { nodes: Some(nodes.into_iter().map(Into::into).collect()), ..self }
    }

    /// `false` allows only knock-outs, and `true` only over-expressions.
    pub fn only(self, value: bool) -> Self {
        Self { only: Some(value), ..self }
    }

    /// Wants the sets that may be released: from every state of every attractor that the held model reaches, all the
    /// attractors that the released model reaches meet the goal.
    pub fn temporary(self) -> Self {
        Self { is_temporary: true, ..self }
    }

    fn without_candidates(&self) -> InterventionPlan {
        InterventionPlan {
            goal: self.condition.clone(),
            candidates: Vec::new(),
            up_to: self.up_to,
            is_temporary: self.is_temporary,
        }
    }
}

impl Experiment {
    /// Every minimal set of held nodes after which all attractors meet `goal`.
    ///
    /// ```
    /// use banc::{Goal, Model, Options};
    ///
    /// let model = Model::parse("network Cell { input egf, fgf; ras' = egf | fgf; divide' = ras; }")?;
    /// let found = model.set_up(&Options::default())?.interventions(&Goal::new("!divide"))?;
    /// assert_eq!(found.iter().collect::<Vec<_>>(), [vec![("ras", 0)], vec![("egf", 0), ("fgf", 0)]]);
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn interventions(&self, goal: &Goal) -> Answer<Interventions> {
        self.check(Task::Interventions)?;
        let search = self.options.search();
        let with_goal = self.options.control.during(Stage::Analysing, || {
            self.model.under_condition("--goal", &goal.condition, ErrorKind::Usage, &search.context.watch)
        })?;
        let mut nodes = self.nodes_to_mutate(goal.nodes.as_deref())?;
        if goal.nodes.is_none() {
            nodes.retain(|node| !with_goal.named.contains(node));
        }
        let plan = InterventionPlan { candidates: self.mutations(&nodes, goal.only), ..goal.without_candidates() };
        let subject = Subject { model: &with_goal.model.ir, ..self.subject() };
        let inner = search.run(|context| study::Interventions::find(&subject, &plan, context));
        let error = match inner.stop {
            None => return Ok(Interventions { inner: Arc::new(inner) }),
            Some(stop @ (Stop::Inconsistent(_) | Stop::TooLarge(_))) => {
                Error::of_search(stop, self.remedies(&search, None))
            }
            Some(stop) => {
                let (cause, whole) = (report::cause(stop, 0), report::interventions::wholeness(&inner));
                let fewer = match goal.nodes {
                    Some(_) => "allow fewer nodes".into(),
                    None => words!("name the candidates with {}", option("nodes")),
                };
                let more = match stop {
                    Stop::Memory(_) => words!("raise {}", option("max-memory")),
                    _ => "allow more time".into(),
                };
                let hint = Words::alternatives(&[fewer, more]);
                Error::stopped(stop, format!("stopped early: {cause}; {whole}"), hint)
            }
        };
        Err(Incomplete::new(error, Interventions { inner: Arc::new(inner) }))
    }
}

pub(super) static CONTROL: Command = Command {
    examples: Some(
        "banc control model.ban --goal Apoptosis --inputs 0
banc control model.bnet --goal '!Growth' --goal 'oscillates p53' --up-to 2 --only knockout
banc control model.bnet --update async --start Th1=1 --goal Treg --temporary",
    ),
    settings: &[&GOAL, &UP_TO, &NODES, &ONLY, &TEMPORARY],
    groups: &[&SET_UP, &READING, &SEARCH],
    unanswered,
    ..Command::new(
        "control",
        "Find the smallest sets of knock-outs and over-expressions after which every attractor meets a goal",
        |_| Format::TABLES.to_vec(),
        |experiment, request| {
            replied(experiment.interventions(&goal(experiment, request)?), |found| Reply::new(found.inner))
        },
    )
};

const GOAL: Setting = Setting::new(
    "goal",
    Shape::Conditions,
    "CONDITION",
    "What every attractor must do: `EXPR` always, `sometimes EXPR` or `oscillates EXPR`. Repeatable",
);
const TEMPORARY: Setting = Setting::flag(
    "temporary",
    "Find treatments that can be stopped: the goal must be met after the nodes are released",
);
const UP_TO: Setting =
    Setting::new("up-to", Shape::Number(0, u64::MAX), "K", "Hold at most this many nodes [default: 3]");
const NODES: Setting = Setting::new(
    "nodes",
    Shape::Names,
    "A,B",
    "The nodes that may be held [default: all that are free, and that the goal does not name]",
);

fn goal(experiment: &Experiment, request: &Request) -> Result<Goal, Error> {
    let [first, others @ ..] = &request.all(&GOAL).texts()[..] else {
        return Err(Error::usage(
            "there is no goal",
            words!("say what every attractor must do with {}", option("goal")),
        ));
    };
    let mut goal = others.iter().copied().fold(Goal::new(first), Goal::and);
    if let Some(most) = request.get(&UP_TO) {
        goal = goal.up_to(most.size());
    }
    if let Some(nodes) = request.get(&NODES) {
        goal = goal.nodes(nodes.names(Some(&experiment.model)));
    }
    Ok(Goal { only: kind_of_mutation(request), is_temporary: request.has(&TEMPORARY), ..goal })
}

fn unanswered(experiment: &Experiment, request: &Request, stop: Stop) -> Option<Reply> {
    let plan = goal(experiment, request).ok()?.without_candidates();
    let nothing = study::Interventions::unknown(&experiment.subject(), &plan, &experiment.options.search().context);
    Some(Reply::new(Arc::new(study::Interventions { stop: Some(stop), ..nothing })))
}

impl Interventions {
    /// Each as the nodes that it holds, with their levels; the smallest first. If the goal holds already, there is one, which is empty.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Vec<(&str, u8)>> {
        let names = &self.inner.heading.naming.names;
        self.inner
            .list
            .iter()
            .map(|mutant| mutant.iter().map(|&(node, level)| (names[node].as_str(), level.number())).collect())
    }

    /// The size up to which none is missing. `None` if the search stopped before it knew whether the goal holds already.
    pub fn whole_up_to(&self) -> Option<usize> {
        self.inner.whole_below.checked_sub(1)
    }

    /// What the command line writes, as text, JSON or CSV.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.inner.clone(), format)
    }

    /// Text for a terminal, with only the first interventions if there are many.
    pub fn screenful(&self) -> Rendering<'_> {
        Rendering::screenful_of(&*self.inner)
    }
}

impl fmt::Debug for Interventions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}
