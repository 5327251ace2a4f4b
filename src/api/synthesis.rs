//! The smallest module with the same output functions.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::options::BOUNDS;
use super::reading::READING;
use super::reply::{Reply, replied};
use super::request::{Command, Request};
use super::setting::{Setting, Shape};
use super::task::Task;
use super::{Answer, Error, ErrorKind, Experiment, Format, Incomplete, Limit, Rendering, Stop};
use crate::diagnostics::{emission, option, quoted, words};
use crate::elaborate::Elaborated;
use crate::formats::ModuleSource;
use crate::ir::{Interface, Module, NodeId, Update};
use crate::load::Recipe;
use crate::machine::with_deep_stack;
use crate::passes::paper::Steps;
use crate::report::reduction::Synthesised;
use crate::report::{Remedies, Report, cause, text_of};
use crate::study::modules::{Demand, ModuleVerdict, Smallest, compare_modules};
use crate::watch::Watch;

/// What [`Experiment::synthesise`] looks for. The default is the fewest nodes, with an effort of 20.
#[derive(Clone, Debug)]
pub struct SynthesisOptions {
    at_most: Option<usize>,
    fused: Option<Vec<String>>,
    effort: u64,
    writes_whole_file: bool,
}

/// A module with the output functions of another, and what is proved of its size. It prints as `.ban` source.
pub struct Synthesis {
    inner: Arc<Synthesised>,
}

impl Default for SynthesisOptions {
    fn default() -> Self {
        Self { at_most: None, fused: None, effort: 20, writes_whole_file: false }
    }
}

impl SynthesisOptions {
    /// Asks only whether this many nodes will do.
    pub fn at_most(self, nodes: usize) -> Self {
        Self { at_most: Some(nodes), ..self }
    }

    /// Asks whether these nodes can become one fewer, while every other keeps its output function.
    pub fn fuse(self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { fused: Some(nodes.into_iter().map(Into::into).collect()), ..self }
    }

    /// Searches for this many million steps, each of which takes about a microsecond. Every machine then gets the same module.
    pub fn effort(self, effort: u64) -> Self {
        Self { effort, ..self }
    }

    /// Writes all of the module's file, with the new rules in place of the old.
    pub fn whole_file(self) -> Self {
        Self { writes_whole_file: true, ..self }
    }
}

