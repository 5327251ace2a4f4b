//! An experiment as it would be under the parameters of one row of a table of mutants.

use std::sync::Arc;

use super::options::Inputs;
use super::phenotypes::check_readouts;
use super::{Error, ErrorKind, Experiment, Stop};
use crate::diagnostics::{option, quoted, words};
use crate::ir::{Number, Variant};
use crate::study::{Remade, Remaker, Signals};

/// What a screen sets up for its wild type, and must set up again for such a row.
pub(super) struct Remaking {
    pub experiment: Experiment,
    /// As they were written. They may read constants.
    pub readouts: Vec<String>,
    /// The same, as the wild type has them.
    pub signals: Signals,
    pub has_probabilities: bool,
    pub time: Option<f64>,
}

impl Remaking {
    /// With its read-outs. Fails unless it can stand in one table with the wild type.
    pub fn experiment_with(&self, defined: &[(String, Number)]) -> Result<(Experiment, Signals), Error> {
        let watch = self.experiment.options.control.watch();
        let remade = self.experiment.redefined(defined, watch)?.for_time(self.time)?.clone();
        if remade.update() != self.experiment.update() {
            let hint = words!("run it on its own, or give every row one mode with {}", option("update"));
            return Err(Error::usage("with these values the model has another update mode", hint));
        }
        let mut readouts = remade.model.signals(&self.readouts, watch)?;
        for (own, of_wild_type) in readouts.names.iter().zip(&self.signals.names) {
            if own.has_levels && !of_wild_type.has_levels {
                let message = format!("with these values {} can be other than 0 or 1", quoted(&own.name));
                return Err(Error::usage(
                    message,
                    "the wild type's cannot, so compare it with a number, as in `x > 0`",
                ));
            }
        }
        readouts.names.clone_from(&self.signals.names);
        if self.has_probabilities {
            check_readouts(&readouts)?;
        }
        Ok((remade, readouts))
    }

    fn remake(&self, defined: &[(String, Number)]) -> Result<Remade, Error> {
        let (remade, readouts) = self.experiment_with(defined)?;
        let (mut subject, wild_type) = (remade.subject(), self.experiment.subject());
        if let Inputs::Held(_) = self.experiment.options.inputs {
            // A rate of 0 can make an input of a node. To hold that would be a mutation that the row does not name.
            for node in wild_type.free_components() {
                subject.held[node] = subject.held[node].and(subject.model.components[node].initial.given());
            }
        }
        Ok(Remade { model: remade.model.ir.clone(), held: subject.held, start: subject.start, readouts })
    }

    /// For rows that [`Self::experiment_with`] has accepted.
    pub fn into_remaker(self) -> Remaker {
        Arc::new(move |variant: &Variant| {
            self.remake(&variant.defined).map_err(|error| match error.kind() {
                ErrorKind::Stopped(stop) => stop,
                _ => Stop::Inconsistent("a row that was accepted cannot be read again"),
            })
        })
    }
}
