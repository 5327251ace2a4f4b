//! Rudell's sifting, which improves the order of the variables.
//!
//! The size of a BDD depends on its order: `a1 & b1 | a2 & b2 | …` is linear with each pair together, and exponential
//! with all the `a`s first. Sifting takes one variable at a time, the busiest first, moves it down and then up
//! for as long as the BDDs do not grow much, and leaves it where they were smallest.

use oxidd::bcdd::BCDDManagerRef;
use oxidd::{Manager, ManagerRef, VarNo};
use oxidd_core::LevelView;

/// Moves the `copies` variables of a node together, while `may_go_on`. Returns the number of BDD nodes left.
pub fn sift(manager: &BCDDManagerRef, copies: usize, may_go_on: impl Fn() -> bool) -> usize {
    manager.with_manager_exclusive(|manager| {
        manager.reorder(|manager| {
            let mut order: Vec<VarNo> = (0..manager.num_levels()).map(|level| manager.level_to_var(level)).collect();
            let places = order.len() / copies;
            let width = |place: usize| -> usize {
                (place * copies..(place + 1) * copies).map(|level| manager.level(level as u32).len()).sum()
            };
            let mut widths: Vec<(usize, VarNo)> =
                (0..places).map(|place| (width(place), order[place * copies])).collect();
            widths.sort_unstable();
            let mut size = manager.num_inner_nodes();
            for (_, var) in widths.into_iter().rev() {
                if !may_go_on() {
                    break;
                }
                let start = manager.var_to_level(var) as usize / copies;
                let mut place = start;
                let mut move_to = |target: usize| {
                    move_in_order(&mut order, copies, place, target);
                    place = target;
                    oxidd_reorder::set_var_order_seq(manager, &order);
                    manager.num_inner_nodes()
                };
                let best = best_place(start, places, size, &mut move_to);
                size = move_to(best);
            }
            size
        })
    })
}

/// `move_to` moves the variable, and returns the size of the BDDs with it there.
fn best_place(start: usize, places: usize, size_at_start: usize, move_to: &mut impl FnMut(usize) -> usize) -> usize {
    let down: Vec<usize> = (start + 1..places).collect();
    let up: Vec<usize> = (0..start).rev().collect();
    let mut best = start;
    let mut least = size_at_start;
    for direction in [down, up] {
        for place in direction {
            let size = move_to(place);
            if size < least {
                best = place;
                least = size;
            } else if size > least + least / 16 {
                break;
            }
        }
    }
    best
}

fn move_in_order(order: &mut [VarNo], copies: usize, from: usize, to: usize) {
    let span = &mut order[from.min(to) * copies..(from.max(to) + 1) * copies];
    if to > from {
        span.rotate_left(copies);
    } else {
        span.rotate_right(copies);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_nodes_variables_move_together() {
        let mut order = [0, 1, 2, 3, 4, 5];
        move_in_order(&mut order, 2, 0, 2);
        assert_eq!(order, [2, 3, 4, 5, 0, 1]);
        move_in_order(&mut order, 2, 1, 0);
        assert_eq!(order, [4, 5, 2, 3, 0, 1]);
    }

    #[test]
    fn the_search_passes_a_small_rise_and_turns_back_at_a_large_one() {
        let sizes = [1, 200, 100, 103, 90];
        assert_eq!(best_place(2, 5, 100, &mut |place| sizes[place]), 4);
    }
}
