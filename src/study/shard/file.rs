//! The shard file: a line that names its version, a line of JSON, and a line with their checksum.
//!
//! Every later release must read what this one writes. The types here are the format,
//! so they are apart from those that the engines use.
//!
//! Format 1 has neither levels nor labels, and holds nodes at `true` or `false`. Format 2 has no scores, no range for a
//! read-out that oscillates, no cycles that are too long to list, no starts, named mutants or probabilities, and a count has only `cycles`. The same types read them.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::diagnostics::Diagnostic;
use crate::engines::{Attractor, Basins, Form, LongCycle};
use crate::ids::{Id, ids};
use crate::ir::Mode;
use crate::ir::{ComponentId, Level, Levels, Naming, Number, Space, State, Update};
use crate::schema::Big;
use crate::study::{
    Activity, Chances, Change, Details, Heading, Proportions, Question, Readout, Row, SignalName, Weighing,
};
use crate::watch::{Limit, Stop};

/// What every shard file starts with.
pub const MARK: &str = "banc-shard";
const VERSION: u32 = 3;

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
    pub(super) heading: StoredHeading,
    pub(super) payload: Payload,
}

#[derive(Serialize, Deserialize)]
pub struct StoredHeading {
    network: String,
    nodes: Vec<String>,
    /// The highest level of each node. None at all means 1 for each.
    #[serde(default)]
    levels: Vec<u8>,
    /// One for each node, or none.
    #[serde(default)]
    labels: Vec<String>,
    #[serde(default)]
    defined: Vec<(String, Number)>,
    held: Vec<(String, StoredLevel)>,
    /// Their places among the nodes.
    #[serde(default)]
    inputs: Vec<usize>,
    condition: Option<String>,
    max_period: Option<usize>,
    /// As `--update` takes it. None means parallel.
    #[serde(default)]
    update: Option<String>,
    #[serde(default)]
    edits: Vec<String>,
    #[serde(default)]
    start: Option<(String, Big)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(untagged)]