impl Experiment {
    /// Looks for a module with the same inputs and output functions as this acyclic one, and fewer nodes.
    /// What it gives has been read back, and proved equal by SAT.
    ///
    /// ```
    /// use banc::{Loader, Options, SynthesisOptions};
    ///
    /// let text = "module Parity(a, b) { p' = a; q' = b; pub y' = p ^ q; }";
    /// let module = Loader::default().parse("m.ban", text)?.model(Some("Parity"))?.set_up(&Options::default())?;
    /// let smallest = module.synthesise(&SynthesisOptions::default())?;
    /// assert_eq!((smallest.nodes(), smallest.lower_bound()), (2, 2));
    /// assert_eq!(module.synthesise(&SynthesisOptions::default().at_most(1))?.is_possible(), Some(false));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn synthesise(&self, wanted: &SynthesisOptions) -> Answer<Synthesis> {
        self.check(Task::Synthesis)?;
        let interface = self.interface_to_synthesise()?;
        let module = Module::new(&self.model.ir, interface);
        let demand = self.demand(wanted, &module)?;
        if wanted.writes_whole_file {
            self.file_with("")?;
        }
        let search = self.options.search();
        let mut steps = Steps::new(wanted.effort.saturating_mul(1_000_000), &search.context.watch);
        let found = search.run(|_| Smallest::search(&module, &demand, &mut steps));
        let found = found.map_err(|error| Error::new(ErrorKind::Model, vec![self.model.message(*error)]))?;
        let (nodes, possible) = (found.module.network().size(), found.is_possible());
        let is_settled = if found.allowed.is_some() { possible.is_some() } else { nodes == found.lower_bound };
        let stop = match search.context.watch.check() {
            _ if is_settled => None,
            Err(stop) => Some(stop),
            Ok(()) => found.allowed.map(|_| Stop::PastLimit(Limit::Effort)),
        };
        let source = match possible {
            Some(false) => None,
            _ => {
                Some(self.checked_source(&found.module, interface, wanted.writes_whole_file, &search.context.watch)?)
            }
        };
        let is_fusion = matches!(demand, Demand::Fusion(_));
        let inner = Arc::new(Synthesised {
            name: module.model.name.clone(),
            nodes_before: module.network().size(),
            nodes,
            lower_bound: found.lower_bound,
            minimal: nodes == found.lower_bound && !is_fusion,
            at_most: found.allowed,
            fused: wanted.fused.clone().unwrap_or_default(),
            possible,
            complete: stop.is_none(),
            stopped: stop.map(Stop::reason),
            module: source,
        });
        let Some(stop) = stop else { return Ok(Synthesis { inner }) };
        let hint = words!("give it longer, with {} or {}", option("effort"), option("timeout"));
        let error =
            Error::stopped(stop, format!("stopped early, so the least size is not known: {}", cause(stop, 0)), hint);
        Err(Incomplete::new(error, Synthesis { inner }))
    }

    fn interface_to_synthesise(&self) -> Result<&Interface, Error> {
        let name = quoted(self.model.name());
        let (message, hint) = match self.model.interface.as_deref() {
            None => (
                format!("{name} is a network, not a module"),
                words!("{} writes its acyclic module", emission("unfolded")),
            ),
            Some(interface) if interface.outputs.is_empty() => {
                (format!("{name} has no outputs"), "mark its outputs `pub`".into())
            }
            Some(_) if !self.model.ir.levels.is_boolean() => {
                (format!("{name} has levels"), "synthesis counts Boolean nodes; write it with those".into())
            }
            Some(_) if *self.update() != Update::Parallel => {
                (format!("{name} states an update mode"), "output functions are those of parallel update".into())
            }
            Some(interface) => return Ok(interface),
        };
        Err(Error::usage(message, hint))
    }

    fn demand(&self, wanted: &SynthesisOptions, module: &Module) -> Result<Demand, Error> {
        let names = match (wanted.at_most, &wanted.fused) {
            (None, None) => return Ok(Demand::Fewest),
            (Some(nodes), None) => return Ok(Demand::AtMost(nodes)),
            (None, Some(names)) => names,
            _ => {
                return Err(Error::usage(
                    words!("{} and {} are two questions", option("at-most"), option("fuse")),
                    "ask one at a time",
                ));
            }
        };
        let mut nodes: Vec<NodeId> = Vec::new();
        for component in self.model.distinct_nodes(names)? {
            let name = self.model.ir.name_of(component);
            let node = module.network().nodes().find(|&node| module.name_of(node) == name);
            nodes.push(
                node.ok_or_else(|| Error::usage(format!("{} is an input", quoted(name)), "only nodes can be fused"))?,
            );
        }
        if nodes.len() < 2 {
            return Err(Error::usage(
                words!("{} needs two nodes", option("fuse")),
                "name the nodes that are to become one",
            ));
        }
        Ok(Demand::Fusion(nodes))
    }

    /// The text of the module's file, with `body` in place of the module's.
    fn file_with(&self, body: &str) -> Result<(Recipe, String), Error> {
        let place = self.model.recipe.as_deref().and_then(|recipe| {
            let document = with_deep_stack(|| recipe.follow(&Watch::default()));
            let (syntax, _) = document.program.module(document.choose("module", self.model.name()).ok()?.definition)?;
            let span = Some(syntax.body.span).filter(|span| span.file == document.file && syntax.params.is_empty())?;
            let mut text = document.program.sources[document.file].text.to_string();
            text.replace_range(span.range(), body);
            Some((recipe.with_text(&text), text))
        });
        let message =
            || words!("{} is for a module without parameters that the file itself defines", option("whole-file"));
        place.ok_or_else(|| Error::usage(message(), "drop it, to get the module alone"))
    }

    /// What is checked is the text, as a user's file would be read.
    fn checked_source(
        &self,
        found: &Module,
        interface: &Interface,
        is_whole_file: bool,
        watch: &Watch,
    ) -> Result<String, Error> {
        /// The best module of a stopped run is of no use unless it is checked.
        const TIME_TO_CHECK: Duration = Duration::from_secs(1);
        let name = self.model.name();
        let source = ModuleSource::new(found);
        let (recipe, text) = if is_whole_file {
            self.file_with(&source.body())?
        } else {
            (Recipe::of_source(name, &source.text(), Some(name)), source.text())
        };
        let watch = watch.with_grace(TIME_TO_CHECK);
        let given =
            Elaborated { model: (*self.model.ir).clone(), interface: interface.clone(), ..Elaborated::default() };
        let verdict = with_deep_stack(|| {
            let (model, interface) = recipe.follow(&watch).model_and_interface(Some(name))?;
            let written = Elaborated { model, interface: interface?, ..Elaborated::default() };
            Some(compare_modules(&given, &written, &watch).ok()?.1)
        });
        let stop = match verdict {
            Some(ModuleVerdict::Equivalent) => return Ok(text),
            _ => watch
                .check()
                .err()
                .unwrap_or(Stop::Inconsistent("the module that was found is not equal to the one given")),
        };
        Err(Error::of_search(stop, Remedies::default()))
    }
}

