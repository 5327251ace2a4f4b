//! The model in other forms: other tools' formats, and the compiler's own listings.

use std::borrow::Cow;
use std::sync::Arc;

use super::reply::Reply;
use super::request::{Command, Request};
use super::searches::MAIN;
use super::setting::Setting;
use super::task::Task;
use super::{Answer, Error, ErrorKind, Experiment, Format, ModelFormat, Rendering, Stage};
use crate::diagnostics::{Diagnostic, conversion, emission, option, words};
use crate::formats::{ModuleSource, write_config, write_model};
use crate::ir::{Interface, Module};
use crate::jit;
use crate::passes::paper::OutputFunctions;
use crate::report::reduction::{Outputs, unfolded_source};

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
        self.check(if format == ModelFormat::MabossConfig { Task::Configuration } else { Task::Conversion })?;
        if let Some(interface) = self.model.open_interface() {
            return self.convert_module(interface, format);
        }
        if format == ModelFormat::MabossConfig {
            let subject = self.subject();
            return Ok(Rendering::of_text(write_config(&self.model.ir, &subject.whole_start(), &subject.held)));
        }
        let written = self.options.analyse(|watch| write_model(self.mutated(), format, watch))?;
        let written = written.map_err(|error| Error::new(ErrorKind::Model, vec![self.model.message(*error)]))?;
        let mut notes = Vec::new();
        if self.mutated().components.is_empty() {
            notes.push(Diagnostic::note("the network written has no nodes, which stands for a single fixed point"));
        }
        if !self.model.ir.saved.is_empty() {
            let note = Diagnostic::note("the states and the mutants that the file saves are not written");
            notes.push(note.hint(words!("{} lists them", emission("saved"))));
        }
        if self.model.ir.saved.run.is_some() && format != ModelFormat::Maboss {
            let note =
                Diagnostic::note("the random start, the times and the visible nodes of a MaBoSS model are not written");
            notes.push(note.hint(words!("{} writes them", conversion("cfg"))));
        }
        notes.extend(written.notes);
        let notes = notes.into_iter().map(|note| self.model.message(note)).collect();
        Ok(Rendering::of_text(written.text).with_notes(notes))
    }

    /// One of the compiler's forms of the model. The circuit and Cranelift's forms are those of the reduced network
    /// if the options name a level, passes or a cut.
    pub fn listing(&self, listing: Listing) -> Result<Rendering<'_>, Error> {
        let is_unfolded = matches!(listing, Listing::Unfolded | Listing::OutputFunctions);
        self.check(if is_unfolded { Task::Unfolding } else { Task::Reduction })?;
        if !is_unfolded && self.options.names_passes() {
            return Ok(Rendering::of_text(self.reduced(false)?.listing(listing)?.to_string()));
        }
        if listing != Listing::Ir {
            self.require_determinism("this listing has", "it shows a form of the parallel update")?;
        }
        if listing == Listing::Ir && self.model.open_interface().is_some() {
            let module = self.as_module();
            return Ok(Rendering::new(move |out| write!(out, "{module}")));
        }
        let model = self.options.control.during(Stage::Analysing, || self.compiled().in_bits());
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
                let unfolded = self.unfolded()?;
                Ok(Rendering::of_text(unfolded_source(&unfolded, &ModuleSource::new(&unfolded.acyclic).body())))
            }
            Listing::OutputFunctions => self.output_functions(Format::Text),
        }
    }

    /// The output functions of a module, or of a network once it is unfolded: as text, JSON, CSV, LaTeX, or `.ban` with `@`.
    ///
    /// ```
    /// use banc::{Format, Loader, Options};
    ///
    /// let module = Loader::default().parse("m.ban", "module M(x) { a' = x; pub y' = !a; }")?.model(Some("M"))?;
    /// let source = module.set_up(&Options::default())?.output_functions(Format::Ban)?.to_string();
    /// assert_eq!(source, "pub module M(x) {\n    pub y' = !x@-1;\n}\n");
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn output_functions(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.outputs()?, format)
    }

    fn outputs(&self) -> Result<Arc<Outputs>, Error> {
        self.check(Task::Unfolding)?;
        self.require_determinism("output functions have", "they are a form of the parallel update")?;
        let unfolded = self.unfolded()?;
        self.options.analyse(|watch| Outputs::new(unfolded, watch))?.map(Arc::new).ok_or_else(|| {
            Error::model(
                Diagnostic::error(OutputFunctions::TOO_LARGE).hint(words!("cut at more nodes with {}", option("cut"))),
            )
        })
    }

    fn convert_module(&self, interface: &Interface, format: ModelFormat) -> Result<Rendering<'_>, Error> {
        if format != ModelFormat::Ban {
            self.model.require_closed()?;
        }
        let text = ModuleSource::new(&Module::new(&self.model.ir, interface)).text();
        let in_bits = || Diagnostic::note("the module's levels are written as bits").hint("`x_b2` stands for `x >= 2`");
        let notes = (!self.model.ir.levels.is_boolean()).then(|| self.model.message(in_bits()));
        Ok(Rendering::of_text(text).with_notes(Vec::from_iter(notes)))
    }
}

