//! What the passes make of a model.

use std::fmt;
use std::sync::Arc;

use super::reply::Reply;
use super::request::Command;
use super::searches::MAIN;
use super::task::Task;
use super::{Error, Experiment, Format, Model, Options, Pass, Rendering, Stage};
use crate::diagnostics::{option, quoted, words};
use crate::ir::Module;
use crate::passes::{self, Plan, Purpose, Record};
use crate::report::reduction::Passes;
use crate::study::reduced_model;

/// A network with isomorphic attractors, or a module that may replace another, and the passes that led to it.
pub struct Reduction<'a> {
    experiment: &'a Experiment,
    records: Vec<Record>,
    reduced: Reduced,
}

enum Reduced {
    Network(passes::Reduction),
    Module(Module),
}

impl Experiment {
    /// Runs the passes of the options, with a constant rule for each held node. A schedule is composed first.
    pub fn reduce(&self) -> Result<Reduction<'_>, Error> {
        self.check(Task::Reduction)?;
        self.refuse_passes("a reduction has")?;
        if self.model.open_interface().is_some() {
            let unfolded = self.unfolded()?;
            let (module, records) =
                self.options.analyse(|watch| unfolded.reduced(&self.options.settings.plan, watch))?;
            return Ok(Reduction { experiment: self, records, reduced: Reduced::Module(module) });
        }
        let plan = Plan { cut: self.cut_of(self.compiled())?, ..self.options.settings.plan.clone() };
        let reduce =
            |watch: &_| passes::Reduction::run(self.compiled().network.clone(), &plan, Purpose::Smallest, watch);
        let inner = self.options.analyse(reduce)?;
        Ok(Reduction { experiment: self, records: inner.records.clone(), reduced: Reduced::Network(inner) })
    }

    /// The experiment of the [reduced](Self::reduce) network, with the same bounds and control.
    pub(super) fn reduced(&self, keeps_cut: bool) -> Result<Self, Error> {
        let model = self.reduce()?.model();
        let cut = if keeps_cut { self.options.cut.clone() } else { None };
        if let Some(lost) = cut.iter().flatten().find(|name| model.node(name).is_err()) {
            let message = format!("the reduced network has no {} to cut at", quoted(lost));
            return Err(Error::usage(
                message,
                words!("write the reduced network to a file, and give that a {} of its own", option("cut")),
            ));
        }
        model.set_up(&Options { cut, ..self.options.bounds() })
    }
}

pub(super) static PASSES: Command = Command {
    groups: &MAIN,
    ..Command::new(
        "passes",
        "Nodes, gates and time after each pass",
        |_| Format::TABLES.to_vec(),
        |experiment, _| Ok(Reply::new(experiment.reduce()?.table())),
    )
};

impl Reduction<'_> {
    /// The reduced network. A node keeps its name where it keeps its values.
    pub fn model(&self) -> Model {
        let Experiment { model, options, .. } = self.experiment;
        match &self.reduced {
            Reduced::Module(module) => model.derived_module(module),
            Reduced::Network(reduction) => model.derived(
                options.control.during(Stage::Analysing, || reduced_model(reduction, self.experiment.compiled())),
            ),
        }
    }

    /// Each pass that ran, with the number of nodes that it left.
    pub fn passes(&self) -> impl ExactSizeIterator<Item = (Pass, usize)> {
        self.records.iter().map(|record| (record.pass, record.nodes))
    }

    /// The nodes, gates and time after each pass, as text, JSON or CSV.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.table(), format)
    }

    fn table(&self) -> Arc<Passes> {
        Arc::new(match self.reduced {
            Reduced::Module(_) => Passes::new(&self.experiment.as_module().model, &self.records),
            Reduced::Network(_) => Passes::new(self.experiment.compiled(), &self.records),
        })
    }
}

impl fmt::Debug for Reduction<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Reduction").field("passes", &self.records.len()).finish_non_exhaustive()
    }
}
