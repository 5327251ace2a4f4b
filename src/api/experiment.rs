//! A model that has been set up for questions.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::control::GRACE;
use super::holding::{given_inputs, held_levels, note_given_inputs, note_held_starts};
use super::run::SearchRun;
use super::start::{Entry, Stated, only_level};
use super::task::Task;
use super::{Control, Error, ErrorKind, Message, Model, Options, Question, Stage};
use crate::diagnostics::{Diagnostic, grouped, option, option_at, plural, quoted, words};
use crate::ids::Table;
use crate::ir::{self, ComponentId, Edit, Level, Mode, Module, NodeId, Number, Start, Update};
use crate::logic::free_inputs;
use crate::passes::paper::find_cycle;
use crate::report::Remedies;
use crate::study::Subject;
use crate::study::modules::Unfolded;
use crate::watch::Watch;

/// A model with its nodes held and its condition applied, which [`Model::set_up`] makes. It answers every question.
#[derive(Clone)]
pub struct Experiment {
    pub(super) model: Model,
    pub(super) options: Options,
    held: Table<ComponentId, Option<Level>>,
    /// The inputs that the file gives a level, and that no option but a start speaks of.
    pub(super) given: Vec<(ComponentId, Level)>,
    /// Those that have been made in `model`.
    edits: Vec<Edit>,
    pub(super) entries: Vec<Entry>,
    start: Option<Arc<Start>>,
    warnings: Vec<Message>,
    /// As bits of the model.
    cut: Option<Vec<NodeId>>,
    /// The model with a constant rule for each held node, which is what is converted and drawn.
    mutated: OnceLock<ir::Model>,
    /// The same with its schedule composed, which is what the passes get.
    compiled: OnceLock<ir::Model>,
    /// The same experiment, as continuous time needs it.
    asynchronous: OnceLock<Box<Self>>,
}

impl Experiment {
    pub(super) fn new(model: &Model, options: &Options) -> Result<Self, Error> {
        let watch = options.watch().with_grace(GRACE);
        options.control.during(Stage::Analysing, || {
            let model = match &options.condition {
                Some(text) => model.under_condition("--where", text, ErrorKind::Usage, &watch)?.model,
                None => model.clone(),
            };
            let model = match &options.update {
                Some(text) => model.under_update(text)?,
                None => model,
            };
            let variant = model.variant_in(options)?;
            let mut held = held_levels(&model, &variant, options, &watch)?;
            let given = given_inputs(&model, &variant, options);
            let edits = variant.edits;
            let model = if edits.is_empty() { model } else { Model { ir: Arc::new(model.ir.edited(&edits)), ..model } };
            let entries = Entry::list(&options.starts, &model)?;
            let stated = Stated::new(&entries, &model)?;
            let start = if entries.is_empty() { None } else { Some(Arc::new(stated.start(&model)?)) };
            let mut still_given: BTreeMap<ComponentId, Option<Level>> =
                given.iter().map(|&(input, level)| (input, Some(level))).collect();
            for draw in stated.draws() {
                // The file's value for an input is only where it starts, and a start of the user's wins.
                if let Some(level) = still_given.get_mut(&draw.components[0]) {
                    held[draw.components[0]] = only_level(draw);
                    *level = None;
                }
            }
            let still_given =
                Vec::from_iter(still_given.into_iter().filter_map(|(input, level)| Some((input, level?))));
            let notes = [note_given_inputs(&model, &still_given), note_held_starts(&model, &stated.named, &held)];
            let warnings = notes.into_iter().flatten().map(Message::plain).collect();
            let cut = match &options.cut {
                Some(names) => Some(model.ir.levels.all_bits(&model.distinct_nodes(names)?)),
                None => None,
            };
            let (mutated, compiled) = Default::default();
            let experiment = Self {
                model,
                options: options.clone(),
                held,
                given,
                edits,
                entries,
                start,
                warnings,
                cut,
                mutated,
                compiled,
                asynchronous: OnceLock::new(),
            };
            experiment.check_options_suit_update()?;
            options.control.say(|| experiment.description());
            Ok(experiment)
        })
    }

    /// Fails unless `task` suits the model, and uses every option that was given.
    pub(super) fn check(&self, task: Task) -> Result<(), Error> {
        if !task.takes_modules() {
            self.model.require_closed()?;
        }
        self.options.check_used_by(task)?;
        if self.start.is_some() && self.cut.is_some() {
            let hint = "the unfolding keeps the attractors, but not what reaches them; drop one of the two";
            return Err(Error::usage(words!("{} has no effect beside {}", option("cut"), option("start")), hint));
        }
        if self.model.open_interface().is_some()
            && let Some(name) = self.options.first_of_set_up()
        {
            let message = words!("{} has no effect on a module with inputs", option(name));
            return Err(Error::usage(message, "wire the module up in a network, with `inst`"));
        }
        Ok(())
    }

    /// A network is a module without inputs or outputs.
    pub(super) fn as_module(&self) -> Module {
        match self.model.open_interface() {
            Some(interface) => Module::new(&self.model.ir, interface),
            None => Module { model: self.compiled().in_bits().into_owned(), public: Vec::new(), signals: Vec::new() },
        }
    }

    /// Fails if the cut that the options name leaves a cycle.
    pub(super) fn unfolded(&self) -> Result<Unfolded, Error> {
        let module = self.options.control.during(Stage::Analysing, || self.as_module());
        let cut = match (&self.cut, self.model.open_interface()) {
            (Some(cut), Some(interface)) => {
                let (_, bits) = self.model.ir.opened_at(&interface.ports, &[]);
                let places = self.model.ir.network.renumbering(&bits[..module.network().size()]);
                Some(self.checked_cut(cut.iter().filter_map(|&bit| places[bit]).collect(), &module.closed().0)?)
            }
            _ => self.cut_of(self.compiled())?,
        };
        let cut = cut.map(|cut| Vec::from_iter(cut.into_iter().filter(|&node| module.network().is_node(node))));
        self.options.analyse(|watch| Unfolded::new(module, cut.as_deref(), watch))
    }

