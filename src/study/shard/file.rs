//! The shard file: a line that names its version, a line of JSON, and a line with their checksum.
//!
//! Every later release must read what this one writes. The types here are the format,
//! so they are apart from those that the engines use.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::diagnostics::Diagnostic;
use crate::engines::Attractor;
use crate::ids::Id;
use crate::ir::{NodeId, State};
use crate::study::{Activity, Heading, Question, Row};
use crate::watch::Stop;

/// What every shard file starts with.
pub const MARK: &str = "banc-shard";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct ShardFile {
    pub(super) made_by: String,
    /// A digest of the model, of every option that bears on the result, and of how the work was divided.
    pub(super) job: String,
    /// From 1.
    pub(super) part: u64,
    pub(super) parts: u64,
    /// The `--format` that the job was given, which merging uses unless told otherwise.
    pub output_format: Option<String>,
    pub(super) heading: Heading,
    pub(super) payload: Payload,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Payload {
    Attractors {
        question: Question,
        max_states: usize,
        attractors: Vec<StoredAttractor>,
    },
    /// The least state and the period of each cycle of the reduced network.
    Count {
        cycles: Vec<(String, u64)>,
    },
    Screen {
        readouts: Vec<usize>,
        with_basins: bool,
        rows: Vec<StoredRow>,
    },
}

#[derive(Serialize, Deserialize)]
pub struct StoredAttractor {
    states: Vec<String>,
    basin: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredStop {
    TimedOut,
    TooManyStates,
    Memory(u64),
    TooLarge(usize),
    TooLargeForBdds(usize),
}

#[derive(Serialize, Deserialize)]
pub struct StoredRow {
    mutant: Vec<(usize, bool)>,
    stop: Option<StoredStop>,
    periods: Vec<(usize, usize)>,
    gained_and_lost: Option<(Vec<usize>, Vec<usize>)>,
    /// A share is stored as its bits, which no printing can round.
    readouts: Vec<(Activity, Option<u64>)>,
    attractors: Vec<StoredAttractor>,
}

pub fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

impl ShardFile {
    /// The rows of a screen that were stopped early, or that had no whole wild type to be compared with.
    pub fn unfinished_rows(&self) -> usize {
        match &self.payload {
            Payload::Screen { rows, .. } => rows.iter().filter(|row| !row.is_finished()).count(),
            Payload::Attractors { .. } | Payload::Count { .. } => 0,
        }
    }

    pub fn to_text(&self) -> String {
        let body = serde_json::to_string(self).expect("a shard holds only strings, numbers and lists");
        format!("{MARK} {VERSION}\n{body}\nsha256 {}\n", digest(body.as_bytes()))
    }

    pub fn parse(name: &str, text: &str) -> Result<Self, Box<Diagnostic>> {
        let refuse = |what: &str, hint: &str| Box::new(Diagnostic::error(format!("{name} {what}")).hint(hint));
        let damaged = || refuse("is truncated or damaged", "run that shard again");
        let mut lines = text.lines();
        match lines.next().and_then(|line| line.strip_prefix(MARK)).map(|version| version.trim().parse::<u32>()) {
            Some(Ok(VERSION)) => {}
            Some(Ok(version)) => {
                return Err(refuse(
                    &format!("has shard format {version}, and this banc reads format {VERSION}"),
                    "merge it with a newer banc",
                ));
            }
            Some(Err(_)) => return Err(damaged()),
            None if MARK.starts_with(text) => return Err(damaged()),
            None => return Err(refuse("is not a shard file", "shards are written by `--shard I/N -o FILE`")),
        }
        let (body, checksum) = lines.next().zip(lines.next()).ok_or_else(damaged)?;
        if checksum.strip_prefix("sha256 ") != Some(&digest(body.as_bytes()))
            || lines.any(|line| !line.trim().is_empty())
        {
            return Err(damaged());
        }
        serde_json::from_str(body).ok().filter(|file: &Self| (1..=file.parts).contains(&file.part)).ok_or_else(damaged)
    }
}

impl From<&Attractor> for StoredAttractor {
    fn from(attractor: &Attractor) -> Self {
        Self {
            states: attractor.states.iter().map(State::to_string).collect(),
            basin: attractor.basin.as_ref().map(ToString::to_string),
        }
    }
}

impl StoredAttractor {
    /// `None` unless it is an attractor of a network of `size` nodes.
    pub fn restore(&self, size: usize) -> Option<Attractor> {
        let states: Vec<State> = self
            .states
            .iter()
            .map(|text| State::parse(text).filter(|state| state.size() == size))
            .collect::<Option<_>>()?;
        let basin = self.basin.as_ref().map(|basin| basin.parse()).transpose().ok()?;
        (!states.is_empty()).then_some(Attractor { states, basin })
    }
}

impl From<&Row> for StoredRow {
    fn from(row: &Row) -> Self {
        let stop = row.stop.map(|stop| match stop {
            Stop::TooManyStates => StoredStop::TooManyStates,
            Stop::Memory(bytes) => StoredStop::Memory(bytes),
            Stop::TooLarge(nodes) => StoredStop::TooLarge(nodes),
            Stop::TooLargeForBdds(nodes) => StoredStop::TooLargeForBdds(nodes),
            // No shard is written after an interruption or an internal error.
            Stop::TimedOut | Stop::Interrupted | Stop::Inconsistent(_) | Stop::GaveUp => StoredStop::TimedOut,
        });
        Self {
            mutant: row.mutant.iter().map(|&(node, value)| (node.index(), value)).collect(),
            stop,
            periods: row.periods.clone(),
            gained_and_lost: row.gained_and_lost.clone(),
            readouts: row.readouts.iter().map(|&(activity, share)| (activity, share.map(f64::to_bits))).collect(),
            attractors: row.attractors.iter().map(StoredAttractor::from).collect(),
        }
    }
}

impl StoredRow {
    pub fn is_finished(&self) -> bool {
        self.stop.is_none() && self.gained_and_lost.is_some()
    }

    pub fn restore(self, size: usize) -> Option<Row> {
        let stop = self.stop.map(|stop| match stop {
            StoredStop::TimedOut => Stop::TimedOut,
            StoredStop::TooManyStates => Stop::TooManyStates,
            StoredStop::Memory(bytes) => Stop::Memory(bytes),
            StoredStop::TooLarge(nodes) => Stop::TooLarge(nodes),
            StoredStop::TooLargeForBdds(nodes) => Stop::TooLargeForBdds(nodes),
        });
        Some(Row {
            mutant: self
                .mutant
                .iter()
                .map(|&(node, value)| (node < size).then(|| (NodeId::new(node), value)))
                .collect::<Option<_>>()?,
            stop,
            periods: self.periods,
            gained_and_lost: self.gained_and_lost,
            readouts: self
                .readouts
                .into_iter()
                .map(|(activity, share)| (activity, share.map(f64::from_bits)))
                .collect(),
            attractors: self.attractors.iter().map(|attractor| attractor.restore(size)).collect::<Option<_>>()?,
        })
    }
}
