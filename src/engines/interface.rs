//! What the scheduler knows of an engine.

use super::{AttractorSet, Context};
use crate::watch::{Halt, Paused};
use crate::work::Work;

/// A way to answer one question about one network, a turn at a time.
pub trait Engine: Send {
    /// Works until it is done, or until the context's watch says to pause or to stop.
    /// After a stop, it only hands over what it has.
    fn resume(&mut self, context: &Context) -> Turn;

    /// What the whole job should take, if that can be foreseen.
    fn estimate(&self, _context: &Context) -> Option<Cost> {
        None
    }

    /// Whether it finds attractors one by one, and has seen that thousands are still to come.
    fn is_swamped(&self) -> bool {
        false
    }
}

/// How a turn ended.
pub enum Turn {
    /// With the whole answer, or with a stop that any other engine would meet too.
    Finished(AttractorSet),
    /// The engine can go on.
    Paused,
    /// This engine cannot finish, though another may. The set has the reason, and what was found.
    Failed(AttractorSet),
}

impl From<Result<AttractorSet, Paused>> for Turn {
    fn from(result: Result<AttractorSet, Paused>) -> Self {
        match result {
            Err(Paused) => Self::Paused,
            Ok(set) if set.stop().is_some_and(|stop| stop.is_of_one_method()) => Self::Failed(set),
            Ok(set) => Self::Finished(set),
        }
    }
}

impl From<Halt> for Turn {
    fn from(halt: Halt) -> Self {
        halt.or_pause().map(AttractorSet::stopped).into()
    }
}

impl Turn {
    pub fn map(self, change: impl FnOnce(AttractorSet) -> AttractorSet) -> Self {
        match self {
            Self::Finished(set) => Self::Finished(change(set)),
            Self::Paused => Self::Paused,
            Self::Failed(set) => Self::Failed(change(set)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    pub work: Work,
    pub prospect: Prospect,
}

/// What a sample has shown of an enumeration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prospect {
    /// Nothing that changes its estimate, or there has been no sample yet.
    Ordinary,
    /// It needs a table of successors, which leaves the other threads idle.
    Table,
    /// States soon reach cycles, and those hold about this many. Enumeration has to visit each.
    ManyPeriodicStates(u64),
}
