//! Finds the cycles that have no landmark, and stores nothing on the way.
//!
//! A cycle's *leader* is its state of highest rank, and of several the least. So a state is a leader if it comes back before it
//! meets a better one. Each cycle is then found once, and threads and shards need not talk.
//!
//! There are half as many states of each rank as of the one below, and they take twice as long to meet a higher one. So each rank
//! costs a few updates for every state of the network. Most states are rid of by a plain run that only watches for a higher
//! rank. The rest are walked from one state of their rank to the next.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Landmarks;
use crate::engines::enumerate::key::Key;
use crate::engines::enumerate::ladder::Rung;
use crate::engines::enumerate::portions::{Portions, gravest};
use crate::engines::enumerate::running::advance;
use crate::engines::enumerate::tally::{Need, Tallies, Tally};
use crate::engines::enumerate::walker::Walker;
use crate::engines::{Context, Route, Shard};
use crate::ids::Id;
use crate::ir::{Lit, Network, NodeId};
use crate::jit::{LANES, Lanes, Stepper, WIDE_BLOCKS, vectorised};
use crate::watch::Halt;

/// A state that may be a leader, on its way.
#[derive(Clone, Copy)]
struct Candidate {
    start: Key,
    present: Key,
    updates: u64,
    legs: u64,
    /// Where it was when `legs` last doubled. If it gets there again, it is on a cycle without its start.
    snapshot: Key,
}

/// The search among the states of one rank. Each thread has its own.
#[derive(Clone)]
struct Search<'a> {
    landmarks: &'a Landmarks<'a>,
    rank: usize,
    /// The network, and a node that turns on at a higher rank.
    watcher: Stepper,
    walker: Walker<'a>,
    candidates: Vec<Candidate>,
    kept: Vec<Tally>,
    /// The states that may still be kept.
    room: u64,
    /// By period.
    unkept: BTreeMap<u64, u64>,
}

impl Landmarks<'_> {
    /// Those whose leaders belong to `shard`, each as its own whole basin.
    pub fn add_short_cycles(
        &self,
        shard: Shard,
        need: Need,
        tallies: &mut Tallies,
        context: &Context,
    ) -> Result<(), Halt> {
        let mut room = if need == Need::Count { 0 } else { need.most_states() };
        let each = context.portion(1.0 / self.rank as f64);
        for search in context.threads.map((0..self.rank).collect(), |rank| Search::new(self, rank, shard)) {
            let rung = self.ladder.exact_rung(search.rank);
            let blocks_at_once = (256 * context.thresholds().blocks_per_portion) / search.patience();
            let portions =
                Portions::new(shard.of(rung.blocks()), blocks_at_once.next_multiple_of(WIDE_BLOCKS as u64), &each);
            let mut halts = Vec::new();
            for (done, ending) in portions.on_every_thread(|| Search { room, ..search.clone() }.run(&rung, &portions)) {
                halts.extend(ending.err());
                room = room.saturating_sub(done.kept.iter().map(Tally::listed_states).sum());
                tallies.attractors.extend(done.kept);
                for (period, count) in done.unkept {
                    tallies.unkept.add(period, count);
                }
            }
            context.memory.reserve(size_of_val(&tallies.attractors[..]) as u64)?;
            gravest(halts).map_or(Ok(()), Err)?;
        }
        Ok(())
    }
}

impl<'a> Search<'a> {
    fn new(landmarks: &'a Landmarks, rank: usize, shard: Shard) -> Self {
        let size = landmarks.network.size();
        let mut watching = Network::new(landmarks.network.circuit.clone(), landmarks.network.rules.clone());
        let nodes: Vec<Lit> = watching.nodes().map(|node| watching.circuit.var(node)).collect();
        let is_higher = landmarks.ladder.wire_that_reaches(&nodes, rank + 1, &mut watching.circuit);
        let was_higher = watching.circuit.var(NodeId::new(size));
        watching.rules.push(watching.circuit.or(was_higher, is_higher));
        let (watcher, walker) = (Stepper::new(&watching, landmarks.context.compilation), landmarks.walker(rank));
        let states = (1u64 << size) / shard.count;
        watcher.expect((states / LANES as u64) as usize);
        walker.expect(states >> (rank + 4));
        Self {
            landmarks,
            rank,
            watcher,
            walker,
            candidates: Vec::new(),
            kept: Vec::new(),
            room: 0,
            unkept: BTreeMap::new(),
        }
    }

