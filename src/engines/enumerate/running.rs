//! Runs states that are given as keys.

use super::key::Key;
use super::tally::Tally;
use crate::jit::{LANES, Lanes, Stepper, WIDE_BLOCKS, pack_keys, unpack_keys};
use crate::watch::{Halt, Watch};

/// The states that are run together.
pub const GROUP: usize = WIDE_BLOCKS * LANES;

/// Makes `blocks` the states of `keys`. Each block has `rows` rows, and those after the first `size` are off.
#[inline(always)]
pub fn pack(keys: &[Key], size: usize, rows: usize, blocks: &mut Vec<Lanes>) {
    blocks.clear();
    blocks.resize(keys.len().div_ceil(LANES) * rows, Lanes::NONE);
    for (place, keys) in keys.chunks(LANES).enumerate() {
        pack_keys(keys, &mut blocks[place * rows..][..size]);
    }
}

fn unpack(blocks: &[Lanes], size: usize, keys: &mut [Key]) {
    for (place, keys) in keys.chunks_mut(LANES).enumerate() {
        keys.copy_from_slice(&unpack_keys(&blocks[place * size..][..size])[..keys.len()]);
    }
}

/// Runs `blocks` for any number of updates, and can be halted on the way.
pub fn advance(blocks: &mut Vec<Lanes>, mut updates: u64, stepper: &mut Stepper, watch: &Watch) -> Result<(), Halt> {
    const UPDATES_PER_CHECK: u64 = 1 << 10;
    while updates > UPDATES_PER_CHECK {
        stepper.advance(blocks, UPDATES_PER_CHECK as usize);
        updates -= UPDATES_PER_CHECK;
        watch.check_turn()?;
    }
    stepper.advance(blocks, updates as usize);
    Ok(())
}

/// Replaces each key by the state that it is after `updates`.
pub fn advance_keys(keys: &mut [Key], updates: u64, stepper: &mut Stepper, watch: &Watch) -> Result<(), Halt> {
    let size = stepper.size();
    let mut blocks = Vec::new();
    for keys in keys.chunks_mut(GROUP) {
        pack(keys, size, size, &mut blocks);
        advance(&mut blocks, updates, stepper, watch)?;
        unpack(&blocks, size, keys);
    }
    Ok(())
}

/// Each of `tallies` has any state of its cycle, and is given the least. They end up sorted by period.
pub fn find_least_states(tallies: &mut [&mut Tally], stepper: &mut Stepper, watch: &Watch) -> Result<(), Halt> {
    const UPDATES_PER_CHECK: u64 = 1 << 10;
    let size = stepper.size();
    let mut blocks = Vec::new();
    tallies.sort_unstable_by_key(|tally| tally.period);
    for group in tallies.chunks_mut(GROUP) {
        let mut keys: Vec<Key> = group.iter().map(|tally| tally.least).collect();
        pack(&keys, size, size, &mut blocks);
        let mut least = blocks.clone();
        // The shorter cycles only go round again.
        for update in 1..group[group.len() - 1].period {
            stepper.advance(&mut blocks, 1);
            for (block, least) in blocks.chunks(size).zip(least.chunks_mut(size)) {
                keep_lesser(block, least);
            }
            if update % UPDATES_PER_CHECK == 1 {
                watch.check_turn()?;
            }
        }
        unpack(&least, size, &mut keys);
        for (tally, key) in group.iter_mut().zip(keys) {
            tally.least = key;
        }
    }
    Ok(())
}

/// The first node in which two states differ decides which is less.
fn keep_lesser(block: &[Lanes], least: &mut [Lanes]) {
    let mut are_equal = Lanes::ALL;
    let mut is_less = Lanes::NONE;
    for (&new, old) in block.iter().zip(least) {
        let differs = new ^ *old;
        is_less = is_less | (are_equal & differs & *old);
        are_equal = are_equal & !differs;
        *old = *old ^ (differs & is_less);
    }
}
