//! A model with its options, and the questions that it answers.

use std::sync::Arc;

use banc::{Error, Goal, Listing, ModelFormat, Options, Reduction, ShardFile, Simulation};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer::{Answer, Content};
use crate::job::{Job, Task, Value};
use crate::model::Model;
use crate::settings::{Asked, Mutants, Settings};

/// It is set up by each job, since that may take long.
#[pyclass(frozen, module = "banc._native")]
pub struct Experiment {
    model: banc::Model,
    settings: Arc<Settings>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Course {
    /// A level for each node.
    whole_start: Option<Vec<u8>>,
    start: Vec<(String, u8)>,
    at_random: bool,
    seed: Option<u64>,
    steps: Option<usize>,
    schedule: Vec<(String, Vec<(usize, u8)>)>,
}

impl Experiment {
    fn job<T: Value>(
        &self,
        work: impl FnOnce(banc::Experiment, &mut Task) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Job> {
        self.job_with(Settings::options, work)
    }

    fn job_with<T: Value>(
        &self,
        options: fn(&Settings, &Task) -> Options,
        work: impl FnOnce(banc::Experiment, &mut Task) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Job> {
        let model = self.model.clone();
        let settings = self.settings.clone();
        Job::start(move |task| {
            let experiment = model.set_up(&options(&settings, task))?;
            task.note(experiment.warnings());
            work(experiment, task)
        })
    }
}

#[pymethods]
impl Experiment {
    #[new]
    fn new(model: &Model, settings: Settings) -> Self {
        Self { model: model.0.clone(), settings: Arc::new(settings) }
    }

    fn ask(&self, asked: Asked) -> PyResult<Job> {
        self.job_with(Settings::options_of_search, move |experiment, task| {
            let findings = task.whatever_is_found(experiment.ask(asked.question()))?;
            Ok(Answer::new(Content::Findings(findings, Some(experiment))))
        })
    }

    fn phenotypes(&self, readouts: Vec<String>, asked: Asked) -> PyResult<Job> {
        self.job_with(Settings::options_of_search, move |experiment, task| {
            let phenotypes = task.whatever_is_found(experiment.phenotypes(readouts, asked.question()))?;
            Ok(Answer::new(Content::Phenotypes(phenotypes, experiment)))
        })
    }

    fn control(
        &self,
        goals: Vec<String>,
        up_to: usize,
        nodes: Option<Vec<String>>,
        only: Option<bool>,
    ) -> PyResult<Job> {
        // With none, the empty text is refused as any wrong goal is.
        let first = Goal::new(goals.first().map_or("", String::as_str));
        let mut goal = goals.iter().skip(1).fold(first, |goal, other| goal.and(other)).up_to(up_to);
        if let Some(nodes) = nodes {
            goal = goal.nodes(nodes);
        }
        if let Some(value) = only {
            goal = goal.only(value);
        }
        self.job(move |experiment, task| {
            Ok(Answer::new(Content::Interventions(task.whatever_is_found(experiment.interventions(&goal))?)))
        })
    }

    fn screen(&self, mutants: Mutants) -> PyResult<Job> {
        self.job(move |experiment, task| {
            Ok(Answer::new(Content::Screen(task.whatever_is_found(experiment.screen(&mutants.options()))?)))
        })
    }

    fn simulate(&self, course: Course) -> PyResult<Job> {
        self.job(move |experiment, task| {
            Ok(Answer::new(Content::Trajectory(task.whatever_is_found(experiment.simulate(&course.simulation()))?)))
        })
    }

    fn reduce(&self) -> PyResult<Job> {
        self.job(|experiment, _| Ok(Model(experiment.reduce()?.model())))
    }

    fn passes(&self) -> PyResult<Job> {
        self.job(|experiment, task| {
            let reduction = experiment.reduce()?;
            let mut texts = Vec::new();
            for &format in Reduction::FORMATS {
                texts.push((format, task.text_of(&reduction.render(format)?)));
            }
            Ok(Answer::new(Content::Written(texts)))
        })
    }

    fn graph(&self, of_states: bool) -> PyResult<Job> {
        let content = if of_states { Content::StateGraph } else { Content::InteractionGraph };
        self.job(move |experiment, _| Ok(Answer::new(content(experiment))))
    }

    /// In a format of models, or as one of the compiler's listings.
    fn convert(&self, format: &str) -> PyResult<Job> {
        if let Some(format) = ModelFormat::from_name(format) {
            return self.job(move |experiment, task| Ok(task.text_of(&experiment.convert(format)?)));
        }
        let listing = match format {
            "ir" => Listing::Ir,
            "unfolded" => Listing::Unfolded,
            "outputs" => Listing::OutputFunctions,
            "clif" => Listing::CraneliftIr,
            "asm" => Listing::Assembly,
            _ => return Err(PyValueError::new_err(format!("there is no format {format}"))),
        };
        self.job(move |experiment, task| Ok(task.text_of(&experiment.listing(listing)?)))
    }

    /// Gives the text of the shard's file.
    fn shard(&self, asked: Asked, part: u64, parts: u64) -> PyResult<Job> {
        self.job(move |experiment, task| {
            Ok(task.whatever_is_found(experiment.shard(asked.question(), part, parts)?.run(None))?.to_string())
        })
    }

    /// It goes on from the `earlier` text, if that is of the same shard.
    fn shard_screen(&self, mutants: Mutants, part: u64, parts: u64, earlier: Option<String>) -> PyResult<Job> {
        self.job(move |experiment, task| {
            let earlier = earlier.map(|text| ShardFile::parse("the earlier shard", &text)).transpose()?;
            let job = experiment.shard_screen(&mutants.options(), part, parts)?;
            Ok(task.whatever_is_found(job.run(earlier))?.to_string())
        })
    }
}

impl Course {
    fn simulation(self) -> Simulation {
        let mut simulation = Simulation::default();
        if let Some(levels) = self.whole_start {
            simulation = simulation.start_all(levels);
        }
        for (node, level) in self.start {
            simulation = simulation.start(&node, level);
        }
        if self.at_random {
            simulation = simulation.at_random();
        }
        if let Some(seed) = self.seed {
            simulation = simulation.seed(seed);
        }
        if let Some(steps) = self.steps {
            simulation = simulation.steps(steps);
        }
        for (node, changes) in self.schedule {
            simulation = simulation.schedule(&node, changes);
        }
        simulation
    }
}
