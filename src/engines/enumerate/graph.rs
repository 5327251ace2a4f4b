//! The part of the state graph that some weighted states lead into.
//!
//! Successors are added until no new state turns up. Every state then has exactly one successor in the
//! graph, so the graph is cycles with trees that lead into them. A state that nothing leads to is on no
//! cycle: it hands its weight to its successor and is peeled off, which may leave that one bare in turn.
//! What cannot be peeled is the cycles, and they have all the weight. This is Kahn's topological sort.
//!
//! Take `a → b → c → d → c`, with a weight of 1 on each. Peeling `a` leaves 2 on `b`, and peeling `b`
//! leaves 3 on `c`. The cycle of `c` and `d` remains, with a weight of 4.

use super::gatherer::Weighted;
use super::key::{Key, KeyList};
use super::running::advance_keys;
use super::tally::Tally;
use crate::jit::{LANES, Stepper};
use crate::watch::{Halt, Limit, Stop, Watch};

/// The states whose successors are found in one round.
const FRONTIER: usize = 16 * LANES;
/// In place of a count of predecessors: the state has been peeled off or tallied.
const DONE: u32 = u32::MAX;

/// A state's key, place, successor and weight.
const BYTES_PER_STATE: u64 = 28;

/// The attractors of `states`, with the weight that ends on each, and the number of
/// states met on the way. Before that number doubles, `reserve` is asked for the bytes that they will take.
pub fn follow_to_attractors(
    states: &[Weighted],
    stepper: &mut Stepper,
    reserve: impl Fn(u64) -> Result<(), Stop>,
    watch: &Watch,
) -> Result<(Vec<Tally>, usize), Halt> {
    reserve(states.len() as u64 * BYTES_PER_STATE)?;
    let mut list = KeyList::with_capacity(states.len());
    let mut weights: Vec<u64> = Vec::new();
    for state in states {
        let place = list.place_of(state.key) as usize;
        if place == weights.len() {
            weights.push(0);
        }
        weights[place] += state.weight;
    }
    let mut successors: Vec<u32> = Vec::with_capacity(weights.len());
    let mut reserved = 0;
    for round in 0usize.. {
        let keys = list.keys();
        if keys.len() > reserved {
            reserved = 2 * keys.len();
            let bytes = reserved as u64 * BYTES_PER_STATE;
            reserve(bytes)?;
            if u32::try_from(reserved).is_err() {
                return Err(Stop::PastLimit(Limit::StatesKept).into());
            }
        }
        if round % 64 == 63 {
            watch.check_turn()?;
        }
        let unfollowed = &keys[successors.len()..];
        if unfollowed.is_empty() {
            break;
        }
        let mut frontier = unfollowed[..unfollowed.len().min(FRONTIER)].to_vec();
        advance_keys(&mut frontier, 1, stepper, watch)?;
        for key in frontier {
            successors.push(list.place_of(key));
        }
    }
    let keys = list.into_keys();
    weights.resize(keys.len(), 0);
    Ok((cycles(&keys, &successors, weights), keys.len()))
}

fn cycles(keys: &[Key], successors: &[u32], mut weights: Vec<u64>) -> Vec<Tally> {
    let mut predecessors = peel(successors, &mut weights);
    let mut tallies = Vec::new();
    for start in 0..keys.len() {
        if predecessors[start] == DONE {
            continue;
        }
        let mut tally = Tally { least: Key::MAX, period: 0, weight: 0 };
        let mut place = start;
        while predecessors[place] != DONE {
            predecessors[place] = DONE;
            tally.least = tally.least.min(keys[place]);
            tally.period += 1;
            tally.weight += weights[place];
            place = successors[place] as usize;
        }
        tallies.push(tally);
    }
    tallies
}

/// Moves all weight onto the cycles. Returns each state's number of predecessors, which is [`DONE`] off the cycles.
fn peel(successors: &[u32], weights: &mut [u64]) -> Vec<u32> {
    let mut predecessors = vec![0; successors.len()];
    for &next in successors {
        predecessors[next as usize] += 1;
    }
    for start in 0..successors.len() {
        let mut place = start;
        while predecessors[place] == 0 {
            let next = successors[place] as usize;
            weights[next] += weights[place];
            predecessors[place] = DONE;
            predecessors[next] -= 1;
            place = next;
        }
    }
    predecessors
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The least key, period and weight of each cycle.
    fn tallied(keys: &[Key], successors: &[u32], weights: &[u64]) -> Vec<[u64; 3]> {
        let tallies = cycles(keys, successors, weights.to_vec());
        tallies.iter().map(|tally| [tally.least, tally.period, tally.weight]).collect()
    }

    #[test]
    fn a_transient_gives_its_weight_to_the_cycle_but_not_its_key() {
        assert_eq!(tallied(&[10, 20, 40, 30], &[1, 2, 3, 2], &[1, 1, 1, 1]), [[30, 2, 4]]);
    }

    #[test]
    fn a_fork_is_peeled_only_after_both_of_its_branches() {
        // 0 and 3 lead to 1, and that to the fixed point 2. The fixed point 4 is alone.
        let tallies = tallied(&[10, 11, 12, 13, 14], &[1, 2, 2, 1, 4], &[1, 2, 4, 8, 16]);
        assert_eq!(tallies, [[12, 1, 15], [14, 1, 16]]);
    }

    #[test]
    fn an_empty_graph_has_no_cycles() {
        assert!(tallied(&[], &[], &[]).is_empty());
    }
}
