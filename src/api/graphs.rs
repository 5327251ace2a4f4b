//! The interaction graph and the state graph.

use std::sync::Arc;

use super::forms::{REDUCED, shown};
use super::reply::Reply;
use super::request::Command;
use super::searches::MAIN;
use super::task::Task;
use super::{Error, Experiment, Format, Rendering, Stage, Stop};
use crate::diagnostics::{Diagnostic, Words, grouped, option, option_at, plural, subcommand, words};
use crate::ir::Mode;
use crate::report::graph::Interactions;
use crate::report::{self, Remedies, Report};
use crate::study::{Dynamics, Transitions};

pub(super) static GRAPH: Command = Command {
    settings: &[&REDUCED],
    groups: &MAIN,
    ..Command::new(
        "graph",
        "The signed interaction graph",
        |_| Format::GRAPHS.to_vec(),
        |experiment, request| Ok(shown(experiment, request, true)?.interactions(request.format)?),
    )
};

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
        self.rendered(&self.interactions(Some(format))?, format)
    }

    /// Every state with its successor and its basin, as DOT, SVG, text, JSON or CSV. Few nodes may be free.
    /// Under asynchronous update a state has several successors, and only those on an attractor name one.
    pub fn state_graph(&self, format: Format) -> Result<Rendering<'_>, Error> {
        self.rendered(&self.transitions(Some(format))?, format)
    }

    fn rendered(&self, graph: &Reply, format: Format) -> Result<Rendering<'static>, Error> {
        let control = self.options.control.with_timeout(self.options.timeout.unwrap_or(std::time::Duration::MAX));
        Ok(graph.render(format, "", &control)?)
    }

    /// It fails at once if it is too large for `format`.
    fn interactions(&self, format: Option<Format>) -> Result<Reply, Error> {
        use report::graph::MOST_DRAWN;
        self.check(Task::InteractionGraph)?;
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
        Ok(Reply::new(Arc::new(graph.map_err(|stop| Error::of_stage(stop, Stage::Analysing))?))
            .undrawable_for(undrawable))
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
