//! What to hold so that every attractor meets a goal.

use std::fmt;

use super::phrases::joined_conditions;
use super::request::Request;
use super::{Answer, Error, ErrorKind, Experiment, Format, Incomplete, Rendering, Stage, Stop};
use crate::diagnostics::quoted;
use crate::study::{InterventionPlan, Subject};
use crate::{report, study};

/// A goal, and the mutations that may be used to reach it.
#[derive(Clone, Debug)]
pub struct Goal {
    condition: String,
    up_to: usize,
    nodes: Option<Vec<String>>,
    only: Option<bool>,
}

/// The answer of [`Experiment::interventions`].
pub struct Interventions {
    inner: study::Interventions,
}

impl Goal {
    /// Every attractor is to meet `condition`, which is written as for [`Options::condition`](super::Options::condition).
    /// Up to three nodes may be held, among those that are free and that the goal does not name.
    pub fn new(condition: &str) -> Self {
        Self { condition: condition.to_owned(), up_to: 3, nodes: None, only: None }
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

    fn without_candidates(&self) -> InterventionPlan {
        InterventionPlan { goal: self.condition.clone(), candidates: Vec::new(), up_to: self.up_to }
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
        self.options.check_used_by(Request::Interventions)?;
        let search = self.options.search();
        if let Some(node) = self.subject().jumping_component(&search.context.watch) {
            search.context.watch.check().map_err(|stop| Error::of_stage(stop, Stage::Analysing))?;
            let name = quoted(self.model.ir.name_of(node));
            let message = format!("{name} can jump levels, which `control` cannot follow under asynchronous update");
            return Err(Error::usage(message, "move it a level at a time with `towards`, or use a screen").into());
        }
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
            None => return Ok(Interventions { inner }),
            Some(stop @ (Stop::Inconsistent(_) | Stop::TooLarge(_))) => {
                Error::of_search(stop, self.remedies(&search, None))
            }
            Some(stop) => {
                let (cause, whole) = (report::cause(stop, 0), report::interventions::wholeness(&inner));
                let fewer =
                    if goal.nodes.is_some() { "allow fewer nodes" } else { "name the candidates with `--nodes`" };
                let more = if matches!(stop, Stop::Memory(_)) { "raise `--max-memory`" } else { "allow more time" };
                let hint = &format!("{fewer}, or {more}");
                Error::stopped(stop, format!("stopped early: {cause}; {whole}"), hint)
            }
        };
        Err(Incomplete::new(error, Interventions { inner }))
    }

    /// The interventions of a search that `stop` ended before it found anything.
    pub(crate) fn no_interventions(&self, goal: &Goal, stop: Stop) -> Interventions {
        let nothing =
            study::Interventions::unknown(&self.subject(), &goal.without_candidates(), &self.options.search().context);
        Interventions { inner: study::Interventions { stop: Some(stop), ..nothing } }
    }
}

impl Interventions {
    /// The formats that they can be written in.
    pub const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Csv];

    /// Each as the nodes that it holds, with their levels; the smallest first. If the goal holds already, there is one, which is empty.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Vec<(&str, u8)>> {
        let names = &self.inner.heading.roster.names;
        self.inner
            .list
            .iter()
            .map(|mutant| mutant.iter().map(|&(node, level)| (names[node].as_str(), level.number())).collect())
    }

    /// The size up to which none is missing. `None` if the search stopped before it knew whether the goal holds already.
    pub fn whole_up_to(&self) -> Option<usize> {
        self.inner.whole_below.checked_sub(1)
    }

    /// What the command line writes, in one of [`Self::FORMATS`].
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        format.check_suits("interventions", Self::FORMATS)?;
        Ok(Rendering::new(move |out| report::interventions::write(&self.inner, format, out)))
    }

    /// Text for a terminal, with only the first interventions if there are many.
    pub fn screenful(&self) -> Rendering<'_> {
        Rendering::new(|out| report::interventions::write_screenful(&self.inner, out))
    }
}

impl fmt::Debug for Interventions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}