impl Synthesis {
    /// Those of the best module that was found.
    pub fn nodes(&self) -> usize {
        self.inner.nodes
    }

    /// No equal module has fewer nodes. Under a fusion, none that keeps the other nodes does.
    pub fn lower_bound(&self) -> usize {
        self.inner.lower_bound
    }

    /// Whether a bound or a fusion can be met, if one was asked for and that was decided.
    pub fn is_possible(&self) -> Option<bool> {
        self.inner.possible
    }

    /// The module as `.ban` source, unless it is proved that none will do.
    pub fn source(&self) -> Option<&str> {
        self.inner.module.as_deref()
    }

    /// As text, JSON, CSV or `.ban`.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.inner.clone(), format)
    }
}

impl fmt::Display for Synthesis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&text_of(|bytes| self.inner.write(Format::Text, bytes)))
    }
}

impl fmt::Debug for Synthesis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Synthesis")
            .field("nodes", &self.nodes())
            .field("lower_bound", &self.lower_bound())
            .finish_non_exhaustive()
    }
}

const AT_MOST: Setting =
    Setting::new("at-most", Shape::Number(0, u32::MAX as u64), "K", "Ask only whether this many nodes will do");
const FUSE: Setting = Setting::new(
    "fuse",
    Shape::Names,
    "A,B",
    "Ask whether these nodes can become one fewer, while the others keep their output functions",
);
const EFFORT: Setting = Setting::new(
    "effort",
    Shape::Number(0, u64::MAX),
    "N",
    "Search for this many million steps, each million about a second [default: 20, or until the time-out if there is one]",
);
const WHOLE_FILE: Setting =
    Setting::flag("whole-file", "Write all of the file, with the new rules in place of the module's");
const MODULE: Setting =
    Setting::new("network", Shape::Text, "MODULE", "The acyclic module, as in `Filter` or `Delay<3>`");

pub(super) static SYNTH: Command = Command {
    examples: Some(
        "banc synth lib.ban Filter -o small.ban\nbanc synth lib.ban Filter --at-most 7\nbanc synth lib.ban Filter --fuse a,b",
    ),
    operand: Some(&MODULE),
    settings: &[&AT_MOST, &FUSE, &EFFORT, &WHOLE_FILE],
    groups: &[&BOUNDS, &READING],
    ..Command::new(
        "synth",
        "Find the fewest nodes that give an acyclic module's output functions",
        |_| Synthesised::FORMATS.to_vec(),
        answer,
    )
};

fn answer(experiment: &Experiment, request: &Request) -> Answer<Reply> {
    let by_default = if request.timeout().is_some() { u64::MAX } else { SynthesisOptions::default().effort };
    let wanted = SynthesisOptions {
        at_most: request.get(&AT_MOST).map(|values| values.size()),
        fused: request
            .get(&FUSE)
            .map(|values| values.names(Some(&experiment.model)).into_iter().map(String::from).collect()),
        effort: request.get(&EFFORT).map_or(by_default, |values| values.number()),
        writes_whole_file: request.has(&WHOLE_FILE),
    };
    replied(experiment.synthesise(&wanted), |synthesis| Reply::new(synthesis.inner))
}