    fn description(&self) -> String {
        let held = grouped(self.held.iter().flatten().count());
        format!("{}, {held} of them held, under {} update", plural(self.held.len(), "node"), self.update().adjective())
    }

    /// A note of the inputs that are held because the file says so, and one of the held nodes that the start cannot move.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// The same experiment, under another control. One that has been cancelled stops all later work.
    pub fn with_control(&self, control: &Control) -> Self {
        Self { options: self.options.clone().control(control), asynchronous: OnceLock::new(), ..self.clone() }
    }

    /// The experiment that runs for `time`, if there is one. Continuous time is asynchronous, so that is the mode where
    /// neither the file nor an option names another.
    pub(super) fn for_time(&self, time: Option<f64>) -> Result<&Self, Error> {
        if time.is_none() || self.update().mode() == Mode::Asynchronous {
            return Ok(self);
        }
        if let Some(experiment) = self.asynchronous.get() {
            return Ok(experiment);
        }
        if self.options.update.is_some() || *self.update() != Update::Parallel {
            let mode = self.update().adjective();
            let message = words!("{} has no meaning under {mode} update", option("time"));
            return Err(Error::usage(message, words!("use {}, or go by steps", option_at("update", "async"))));
        }
        let (model, (mutated, compiled)) = (self.model.under_update("async")?, Default::default());
        Ok(self.asynchronous.get_or_init(|| Box::new(Self { model, mutated, compiled, ..self.clone() })))
    }

    /// What it would be if its file had been read with `defined` too.
    pub(super) fn redefined(&self, defined: &[(String, Number)], watch: &Watch) -> Result<Self, Error> {
        Self::new(&self.model.redefined(defined, watch)?, &self.options.clone().control(&Control::default()))
    }

    pub(super) fn subject(&self) -> Subject<'_> {
        let defined = self.model.recipe.as_ref().map(|recipe| recipe.defined.clone()).unwrap_or_default();
        let (held, condition) = (self.held.clone(), self.options.condition.clone());
        Subject {
            model: &self.model.ir,
            held,
            condition,
            defined,
            edits: self.edits.clone(),
            start: self.start.clone(),
        }
    }

    /// What could still be tried, if `question` or some other search of this experiment stops.
    pub(super) fn remedies(&self, search: &SearchRun, question: Option<Question>) -> Remedies {
        let can_pick = question.is_some_and(|question| !question.is_of_probabilities());
        Remedies {
            can_hold_inputs: !self.subject().evident_inputs().is_empty(),
            can_set: self.options.mutations.is_empty(),
            can_bound_period: can_pick && self.options.settings.periods.longest().is_none(),
            can_filter: can_pick && self.options.condition.is_none(),
            question,
            is_nondeterministic: !self.update().is_deterministic(),
            ..search.remedies
        }
    }

    pub(super) fn mutated(&self) -> &ir::Model {
        self.mutated.get_or_init(|| self.subject().mutated())
    }

    pub(super) fn compiled(&self) -> &ir::Model {
        if !self.update().has_substeps() {
            return self.mutated();
        }
        self.compiled.get_or_init(|| self.mutated().clone().compiled())
    }

    /// A search of the free nodes that starts now.
    pub(super) fn search(&self) -> Result<SearchRun, Error> {
        let mut search = self.options.search();
        if let Some(cut) = &self.cut {
            let subject = self.subject();
            let places = self.model.ir.network.renumbering(&subject.free_bits());
            let free_cut = cut.iter().filter_map(|&node| places[node]).collect();
            let whole_cut = self.checked_cut(free_cut, &subject.free_model())?;
            search.context = search.context.with(|settings| settings.plan.cut = Some(whole_cut));
        }
        Ok(search)
    }

    /// The cut, as nodes of `model`, which is [`Self::mutated`] or [`Self::compiled`].
    pub(super) fn cut_of(&self, model: &ir::Model) -> Result<Option<Vec<NodeId>>, Error> {
        match &self.cut {
            Some(cut) => self.checked_cut(cut.clone(), model).map(Some),
            None => Ok(None),
        }
    }

    /// Fails if `cut` leaves a cycle in `model`.
    fn checked_cut(&self, mut cut: Vec<NodeId>, model: &ir::Model) -> Result<Vec<NodeId>, Error> {
        const MOST_NAMED: usize = 40;
        let watch = self.options.watch().with_grace(GRACE);
        let cycle = self.options.control.whole(Stage::Analysing, &watch, || {
            // A free input is a loop that every cut needs, so it goes without saying.
            cut.extend(model.levels.all_bits(&free_inputs(model, &watch).unwrap_or_default()));
            find_cycle(&model.network, &cut)
        })?;
        let Some(cycle) = cycle else { return Ok(cut) };
        let round = cycle.iter().chain(&cycle[..1]);
        let mut names: Vec<String> = round.take(MOST_NAMED).map(|&node| quoted(model.name_of_owner(node))).collect();
        if cycle.len() >= MOST_NAMED {
            names.push("…".to_owned());
        }
        let error = Diagnostic::error(format!("the cut leaves a cycle: {}", names.join(" → ")));
        Err(Error::model(error.hint(words!("add one of these nodes to {}", option("cut")))))
    }
}

impl fmt::Debug for Experiment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Experiment").field("model", &self.model).field("options", &self.options).finish()
    }
}
