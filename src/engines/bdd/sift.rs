//! Rudell's sifting, which improves the order of the variables.
//!
//! The size of a BDD depends on its order: `a1 & b1 | a2 & b2 | …` is linear with each pair together, and exponential
//! with all the `a`s first. Sifting takes one variable at a time, the busiest first, moves it down and then up
//! for as long as the BDDs do not grow much, and leaves it where they were smallest.
//!
//! All that trying is done on a copy, in `layers`. Only the moves that pay are made in the real BDDs.

use std::cmp::Reverse;

use oxidd::bcdd::BCDDManagerRef;
use oxidd::{Manager, ManagerRef, VarNo};

use super::layers::{Layer, Swapper, layers_of};

/// Moves the `copies` variables of a node together, while `may_go_on`. The copy that it works on has at most `most_entries`.
pub fn sift(manager: &BCDDManagerRef, copies: usize, most_entries: usize, may_go_on: impl Fn() -> bool) {
    let moves = if copies == 1 {
        layers_of::<2>(manager, most_entries).map(|layers| good_moves(layers, &may_go_on))
    } else {
        layers_of::<4>(manager, most_entries).map(|layers| good_moves(layers, &may_go_on))
    };
    manager.with_manager_exclusive(|manager| {
        manager.reorder(|manager| {
            let mut order: Vec<VarNo> = (0..manager.num_levels()).map(|level| manager.level_to_var(level)).collect();
            // One at a time, they lead through orders whose sizes are known to be small.
            for Move { from, to } in moves.into_iter().flatten().take_while(|_| may_go_on()) {
                move_in_order(&mut order, copies, from, to);
                oxidd_reorder::set_var_order_seq(manager, &order);
            }
        });
    });
}

/// Of a network node, between places in the order.
struct Move {
    from: usize,
    to: usize,
}

fn good_moves<const VALUES: usize>(mut layers: Vec<Layer<VALUES>>, may_go_on: impl Fn() -> bool) -> Vec<Move> {
    let mut swapper = Swapper::default();
    // For each place, the place that its node had at the start.
    let mut origins: Vec<VarNo> = (0..layers.len() as VarNo).collect();
    let mut moves = Vec::new();
    let mut busiest_first: Vec<(usize, VarNo)> = layers.iter().map(|layer| layer.size).zip(origins.clone()).collect();
    busiest_first.sort_by_key(|&(size, _)| Reverse(size));
    for (_, origin) in busiest_first.into_iter().take_while(|&(size, _)| size > 0 && may_go_on()) {
        let from = origins.iter().position(|&other| other == origin).expect("every node has a place");
        let down = best_trip(&layers, from, from + 1..layers.len(), &mut swapper);
        let up = best_trip(&layers, from, (0..from).rev(), &mut swapper);
        let best = if up.size < down.size { up } else { down };
        let to = best.layers.last().map_or(from, |&(place, _)| place);
        for (place, layer) in best.layers {
            layers[place] = layer;
        }
        if to != from {
            move_in_order(&mut origins, 1, from, to);
            moves.push(Move { from, to });
        }
    }
    moves
}

/// What moving one node would do.
struct Trip<const VALUES: usize> {
    size: usize,
    /// The layers that change, by their places. The node's own is the last.
    layers: Vec<(usize, Layer<VALUES>)>,
}

/// Moves the node at `from` along `places`, and returns the part of the way that ends with the smallest BDDs.
fn best_trip<const VALUES: usize>(
    layers: &[Layer<VALUES>],
    from: usize,
    places: impl Iterator<Item = usize>,
    swapper: &mut Swapper<VALUES>,
) -> Trip<VALUES> {
    /// The way ends where the BDDs have grown by one part in this many.
    const SLACK: usize = 12;
    /// The real move costs far more than this one, so each place that it passes must save one part in this many.
    const LEAST_GAIN: usize = 10_000;
    let mut size: usize = layers.iter().map(|layer| layer.size).sum();
    let mut best = Trip { size, layers: Vec::new() };
    let mut passed = Vec::new();
    let (mut place, mut own) = (from, layers[from].clone());
    for next in places {
        size -= own.size + layers[next].size;
        let other;
        if next > from {
            (other, own) = swapper.swap(&own, &layers[next]);
        } else {
            (own, other) = swapper.swap(&layers[next], &own);
        }
        size += own.size + other.size;
        passed.push((place, other));
        place = next;
        if size + passed.len() * (size / LEAST_GAIN) < best.size {
            best.size = size;
            best.layers.pop();
            best.layers.append(&mut passed);
            best.layers.push((place, own.clone()));
        } else if size > best.size + best.size / SLACK {
            break;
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
    use super::super::manager::Bdd;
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
    fn sifting_brings_pairs_together_and_keeps_the_function() {
        use oxidd::{BooleanFunction, Function};
        const PAIRS: u32 = 6;
        for copies in [1, 2] {
            let manager = oxidd::bcdd::new_manager(10_000, 100, 1);
            manager.with_manager_exclusive(|manager| manager.add_vars(2 * PAIRS * copies));
            let some_pair = || {
                let var = |node| manager.with_manager_shared(|manager| Bdd::var(manager, node * copies)).unwrap();
                let pairs = (0..PAIRS).map(|pair| var(pair).and(&var(PAIRS + pair).not().unwrap()).unwrap());
                pairs.reduce(|all, pair| all.or(&pair).unwrap()).unwrap()
            };
            let function = some_pair();
            manager.with_manager_shared(|manager| manager.gc());
            assert!(function.node_count() > 1 << PAIRS);
            sift(&manager, copies as usize, 10_000, || true);
            assert_eq!(function.node_count(), 2 * PAIRS as usize + 1);
            assert!(function == some_pair());
        }
    }
}
