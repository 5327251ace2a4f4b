//! A tree of sums, which picks a component in proportion to its rate.
//!
//! The rates are its leaves. They stand in groups of eight, and each group's total is a leaf of the layer above. A group
//! keeps its running sums: the rates 2, 0 and 3 have 0, 2 and 2 before them, so a point at 2.5 of the total 5 lies in the
//! third. A jump changes a few rates, and only their groups are added up again, from scratch, so no error builds up.

use std::ops::Range;

use crate::ids::{Id, Table, define_id};
use crate::ir::ComponentId;

const WIDTH: usize = 8;

define_id!(
    /// Of one of a run's numbers.
    Place
);

define_id!(
    /// A group comes before the one that has its total.
    GroupId
);

pub struct Group {
    pub weights: Range<usize>,
    /// The first of its eight running sums.
    pub sums: usize,
    pub total: Place,
    parent: Option<GroupId>,
}

pub struct Tree {
    pub groups: Table<GroupId, Group>,
    /// From the root down: the first weight of each layer, and its first running sum.
    layers: Vec<(usize, usize)>,
    pub total: Place,
    /// The number of places that it takes. The first ones are the components' rates.
    pub size: usize,
}

impl Tree {
    pub fn new(components: usize) -> Self {
        let (mut groups, mut layers) = (Table::default(), Vec::new());
        let mut weights = 0..components.max(1);
        loop {
            let count = weights.len().div_ceil(WIDTH);
            let (first_total, first_parent) = (weights.end + WIDTH * count, groups.len() + count);
            for group in 0..count {
                groups.push(Group {
                    weights: weights.start + WIDTH * group..weights.end.min(weights.start + WIDTH * (group + 1)),
                    sums: weights.end + WIDTH * group,
                    total: Place::new(first_total + group),
                    parent: (count > 1).then(|| GroupId::new(first_parent + group / WIDTH)),
                });
            }
            layers.insert(0, (weights.start, weights.end));
            if count == 1 {
                return Self { groups, layers, total: Place::new(first_total), size: first_total + 1 };
            }
            weights = first_total..first_total + count;
        }
    }

    /// With every rate at 0. No point lies in the part of a group that has no weights.
    pub fn blank(&self) -> Vec<f64> {
        let mut numbers = vec![0.0; self.size];
        for Group { weights, sums, .. } in self.groups.iter() {
            numbers[sums + weights.len()..sums + WIDTH].fill(f64::INFINITY);
        }
        numbers
    }

    /// Those that must be added up again when the rates of `components` change, in order.
    pub fn groups_above(&self, components: &[ComponentId]) -> Vec<GroupId> {
        let way_up = |component: &ComponentId| {
            std::iter::successors(Some(GroupId::new(component.index() / WIDTH)), |&group| self.groups[group].parent)
        };
        let mut groups: Vec<GroupId> = components.iter().flat_map(way_up).collect();
        groups.sort_unstable();
        groups.dedup();
        groups
    }

    /// The component at `fraction` of the total, which is above 0. Its rate is above 0 too.
    #[inline(always)]
    pub fn pick(&self, numbers: &[f64], fraction: f64) -> ComponentId {
        let mut weight = numbers[self.total.index()];
        let (mut point, mut place) = (weight * fraction, 0);
        for &(first_weight, first_sum) in &self.layers {
            // Rounding may have put the point at the very end. Floats that are not negative sort as their bits do.
            let bits = point.to_bits().min(weight.to_bits() - 1);
            let sums: &[f64; WIDTH] =
                numbers[first_sum + WIDTH * place..].first_chunk().expect("a group has eight sums");
            let mut member = 0;
            for sum in &sums[1..] {
                member += usize::from(sum.to_bits() <= bits);
            }
            point = f64::from_bits(bits) - sums[member % WIDTH];
            place = WIDTH * place + member;
            weight = numbers[first_weight + place];
        }
        ComponentId::new(place)
    }
}

/// Makes each of up to eight `values` the sum of itself and those before it, in three rounds (Sklansky, 1960).
/// In spite of rounding the sums never fall, and a value of 0 adds nothing.
pub fn add_up<T: Copy>(values: &mut [T], mut add: impl FnMut(T, T) -> T) {
    for span in [1, 2, 4] {
        for place in (0..values.len()).filter(|place| place & span != 0) {
            values[place] = add(values[place - place % span - 1], values[place]);
        }
    }
}
