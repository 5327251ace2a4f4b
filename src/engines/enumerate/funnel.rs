//! Enumeration for networks whose states run together.
//!
//! A state's attractor is that of any later state on its way. So every block is run a few updates, and only the distinct
//! results are gathered, each with a weight: the number of states that led to it. If a million states end up as a
//! thousand, only those are run further, for as long as they keep merging. The rest is a small graph, whose cycles
//! collect the weights.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::classes::Blocks;
use super::graph::{advance_keys, follow_to_attractors};
use super::{Key, KeyMap, Tallies, Tally};
use crate::engines::{Context, Route};
use crate::jit::{Lanes, Stepper, unpack_keys};
use crate::watch::{Halt, Stop};

/// Blocks that share one call of the kernel and stay in the first-level cache.
const BATCH: usize = 8;

/// Stops early once attractors hold more than `most_states`.
pub fn enumerate(
    blocks: &Blocks,
    range: Range<u64>,
    updates: usize,
    most_states: u64,
    stepper: &Stepper,
    context: &Context,
) -> Tallies {
    let total = range.end - range.start;
    stepper.expect((total as usize).saturating_mul(updates));
    let workers = if total > 4 * context.thresholds().blocks_per_portion { context.threads.count() } else { 1 };
    if workers > 1 {
        context.progress.mark(Route::SeveralFunnels);
    }
    let job = Job { blocks, next_block: AtomicU64::new(range.start), range, updates, most_states, workers, context };
    let mut attractors = KeyMap::default();
    let mut halts = Vec::new();
    for (found, halt) in context.threads.map(vec![stepper.clone(); workers], |stepper| job.work(stepper)) {
        halts.extend(halt);
        if attractors.is_empty() {
            attractors = found;
            continue;
        }
        for tally in found.into_values() {
            add_tally(&mut attractors, tally);
        }
    }
    // One worker may have paused while another met a stop.
    let halt = halts.into_iter().min_by_key(|&halt| halt == Halt::Pause);
    Tallies { attractors: attractors.into_values().collect(), halt }
}

/// Returns whether the attractor is new.
fn add_tally(attractors: &mut KeyMap<Tally>, tally: Tally) -> bool {
    let known = attractors.entry(tally.least).or_insert(Tally { weight: 0, ..tally });
    known.weight += tally.weight;
    known.weight == tally.weight
}

/// What the workers share.
struct Job<'a> {
    blocks: &'a Blocks,
    range: Range<u64>,
    next_block: AtomicU64,
    updates: usize,
    most_states: u64,
    workers: usize,
    context: &'a Context,
}

impl Job<'_> {
    fn work(&self, stepper: Stepper) -> (KeyMap<Tally>, Option<Halt>) {
        let mut funnel = Funnel {
            job: self,
            stepper,
            gathered: KeyMap::default(),
            capacity: self.context.thresholds().gathered_states,
            attractors: KeyMap::default(),
            attractor_states: 0,
        };
        let halt = self.take_portions(&mut funnel).err();
        if halt.is_some() {
            self.next_block.store(self.range.end, Ordering::Relaxed);
        }
        (funnel.attractors, halt)
    }

    fn take_portions(&self, funnel: &mut Funnel) -> Result<(), Halt> {
        let size = self.context.thresholds().blocks_per_portion;
        let total = self.range.end - self.range.start;
        loop {
            let start = self.next_block.fetch_add(size, Ordering::Relaxed);
            let end = self.range.end.min(start + size);
            if start >= end {
                return funnel.drain();
            }
            funnel.pour(start..end);
            self.context.progress.advance((end - start) as f64 / total as f64);
            // The first portion of a long job is drained at once, so that an early stop has something to show.
            let is_first_of_many = start == self.range.start && total > 256 * size;
            if is_first_of_many || funnel.gathered.len() >= funnel.capacity {
                self.context.progress.mark(Route::EarlyDrain);
                funnel.drain()?;
            }
            if funnel.attractor_states > self.most_states {
                return Err(Stop::TooManyStates.into());
            }
            self.context.watch.check_turn()?;
        }
    }
}

/// What one worker has.
struct Funnel<'a> {
    job: &'a Job<'a>,
    stepper: Stepper,
    /// The weight of each state that has been reached.
    gathered: KeyMap<u64>,
    /// The number of those at which they are drained.
    capacity: usize,
    attractors: KeyMap<Tally>,
    attractor_states: u64,
}

impl Funnel<'_> {
    fn pour(&mut self, range: Range<u64>) {
        let blocks = self.job.blocks;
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
            self.stepper.advance(&mut states, self.job.updates);
            for (place, &weight) in weights.iter().enumerate().take(count) {
                self.gather(&states[place * size..][..size], lanes, weight);
            }
        }
    }

    /// Lanes have mostly met by now, so equal ones are picked out together while that pays.
    #[inline]
    fn gather(&mut self, block: &[Lanes], mut open: Lanes, weight: u64) {
        const SMALL_GROUP: u32 = 5;
        const MOST_SMALL_GROUPS: usize = 4;
        const LANES_WORTH_UNPACKING: u32 = 16;
        let mut small_groups = 0;
        while let Some(lane) = open.ones().next() {
            if small_groups >= MOST_SMALL_GROUPS && open.count() > LANES_WORTH_UNPACKING {
                let keys = unpack_keys(block);
                for lane in open.ones() {
                    *self.gathered.entry(keys[lane]).or_default() += weight;
                }
                return;
            }
            let mut bits = 0u64;
            let mut differs = Lanes::NONE;
            for node in block {
                let is_on = node.get(lane);
                bits = (bits << 1) | u64::from(is_on);
                differs = differs | (*node ^ Lanes::splat(is_on));
            }
            let key = bits.unbounded_shl(64 - block.len() as u32);
            let group = (open & !differs).count();
            *self.gathered.entry(key).or_default() += weight * u64::from(group);
            small_groups += usize::from(group <= SMALL_GROUP);
            open = open & differs;
        }
    }

    /// Sends everything gathered to its attractor.
    fn drain(&mut self) -> Result<(), Halt> {
        const MOST_UPDATES: usize = 1_024;
        let context = self.job.context;
        let mut updates = self.job.updates;
        let (mut keys, mut weights): (Vec<Key>, Vec<u64>) = self.gathered.drain().unzip();
        while keys.len() > context.thresholds().few_gathered_states {
            context.progress.mark(Route::GatheredStatesRunOn);
            context.watch.check_turn()?;
            let before = keys.len();
            advance_keys(&mut keys, updates, &mut self.stepper);
            for (&key, weight) in keys.iter().zip(&weights) {
                *self.gathered.entry(key).or_default() += weight;
            }
            (keys, weights) = self.gathered.drain().unzip();
            let have_stopped_merging = keys.len() > before / 4 * 3;
            if have_stopped_merging {
                break;
            }
            updates = (2 * updates).min(MOST_UPDATES);
        }
        let table_bytes = 48 * (self.attractors.len() + self.capacity);
        let reserve = |states: usize| context.memory.reserve((self.job.workers * (64 * states + table_bytes)) as u64);
        let (tallies, graph_size) = follow_to_attractors(keys, weights, &mut self.stepper, reserve, &context.watch)?;
        // The graph is rebuilt at each drain, which must stay a small part of the work between drains.
        self.capacity = self.capacity.max(graph_size / 2 * 3);
        for tally in tallies {
            if add_tally(&mut self.attractors, tally) {
                self.attractor_states += tally.period;
            }
        }
        Ok(())
    }
}
