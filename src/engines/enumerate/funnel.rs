//! Enumeration for networks whose states run together.
//!
//! A state's attractor is that of any later state on its way. So every block is run a few updates, and only the distinct
//! results are gathered, each with a weight: the number of states that led to it. If a million states end up as a
//! thousand, only those are run further, for as long as they keep merging. The rest is a small graph, whose cycles
//! collect the weights.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::classes::Blocks;
use super::gatherer::{Gatherer, MOST_NARROW_NODES, Weighted, Word};
use super::graph::follow_to_attractors;
use super::key::KeyList;
use super::probe::Contraction;
use super::windows::Windows;
use super::{Tallies, Tally};
use crate::engines::context::Memory;
use crate::engines::{Context, Route};
use crate::jit::{LANES, Lanes, Stepper, unpack_keys};
use crate::watch::{Halt, Stop};

/// Blocks that share one call of the kernel and stay in the first-level cache.
const BATCH: usize = 8;

/// Where the numbered blocks come from.
#[derive(Clone, Copy)]
pub enum Starts<'a> {
    Blocks(&'a Blocks),
    Windows(&'a Windows),
}

/// Stops early once attractors hold more than `most_states`.
pub fn enumerate(
    starts: Starts,
    range: Range<u64>,
    contraction: Contraction,
    most_states: u64,
    stepper: &Stepper,
    context: &Context,
) -> Tallies {
    let total = range.end - range.start;
    stepper.expect((total as usize).saturating_mul(contraction.updates));
    let workers = if total > 4 * context.thresholds().blocks_per_portion { context.threads.count() } else { 1 };
    if workers > 1 {
        context.progress.mark(Route::SeveralFunnels);
    }
    let job =
        Job { starts, next_block: AtomicU64::new(range.start), range, contraction, most_states, workers, context };
    let mut attractors = Found::default();
    let mut halts = Vec::new();
    let is_narrow = stepper.size() <= context.thresholds().narrow_keys.min(MOST_NARROW_NODES);
    let work = |stepper| if is_narrow { job.work::<u32>(stepper) } else { job.work::<u64>(stepper) };
    for (found, halt) in context.threads.map(vec![stepper.clone(); workers], work) {
        halts.extend(halt);
        if attractors.tallies.is_empty() {
            attractors = found;
            continue;
        }
        drop(found.least_states);
        halts.extend(attractors.add_all(found.tallies, &context.memory).err().map(Halt::Stop));
    }
    // One worker may have paused while another met a stop.
    let halt = halts.into_iter().min_by_key(|&halt| halt == Halt::Pause);
    Tallies { attractors: attractors.tallies, halt }
}

/// Distinct attractors, each with the sum of its weights.
#[derive(Default)]
struct Found {
    least_states: KeyList,
    /// In the order of `least_states`.
    tallies: Vec<Tally>,
    states: u64,
}

impl Found {
    /// Its tally, its key and its place.
    const BYTES_PER_ATTRACTOR: usize = 40;

    /// Leaves off if memory fills up.
    fn add_all(&mut self, tallies: Vec<Tally>, memory: &Memory) -> Result<(), Stop> {
        let watch = memory.watch();
        for tally in watch.guard(tallies) {
            let place = self.least_states.place_of(tally.least);
            if let Some(known) = self.tallies.get_mut(place as usize) {
                known.weight += tally.weight;
            } else {
                self.tallies.push(tally);
                self.states += tally.period;
            }
        }
        watch.check()
    }
}

/// What the workers share.
struct Job<'a> {
    starts: Starts<'a>,
    range: Range<u64>,
    next_block: AtomicU64,
    contraction: Contraction,
    most_states: u64,
    workers: usize,
    context: &'a Context,
}

impl Job<'_> {
    fn work<W: Word>(&self, stepper: Stepper) -> (Found, Option<Halt>) {
        let thresholds = self.context.thresholds();
        let states = (self.range.end - self.range.start).saturating_mul(LANES as u64) as usize;
        // Clearing the slots must stay a small part of the work.
        let useful_slots = self.contraction.image.saturating_mul(4).min(states / 32).max(LANES);
        let mut funnel = Funnel::<W> {
            job: self,
            stepper,
            gatherer: Gatherer::new(useful_slots.min(thresholds.gatherer_slots)),
            taken: Vec::new(),
            counters: Vec::new(),
            most_spilt: thresholds.spilt_states,
            attractors: Found::default(),
        };
        let halt = self.take_portions(&mut funnel).err();
        if halt.is_some() {
            self.next_block.store(self.range.end, Ordering::Relaxed);
        }
        (funnel.attractors, halt)
    }

    fn take_portions(&self, funnel: &mut Funnel<impl Word>) -> Result<(), Halt> {
        let size = match self.starts {
            Starts::Blocks(_) => self.context.thresholds().blocks_per_portion,
            // A window that two portions share is counted in each.
            Starts::Windows(_) => 8 * self.context.thresholds().blocks_per_portion,
        };
        let total = self.range.end - self.range.start;
        loop {
            let start = self.next_block.fetch_add(size, Ordering::Relaxed);
            let end = self.range.end.min(start + size);
            if start >= end {
                return funnel.drain();
            }
            match self.starts {
                Starts::Blocks(blocks) => funnel.pour(blocks, start..end),
                Starts::Windows(windows) => funnel.pour_successors(windows, start..end)?,
            }
            self.context.progress.advance((end - start) as f64 / total as f64);
            // The first portion of a long job is drained at once, so that an early stop has something to show.
            if start == self.range.start && total > 4_096 * size {
                funnel.drain()?;
            }
            funnel.pour_spill_back()?;
            if funnel.attractors.states > self.most_states {
                return Err(Stop::TooManyStates.into());
            }
            self.context.watch.check_turn()?;
        }
    }
}

/// What one worker has.
struct Funnel<'a, W> {
    job: &'a Job<'a>,
    stepper: Stepper,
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
    fn pour_successors(&mut self, windows: &Windows, range: Range<u64>) -> Result<(), Halt> {
        self.taken.clear();
        windows.add_successors(range, &mut self.stepper, &mut self.counters, &mut self.taken);
        self.pour_taken(self.job.contraction.updates)
    }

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
    #[inline]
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
                self.gatherer.add_descendants(&blocks[place * size..][..size], states);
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
        // A spilt state is in the gatherer's list, and then in ours.
        let spill_bytes = 2 * size_of::<Weighted>() * self.most_spilt;
        let other_bytes = (spill_bytes + Found::BYTES_PER_ATTRACTOR * self.attractors.tallies.len()) as u64;
        let reserve = |graph_bytes| context.memory.reserve(self.job.workers as u64 * (graph_bytes + other_bytes));
        let (tallies, graph_size) = follow_to_attractors(&self.taken, &mut self.stepper, reserve, &context.watch)?;
        // The graph is rebuilt at each drain, which must stay a small part of the work between drains.
        self.most_spilt = self.most_spilt.max(graph_size);
        Ok(self.attractors.add_all(tallies, &context.memory)?)
    }
}
