//! How long the way to an attractor is.

use std::fmt;
use std::sync::Arc;

use super::reply::Reply;
use super::request::Command;
use super::searches::MAIN;
use super::task::Task;
use super::{Count, Error, Experiment, Format, Rendering, Stop};
use crate::diagnostics::{option, plural, subcommand, words};
use crate::report::cause;
use crate::study;

pub(super) static TRANSIENTS: Command = Command {
    groups: &MAIN,
    ..Command::new(
        "transients",
        "The number of states at each distance from their attractor",
        |_| [Format::PICTURED, &[Format::Html]].concat(),
        |experiment, _| Ok(Reply::new(experiment.transients()?.inner).with_page_about(experiment)),
    )
};

/// How far the states are from their attractors. It counts the states of the nodes that are not held.
pub struct Transients {
    inner: Arc<study::Transients>,
}

impl Experiment {
    /// Enumerates the states, under parallel update or a schedule.
    ///
    /// ```
    /// use banc::{Model, Options};
    ///
    /// let model = Model::parse("network Fade { a' = 0; b' = a; }")?;
    /// let transients = model.set_up(&Options::default())?.transients()?;
    /// assert!(transients.depths().eq([1, 1, 2].map(banc::Count::from)));
    /// assert_eq!(transients.without_predecessor(), 2);
    /// # Ok::<(), banc::Error>(())
    /// ```
    pub fn transients(&self) -> Result<Transients, Error> {
        self.check(Task::Transients)?;
        self.require_determinism(
            "transients have",
            words!("there a state has many paths; {} follows one", subcommand("simulate")),
        )?;
        let search = self.search()?;
        let remedies = self.remedies(&search, None);
        match search.run(|context| study::Transients::of(&self.subject(), context)) {
            Ok(inner) => Ok(Transients { inner: Arc::new(inner) }),
            Err(stop @ Stop::TooManyStates) => {
                let message = format!(
                    "stopped early: the longest transient has more than {}",
                    plural(search.max_states(), "state")
                );
                Err(Error::stopped(stop, message, words!("raise {}", option("max-states"))))
            }
            Err(stop @ Stop::TooLarge(_)) => {
                let holding = remedies.holding().unwrap_or("hold more nodes".into());
                let hint = words!("{}, or follow one state with {}", holding, subcommand("simulate"));
                Err(Error::stopped(stop, format!("stopped early: {}", cause(stop, search.max_states())), hint))
            }
            Err(stop) => Err(Error::of_search(stop, remedies)),
        }
    }
}

impl Transients {
    /// The number of states at each distance from their attractor, from 0.
    pub fn depths(&self) -> impl ExactSizeIterator<Item = Count> {
        self.inner.depths.iter().cloned().map(Count)
    }

    /// The number of states that no state leads to.
    pub fn without_predecessor(&self) -> Count {
        Count(self.inner.without_predecessor.clone())
    }

    /// What the command line writes, as text, JSON, CSV or SVG.
    pub fn render(&self, format: Format) -> Result<Rendering<'_>, Error> {
        Rendering::of(self.inner.clone(), format)
    }
}

impl fmt::Debug for Transients {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Transients").field("longest", &(self.inner.depths.len() - 1)).finish_non_exhaustive()
    }
}
