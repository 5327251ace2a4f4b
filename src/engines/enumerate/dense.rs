//! A table of every state's successor, walked so that each state is touched twice.
//! It suits counters and rings, where running states further merges none.

use fixedbitset::FixedBitSet;

use super::classes::Sweep;
use super::{Key, Tallies, Tally, key_bit};
use crate::engines::{Context, Route};
use crate::ids::{Id, ids};
use crate::ir::NodeId;
use crate::jit::{LANES, Lanes, Stepper, unpack_keys};
use crate::random::Random;
use crate::watch::Stop;

const LARGEST: usize = 32;
const PORTION: usize = 1 << 16;

fn table_bytes(size: usize) -> u64 {
    (17 << size) / 4
}

/// Whether the table can be indexed. If it is then too large, the funnel would need still more.
pub fn fits(size: usize) -> bool {
    size <= LARGEST
}

pub fn enumerate(stepper: &Stepper, context: &Context) -> Tallies {
    context.mark(Route::SuccessorTable);
    let (order, mut tallies) = (steadiest_first(stepper), Vec::new());
    let stop =
        successors(stepper, &order, context).and_then(|table| walk(table, order.len(), &mut tallies, context)).err();
    let as_key = |index: Key| {
        order
            .iter()
            .rev()
            .enumerate()
            .filter(|(bit, _)| index >> bit & 1 == 1)
            .fold(0, |key, (_, &node)| key | key_bit(node))
    };
    tallies.iter_mut().for_each(|tally| tally.least = as_key(tally.least));
    (tallies, stop)
}

/// The nodes from the highest bit of an index to the lowest. With those that change most
/// in the low bits, a counter is walked through memory in order.
fn steadiest_first(stepper: &Stepper) -> Vec<NodeId> {
    const BLOCKS: usize = 8;
    let (size, mut random) = (stepper.size(), Random::new(0));
    let mut order: Vec<NodeId> = ids(size).collect();
    if 1 << size > PORTION {
        let before: Vec<Lanes> = (0..BLOCKS * size).map(|_| Lanes([random.word(), random.word()])).collect();
        let mut after = before.clone();
        stepper.clone().advance(&mut after, 1);
        order.sort_by_key(|node| {
            before.iter().zip(&after).skip(node.index()).step_by(size).map(|(&a, &b)| (a ^ b).count()).sum::<u32>() / 32
        });
    }
    order
}

fn successors(stepper: &Stepper, order: &[NodeId], context: &Context) -> Result<Vec<u32>, Stop> {
    let size = stepper.size();
    context.reserve(table_bytes(size))?;
    let (sweep, mut table) = (Sweep::in_order(order), vec![0u32; 1 << size]);
    stepper.expect(sweep.blocks() as usize);
    let portions: Vec<_> = table.chunks_mut(PORTION).enumerate().collect();
    let fraction = 0.5 / portions.len() as f64;
    let filled = context.map(true, portions, |(portion, entries)| {
        if 1 << size > PORTION {
            context.watch.check()?;
        }
        let (mut stepper, mut block, mut bits) = (stepper.clone(), vec![Lanes::NONE; size], [Lanes::NONE; 64]);
        for (index, entries) in entries.chunks_mut(LANES).enumerate() {
            sweep.fill((portion * PORTION / LANES + index) as u64, &mut block);
            stepper.advance(&mut block, 1);
            bits[64 - size..].iter_mut().zip(order).for_each(|(bit, node)| *bit = block[node.index()]);
            entries.iter_mut().zip(unpack_keys(&bits)).for_each(|(entry, index)| *entry = index as u32);
        }
        context.advance(fraction);
        Ok(())
    });
    filled.into_iter().collect::<Result<(), Stop>>().map(|()| table)
}

/// Follows each new state until it meets a known one or its own path, then labels the path.
/// A labelled state's entry holds its attractor's number in place of its successor.
fn walk(mut table: Vec<u32>, size: usize, tallies: &mut Vec<Tally>, context: &Context) -> Result<(), Stop> {
    let (mut is_seen, mut is_labelled) =
        (FixedBitSet::with_capacity(table.len()), FixedBitSet::with_capacity(table.len()));
    let (mut seen, mut labelled) = (0usize, 0usize);
    for start in 0..table.len() {
        let (mut end, seen_before) = (start, seen);
        while !is_seen.put(end) {
            (end, seen) = (table[end] as usize, seen + 1);
            if seen.is_multiple_of(PORTION) {
                context.advance(0.5 * PORTION as f64 / table.len() as f64);
                context
                    .reserve(table_bytes(size) + (3 * tallies.len() * size_of::<Tally>()) as u64)
                    .and(context.watch.check())?;
            }
        }
        if seen == seen_before {
            continue;
        }
        let is_new = !is_labelled[end];
        let label = if is_new { tallies.len() } else { table[end] as usize };
        let (mut state, mut least, mut period) = (start, usize::MAX, 0);
        while !is_labelled.put(state) {
            labelled += 1;
            if labelled.is_multiple_of(PORTION) {
                context.watch.check()?;
            }
            if state == end || period > 0 {
                (least, period) = (least.min(state), period + 1);
            }
            state = std::mem::replace(&mut table[state], label as u32) as usize;
        }
        tallies.extend(is_new.then_some(Tally { least: least as Key, period, weight: 0 }));
        tallies[label].weight += (seen - seen_before) as u64;
    }
    Ok(())
}
