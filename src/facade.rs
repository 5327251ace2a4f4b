//! The public API. Everything here is a promise, so it names no type of a dependency.

use std::path::Path;
use std::time::Duration;

use crate::diagnostics::{Diagnostic, Sources, render_rich};
use crate::elaborate::SearchPath;
use crate::engines::{Context, Settings};
use crate::formats::write_ban;
use crate::load::{Document, unknown_name};
use crate::passes::{Plan, Reduction};
use crate::report::advice;
use crate::study::{Question, Subject};
use crate::watch::{Stop, Watch};

/// Why a model could not be read, or a search could not finish. It prints as the command line would.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn new<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, sources: &Sources) -> Self {
        let errors = diagnostics.into_iter().filter(|diagnostic| diagnostic.is_error());
        Self(errors.map(|error| render_rich(error, sources, false)).collect::<String>().trim_end().to_owned())
    }

    fn plain(diagnostic: &Diagnostic) -> Self {
        Self::new([diagnostic], &Sources::default())
    }
}

/// A network with named nodes. It prints as `.ban` source.
#[derive(Clone, Debug)]
pub struct Model(crate::ir::Model);

/// How a search is set up. The default holds no node, uses every core and never times out.
#[derive(Clone, Debug, Default)]
pub struct Options {
    held: Vec<(String, bool)>,
    timeout: Option<Duration>,
    settings: Settings,
}

/// A fixed point or a cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attractor {
    states: Vec<String>,
    basin: Option<String>,
}

impl Model {
    /// Reads a file in any format that banc knows. Imports are looked for beside it and on `BAN_PATH`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of(
            Document::open(path.as_ref(), None, &SearchPath::with_environment([]), &Watch::default())
                .map_err(|error| Error::plain(&error))?,
        )
    }

    /// Reads text in any format that banc knows.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::of(Document::new(
            "<text>".to_owned(),
            None,
            text,
            None,
            &SearchPath::with_environment([]),
            &Watch::default(),
        ))
    }

    fn of(mut document: Document) -> Result<Self, Error> {
        document
            .model(None)
            .map(Self)
            .ok_or_else(|| Error::new(&document.program.diagnostics, &document.program.sources))
    }

    /// The names of the nodes, in the order of the characters of a state.
    pub fn nodes(&self) -> Vec<&str> {
        self.0.names().collect()
    }

    /// A network with isomorphic attractors and as few nodes as the passes can reach. Its basins differ.
    pub fn reduce(&self) -> Self {
        Self(Reduction::run(self.0.network.clone(), &Plan::default(), &Watch::default()).model(&self.0))
    }

    /// Every attractor, by period and then by first state. A list is whole or it is an error.
    pub fn attractors(&self, options: &Options) -> Result<Vec<Attractor>, Error> {
        self.ask(Question::Attractors, options)
    }

    /// The same, each with the exact size of its basin.
    pub fn basins(&self, options: &Options) -> Result<Vec<Attractor>, Error> {
        self.ask(Question::Basins, options)
    }

    fn ask(&self, question: Question, options: &Options) -> Result<Vec<Attractor>, Error> {
        let mut subject = Subject::new(&self.0);
        for (name, value) in &options.held {
            subject.held
                [self.0.find(name).ok_or_else(|| Error::plain(&unknown_name("node", name, self.0.names())))?] =
                Some(*value);
        }
        let watch =
            options.timeout.map_or_else(Watch::default, |timeout| Watch::default().within(timeout, Stop::TimedOut));
        let findings = subject.answer(question, &Context::new(options.settings.clone(), watch, Default::default()));
        if let Some(stop) = findings.stop {
            return Err(Error::plain(&Diagnostic::error(advice(stop, options.settings.max_states).0)));
        }
        let convert = |found: &crate::engines::Attractor| Attractor {
            states: found.states.iter().map(ToString::to_string).collect(),
            basin: found.basin.as_ref().map(ToString::to_string),
        };
        Ok(findings.attractors.iter().map(convert).collect())
    }
}

impl std::fmt::Display for Model {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&write_ban(&self.0))
    }
}

impl Options {
    /// Holds a node at a value: a knock-out or an over-expression.
    pub fn set(mut self, node: &str, value: bool) -> Self {
        self.held.push((node.to_owned(), value));
        self
    }

    /// Uses at most this many threads.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = Some(threads.max(1));
        self
    }

    /// Gives up after this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Gives up if the attractors hold more states than this. The default is 1,000,000.
    pub fn max_states(mut self, states: usize) -> Self {
        self.settings.max_states = states.min(Settings::MOST_STATES);
        self
    }
}

impl Attractor {
    /// The states in order of update, from the least. Each has a `0` or a `1` for each node.
    pub fn states(&self) -> &[String] {
        &self.states
    }

    /// The number of states that end on it, in decimal, since it can pass any integer type.
    /// Only [`Model::basins`] fills it in.
    pub fn basin(&self) -> Option<&str> {
        self.basin.as_deref()
    }
}
