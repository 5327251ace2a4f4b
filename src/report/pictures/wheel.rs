//! Lays out one basin as a wheel: the attractor at the hub, and a ring for each number of updates from it.
//!
//! A state has one successor, so the transients are trees whose roots are on the cycle. Each state gets a
//! wedge of the wheel, sits in the middle of it, and divides it among its predecessors by their numbers of
//! leaves. Wedges do not overlap, so neither do subtrees. A fixed point with two predecessors, whose trees
//! have one leaf and three, gives them a quarter and three quarters of the wheel.
//!
//! The angles come first. Each ring is then made wide enough for its two closest states.

use std::f64::consts::TAU;

use super::geometry::{Point, greatest, least, point};
use crate::ids::Table;
use crate::study::StateId;

/// The transient states that lead to each state.
pub type Predecessors = Table<StateId, Vec<StateId>>;

/// How states are drawn.
#[derive(Clone, Copy)]
pub struct Discs {
    pub radius: f64,
    pub are_labelled: bool,
}

pub struct Wheel {
    /// Each state, relative to the hub.
    pub places: Vec<(StateId, Point)>,
    /// The corners of a box around the whole.
    pub low: Point,
    pub high: Point,
}

/// A state of the basin.
#[derive(Clone, Copy)]
struct Member {
    state: StateId,
    /// The updates from it to the cycle.
    depth: usize,
    /// The place of its successor among the members, unless it is on the cycle.
    parent: Option<usize>,
}

struct Wedge {
    /// The angle from which it has not yet been given out.
    free_from: f64,
    width: f64,
}

impl Wedge {
    /// Gives out the next `width`, and returns the middle of that.
    fn take(&mut self, width: f64) -> f64 {
        let middle = self.free_from + width / 2.0;
        self.free_from += width;
        middle
    }
}

impl Wheel {
    pub fn new(cycle: &[StateId], predecessors: &Predecessors, discs: Discs) -> Self {
        let members = members(cycle, predecessors);
        let angles = angles(&members, &leaves(&members, predecessors), cycle.len());
        let radii = ring_radii(&members, &angles, discs);
        let place = |(member, angle): (&Member, f64)| (member.state, Point::polar(radii[member.depth], angle));
        let places: Vec<(StateId, Point)> = members.iter().zip(angles).map(place).collect();
        let padding = point(discs.radius + 4.0, discs.radius + 4.0);
        let low = least(places.iter().map(|&(_, at)| at)) - padding;
        let high = greatest(places.iter().map(|&(_, at)| at)) + padding;
        Self { places, low, high }
    }
}

/// Breadth first from the cycle, so each ring is together and in the order of its angles.
fn members(cycle: &[StateId], predecessors: &Predecessors) -> Vec<Member> {
    let mut members: Vec<Member> = cycle.iter().map(|&state| Member { state, depth: 0, parent: None }).collect();
    let mut place = 0;
    while let Some(&member) = members.get(place) {
        for &state in &predecessors[member.state] {
            members.push(Member { state, depth: member.depth + 1, parent: Some(place) });
        }
        place += 1;
    }
    members
}

/// The number of leaves in each member's tree.
fn leaves(members: &[Member], predecessors: &Predecessors) -> Vec<f64> {
    let mut leaves = vec![0.0; members.len()];
    for (place, member) in members.iter().enumerate().rev() {
        if predecessors[member.state].is_empty() {
            leaves[place] = 1.0;
        }
        if let Some(parent) = member.parent {
            leaves[parent] += leaves[place];
        }
    }
    leaves
}

