//! Attractors grouped by what some read-outs do on them.

use std::fmt;
use std::sync::{Arc, Weak};

use super::task::Task;
use super::{Answer, Count, Error, Estimate, Experiment, Format, Incomplete, Question, Readout, Rendering, Stop};
use crate::diagnostics::words;
use crate::engines::Outcome;
use crate::report::Remedies;
use crate::{ir, study};

/// The answer of [`Experiment::phenotypes`].
pub struct Phenotypes {
    pub(super) inner: Arc<study::Phenotypes>,
    model: Weak<ir::Model>,
}

/// One combination of what the read-outs do, which some attractor has.
#[derive(Clone, Copy)]
pub struct Phenotype<'a> {
    all: &'a study::Phenotypes,
    inner: &'a study::Phenotype,
}

impl Experiment {
    /// Groups the attractors by `readouts`, which are nodes or expressions, without listing them.
    /// With [`Question::Basins`] or [`Question::Samples`], each group has its basin too, and with the questions of
    /// probabilities, its probability.
    ///
    /// ```
    /// use banc::{Activity, Model, Options, Question};
    ///
    /// let model = Model::parse("network Cell { input growth, stress; divide' = growth & !stress; }")?;
    /// let found = model.set_up(&Options::default())?.phenotypes(["divide"], Question::Count)?;
    /// let dividing = found.iter().find(|phenotype| phenotype.readouts()[0].1.activity == Activity::On).unwrap();
    /// assert_eq!(dividing.count(), 1);
    /// assert_eq!(dividing.input_combinations().unwrap(), 1);
    /// assert!(dividing.inputs().unwrap().contains("!stress"));
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn phenotypes(
        &self,
        readouts: impl IntoIterator<Item = impl Into<String>>,
        question: Question,
    ) -> Answer<Phenotypes> {
        self.check(Task::Phenotypes(question))?;
        self.check_question(question)?;
        let search = self.search()?;
        let signals = self
            .model
            .signals(&readouts.into_iter().map(Into::into).collect::<Vec<String>>(), &search.context.watch)?;
        check_readouts(&signals)?;
        let inner = search.run(|context| study::Phenotypes::find(&self.subject(), &signals, question, context));
        let stop = inner.outcome.stop();
        let remedies = Remedies { has_readouts: true, ..self.remedies(&search, Some(question)) };
        Incomplete::if_stopped(
            Phenotypes { inner: Arc::new(inner), model: Arc::downgrade(&self.model.ir) },
            stop,
            remedies,
        )
    }

    /// The phenotypes of a search that `stop` ended before it found anything.
    pub(super) fn no_phenotypes(&self, question: Question, stop: Stop) -> study::Phenotypes {
        let nothing =
            study::Phenotypes::unknown(&self.subject(), &Default::default(), question, &self.options.search().context);
        study::Phenotypes { outcome: Outcome::Stopped(stop), ..nothing }
    }

    /// As [`Self::report`], about phenotypes.
    pub fn phenotype_report(&self, phenotypes: &Phenotypes, command: &str) -> Answer<Rendering<'_>> {
        self.check_asked(&phenotypes.model, &phenotypes.inner.heading)?;
        self.page(&*phenotypes.inner, command)
    }
}

pub(super) fn check_readouts(signals: &study::Signals) -> Result<(), Error> {
    if signals.names.is_empty() {
        return Err(Error::usage(
            "there is no read-out",
            words!("name one or more, as in {}", crate::report::grouping()),
        ));
    }
    if signals.threshold_count() > study::Phenotypes::MOST_THRESHOLDS {
        return Err(Error::usage(
            "that is too many read-outs",
            "name up to 64; one that takes m + 1 values counts as m",
        ));
    }
    Ok(())
}

impl Phenotypes {
    /// In the order of the read-outs' levels, with oscillation last.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Phenotype<'_>> {
        self.inner.list.iter().map(|inner| Phenotype { all: &self.inner, inner })
    }

    /// Whether it is certain that nothing is missing. That is never so for samples.
    pub fn is_complete(&self) -> bool {
        self.inner.is_complete()
    }

    /// The number that basins are out of: the states of the nodes that are not held, or the samples followed.
    pub fn total(&self) -> Count {
        Count(self.inner.total.clone())
    }

    /// For estimated probabilities, the share of the runs that had no fate yet when they were given up.
    pub fn unsettled(&self) -> Option<f64> {
        Some(self.inner.unsettled?.share)
    }

    /// What the command line writes, as text, JSON, CSV or SVG.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.inner.clone(), format)
    }

    /// Text for a terminal, with only the largest phenotypes if there are many.
    pub fn screenful(&self) -> Rendering<'_> {
        Rendering::screenful_of(&*self.inner)
    }
}

impl<'a> Phenotype<'a> {
    /// Each read-out with what it does.
    pub fn readouts(self) -> Vec<(&'a str, Readout)> {
        Readout::by_name(&self.all.readouts, &self.inner.extents)
    }

    /// The number of its attractors.
    pub fn count(self) -> Count {
        Count(self.inner.attractors.clone())
    }

    /// The exact number of states that end on its attractors, if basins were asked for.
    pub fn basin_size(self) -> Option<Count> {
        if self.all.is_estimate() { None } else { self.inner.basin.clone().map(Count) }
    }

    /// With asynchronous basins, the number of states that can reach one of its attractors.
    pub fn weak_basin(self) -> Option<Count> {
        Some(Count(self.inner.basins.as_ref()?.weak.clone()))
    }

    /// With asynchronous basins, the number of states that can reach no other phenotype.
    pub fn strong_basin(self) -> Option<Count> {
        Some(Count(self.inner.basins.as_ref()?.strong.clone()))
    }

    /// The probability that a run ends with it, if probabilities were asked for.
    pub fn probability(self) -> Option<f64> {
        Some(self.inner.probability?.value())
    }

    /// Its estimated share of all states, or its estimated probability, if samples were asked for.
    pub fn estimate(self) -> Option<Estimate> {
        if let Some(probability) = self.inner.probability {
            return probability.estimate();
        }
        if self.all.is_estimate() { Some(Estimate::of(self.inner.basin.as_ref()?, &self.all.total)) } else { None }
    }

    /// A condition for the combinations of the free inputs under which it has an attractor. `1` stands for all of them.
    /// There is none if it would be too long, from samples, or after a stop.
    pub fn inputs(self) -> Option<&'a str> {
        Some(&self.inner.inputs.as_ref()?.with_names)
    }

    /// The number of those combinations, which is often known even where the formula is too long.
    pub fn input_combinations(self) -> Option<Count> {
        self.inner.input_combinations.clone().map(Count)
    }
}

impl fmt::Debug for Phenotypes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}

impl fmt::Debug for Phenotype<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Phenotype")
            .field("readouts", &self.readouts())
            .field("count", &self.count())
            .finish_non_exhaustive()
    }
}
