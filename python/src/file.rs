//! A file or a text that is yet to be read, and what can be done with it.

use std::path::PathBuf;
use std::sync::Arc;

use banc::{Error, FileKind, Format, Formatted, Item, ModelFormat, SourceFile};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::job::{Job, Task};
use crate::model::Model;
use crate::request::Words;
use crate::values::MessageFields;

struct Source {
    /// What messages call the text, or else the file to read.
    name: PathBuf,
    text: Option<String>,
    reading: Words,
}

#[pyclass(frozen, module = "banc._native")]
pub struct File(Arc<Source>);

impl Source {
    fn open(&self, task: &Task) -> Result<SourceFile, Error> {
        let request = self.reading.request()?;
        let loader = request.loader(&task.control_for(&request))?;
        match &self.text {
            Some(text) => loader.parse(&self.name.to_string_lossy(), text),
            None => loader.open(&self.name),
        }
    }
}

#[pymethods]
impl File {
    #[new]
    fn new(name: PathBuf, text: Option<String>, reading: Words) -> Self {
        Self(Arc::new(Source { name, text, reading }))
    }

    fn model(&self, network: Option<String>) -> PyResult<Job> {
        let source = self.0.clone();
        Job::start(move |task| {
            let model = source.open(task)?.model(network.as_deref())?;
            task.note(model.warnings());
            Ok(Model(model))
        })
    }

    fn check(&self) -> PyResult<Job> {
        let source = self.0.clone();
        Job::start(move |task| Ok(source.open(task)?.check()?.iter().map(MessageFields::of).collect::<Vec<_>>()))
    }

    /// Gives the title of each test that `filter` is in, with the text of each of its failures.
    fn test(&self, filter: String, words: Words) -> PyResult<Job> {
        let source = self.0.clone();
        Job::start(move |task| {
            let request = words.request()?;
            let mut file = source.open(task)?;
            // A broken file may have lost tests, so it must fail even if none is left to run.
            file.warnings()?;
            let mut results: Vec<(String, Vec<String>)> = Vec::new();
            for (position, title) in file.tests()?.into_iter().enumerate().filter(|(_, title)| title.contains(&filter))
            {
                let failures = file.run_test(position, &request.options(None, &task.control_for(&request))?)?;
                results.push((title, failures.iter().map(|it| format!("{}{}", it.message, it.evidence)).collect()));
            }
            Ok(results)
        })
    }

    fn reference(&self, folder: PathBuf) -> PyResult<Job> {
        let source = self.0.clone();
        Job::start(move |task| {
            let page = source.open(task)?.reference_within(folder)?;
            Ok(task.text_of(&page))
        })
    }

    fn formatted(&self) -> PyResult<Job> {
        let source = self.0.clone();
        Job::start(move |_| {
            let formatted = match &source.text {
                Some(text) => Formatted::parse(&source.name.to_string_lossy(), text)?,
                None => Formatted::load(&source.name)?,
            };
            Ok(formatted.text().to_owned())
        })
    }

    fn compare(&self, other: &Self, items: [Option<String>; 2], isomorphic: bool, words: Words) -> PyResult<Job> {
        let sources = [self.0.clone(), other.0.clone()];
        Job::start(move |task| {
            let left = sources[0].open(task)?.item(items[0].as_deref())?;
            let right = sources[1].open(task)?.item(items[1].as_deref())?;
            let compare = if isomorphic { Item::compare_attractors } else { Item::compare };
            let request = words.request()?;
            let options = request.options(None, &task.control_for(&request))?;
            Ok(Answer::of_verdict(task.whatever_is_found(compare(&left, &right, &options))?))
        })
    }
}

#[pyfunction]
pub fn standard_library_reference(path: &str) -> Option<String> {
    banc::standard_library_reference(path)
}

/// The `.ban` files of a folder, or else the path itself.
#[pyfunction]
pub fn source_files(path: PathBuf) -> PyResult<Job> {
    Job::start(move |_| {
        Ok(Vec::from_iter(banc::source_files(path)?.iter().map(|file| file.to_string_lossy().into_owned())))
    })
}

/// The name of the format that the extension of `path` implies.
#[pyfunction]
pub fn implied_format(path: PathBuf) -> PyResult<Job> {
    Job::start(move |_| {
        Ok(match FileKind::implied_by(path)? {
            Some(FileKind::Result(format)) => Some(format.name()),
            Some(FileKind::Model(format)) => Some(format.name()),
            _ => None,
        })
    })
}

/// Fails if the extension of `path` names another format. `shard` is one too.
#[pyfunction]
pub fn check_file_name(path: PathBuf, format: &str) -> PyResult<Job> {
    let kind = match (Format::from_name(format), ModelFormat::from_name(format)) {
        (_, Some(format)) => FileKind::Model(format),
        (Some(format), _) => FileKind::Result(format),
        _ if format == "shard" => FileKind::Shard,
        _ => FileKind::Result(Format::Text),
    };
    Job::start(move |_| kind.check_name(path).map(|()| true))
}
