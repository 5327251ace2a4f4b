//! Counts the successors of all states by their distance from the set of periodic states.
//!
//! A state is run for a stride. If it is then periodic, halving the stride again and again finds when it became so. If not, it is
//! gathered with the others that have come as far, and those that are distinct go on, for a stride twice as long.
//!
//! Where states do not merge, each is run to a landmark instead, whose depth follows from the table of legs.

use super::set::StateSet;
use crate::engines::Context;
use crate::engines::Shard;
use crate::engines::enumerate::gatherer::{Gatherer, Weighted};
use crate::engines::enumerate::key::Key;
use crate::engines::enumerate::landmarks::Landmarks;
use crate::engines::enumerate::portions::all_done;
use crate::engines::enumerate::running::advance_keys;
use crate::engines::enumerate::starts::Starts;
use crate::engines::enumerate::table::Leg;
use crate::engines::enumerate::walker::Walker;
use crate::jit::Stepper;
use crate::watch::{Halt, Stop};

pub struct Depths<'a> {
    pub periodic: &'a StateSet,
    /// A successor with one of these nodes on is not counted.
    pub excluded: Key,
    pub stepper: &'a Stepper,
    pub context: &'a Context,
}

/// What one thread has.
struct Worker<'a> {
    job: &'a Depths<'a>,
    stepper: Stepper,
    /// By depth.
    counts: Vec<u64>,
    /// The states that have run no stride, one stride, and so on.
    tiers: Vec<Gatherer<u64>>,
}

impl Depths<'_> {
    /// `updates` is how far states run before most have merged.
    pub fn by_gathering(&self, starts: &Starts, updates: usize) -> Result<Vec<u64>, Halt> {
        let stride = updates.next_power_of_two() as u64;
        let slots = (starts.states() as usize / 32).min(self.context.thresholds().gatherer_slots / 4);
        let pour = |worker: &mut Worker, states: &[Weighted]| worker.gather(states, 0, stride, slots);
        self.count(starts, pour, |worker| {
            let mut tier = 0;
            while let Some(gatherer) = worker.tiers.get_mut(tier) {
                let mut states = Vec::new();
                gatherer.take_all(&mut states);
                worker.run_stride(&states, tier, stride, slots)?;
                tier += 1;
            }
            Ok(())
        })
    }

    pub fn by_landmarks(&self, starts: &Starts, landmarks: &Landmarks, legs: &[Leg]) -> Result<Vec<u64>, Halt> {
        let walker = landmarks.walker(landmarks.rank);
        let known = self.of_landmarks(landmarks, legs, &mut walker.clone())?;
        let pour = |worker: &mut Worker, states: &[Weighted]| {
            let keys: Vec<Key> = states.iter().map(|state| state.key).collect();
            let depths = worker.walked_depths(&keys, &known, landmarks, &mut walker.clone())?;
            for (state, depth) in states.iter().zip(depths) {
                worker.add(depth, state.weight)?;
            }
            Ok(())
        };
        self.count(starts, pour, |_| Ok(()))
    }

    fn worker(&self) -> Worker<'_> {
        Worker { job: self, stepper: self.stepper.clone(), counts: Vec::new(), tiers: Vec::new() }
    }

    fn count(
        &self,
        starts: &Starts,
        pour: impl Fn(&mut Worker, &[Weighted]) -> Result<(), Halt> + Sync,
        finish: impl Fn(&mut Worker) -> Result<(), Halt> + Sync,
    ) -> Result<Vec<u64>, Halt> {
        let portions = starts.portions(Shard::WHOLE, self.context);
        let endings = portions.on_every_thread(|| {
            let mut worker = self.worker();
            let mut states = Vec::new();
            portions.take_each(|lots| {
                starts.list(lots, &mut states);
                let mut successors = worker.advanced(&states, 1)?;
                successors.retain(|state| state.key & self.excluded == 0);
                pour(&mut worker, &successors)
            })?;
            finish(&mut worker)?;
            Ok(worker.counts)
        });
        let mut totals = Vec::new();
        for counts in all_done(endings)? {
            totals.resize(totals.len().max(counts.len()), 0);
            for (total, count) in totals.iter_mut().zip(counts) {
                *total += count;
            }
        }
        Ok(totals)
    }

    /// The depth of each landmark, by its index.
    fn of_landmarks(&self, landmarks: &Landmarks, legs: &[Leg], walker: &mut Walker) -> Result<Vec<u64>, Halt> {
        let rung = landmarks.ladder.rung(landmarks.rank);
        let is_periodic = |index: usize| self.periodic.contains(rung.state(index as u64));
        let is_last = |&index: &usize| {
            !is_periodic(index) && (legs[index].updates == 0 || is_periodic(legs[index].next as usize))
        };
        let mut depths = vec![0; legs.len()];
        let mut worker = self.worker();
        for indices in Vec::from_iter((0..legs.len()).filter(is_last)).chunks(Walker::batch(self.context)) {
            let keys: Vec<Key> = indices.iter().map(|&index| rung.state(index as u64)).collect();
            for (&index, depth) in indices.iter().zip(worker.walked_depths(&keys, &depths, landmarks, walker)?) {
                depths[index] = depth;
            }
            self.context.watch.check_turn()?;
        }
        let mut path = Vec::new();
        for start in (0..legs.len()).filter(|&index| !is_periodic(index)) {
            let mut at = start;
            while depths[at] == 0 {
                path.push(at);
                at = legs[at].next as usize;
            }
            for index in path.drain(..).rev() {
                depths[index] = legs[index].updates + depths[legs[index].next as usize];
            }
        }
        Ok(depths)
    }
}

