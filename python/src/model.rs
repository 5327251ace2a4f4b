//! A model that has been read.

use std::path::PathBuf;

use banc::front_end::Request;
use banc::{Error, Experiment, SavedResult, ShardFile};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::job::{Job, Task, Value};
use crate::request::{Words, empty_request};

#[pyclass(frozen, module = "banc._native")]
pub struct Model(pub banc::Model);

impl Model {
    /// The model is set up by each job, since that may take long.
    fn job<T: Value>(
        &self,
        command: &str,
        words: Words,
        work: impl FnOnce(&Experiment, &Request, &mut Task) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Job> {
        let (model, request) = (self.0.clone(), empty_request(Some(command))?);
        Job::start(move |task| {
            let request = words.added_to(request)?;
            let has_many_searches = request.command().has_many_searches;
            let control = if has_many_searches { task.untimed_control(&request) } else { task.control_for(&request) };
            let experiment = model.set_up(&request.options(Some(&model), &control)?)?;
            task.note(experiment.warnings());
            work(&experiment, &request, task)
        })
    }
}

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

    fn ask(&self, command: &str, words: Words) -> PyResult<Job> {
        self.job(command, words, |experiment, request, task| {
            Ok(Answer::new(task.whatever_is_found(request.answer(experiment))?))
        })
    }

    fn reduce(&self, words: Words) -> PyResult<Job> {
        self.job("passes", words, |experiment, _, _| Ok(Self(experiment.reduce()?.model())))
    }

    /// Gives the text of the shard's file. It goes on from the `earlier` text of the same shard.
    fn shard(&self, command: &str, words: Words, part: u64, parts: u64, earlier: Option<String>) -> PyResult<Job> {
        self.job(command, words, move |experiment, request, task| {
            let earlier = earlier.map(|text| ShardFile::parse("the earlier shard", &text)).transpose()?;
            Ok(task.whatever_is_found(request.shard(experiment, part, parts)?.run(earlier))?.to_string())
        })
    }

    /// `name` is the file to read, unless there is a `text`.
    fn verify(&self, name: PathBuf, text: Option<String>, words: Words) -> PyResult<Job> {
        let model = self.0.clone();
        Job::start(move |task| {
            let saved = match text {
                Some(text) => SavedResult::parse(&name.to_string_lossy(), &text)?,
                None => SavedResult::load(name)?,
            };
            let request = words.request()?;
            let options = request.options(None, &task.control_for(&request))?;
            Ok(Answer::of_verdict(task.whatever_is_found(model.verify(&saved, &options))?))
        })
    }
}
