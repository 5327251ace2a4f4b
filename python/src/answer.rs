//! A result, which stays on this side and is written out on demand.

use std::path::PathBuf;
use std::sync::Arc;

use banc::{Error, Experiment, Findings, Format, Merged, ShardFile};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::job::{Job, Task};
use crate::values::{AttractorFields, CensusFields};

/// The experiment of a result is kept for its report. Merged shards have none.
pub enum Content {
    Findings(Findings, Option<Experiment>),
    Phenotypes(banc::Phenotypes, Experiment),
    Interventions(banc::Interventions),
    Screen(banc::Screen),
    Trajectory(banc::Trajectory),
    Verdict(banc::Verdict),
    InteractionGraph(Experiment),
    StateGraph(Experiment),
    /// Its text in each format.
    Written(Vec<(Format, String)>),
}

#[pyclass(frozen, module = "banc._native")]
pub struct Answer(Arc<Content>);

impl Answer {
    pub fn new(content: Content) -> Self {
        Self(Arc::new(content))
    }

    fn findings(&self) -> PyResult<&Findings> {
        match &*self.0 {
            Content::Findings(findings, _) => Ok(findings),
            _ => Err(PyTypeError::new_err("this result has no list of attractors")),
        }
    }
}

impl Content {
    fn formats(&self) -> Vec<Format> {
        match self {
            Self::Findings(findings, None) => findings.question().formats().to_vec(),
            Self::Findings(findings, Some(_)) => [findings.question().formats(), &[Format::Html]].concat(),
            Self::Phenotypes(..) => [banc::Phenotypes::FORMATS, &[Format::Html]].concat(),
            Self::Interventions(_) => banc::Interventions::FORMATS.to_vec(),
            Self::Screen(_) => banc::Screen::FORMATS.to_vec(),
            Self::Trajectory(_) => banc::Trajectory::FORMATS.to_vec(),
            Self::Verdict(_) => banc::Verdict::FORMATS.to_vec(),
            Self::InteractionGraph(_) | Self::StateGraph(_) => Experiment::GRAPH_FORMATS.to_vec(),
            Self::Written(texts) => texts.iter().map(|&(format, _)| format).collect(),
        }
    }

    /// A report says that `call` made it.
    fn render(&self, format: Format, call: &str, task: &mut Task) -> Result<String, Error> {
        // The experiment's own control ended with the job that made it.
        let renewed;
        let rendering = match self {
            Self::Findings(findings, Some(experiment)) if format == Format::Html => {
                renewed = experiment.with_control(&task.control);
                task.whatever_is_found(renewed.report(findings, call))?
            }
            Self::Phenotypes(phenotypes, experiment) if format == Format::Html => {
                renewed = experiment.with_control(&task.control);
                task.whatever_is_found(renewed.phenotype_report(phenotypes, call))?
            }
            Self::InteractionGraph(experiment) => {
                renewed = experiment.with_control(&task.control);
                renewed.interaction_graph(format)?
            }
            Self::StateGraph(experiment) => {
                renewed = experiment.with_control(&task.control);
                renewed.state_graph(format)?
            }
            Self::Findings(findings, _) => findings.render(format)?,
            Self::Phenotypes(phenotypes, _) => phenotypes.render(format)?,
            Self::Interventions(interventions) => interventions.render(format)?,
            Self::Screen(screen) => screen.render(format)?,
            Self::Trajectory(trajectory) => trajectory.render(format)?,
            Self::Verdict(verdict) => verdict.render(format)?,
            Self::Written(texts) => {
                return Ok(texts.iter().filter(|(own, _)| *own == format).map(|(_, text)| text.as_str()).collect());
            }
        };
        Ok(task.text_of(&rendering))
    }
}

#[pymethods]
impl Answer {
    fn formats(&self) -> Vec<&'static str> {
        self.0.formats().into_iter().map(Format::name).collect()
    }

    fn render(&self, format: &str, call: String) -> PyResult<Job> {
        let Some(format) = Format::from_name(format).filter(|format| self.0.formats().contains(format)) else {
            return Err(PyValueError::new_err(format!("this result has no format {format}")));
        };
        let content = self.0.clone();
        Job::start(move |task| content.render(format, &call, task))
    }

    /// The text, or a summary if that is long.
    fn screenful(&self) -> PyResult<Job> {
        let content = self.0.clone();
        Job::start(move |task| match &*content {
            Content::Findings(findings, _) => Ok(task.text_of(&findings.screenful())),
            Content::Phenotypes(phenotypes, _) => Ok(task.text_of(&phenotypes.screenful())),
            Content::Interventions(interventions) => Ok(task.text_of(&interventions.screenful())),
            other => other.render(Format::Text, "", task),
        })
    }

    /// Gives `None` unless this is a list of attractors.
    fn picture_of_differences(&self) -> PyResult<Job> {
        let content = self.0.clone();
        Job::start(move |task| match &*content {
            Content::Findings(findings, _) => Ok(Some(task.text_of(&findings.picture_of_differences()?))),
            _ => Ok(None),
        })
    }

    /// Gives `None` unless this is a verdict that has a formula.
    fn formula(&self) -> PyResult<Job> {
        let content = self.0.clone();
        Job::start(move |task| match &*content {
            Content::Verdict(verdict) => Ok(verdict.formula().map(|formula| task.text_of(&formula))),
            _ => Ok(None),
        })
    }

    fn census(&self) -> PyResult<CensusFields> {
        Ok(CensusFields::of(self.findings()?))
    }

    fn attractor(&self, place: usize) -> PyResult<AttractorFields> {
        let findings = self.findings()?;
        let attractor = findings.attractor(place).ok_or_else(|| PyIndexError::new_err("there is no such attractor"))?;
        Ok(AttractorFields::of(&attractor, findings))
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
        let (kind, content) = match task.whatever_is_found(ShardFile::merge(files))? {
            Merged::Screen(screen) => ("screen", Content::Screen(screen)),
            Merged::Findings(findings) => {
                let is_count = findings.question() == banc::Question::Count;
                (if is_count { "count" } else { "attractors" }, Content::Findings(findings, None))
            }
            other => unreachable!("{other:?} is newer than this module"),
        };
        Ok((kind, Answer::new(content)))
    })
}
