//! The groups of options that several commands share, and what each means to the API.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use super::values::{PartOfJob, bytes, engine, format, lint, model_format, optimisation, part_of_job};
use super::values::{definition, pass, positive, seconds};
use crate::api::{Control, Engine, Format, Lint, Loader, Model, ModelFormat, Optimisation, Options, Pass};
use crate::cli::failure::{Ending, Failure};
use crate::cli::{names, terminal};
use crate::diagnostics::quoted;

#[derive(Args)]
pub struct Part {
    /// Do part I of N, from 1, and write it to `-o FILE` for `banc merge`; skipped if FILE holds it already
    #[arg(long, value_name = "I/N", value_parser = part_of_job, requires = "path")]
    pub shard: Option<PartOfJob>,
}

#[derive(Args)]
pub struct Output {
    /// Write to this file; its extension implies `--format`
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// [default: text, or dot for graphs]
    #[arg(long, value_parser = format())]
    pub format: Option<Format>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The file's format, if its content should not decide
    #[arg(long, value_name = "FORMAT", value_parser = model_format())]
    pub from: Option<ModelFormat>,
    /// Also look for imports in this folder, before those of BAN_PATH
    #[arg(short = 'L', value_name = "FOLDER")]
    pub libraries: Vec<PathBuf>,
    /// Give a constant of a `.ban` file another value
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = definition)]
    pub defined: Vec<(String, i64)>,
    /// Silence a kind of warning
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = lint())]
    pub allow: Vec<Lint>,
    /// Fail on any warning
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Inputs {
    Free,
    #[value(name = "0")]
    Off,
    #[value(name = "1")]
    On,
}

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct Setup {
    /// Which network, in a file with several; or a module without inputs, as in `Ring<5>`
    #[arg(long, value_name = "NAME")]
    pub network: Option<String>,
    /// Hold a node at a level: a knock-out or over-expression
    #[arg(long, value_name = "NAME=LEVEL", value_parser = names::assignment)]
    pub set: Vec<(String, u8)>,
    /// Hold every free input, or none; `--set` wins [default: those that the file gives a value]
    #[arg(long)]
    pub inputs: Option<Inputs>,
    /// parallel, sequential, async, permissive, blocks in turn as '({a,b},{c},{*})', or sequences side by side as
    /// '{(a,b),(c,d,e)}' [default: as a `.ban` file states, or else parallel]
    #[arg(long, value_name = "MODE")]
    pub update: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Which attractors")]
pub struct Filter {
    /// Keep only attractors that meet this: `EXPR` always, `sometimes EXPR` or `oscillates EXPR`. Repeatable
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    pub conditions: Vec<String>,
    /// Look only for attractors up to this period; 1 for fixed points
    #[arg(long, value_name = "K", value_parser = positive::<usize>(u64::MAX >> 1))]
    pub max_period: Option<usize>,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// How to search; the result never depends on it
    #[arg(long, default_value = "auto", value_parser = engine())]
    pub engine: Engine,
    /// How far to reduce the network [default: 2]
    #[arg(short = 'O', value_name = "LEVEL", overrides_with = "optimisation", value_parser = optimisation())]
    pub optimisation: Option<Optimisation>,
    /// Run these passes, in this order, in place of a level's
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = pass())]
    pub passes: Option<Vec<Pass>>,
    /// [default: every core]
    #[arg(long, value_name = "N", value_parser = positive::<usize>(4096))]
    pub threads: Option<usize>,
    /// Stop after this long; in a screen, for each mutant
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop when a list would pass this many states
    #[arg(long, value_name = "N", default_value = "1000000")]
    pub max_states: usize,
    /// The most memory to use, as in 500M or 4G; a plain number is megabytes [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// Say what was chosen and why
    #[arg(short, long)]
    pub verbose: bool,
}

impl Reading {
    pub fn loader(&self, control: &Control) -> Ending<Loader> {
        let mut loader = Loader::default().control(control);
        if let Some(format) = self.from {
            loader = loader.format(format);
        }
        for folder in &self.libraries {
            loader = loader.library(folder);
        }
        for (name, value) in &self.defined {
            if let Some((_, other)) = self.defined.iter().find(|(same, other)| same == name && other != value) {
                return Err(Failure::usage(
                    format!("{} is defined as both {value} and {other}", quoted(name)),
                    "keep one `-D`",
                ));
            }
            loader = loader.define(name, *value);
        }
        for &lint in &self.allow {
            loader = loader.allow(lint);
        }
        Ok(if self.deny_warnings { loader.deny_warnings() } else { loader })
    }

    pub fn is_default(&self) -> bool {
        self.from.is_none()
            && self.libraries.is_empty()
            && self.defined.is_empty()
            && self.allow.is_empty()
            && !self.deny_warnings
    }
}

impl Setup {
    pub fn apply(&self, model: &Model, mut options: Options) -> Ending<Options> {
        let mut levels = HashMap::new();
        for (name, level) in &self.set {
            for (name, level) in names::assignments(model, &format!("{name}={level}"))? {
                if let Some(other) = levels.insert(model.position(&name)?, level)
                    && other != level
                {
                    let message =
                        format!("{} is set to both {} and {}", quoted(&name), level.min(other), level.max(other));
                    return Err(Failure::usage(message, "keep one `--set`"));
                }
                options = options.set_level(&name, level);
            }
        }
        if let Some(mode) = &self.update {
            options = options.update(mode);
        }
        Ok(match self.inputs {
            None => options,
            Some(Inputs::Free) => options.free_inputs(),
            Some(Inputs::Off) => options.inputs(false),
            Some(Inputs::On) => options.inputs(true),
        })
    }
}

impl Filter {
    pub fn apply(&self, mut options: Options) -> Options {
        for condition in &self.conditions {
            options = options.condition(condition);
        }
        if let Some(period) = self.max_period {
            options = options.max_period(period);
        }
        options
    }
}

impl Search {
    /// All but `--timeout`, whose scope is for each command to say.
    pub fn options(&self, control: &Control) -> Options {
        let start = Instant::now();
        let log = move |line: &str| terminal::tell(&format!("[{:7.3} s] {line}\n", start.elapsed().as_secs_f64()));
        let control = if self.verbose { control.with_log(log) } else { control.clone() };
        let mut options = Options::default().control(&control).engine(self.engine).max_states(self.max_states);
        if let Some(optimisation) = self.optimisation {
            options = options.optimisation(optimisation);
        }
        if let Some(passes) = &self.passes {
            options = options.passes(passes.iter().copied());
        }
        if let Some(threads) = self.threads {
            options = options.threads(threads);
        }
        if let Some(bytes) = self.max_memory {
            options = options.max_memory(bytes);
        }
        options
    }
}
