//! The questions that users ask of a model, answered in its own nodes with the engines' help.

mod audit;
mod dynamics;
mod equivalence;
mod findings;
mod screen;
mod shard;
mod simulate;
mod testing;

pub use dynamics::{Dynamics, StateId};
pub use equivalence::{ModuleVerdict, compare_modules, pairs_of_other_names};
pub use findings::{Estimate, Findings, Heading, Question, Subject};
pub use screen::{Activity, Row, Screen, ScreenPlan, mutants};
pub use shard::{Merged, SHARD_MARK, ShardFile, ShardJob, merge};
pub use simulate::{Schedule, Trajectory};
pub use testing::{Evidence, run_test};
