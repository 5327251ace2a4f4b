//! Parts of a job, for a scheduler to spread over machines.

use std::fmt;
use std::io::Read;
use std::path::Path;

use super::run::SearchRun;
use super::task::Task;
use super::{Answer, Error, ErrorKind, Experiment, Findings, Format, Incomplete, Message};
use super::{Question, Screen, ScreenOptions, Stop};
use crate::diagnostics::{ReadError, option, plural, words};
use crate::engines::Shard;
use crate::report::Remedies;
use crate::study::{self, SHARD_MARK};

/// One part of a search or of a screen, which has not been run yet.
///
/// ```
/// use banc::{Merged, Model, Options, Question, ShardFile};
///
/// let experiment = Model::parse("network Toggle { a' = !b; b' = !a; }")?.set_up(&Options::default())?;
/// let mut parts = Vec::new();
/// for part in 1..=2 {
///     let text = experiment.shard(Question::Basins, part, 2)?.run(None)?.to_string();
///     parts.push(ShardFile::parse("a part", &text)?);
/// }
/// let Merged::Findings(findings) = ShardFile::merge(parts)? else { unreachable!() };
/// assert_eq!(findings.count(), 3);
/// # Ok::<(), banc::Error>(())
/// ```
pub struct ShardJob<'a> {
    inner: study::ShardJob<'a>,
    search: SearchRun,
}

/// The result of one part. It prints as the text of its file.
pub struct ShardFile {
    /// What messages call it.
    name: String,
    inner: study::ShardFile,
}

/// The result that a job's parts add up to.
#[derive(Debug)]
#[non_exhaustive]
pub enum Merged {
    /// Of a search.
    Findings(Findings),
    /// Of a screen.
    Screen(Screen),
}

impl Experiment {
    /// Part `part` of `parts`, from 1, of an enumeration. The time-out starts now.
    pub fn shard(&self, question: Question, part: u64, parts: u64) -> Result<ShardJob<'_>, Error> {
        if question.is_of_probabilities() {
            return Err(Error::usage(
                "the probabilities of one model cannot be sharded",
                "shard a screen, or run them whole",
            ));
        }
        if matches!(question, Question::Samples { .. }) {
            return Err(Error::usage("samples cannot be sharded", words!("give each run its own {}", option("seed"))));
        }
        self.check(Task::Shard(question))?;
        self.require_determinism("a shard of an enumeration has", "shard a screen, or run the search whole")?;
        let shard = checked_shard(part, parts)?;
        let search = self.search()?;
        let job = search.run(|context| study::ShardJob::enumeration(self.subject(), question, shard, context));
        Ok(ShardJob { inner: job.map_err(|stop| Error::of_search(stop, search.remedies))?, search })
    }

    /// Part `part` of `parts`, from 1, of a screen.
    pub fn shard_screen(&self, options: &ScreenOptions, part: u64, parts: u64) -> Result<ShardJob<'_>, Error> {
        let shard = checked_shard(part, parts)?;
        // The parts may be merged into any format.
        let experiment = self.for_time(options.time)?;
        let (plan, _) = experiment.screen_plan(&options.with_attractors())?;
        let search = self.search_of_mutants();
        Ok(ShardJob { inner: study::ShardJob::screen(experiment.subject(), plan, shard, &search.context), search })
    }
}

fn checked_shard(part: u64, parts: u64) -> Result<Shard, Error> {
    if parts > ShardJob::MOST_PARTS || !(1..=parts).contains(&part) {
        return Err(Error::usage(format!("there is no part {part} of {parts}"), "parts count from 1, up to 1,000,000"));
    }
    Ok(Shard { index: part - 1, count: parts })
}