fn angles(members: &[Member], leaves: &[f64], period: usize) -> Vec<f64> {
    let all_leaves: f64 = leaves[..period].iter().sum();
    let mut whole = Wedge { free_from: 0.0, width: TAU };
    let mut wedges: Vec<Wedge> = Vec::new();
    let mut angles = Vec::new();
    for (member, &own_leaves) in members.iter().zip(leaves) {
        let width = match member.parent {
            // The states of the cycle share half of the wheel evenly, so that none is squeezed out.
            None => whole.width * (own_leaves / all_leaves + 1.0 / period as f64) / 2.0,
            Some(parent) => wedges[parent].width * own_leaves / leaves[parent],
        };
        let middle = match member.parent {
            None => whole.take(width),
            Some(parent) => wedges[parent].take(width),
        };
        // In a wider wedge, arcs would cross the hub.
        let is_hub = member.depth == 0 && period == 1;
        let width = if is_hub { width } else { width.min(TAU / 3.0) };
        wedges.push(Wedge { free_from: middle - width / 2.0, width });
        angles.push(middle);
    }
    angles
}

fn ring_radii(members: &[Member], angles: &[f64], discs: Discs) -> Vec<f64> {
    let mut radii: Vec<f64> = Vec::new();
    let mut start = 0;
    for ring in members.chunk_by(|a, b| a.depth == b.depth) {
        let end = start + ring.len();
        radii.push(ring_radius(&angles[start..end], radii.last().copied(), discs));
        start = end;
    }
    radii
}

/// `inner` is the radius of the ring inside this one, if there is one.
fn ring_radius(angles: &[f64], inner: Option<f64>, discs: Discs) -> f64 {
    let diameter = 2.0 * discs.radius;
    let spacing = diameter + if discs.are_labelled { 16.0 } else { 20.0 };
    if angles.len() == 1 {
        return inner.map_or(0.0, |inner| inner + spacing);
    }
    // The distance between the closest neighbours, on a ring of radius 1.
    let chord = 2.0 * (narrowest_gap(angles) / 2.0).sin();
    let Some(inner) = inner else { return (spacing + 8.0) / chord };
    let needed = if discs.are_labelled {
        (diameter + 3.0) / chord
    } else {
        // Dots may crowd, or the wheel would be vast.
        (diameter / chord).min(inner + 1.5 * spacing)
    };
    needed.max(inner + spacing)
}

/// Between neighbours among rising `angles`, where the last is next to the first.
fn narrowest_gap(angles: &[f64]) -> f64 {
    let last_to_first = TAU + angles[0] - angles[angles.len() - 1];
    angles.windows(2).map(|pair| pair[1] - pair[0]).fold(last_to_first.min(TAU / 2.0), f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::{Id, ids};

    const DOTS: Discs = Discs { radius: 2.5, are_labelled: false };

    fn predecessors(lists: &[&[usize]]) -> Predecessors {
        lists.iter().map(|list| list.iter().copied().map(StateId::new).collect()).collect()
    }

    #[test]
    fn a_wedge_is_divided_by_leaves() {
        let predecessors = predecessors(&[&[1, 2], &[], &[3, 4, 5], &[], &[], &[]]);
        let members = members(&[StateId::new(0)], &predecessors);
        let leaves = leaves(&members, &predecessors);
        assert_eq!(leaves, [4.0, 1.0, 3.0, 1.0, 1.0, 1.0]);
        // The three leaves share only a third of the wheel, around their parent.
        let degrees: Vec<f64> = angles(&members, &leaves, 1).iter().map(|angle| angle.to_degrees().round()).collect();
        assert_eq!(degrees, [180.0, 45.0, 225.0, 185.0, 225.0, 265.0]);
    }

    #[test]
    fn a_fixed_point_is_the_hub_and_a_chain_steps_out_evenly() {
        let wheel = Wheel::new(&[StateId::new(0)], &predecessors(&[&[1], &[2], &[]]), DOTS);
        let distances: Vec<f64> = wheel.places.iter().map(|(_, at)| at.length().round()).collect();
        assert_eq!(distances, [0.0, 25.0, 50.0]);
    }

    #[test]
    fn neighbours_on_a_cycle_are_as_far_apart_whatever_its_period() {
        for period in [2, 3, 50] {
            let cycle: Vec<StateId> = ids(period).collect();
            let wheel = Wheel::new(&cycle, &Table::filled(Vec::new(), period), DOTS);
            let places: Vec<Point> = wheel.places.iter().map(|&(_, at)| at).collect();
            assert_eq!((places[1] - places[0]).length().round(), 33.0);
        }
    }
}
