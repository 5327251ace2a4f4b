//! Chooses which states are enumerated, and how. A bad choice only costs time.
//!
//! Shards must divide the states alike, so their choice rests on nothing that differs between machines.

use super::classes::Blocks;
use super::landmarks::{self, Landmarks};
use super::orbits::Orbits;
use super::probe::{self, Contraction, update_nanoseconds};
use super::residuals::RuleTables;
use super::starts::Starts;
use super::tally::Need;
use super::windows::{self, LaneChoice, Windows};
use crate::diagnostics::plural;
use crate::engines::{Context, Route, Shard, Technique};
use crate::ir::Network;
use crate::jit::{LANES, Stepper};
use crate::passes::{Pass, Symmetry};
use crate::work::Work;

/// What a funnel spends on each state of a cycle.
const NANOSECONDS_PER_PERIODIC_STATE: f64 = 100.0;

pub struct Division {
    pub shard: Shard,
    pub starts: Starts,
    pub approach: Approach,
    /// Only where it may well be more than [`super::cost_of_enumerating`] foresees.
    pub work: Option<Work>,
}

#[expect(clippy::large_enum_variant, reason = "an enumeration has one")]
pub enum Approach {
    /// Of every state's successor.
    Table,
    /// With their rank.
    Landmarks(usize),
    Funnel(Contraction, Option<Windows>),
}

/// The symmetry of `network`, if enumeration may use it and takes long enough to gain.
pub fn useful_symmetry(network: &Network, context: &Context) -> Option<Symmetry> {
    let is_wanted = context.settings.plan.runs(Pass::Symmetry) && context.uses(Technique::Symmetry);
    if is_wanted && network.size() > context.thresholds().merged_above {
        Symmetry::of(network, &context.watch)
    } else {
        None
    }
}

pub struct Chooser<'a> {
    pub network: &'a Network,
    pub stepper: &'a Stepper,
    pub symmetry: Option<&'a Symmetry>,
    pub shard: Shard,
    pub need: Need,
    pub context: &'a Context,
}

