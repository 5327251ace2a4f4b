//! A table of every state's successor. It suits counters and rings, where running states further merges none.
//!
//! Each state that is not seen yet is followed until it meets one that is, and its entry is overwritten with the number of
//! its visit. If the number that it meets is of the same walk, the walk has run into itself, and the difference is the
//! period of a new cycle. If not, the walk has the attractor of that earlier visit. So no long path is walked twice.

use fixedbitset::FixedBitSet;

use super::classes::Blocks;
use super::{Key, Tallies, Tally, key_bit};
use crate::engines::{Context, Route};
use crate::ids::{Id, ids};
use crate::ir::NodeId;
use crate::jit::{LANES, Lanes, Stepper, unpack_keys};
use crate::random::Random;
use crate::watch::Halt;
use crate::work::Work;

/// Entries have 32 bits.
const LARGEST: usize = 32;
/// The states that a thread fills in at once, and that are walked between two checks.
const PORTION: usize = 1 << 16;

/// Four bytes and a bit for each state.
pub fn table_bytes(size: usize) -> u64 {
    (33 << size) / 8
}

/// Whether the table can be indexed. If it is then too large, the funnel would need still more.
pub fn fits(size: usize) -> bool {
    size <= LARGEST
}

/// What it takes if the walk goes through memory in order.
pub fn least_work(size: usize) -> Work {
    const NANOSECONDS_PER_STATE: u64 = 16;
    Work::from_nanos(NANOSECONDS_PER_STATE << size)
}

pub fn enumerate(stepper: &Stepper, context: &Context) -> Tallies {
    context.progress.mark(Route::SuccessorTable);
    let order = steadiest_first(stepper);
    let mut attractors = Vec::new();
    let halt =
        successors(stepper, &order, context).and_then(|table| walk(table, order.len(), &mut attractors, context)).err();
    for tally in &mut attractors {
        tally.least = key_of_index(tally.least, &order);
    }
    Tallies { attractors, halt }
}

fn key_of_index(index: u64, order: &[NodeId]) -> Key {
    let mut key = 0;
    for (bit, &node) in order.iter().rev().enumerate() {
        if index & (1 << bit) != 0 {
            key |= key_bit(node);
        }
    }
    key
}

/// The nodes from the highest bit of an index to the lowest. With those that change most
/// in the low bits, a counter is walked through memory in order.
fn steadiest_first(stepper: &Stepper) -> Vec<NodeId> {
    const BLOCKS: usize = 8;
    /// Nodes whose counts of changes are this close keep their order.
    const NOISE: u32 = 32;
    let size = stepper.size();
    let mut order: Vec<NodeId> = ids(size).collect();
    if 1 << size <= PORTION {
        return order;
    }
    let mut random = Random::new(0);
    let before: Vec<Lanes> = (0..BLOCKS * size).map(|_| Lanes([random.word(), random.word()])).collect();
    let mut after = before.clone();
    stepper.clone().advance(&mut after, 1);
    let changes = |node: &NodeId| -> u32 {
        (0..BLOCKS).map(|block| block * size + node.index()).map(|place| (before[place] ^ after[place]).count()).sum()
    };
    order.sort_by_key(|node| changes(node) / NOISE);
    order
}

fn successors(stepper: &Stepper, order: &[NodeId], context: &Context) -> Result<Vec<u32>, Halt> {
    let size = stepper.size();
    let booking = context.memory.book(table_bytes(size))?;
    let blocks = Blocks::in_order(order);
    stepper.expect(blocks.count() as usize);
    let mut table = vec![0u32; 1 << size];
    let portions: Vec<(usize, &mut [u32])> = table.chunks_mut(PORTION).enumerate().collect();
    let count = portions.len();
    let fill = |(portion, entries): (usize, &mut [u32])| -> Result<(), Halt> {
        if count > 1 {
            context.watch.check_turn()?;
        }
        let mut stepper = stepper.clone();
        let mut block = vec![Lanes::NONE; size];
        let mut index_bits = [Lanes::NONE; LARGEST];
        for (place, entries) in entries.chunks_mut(LANES).enumerate() {
            blocks.fill((portion * PORTION / LANES + place) as u64, &mut block);
            stepper.advance(&mut block, 1);
            for (bit, node) in index_bits[LARGEST - size..].iter_mut().zip(order) {
                *bit = block[node.index()];
            }
            for (entry, index) in entries.iter_mut().zip(unpack_keys(&index_bits)) {
                *entry = (index >> 32) as u32;
            }
        }
        booking.use_up(size_of_val(entries) as u64);
        context.progress.advance(0.5 / count as f64);
        Ok(())
    };
    for filled in context.threads.map(portions, fill) {
        filled?;
    }
    Ok(table)
}

/// Visits from this one on, up to the next such run, end on one attractor.
struct Run {
    first_visit: u32,
    attractor: u32,
}

fn walk(mut table: Vec<u32>, size: usize, tallies: &mut Vec<Tally>, context: &Context) -> Result<(), Halt> {
    const SHORT_PATH: usize = 64;
    let mut is_seen = FixedBitSet::with_capacity(table.len());
    // The first states of the present path.
    let mut path = Vec::with_capacity(SHORT_PATH);
    let mut runs: Vec<Run> = Vec::new();
    let mut visits = 0usize;
    for start in 0..table.len() {
        if is_seen[start] {
            continue;
        }
        let first_visit = visits;
        let mut end = start;
        path.clear();
        // `put` sets the bit, and returns what it was.
        while !is_seen.put(end) {
            if path.len() < SHORT_PATH {
                path.push(end);
            }
            end = std::mem::replace(&mut table[end], visits as u32) as usize;
            visits += 1;
            if visits.is_multiple_of(PORTION) {
                context.progress.advance(0.5 * PORTION as f64 / table.len() as f64);
                context.watch.check_turn()?;
                let growing_bytes = (size_of_val(&tallies[..]) + size_of_val(&runs[..])) as u64;
                context.memory.fit(table_bytes(size) + growing_bytes)?;
                context.memory.reserve(growing_bytes)?;
            }
        }
        let visit_met = table[end] as usize;
        let is_new_cycle = visit_met >= first_visit;
        let attractor = if is_new_cycle {
            tallies.push(Tally { least: end as Key, period: (visits - visit_met) as u64, weight: 0 });
            tallies.len() as u32 - 1
        } else {
            runs[runs.partition_point(|run| run.first_visit as usize <= visit_met) - 1].attractor
        };
        tallies[attractor as usize].weight += (visits - first_visit) as u64;
        if !is_new_cycle && path.len() < SHORT_PATH {
            // A run for each short path would take more memory than the table. Its states borrow the visit that it met.
            for &state in &path {
                table[state] = visit_met as u32;
            }
        } else if runs.last().is_none_or(|run| run.attractor != attractor) {
            runs.push(Run { first_visit: first_visit as u32, attractor });
        }
    }
    Ok(())
}
