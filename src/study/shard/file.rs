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
use crate::study::{Activity, Change, Heading, Question, Readout, Row};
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
        #[serde(with = "StoredQuestion")]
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
#[serde(remote = "Question", rename_all = "lowercase")]
enum StoredQuestion {
    Attractors,
    Basins,
    Count,
    Samples { samples: u64, seed: u64 },
}

#[derive(Serialize, Deserialize)]
pub struct StoredAttractor {
    states: Vec<String>,
    basin: Option<String>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredStop {
    TimedOut,
    TooManyStates,
    Memory(u64),
    TooLarge(usize),
    TooLargeForBdds(usize),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredActivity {
    On,
    Off,
    Oscillates,
    Mixed,
}

#[derive(Serialize, Deserialize)]
pub struct StoredRow {
    mutant: Vec<(usize, bool)>,
    stop: Option<StoredStop>,
    periods: Vec<(usize, usize)>,
    gained_and_lost: Option<(Vec<usize>, Vec<usize>)>,
    /// A share is stored as its bits, which no printing can round.
    readouts: Vec<(StoredActivity, Option<u64>)>,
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

    /// Why the first row that was stopped early was.
    pub fn first_stop(&self) -> Option<Stop> {
        let Payload::Screen { rows, .. } = &self.payload else { return None };
        rows.iter().find_map(|row| row.stop).map(StoredStop::restore)
    }

    pub fn to_text(&self) -> String {
        let body = serde_json::to_string(self).expect("a shard holds only strings, numbers and lists");
        format!("{MARK} {VERSION}\n{body}\nsha256 {}\n", digest(body.as_bytes()))
    }

    pub fn parse(name: &str, text: &str) -> Result<Self, Box<Diagnostic>> {
        let refuse = |what: &str, hint: &str| Box::new(Diagnostic::error(format!("{name} {what}")).hint(hint));
        let damaged = || refuse("is truncated or damaged", "run that shard again");
        // An empty file, too, is one that was cut short.
        if MARK.starts_with(text) {
            return Err(damaged());
        }
        let mut lines = text.lines();
        let Some(version) = lines.next().and_then(|line| line.strip_prefix(MARK)) else {
            return Err(refuse("is not a shard file", "shards are written by `--shard I/N -o FILE`"));
        };
        let version: u32 = version.trim().parse().map_err(|_| damaged())?;
        if version != VERSION {
            let what = format!("has shard format {version}, and this banc reads format {VERSION}");
            return Err(refuse(&what, "merge it with a newer banc"));
        }
        let (Some(body), Some(checksum)) = (lines.next(), lines.next()) else { return Err(damaged()) };
        let is_intact = checksum.strip_prefix("sha256 ") == Some(&digest(body.as_bytes()));
        if !is_intact || lines.any(|line| !line.trim().is_empty()) {
            return Err(damaged());
        }
        match serde_json::from_str::<Self>(body) {
            Ok(file) if (1..=file.parts).contains(&file.part) => Ok(file),
            _ => Err(damaged()),
        }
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
        let states: Vec<State> = self.states.iter().map(|text| State::parse(text)).collect::<Option<_>>()?;
        if states.is_empty() || states.iter().any(|state| state.size() != size) {
            return None;
        }
        let basin = match &self.basin {
            Some(digits) => Some(digits.parse().ok()?),
            None => None,
        };
        Some(Attractor { states, basin })
    }
}

/// `None` unless it is one of `size` nodes.
pub fn restore_node(index: usize, size: usize) -> Option<NodeId> {
    if index < size { Some(NodeId::new(index)) } else { None }
}

fn store_readout(readout: &Readout) -> (StoredActivity, Option<u64>) {
    let activity = match readout.activity {
        Activity::On => StoredActivity::On,
        Activity::Off => StoredActivity::Off,
        Activity::Oscillates => StoredActivity::Oscillates,
        Activity::Mixed => StoredActivity::Mixed,
    };
    (activity, readout.share.map(f64::to_bits))
}

fn restore_readout((activity, share): (StoredActivity, Option<u64>)) -> Readout {
    let activity = match activity {
        StoredActivity::On => Activity::On,
        StoredActivity::Off => Activity::Off,
        StoredActivity::Oscillates => Activity::Oscillates,
        StoredActivity::Mixed => Activity::Mixed,
    };
    Readout { activity, share: share.map(f64::from_bits) }
}

impl From<&Row> for StoredRow {
    fn from(row: &Row) -> Self {
        let stop = row.stop.map(|stop| match stop {
            Stop::TooManyStates => StoredStop::TooManyStates,
            Stop::Memory(bytes) => StoredStop::Memory(bytes),
            Stop::TooLarge(nodes) => StoredStop::TooLarge(nodes),
            Stop::TooLargeForBdds(nodes) => StoredStop::TooLargeForBdds(nodes),
            // No shard is written after an interruption or an internal error.
            Stop::TimedOut | Stop::Interrupted | Stop::Inconsistent(_) => StoredStop::TimedOut,
        });
        Self {
            mutant: row.mutant.iter().map(|&(node, value)| (node.index(), value)).collect(),
            stop,
            periods: row.periods.clone(),
            gained_and_lost: row.change.clone().map(|change| (change.gained, change.lost)),
            readouts: row.readouts.iter().map(store_readout).collect(),
            attractors: row.attractors.iter().map(StoredAttractor::from).collect(),
        }
    }
}

impl StoredStop {
    fn restore(self) -> Stop {
        match self {
            Self::TimedOut => Stop::TimedOut,
            Self::TooManyStates => Stop::TooManyStates,
            Self::Memory(bytes) => Stop::Memory(bytes),
            Self::TooLarge(nodes) => Stop::TooLarge(nodes),
            Self::TooLargeForBdds(nodes) => Stop::TooLargeForBdds(nodes),
        }
    }
}

impl StoredRow {
    pub fn is_finished(&self) -> bool {
        self.stop.is_none() && self.gained_and_lost.is_some()
    }

    pub fn restore(self, size: usize) -> Option<Row> {
        let stop = self.stop.map(StoredStop::restore);
        let restore_mutation = |&(index, value): &(usize, bool)| Some((restore_node(index, size)?, value));
        Some(Row {
            mutant: self.mutant.iter().map(restore_mutation).collect::<Option<_>>()?,
            stop,
            periods: self.periods,
            change: self.gained_and_lost.map(|(gained, lost)| Change { gained, lost }),
            readouts: self.readouts.into_iter().map(restore_readout).collect(),
            attractors: self.attractors.iter().map(|attractor| attractor.restore(size)).collect::<Option<_>>()?,
        })
    }
}
