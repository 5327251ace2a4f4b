//! Brute force with the plain evaluator, which shares nothing with the engines.

use num_bigint::BigUint;

use crate::engines::{Attractor, Census};
use crate::ir::{Network, State};

pub fn state(size: usize, number: usize) -> State {
    (0..size).rev().map(|bit| number >> bit & 1 == 1).collect()
}

pub fn successors(network: &Network) -> Vec<usize> {
    let number = |state: State| state.bits().fold(0, |number, bit| number << 1 | usize::from(bit));
    (0..1 << network.size()).map(|from| number(network.update(&state(network.size(), from)))).collect()
}

/// The attractors that keep the invariant, with their basins, in the order of results.
pub fn basins(network: &Network) -> Vec<Attractor> {
    let next = successors(network);
    // After as many updates as there are states, every state is on its cycle.
    let far = (0..network.size()).fold(next.clone(), |jump, _| jump.iter().map(|&state| jump[state]).collect());
    let mut arrivals = vec![0usize; next.len()];
    far.iter().for_each(|&state| arrivals[state] += 1);
    let mut attractors = Vec::new();
    for start in 0..next.len() {
        let (mut cycle, mut basin, mut at) = (Vec::new(), 0, start);
        while arrivals[at] > 0 {
            basin += std::mem::take(&mut arrivals[at]);
            cycle.push(state(network.size(), at));
            at = next[at];
        }
        if basin > 0 && cycle.iter().all(|state| network.admits(state)) {
            attractors.push(Attractor { states: cycle, basin: Some(BigUint::from(basin)) });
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
    attractors.iter().for_each(|attractor| census.add(attractor.period(), 1u8));
    census
}
