//! Follows states to their cycles: random ones, to estimate basins, or each of a start.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use super::trace::{CycleId, Tracer, is_asked_for};
use super::{Attractor, AttractorSet, Context};
use crate::ids::Id;
use crate::ir::{Level, Levels, Start, State, pack_bits};
use crate::jit::{LANES, Lanes, Stepper};
use crate::random::Random;
use crate::system::System;
use crate::watch::Halt;

/// Fewer blocks are done before threads would have started.
const MOST_BLOCKS_ON_ONE_THREAD: u64 = 64;

#[derive(Clone, Copy)]
pub enum Starts<'a> {
    /// With this seed. Without a start, every state is as likely as any other.
    Drawn(Option<&'a Start>, u64),
    Each(&'a Start),
}

/// The attractors that `samples` states end on, with the number that end on each in
/// place of its basin; and how many states were followed, which is fewer after a stop.
pub fn follow_starts(system: &System, starts: Starts, samples: u64, context: &Context) -> (AttractorSet, u64) {
    let (network, levels) = (&*system.network, &system.levels);
    let blocks = samples.div_ceil(LANES as u64);
    let workers = if blocks > MOST_BLOCKS_ON_ONE_THREAD { context.threads.count() } else { 1 };
    let job = Job { levels, samples, blocks, starts, next_block: AtomicU64::new(0), context };
    let steppers = vec![Stepper::new(network, context.compilation); workers];
    let mut totals: BTreeMap<Vec<State>, u64> = BTreeMap::new();
    let mut stop = None;
    for (worker, ending) in context.threads.map(steppers, |stepper| job.work(stepper)) {
        let mut cycles = worker.tracer.cycles;
        for (cycle, hits) in worker.hits {
            let states = Attractor::cycle(std::mem::take(&mut cycles[cycle]), None).into_states();
            *totals.entry(states).or_default() += hits;
        }
        stop = stop.or(ending.err().map(Halt::outside_a_race));
    }
    let followed = totals.values().sum();
    let asked = totals.into_iter().filter(|(cycle, _)| is_asked_for(cycle, network, context));
    let set = AttractorSet::listed(asked.map(|(states, hits)| Attractor::cycle(states, Some(hits.into()))));
    (set.stopped_by(stop).truncated(context.settings.max_states), followed)
}

struct Job<'a> {
    levels: &'a Levels,
    samples: u64,
    blocks: u64,
    starts: Starts<'a>,
    next_block: AtomicU64,
    context: &'a Context,
}

struct Worker {
    tracer: Tracer,
    hits: FxHashMap<CycleId, u64>,
}

impl Job<'_> {
    fn work(&self, stepper: Stepper) -> (Worker, Result<(), Halt>) {
        let mut worker = Worker { tracer: Tracer::new(stepper), hits: FxHashMap::default() };
        let ending = self.take_blocks(&mut worker);
        (worker, ending)
    }

    fn block(&self, block: u64, tracer: &Tracer) -> Vec<Lanes> {
        let random = |seed| Random::for_piece(seed, block);
        let states: Vec<State> = match self.starts {
            Starts::Each(start) => {
                start.states(block * LANES as u64, self.levels).take(LANES).map(|(state, _)| state).collect()
            }
            Starts::Drawn(Some(start), seed) => {
                let mut random = random(seed);
                (0..LANES).map(|_| start.pick(self.levels, &mut random)).collect()
            }
            Starts::Drawn(None, seed) => {
                let mut random = random(seed);
                let mut starts = tracer.random_block(&mut random);
                draw_levels(&mut starts, self.levels, &mut random);
                return starts;
            }
        };
        tracer.pack(&states)
    }

    fn take_blocks(&self, worker: &mut Worker) -> Result<(), Halt> {
        loop {
            let block = self.next_block.fetch_add(1, Ordering::Relaxed);
            if block >= self.blocks {
                return Ok(());
            }
            self.context.watch.check()?;
            let lanes = (self.samples - block * LANES as u64).min(LANES as u64) as usize;
            let starts = self.block(block, &worker.tracer);
            for cycle in worker.tracer.follow(starts, lanes, u64::MAX, self.context)? {
                *worker.hits.entry(cycle).or_default() += 1;
            }
            self.context.progress.advance(1.0 / self.blocks as f64);
        }
    }
}

/// Random bits would favour the low levels, so multi-valued components are drawn again.
fn draw_levels(block: &mut [Lanes], levels: &Levels, random: &mut Random) {
    if levels.is_boolean() {
        return;
    }
    for component in levels.multi_valued() {
        let drawn: Vec<Level> = (0..LANES).map(|_| levels.random_level(component, random)).collect();
        for (bit, threshold) in levels.bits(component).zip(levels.highest(component).thresholds()) {
            let word = |half: usize| pack_bits(drawn[64 * half..][..64].iter().map(|&level| level >= threshold)) as u64;
            block[bit.index()] = Lanes([word(0), word(1)]);
        }
    }
}
