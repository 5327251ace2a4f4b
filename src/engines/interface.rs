//! What the scheduler knows of an engine.

use num_bigint::BigUint;

use super::{AttractorSet, Context, Outcome};
use crate::watch::{Halt, Paused, Stop};
use crate::work::Work;

/// What an engine can be asked of a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    /// The attractors of a deterministic update, as an [`AttractorSet`].
    Cycles,
    /// The same, where only those of period 1 are wanted.
    FixedPoints,
    /// An [`AttractorSet`] with one state of each minimal trap space.
    TrapSpaces,
    /// An [`AttractorSet`] with one state of each asynchronous attractor.
    AsynchronousAttractors,
    /// An [`AttractorSet`] of cycles with their basins.
    Basins,
    /// The [`BasinSizes`] of cycles that are known.
    BasinSizes,
}

/// One for each cycle, in their order.
pub type BasinSizes = Result<Vec<BigUint>, Stop>;

/// What an engine gives for a problem. It may have been cut short.
pub trait Answer: Send {
    /// With nothing found.
    fn stopped(stop: Stop) -> Self;

    fn stop(&self) -> Option<Stop>;

    /// Of two answers that were cut short, the greater is shown.
    fn extent(&self) -> impl Ord + use<Self>;
}

/// A way to solve one problem of one system, a turn at a time.
pub trait Engine<A: Answer = AttractorSet>: Send {
    /// Works until it is done, or until the context's watch says to pause or to stop.
    /// After a stop, it only hands over what it has.
    fn resume(&mut self, context: &Context) -> Turn<A>;

    /// What the whole job should take, if that can be foreseen.
    fn estimate(&self, _context: &Context) -> Option<Work> {
        None
    }
}

/// How a turn ended.
pub enum Turn<A = AttractorSet> {
    /// With the whole answer, or with a stop that any other engine would meet too.
    Finished(A),
    /// The engine can go on.
    Paused,
    /// This engine cannot finish, though another may. The answer has the reason, and what was found.
    Failed(A),
}

impl<A: Answer> From<Result<A, Paused>> for Turn<A> {
    fn from(result: Result<A, Paused>) -> Self {
        match result {
            Err(Paused) => Self::Paused,
            Ok(answer) if answer.stop().is_some_and(Stop::is_of_one_method) => Self::Failed(answer),
            Ok(answer) => Self::Finished(answer),
        }
    }
}

impl<A: Answer> Turn<A> {
    /// For work that has nothing to show if it is halted.
    pub fn of(result: Result<A, Halt>) -> Self {
        result.or_else(|halt| halt.or_pause().map(A::stopped)).into()
    }

    pub fn map(self, change: impl FnOnce(A) -> A) -> Self {
        match self {
            Self::Finished(answer) => Self::Finished(change(answer)),
            Self::Paused => Self::Paused,
            Self::Failed(answer) => Self::Failed(change(answer)),
        }
    }
}

impl Answer for AttractorSet {
    fn stopped(stop: Stop) -> Self {
        Self::stopped(stop)
    }

    fn stop(&self) -> Option<Stop> {
        self.outcome.stop()
    }

    fn extent(&self) -> impl Ord + use<> {
        (self.outcome == Outcome::Complete, self.outcome.is_counted(), self.census.attractors())
    }
}

impl<T: Send> Answer for Result<T, Stop> {
    fn stopped(stop: Stop) -> Self {
        Err(stop)
    }

    fn stop(&self) -> Option<Stop> {
        self.as_ref().err().copied()
    }

    fn extent(&self) -> impl Ord + use<T> {
        self.is_ok()
    }
}