impl Chooser<'_> {
    /// A stop may cut it short, and it then divides the states in another way.
    pub fn division(&self) -> Division {
        let size = self.network.size();
        let plain = Blocks::plain(size);
        if self.shard == Shard::WHOLE && size <= self.context.thresholds().always_tabulated {
            return Division {
                shard: self.shard,
                starts: Starts::Blocks(plain),
                approach: Approach::Table,
                work: None,
            };
        }
        let may_have_landmarks = self.context.uses(Technique::Landmarks);
        let division = if may_have_landmarks && !probe::contracts(&plain, &mut self.stepper.clone()) {
            self.with_landmarks(self.orbits().unwrap_or(Starts::Blocks(plain)), false)
        } else {
            self.for_states_that_merge(may_have_landmarks)
        };
        self.context.progress.say(|| format!("enumerating {}: {}", plural(size, "node"), self.describe(&division)));
        division
    }

    fn orbits(&self) -> Option<Starts> {
        self.symmetry.map(|symmetry| Starts::Orbits(Orbits::new(self.network, symmetry), symmetry.clone()))
    }

    /// Classes or orbits, whichever are fewer.
    fn fewest_starts(&self) -> Starts {
        let mut blocks = Blocks::plain(self.network.size());
        let orbits = self.orbits();
        let states = orbits.as_ref().map_or(blocks.states(), Starts::states);
        if self.network.size() > self.context.thresholds().merged_above && self.context.uses(Technique::Classes) {
            self.context.progress.mark(Route::MergedClasses);
            blocks = blocks.merged(&RuleTables::new(self.network), states, &self.context.watch);
        }
        // Picking a state out and packing it again costs about half of what the rest of its way does.
        orbits.filter(|_| states + states / 2 < blocks.states()).unwrap_or(Starts::Blocks(blocks))
    }

    fn for_states_that_merge(&self, may_have_landmarks: bool) -> Division {
        /// Fewer cost a funnel no time worth counting.
        const MANY_PERIODIC_STATES: usize = 20_000;
        let starts = self.fewest_starts();
        let plain = Blocks::plain(self.network.size());
        let probe = |is_wide: bool| {
            probe::contraction(
                &plain,
                starts.states(),
                update_nanoseconds(self.stepper, is_wide),
                &mut self.stepper.clone(),
            )
        };
        let contraction = probe(self.is_wide());
        let periodic = contraction.periodic_states.filter(|&states| states > MANY_PERIODIC_STATES);
        let nanoseconds = (starts.states() / LANES as u64) as f64 * contraction.nanoseconds
            + periodic.unwrap_or(0) as f64 * NANOSECONDS_PER_PERIODIC_STATE;
        let ends_soon = contraction.periodic_states.is_some();
        let is_slower =
            self.landmark_nanoseconds(&starts, ends_soon) * self.context.thresholds().landmark_penalty <= nanoseconds;
        if may_have_landmarks && (is_slower || periodic.is_some_and(|states| self.would_fill_memory(states))) {
            return self.with_landmarks(starts, ends_soon);
        }
        let contraction = if self.is_wide() == self.stepper.is_wide() { contraction } else { probe(true) };
        let windows = if periodic.is_none() { self.windows(&starts, contraction) } else { None };
        let work = periodic.map(|_| Work::from_nanos(nanoseconds as u64));
        Division { shard: self.shard, starts, approach: Approach::Funnel(contraction, windows), work }
    }

    fn is_wide(&self) -> bool {
        self.shard == Shard::WHOLE && self.stepper.is_wide()
    }

    /// Each thread's funnel keeps all the states on cycles.
    fn would_fill_memory(&self, periodic_states: usize) -> bool {
        /// A sample misses most of the cycles that have small basins.
        const STATES_PER_STATE_EXPECTED: usize = 5;
        /// With room for its tables to double.
        const BYTES_IN_A_FUNNEL: usize = 96;
        let bytes = periodic_states * STATES_PER_STATE_EXPECTED * BYTES_IN_A_FUNNEL * self.context.threads.count();
        self.shard == Shard::WHOLE && self.context.memory.fit(bytes as u64).is_err()
    }

    fn with_landmarks(&self, starts: Starts, ends_soon: bool) -> Division {
        let rank = landmarks::rank_for(self.network.size(), self.shard, self.context);
        let work = Some(Work::from_nanos(self.landmark_nanoseconds(&starts, ends_soon) as u64));
        let approach =
            if rank == 0 && self.shard == Shard::WHOLE { Approach::Table } else { Approach::Landmarks(rank) };
        Division { shard: self.shard, starts, approach, work }
    }

    /// If the way of a state `ends_soon`, it does so on a cycle that is likely to have no landmark.
    fn landmark_nanoseconds(&self, starts: &Starts, ends_soon: bool) -> f64 {
        /// Packing and sorting a state that is walked.
        const PER_WALK: f64 = 15.0;
        /// The updates for each state of the network and each rank, the idle ones included.
        const UPDATES_PER_RANK: f64 = 2.5;
        let size = self.network.size();
        let rank = landmarks::rank_for(size, self.shard, self.context);
        // The tests and the snapshot take about as long as four instructions for each node.
        let lanes = if self.is_wide() { super::running::GROUP } else { LANES };
        let update = (update_nanoseconds(self.stepper, false) + 0.3 * size as f64) / lanes as f64;
        let trapped = if ends_soon { 2.0 * PER_WALK } else { 0.0 };
        let all = (1u64 << size) as f64;
        if !self.need.has_weights() {
            return all * ((rank + 1) as f64 * UPDATES_PER_RANK * update + PER_WALK / 16.0 + trapped);
        }
        let first = match self.shard {
            Shard::WHOLE => Landmarks::first_rank(size, rank, starts.states(), self.context),
            _ => rank.min(2 * self.context.thresholds().ranks_in_a_stage),
        };
        all * UPDATES_PER_RANK * update
            + starts.states() as f64 * (2.0 * (1u64 << first) as f64 * update + PER_WALK + trapped)
    }

    /// Shards have none, since each would count only a part of each window.
    fn windows(&self, starts: &Starts, contraction: Contraction) -> Option<Windows> {
        let (size, context) = (self.network.size(), self.context);
        let Starts::Blocks(blocks) = starts else { return None };
        let has_suitable_size = size > context.thresholds().merged_above && size <= windows::MOST_NODES;
        let is_allowed = has_suitable_size && self.shard == Shard::WHOLE && context.uses(Technique::Windows);
        if !is_allowed || !contraction.favours_windows(blocks, self.stepper, context.thresholds()) {
            return None;
        }
        let choice = LaneChoice::with_few_readers(self.network)?;
        // Most of the memory is left to the funnels.
        context.memory.reserve(4 * Windows::bytes(size)).ok()?;
        context.progress.mark(Route::Windows);
        Some(Windows::new(&choice, self.network, &mut self.stepper.clone()))
    }

    fn describe(&self, division: &Division) -> String {
        let states = plural(division.starts.states(), "state");
        let standing = match division.starts.symmetry() {
            Some(symmetry) => format!("{}, so about {states} stand for all", symmetry.remark()),
            None => format!("{states} stand for all"),
        };
        match &division.approach {
            Approach::Table => "a table has the successor of every state".to_owned(),
            Approach::Landmarks(rank) => {
                let landmarks = format!("states hardly merge, so a table has the way from one in 2^{rank} to the next");
                if self.need.has_weights() { format!("{landmarks}; {standing}") } else { landmarks }
            }
            Approach::Funnel(Contraction { updates, .. }, windows) => {
                let first = if windows.is_some() {
                    "those with the same successor are merged, and the rest"
                } else {
                    &format!("{standing}, and")
                };
                format!("{first} run {} before they are merged", plural(*updates, "update"))
            }
        }
    }
}
