//! Asynchronous runs, each until its fate is certain.
//!
//! A run has settled at a fixed point, or once all the attractors in a trap space round it have the same fate. That is looked
//! at each time the run has doubled its length. If the space has stayed the same since the last look, its attractors are
//! searched for, for a short time. If those differ or are not found, a few states are listed to see whether the run is on one of them.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::fates::for_every_period;
use super::phenotypes::counts_by_extents;
use super::{Extent, Signals, Subject};
use crate::engines::chain::{Destinations, FateId};
use crate::engines::runs::{Cell, Clock, Gathered, Runs};
use crate::engines::{Context, StateGraph};
use crate::ids::Table;
use crate::ir::{NodeId, Process, Space, Start, State};
use crate::logic::trap_space_round;
use crate::random::Random;
use crate::system::System;
use crate::watch::Stop;

/// What tells fates apart.
pub(super) trait Judge: Sync {
    type Fate: Clone + Ord + Send + Sync;

    /// From all its states.
    fn of_attractor(&self, states: &[State]) -> Option<Self::Fate>;

    /// `None` unless all the attractors in a trap space have the same. It need not try hard unless it `may_search`.
    fn of_space(&self, space: &Space, may_search: bool) -> Result<Option<Self::Fate>, Stop>;
}

impl Judge for Destinations {
    type Fate = FateId;

    fn of_attractor(&self, states: &[State]) -> Option<FateId> {
        states.iter().find_map(|state| self.at(state))
    }

    fn of_space(&self, space: &Space, _: bool) -> Result<Option<FateId>, Stop> {
        Ok(self.only_fate(space))
    }
}

pub(super) struct ByPhenotype<'a> {
    subject: &'a Subject<'a>,
    signals: &'a Signals,
    context: Context,
    searched: Mutex<FxHashMap<Space, Option<Vec<Extent>>>>,
    /// The searches that have been given up.
    failures: AtomicU32,
}

impl<'a> ByPhenotype<'a> {
    pub fn new(subject: &'a Subject<'a>, signals: &'a Signals, context: &Context) -> Self {
        Self {
            subject,
            signals,
            context: for_every_period(context).on_one_thread(),
            searched: Mutex::default(),
            failures: AtomicU32::new(0),
        }
    }

    /// Most searches take milliseconds, and a few would never end. Each of those halves the time that the next one gets.
    fn search(&self, space: &Space) -> Result<Option<Vec<Extent>>, Stop> {
        const LONGEST: Duration = Duration::from_secs(2);
        /// The time is then about that of a run that never settles.
        const MOST_HALVINGS: u32 = 6;
        let time = LONGEST / (1 << self.failures.load(Ordering::Relaxed).min(MOST_HALVINGS));
        let context = self.context.watched_by(self.context.watch.within(time, Stop::TimedOut));
        let inside = Subject { start: None, ..self.subject.within(space) };
        match counts_by_extents(&inside, self.signals, &context) {
            Ok(counts) if counts.len() == 1 => Ok(counts.into_keys().next()),
            Ok(_) => Ok(None),
            Err(stop @ Stop::Inconsistent(_)) => Err(stop),
            Err(_) => {
                self.failures.fetch_add(1, Ordering::Relaxed);
                self.context.watch.check().map(|()| None)
            }
        }
    }
}

impl Judge for ByPhenotype<'_> {
    type Fate = Vec<Extent>;

    fn of_attractor(&self, states: &[State]) -> Option<Vec<Extent>> {
        Some(self.signals.courses(states).iter().map(|course| course.extent).collect())
    }

    fn of_space(&self, space: &Space, may_search: bool) -> Result<Option<Vec<Extent>>, Stop> {
        /// Some megabytes.
        const MOST_KEPT: usize = 1 << 16;
        let evident = self.signals.throughout(space);
        if evident.is_some() || !may_search {
            return Ok(evident);
        }
        let searched = || self.searched.lock().expect("nothing panics while it is held");
        if let Some(known) = searched().get(space) {
            return Ok(known.clone());
        }
        let only = self.search(space)?;
        let mut searched = searched();
        if searched.len() < MOST_KEPT {
            searched.insert(space.clone(), only.clone());
        }
        Ok(only)
    }
}

