//! Mutant screens.

use std::path::{Path, PathBuf};

use super::phenotypes::check_readouts;
use super::remaking::Remaking;
use super::run::SearchRun;
use super::sampling::{both_time_and_steps, check_length, check_samples, refuse_options_of_samples};
use super::task::Task;
use super::{Answer, Error, Experiment, Message, Options, Question, Screen};
use crate::diagnostics::{option, words};
use crate::ir::Real;
use crate::report::Remedies;
use crate::study::{self, ScreenPlan, Trial, Weighing};

/// Which mutants a screen tries, and what it reports of each.
/// The default holds each node that is not held at each of its levels.
#[derive(Clone, Debug, Default)]
pub struct ScreenOptions {
    pub(super) nodes: Option<Vec<String>>,
    pub(super) only: Option<bool>,
    pub(super) is_double: bool,
    pub(super) up_to: Option<usize>,
    pub(super) named: Option<Named>,
    pub(super) readouts: Option<Vec<String>>,
    pub(super) with_basins: bool,
    pub(super) drops_attractors: bool,
    pub(super) with_probabilities: bool,
    pub(super) samples: Option<u64>,
    pub(super) seed: Option<u64>,
    pub(super) steps: Option<u64>,
    pub(super) time: Option<f64>,
}

/// Where named mutants come from.
#[derive(Clone, Debug)]
pub(super) enum Named {
    Saved,
    File(PathBuf),
    Text(String),
}

impl ScreenOptions {
    /// Mutates only these nodes.
    pub fn nodes(self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { nodes: Some(nodes.into_iter().map(Into::into).collect()), ..self }
    }

    /// `false` tries only knock-outs, and `true` only over-expressions, at each level above 0.
    pub fn only(self, value: bool) -> Self {
        Self { only: Some(value), ..self }
    }

    /// Mutates every pair of nodes, not every node.
    pub fn double(self) -> Self {
        Self { is_double: true, ..self }
    }

    /// Mutates every set of up to this many nodes: with 2, every node and then every pair.
    pub fn up_to(self, nodes: usize) -> Self {
        Self { up_to: Some(nodes), ..self }
    }

    /// Tries only the mutants that the model's file saves.
    pub fn saved_mutants(self) -> Self {
        Self { named: Some(Named::Saved), ..self }
    }

    /// Tries only the mutants of a CSV file. Its first column has their names. Each other is `set` or `start`, with cells as
    /// those options take them, a node, with the level to hold it at, or a `$parameter`, with its value.
    pub fn mutants(self, path: impl AsRef<Path>) -> Self {
        Self { named: Some(Named::File(path.as_ref().to_owned())), ..self }
    }

    /// The same, from the text of such a file.
    pub fn mutant_table(self, text: &str) -> Self {
        Self { named: Some(Named::Text(text.to_owned())), ..self }
    }

    /// Reports what these nodes do in each mutant.
    pub fn readouts(self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { readouts: Some(nodes.into_iter().map(Into::into).collect()), ..self }
    }

    /// Finds exact basins, and each read-out's share of them.
    pub fn basins(self) -> Self {
        Self { with_basins: true, ..self }
    }

    /// Gives the exact probability that each read-out stays on in the end, in place of the attractors.
    pub fn probabilities(self) -> Self {
        Self { with_probabilities: true, ..self }
    }

    /// The same, as this many runs of each mutant estimate it.
    pub fn samples(self, samples: u64) -> Self {
        Self { samples: Some(samples), ..self }
    }

    /// The seed of those runs.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Gives one of those runs up if it has not settled after this many steps.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Looks at those runs at this point of continuous time, and not where they end.
    pub fn time(self, time: f64) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Keeps only each mutant's figures, which saves memory. Such a screen cannot be written as JSON.
    pub fn without_attractors(self) -> Self {
        Self { drops_attractors: true, ..self }
    }

    pub(super) fn with_attractors(&self) -> Self {
        Self { drops_attractors: false, ..self.clone() }
    }
}