impl ShardJob<'_> {
    pub(crate) const MOST_PARTS: u64 = 1_000_000;

    /// Whether `file` is this part of this job: the same model, options and division of the work.
    pub fn owns(&self, file: &ShardFile) -> bool {
        self.inner.owns(&file.inner)
    }

    /// Does the part, or what an `earlier` run of it left unfinished. The job must [own](Self::owns) that file.
    /// Only a screen's part can be partial, and it can be saved to go on from.
    pub fn run(&self, earlier: Option<ShardFile>) -> Answer<ShardFile> {
        if let Some(file) = earlier.as_ref().filter(|file| !self.owns(file)) {
            let message = format!("{} is from another job or part", file.name);
            return Err(Error::usage(message, "give the same model, options and part as then, or start afresh").into());
        }
        let earlier = earlier.map(|file| file.inner);
        let inner = self.search.run(|context| self.inner.run(earlier, context));
        let inner = inner.map_err(|stop| Error::of_search(stop, self.search.remedies))?;
        let file = ShardFile { name: "a shard".to_owned(), inner };
        if file.unfinished_rows() == 0 {
            return Ok(file);
        }
        let message = format!("stopped early: this shard has {}", plural(file.unfinished_rows(), "unfinished row"));
        let stop = file.inner.first_stop().unwrap_or(Stop::TimedOut);
        let remedy = if matches!(stop, Stop::Memory(_)) {
            words!("a larger {}", option("max-memory"))
        } else {
            words!("a longer {}", option("timeout"))
        };
        let hint = words!("run it again with {}; finished rows are kept", remedy);
        Err(Incomplete::new(Error::stopped(stop, message, hint), file))
    }
}

impl ShardFile {
    /// Reads a file that this or any earlier release wrote.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let bytes =
            read_if_marked(path.as_ref()).map_err(|error| Error::model(ReadError::from(error).diagnostic(&name)))?;
        Self::parse(&name, &String::from_utf8_lossy(&bytes))
    }

    /// Reads the text of a file. Messages call it `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        Ok(Self { name: name.to_owned(), inner: study::ShardFile::parse(name, text).map_err(Error::model)? })
    }

    /// Joins all the parts of one job, in any order, into what a single run would have given.
    pub fn merge(files: Vec<Self>) -> Answer<Merged> {
        let merged = study::merge(files.into_iter().map(|file| (file.name, file.inner)).collect());
        let merged =
            merged.map_err(|faults| Error::new(ErrorKind::Model, faults.into_iter().map(Message::plain).collect()))?;
        match merged {
            study::Merged::Findings { findings, max_states } => {
                let answer = Findings::new(findings).into_answer(Remedies { max_states, ..Remedies::default() });
                answer.map(Merged::Findings).map_err(|incomplete| incomplete.map(Merged::Findings))
            }
            study::Merged::Screen(screen) => Screen::answer(screen, Vec::new(), None)
                .map(Merged::Screen)
                .map_err(|incomplete| incomplete.map(Merged::Screen)),
        }
    }

    /// The mutants of a screen's part that another run could add to.
    pub fn unfinished_rows(&self) -> usize {
        self.inner.unfinished_rows()
    }

    /// The format that `banc merge` writes unless it is told another.
    pub(crate) fn format(&self) -> Option<Format> {
        Format::from_name(self.inner.output_format.as_deref()?)
    }

    /// Sets that format.
    pub(crate) fn set_format(&mut self, format: Option<Format>) {
        self.inner.output_format = format.map(|format| format.name().to_owned());
    }
}

/// Of any other file only the start is read, since it may be of any size.
fn read_if_marked(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut file = std::fs::File::open(path)?;
    let mut bytes = Vec::new();
    (&mut file).take(SHARD_MARK.len() as u64).read_to_end(&mut bytes)?;
    if bytes == SHARD_MARK.as_bytes() {
        file.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

impl fmt::Display for ShardFile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.inner.to_text())
    }
}

impl fmt::Debug for ShardFile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ShardFile").field("name", &self.name).finish_non_exhaustive()
    }
}

impl fmt::Debug for ShardJob<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ShardJob").finish_non_exhaustive()
    }
}
