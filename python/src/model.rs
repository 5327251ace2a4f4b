//! A model that has been read.

use std::path::PathBuf;

use banc::SavedResult;
use pyo3::prelude::*;

use crate::answer::{Answer, Content};
use crate::job::Job;
use crate::settings::Settings;

#[pyclass(frozen, module = "banc._native")]
pub struct Model(pub banc::Model);

#[pymethods]
impl Model {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn nodes(&self) -> Vec<&str> {
        self.0.nodes()
    }

    fn labels(&self) -> Vec<&str> {
        self.0.labels()
    }

    /// A byte for each node.
    fn levels(&self) -> Vec<u8> {
        self.0.levels()
    }

    fn paths(&self) -> Vec<PathBuf> {
        self.0.paths()
    }

    fn pack(&self) -> PyResult<Job> {
        let model = self.0.clone();
        Job::start(move |_| Ok(model.pack()))
    }

    #[staticmethod]
    fn unpack(packed: String) -> PyResult<Job> {
        Job::start(move |_| Ok(Self(banc::Model::unpack(&packed)?)))
    }

    fn source(&self) -> PyResult<Job> {
        let model = self.0.clone();
        Job::start(move |_| Ok(model.to_string()))
    }

    /// `name` is the file to read, unless there is a `text`.
    fn verify(&self, name: PathBuf, text: Option<String>, settings: Settings) -> PyResult<Job> {
        let model = self.0.clone();
        Job::start(move |task| {
            let saved = match text {
                Some(text) => SavedResult::parse(&name.to_string_lossy(), &text)?,
                None => SavedResult::load(name)?,
            };
            let verdict = task.whatever_is_found(model.verify(&saved, &settings.options(task)))?;
            Ok(Answer::new(Content::Verdict(verdict)))
        })
    }
}
