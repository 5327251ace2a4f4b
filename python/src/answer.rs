//! A result, which stays on this side and is handed over on demand.

use std::path::PathBuf;
use std::sync::Arc;

use banc::front_end::{FrontEnd, Reply};
use banc::{Findings, Format, Merged, ShardFile, Verdict};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::job::Job;
use crate::values::{AttractorFields, CensusFields, Objects};

#[pyclass(frozen, module = "banc._native")]
pub struct Answer {
    reply: Reply,
    verdict: Option<Arc<Verdict>>,
}

impl Answer {
    pub fn new(reply: Reply) -> Self {
        Self { reply, verdict: None }
    }

    pub fn of_verdict(verdict: Verdict) -> Self {
        Self { reply: Reply::from(&verdict), verdict: Some(Arc::new(verdict)) }
    }

    fn findings(&self) -> PyResult<Findings> {
        self.reply.findings().ok_or_else(|| PyTypeError::new_err("this result has no list of attractors"))
    }
}

#[pymethods]
impl Answer {
    fn formats(&self) -> Vec<&'static str> {
        self.reply.formats().into_iter().map(Format::name).collect()
    }

    /// A report says that `call` made it.
    fn render(&self, format: &str, call: String, title: Option<String>) -> PyResult<Job> {
        let format =
            Format::from_name(format).ok_or_else(|| PyValueError::new_err(format!("there is no format {format}")))?;
        let reply = self.reply.clone();
        Job::start(move |task| {
            let rendering =
                task.whatever_is_found(reply.render(format, &call, title.as_deref(), &task.control.clone()))?;
            Ok(task.text_of(&rendering))
        })
    }

    /// The text, or a summary if that is long.
    fn screenful(&self) -> PyResult<Job> {
        let reply = self.reply.clone();
        Job::start(move |task| Ok(task.text_of(&reply.screenful(FrontEnd::Python))))
    }

    fn fields(&self) -> PyResult<Job> {
        let reply = self.reply.clone();
        Job::start(move |_| Ok(Objects(reply.fields())))
    }

    fn holds(&self) -> Option<bool> {
        self.reply.holds()
    }

    fn picture_of_differences(&self, title: Option<String>) -> PyResult<Job> {
        let findings = self.findings()?;
        Job::start(move |task| {
            let picture = findings.picture_of_differences()?;
            Ok(task.text_of(&if let Some(title) = &title { picture.titled(title)? } else { picture }))
        })
    }

    /// Gives `None` unless this is a verdict that has a formula.
    fn formula(&self) -> PyResult<Job> {
        let verdict = self.verdict.clone();
        Job::start(move |task| Ok(verdict.as_deref().and_then(Verdict::formula).map(|formula| task.text_of(&formula))))
    }

    fn has_attractors(&self) -> bool {
        self.reply.findings().is_some()
    }

    fn census(&self) -> PyResult<CensusFields> {
        Ok(CensusFields::of(&self.findings()?))
    }

    fn attractor(&self, place: usize) -> PyResult<AttractorFields> {
        let findings = self.findings()?;
        let attractor = findings.attractor(place).ok_or_else(|| PyIndexError::new_err("there is no such attractor"))?;
        Ok(AttractorFields::of(&attractor, &findings))
    }
}

/// Each shard is a name and a text, or else a file to read. Gives the kind of result, and the result.
#[pyfunction]
pub fn merge(shards: Vec<(PathBuf, Option<String>)>) -> PyResult<Job> {
    Job::start(move |task| {
        let mut files = Vec::new();
        for (name, text) in shards {
            files.push(match text {
                Some(text) => ShardFile::parse(&name.to_string_lossy(), &text)?,
                None => ShardFile::load(name)?,
            });
        }
        let merged = task.whatever_is_found(ShardFile::merge(files))?;
        let kind = match &merged {
            Merged::Findings(findings) if findings.question() == banc::Question::Count => "count",
            Merged::Findings(_) => "attractors",
            _ => "screen",
        };
        Ok((kind, Answer::new(Reply::from(&merged))))
    })
}
