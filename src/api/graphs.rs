//! The interaction graph and the state graph.

use std::sync::Arc;

use super::forms::{REDUCED, shown};
use super::reply::Reply;
use super::request::Command;
use super::searches::MAIN;
use super::setting::{Setting, Shape, Values};
use super::start::{Entry, Stated};
use super::task::Task;
use super::{Error, Experiment, Format, Question, Rendering, Stage, Stop};
use crate::diagnostics::{Diagnostic, Words, grouped, option, option_at, plural, subcommand, words};
use crate::ir::{Draw, Mode, Space};
use crate::report::graph::{Interactions, Paint};
use crate::report::{self, Remedies, Report};
use crate::study::{Detail, Dynamics, Transitions};

pub(super) static GRAPH: Command = Command {
    settings: &[&REDUCED, &PAINT],
    groups: &MAIN,
    ..Command::new(
        "graph",
        "The signed interaction graph",
        |request| if request.has(&PAINT) { Format::DRAWN } else { Format::GRAPHS }.to_vec(),
        |experiment, request| {
            let paint = request.get(&PAINT).map(Values::texts);
            Ok(shown(experiment, request, true)?.interactions(paint.as_deref(), request.format)?)
        },
    )
};

const PAINT: Setting = Setting::new(
    "paint",
    Shape::Start,
    "STATE",
    "Colour the graph's nodes with a state, written as a start is, or with `attractor 2` of the list",
);

pub(super) static DYNAMICS: Command = Command {
    groups: &MAIN,
    ..Command::new(
        "dynamics",
        "The state graph",
        |_| Format::GRAPHS.to_vec(),
        |experiment, request| Ok(experiment.transitions(request.format)?),
    )
};

