//! Whether two modules, or two networks, may replace each other.

use std::fmt;
use std::sync::Arc;

use super::options::Inputs;
use super::{
    Answer, Error, ErrorKind, Incomplete, Message, ModelFormat, Options, Question, SourceFile, Stage, Verdict,
};
use crate::diagnostics::{Diagnostic, Sources, name_list, quoted};
use crate::elaborate::{Effort, Elaborated, lower_module};
use crate::report::Remedies;
use crate::report::verdicts::{write_modules, write_networks};
use crate::study::{ModuleVerdict, Side, Subject, compare_modules, pairs_of_other_names};

/// A network or a module, expanded so that it can be compared with another.
pub struct Item {
    /// What results call it.
    label: String,
    expanded: Elaborated,
    is_network: bool,
    sources: Arc<Sources>,
    warnings: Vec<Message>,
}

impl SourceFile {
    /// The module or network called `name`, which may have parameters, as in `Delay<3>`.
    /// Without a name, the file must leave no choice.
    pub fn item(&mut self, name: Option<&str>) -> Result<Item, Error> {
        let label = name.unwrap_or(self.name()).to_owned();
        let sources = Arc::new(self.document.program.sources.clone());
        if self.format() != ModelFormat::Ban {
            let model = self.model(name)?;
            let warnings = model.warnings().to_vec();
            let expanded = Elaborated { model: Arc::unwrap_or_clone(model.ir), ..Elaborated::default() };
            return Ok(Item { label, expanded, is_network: true, sources, warnings });
        }
        self.start_again();
        // Warnings about the rest of the file are beside the point.
        self.document.program.diagnostics.retain(Diagnostic::is_error);
        self.warnings()?;
        let wanted = match name {
            Some(name) => name,
            None => self.only_item()?,
        };
        let choice = self
            .document
            .choose("module or network", wanted)
            .map_err(|error| Error::plain(ErrorKind::Usage, *error))?;
        let is_network = choice.is_network;
        let mut diagnostics = Vec::new();
        let expanded = self.work(Stage::Expanding, |document| {
            lower_module(&document.program, choice.definition, &choice.arguments, Effort::Full, &mut diagnostics)
        })?;
        let messages = Message::all(diagnostics, &sources);
        match expanded {
            Some(expanded) => Ok(Item { label, expanded, is_network, sources, warnings: messages }),
            None => Err(Error::new(ErrorKind::Model, messages)),
        }
    }

    /// The file's one network, or if it has none, its one module.
    fn only_item(&self) -> Result<&str, Error> {
        let has_network = !self.networks().is_empty();
        let modules = self.document.program.modules(self.document.file);
        let candidates: Vec<&str> = modules
            .filter(|(_, module)| module.is_network == has_network)
            .map(|(_, module)| module.name.text.as_str())
            .collect();
        if let [only] = candidates[..] {
            return Ok(only);
        }
        let file = self.name();
        let names = name_list(self.document.items().into_iter().map(|(name, _)| name));
        Err(Error::usage(
            format!("say which item of {file} to compare"),
            format!("write `{file}:NAME`; it has {names}"),
        ))
    }
}

impl Item {
    /// The likely mistakes and the notes that expanding it found.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// Two networks are equivalent if their attractors are isomorphic, and two acyclic modules if they have
    /// the same output functions. No node is held, and no condition applies.
    ///
    /// ```
    /// use banc::{Loader, Options};
    ///
    /// let text = "module Copy(x) { pub y' = x; }  module Twice(x) { z' = x; pub y' = z; }";
    /// let mut file = Loader::default().parse("delays.ban", text)?;
    /// let verdict = file.item(Some("Copy"))?.compare(&file.item(Some("Twice"))?, &Options::default())?;
    /// assert_eq!(verdict.holds(), Some(false));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn compare(&self, other: &Self, options: &Options) -> Answer<Verdict> {
        let is_filtered = options.condition.is_some() || options.settings.periods.longest().is_some();
        if is_filtered || options.update.is_some() || !options.held.is_empty() || options.inputs != Inputs::AsInTheFile
        {
            return Err(Error::usage(
                "items are compared as they are written",
                "hold no node, and give no condition or update mode",
            )
            .into());
        }
        for item in [self, other] {
            let update = &item.expanded.model.update;
            if !update.is_deterministic() || (update.has_substeps() && !item.is_network) {
                let message = format!("{} cannot be compared under {} update", item.label, update.adjective());
                return Err(Error::usage(
                    message,
                    "networks are compared by their cycles, and modules under parallel update",
                )
                .into());
            }
        }
        match (self.is_network, other.is_network) {
            (true, true) => self.compare_networks(other, options),
            (false, false) => self.compare_modules(other, options),
            _ => {
                Err(Error::usage("one is a network and the other a module", "compare two networks, or two modules")
                    .into())
            }
        }
    }

    fn compare_networks(&self, other: &Self, options: &Options) -> Answer<Verdict> {
        let counts = options.search().run(|context| {
            [self, other].map(|item| Subject::new(&item.expanded.model).answer(Question::Count, context))
        });
        let [left, right] = &counts;
        let stop = left.outcome.and(right.outcome).stop();
        let holds = if stop.is_none() { Some(left.census == right.census) } else { None };
        let verdict =
            Verdict::new(holds, |format, out| write_networks([&self.label, &other.label], &counts, format, out));
        Incomplete::if_stopped(verdict, stop, Remedies::default())
    }

    fn compare_modules(&self, other: &Self, options: &Options) -> Answer<Verdict> {
        let mut notes = Vec::new();
        for (own, partner) in pairs_of_other_names(&self.expanded, &other.expanded) {
            let note =
                format!("{} of {} is compared with {} of {}", quoted(&own), self.label, quoted(&partner), other.label);
            notes.push(Message::plain(Diagnostic::note(note)));
        }
        let compare = || compare_modules(&self.expanded, &other.expanded, &options.watch());
        let found = match options.control.during(Stage::Analysing, compare) {
            Ok(found) => found,
            Err((side, error)) => {
                let culprit = if side == Side::Left { self } else { other };
                notes.push(Message::new(*error, &culprit.sources));
                return Err(Error::new(ErrorKind::Model, notes).into());
            }
        };
        let (holds, stop) = match found {
            ModuleVerdict::Equivalent => (Some(true), None),
            ModuleVerdict::Different { .. } => (Some(false), None),
            ModuleVerdict::Stopped(stop) => (None, Some(stop)),
        };
        let mut verdict =
            Verdict::new(holds, |format, out| write_modules([&self.label, &other.label], &found, format, out));
        verdict.notes = notes;
        Incomplete::if_stopped(verdict, stop, Remedies::default())
    }
}

impl fmt::Debug for Item {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Item").field("name", &self.label).finish_non_exhaustive()
    }
}
