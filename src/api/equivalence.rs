//! Whether two modules, or two networks, may replace each other.

use std::fmt;
use std::sync::Arc;

use super::task::Task;
use super::{
    Answer, Error, ErrorKind, Incomplete, Message, ModelFormat, Options, Question, SourceFile, Stage, Verdict,
};
use crate::diagnostics::{Diagnostic, Sources, name_list, option, quoted, words};
use crate::elaborate::{Effort, Elaborated, lower_module};
use crate::ids::Table;
use crate::ir::{ComponentId, Update};
use crate::report::Remedies;
use crate::report::verdicts::{Compared, Reason, of_attractors, of_modules, of_rules};
use crate::study::modules::{ModuleVerdict, Side, compare_modules, pairs_of_other_names};
use crate::study::{Subject, differences, matched_nodes};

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

    /// Two networks on the same nodes are equivalent if their rules are, and two acyclic modules if they have the same
    /// output functions. Modules with cycles must give the same outputs at every update, from their start values.
    /// Of networks on different nodes, only [the attractors](Self::compare_attractors) can be compared.
    /// The verdict says which it was.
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
        let [left, right] = [self, other].map(|item| &item.expanded.model);
        match (self.is_network, other.is_network) {
            (true, true) => match matched_nodes(left, right) {
                Some(partners) => self.compare_rules(other, &partners, options),
                None => self.count_both(other, Reason::OtherNodes, options),
            },
            (false, false) => self.compare_modules(other, options),
            _ => {
                Err(Error::usage("one is a network and the other a module", "compare two networks, or two modules")
                    .into())
            }
        }
    }

    /// The weaker question: whether two networks have isomorphic attractors, which means as many of each period.
    ///
    /// ```
    /// use banc::{Loader, Options};
    ///
    /// let text = "network Copy { a' = a; b' = a; }  network Negation { a' = a; b' = !a; }";
    /// let mut file = Loader::default().parse("two.ban", text)?;
    /// let (copy, negation) = (file.item(Some("Copy"))?, file.item(Some("Negation"))?);
    /// assert_eq!(copy.compare(&negation, &Options::default())?.holds(), Some(false));
    /// assert_eq!(copy.compare_attractors(&negation, &Options::default())?.holds(), Some(true));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn compare_attractors(&self, other: &Self, options: &Options) -> Answer<Verdict> {
        if !self.is_network || !other.is_network {
            return Err(Error::usage(
                words!("{} compares attractors, and a module has none", option("isomorphic")),
                "drop it",
            )
            .into());
        }
        self.count_both(other, Reason::Asked, options)
    }

    fn update(&self) -> &Update {
        &self.expanded.model.update
    }

    fn cannot_be_compared(&self, hint: &str) -> Incomplete<Verdict> {
        Error::usage(format!("{} cannot be compared under {} update", self.label, self.update().adjective()), hint)
            .into()
    }

    fn sides<'a>(&'a self, other: &'a Self) -> [Compared<'a>; 2] {
        [self, other].map(|item| Compared {
            name: &item.label,
            update: item.update(),
            has_rates: item.expanded.model.kinetics.is_some(),
        })
    }

    fn compare_rules(
        &self,
        other: &Self,
        partners: &Table<ComponentId, ComponentId>,
        options: &Options,
    ) -> Answer<Verdict> {
        options.check_used_by(Task::ComparisonOfFunctions)?;
        if self.update().mode() != other.update().mode() {
            let odd_one = if self.update().is_deterministic() { other } else { self };
            return Err(odd_one.cannot_be_compared("give both networks the same update mode"));
        }
        let found = options.analyse(|watch| differences(&self.expanded.model, &other.expanded.model, partners, watch));
        let verdict = |outcome| Verdict::new(of_rules(self.sides(other), outcome));
        match &found {
            Ok(found) => Ok(verdict(Ok(found.as_slice()))),
            Err(error) => match error.kind() {
                ErrorKind::Stopped(stop) => Err(Incomplete::new(error.clone(), verdict(Err(stop)))),
                _ => Err(error.clone().into()),
            },
        }
    }

    fn count_both(&self, other: &Self, reason: Reason, options: &Options) -> Answer<Verdict> {
        options.check_used_by(Task::ComparisonOfAttractors)?;
        if let Some(item) = [self, other].into_iter().find(|item| !item.update().is_deterministic()) {
            return Err(item.cannot_be_compared("attractors are compared by their periods, which it has none of"));
        }
        let counts = options.search().run(|context| {
            [self, other].map(|item| Subject::new(&item.expanded.model).answer(Question::Count, context))
        });
        let [left, right] = &counts;
        let stop = left.outcome.and(right.outcome).stop();
        let verdict = Verdict::new(of_attractors(self.sides(other), &counts, reason));
        Incomplete::if_stopped(verdict, stop, Remedies::default())
    }

    fn compare_modules(&self, other: &Self, options: &Options) -> Answer<Verdict> {
        options.check_used_by(Task::ComparisonOfFunctions)?;
        if let Some(item) = [self, other].into_iter().find(|item| *item.update() != Update::Parallel) {
            return Err(item.cannot_be_compared("modules are compared under parallel update"));
        }
        let mut notes = Vec::new();
        for (own, partner) in pairs_of_other_names(&self.expanded, &other.expanded) {
            let note =
                format!("{} of {} is compared with {} of {}", quoted(&own), self.label, quoted(&partner), other.label);
            notes.push(Message::plain(Diagnostic::note(note)));
        }
        let search = options.search();
        let (basis, found) =
            match search.run(|context| compare_modules(&self.expanded, &other.expanded, &context.watch)) {
                Ok(found) => found,
                Err((side, error)) => {
                    let culprit = if side == Side::Left { self } else { other };
                    notes.push(Message::new(*error, &culprit.sources));
                    return Err(Error::new(ErrorKind::Model, notes).into());
                }
            };
        let stop = if let ModuleVerdict::Stopped(stop) = found { Some(stop) } else { None };
        let mut verdict = Verdict::new(of_modules(self.sides(other), basis, &found));
        verdict.notes = notes;
        Incomplete::if_stopped(verdict, stop, Remedies::default())
    }
}

impl fmt::Debug for Item {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Item").field("name", &self.label).finish_non_exhaustive()
    }
}
