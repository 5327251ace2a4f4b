//! A question and its options by name, as the command line, Python and R give them.

use std::path::Path;
use std::time::Duration;

use super::options::{self, NETWORK, TIMEOUT, VERBOSE};
use super::reading::READING;
use super::setting::{Group, Setting, Shape, Value, Values};
use super::{Answer, Control, Error, Experiment, Format, Model, ModelFormat, Options, Reply, ShardJob, Stop};
use crate::diagnostics::{Speller, Words, option, words};

/// A question about a model, as every front end offers it.
#[derive(Clone, Copy)]
pub struct Command {
    /// That of its subcommand, or what `--emit` calls it.
    pub name: &'static str,
    /// Its line of help.
    pub help: &'static str,
    /// Only a subcommand has some.
    pub examples: Option<&'static str>,
    /// An option that it needs, which the command line takes after the file, without its name.
    pub operand: Option<&'static Setting>,
    /// Its own options.
    pub settings: &'static [&'static Setting],
    /// The shared options that the command line offers with it.
    pub groups: &'static [&'static Group],
    /// If it writes a model.
    pub model_format: Option<ModelFormat>,
    /// Whether it is made of many searches, each of which has the time-out afresh.
    pub has_many_searches: bool,
    /// The first is the default.
    pub(super) formats: fn(&Request) -> Vec<Format>,
    pub(super) answer: fn(&Experiment, &Request) -> Answer<Reply>,
    /// The result of a search that was ended from outside before it found anything.
    pub(super) unanswered: fn(&Experiment, &Request, Stop) -> Option<Reply>,
    pub(super) shard: Option<Sharding>,
}

type Sharding = for<'a> fn(&'a Experiment, &Request, u64, u64) -> Result<ShardJob<'a>, Error>;

/// The options that have been given, each checked as far as it can be without a model.
#[derive(Clone, Default)]
pub struct Request {
    /// There is none for work on whole files.
    command: Option<&'static Command>,
    given: Vec<(&'static Setting, Vec<Value>)>,
    /// The only format that the result will be written in, if that is known.
    pub format: Option<Format>,
}

impl Command {
    pub(super) const fn new(
        name: &'static str,
        help: &'static str,
        formats: fn(&Request) -> Vec<Format>,
        answer: fn(&Experiment, &Request) -> Answer<Reply>,
    ) -> Self {
        Self {
            name,
            help,
            examples: None,
            operand: None,
            settings: &[],
            groups: &[],
            model_format: None,
            has_many_searches: false,
            formats,
            answer,
            unanswered: |_, _, _| None,
            shard: None,
        }
    }

    /// Whether its work can be cut into parts.
    pub fn can_be_sharded(&self) -> bool {
        self.shard.is_some()
    }

    /// How a message names it.
    pub fn mention(&self) -> Words {
        if self.examples.is_some() {
            crate::diagnostics::subcommand(self.name)
        } else {
            crate::diagnostics::emission(self.name)
        }
    }
}

impl Request {
    /// With no option yet.
    pub fn new(command: &'static Command) -> Self {
        Self { command: Some(command), ..Self::default() }
    }

    /// Every option that it can be given.
    pub fn settings(&self) -> impl Iterator<Item = &'static Setting> + use<> {
        let own = self.command.map_or(&[][..], |command| command.settings);
        let shared = options::ALL.into_iter().chain([&READING]).flat_map(|group| group.settings);
        own.iter().chain(shared).copied().chain(self.command.and_then(|command| command.operand))
    }

    /// Gives an option a value, or one more. A flag takes any text.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let Some(setting) = self.settings().find(|setting| setting.name == name) else {
            return Err(unknown_option(name, self.settings().map(|setting| setting.name)));
        };
        let values = setting.parse(text)?;
        match self.given.iter_mut().find(|(earlier, _)| earlier.name == name) {
            Some((_, earlier)) if setting.shape.is_repeatable() => earlier.extend(values),
            Some((_, earlier)) => *earlier = values,
            None => self.given.push((setting, values)),
        }
        Ok(())
    }

    pub(super) fn get(&self, setting: &Setting) -> Option<Values<'_>> {
        self.given.iter().find(|(given, _)| given.name == setting.name).map(|(_, values)| Values(values))
    }

    /// Of an option that is repeatable.
    pub(super) fn all(&self, setting: &Setting) -> Values<'_> {
        self.get(setting).unwrap_or(Values(&[]))
    }

    pub(crate) fn has(&self, setting: &Setting) -> bool {
        self.get(setting).is_some()
    }

    /// The network that it is about.
    pub fn network(&self) -> Option<&str> {
        self.get(&NETWORK).map(|values| values.texts()[0])
    }

    /// The files that its options name, which a result must not replace.
    pub fn files(&self) -> Vec<&Path> {
        let naming_files = self.given.iter().filter(|(setting, _)| matches!(setting.shape, Shape::Table));
        naming_files.flat_map(|(_, values)| Values(values).texts()).map(Path::new).collect()
    }

    /// The front end gives it to the control.
    pub fn timeout(&self) -> Option<Duration> {
        self.get(&TIMEOUT).map(Values::time)
    }

    /// Whether the control should have a log.
    pub fn is_verbose(&self) -> bool {
        self.has(&VERBOSE)
    }

    /// The options that it gives a search.
    pub fn options(&self, model: Option<&Model>, control: &Control) -> Result<Options, Error> {
        let mut options = Options::default().control(control);
        for (setting, values) in &self.given {
            if let Some(apply) = setting.apply {
                options = apply(options, Values(values), model)?;
            }
        }
        Ok(match self.timeout() {
            Some(timeout) if self.command.is_some_and(|command| command.has_many_searches) => options.timeout(timeout),
            _ => options,
        })
    }

    /// It must have been made with one.
    pub fn command(&self) -> &'static Command {
        self.command.expect("only a question is answered")
    }

    /// Those that its result can be written in. The first is the default.
    pub fn formats(&self) -> Vec<Format> {
        (self.command().formats)(self)
    }

    /// `experiment` has been set up with [its options](Self::options).
    pub fn answer(&self, experiment: &Experiment) -> Answer<Reply> {
        (self.command().answer)(experiment, self)
    }

    pub(crate) fn unanswered(&self, experiment: &Experiment, stop: Stop) -> Option<Reply> {
        (self.command().unanswered)(experiment, self, stop)
    }

    /// Part `part` of `parts` of the same work, from 1.
    pub fn shard<'a>(&self, experiment: &'a Experiment, part: u64, parts: u64) -> Result<ShardJob<'a>, Error> {
        match self.command().shard {
            Some(shard) => shard(experiment, self, part, parts),
            None => Err(Error::usage(
                words!("{} cannot be sharded", self.command().mention()),
                "shard a list, basins, a count or a screen",
            )),
        }
    }
}

pub(crate) fn unknown_option<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let hint = match Speller::default().closest(name, known) {
        Some(similar) => words!("did you mean {}?", option(similar)),
        None => "the manual lists the options of each question".into(),
    };
    Error::usage(words!("there is no option {} here", option(name)), hint)
}