impl Experiment {
    /// The signed interaction graph, as DOT, SVG, text, JSON or CSV.
    pub fn interaction_graph(&self, format: Format) -> Result<Rendering<'_>, Error> {
        self.rendered(&self.interactions(None, Some(format))?, format)
    }

    /// The same as DOT or SVG, with its nodes in the colours of their levels. `paint` is a state, written as for
    /// [`Options::start`](super::Options::start), or `attractor 2` for the second of the list.
    pub fn painted_graph(&self, paint: &str, format: Format) -> Result<Rendering<'_>, Error> {
        self.rendered(&self.interactions(Some(&[paint]), Some(format))?, format)
    }

    /// Every state with its successor and its basin, as DOT, SVG, text, JSON or CSV. Few nodes may be free.
    /// Under asynchronous update a state has several successors, and only those on an attractor name one.
    pub fn state_graph(&self, format: Format) -> Result<Rendering<'_>, Error> {
        self.rendered(&self.transitions(Some(format))?, format)
    }

    fn rendered(&self, graph: &Reply, format: Format) -> Result<Rendering<'static>, Error> {
        let control = self.options.control.with_timeout(self.options.timeout.unwrap_or(std::time::Duration::MAX));
        Ok(graph.render(format, "", None, &control)?)
    }

    /// It fails at once if it is too large for `format`.
    fn interactions(&self, paint: Option<&[&str]>, format: Option<Format>) -> Result<Reply, Error> {
        use report::graph::MOST_DRAWN;
        let number = if let Some([text]) = paint {
            text.trim().strip_prefix("attractor").and_then(|rest| rest.trim().parse().ok())
        } else {
            None
        };
        self.check(if number.is_some() { Task::Painting } else { Task::InteractionGraph })?;
        let cut = self.cut_of(self.mutated())?;
        let nodes = self.model.ir.components.len();
        let mut ways = vec![Words::each(["use `--format dot`", r#"use `render("dot")`"#, "save it as `.dot`"])];
        ways.extend((!self.model.is_reduced).then(|| Words::each(["`--reduced`", "`reduce()`", "`reduced = TRUE`"])));
        let undrawable = (nodes > MOST_DRAWN).then(|| too_many_nodes(nodes, MOST_DRAWN, Words::alternatives(&ways)));
        if let (Some(Format::Svg), Some(error)) = (format, &undrawable) {
            return Err(error.clone());
        }
        let interface = self.model.open_interface();
        let graph =
            self.options.analyse(|watch| Interactions::new(self.mutated(), interface, cut.as_deref(), watch))?;
        let mut graph = graph.map_err(|stop| Error::of_stage(stop, Stage::Analysing))?;
        graph.paint = paint
            .map(|text| number.map_or_else(|| self.paint_of_state(text), |number| self.paint_of_attractor(number)))
            .transpose()?;
        Ok(Reply::new(Arc::new(graph)).undrawable_for(undrawable))
    }

    fn paint_of_state(&self, texts: &[&str]) -> Result<Paint, Error> {
        let start = Stated::new(&Entry::list(texts, &self.model)?, &self.model)?.start(&self.model)?;
        let held = Vec::from_iter(self.subject().held_components().map(|(node, level)| Draw::among(node, [level])));
        let space = start.with(held).hull(&self.model.ir.levels);
        let text = texts.join(",");
        let is_saved = self.model.ir.saved.starts.iter().any(|(name, _)| *name == text);
        Ok(Paint { source: if is_saved { format!("the state {text}") } else { "a state".to_owned() }, space })
    }

    fn paint_of_attractor(&self, number: usize) -> Result<Paint, Error> {
        let (search, subject) = (self.search()?, self.subject());
        let mut findings = search.run(|context| subject.answer(Question::Attractors, context));
        let count = findings.attractors.len();
        if findings.stop().is_none() && !(1..=count).contains(&number) {
            return Err(Error::usage(
                format!("there is no attractor {number}"),
                format!("the list has {}, and counts from 1", grouped(count)),
            ));
        }
        if findings.stop().is_none() {
            findings.attractors = vec![findings.attractors.swap_remove(number - 1)];
            if self.update().mode() == Mode::Asynchronous {
                search.run(|context| subject.describe(&mut findings, Detail::Size, context));
            }
        }
        if let Some(stop) = findings.stop() {
            return Err(Error::of_search(stop, self.remedies(&search, None)));
        }
        let attractor = &findings.attractors[0];
        let mut space = findings
            .details(0)
            .hull
            .as_ref()
            .or(attractor.space())
            .cloned()
            .unwrap_or_else(|| Space::of_state(&attractor.states()[0]));
        for state in attractor.states() {
            for bit in state.differences(&attractor.states()[0]) {
                space.free(bit);
            }
        }
        Ok(Paint {
            source: format!(
                "attractor {number} of {}\n{}",
                grouped(count),
                report::conditions(&findings.heading).trim_end()
            ),
            space,
        })
    }

    fn transitions(&self, format: Option<Format>) -> Result<Reply, Error> {
        self.check(Task::StateGraph)?;
        if self.update().mode() == Mode::Permissive {
            self.require_determinism("a state graph has", words!("use {}", option_at("update", "async")))?;
        }
        let is_deterministic = self.update().is_deterministic();
        let most_drawn =
            if is_deterministic { report::dynamics::MOST_DRAWN } else { report::dynamics::MOST_DRAWN_ASYNCHRONOUS };
        self.check_states(if format == Some(Format::Svg) { most_drawn } else { Dynamics::MOST_STATES })?;
        let subject = self.subject();
        let max_states = self.options.settings.max_states;
        if subject.state_count() > max_states.into() {
            let message = format!("the graph would hold more than {}", plural(max_states, "state"));
            return Err(Error::stopped(Stop::TooManyStates, message, words!("raise {}", option("max-states"))));
        }
        let graph = self.options.control.during(Stage::Analysing, || -> Result<Arc<dyn Report>, Stop> {
            Ok(if is_deterministic { Arc::new(Dynamics::of(&subject)?) } else { Arc::new(Transitions::of(&subject)?) })
        });
        let graph = graph.map_err(|stop| Error::of_search(stop, Remedies::default()))?;
        Ok(Reply::new(graph).undrawable_for(self.check_states(most_drawn).err()))
    }

    fn check_states(&self, legible: usize) -> Result<(), Error> {
        /// Each state has the held nodes too.
        const MOST_VALUES: usize = 1 << 30;
        let subject = self.subject();
        let most = legible.min((MOST_VALUES / subject.model.network.size().max(1)).max(1));
        if subject.state_count() <= most.into() {
            return Ok(());
        }
        let holding = self.remedies(&self.options.search(), None).holding().unwrap_or("hold more nodes".into());
        let hint = words!("{}, or follow one state with {}", holding, subcommand("simulate"));
        let free = subject.free_levels();
        if free.is_boolean() {
            return Err(too_many_nodes(free.bit_count(), most.ilog2() as usize, hint));
        }
        let message = format!("the model is past the limit of {} for this graph", plural(most, "state"));
        Err(Error::model(Diagnostic::error(message).hint(hint)))
    }
}

fn too_many_nodes(nodes: usize, most: usize, hint: Words) -> Error {
    let message = format!("{} are past the limit of {} for this graph", plural(nodes, "node"), grouped(most));
    Error::model(Diagnostic::error(message).hint(hint))
}
