//! The public API. Everything that is `pub` here is a promise, so it names no type of a dependency.
//!
//! It reads files, but it prints nothing, writes no file and never ends the process.

mod attractor;
mod commands;
mod control;
mod count;
mod course;
mod equivalence;
mod error;
mod experiment;
mod file_kind;
mod findings;
mod formatting;
mod forms;
mod graphs;
mod holding;
mod interventions;
mod library;
mod loader;
mod message;
mod model;
mod mutant_table;
mod mutants;
mod mutation;
mod names;
mod options;
mod output;
mod phenotypes;
mod phrases;
mod query;
mod reading;
mod reduction;
mod remaking;
mod reply;
mod request;
mod run;
mod sampling;
mod saved;
mod screen;
mod screen_rows;
mod screening;
mod searches;
mod setting;
mod shard;
mod simulate;
mod simulation;
mod start;
mod synthesis;
mod task;
mod transients;
mod update;
mod verdict;
mod verification;

pub use attractor::{Attractor, AttractorKind, LongCycle, State};
pub use control::{Control, Stage};
pub use count::Count;
pub use course::TimeCourse;
pub use equivalence::Item;
pub(crate) use error::stopped_while;
pub use error::{Answer, Error, ErrorKind, Incomplete};
pub use experiment::Experiment;
pub use file_kind::FileKind;
pub use findings::Findings;
pub use formatting::Formatted;
pub use forms::Listing;
pub use interventions::{Goal, Interventions};
pub use library::{TestFailure, source_files, standard_library_reference};
pub use loader::{Loader, SourceFile};
pub use message::{Message, Place};
pub use model::Model;
pub use options::Options;
pub use output::Rendering;
pub use phenotypes::{Phenotype, Phenotypes};
pub use query::Decision;
pub use reduction::Reduction;
use reply::Reply;
pub use screen::ScreenOptions;
pub use screen_rows::{Mutant, Screen};
pub use shard::{Merged, ShardFile, ShardJob};
pub use simulation::{Simulation, Trajectory};
pub use synthesis::{Synthesis, SynthesisOptions};
pub use transients::Transients;
pub use verdict::Verdict;
pub use verification::SavedResult;

pub use crate::diagnostics::{Lint, Severity};
pub use crate::engines::runs::Figure;
pub use crate::engines::{EngineChoice as Engine, Technique};
pub use crate::formats::Format as ModelFormat;
pub use crate::passes::{Optimisation, Pass};
pub use crate::report::Format;
pub use crate::study::{Activity, Estimate, Proportions, Question, Readout};
pub use crate::watch::{Limit, Stop};

/// Questions and options by name, for banc's own front ends. It is no part of the API.
#[doc(hidden)]
pub mod front_end {
    pub use ciborium::Value as Fields;

    pub use super::commands::commands;
    pub use super::options::{BOUNDS, SEARCH};
    pub use super::reading::READING;
    pub use super::reply::Reply;
    pub(crate) use super::request::unknown_option;
    pub use super::request::{Command, Request};
    pub use super::setting::{Group, Setting, Shape};
    pub use crate::diagnostics::FrontEnd;
}
