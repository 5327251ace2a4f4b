//! Improves the order of OxiDD's variables.
//!
//! Trying a move in the real BDDs is slow, since their nodes must be counted and freed. So all live BDDs are copied into one
//! layered diagram, which is sifted, and only the moves that pay are made in the real ones.

use std::cmp::Reverse;

use oxidd::bcdd::BCDDManagerRef;
use oxidd::{InnerNode, Manager, ManagerRef, VarNo};
use oxidd_core::{Countable, LevelView};

use crate::engines::layered::{Diagram, Edges, EntryId, Layer, Sifter, Variable};
use crate::ids::{Id, Table};

/// Moves the `copies` variables of a node together, while `may_go_on`. The copy that it works on has at most `most_entries`.
pub fn sift(manager: &BCDDManagerRef, copies: usize, most_entries: usize, may_go_on: impl Fn() -> bool) {
    let Some(diagram) = copy_of(manager, most_entries) else { return };
    let moves = good_moves(diagram, copies, &may_go_on);
    manager.with_manager_exclusive(|manager| {
        manager.reorder(|manager| {
            let mut order: Vec<VarNo> = (0..manager.num_levels()).map(|level| manager.level_to_var(level)).collect();
            // One at a time, they lead through orders whose sizes are known to be small.
            for Move { from, to } in moves.into_iter().take_while(|_| may_go_on()) {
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

fn good_moves(mut diagram: Diagram, copies: usize, may_go_on: impl Fn() -> bool) -> Vec<Move> {
    /// A way ends where the BDDs have grown by one part in this many.
    const SLACK: usize = 12;
    /// The real move costs far more than this one, so each place that it passes must save one part in this many.
    const LEAST_GAIN: usize = 10_000;
    let with_size = |block: &[Layer]| (block.iter().map(Layer::decisions).sum(), block[0].variable);
    let mut busiest_first: Vec<(usize, Variable)> = diagram.layers.chunks(copies).map(with_size).collect();
    busiest_first.sort_by_key(|&(size, _)| Reverse(size));
    let mut size: usize = busiest_first.iter().map(|&(size, _)| size).sum();
    let mut moves = Vec::new();
    for (_, variable) in busiest_first.into_iter().take_while(|&(size, _)| size > 0 && may_go_on()) {
        let from = diagram.place_of(variable).expect("sifting keeps every variable");
        let sifter = Sifter {
            together: copies,
            size_of: Layer::decisions,
            most_growth: size / SLACK,
            least_saving: size / LEAST_GAIN,
            room: &|_| Ok(()),
        };
        let trip = diagram.best_trip(from, sifter).expect("it has no limit");
        size -= trip.saving;
        moves.extend(trip.layers.last().map(|&(place, _)| Move { from: from / copies, to: place / copies }));
        for (place, layer) in trip.layers {
            diagram.layers[place] = layer;
        }
    }
    moves
}

/// A node of OxiDD's, by its number there.
#[derive(Clone, Copy)]
struct Node {
    level: usize,
    /// Each is twice a number, plus one if the function is negated.
    children: [usize; 2],
    /// The references to it that do not come from other nodes.
    holders: isize,
}

/// Its first layer has an entry for each BDD that is in use. `None` if it would have more than `most_entries`.
fn copy_of(manager: &BCDDManagerRef, most_entries: usize) -> Option<Diagram> {
    let (nodes, levels) = nodes_of(manager);
    // The functions that the entries of the next layer stand for.
    let mut crossing: Vec<usize> =
        (0..nodes.len()).filter(|&node| nodes[node].holders > 0).map(|node| 2 * node).collect();
    let mut entry_of: Vec<Option<EntryId>> = vec![None; 2 * nodes.len()];
    let mut room = most_entries;
    let mut layers = Vec::new();
    for level in 0..levels {
        room = room.checked_sub(crossing.len())?;
        let mut entries = Table::default();
        let mut below = Vec::new();
        for function in crossing {
            let node = nodes[function / 2];
            let targets =
                if node.level == level { node.children.map(|child| child ^ (function % 2)) } else { [function; 2] };
            let [on, off] = targets.map(|target| {
                *entry_of[target].get_or_insert_with(|| {
                    below.push(target);
                    EntryId::new(below.len() - 1)
                })
            });
            entries.push(Edges { off, on });
        }
        for &function in &below {
            entry_of[function] = None;
        }
        layers.push(Layer { variable: Variable::Numbered(level), entries });
        crossing = below;
    }
    Some(Diagram { layers, ends: Table::filled(None, crossing.len()) })
}

/// With the number of levels.
fn nodes_of(manager: &BCDDManagerRef) -> (Vec<Node>, usize) {
    /// The terminal, and any number that is not in use.
    const NO_NODE: Node = Node { level: usize::MAX, children: [0; 2], holders: 0 };
    manager.with_manager_shared(|manager| {
        let mut nodes = vec![NO_NODE];
        // Children come first, so they are in the list by the time that they are referred to.
        for level in manager.levels().rev() {
            for edge in level.iter() {
                let node = manager.get_node(edge).unwrap_inner();
                let children =
                    [0, 1].map(|value| node.child(value)).map(|child| 2 * child.node_id() + child.tag().as_usize());
                for child in children {
                    nodes[child / 2].holders -= 1;
                }
                nodes.resize(nodes.len().max(edge.node_id() + 1), NO_NODE);
                nodes[edge.node_id()] =
                    Node { level: level.level_no() as usize, children, holders: node.ref_count() as isize };
            }
        }
        (nodes, manager.num_levels() as usize)
    })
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