enum StoredLevel {
    Boolean(bool),
    Number(u8),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Payload {
    Attractors {
        #[serde(with = "StoredQuestion")]
        question: Question,
        max_states: usize,
        attractors: Vec<StoredAttractor>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        too_long: Vec<StoredLongCycle>,
    },
    Count {
        /// The least state and the period of each cycle of the reduced network that other shards may have too.
        cycles: Vec<(String, u64)>,
        /// The period and the number of the cycles that no other has.
        #[serde(default)]
        own: Vec<(u64, u64)>,
        /// Its part of a table whose cycles count too: for each entry the next, and the updates to that.
        #[serde(default)]
        legs: Vec<(u32, u64)>,
    },
    Screen {
        /// The places of the nodes that are read out, in a file that has no `signals`.
        readouts: Vec<usize>,
        #[serde(default)]
        signals: Vec<SignalName>,
        with_basins: bool,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        weighing: Option<Weighing>,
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
    Probabilities,
    SampledProbabilities { samples: u64, seed: u64, steps: Option<u64> },
}

#[derive(Serialize, Deserialize)]
pub struct StoredAttractor {
    states: Vec<String>,
    basin: Option<String>,
    /// The low and the high corner.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    space: Option<[String; 2]>,
}

#[derive(Serialize, Deserialize)]
pub struct StoredLongCycle {
    period: Big,
    state: String,
    basin: Option<Big>,
}

impl StoredLongCycle {
    pub fn new(cycle: &LongCycle, levels: &Levels) -> Self {
        Self {
            period: (&cycle.period).into(),
            state: levels.spell(&cycle.state),
            basin: cycle.basin.as_ref().map(Big::from),
        }
    }

    pub fn restore(self, levels: &Levels) -> Option<LongCycle> {
        Some(LongCycle {
            period: self.period.0,
            state: levels.parse(&self.state)?,
            basin: self.basin.map(|basin| basin.0),
        })
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredStop {
    TimedOut,
    TooManyStates,
    Memory(u64),
    TooLarge(usize),
    TooLargeForBdds(usize),
    PastLimit(Limit),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredActivity {
    On,
    OnAt(i64),
    Off,
    Oscillates,
    OscillatesIn([i64; 2]),
    /// Format 1 has no proportions.
    Mixed,
    /// Format 2 has a count for each level from 0.
    MixedIn {
        at_level: [u32; 10],
        oscillating: u32,
    },
    MixedAt {
        at_level: Vec<(i64, u32)>,
        oscillating: u32,
    },
}

#[derive(Serialize, Deserialize)]
pub struct StoredRow {
    mutant: Vec<(usize, StoredLevel)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    edits: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    start: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    defined: Vec<(String, Number)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    chances: Option<Chances>,
    stop: Option<StoredStop>,
    periods: Vec<(usize, usize)>,
    gained_and_lost: Option<(Vec<usize>, Vec<usize>)>,
    /// A share is stored as its bits, which no printing can round.
    readouts: Vec<(StoredActivity, Option<u64>)>,
    attractors: Vec<StoredAttractor>,
    /// The weak and the strong share of each read-out, as bits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    shares: Vec<[u64; 2]>,
    /// The size, the weak basin and the strong basin of each attractor.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sizes: Vec<[Option<Big>; 3]>,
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
        if !(1..=VERSION).contains(&version) {
            let what = format!("has shard format {version}, and this banc reads formats 1 to {VERSION}");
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

impl From<Level> for StoredLevel {
    fn from(level: Level) -> Self {
        Self::Number(level.number())
    }
}

impl StoredLevel {
    /// `None` unless it is a level of `component`.
    fn restore(self, component: ComponentId, levels: &Levels) -> Option<Level> {
        match self {
            Self::Boolean(is_on) => Some(is_on.into()),
            Self::Number(number) => Level::up_to(levels.highest(component), number),
        }
    }
}

impl From<&Heading> for StoredHeading {
    fn from(heading: &Heading) -> Self {
        let names = &heading.naming.names;
        Self {
            network: heading.network.clone(),
            nodes: names.to_vec(),
            levels: heading.naming.highest_levels().unwrap_or_default(),
            labels: heading.naming.labels().map_or(Vec::new(), |labels| labels.to_vec()),
            held: heading.held.iter().map(|&(component, level)| (names[component].clone(), level.into())).collect(),
            defined: heading.defined.clone(),
            inputs: heading.inputs.iter().map(|input| input.index()).collect(),
            condition: heading.condition.clone(),
            max_period: heading.max_period,
            update: Some(heading.update.spell(names)),
            edits: heading.edits.clone(),
            start: heading.start.clone().map(|(text, states)| (text, Big(states))),
        }
    }
}

impl StoredHeading {
    /// `None` if its parts contradict each other.
    pub fn restore(&self) -> Option<Heading> {
        let size = self.nodes.len();
        if ![0, size].contains(&self.levels.len())
            || ![0, size].contains(&self.labels.len())
            || self.levels.contains(&0)
        {
            return None;
        }
        let levels: Levels =
            (0..size).map(|place| Level::new(self.levels.get(place).copied().unwrap_or(1))).collect::<Option<_>>()?;
        let label_at = |place: usize| self.labels.get(place).filter(|&label| *label != self.nodes[place]).cloned();
        let components: FxHashMap<&String, ComponentId> = self.nodes.iter().zip(ids(size)).collect();
        let mut held = Vec::new();
        for (name, level) in &self.held {
            let component = *components.get(name)?;
            held.push((component, level.restore(component, &levels)?));
        }
        let inputs = self.inputs.iter().map(|&place| restore_component(place, &levels)).collect::<Option<_>>()?;
        let find = |name: &str| {
            components.get(&name.to_owned()).copied().ok_or_else(|| Box::new(Diagnostic::error("no such node")))
        };
        let update = match &self.update {
            Some(text) => Update::parse(text, &self.nodes.clone().into(), find).ok()?,
            None => Update::Parallel,
        };
        Some(Heading {
            edits: self.edits.clone(),
            start: self.start.clone().map(|(text, states)| (text, states.0)),
            update,
            defined: self.defined.clone(),
            inputs,
            network: self.network.clone(),
            naming: Arc::new(Naming::new(self.nodes.clone().into(), (0..size).map(label_at).collect(), levels)),
            held,
            condition: self.condition.clone(),
            max_period: self.max_period,
        })
    }
}

impl StoredAttractor {
    pub fn new(attractor: &Attractor, levels: &Levels) -> Self {
        Self {
            states: attractor.states().iter().map(|state| levels.spell(state)).collect(),
            basin: attractor.basin.as_ref().map(ToString::to_string),
            space: attractor.space().map(|Space { low, high }| [levels.spell(low), levels.spell(high)]),
        }
    }

    /// `None` unless it is an attractor of a model with these levels.
    pub fn restore(&self, levels: &Levels, mode: Mode) -> Option<Attractor> {
        let states: Vec<State> = self.states.iter().map(|text| levels.parse(text)).collect::<Option<_>>()?;
        if states.is_empty() {
            return None;
        }
        let basin = match &self.basin {
            Some(digits) => Some(digits.parse().ok()?),
            None => None,
        };
        let Some([low, high]) = &self.space else { return Some(Attractor { form: Form::Cycle(states), basin }) };
        let space = Space { low: levels.parse(low)?, high: levels.parse(high)? };
        Some(Attractor::through(states[0].clone(), space, mode))
    }
}

pub fn restore_component(index: usize, levels: &Levels) -> Option<ComponentId> {
    if index < levels.components().len() { Some(ComponentId::new(index)) } else { None }
}

fn store_readout(readout: &Readout) -> (StoredActivity, Option<u64>) {
    let activity = match readout.activity {
        Activity::On => readout.level.map_or(StoredActivity::On, StoredActivity::OnAt),
        Activity::Off => StoredActivity::Off,
        Activity::Oscillates => readout.range.map_or(StoredActivity::Oscillates, StoredActivity::OscillatesIn),
        Activity::Mixed => match readout.proportions.clone() {
            Some(Proportions { at_level, oscillating }) => {
                StoredActivity::MixedAt { at_level: at_level.into_iter().collect(), oscillating }
            }
            None => StoredActivity::Mixed,
        },
    };
    (activity, readout.share.map(f64::to_bits))
}

fn restore_readout((activity, share): (StoredActivity, Option<u64>)) -> Readout {
    let mixed = |at_level, oscillating| Readout {
        proportions: Some(Proportions { at_level, oscillating }),
        ..Readout::new(Activity::Mixed)
    };
    let readout = match activity {
        StoredActivity::On => Readout::new(Activity::On),
        StoredActivity::OnAt(level) => Readout { level: Some(level), ..Readout::new(Activity::On) },
        StoredActivity::Off => Readout::new(Activity::Off),
        StoredActivity::Oscillates => Readout::new(Activity::Oscillates),
        StoredActivity::OscillatesIn(range) => Readout { range: Some(range), ..Readout::new(Activity::Oscillates) },
        StoredActivity::Mixed => Readout::new(Activity::Mixed),
        StoredActivity::MixedIn { at_level, oscillating } => {
            mixed((0..).zip(at_level).filter(|&(_, count)| count > 0).collect(), oscillating)
        }
        StoredActivity::MixedAt { at_level, oscillating } => mixed(at_level.into_iter().collect(), oscillating),
    };
    Readout { share: share.map(f64::from_bits), ..readout }
}

fn store_sizes(Details { size, basins, .. }: &Details) -> [Option<Big>; 3] {
    [size.as_ref(), basins.as_ref().map(|it| &it.weak), basins.as_ref().map(|it| &it.strong)]
        .map(|it| it.map(Big::from))
}

fn restore_sizes(sizes: [Option<Big>; 3]) -> Details {
    let [size, weak, strong] = sizes.map(|number| Some(number?.0));
    Details { size, basins: weak.zip(strong).map(|(weak, strong)| Basins { weak, strong }), ..Details::default() }
}

impl StoredRow {
    pub fn new(row: &Row, levels: &Levels) -> Self {
        let stop = row.stop.map(|stop| match stop {
            Stop::TooManyStates => StoredStop::TooManyStates,
            Stop::Memory(bytes) => StoredStop::Memory(bytes),
            Stop::TooLarge(nodes) => StoredStop::TooLarge(nodes),
            Stop::TooLargeForBdds(nodes) => StoredStop::TooLargeForBdds(nodes),
            Stop::PastLimit(limit) => StoredStop::PastLimit(limit),
            // No shard is written after an interruption or an internal error.
            Stop::TimedOut | Stop::Interrupted | Stop::Inconsistent(_) => StoredStop::TimedOut,
        });
        Self {
            mutant: row.mutant.iter().map(|&(component, level)| (component.index(), level.into())).collect(),
            name: row.name.clone(),
            edits: row.edits.clone(),
            start: row.start.clone(),
            defined: row.defined.clone(),
            chances: row.chances.clone(),
            stop,
            periods: row.periods.clone(),
            gained_and_lost: row.change.clone().map(|change| (change.gained, change.lost)),
            readouts: row.readouts.iter().map(store_readout).collect(),
            shares: row
                .readouts
                .iter()
                .filter_map(|it| Some([it.weak_share?, it.strong_share?].map(f64::to_bits)))
                .collect(),
            sizes: row.details.iter().map(store_sizes).collect(),
            attractors: row.attractors.iter().map(|attractor| StoredAttractor::new(attractor, levels)).collect(),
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
            Self::PastLimit(limit) => Stop::PastLimit(limit),
        }
    }
}

impl StoredRow {
    pub fn is_finished(&self) -> bool {
        self.stop.is_none() && (self.gained_and_lost.is_some() || self.chances.is_some())
    }

    pub fn restore(self, levels: &Levels, mode: Mode) -> Option<Row> {
        let stop = self.stop.map(StoredStop::restore);
        let restore_mutation = |&(index, level): &(usize, StoredLevel)| {
            let component = restore_component(index, levels)?;
            Some((component, level.restore(component, levels)?))
        };
        let mut readouts: Vec<Readout> = self.readouts.into_iter().map(restore_readout).collect();
        for (readout, shares) in readouts.iter_mut().zip(self.shares) {
            [readout.weak_share, readout.strong_share] = shares.map(|bits| Some(f64::from_bits(bits)));
        }
        Some(Row {
            details: self.sizes.into_iter().map(restore_sizes).collect(),
            mutant: self.mutant.iter().map(restore_mutation).collect::<Option<_>>()?,
            name: self.name,
            edits: self.edits,
            start: self.start,
            defined: self.defined,
            chances: self.chances,
            stop,
            periods: self.periods,
            change: self.gained_and_lost.map(|(gained, lost)| Change { gained, lost }),
            readouts,
            attractors: self
                .attractors
                .iter()
                .map(|attractor| attractor.restore(levels, mode))
                .collect::<Option<_>>()?,
        })
    }
}
