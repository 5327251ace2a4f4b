//! A network with named nodes.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Attractor, Error, ErrorKind, Experiment, Loader, Message, Options, Question, Stage};
use crate::diagnostics::{Diagnostic, Sources, name_list, quoted};
use crate::formats::{ModuleSource, files_of_model, write_ban};
use crate::ir::{self, ComponentId, Interface, Level, Module, Number};
use crate::load::{Recipe, unknown_name};
use crate::machine::with_deep_stack;
use crate::study::Phenotypes;
use crate::watch::Watch;

/// A network with named nodes. It prints as `.ban` source, and is cheap to clone.
#[derive(Clone)]
pub struct Model {
    pub(super) ir: Arc<ir::Model>,
    /// The text that its nodes' places are in.
    pub(super) sources: Arc<Sources>,
    pub(super) warnings: Arc<[Message]>,
    /// A reduced model has none.
    pub(super) recipe: Option<Arc<Recipe>>,
    pub(super) is_reduced: bool,
    /// Only a module has one. Its wires are those of `ir`.
    pub(super) interface: Option<Arc<Interface>>,
}

impl Model {
    pub(super) fn new(model: ir::Model, sources: Sources, warnings: Vec<Message>) -> Self {
        Self {
            ir: Arc::new(model),
            sources: Arc::new(sources),
            warnings: warnings.into(),
            recipe: None,
            is_reduced: false,
            interface: None,
        }
    }

