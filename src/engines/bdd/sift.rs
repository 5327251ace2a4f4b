//! Rudell's sifting: moves each variable to the place where the diagrams are smallest.

use oxidd::bcdd::BCDDManagerRef;
use oxidd::{Manager, ManagerRef, VarNo};
use oxidd_core::LevelView;

use crate::watch::Watch;

/// Moves the variables of a node together, and returns the number of diagram nodes left.
pub fn sift(manager: &BCDDManagerRef, copies: usize, watch: &Watch) -> usize {
    manager.with_manager_exclusive(|manager| {
        manager.reorder(|manager| {
            let mut order: Vec<VarNo> = (0..manager.num_levels()).map(|level| manager.level_to_var(level)).collect();
            let groups = order.len() / copies;
            let width = |group: usize| {
                (0..copies).map(|copy| manager.level((group * copies + copy) as u32).len()).sum::<usize>()
            };
            let mut busiest: Vec<(usize, VarNo)> =
                (0..groups).map(|group| (width(group), order[group * copies])).collect();
            busiest.sort_unstable_by(|a, b| b.cmp(a));
            let mut size = manager.num_inner_nodes();
            for (_, var) in busiest.into_iter().take_while(|_| watch.check().is_ok()) {
                let start = manager.var_to_level(var) as usize / copies;
                let (mut place, mut best) = (start, start);
                let mut move_to = |to: usize| {
                    let span = &mut order[place.min(to) * copies..(place.max(to) + 1) * copies];
                    if to > place {
                        span.rotate_left(copies)
                    } else {
                        span.rotate_right(copies)
                    }
                    place = to;
                    oxidd_reorder::set_var_order_seq(manager, &order);
                    manager.num_inner_nodes()
                };
                let (down, up): (Vec<usize>, Vec<usize>) = ((start + 1..groups).collect(), (0..start).rev().collect());
                for direction in [down, up] {
                    for to in direction {
                        let now = move_to(to);
                        if now < size {
                            (size, best) = (now, to);
                        } else if now > size + size / 16 {
                            break;
                        }
                    }
                }
                size = move_to(best);
            }
            size
        })
    })
}
