//! The questions that users ask of a model, answered in its own nodes.

mod audit;
mod course;
mod drive;
mod dynamics;
mod estimate;
mod fates;
mod findings;
mod interventions;
mod leaving;
pub mod modules;
mod phenotypes;
mod population;
mod probabilities;
mod query;
mod readout;
mod reduced;
mod rules;
mod sampler;
mod screen;
mod settling;
mod shard;
mod signals;
mod simulate;
mod spaces;
mod start;
mod subject;
mod testing;
mod transients;
mod transitions;
mod wander;

pub use course::{CoursePlan, TimeCourse};
pub use drive::Drive;
pub use dynamics::{Dynamics, StateId};
pub use estimate::{Estimate, Probability, Unsettled, ratio};
pub use fates::Detail;
pub use findings::{Details, Findings, Question};
pub use interventions::{InterventionPlan, Interventions};
pub use phenotypes::{Phenotype, Phenotypes};
pub use query::Query;
pub use readout::{Activity, Extent, Proportions, Readout};
pub use reduced::reduced_model;
pub use rules::{Cause, Difference, differences, matched_nodes};
pub use screen::{
    Chances, Change, Mutant, Mutation, Remade, Remaker, Row, Screen, ScreenPlan, Trial, Weighing, mutants_of_size,
};
pub use shard::{Merged, SHARD_MARK, ShardFile, ShardJob, merge};
pub use signals::{SignalName, Signals};
pub use simulate::{Ending, Trajectory};
pub use start::spell_draw;
pub use subject::{Heading, Subject};
pub use testing::{Evidence, run_test};
pub use transients::Transients;
pub use transitions::Transitions;
pub use wander::Wandering;
