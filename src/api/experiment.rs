//! A model that has been set up for questions.

use std::fmt;
use std::sync::OnceLock;

use super::control::GRACE;
use super::options::SearchRun;
use super::{Error, ErrorKind, Message, Model, Options, Stage};
use crate::diagnostics::{Diagnostic, quoted};
use crate::ids::Table;
use crate::ir::{self, NodeId};
use crate::logic::{free_inputs, minimise_rules_until};
use crate::passes::paper::find_cycle;
use crate::study::Subject;
use crate::watch::Watch;

/// A model with its nodes held and its condition applied, which [`Model::set_up`] makes. It answers every question.
pub struct Experiment {
    pub(super) model: Model,
    pub(super) options: Options,
    held: Table<NodeId, Option<bool>>,
    /// As nodes of the model.
    cut: Option<Vec<NodeId>>,
    /// The model with a constant rule for each held node, which is what is converted and drawn.
    mutated: OnceLock<ir::Model>,
}

impl Experiment {
    pub(super) fn new(model: &Model, options: &Options) -> Result<Self, Error> {
        let watch = options.watch().with_grace(GRACE);
        options.control.during(Stage::Analysing, || {
            let model = match &options.condition {
                Some(text) => model.under_condition("--where", text, ErrorKind::Usage, &watch)?,
                None => model.clone(),
            };
            let held = held_values(&model, options, &watch)?;
            let cut = match &options.cut {
                Some(names) => Some(model.distinct_nodes(names)?),
                None => None,
            };
            Ok(Self { model, options: options.clone(), held, cut, mutated: OnceLock::new() })
        })
    }

    /// The likely mistakes in the condition.
    pub fn warnings(&self) -> &[Message] {
        if self.options.condition.is_some() { self.model.warnings() } else { &[] }
    }

    pub(super) fn subject(&self) -> Subject<'_> {
        Subject { model: &self.model.ir, held: self.held.clone(), condition: self.options.condition.clone() }
    }

    pub(super) fn mutated(&self) -> &ir::Model {
        self.mutated.get_or_init(|| self.subject().mutated())
    }

    /// A search of the free nodes that starts now.
    pub(super) fn search(&self) -> Result<SearchRun, Error> {
        let mut search = self.options.search();
        if let Some(cut) = &self.cut {
            let subject = self.subject();
            let places = self.model.ir.network.renumbering(&subject.free_nodes());
            let free_cut = cut.iter().filter_map(|&node| places[node]).collect();
            let whole_cut = self.checked_cut(free_cut, &subject.free_model())?;
            search.context = search.context.with(|settings| settings.plan.cut = Some(whole_cut));
        }
        Ok(search)
    }

    /// The cut, as nodes of [`Self::mutated`].
    pub(super) fn cut_of_mutated(&self) -> Result<Option<Vec<NodeId>>, Error> {
        match &self.cut {
            Some(cut) => self.checked_cut(cut.clone(), self.mutated()).map(Some),
            None => Ok(None),
        }
    }

    /// Fails if `cut` leaves a cycle in `model`.
    fn checked_cut(&self, mut cut: Vec<NodeId>, model: &ir::Model) -> Result<Vec<NodeId>, Error> {
        const MOST_NAMED: usize = 40;
        let watch = self.options.watch().with_grace(GRACE);
        let cycle = self.options.control.whole(Stage::Analysing, &watch, || {
            // A free input is a loop that every cut needs, so it goes without saying.
            cut.extend(minimise_rules_until(&model.network, &watch).inputs());
            find_cycle(&model.network, &cut)
        })?;
        let Some(cycle) = cycle else { return Ok(cut) };
        let round = cycle.iter().chain(&cycle[..1]);
        let mut names: Vec<String> = round.take(MOST_NAMED).map(|&node| quoted(model.name_of(node))).collect();
        if cycle.len() >= MOST_NAMED {
            names.push("…".to_owned());
        }
        let error = Diagnostic::error(format!("the cut leaves a cycle: {}", names.join(" → ")));
        Err(Error::model(error.hint("add one of these nodes to `--cut`")))
    }
}

fn held_values(model: &Model, options: &Options, watch: &Watch) -> Result<Table<NodeId, Option<bool>>, Error> {
    let network = &model.ir.network;
    let mut held = Table::filled(None, network.size());
    for (name, value) in &options.held {
        held[model.node(name)?] = Some(*value);
    }
    if let Some(value) = options.inputs {
        for input in free_inputs(network, watch).map_err(|stop| Error::of_stage(stop, Stage::Analysing))? {
            held[input].get_or_insert(value);
        }
    }
    Ok(held)
}

impl fmt::Debug for Experiment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Experiment").field("model", &self.model).field("options", &self.options).finish()
    }
}