    /// Twice the mean way to a higher rank leaves one state in seven. Walking that one costs about as much as a hundred more
    /// updates of all, which at low ranks leave far fewer.
    fn patience(&self) -> u64 {
        (4 << self.rank) + (4 << self.rank).clamp(8, 100)
    }

    fn run(mut self, rung: &Rung, portions: &Portions) -> (Self, Result<(), Halt>) {
        let batch = Walker::batch(self.landmarks.context);
        let mut ending = portions.take_each(|blocks| {
            // On short paths every state is a candidate, and those of a whole portion would take much memory.
            let at_once = batch.div_ceil(LANES).next_multiple_of(WIDE_BLOCKS);
            for first in blocks.clone().step_by(at_once) {
                let own = first..blocks.end.min(first + at_once as u64);
                vectorised(
                    self.watcher.is_wide(),
                    #[inline(always)]
                    || self.add_candidates(rung, own),
                )?;
                while self.candidates.len() >= batch {
                    self.walk_a_leg()?;
                }
            }
            Ok(())
        });
        while ending.is_ok() && !self.candidates.is_empty() {
            ending = self.walk_a_leg();
        }
        (self, ending)
    }

    #[inline(always)]
    fn add_candidates(&mut self, rung: &Rung, numbers: Range<u64>) -> Result<(), Halt> {
        let rows = self.watcher.size();
        let mut blocks = Vec::new();
        for first in numbers.clone().step_by(WIDE_BLOCKS) {
            let own = first..numbers.end.min(first + WIDE_BLOCKS as u64);
            blocks.resize(own.clone().count() * rows, Lanes::NONE);
            for (number, block) in own.clone().zip(blocks.chunks_mut(rows)) {
                rung.fill(number, block);
                block[rows - 1] = Lanes::NONE;
            }
            advance(&mut blocks, self.patience(), &mut self.watcher, &self.landmarks.context.watch)?;
            for (number, block) in own.zip(blocks.chunks(rows)) {
                let first = rung.state(number * LANES as u64);
                for lane in (rung.lanes() & !block[rows - 1]).ones() {
                    let start = rung.in_lane(first, lane);
                    self.candidates.push(Candidate { start, present: start, updates: 0, legs: 0, snapshot: start });
                }
            }
        }
        Ok(())
    }

    fn walk_a_leg(&mut self) -> Result<(), Halt> {
        let Landmarks { ladder, context, .. } = self.landmarks;
        let candidates = std::mem::take(&mut self.candidates);
        let ends = self.walker.walk(candidates.iter().map(|candidate| candidate.present), &context.watch)?;
        for (Candidate { start, updates, legs, snapshot, .. }, end) in candidates.into_iter().zip(ends) {
            let (present, updates, legs) = (end.key, updates + end.updates, legs + 1);
            let has_met_a_better = present < start || ladder.passes_test(present, self.rank);
            if present == start {
                self.record(Tally { least: start, period: updates, weight: updates });
            } else if end.period.is_none() && !has_met_a_better && present != snapshot {
                let snapshot = if legs.is_power_of_two() { present } else { snapshot };
                self.candidates.push(Candidate { start, present, updates, legs, snapshot });
            }
        }
        context.memory.reserve((size_of_val(&self.kept[..]) * context.threads.count()) as u64)?;
        context.watch.check_turn()
    }

    fn record(&mut self, tally: Tally) {
        self.landmarks.context.progress.mark(Route::Leaders);
        let is_asked_for = self.landmarks.context.settings.periods.allows(tally.period as usize);
        if is_asked_for && let Some(room) = self.room.checked_sub(tally.listed_states()) {
            self.room = room;
            self.kept.push(tally);
        } else {
            *self.unkept.entry(tally.period).or_default() += 1;
        }
    }
}
