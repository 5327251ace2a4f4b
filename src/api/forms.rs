//! The model in other forms: other tools' formats, graphs, and the compiler's own listings.

use super::request::Request;
use super::{Error, ErrorKind, Experiment, Format, ModelFormat, Rendering, Stage, Stop};
use crate::diagnostics::{Diagnostic, grouped, plural};
use crate::formats::write_model;
use crate::ir::Mode;
use crate::passes::paper::{OutputFunctions, Unfolding};
use crate::report::Remedies;
use crate::report::graph::Interactions;
use crate::report::reduction::{write_outputs, write_unfolded};
use crate::study::{Dynamics, Transitions};
use crate::{jit, report};

/// A form that the model takes inside the compiler, where levels are bits. Listings are for people to read, and may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listing {
    /// The circuit.
    Ir,
    /// The acyclic module and its wiring, as `.ban` source.
    Unfolded,
    /// The output functions of that module.
    OutputFunctions,
    /// Cranelift's input.
    CraneliftIr,
    /// Cranelift's output.
    Assembly,
}

impl Experiment {
    /// The formats of the two graphs.
    pub const GRAPH_FORMATS: &[Format] = &[Format::Dot, Format::Svg, Format::Text, Format::Json, Format::Csv];

    /// The model for another tool, with a constant rule for each held node.
    ///
    /// ```
    /// use banc::{Model, ModelFormat, Options};
    ///
    /// let model = Model::parse("network Toggle { a' = !b; b' = !a; }")?;
    /// let text = model.set_up(&Options::default().set("b", false))?.convert(ModelFormat::Bnet)?.to_string();
    /// assert!(text.ends_with("a, !b\nb, 0\n"));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn convert(&self, format: ModelFormat) -> Result<Rendering<'_>, Error> {
        self.options.check_used_by(Request::Conversion)?;
        let written = self.options.analyse(|watch| write_model(self.mutated(), format, watch))?;
        let written = written.map_err(|error| Error::new(ErrorKind::Model, vec![self.model.message(*error)]))?;
        let mut notes = Vec::new();
        if self.mutated().components.is_empty() {
            notes.push(Diagnostic::note("the network written has no nodes, which stands for a single fixed point"));
        }
        notes.extend(written.notes);
        let notes = notes.into_iter().map(|note| self.model.message(note)).collect();
        Ok(Rendering::of_text(written.text).with_notes(notes))
    }

    /// The signed interaction graph, in one of [`Self::GRAPH_FORMATS`].
    pub fn interaction_graph(&self, format: Format) -> Result<Rendering<'_>, Error> {
        use report::graph::MOST_DRAWN;
        format.check_suits("a graph", Self::GRAPH_FORMATS)?;
        self.options.check_used_by(Request::InteractionGraph)?;
        let cut = self.cut_of(self.mutated())?;
        let nodes = self.model.ir.components.len();
        if format == Format::Svg && nodes > MOST_DRAWN {
            let hint = if self.model.is_reduced { "use `--format dot`" } else { "use `--format dot`, or `--reduced`" };
            return Err(too_large_to_draw(nodes, MOST_DRAWN, hint));
        }
        let rendering = self.options.analyse(|watch| {
            let graph = Interactions::new(self.mutated(), cut.as_deref(), watch)?;
            if format == Format::Svg {
                return graph.picture(watch).map(Rendering::of_text);
            }
            Ok(Rendering::new(move |out| graph.write(format, out)))
        })?;
        rendering.map_err(|stop| Error::of_stage(stop, Stage::Analysing))
    }

    /// Every state with its successor and its basin, in one of [`Self::GRAPH_FORMATS`]. Few nodes may be free.
    /// Under asynchronous update a state has several successors, and only those on an attractor name one.
    pub fn state_graph(&self, format: Format) -> Result<Rendering<'_>, Error> {
        /// Each state holds the held nodes too.
        const MOST_VALUES: usize = 1 << 30;
        format.check_suits("a graph", Self::GRAPH_FORMATS)?;
        self.options.check_used_by(Request::StateGraph)?;
        if self.update().mode() == Mode::Permissive {
            self.require_determinism("a state graph has", "use `--update async`")?;
        }
        let subject = self.subject();
        let legible = match format {
            Format::Svg if self.update().is_deterministic() => report::dynamics::MOST_DRAWN,
            Format::Svg => report::dynamics::MOST_DRAWN_ASYNCHRONOUS,
            _ => Dynamics::MOST_STATES,
        };
        let affordable = (MOST_VALUES / subject.model.network.size().max(1)).max(1);
        let most = legible.min(affordable);
        if subject.state_count() > most.into() {
            let holding = self.remedies(&self.options.search(), None).holding().unwrap_or("hold more nodes");
            let hint = &format!("{holding}, or follow one state with `banc simulate`");
            let free = subject.free_levels();
            if free.is_boolean() {
                return Err(too_large_to_draw(free.bit_count(), most.ilog2() as usize, hint));
            }
            let message = format!("the model is past the limit of {} for this graph", plural(most, "state"));
            return Err(Error::model(Diagnostic::error(message).hint(hint)));
        }
        let max_states = self.options.settings.max_states;
        if subject.state_count() > max_states.into() {
            let message = format!("the graph would hold more than {}", plural(max_states, "state"));
            return Err(Error::stopped(Stop::TooManyStates, message, "raise `--max-states`"));
        }
        if !self.update().is_deterministic() {
            return self.asynchronous_graph(format);
        }
        let dynamics = self.options.control.during(Stage::Analysing, || Dynamics::of(&subject));
        let dynamics = dynamics.map_err(|stop| Error::of_search(stop, Remedies::default()))?;
        Ok(Rendering::new(move |out| report::dynamics::write(&dynamics, format, out)))
    }

    fn asynchronous_graph(&self, format: Format) -> Result<Rendering<'_>, Error> {
        let transitions = self.options.control.during(Stage::Analysing, || Transitions::of(&self.subject()));
        let transitions = transitions.map_err(|stop| Error::of_search(stop, Remedies::default()))?;
        if format != Format::Svg {
            return Ok(Rendering::new(move |out| report::dynamics::write_asynchronous(&transitions, format, out)));
        }
        let picture = self.options.analyse(|watch| report::dynamics::asynchronous_picture(&transitions, watch))?;
        picture.map(Rendering::of_text).map_err(|stop| Error::of_stage(stop, Stage::Analysing))
    }

    /// One of the compiler's forms of the model. The circuit and Cranelift's forms are those of the reduced network
    /// if the options name a level, passes or a cut.
    pub fn listing(&self, listing: Listing) -> Result<Rendering<'_>, Error> {
        let is_unfolded = matches!(listing, Listing::Unfolded | Listing::OutputFunctions);
        self.options.check_used_by(if is_unfolded { Request::Unfolding } else { Request::Reduction })?;
        if !is_unfolded && self.options.names_passes() {
            return Ok(Rendering::of_text(self.reduced(false)?.listing(listing)?.to_string()));
        }
        if listing != Listing::Ir {
            self.require_determinism("this listing has", "it shows a form of the parallel update")?;
        }
        let model = self.options.control.during(Stage::Analysing, || self.compiled().in_bits());
        let cut = self.cut_of(self.compiled())?;
        let unfold = || self.options.analyse(|watch| Unfolding::new(&model.network, cut.as_deref(), watch));
        match listing {
            Listing::Ir if self.update().is_deterministic() => Ok(Rendering::new(move |out| write!(out, "{model}"))),
            Listing::Ir => {
                Ok(Rendering::new(move |out| writeln!(out, "{model}  update {}", self.update().adjective())))
            }
            Listing::CraneliftIr | Listing::Assembly => {
                let list = if listing == Listing::Assembly { jit::assembly } else { jit::cranelift_ir };
                let text = self.options.analyse(|_| list(&model.network))?;
                text.map(Rendering::of_text).map_err(|error| Error::model(Diagnostic::error(error.to_string())))
            }
            Listing::Unfolded => {
                let unfolding = unfold()?;
                Ok(Rendering::new(move |out| write_unfolded(&model, &unfolding, out)))
            }
            Listing::OutputFunctions => {
                let unfolding = unfold()?;
                let mut circuit = OutputFunctions::default();
                let Some(functions) = self.options.analyse(|_| circuit.of_module(&unfolding.module))? else {
                    let error = Diagnostic::error("the output functions are past the limit of 50,000,000 gates");
                    return Err(Error::model(error.hint("cut at more nodes with `--cut`")));
                };
                Ok(Rendering::new(move |out| write_outputs(&model, &unfolding, &circuit, &functions, out)))
            }
        }
    }
}

fn too_large_to_draw(nodes: usize, most: usize, hint: &str) -> Error {
    let message = format!("{} are past the limit of {} for this graph", plural(nodes, "node"), grouped(most));
    Error::model(Diagnostic::error(message).hint(hint))
}
