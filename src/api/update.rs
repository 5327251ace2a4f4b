//! The update mode of an experiment, and what each mode cannot be asked.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Engine, Error, ErrorKind, Experiment, Model, Question};
use crate::diagnostics::{Diagnostic, Words, option, option_at, quoted, subcommand, words};
use crate::ir::{self, ComponentId, Mode, Update};
use crate::study::Detail;

impl Model {
    /// `text` is as `--update` takes it.
    pub(super) fn under_update(&self, text: &str) -> Result<Self, Error> {
        let by_name: FxHashMap<&str, ComponentId> = self.ir.names().zip(self.ir.components.ids()).collect();
        let find = |name: &str| by_name.get(name).map_or_else(|| self.find_node(name), |&node| Ok(node));
        let update = Update::parse(text, &self.ir.naming().names, find);
        let update = update.map_err(|error| Error::plain(ErrorKind::Usage, *error))?;
        if update == self.ir.update {
            return Ok(self.clone());
        }
        self.ir.check_update(&update).map_err(|error| Error::plain(ErrorKind::Usage, *error))?;
        Ok(Self { ir: Arc::new(ir::Model { update, ..ir::Model::clone(&self.ir) }), ..self.clone() })
    }
}

impl Experiment {
    pub(super) fn update(&self) -> &Update {
        &self.model.ir.update
    }

    /// Fails unless each state has one successor. `what` starts the message, and ends in "has" or "have".
    pub(super) fn require_determinism(&self, what: impl Into<Words>, hint: impl Into<Words>) -> Result<(), Error> {
        if self.update().is_deterministic() {
            return Ok(());
        }
        let (what, mode): (Words, _) = (what.into(), self.update().adjective());
        Err(Error::usage(words!("{} no meaning under {mode} update", what), hint))
    }

    pub(super) fn refuse_permissive_basins(&self) -> Result<(), Error> {
        if self.update().mode() != Mode::Permissive {
            return Ok(());
        }
        self.require_determinism(
            "basins have",
            words!("ask what {} reaches, or use {}", option("start"), option_at("update", "async")),
        )
    }

    pub(super) fn refuse_passes(&self, what: impl Into<Words>) -> Result<(), Error> {
        self.require_determinism(what, "the passes keep the attractors of parallel update and of schedules alone")
    }

    pub(super) fn check_question(&self, question: Question) -> Result<(), Error> {
        question.check()?;
        match question {
            Question::Basins => self.refuse_permissive_basins(),
            Question::Samples { .. } => self.require_determinism(
                "sampled basins have",
                "there a state can reach several attractors; ask for exact basins",
            ),
            Question::Attractors | Question::Count => Ok(()),
            Question::Probabilities | Question::SampledProbabilities { .. } => self.check_has_probabilities(question),
        }
    }

    fn check_has_probabilities(&self, question: Question) -> Result<(), Error> {
        if self.update().mode() == Mode::Permissive {
            self.require_determinism(
                "probabilities have",
                words!("it says only what is possible; use {}", option_at("update", "async")),
            )?;
        }
        if self.update().is_deterministic() && matches!(question, Question::SampledProbabilities { steps: Some(_), .. })
        {
            return Err(Error::usage(
                words!("{} is for asynchronous runs", option("steps")),
                "drop it; these all end on a cycle",
            ));
        }
        self.refuse_schedules("where runs end is found without a clock", &[])
    }

    /// Fails if the file changes a node at a certain time, unless it is held or `driven`. `reason` says why that cannot be.
    pub(super) fn refuse_schedules(&self, reason: &str, driven: &[ComponentId]) -> Result<(), Error> {
        let held = self.subject().held;
        let mut events = self.model.ir.saved.run.iter().flat_map(|run| &run.schedule);
        let Some((_, draw, span)) =
            events.find(|(_, it, _)| held[it.components[0]].is_none() && !driven.contains(&it.components[0]))
        else {
            return Ok(());
        };
        let error = Diagnostic::error(format!(
            "the schedule of {} cannot be kept, since {reason}",
            quoted(self.model.ir.name_of(draw.components[0]))
        ));
        let hint = words!(
            "follow it with {} and {}, or hold the node with {}",
            subcommand("simulate"),
            option("samples"),
            option("set")
        );
        Err(Error::new(ErrorKind::Model, vec![self.model.message(error.at(*span).hint(hint))]))
    }

    /// Refuses the options that the mode would have to ignore.
    pub(super) fn check_options_suit_update(&self) -> Result<(), Error> {
        let settings = &self.options.settings;
        if let Some(detail) = self.options.detail.filter(|_| self.update().mode() != Mode::Asynchronous) {
            let name = option(if detail == Detail::Size { "sizes" } else { "states" });
            return Err(Error::usage(
                words!("{} is for asynchronous attractors", name),
                "drop it; the others are listed whole",
            ));
        }
        if settings.plan.passes.is_some() {
            self.refuse_passes(words!("{} has", option("passes")))?;
        }
        if self.options.cut.is_some() {
            self.refuse_passes(words!("{} has", option("cut")))?;
        }
        if settings.periods.longest().is_some_and(|longest| longest > 1) {
            self.require_determinism(
                "a period above 1 has",
                words!("{} asks for the fixed points", option_at("max-period", "1")),
            )?;
        }
        if settings.engine == Engine::Jit && self.update().mode() == Mode::Permissive {
            self.require_determinism(
                words!("{} has", option_at("engine", "jit")),
                "trap spaces are found by `sat` and `bdd`, or by `auto`",
            )?;
        }
        Ok(())
    }
}