/// How many runs met each fate. `None` has those that did not settle.
pub(super) struct Hits<Fate> {
    pub of_fates: BTreeMap<Option<Fate>, u64>,
    pub runs: u64,
    pub stop: Option<Stop>,
}

impl<Fate: Ord> Hits<Fate> {
    /// A run is counted only at its end, so an interrupted worker has whole runs too.
    pub fn of(gathered: Result<Gathered<BTreeMap<Option<Fate>, u64>>, Stop>) -> Self {
        let Gathered { workers, interrupted, stop, .. } = gathered.unwrap_or_else(Gathered::nothing);
        let (mut of_fates, mut runs) = (BTreeMap::new(), 0);
        for (fate, hits) in workers.into_iter().chain(interrupted).flatten() {
            *of_fates.entry(fate).or_default() += hits;
            runs += hits;
        }
        Self { of_fates, runs, stop }
    }

    pub fn unsettled_share(&self) -> f64 {
        self.of_fates.get(&None).map_or(0.0, |&runs| runs as f64 / self.runs as f64)
    }
}

struct Settler<'a, J> {
    subject: &'a Subject<'a>,
    held: Table<NodeId, Option<bool>>,
    /// Of the free nodes.
    system: System<'a>,
    judge: &'a J,
    steps: u64,
    context: &'a Context,
}

impl Subject<'_> {
    pub(super) fn usual_steps(&self) -> u64 {
        (100 * self.model.components.len() as u64).max(100_000)
    }

    /// A run is given up after `steps`.
    pub(super) fn settle<J: Judge>(&self, judge: &J, runs: Runs, steps: u64, context: &Context) -> Hits<J::Fate> {
        let clock = Clock { ticks: 0, tick: None, is_discrete: true };
        let population = self.population(Process::of(self.model), Vec::new(), &[], clock);
        let rules = self.free_rules();
        let system = self.dynamics(&rules, context);
        let settler = Settler { subject: self, held: self.held_bits(), system, judge, steps, context };
        Hits::of(Cell::new(&population, runs, context).map(|cell| {
            let gathered = runs.gather(&(BTreeMap::new(), cell), context, |(hits, cell), most, random| {
                cell.make_runs(most, random, |cell, random| {
                    // How soon one run is seen to have settled then changes no other.
                    *hits.entry(settler.fate_of(cell, &mut Random::new(random.word()))?).or_default() += 1;
                    Ok(())
                })
            });
            gathered.map(|(hits, _)| hits)
        }))
    }
}

impl<J: Judge> Settler<'_, J> {
    fn fate_of(&self, cell: &mut Cell, random: &mut Random) -> Result<Option<J::Fate>, Stop> {
        /// A look at the trap space costs about as much as this many jumps for each node.
        const FIRST_JUMPS: u64 = 4;
        let network = &self.subject.model.network;
        let (mut done, mut last_space) = (0, None);
        loop {
            let jumps = done.max(FIRST_JUMPS * network.size() as u64).min(self.steps - done);
            let is_fixed = cell.wander(jumps, random)?;
            let state = cell.state();
            if is_fixed {
                return Ok(self.judge.of_attractor(&[state]));
            }
            done += jumps;
            let space = trap_space_round(Space::of_state(&state), network, &self.held);
            let lingers = last_space.as_ref() == Some(&space) || done == self.steps;
            let mut fate = self.judge.of_space(&space, lingers)?;
            if fate.is_none() && lingers {
                fate = self.attractor_through(&state, done)?.and_then(|states| self.judge.of_attractor(&states));
            }
            if fate.is_some() || done == self.steps {
                return Ok(fate);
            }
            last_space = Some(space);
        }
    }

    /// `None` if there is none, or if listing it would cost more than `jumps` have.
    fn attractor_through(&self, state: &State, jumps: u64) -> Result<Option<Vec<State>>, Stop> {
        const JUMPS_PER_STATE: u64 = 16;
        let start = Start::at(&self.subject.free_state(state), &self.system.levels);
        match StateGraph::explore(&self.system, &start, (jumps / JUMPS_PER_STATE) as usize, self.context) {
            Ok(graph) => {
                Ok(graph.as_attractor().map(|states| states.iter().map(|it| self.subject.whole_state(it)).collect()))
            }
            Err(Stop::TooManyStates) => Ok(None),
            Err(stop) => Err(stop),
        }
    }
}
