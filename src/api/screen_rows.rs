//! The result of a screen.

use std::fmt;
use std::sync::Arc;

use super::attractor::Nodes;
use super::{Answer, Attractor, Error, Estimate, Experiment, Format, Incomplete, Message, Readout, Rendering, Stop};
use crate::diagnostics::{grouped, option, option_at, plural, words};
use crate::study::{self, Probability, Row, Weighing};

/// The wild type, and then each mutant.
pub struct Screen {
    pub(super) inner: Arc<study::Screen>,
    nodes: Nodes,
    pub(super) notes: Vec<Message>,
    /// The one that was run. Merged shards have none.
    pub(super) experiment: Option<Box<Experiment>>,
}

/// One row of a [`Screen`].
#[derive(Clone, Copy)]
pub struct Mutant<'a> {
    screen: &'a Screen,
    row: &'a Row,
}

impl Screen {
    /// What was left out of the mutants that a file or a table names.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    pub(super) fn answer(inner: study::Screen, notes: Vec<Message>, experiment: Option<Experiment>) -> Answer<Self> {
        let screen = Self {
            nodes: inner.heading.naming.clone(),
            inner: Arc::new(inner),
            notes,
            experiment: experiment.map(Box::new),
        };
        if screen.inner.is_complete() {
            return Ok(screen);
        }
        let stops: Vec<Stop> = screen.inner.rows.iter().filter_map(|row| row.stop).collect();
        let unfinished = stops.len() + screen.unstarted();
        let error = if unfinished > 0 && screen.inner.weighing == Some(Weighing::Exact) {
            let message = format!("stopped early: {} without exact probabilities", plural(unfinished, "row"));
            let hint = words!(
                "estimate with {}, or give more time or a larger {}",
                option_at("samples", "10000"),
                option("max-states")
            );
            Error::stopped(stops.last().copied().unwrap_or(Stop::Interrupted), message, hint)
        } else if unfinished > 0 {
            let or_inputs = if screen.inner.heading.inputs.is_empty() {
                "".into()
            } else {
                words!("; or hold {}", option("inputs"))
            };
            let rows = plural(screen.inner.rows.len() + screen.unstarted(), "row");
            let stop = stops.last().copied().unwrap_or(Stop::Interrupted);
            let limit = if matches!(stop, Stop::Memory(_)) { option("max-memory") } else { option("max-states") };
            Error::stopped(
                stop,
                format!("stopped early: {} of {rows} marked incomplete", grouped(unfinished)),
                words!("run those alone, with more time or a larger {}{}", limit, or_inputs),
            )
        } else {
            Error::stopped(
                Stop::TimedOut,
                "stopped early: some shards did not finish the wild type, so their rows lack `gained` and `lost`",
                words!("run the shards again with a longer {}", option("timeout")),
            )
        };
        Err(Incomplete::new(error, screen))
    }

    /// The wild type, and then each mutant that was started.
    pub fn mutants(&self) -> impl ExactSizeIterator<Item = Mutant<'_>> {
        self.inner.rows.iter().map(|row| Mutant { screen: self, row })
    }

    /// The number of mutants after those, which a stop left untouched.
    pub fn unstarted(&self) -> usize {
        self.inner.unstarted
    }

    /// What the command line writes, as text, JSON, CSV or a heat map in SVG.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        if format == Format::Json && !self.inner.has_attractors && self.inner.weighing.is_none() {
            return Err(Error::usage(
                "JSON lists the attractors, and this screen kept none",
                "write it as text or csv",
            ));
        }
        Rendering::of(self.inner.clone(), format)
    }

    /// One HTML page about it, with its heat map. It says that `command` made it.
    pub fn report(&self, command: &str) -> Answer<Rendering<'_>> {
        let Some(experiment) = &self.experiment else {
            return Err(Error::usage(
                "a report shows the model, which shards do not have",
                "write the heat map as SVG",
            )
            .into());
        };
        experiment.page(&*self.inner, command)
    }
}

impl<'a> Mutant<'a> {
    /// Its name, if a file or a table gives it one.
    pub fn name(self) -> Option<&'a str> {
        self.row.name.as_deref()
    }

    /// The nodes that it holds, each with its level. The wild type has none.
    pub fn mutations(self) -> Vec<(&'a str, u8)> {
        self.row.mutant.iter().map(|&(node, level)| (self.screen.nodes.names[node].as_str(), level.number())).collect()
    }

    /// Why its search ended early, if it did.
    pub fn stop(self) -> Option<Stop> {
        self.row.stop
    }

    /// The number of attractors that were found.
    pub fn count(self) -> usize {
        self.row.count()
    }

    /// Each period with the number of attractors found of it. Asynchronous and permissive update have none.
    pub fn periods(self) -> &'a [(usize, usize)] {
        if self.screen.inner.heading.has_periods() { &self.row.periods } else { &[] }
    }

    /// Its attractors, unless the screen was run [without them](ScreenOptions::without_attractors).
    pub fn attractors(self) -> impl ExactSizeIterator<Item = Attractor> {
        let details = move |place| self.row.details.get(place).unwrap_or(study::Details::NONE);
        self.row
            .attractors
            .iter()
            .enumerate()
            .map(move |(place, found)| Attractor::exact(found, &self.screen.inner.heading).with_details(details(place)))
    }

    /// The places in its list of the attractors that the wild type lacks. `None` unless both lists are complete.
    pub fn gained(self) -> Option<&'a [usize]> {
        Some(&self.row.change.as_ref()?.gained)
    }

    /// The places in the wild type's list of the attractors that it lacks. `None` unless both lists are complete.
    pub fn lost(self) -> Option<&'a [usize]> {
        Some(&self.row.change.as_ref()?.lost)
    }

    /// Each read-out with what it does. There are none if its search ended early or found no attractor.
    pub fn readouts(self) -> Vec<(&'a str, Readout)> {
        let names = self.screen.inner.readouts.iter().map(|readout| readout.name.as_str());
        names.zip(self.row.readouts.iter().cloned()).collect()
    }
}

impl Mutant<'_> {
    fn chance(self, readout: &str) -> Option<(Probability, Option<f64>)> {
        self.screen.inner.chance(self.row, self.screen.inner.readouts.iter().position(|it| it.name == readout)?)
    }

    /// In a screen of probabilities, that of a read-out being on.
    pub fn probability(self, readout: &str) -> Option<f64> {
        Some(self.chance(readout)?.0.value())
    }

    /// Its interval, if it is an estimate.
    pub fn estimate(self, readout: &str) -> Option<Estimate> {
        self.chance(readout)?.0.estimate()
    }

    /// By how much it is above the wild type's.
    pub fn shift(self, readout: &str) -> Option<f64> {
        self.chance(readout)?.1
    }

    /// The share of its runs that had no fate yet when they were given up.
    pub fn unsettled(self) -> Option<f64> {
        Some(self.row.chances.as_ref()?.unsettled)
    }
}

impl fmt::Debug for Screen {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.mutants()).finish()
    }
}

impl fmt::Debug for Mutant<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Mutant");
        fields.field("mutations", &self.mutations()).field("periods", &self.periods()).finish_non_exhaustive()
    }
}
