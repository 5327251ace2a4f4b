//! Brute force with the plain evaluator, which shares nothing with the engines.

use num_bigint::BigUint;

use crate::engines::{Attractor, Census};
use crate::ir::{Network, State, bit};

pub fn state(size: usize, number: usize) -> State {
    (0..size).rev().map(|place| bit(number, place)).collect()
}

/// The inverse of [`state`].
fn number(state: &State) -> usize {
    state.bits().fold(0, |number, is_on| 2 * number + usize::from(is_on))
}

pub fn successors(network: &Network) -> Vec<usize> {
    let size = network.size();
    (0..1 << size).map(|from| number(&network.update(&state(size, from)))).collect()
}

/// The attractors that meet the condition, with their basins, in the order of results.
pub fn basins(network: &Network) -> Vec<Attractor> {
    let next = successors(network);
    // After as many updates as there are states, every state is on its cycle.
    let mut far = next.clone();
    for _ in 0..network.size() {
        // Taking the jump twice doubles it.
        far = far.iter().map(|&state| far[state]).collect();
    }
    let mut arrivals = vec![0usize; next.len()];
    for state in far {
        arrivals[state] += 1;
    }
    let mut attractors = Vec::new();
    for start in 0..next.len() {
        let mut cycle = Vec::new();
        let mut basin = 0;
        let mut at = start;
        while arrivals[at] > 0 {
            basin += arrivals[at];
            arrivals[at] = 0;
            cycle.push(state(network.size(), at));
            at = next[at];
        }
        if basin > 0 && network.admits_cycle(&cycle) {
            attractors.push(Attractor::cycle(cycle, Some(BigUint::from(basin))));
        }
    }
    attractors.sort_by_key(Attractor::period);
    attractors
}

pub fn without_basins(attractors: &[Attractor]) -> Vec<Attractor> {
    attractors.iter().map(|attractor| Attractor { basin: None, ..attractor.clone() }).collect()
}

pub fn census(attractors: &[Attractor]) -> Census {
    let mut census = Census::default();
    for attractor in attractors {
        census.add(attractor.states().len(), 1u8);
    }
    census
}
