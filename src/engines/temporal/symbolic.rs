//! CTL on sets of states.

use num_bigint::BigUint;

use super::logic::Logic;
use crate::engines::sets::{Attempt, Direction, Set, StateSets};
use crate::ir::{Lit, State};
use crate::system::System;

/// The steps that a shortest path is worth: about a fifth of a second.
pub const STEPS_FOR_A_PATH: u64 = 1 << 22;

pub struct Symbolic<'a, 'b> {
    pub system: &'a System<'a>,
    pub sets: &'a mut StateSets<'b>,
}

impl Logic for Symbolic<'_, '_> {
    type Set = Set;

    fn atom(&mut self, wire: Lit) -> Attempt {
        self.sets.of_wire(wire)
    }

    fn not(&mut self, set: &Set) -> Attempt {
        self.sets.not(set)
    }

    fn and(&mut self, a: &Set, b: &Set) -> Attempt {
        self.sets.and(a, b)
    }

    fn next(&mut self, set: &Set) -> Attempt {
        self.sets.predecessors(set)
    }

    fn until(&mut self, through: &Set, goal: &Set) -> Attempt {
        self.sets.closure_through(goal, through, Direction::Backward)
    }

    fn forever(&mut self, set: &Set) -> Attempt {
        let mut left = set.clone();
        loop {
            let before = self.sets.predecessors(&left)?;
            let fewer = self.sets.and(&left, &before)?;
            if fewer == left {
                return Ok(left);
            }
            left = fewer;
        }
    }

    fn contains(&self, set: &Set, state: &State) -> bool {
        self.sets.contains(set, state)
    }

    fn count(&self, set: &Set) -> BigUint {
        self.sets.count(set)
    }

    fn least(&mut self, set: &Set) -> Attempt<Option<State>> {
        self.sets.least(set)
    }

    fn shortest(&mut self, from: &Set, through: &Set, goal: &Set) -> Option<Vec<State>> {
        self.sets.briefly(STEPS_FOR_A_PATH, |sets| shortest_path([from, through, goal], self.system, sets))
    }
}

/// Grows `goal` backwards a step at a time until it meets `from`, as it must, and then goes down those layers.
pub fn shortest_path([from, through, goal]: [&Set; 3], system: &System, sets: &mut StateSets) -> Attempt<Vec<State>> {
    let mut layers = Vec::new();
    let mut near = goal.clone();
    let first = loop {
        let starts = sets.and(&near, from)?;
        if let Some(first) = sets.least(&starts)? {
            break first;
        }
        let before = sets.predecessors(&near)?;
        let before = sets.and(&before, through)?;
        let wider = sets.or(&near, &before)?;
        layers.push(std::mem::replace(&mut near, wider));
    };
    let mut states = vec![first];
    for layer in layers.iter().rev() {
        let next =
            system.successors(&states[states.len() - 1]).into_iter().filter(|next| sets.contains(layer, next)).min();
        states.push(next.expect("each layer is a step from the next"));
    }
    Ok(states)
}
