//! Enumeration for networks whose states run together.
//!
//! A state's attractor is that of any later state on its way. So every block is run a few updates, and only the distinct
//! results are gathered, each with a weight: the number of states that led to it. If a million states end up as a
//! thousand, only those are run further, for as long as they keep merging. The rest is a small graph, whose cycles
//! collect the weights. Where very many states are left, they are mostly on short cycles, and each is just run round its own.

use std::ops::Range;

use super::classes::Blocks;
use super::gatherer::{Gatherer, MOST_NARROW_NODES, Weighted, Word};
use super::graph::follow_to_attractors;
use super::portions::{Portions, gravest};
use super::probe::Contraction;
use super::running::find_least_states;
use super::starts::Starts;
use super::tally::{Found, Tallies, Tally};
use super::unfold::unfold;
use super::walker::Walker;
use super::windows::Windows;
use crate::engines::{Context, Route, Shard};
use crate::ir::Network;
use crate::jit::{LANES, Lanes, Stepper, unpack_keys, vectorised};
use crate::watch::{Halt, Stop};

/// Blocks that share one call of the kernel and stay in the first-level cache.
const BATCH: usize = 8;

pub struct Job<'a> {
    pub starts: &'a Starts,
    /// If there are any, they take the place of `starts`.
    pub windows: Option<&'a Windows>,
    pub shard: Shard,
    pub contraction: Contraction,
    /// It stops early once a list of the attractors has more.
    pub most_states: u64,
    pub network: &'a Network,
    pub stepper: &'a Stepper,
    pub context: &'a Context,
}

impl Job<'_> {
    pub fn run(&self) -> Tallies {
        let context = self.context;
        let portions = match self.windows {
            // A window that two portions share is counted in each.
            Some(windows) => Portions::new(0..windows.count(), 8 * context.thresholds().blocks_per_portion, context),
            None => self.starts.portions(self.shard, context),
        };
        let states = (self.starts.states() / self.shard.count) as usize;
        self.stepper.expect((states / LANES).saturating_mul(self.contraction.updates));
        if portions.workers() > 1 {
            context.progress.mark(Route::SeveralFunnels);
        }
        // A slot's weight is then that of fewer than all the states, which takes one bit less.
        let has_early_drain = drains_early(&portions) && self.starts.symmetry().is_none();
        let is_narrow = self.stepper.size()
            <= context.thresholds().narrow_keys.min(MOST_NARROW_NODES) + usize::from(has_early_drain);
        let work = || if is_narrow { self.work::<u32>(&portions, states) } else { self.work::<u64>(&portions, states) };
        let mut attractors = Found::default();
        let mut halts = Vec::new();
        for (found, halt) in portions.on_every_thread(work) {
            halts.extend(halt);
            halts.extend(attractors.absorb(found, &context.memory).err().map(Halt::Stop));
        }
        if let (Some(symmetry), true) = (self.starts.symmetry(), halts.is_empty()) {
            let mut stepper = self.stepper.clone();
            let name =
                |tallies: &mut [Tally]| find_least_states(&mut Vec::from_iter(tallies), &mut stepper, &context.watch);
            halts.extend(unfold(&mut attractors, symmetry, name, context).err());
        }
        Tallies::new(attractors.tallies, gravest(halts))
    }

    fn work<W: Word>(&self, portions: &Portions, states: usize) -> (Found, Option<Halt>) {
        let thresholds = self.context.thresholds();
        // Clearing the slots must stay a small part of the work.
        let useful_slots = self.contraction.image.saturating_mul(4).min(states / 32).max(LANES);
        let mut funnel = Funnel::<W> {
            job: self,
            workers: portions.workers(),
            stepper: self.stepper.clone(),
            walker: None,
            gatherer: Gatherer::new(useful_slots.min(thresholds.gatherer_slots)),
            taken: Vec::new(),
            counters: Vec::new(),
            most_spilt: thresholds.spilt_states,
            attractors: Found::default(),
        };
        let ending = portions.take_each(|lots| {
            let is_drained = lots.start == portions.range.start && drains_early(portions);
            funnel.pour_portion(lots, is_drained)
        });
        let halt = ending.and_then(|()| funnel.drain()).err();
        (funnel.attractors, halt)
    }
}

/// The first portion of a long job is drained at once, so that an early stop has something to show.
fn drains_early(portions: &Portions) -> bool {
    portions.total() > 4_096 * portions.size
}