pub(super) const REDUCED: Setting =
    Setting::flag("reduced", "Write the network that the passes leave, not the model as written");

pub(super) static LISTINGS: [Command; 5] = [
    form("ir", "The circuit", None, |experiment, request| listed(experiment, request, Listing::Ir)),
    form("unfolded", "The acyclic module and its wiring", Some(ModelFormat::Ban), |experiment, request| {
        listed(experiment, request, Listing::Unfolded)
    }),
    Command {
        formats: |_| Outputs::FORMATS.to_vec(),
        ..form("outputs", "The output functions of that module", None, |experiment, request| {
            Ok(Reply::new(shown(experiment, request, true)?.outputs()?))
        })
    },
    form("clif", "Cranelift's input", None, |experiment, request| listed(experiment, request, Listing::CraneliftIr)),
    form("asm", "Cranelift's output", None, |experiment, request| listed(experiment, request, Listing::Assembly)),
];

pub(super) static CONVERSIONS: [Command; 8] = [
    form("ban", "The model as `.ban` source", Some(ModelFormat::Ban), converted),
    form("bnet", "The model for BoolNet", Some(ModelFormat::Bnet), converted),
    form("sbml", "The model as SBML-qual", Some(ModelFormat::Sbml), converted),
    form("aeon", "The model for AEON", Some(ModelFormat::Aeon), converted),
    form("booleannet", "The model for BooleanNet", Some(ModelFormat::Booleannet), converted),
    form("cnet", "The model for BNS and CANA", Some(ModelFormat::Cnet), converted),
    form("bnd", "The model for MaBoSS, with its rates", Some(ModelFormat::Maboss), converted),
    form("cfg", "Its start and its settings, for MaBoSS", Some(ModelFormat::MabossConfig), converted),
];

const fn form(
    name: &'static str,
    help: &'static str,
    model_format: Option<ModelFormat>,
    answer: fn(&Experiment, &Request) -> Answer<Reply>,
) -> Command {
    // BoolNet's format is a table too.
    let formats = |request: &Request| match request.command().model_format {
        Some(ModelFormat::Bnet) => vec![Format::Text, Format::Csv],
        _ => vec![Format::Text],
    };
    Command { settings: &[&REDUCED], groups: &MAIN, model_format, ..Command::new(name, help, formats, answer) }
}

/// The experiment of the network that `request` wants to see.
pub(super) fn shown<'a>(
    experiment: &'a Experiment,
    request: &Request,
    keeps_cut: bool,
) -> Result<Cow<'a, Experiment>, Error> {
    Ok(if request.has(&REDUCED) { Cow::Owned(experiment.reduced(keeps_cut)?) } else { Cow::Borrowed(experiment) })
}

fn listed(experiment: &Experiment, request: &Request, listing: Listing) -> Answer<Reply> {
    Ok(Reply::of_text(&shown(experiment, request, listing == Listing::Unfolded)?.listing(listing)?))
}

fn converted(experiment: &Experiment, request: &Request) -> Answer<Reply> {
    let format = request.command().model_format.expect("a conversion has a format");
    Ok(Reply::of_text(&shown(experiment, request, false)?.convert(format)?))
}