impl Experiment {
    /// Compares each mutant with the wild type. The screen is incomplete if any mutant is.
    ///
    /// ```
    /// use banc::{Activity, Model, Options, ScreenOptions};
    ///
    /// let model = Model::parse("network Toggle { a' = !b; b' = !a; }")?;
    /// let which = ScreenOptions::default().nodes(["a"]).only(false).readouts(["b"]);
    /// let screen = model.set_up(&Options::default())?.screen(&which)?;
    /// let knock_out = screen.mutants().nth(1).unwrap();
    /// assert_eq!(knock_out.mutations(), [("a", 0)]);
    /// assert_eq!(knock_out.readouts()[0].1.activity, Activity::On);
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn screen(&self, options: &ScreenOptions) -> Answer<Screen> {
        let experiment = self.for_time(options.time)?;
        let (plan, notes) = experiment.screen_plan(options)?;
        let screen = self.search_of_mutants().run(|context| study::Screen::run(&experiment.subject(), &plan, context));
        let screen = screen.map_err(|stop| Error::of_search(stop, Remedies::default()))?;
        Screen::answer(screen, notes, Some(experiment.clone()))
    }

    /// The time-out is each mutant's.
    pub(super) fn search_of_mutants(&self) -> SearchRun {
        Options { timeout: None, ..self.options.clone() }.search()
    }

    fn weighing(&self, options: &ScreenOptions) -> Result<Option<Weighing>, Error> {
        let ScreenOptions { samples, steps, time, .. } = *options;
        if samples.is_none() {
            let has_seed = options.seed.is_some();
            refuse_options_of_samples(&[("seed", has_seed), ("steps", steps.is_some()), ("time", time.is_some())])?;
        }
        let seed = self.model.seed_or(options.seed);
        let weighing = match (samples, time) {
            (None, _) if !options.with_probabilities => return Ok(None),
            (None, _) => self.check_question(Question::Probabilities).map(|()| Weighing::Exact)?,
            (Some(samples), None) => {
                self.check_question(Question::SampledProbabilities { samples, seed, steps })?;
                Weighing::Sampled { samples, seed, steps }
            }
            (Some(_), Some(_)) if steps.is_some() => return Err(both_time_and_steps()),
            (Some(samples), Some(time)) => {
                check_samples(samples)?;
                Weighing::AtTime { samples, seed, time: Real(check_length("time", time)?) }
            }
        };
        if options.with_basins {
            return Err(Error::usage(
                words!("{} has no effect on probabilities", option("basins")),
                "drop one of the two",
            ));
        }
        Ok(Some(weighing))
    }

    pub(super) fn screen_plan(&self, options: &ScreenOptions) -> Result<(ScreenPlan, Vec<Message>), Error> {
        let weighing = self.weighing(options)?;
        self.check(weighing.map_or(Task::Screen, Task::Weighing))?;
        if options.with_basins {
            self.refuse_permissive_basins()?;
        }
        if options.with_basins && options.readouts.as_ref().is_none_or(Vec::is_empty) && options.drops_attractors {
            let hint = words!(
                "add {} for the share of each read-out, or write JSON, which lists the basins",
                option("readout")
            );
            return Err(Error::usage(words!("{} adds nothing to a table without read-outs", option("basins")), hint));
        }
        let visible = || self.model.visible_nodes().into_iter().map(String::from).collect();
        let written = options.readouts.clone().or(weighing.map(|_| visible())).unwrap_or_default();
        let readouts = self.model.signals(&written, &self.options.watch())?;
        let has_probabilities = weighing.is_some();
        if has_probabilities {
            check_readouts(&readouts)?;
        }
        let (mut mutants, notes, remaker) = match &options.named {
            Some(named) => {
                let signals = readouts.clone();
                let remaking = Remaking {
                    experiment: self.clone(),
                    readouts: written,
                    signals,
                    has_probabilities,
                    time: options.time,
                };
                let (mutants, notes) = self.named_mutants(named, options, &remaking)?;
                (mutants, notes, Some(remaking.into_remaker()))
            }
            None => (self.every_mutant(options)?, Vec::new(), None),
        };
        mutants.insert(0, Trial::default());
        let plan = ScreenPlan {
            mutants,
            readouts,
            weighing,
            remaker,
            with_basins: options.with_basins,
            keeps_attractors: !options.drops_attractors,
            time_for_each: self.options.timeout,
        };
        Ok((plan, notes))
    }
}