/// What one worker has.
struct Funnel<'a, W> {
    job: &'a Job<'a>,
    workers: usize,
    stepper: Stepper,
    /// Made when it is first needed.
    walker: Option<Walker<'a>>,
    gatherer: Gatherer<W>,
    /// The states that were last taken from it, or from a window.
    taken: Vec<Weighted>,
    /// Working space for windows.
    counters: Vec<u32>,
    /// When it has spilt this many, they are dealt with.
    most_spilt: usize,
    attractors: Found,
}

impl<W: Word> Funnel<'_, W> {
    fn pour_portion(&mut self, mut lots: Range<u64>, is_drained: bool) -> Result<(), Halt> {
        while !lots.is_empty() {
            self.taken.clear();
            lots.start = vectorised(
                self.stepper.is_wide(),
                #[inline(always)]
                || self.take_from(lots.clone()),
            );
            self.pour_taken(self.job.contraction.updates)?;
        }
        if is_drained {
            self.drain()?;
        }
        self.pour_spill_back()?;
        if self.attractors.listed_states > self.job.most_states { Err(Stop::TooManyStates.into()) } else { Ok(()) }
    }

    /// Takes the states of the first of `lots`, or pours them at once. Returns the first lot that is left.
    #[inline(always)]
    fn take_from(&mut self, lots: Range<u64>) -> u64 {
        match (self.job.windows, self.job.starts) {
            (Some(windows), _) => {
                return windows.add_successors(lots, &mut self.stepper, &mut self.counters, &mut self.taken);
            }
            (None, Starts::Blocks(blocks)) => self.pour(blocks, lots.clone()),
            (None, orbits) => orbits.list(lots.clone(), &mut self.taken),
        }
        lots.end
    }

    #[inline(always)]
    fn pour(&mut self, blocks: &Blocks, range: Range<u64>) {
        let size = blocks.size();
        let lanes = Lanes::first(blocks.lanes());
        let mut states = Vec::new();
        let mut weights = [0; BATCH];
        for start in range.clone().step_by(BATCH) {
            let count = ((range.end - start) as usize).min(BATCH);
            states.resize(count * size, Lanes::NONE);
            for (place, weight) in weights.iter_mut().enumerate().take(count) {
                *weight = blocks.fill(start + place as u64, &mut states[place * size..][..size]);
            }
            self.stepper.advance(&mut states, self.job.contraction.updates);
            for (place, &weight) in weights.iter().enumerate().take(count) {
                self.gather(&states[place * size..][..size], lanes, weight);
            }
        }
    }

    /// Where lanes have mostly met, equal ones are picked out together.
    #[inline(always)]
    fn gather(&mut self, block: &[Lanes], mut open: Lanes, weight: u64) {
        const MOST_GROUPS: usize = 6;
        let groups = if self.job.contraction.lanes_meet { MOST_GROUPS } else { 0 };
        for _ in 0..groups {
            let Some(lane) = open.ones().next() else { return };
            let mut bits = 0u64;
            let mut differs = Lanes::NONE;
            for node in block {
                let is_on = node.get(lane);
                bits = (bits << 1) | u64::from(is_on);
                differs = differs | (*node ^ Lanes::splat(is_on));
            }
            let key = bits.unbounded_shl(64 - block.len() as u32);
            let group = u64::from((open & !differs).count());
            self.gatherer.add(Weighted { key, weight: weight * group });
            open = open & differs;
        }
        if open == Lanes::ALL {
            self.gatherer.add_block(block, weight);
        } else if open != Lanes::NONE {
            let keys = unpack_keys(block);
            for lane in open.ones() {
                self.gatherer.add(Weighted { key: keys[lane], weight });
            }
        }
    }

    /// Runs the states that were taken further, and gathers them again.
    fn pour_taken(&mut self, updates: usize) -> Result<(), Halt> {
        vectorised(
            self.stepper.is_wide(),
            #[inline(always)]
            || self.run_and_gather(updates),
        )
    }

    #[inline(always)]
    fn run_and_gather(&mut self, updates: usize) -> Result<(), Halt> {
        const BATCHES_PER_CHECK: usize = 8;
        let size = self.stepper.size();
        let mut blocks = Vec::new();
        let mut words = [W::default(); LANES];
        for (number, batch) in self.taken.chunks(BATCH * LANES).enumerate() {
            if number.is_multiple_of(BATCHES_PER_CHECK) {
                self.job.context.watch.check_turn()?;
            }
            blocks.resize(batch.len().div_ceil(LANES) * size, Lanes::NONE);
            for (place, states) in batch.chunks(LANES).enumerate() {
                for (word, state) in words.iter_mut().zip(states) {
                    *word = W::of_key(state.key);
                }
                W::to_block(&words, &mut blocks[place * size..][..size]);
            }
            self.stepper.advance(&mut blocks, updates);
            for (place, states) in batch.chunks(LANES).enumerate() {
                for (word, state) in words.iter_mut().zip(states) {
                    *word = W::of_weight(state.weight);
                }
                self.gatherer.add_all(&W::of_block(&blocks[place * size..][..size]), &words[..states.len()]);
            }
        }
        Ok(())
    }

    /// Spilt states are rare ones, which further updates take to common ones. If they do not, all are drained.
    fn pour_spill_back(&mut self) -> Result<(), Halt> {
        if self.gatherer.spilt() < self.most_spilt {
            return Ok(());
        }
        self.job.context.progress.mark(Route::SpillPouredBack);
        self.gatherer.take_spill(&mut self.taken);
        self.pour_taken(2 * self.job.contraction.updates)?;
        if self.gatherer.spilt() > self.taken.len() / 4 * 3 {
            self.job.context.progress.mark(Route::EarlyDrain);
            self.drain()?;
        }
        Ok(())
    }

    /// Tallies the states that were taken and soon go round a cycle, and leaves the others.
    fn tally_short_cycles(&mut self) -> Result<(), Halt> {
        /// Running a state this far costs about what a graph spends on it.
        const LONGEST_ROUND: u64 = 1_000;
        let Job { network, context, .. } = self.job;
        let walker = self.walker.get_or_insert_with(|| Walker::new(network, None, context.compilation));
        let mut left = Vec::new();
        // A small batch shows whether the cycles are short.
        let mut batch = LANES;
        while !self.taken.is_empty() {
            let states = self.taken.split_off(self.taken.len().saturating_sub(batch));
            let ends = walker.walk_within(states.iter().map(|state| state.key), LONGEST_ROUND, &context.watch)?;
            let mut tallies = Vec::new();
            for (&Weighted { weight, .. }, end) in states.iter().zip(ends) {
                match end.period {
                    Some(period) => tallies.push(Tally { least: end.key, period: period.get(), weight }),
                    None => left.push(Weighted { key: end.key, weight }),
                }
            }
            let are_mostly_long = 2 * tallies.len() < states.len();
            find_least_states(&mut Vec::from_iter(&mut tallies), &mut self.stepper, &context.watch)?;
            self.attractors.add_all(tallies, &context.memory)?;
            context.progress.mark(Route::ShortCycles);
            if are_mostly_long {
                break;
            }
            batch = Walker::batch(context);
        }
        self.taken.append(&mut left);
        Ok(())
    }

    /// Sends everything gathered to its attractor.
    fn drain(&mut self) -> Result<(), Halt> {
        const MOST_UPDATES: usize = 1_024;
        let context = self.job.context;
        let mut updates = self.job.contraction.updates;
        self.gatherer.take_all(&mut self.taken);
        while self.taken.len() > context.thresholds().few_gathered_states {
            context.progress.mark(Route::GatheredStatesRunOn);
            let before = self.taken.len();
            updates = (3 * updates).min(MOST_UPDATES);
            self.pour_taken(updates)?;
            self.gatherer.take_all(&mut self.taken);
            let have_stopped_merging = self.taken.len() > before / 4 * 3;
            if have_stopped_merging {
                break;
            }
        }
        if self.taken.len() > context.thresholds().few_gathered_states {
            self.tally_short_cycles()?;
        }
        // A spilt state is in the gatherer's list, and then in ours.
        let spill_bytes = 2 * size_of::<Weighted>() * self.most_spilt;
        let other_bytes = (spill_bytes + Found::BYTES_PER_ATTRACTOR * self.attractors.tallies.len()) as u64;
        let reserve = |graph_bytes| context.memory.reserve(self.workers as u64 * (graph_bytes + other_bytes));
        let (tallies, graph_size) = follow_to_attractors(&self.taken, &mut self.stepper, reserve, &context.watch)?;
        // The graph is rebuilt at each drain, which must stay a small part of the work between drains.
        self.most_spilt = self.most_spilt.max(graph_size);
        Ok(self.attractors.add_all(tallies, &context.memory)?)
    }
}
