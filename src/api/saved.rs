//! The starts and the mutants that a file saves.

use std::sync::Arc;

use super::reply::Reply;
use super::request::Command;
use super::searches::MAIN;
use super::task::Task;
use super::{Format, Model};
use crate::report::saved::SavedList;

pub(super) static SAVED: Command = Command {
    groups: &MAIN,
    ..Command::new(
        "saved",
        "The starts and the mutants that the file saves",
        |_| Format::TABLES.to_vec(),
        |experiment, _| {
            experiment.check(Task::SavedList)?;
            Ok(Reply::new(Arc::new(SavedList::of(&experiment.model.ir))))
        },
    )
};

impl Model {
    /// The names of the starts that its file saves, which [`Options::start`](super::Options::start) takes.
    pub fn saved_starts(&self) -> Vec<&str> {
        self.ir.saved.starts.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// The names of the mutants that its file saves, which [`Options::mutant`](super::Options::mutant) takes.
    pub fn saved_mutants(&self) -> Vec<&str> {
        self.ir.saved.mutants.iter().map(|mutant| mutant.name.as_str()).collect()
    }
}
