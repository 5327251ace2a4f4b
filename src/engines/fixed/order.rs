//! Which variables to decide first: those that hold the constraints together.
//!
//! Variables are neighbours if a constraint reads both. Take away the one whose neighbours lack the fewest links between
//! them, add those links, and repeat. This is the min-fill heuristic for a tree decomposition. The variables that go
//! last separate the others, so once they have values the rest falls apart. On a ring, two of them leave two chains.

use fixedbitset::FixedBitSet;

use super::Variable;
use super::equations::Equations;
use crate::ids::{Id, Table};
use crate::watch::{Halt, Watch};

/// With more neighbours than this, no order would help much.
const MOST_NEIGHBOURS: usize = 150;

/// The higher its priority, the sooner a variable is decided. They lie between 0 and 1.
pub fn priorities(equations: &Equations, watch: &Watch) -> Result<Table<Variable, f32>, Halt> {
    let size = equations.variables;
    let mut neighbours = vec![FixedBitSet::with_capacity(size); size];
    for constraint in &equations.constraints {
        for one in &constraint.variables {
            neighbours[one.index()]
                .extend(constraint.variables.iter().filter(|&other| other != one).map(|it| it.index()));
        }
    }
    let mut left: Vec<usize> = (0..size).filter(|&variable| !neighbours[variable].is_clear()).collect();
    let mut costs: Vec<usize> = (0..size).map(|variable| cost_of(variable, &neighbours)).collect();
    let total = left.len();
    let mut priorities = vec![0.0; size];
    while let Some(place) = (0..left.len()).min_by_key(|&place| costs[left[place]]) {
        watch.check_turn()?;
        let variable = left.swap_remove(place);
        priorities[variable] = (total - left.len()) as f32 / total as f32;
        let bag = std::mem::take(&mut neighbours[variable]);
        if bag.count_ones(..) > MOST_NEIGHBOURS {
            continue;
        }
        for neighbour in bag.ones() {
            neighbours[neighbour].union_with(&bag);
            neighbours[neighbour].remove(neighbour);
            neighbours[neighbour].remove(variable);
        }
        // The costs of variables further off may have fallen too, but finding those does not pay.
        for neighbour in bag.ones() {
            costs[neighbour] = cost_of(neighbour, &neighbours);
        }
    }
    Ok(priorities.into())
}

/// The links that its neighbours lack, and then their number.
fn cost_of(variable: usize, neighbours: &[FixedBitSet]) -> usize {
    let own = &neighbours[variable];
    let count = own.count_ones(..);
    if count > MOST_NEIGHBOURS {
        return MOST_NEIGHBOURS.pow(3) + count;
    }
    let lacking: usize = own.ones().map(|other| count - 1 - own.intersection_count(&neighbours[other])).sum();
    MOST_NEIGHBOURS * lacking + count
}
