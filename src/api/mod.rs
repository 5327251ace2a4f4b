//! The public API. Everything that is `pub` here is a promise, so it names no type of a dependency.
//!
//! It reads files, but it prints nothing, writes no file and never ends the process.

mod attractor;
mod choices;
mod control;
mod count;
mod equivalence;
mod error;
mod experiment;
mod file_kind;
mod findings;
mod formatting;
mod forms;
mod holding;
mod interventions;
mod library;
mod loader;
mod message;
mod model;
mod options;
mod output;
mod phenotypes;
mod phrases;
mod reduction;
mod request;
mod screen;
mod shard;
mod simulation;
mod update;
mod verdict;
mod verification;

pub use attractor::{Attractor, AttractorKind, State};
pub use control::{Control, Stage};
pub use count::Count;
pub use equivalence::Item;
pub(crate) use error::stopped_while;
pub use error::{Answer, Error, ErrorKind, Incomplete};
pub use experiment::Experiment;
pub use file_kind::FileKind;
pub use findings::Findings;
pub use formatting::Formatted;
pub use forms::Listing;
pub use interventions::{Goal, Interventions};
pub use library::{TestFailure, standard_library_reference};
pub use loader::{Loader, SourceFile};
pub use message::{Message, Place};
pub use model::Model;
pub use options::Options;
pub use output::Rendering;
pub use phenotypes::{Phenotype, Phenotypes};
pub use reduction::Reduction;
pub use screen::{Mutant, Screen, ScreenOptions};
pub use shard::{Merged, ShardFile, ShardJob};
pub use simulation::{Simulation, Trajectory};
pub use verdict::Verdict;
pub use verification::SavedResult;

pub use crate::diagnostics::{Lint, Severity};
pub use crate::engines::EngineChoice as Engine;
pub use crate::formats::Format as ModelFormat;
pub use crate::passes::{Optimisation, Pass};
pub use crate::report::Format;
pub use crate::study::{Activity, Estimate, Proportions, Question, Readout};
pub use crate::watch::{Limit, Stop};
