//! Options, from the dicts that the package has checked.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;

use banc::{Control, Engine, Lint, Loader, ModelFormat, Optimisation, Options, Pass, Question, ScreenOptions};
use pyo3::prelude::*;

use crate::job::Task;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    set: Vec<(String, u8)>,
    inputs: Option<String>,
    #[pyo3(item("where"))]
    conditions: Vec<String>,
    update: Option<String>,
    trap_spaces: bool,
    max_period: Option<usize>,
    engine: Option<String>,
    optimisation: Option<u8>,
    passes: Option<Vec<String>>,
    cut: Option<Vec<String>>,
    threads: Option<usize>,
    timeout: Option<f64>,
    max_states: Option<usize>,
    max_memory: Option<u64>,
    verbose: bool,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    format: Option<String>,
    libraries: Vec<PathBuf>,
    define: Vec<(String, i64)>,
    allow: Vec<String>,
    deny_warnings: bool,
    timeout: Option<f64>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Asked {
    emit: String,
    samples: Option<u64>,
    seed: u64,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Mutants {
    nodes: Option<Vec<String>>,
    only: Option<bool>,
    double: bool,
    readout: Vec<String>,
    basins: bool,
}

/// The names that each option can take.
#[pyfunction]
pub fn choices() -> HashMap<&'static str, Vec<&'static str>> {
    HashMap::from([
        ("engine", Engine::all().iter().map(|engine| engine.name()).collect()),
        ("passes", Pass::all().iter().map(|pass| pass.name()).collect()),
        ("allow", Lint::all().iter().map(|lint| lint.code()).collect()),
        ("format", ModelFormat::all().iter().map(|format| format.name()).collect()),
    ])
}

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

impl Settings {
    pub fn options(&self, task: &Task) -> Options {
        let mut options = Options::default().control(self.control(task));
        for (node, level) in &self.set {
            options = options.set_level(node, *level);
        }
        options = match self.inputs.as_deref() {
            None => options,
            Some("free") => options.free_inputs(),
            Some(level) => options.inputs(level == "1"),
        };
        for condition in &self.conditions {
            options = options.condition(condition);
        }
        if let Some(mode) = &self.update {
            options = options.update(mode);
        }
        if self.trap_spaces {
            options = options.trap_spaces();
        }
        if let Some(period) = self.max_period {
            options = options.max_period(period);
        }
        self.with_limits(self.with_method(options))
    }

    /// The same, but the time-out is the job's, and so is over before a report of its result is asked for.
    pub fn options_of_search(&self, task: &Task) -> Options {
        let control = self.control(task).with_timeout(self.timeout.map_or(Duration::MAX, duration));
        self.options(task).timeout(Duration::MAX).control(&control)
    }

    fn control<'a>(&self, task: &'a Task) -> &'a Control {
        if self.verbose { &task.verbose } else { &task.control }
    }

    fn with_method(&self, mut options: Options) -> Options {
        if let Some(&engine) = Engine::all().iter().find(|engine| Some(engine.name()) == self.engine.as_deref()) {
            options = options.engine(engine);
        }
        options = match self.optimisation {
            Some(0) => options.optimisation(Optimisation::None),
            Some(1) => options.optimisation(Optimisation::Cheap),
            Some(_) => options.optimisation(Optimisation::Full),
            None => options,
        };
        if let Some(names) = &self.passes {
            let named = |name: &String| Pass::all().iter().copied().find(|pass| pass.name() == name);
            options = options.passes(names.iter().filter_map(named));
        }
        if let Some(nodes) = &self.cut {
            options = options.cut(nodes);
        }
        options
    }

    fn with_limits(&self, mut options: Options) -> Options {
        if let Some(threads) = self.threads {
            options = options.threads(threads);
        }
        if let Some(seconds) = self.timeout {
            options = options.timeout(duration(seconds));
        }
        if let Some(states) = self.max_states {
            options = options.max_states(states);
        }
        if let Some(bytes) = self.max_memory {
            options = options.max_memory(bytes);
        }
        options
    }
}

impl Reading {
    pub fn loader(&self, control: &Control) -> Loader {
        let mut loader = Loader::default().control(&control.with_timeout(self.timeout.map_or(Duration::MAX, duration)));
        if let Some(format) = self.format.as_deref().and_then(ModelFormat::from_name) {
            loader = loader.format(format);
        }
        for folder in &self.libraries {
            loader = loader.library(folder);
        }
        for (name, value) in &self.define {
            loader = loader.define(name, *value);
        }
        for &lint in Lint::all().iter().filter(|lint| self.allow.iter().any(|code| code == lint.code())) {
            loader = loader.allow(lint);
        }
        if self.deny_warnings { loader.deny_warnings() } else { loader }
    }
}

impl Asked {
    pub fn question(&self) -> Question {
        match (self.samples, self.emit.as_str()) {
            (Some(samples), _) => Question::Samples { samples, seed: self.seed },
            (None, "basins") => Question::Basins,
            (None, "count") => Question::Count,
            (None, _) => Question::Attractors,
        }
    }
}

impl Mutants {
    pub fn options(&self) -> ScreenOptions {
        let mut options = ScreenOptions::default().readouts(&self.readout);
        if let Some(nodes) = &self.nodes {
            options = options.nodes(nodes);
        }
        if let Some(value) = self.only {
            options = options.only(value);
        }
        if self.double {
            options = options.double();
        }
        if self.basins { options.basins() } else { options }
    }
}
