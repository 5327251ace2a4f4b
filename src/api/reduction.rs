//! What the passes make of a model.

use std::fmt;

use super::request::Request;
use super::{Error, Experiment, Format, Model, Options, Pass, Rendering, Stage};
use crate::diagnostics::quoted;
use crate::passes::{self, Plan, Purpose};
use crate::report::reduction::write_passes;
use crate::study::reduced_model;

/// A network with isomorphic attractors, and the passes that led to it.
pub struct Reduction<'a> {
    experiment: &'a Experiment,
    inner: passes::Reduction,
}

impl Experiment {
    /// Runs the passes of the options, with a constant rule for each held node. A schedule is composed first.
    pub fn reduce(&self) -> Result<Reduction<'_>, Error> {
        self.options.check_used_by(Request::Reduction)?;
        self.refuse_passes("a reduction has")?;
        let plan = Plan { cut: self.cut_of(self.compiled())?, ..self.options.settings.plan.clone() };
        let reduce =
            |watch: &_| passes::Reduction::run(self.compiled().network.clone(), &plan, Purpose::Smallest, watch);
        let inner = self.options.analyse(reduce)?;
        Ok(Reduction { experiment: self, inner })
    }

    /// The experiment of the [reduced](Self::reduce) network, with the same bounds and control.
    pub(crate) fn reduced(&self, keeps_cut: bool) -> Result<Self, Error> {
        let model = self.reduce()?.model();
        let cut = if keeps_cut { self.options.cut.clone() } else { None };
        if let Some(lost) = cut.iter().flatten().find(|name| model.node(name).is_err()) {
            let message = format!("the reduced network has no {} to cut at", quoted(lost));
            return Err(Error::usage(
                message,
                "write the reduced network to a file, and give that a `--cut` of its own",
            ));
        }
        model.set_up(&Options { cut, ..self.options.bounds() })
    }
}

impl Reduction<'_> {
    /// The formats of the table of passes.
    pub const FORMATS: &'static [Format] = &[Format::Text, Format::Json, Format::Csv];

    /// The reduced network. A node keeps its name where it keeps its values.
    pub fn model(&self) -> Model {
        let name_nodes = || reduced_model(&self.inner, self.experiment.compiled());
        self.experiment.model.derived(self.experiment.options.control.during(Stage::Analysing, name_nodes))
    }

    /// Each pass that ran, with the number of nodes that it left.
    pub fn passes(&self) -> impl ExactSizeIterator<Item = (Pass, usize)> {
        self.inner.records.iter().map(|record| (record.pass, record.nodes))
    }

    /// The nodes, gates and time after each pass, in one of [`Self::FORMATS`].
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        format.check_suits("a table of passes", Self::FORMATS)?;
        Ok(Rendering::new(move |out| write_passes(self.experiment.compiled(), &self.inner, format, out)))
    }
}

impl fmt::Debug for Reduction<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Reduction").field("nodes", &self.inner.network.size()).finish_non_exhaustive()
    }
}