impl Worker<'_> {
    /// The list of depths is limited as one of states is. It has an entry more, since these are the depths of successors.
    fn check_depth(&self, depth: u64) -> Result<(), Halt> {
        if depth >= self.job.context.settings.max_states as u64 { Err(Stop::TooManyStates.into()) } else { Ok(()) }
    }

    fn add(&mut self, depth: u64, weight: u64) -> Result<(), Halt> {
        if depth >= self.counts.len() as u64 {
            self.check_depth(depth)?;
            self.job.context.memory.reserve(depth * size_of::<u64>() as u64)?;
            self.counts.resize(depth as usize + 1, 0);
        }
        self.counts[depth as usize] += weight;
        Ok(())
    }

    fn advanced(&mut self, states: &[Weighted], updates: u64) -> Result<Vec<Weighted>, Halt> {
        let mut keys: Vec<Key> = states.iter().map(|state| state.key).collect();
        advance_keys(&mut keys, updates, &mut self.stepper, &self.job.context.watch)?;
        Ok(states.iter().zip(keys).map(|(state, key)| Weighted { key, weight: state.weight }).collect())
    }

    fn gather(&mut self, states: &[Weighted], tier: usize, stride: u64, slots: usize) -> Result<(), Halt> {
        if states.is_empty() {
            return Ok(());
        }
        if tier == self.tiers.len() {
            self.tiers.push(Gatherer::new(slots));
        }
        for &state in states {
            self.tiers[tier].add(state);
        }
        if self.tiers[tier].spilt() < self.job.context.thresholds().spilt_states {
            return Ok(());
        }
        let mut spilt = Vec::new();
        self.tiers[tier].take_spill(&mut spilt);
        self.run_stride(&spilt, tier, stride, slots)
    }

    /// `stride` is that of the first tier.
    fn run_stride(&mut self, states: &[Weighted], tier: usize, stride: u64, slots: usize) -> Result<(), Halt> {
        let length = stride << tier;
        let time = length - stride;
        self.check_depth(time)?;
        self.job.context.watch.check_turn()?;
        let mut arrived = Vec::new();
        let mut going_on = Vec::new();
        for (&state, later) in states.iter().zip(self.advanced(states, length)?) {
            if self.job.periodic.contains(later.key) { arrived.push(state) } else { going_on.push(later) }
        }
        let keys = arrived.iter().map(|state| state.key).collect();
        for (state, depth) in arrived.iter().zip(self.bisected_depths(keys, length)?) {
            self.add(time + depth, state.weight)?;
        }
        self.gather(&going_on, tier + 1, stride, slots)
    }

    /// None of them is over `most`.
    fn bisected_depths(&mut self, mut keys: Vec<Key>, most: u64) -> Result<Vec<u64>, Halt> {
        let periodic = self.job.periodic;
        // A key is kept at the last time at which it is known not to be periodic, and its depth is one more than that.
        let mut depths: Vec<u64> = keys.iter().map(|&key| u64::from(!periodic.contains(key))).collect();
        for power in (0..most.next_power_of_two().ilog2()).rev() {
            let mut later = keys.clone();
            advance_keys(&mut later, 1 << power, &mut self.stepper, &self.job.context.watch)?;
            for ((key, depth), later) in keys.iter_mut().zip(&mut depths).zip(later) {
                if !periodic.contains(later) {
                    *key = later;
                    *depth += 1 << power;
                }
            }
        }
        Ok(depths)
    }

    /// `known` has the depth of each landmark that is not periodic and that one of `keys` may get to first.
    fn walked_depths(
        &mut self,
        keys: &[Key],
        known: &[u64],
        landmarks: &Landmarks,
        walker: &mut Walker,
    ) -> Result<Vec<u64>, Halt> {
        let transient: Vec<usize> = (0..keys.len()).filter(|&place| !self.job.periodic.contains(keys[place])).collect();
        let ends = walker.walk(transient.iter().map(|&place| keys[place]), &self.job.context.watch)?;
        let mut depths = vec![0; keys.len()];
        let mut arrived = Vec::new();
        let mut longest = 0;
        for (place, end) in transient.into_iter().zip(ends) {
            let further = if end.period.is_some() {
                0
            } else {
                known[landmarks.ladder.index_of(end.key, landmarks.rank) as usize]
            };
            if further > 0 {
                depths[place] = end.updates + further;
            } else {
                arrived.push(place);
                longest = longest.max(end.updates);
            }
        }
        let keys = arrived.iter().map(|&place| keys[place]).collect();
        for (place, depth) in arrived.into_iter().zip(self.bisected_depths(keys, longest)?) {
            depths[place] = depth;
        }
        Ok(depths)
    }
}