    /// Reads a file in any format that banc knows. Imports are looked for beside it and on `BAN_PATH`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::default().open(path)?.model(None)
    }

    /// Reads text in any format that banc knows.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Loader::default().parse("<text>", text)?.model(None)
    }

    /// The name of the network, or else of its file.
    pub fn name(&self) -> &str {
        &self.ir.name
    }

    /// The names of the nodes, in the order of the characters of a state.
    pub fn nodes(&self) -> Vec<&str> {
        self.ir.names().collect()
    }

    /// The readable name that the file gives each node, or else its name. Options take a label that only one node has.
    pub fn labels(&self) -> Vec<&str> {
        self.ir.components.iter().map(|component| component.label.as_deref().unwrap_or(&component.name)).collect()
    }

    /// The highest level of each node, which is 1 for a Boolean one.
    pub fn levels(&self) -> Vec<u8> {
        self.ir.components.ids().map(|component| self.ir.levels.highest(component).number()).collect()
    }

    /// The nodes that a MaBoSS configuration shows, which are the default read-outs of a time course. Other models have none.
    pub fn visible_nodes(&self) -> Vec<&str> {
        self.ir.saved.run.iter().flat_map(|run| &run.visible).map(|&node| self.ir.name_of(node)).collect()
    }

    /// The same, unless they are too many, or all the nodes, which would tell attractors apart one by one.
    pub(super) fn usual_readouts(&self) -> Vec<&str> {
        let visible = self.visible_nodes();
        let are_few = visible.len() < self.ir.components.len() && visible.len() <= Phenotypes::MOST_THRESHOLDS;
        if are_few { visible } else { Vec::new() }
    }

    /// The seed that was given, or else its file's, or 0.
    pub(super) fn seed_or(&self, given: Option<u64>) -> u64 {
        given.or(self.ir.saved.run.as_ref().map(|run| run.seed)).unwrap_or(0)
    }

    /// The likely mistakes and the notes that reading it found.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// The files that it was read from.
    #[doc(hidden)]
    pub fn paths(&self) -> Vec<PathBuf> {
        self.sources.paths().flat_map(files_of_model).collect()
    }

    /// All of the model, for [`Self::unpack`] in another process with this version of banc. It needs none of its files.
    ///
    /// ```
    /// let model = banc::Model::parse("network Toggle { a' = !b; b' = !a; }")?;
    /// assert_eq!(banc::Model::unpack(&model.pack())?.nodes(), ["a", "b"]);
    /// # Ok::<(), banc::Error>(())
    /// ```
    #[doc(hidden)]
    pub fn pack(&self) -> String {
        let of_source =
            || Recipe::of_source(self.name(), &self.to_string(), self.open_interface().map(|_| self.name()));
        let recipe = self.recipe.clone().unwrap_or_else(|| Arc::new(of_source()));
        serde_json::to_string(&(recipe, self.is_reduced)).expect("a recipe holds only strings, numbers and lists")
    }

    /// The model that [`Self::pack`] gave this text for, without its warnings.
    #[doc(hidden)]
    pub fn unpack(packed: &str) -> Result<Self, Error> {
        let foreign = || Error::usage("this is not a packed model", "pack it with the same version of banc");
        let (recipe, is_reduced): (Arc<Recipe>, bool) = serde_json::from_str(packed).map_err(|_| foreign())?;
        let (model, sources) = with_deep_stack(|| {
            let mut document = recipe.follow(&Watch::default());
            (document.model_and_interface(recipe.network.as_deref()), document.program.sources)
        });
        let (model, interface) = model.ok_or_else(foreign)?;
        let interface = interface.map(Arc::new);
        Ok(Self { recipe: Some(recipe), is_reduced, interface, ..Self::new(model, sources, Vec::new()) })
    }

    /// Holds the nodes and applies the condition of `options`. Every question is asked of the result.
    pub fn set_up(&self, options: &Options) -> Result<Experiment, Error> {
        Experiment::new(self, options)
    }

    /// Every attractor, by period and then by first state. A list is whole or it is an error.
    pub fn attractors(&self, options: &Options) -> Result<Vec<Attractor>, Error> {
        Ok(self.set_up(options)?.ask(Question::Attractors)?.attractors().collect())
    }

    /// The same, each with the exact size of its basin.
    pub fn basins(&self, options: &Options) -> Result<Vec<Attractor>, Error> {
        Ok(self.set_up(options)?.ask(Question::Basins)?.attractors().collect())
    }

    /// The same file, read with other values of some constants. It must still have the same nodes.
    pub(super) fn redefined(&self, defined: &[(String, Number)], watch: &Watch) -> Result<Self, Error> {
        let Some(recipe) = &self.recipe else {
            return Err(Error::usage("a reduced model has no parameters", "screen the model that it was made from"));
        };
        let mut recipe = Recipe::clone(recipe);
        recipe.defined.retain(|(name, _)| defined.iter().all(|(other, _)| other != name));
        let (model, program) = with_deep_stack(|| {
            let mut document = recipe.follow(watch);
            let model = document.define(defined).map(|()| document.model(recipe.network.as_deref()));
            (model, document.program)
        });
        watch.check().map_err(|stop| Error::of_stage(stop, Stage::Reading))?;
        let Some(model) = model.map_err(|refusal| Error::plain(ErrorKind::Usage, *refusal))? else {
            let errors = program.diagnostics.into_iter().filter(Diagnostic::is_error).collect();
            return Err(Error::new(ErrorKind::Model, Message::all(errors, &program.sources)));
        };
        if !model.names().eq(self.ir.names()) || model.levels != self.ir.levels {
            return Err(Error::usage(
                "with these values the model has other nodes",
                "run it on its own, since mutants are compared node by node",
            ));
        }
        recipe.defined.extend(defined.iter().cloned());
        Ok(Self { ir: Arc::new(model), recipe: Some(Arc::new(recipe)), ..self.clone() })
    }

    /// A reduced model from the same text.
    pub(super) fn derived(&self, model: ir::Model) -> Self {
        Self {
            ir: Arc::new(model),
            sources: self.sources.clone(),
            warnings: Arc::default(),
            recipe: None,
            is_reduced: true,
            interface: None,
        }
    }

    pub(super) fn derived_module(&self, module: &Module) -> Self {
        let (model, interface) = module.closed();
        Self { interface: Some(Arc::new(interface)), ..self.derived(model) }
    }

    /// The interface of a module that cannot run alone.
    pub(super) fn open_interface(&self) -> Option<&Interface> {
        self.interface.as_deref().filter(|interface| !interface.ports.is_empty())
    }

    pub(super) fn require_closed(&self) -> Result<(), Error> {
        if self.open_interface().is_none() {
            return Ok(());
        }
        let message = format!("{} has inputs, so it cannot run alone", quoted(self.name()));
        Err(Error::usage(message, "wire it up in a network, with `inst`"))
    }

    /// The name may be a label, and may be in backticks, as in a rule.
    pub(super) fn node(&self, name: &str) -> Result<ComponentId, Error> {
        self.find_node(name).map_err(|error| Error::plain(ErrorKind::Usage, *error))
    }

    /// The node of that name, or else those that match it if each `[*]` is any index.
    pub(super) fn matching_nodes(&self, pattern: &str) -> Result<Vec<ComponentId>, Error> {
        let named = self.node(pattern);
        if named.is_ok() || !pattern.contains(ANY_INDEX) {
            return Ok(vec![named?]);
        }
        let nodes: Vec<ComponentId> =
            self.ir.components.ids().filter(|&node| matches(pattern.trim(), self.ir.name_of(node))).collect();
        if nodes.is_empty() {
            let indexed = self.ir.names().filter(|name| name.contains('['));
            let hint = format!(
                "`[*]` stands for one index; the nodes are {}",
                name_list(indexed.chain(self.ir.names().filter(|name| !name.contains('['))))
            );
            return Err(Error::usage(format!("no node matches {}", quoted(pattern)), hint));
        }
        Ok(nodes)
    }

    pub(super) fn find_node(&self, name: &str) -> Result<ComponentId, Box<Diagnostic>> {
        let trimmed = name.trim();
        let bare = trimmed.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(trimmed);
        if let Some(component) = self.ir.find(name).or_else(|| self.ir.find(bare)) {
            return Ok(component);
        }
        match self.ir.labelled(bare)[..] {
            [only] => Ok(only),
            [] => {
                let labels = self.ir.components.iter().filter_map(|component| component.label.as_deref());
                Err(Box::new(unknown_name("node", name, labels.chain(self.ir.names()))))
            }
            ref several => {
                let names = name_list(several.iter().map(|&component| self.ir.name_of(component)));
                let error = Diagnostic::error(format!("several nodes have the label {}", quoted(bare)));
                Err(Box::new(error.hint(format!("name one of {names}"))))
            }
        }
    }

    /// Fails unless `component` has that level.
    pub(super) fn level(&self, component: ComponentId, number: u8) -> Result<Level, Error> {
        let highest = self.ir.levels.highest(component);
        Level::up_to(highest, number).ok_or_else(|| {
            let message = format!("{} has no level {number}", quoted(self.ir.name_of(component)));
            Error::usage(message, format!("its levels are 0 to {highest}"))
        })
    }

    /// Repeats are dropped.
    pub(super) fn distinct_nodes(&self, names: &[String]) -> Result<Vec<ComponentId>, Error> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut nodes = Vec::new();
        for name in names {
            for node in self.matching_nodes(name)? {
                if seen.insert(node) {
                    nodes.push(node);
                }
            }
        }
        Ok(nodes)
    }

    pub(super) fn message(&self, diagnostic: Diagnostic) -> Message {
        Message::new(diagnostic, &self.sources)
    }
}

const ANY_INDEX: &str = "[*]";

fn matches(pattern: &str, name: &str) -> bool {
    let mut wanted = pattern.split_inclusive(['[', ']']);
    let fits =
        |part: &str| wanted.next().is_some_and(|wanted| wanted == part || (wanted == "*]" && part.ends_with(']')));
    name.split_inclusive(['[', ']']).all(fits) && wanted.next().is_none()
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.open_interface() {
            Some(interface) => out.write_str(&ModuleSource::new(&Module::new(&self.ir, interface)).text()),
            None => out.write_str(&write_ban(&self.ir, &Watch::default())),
        }
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Model").field("name", &self.name()).field("nodes", &self.nodes()).finish_non_exhaustive()
    }
}
