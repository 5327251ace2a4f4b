//! Runs every block a few updates, and gathers the distinct results with their weights.
//! Those are run further while they keep merging, and the rest is a small graph.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::classes::Sweep;
use super::graph::{advance_keys, settle};
use super::{Key, KeyMap, Tallies, Tally};
use crate::engines::{Context, Route};
use crate::jit::{Lanes, Stepper, unpack_keys};
use crate::watch::Stop;

/// Blocks that share one call of the kernel and stay in the first-level cache.
const BATCH: u64 = 8;

/// Stops early once attractors hold more than `most_states`.
pub fn enumerate(
    sweep: &Sweep,
    blocks: Range<u64>,
    updates: usize,
    most_states: u64,
    stepper: &Stepper,
    context: &Context,
) -> Tallies {
    let total = blocks.end - blocks.start;
    stepper.expect((total as usize).saturating_mul(updates));
    let portion_size = context.thresholds().blocks_per_portion;
    let workers = if total > 4 * portion_size { context.threads() } else { 1 };
    if workers > 1 {
        context.mark(Route::SeveralFunnels);
    }
    let next = AtomicU64::new(blocks.start);
    let take_portions = |funnel: &mut Funnel| loop {
        let start = next.fetch_add(portion_size, Ordering::Relaxed);
        let portion = start..blocks.end.min(start + portion_size);
        if portion.is_empty() {
            return funnel.drain(updates);
        }
        funnel.pour(sweep, portion.clone(), updates);
        context.advance((portion.end - start) as f64 / total as f64);
        // The first portion of a long job is drained at once, so that an early stop has something to show.
        let is_first_of_many = start == blocks.start && total > 256 * portion_size;
        if is_first_of_many || funnel.gathered.len() >= funnel.capacity {
            context.mark(Route::EarlyDrain);
            funnel.drain(updates)?;
        }
        if funnel.attractor_states > most_states {
            return Err(Stop::TooManyStates);
        }
        context.watch.check()?;
    };
    let work = |_| {
        let mut funnel = Funnel::new(stepper.clone(), workers, context);
        let stop = take_portions(&mut funnel).err();
        if stop.is_some() {
            next.store(blocks.end, Ordering::Relaxed);
        }
        (funnel.attractors, stop)
    };
    let mut outcomes = context.map(true, (0..workers).collect(), work).into_iter();
    let (mut attractors, mut stop) = outcomes.next().unwrap_or_default();
    for (more, other_stop) in outcomes {
        more.into_values().for_each(|tally| _ = add_tally(&mut attractors, tally));
        stop = stop.or(other_stop);
    }
    (attractors.into_values().collect(), stop)
}

/// Returns whether the attractor is new.
fn add_tally(attractors: &mut KeyMap<Tally>, tally: Tally) -> bool {
    let known = attractors.entry(tally.least).or_insert(Tally { weight: 0, ..tally });
    known.weight += tally.weight;
    known.weight == tally.weight
}

struct Funnel<'a> {
    stepper: Stepper,
    context: &'a Context,
    workers: usize,
    gathered: KeyMap<u64>,
    capacity: usize,
    attractors: KeyMap<Tally>,
    attractor_states: u64,
}

impl<'a> Funnel<'a> {
    fn new(stepper: Stepper, workers: usize, context: &'a Context) -> Self {
        Self {
            stepper,
            context,
            workers,
            gathered: KeyMap::default(),
            capacity: context.thresholds().gathered_states,
            attractors: KeyMap::default(),
            attractor_states: 0,
        }
    }

    fn pour(&mut self, sweep: &Sweep, blocks: Range<u64>, updates: usize) {
        let (size, lanes) = (sweep.size(), Lanes::first(sweep.lanes()));
        let (mut states, mut weights) = (Vec::new(), [0; BATCH as usize]);
        for start in blocks.clone().step_by(BATCH as usize) {
            let count = (blocks.end - start).min(BATCH) as usize;
            states.resize(count * size, Lanes::NONE);
            for (place, weight) in weights.iter_mut().enumerate().take(count) {
                *weight = sweep.fill(start + place as u64, &mut states[place * size..][..size]);
            }
            self.stepper.advance(&mut states, updates);
            for (place, &weight) in weights.iter().enumerate().take(count) {
                self.gather(&states[place * size..][..size], lanes, weight);
            }
        }
    }

    /// Lanes have mostly met by now, so equal ones are picked out together while that pays.
    #[inline]
    fn gather(&mut self, block: &[Lanes], mut open: Lanes, weight: u64) {
        const MOST_SMALL_GROUPS: usize = 4;
        let mut small_groups = 0;
        while let Some(lane) = open.ones().next() {
            if small_groups == MOST_SMALL_GROUPS && open.count() > 16 {
                let keys = unpack_keys(block);
                return open.ones().for_each(|lane| *self.gathered.entry(keys[lane]).or_default() += weight);
            }
            let (mut key, mut differs) = (0, Lanes::NONE);
            for node in block {
                let bit = node.get(lane);
                (key, differs) = (key << 1 | u64::from(bit), differs | *node ^ Lanes::splat(bit));
            }
            let group = (open & !differs).count();
            *self.gathered.entry(key.unbounded_shl(64 - block.len() as u32)).or_default() += weight * u64::from(group);
            small_groups += usize::from(group < 6 && small_groups < MOST_SMALL_GROUPS);
            open = open & differs;
        }
    }

    /// Sends everything gathered to its attractor.
    fn drain(&mut self, mut updates: usize) -> Result<(), Stop> {
        let (mut keys, mut weights): (Vec<Key>, Vec<u64>) = self.gathered.drain().unzip();
        while keys.len() > self.context.thresholds().few_gathered_states {
            self.context.mark(Route::GatheredStatesRunOn);
            self.context.watch.check()?;
            let before = keys.len();
            advance_keys(&mut keys, updates, &mut self.stepper);
            keys.iter().zip(&weights).for_each(|(&key, weight)| *self.gathered.entry(key).or_default() += weight);
            (keys, weights) = self.gathered.drain().unzip();
            if keys.len() > before / 4 * 3 {
                break;
            }
            updates = (2 * updates).min(1024);
        }
        let reserve = |states: usize| {
            self.context
                .reserve((self.workers * (64 * states + 48 * self.attractors.len() + 48 * self.capacity)) as u64)
        };
        let (tallies, graph_size) = settle(keys, weights, &mut self.stepper, reserve, &self.context.watch)?;
        // The graph is rebuilt at each drain, which must stay a small part of the work between drains.
        self.capacity = self.capacity.max(graph_size / 2 * 3);
        for tally in tallies {
            self.attractor_states += tally.period * u64::from(add_tally(&mut self.attractors, tally));
        }
        Ok(())
    }
}
