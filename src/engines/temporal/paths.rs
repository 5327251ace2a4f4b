//! Paths that show a formula to hold or to fail, where no search gives a shortest one.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::ir::{ComponentId, State};
use crate::random::Random;
use crate::system::System;
use crate::watch::Watch;

/// A longer one is of no use to a reader.
const LONGEST: usize = 100_000;

#[derive(Clone)]
pub struct Path {
    pub states: Vec<State>,
    /// If not, it is a counterexample.
    pub is_witness: bool,
    /// Whether it is known that none is shorter.
    pub is_shortest: bool,
    /// The place of the state that follows the last, if the path goes on for ever.
    pub loops_to: Option<usize>,
}

impl Path {
    pub fn shortest(states: Vec<State>) -> Self {
        Self { states, is_witness: true, is_shortest: true, loops_to: None }
    }
}

/// Steps at random among the states that are `allowed`, and cuts each loop out, until one is a goal.
pub fn walk(
    first: State,
    system: &System,
    allowed: impl Fn(&State) -> bool,
    is_goal: impl Fn(&State) -> bool,
    watch: &Watch,
) -> Option<Path> {
    let mut random = Random::new(0);
    let mut states: IndexSet<State, FxBuildHasher> = IndexSet::from_iter([first]);
    for _ in watch.guard(0..LONGEST) {
        let last = states.last()?;
        if is_goal(last) {
            let states = Vec::from_iter(states);
            if system.is_deterministic() {
                return Some(Path { is_shortest: false, ..Path::shortest(states) });
            }
            let updates = states
                .windows(2)
                .filter_map(|pair| pair[0].differences(&pair[1]).next())
                .map(|bit| system.levels.owner(bit));
            return shortened(&states[0], updates.collect(), system, allowed, is_goal, watch);
        }
        let mut next = system.successors(last);
        next.retain(&allowed);
        let (place, _) = states.insert_full(next.swap_remove(random.below(next.len())));
        states.truncate(place + 1);
    }
    None
}

/// The asynchronous path that makes `updates` until it meets a goal, without each of them that it can do without.
pub fn shortened(
    first: &State,
    mut updates: Vec<ComponentId>,
    system: &System,
    allowed: impl Fn(&State) -> bool,
    is_goal: impl Fn(&State) -> bool,
    watch: &Watch,
) -> Option<Path> {
    /// About a fifth of a second.
    const MOST_GATES_EVALUATED: usize = 100_000_000;
    let follow = |from: &State, updates: &[ComponentId]| {
        let mut steps = Vec::new();
        let mut state = from.clone();
        for &component in updates {
            if is_goal(&state) {
                break;
            }
            let next = system.asynchronous_successors(&state, &[component]).next();
            if let Some(next) = next {
                state = Some(next).filter(&allowed)?;
                steps.push((component, state.clone()));
            }
        }
        is_goal(&state).then_some(steps)
    };
    let mut steps = follow(first, &updates)?;
    let mut gates_left = MOST_GATES_EVALUATED;
    // From the end, an update that served only one that has gone can go too.
    for place in watch.guard((0..steps.len()).rev()) {
        updates = steps.iter().skip(place + 1).map(|&(component, _)| component).collect();
        let Some(left) = gates_left.checked_sub(updates.len() * (20 + system.network.circuit.size())) else { break };
        gates_left = left;
        if let Some(rest) = follow(place.checked_sub(1).map_or(first, |before| &steps[before].1), &updates) {
            steps.splice(place.., rest);
        }
    }
    let states: Vec<State> = [first.clone()].into_iter().chain(steps.into_iter().map(|(_, state)| state)).collect();
    Some(Path { is_shortest: false, ..Path::shortest(states) })
}

/// A path that stays among the `allowed` states, each of which has such a successor, until it comes back to itself.
pub fn lasso(first: State, system: &System, allowed: impl Fn(&State) -> bool, watch: &Watch) -> Option<Path> {
    let mut states: IndexSet<State, FxBuildHasher> = IndexSet::from_iter([first]);
    for _ in watch.guard(0..LONGEST) {
        let next =
            system.successors(states.last()?).into_iter().filter(&allowed).min_by_key(|next| !states.contains(next))?;
        if let (place, false) = states.insert_full(next) {
            let is_shortest = states.len() == 1;
            return Some(Path {
                states: states.into_iter().collect(),
                is_witness: true,
                is_shortest,
                loops_to: Some(place),
            });
        }
    }
    None
}
