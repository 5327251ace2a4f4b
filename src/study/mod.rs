//! The questions that users ask of a model, answered in its own nodes.

mod audit;
mod dynamics;
mod findings;
mod interventions;
mod leaving;
pub mod modules;
mod phenotypes;
mod readout;
mod reduced;
mod rules;
mod screen;
mod shard;
mod signals;
mod simulate;
mod spaces;
mod subject;
mod testing;
mod transients;
mod transitions;
mod wander;

pub use dynamics::{Dynamics, StateId};
pub use findings::{Estimate, Findings, Question, ratio};
pub use interventions::{InterventionPlan, Interventions};
pub use phenotypes::{Phenotype, Phenotypes};
pub use readout::{Activity, Extent, Proportions, Readout};
pub use reduced::reduced_model;
pub use rules::{Cause, Difference, differences, matched_nodes};
pub use screen::{Change, Mutant, Mutation, Row, Screen, ScreenPlan, double_mutants, single_mutants};
pub use shard::{Merged, SHARD_MARK, ShardFile, ShardJob, merge};
pub use signals::{SignalName, Signals};
pub use simulate::{Drive, Ending, Trajectory};
pub use subject::{Heading, Subject};
pub use testing::{Evidence, run_test};
pub use transients::Transients;
pub use transitions::Transitions;
pub use wander::Wandering;
