//! The part of the state graph that some weighted states lead into.

use super::{Key, KeyMap, Tally};
use crate::jit::{LANES, Lanes, Stepper, pack_keys, unpack_keys};
use crate::watch::{Stop, Watch};

/// Replaces each key by the one `updates` later.
pub fn advance_keys(keys: &mut [Key], updates: usize, stepper: &mut Stepper) {
    let mut block = vec![Lanes::NONE; stepper.size()];
    for keys in keys.chunks_mut(LANES) {
        pack_keys(keys, &mut block);
        stepper.advance(&mut block, updates);
        keys.copy_from_slice(&unpack_keys(&block)[..keys.len()]);
    }
}

/// The attractors of distinct `keys` with the weight that ends on each, and the number of
/// states met on the way. `reserve` is asked before that number doubles.
pub fn settle(
    mut keys: Vec<Key>,
    mut weights: Vec<u64>,
    stepper: &mut Stepper,
    reserve: impl Fn(usize) -> Result<(), Stop>,
    watch: &Watch,
) -> Result<(Vec<Tally>, usize), Stop> {
    let mut places: KeyMap<u32> = keys.iter().copied().zip(0..).collect();
    let (mut successors, mut reserved) = (Vec::<u32>::with_capacity(keys.len()), 0);
    for round in 0usize.. {
        if keys.len() > reserved {
            reserved = 2 * keys.len();
            reserve(reserved).and_then(|()| u32::try_from(reserved).map_err(|_| Stop::Memory(64 * reserved as u64)))?;
        }
        if round % 64 == 63 {
            watch.check()?;
        }
        let mut frontier = keys[successors.len()..keys.len().min(successors.len() + 16 * LANES)].to_vec();
        if frontier.is_empty() {
            break;
        }
        advance_keys(&mut frontier, 1, stepper);
        for key in frontier {
            let place = *places.entry(key).or_insert(keys.len() as u32);
            keys.extend((place as usize == keys.len()).then_some(key));
            successors.push(place);
        }
    }
    weights.resize(keys.len(), 0);
    Ok((cycles(&keys, &successors, weights), keys.len()))
}

/// Peels off states that nothing leads to, handing their weight on, until only cycles are left.
fn cycles(keys: &[Key], successors: &[u32], mut weights: Vec<u64>) -> Vec<Tally> {
    const DONE: u32 = u32::MAX;
    let mut predecessors = vec![0; keys.len()];
    successors.iter().for_each(|&next| predecessors[next as usize] += 1);
    for mut place in 0..keys.len() {
        while predecessors[place] == 0 {
            let next = successors[place] as usize;
            (predecessors[place], weights[next]) = (DONE, weights[next] + weights[place]);
            predecessors[next] -= 1;
            place = next;
        }
    }
    let mut tallies = Vec::new();
    for mut place in 0..keys.len() {
        let mut tally = Tally { least: Key::MAX, period: 0, weight: 0 };
        while std::mem::replace(&mut predecessors[place], DONE) != DONE {
            tally = Tally {
                least: tally.least.min(keys[place]),
                period: tally.period + 1,
                weight: tally.weight + weights[place],
            };
            place = successors[place] as usize;
        }
        tallies.extend((tally.period > 0).then_some(tally));
    }
    tallies
}
