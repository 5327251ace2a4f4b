//! Runs states until each meets a state of some rank, or a cycle that has none.
//!
//! All of that is part of the compiled update. Beside the network's nodes a lane has a snapshot, a bit that says whether it is
//! moving, and a count of its updates. It stops at a landmark, and at the snapshot. Lanes stop at different times, so after a round
//! those that are left are packed together again. Each round is longer and has a new snapshot, which is Brent's way to find a cycle.

use super::key::Key;
use super::ladder::Ladder;
use super::running::{GROUP, pack};
use crate::engines::Context;
use crate::ids::Id;
use crate::ir::{Lit, Network, NodeId};
use crate::jit::{Compilation, LANES, Lanes, Stepper, unpack_bytes, unpack_keys, vectorised};
use crate::watch::{Halt, Watch};

const COUNTER_BITS: usize = 8;

/// Where a state has stopped, after one update or more.
#[derive(Clone, Copy)]
pub struct End {
    pub key: Key,
    pub updates: u64,
    /// That of the cycle that it is on, if that has no landmark. Otherwise it is at one.
    pub period: Option<std::num::NonZeroU64>,
}

#[derive(Clone)]
pub struct Walker<'a> {
    /// With their rank, if there are any.
    landmarks: Option<(&'a Ladder, usize)>,
    size: usize,
    stepper: Stepper,
    blocks: Vec<Lanes>,
}

impl<'a> Walker<'a> {
    pub fn new(network: &Network, landmarks: Option<(&'a Ladder, usize)>, compilation: Compilation) -> Self {
        let size = network.size();
        let mut circuit = network.circuit.clone();
        let rows: Vec<Lit> = (0..2 * size + 1 + COUNTER_BITS).map(|row| circuit.var(NodeId::new(row))).collect();
        let (present, snapshot, is_moving) = (&rows[..size], &rows[size..2 * size], rows[2 * size]);
        let mut rules = Vec::new();
        let mut has_left = Lit::FALSE;
        for ((&next, &present), &then) in network.rules.iter().zip(present).zip(snapshot) {
            rules.push(circuit.select(is_moving, next, present));
            let differs = circuit.xor(next, then);
            has_left = circuit.or(has_left, differs);
        }
        let has_arrived =
            landmarks.map_or(Lit::FALSE, |(ladder, rank)| ladder.wire_that_reaches(&network.rules, rank, &mut circuit));
        rules.extend(snapshot);
        rules.push(circuit.all([is_moving, has_left, !has_arrived]));
        let mut counter = rows[2 * size + 1..].to_vec();
        let mut carry = is_moving;
        for bit in counter.iter_mut().rev() {
            (*bit, carry) = (circuit.xor(*bit, carry), circuit.and(*bit, carry));
        }
        rules.extend(counter);
        let stepper = Stepper::new(&Network::new(circuit, rules.into()), compilation);
        Self { landmarks, size, stepper, blocks: Vec::new() }
    }

    /// The states to walk at once, so that the last rounds, which have few, are a small part of the work.
    pub fn batch(context: &Context) -> usize {
        context.thresholds().blocks_per_portion as usize * LANES / 2
    }

    /// The updates to a landmark, or a guess at those to a cycle and round it.
    fn mean_way(&self) -> u64 {
        self.landmarks.map_or(16, |(_, rank)| 1 << rank)
    }

    /// Announces that many walks.
    pub fn expect(&self, walks: u64) {
        self.stepper.expect((walks.saturating_mul(self.mean_way()) / LANES as u64) as usize);
    }

    pub fn walk(&mut self, starts: impl Iterator<Item = Key>, watch: &Watch) -> Result<Vec<End>, Halt> {
        self.walk_within(starts, u64::MAX, watch)
    }

    /// It gives up on those that a round of up to `longest` updates does not stop. They end with no period.
    pub fn walk_within(
        &mut self,
        starts: impl Iterator<Item = Key>,
        longest: u64,
        watch: &Watch,
    ) -> Result<Vec<End>, Halt> {
        let mut ends: Vec<End> = starts.map(|key| End { key, updates: 0, period: None }).collect();
        let mut moving: Vec<u32> = (0..ends.len() as u32).collect();
        // Half of the mean way wastes few updates, and packing costs about as much as a dozen.
        let mut length = self.mean_way() / 2 + self.mean_way().min(12);
        while !moving.is_empty() && length <= longest {
            let mut still_moving = Vec::with_capacity(moving.len());
            for group in moving.chunks(GROUP) {
                vectorised(
                    self.stepper.is_wide(),
                    #[inline(always)]
                    || self.run_round(group, length, &mut ends, &mut still_moving, watch),
                )?;
            }
            moving = still_moving;
            length += length.div_ceil(2);
        }
        Ok(ends)
    }

    /// `group` and `still_moving` have places in `ends`.
    #[inline(always)]
    fn run_round(
        &mut self,
        group: &[u32],
        length: u64,
        ends: &mut [End],
        still_moving: &mut Vec<u32>,
        watch: &Watch,
    ) -> Result<(), Halt> {
        let (size, rows) = (self.size, self.stepper.size());
        let mut snapshots = [0; GROUP];
        for (snapshot, &place) in snapshots.iter_mut().zip(group) {
            *snapshot = ends[place as usize].key;
        }
        pack(&snapshots[..group.len()], size, rows, &mut self.blocks);
        for (block, places) in self.blocks.chunks_mut(rows).zip(group.chunks(LANES)) {
            block.copy_within(..size, size);
            block[2 * size] = Lanes::first(places.len());
        }
        let updates = self.run_for(length, watch)?;
        for (number, (block, places)) in self.blocks.chunks(rows).zip(group.chunks(LANES)).enumerate() {
            let keys = unpack_keys(&block[..size]);
            let lanes = keys.iter().zip(&updates[number]).zip(&snapshots[number * LANES..]);
            for (((&key, &updates), &snapshot), &place) in lanes.zip(places) {
                let is_trapped =
                    key == snapshot && self.landmarks.is_none_or(|(ladder, rank)| !ladder.reaches(key, rank));
                let end = &mut ends[place as usize];
                *end =
                    End { key, updates: end.updates + updates, period: updates.try_into().ok().filter(|_| is_trapped) };
            }
            still_moving.extend(block[2 * size].ones().map(|lane| places[lane]));
        }
        Ok(())
    }

    /// Returns the updates for which each lane of each block has moved.
    #[inline(always)]
    fn run_for(&mut self, mut length: u64, watch: &Watch) -> Result<[[u64; LANES]; GROUP / LANES], Halt> {
        const MOST_COUNTED: u64 = (1 << COUNTER_BITS) - 1;
        let (is_moving, rows) = (2 * self.size, self.stepper.size());
        let mut updates = [[0; LANES]; GROUP / LANES];
        while length > 0 && self.blocks.chunks(rows).any(|block| block[is_moving] != Lanes::NONE) {
            let stretch = length.min(MOST_COUNTED);
            self.stepper.advance(&mut self.blocks, stretch as usize);
            for (block, updates) in self.blocks.chunks_mut(rows).zip(&mut updates) {
                let counter = block.last_chunk_mut::<COUNTER_BITS>().expect("the counter is the last rows");
                for (updates, count) in updates.iter_mut().zip(unpack_bytes(counter)) {
                    *updates += u64::from(count);
                }
                counter.fill(Lanes::NONE);
            }
            length -= stretch;
            if (length / MOST_COUNTED) % 64 == 63 {
                watch.check_turn()?;
            }
        }
        Ok(updates)
    }
}
