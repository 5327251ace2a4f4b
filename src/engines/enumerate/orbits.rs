//! One state of each orbit of a symmetry: the least of its images, with their number as its weight.
//!
//! The nodes are put in an order, and their values are chosen in that order. As soon as those so far show that some image is
//! less, all the states that begin so are skipped: on a ring, those that begin `10`. An image that they show to be greater
//! is not looked at again. The last seven nodes vary across the lanes, where the images that are left are compared all at once.
//!
//! An image that equals the state is one of the permutations that fix it, and the orbit is the group divided by their number.

use std::cmp::Reverse;
use std::ops::Range;

use super::classes::LANE_VARS;
use super::gatherer::Weighted;
use super::key::{Key, key_bit};
use crate::ids::{Id, ids};
use crate::ir::{Network, NodeId};
use crate::jit::{LANES, Lanes};
use crate::logic::Truth;
use crate::passes::Symmetry;

/// The nodes that vary from block to block within one numbered beginning.
const INNER_VARS: usize = 8;

pub struct Orbits {
    /// A node's place is its place here.
    order: Vec<NodeId>,
    /// For each permutation but the identity, the places of the nodes that it moves, each with its image's.
    moves: Vec<Vec<(u8, u8)>>,
    /// The places before this are numbered.
    numbered: usize,
    /// The places from this on vary across the lanes.
    first_in_lanes: usize,
    /// For each lane, those of them that are on.
    lane_keys: Vec<Key>,
}

/// The moves of a permutation that have not been compared. Those before them showed no difference.
type Undecided<'a> = &'a [(u8, u8)];

impl Orbits {
    pub fn new(network: &Network, symmetry: &Symmetry) -> Self {
        let order = neighbours_together(network, symmetry);
        let places = network.renumbering(&order);
        let place_of = |node: NodeId| places[node].expect("the order has every node").index() as u8;
        let mut moves = Vec::new();
        for member in &symmetry.members[1..] {
            let pairs = order.iter().map(|&node| (place_of(node), place_of(member[node])));
            moves.push(pairs.filter(|(place, image)| place != image).collect());
        }
        let first_in_lanes = order.len().saturating_sub(LANE_VARS);
        let lane_keys =
            (0..1 << (order.len() - first_in_lanes)).map(|lane| key_at(&order[first_in_lanes..], lane)).collect();
        Self { numbered: first_in_lanes.saturating_sub(INNER_VARS), order, moves, first_in_lanes, lane_keys }
    }

    /// The number of beginnings.
    pub fn count(&self) -> u64 {
        1 << self.numbered
    }

    /// About how many orbits there are.
    pub fn states(&self) -> u64 {
        (1u64 << self.order.len()).div_ceil(self.moves.len() as u64 + 1)
    }

    /// Numbers that determine the states of each beginning.
    pub fn describe(&self) -> Vec<u64> {
        let moves = self.moves.iter().flatten().map(|&(place, image)| u64::from(u16::from_be_bytes([place, image])));
        self.order.iter().map(|node| node.index() as u64).chain([self.count()]).chain(moves).collect()
    }

    pub fn add_states(&self, beginnings: Range<u64>, states: &mut Vec<Weighted>) {
        /// Least states mostly begin with zeros. An odd factor spreads those evenly over the numbers, and so over shards.
        const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
        let all: Vec<Undecided> = self.moves.iter().map(Vec::as_slice).collect();
        let mut left = vec![Vec::new(); self.first_in_lanes - self.numbered + 1];
        for number in beginnings {
            let values = number.wrapping_mul(SPREAD) & (self.count() - 1);
            self.descend(values, self.numbered, &all, &mut left, states);
        }
    }

    /// The first `known` places have `values`, the last of them in the lowest bit. `left` is working space for each place to come.
    fn descend<'a>(
        &self,
        values: u64,
        known: usize,
        undecided: &[Undecided<'a>],
        left: &mut [Vec<Undecided<'a>>],
        states: &mut Vec<Weighted>,
    ) {
        let (still_undecided, later) = left.split_first_mut().expect("there is space for each place");
        if !may_be_least(values, known, undecided, still_undecided) {
            return;
        }
        if known == self.first_in_lanes {
            return self.add_block(values, still_undecided, states);
        }
        for value in [0, 1] {
            self.descend((values << 1) | value, known + 1, still_undecided, later, states);
        }
    }

    fn add_block(&self, values: u64, undecided: &[Undecided], states: &mut Vec<Weighted>) {
        let mut rows = [Lanes::NONE; Key::BITS as usize];
        let (fixed, varying) = rows[..self.order.len()].split_at_mut(self.first_in_lanes);
        for (bit, row) in fixed.iter_mut().rev().enumerate() {
            *row = Lanes::splat((values >> bit) & 1 == 1);
        }
        for (bit, row) in varying.iter_mut().rev().enumerate() {
            *row = Lanes([Truth::column(bit, 0), Truth::column(bit, 1)]);
        }
        let mut are_least = Lanes::first(self.lane_keys.len());
        let mut fixing = [1u16; LANES];
        for moves in undecided {
            let mut are_equal = are_least;
            for &(place, image) in *moves {
                let [own, other] = [place, image].map(|place| rows[usize::from(place) % rows.len()]);
                are_least = are_least & !(are_equal & own & !other);
                are_equal = are_equal & !(own ^ other);
                if are_equal == Lanes::NONE {
                    break;
                }
            }
            if are_least == Lanes::NONE {
                return;
            }
            for lane in are_equal.ones() {
                fixing[lane] += 1;
            }
        }
        let shared = key_at(&self.order[..self.first_in_lanes], values);
        let order = self.moves.len() as u64 + 1;
        for lane in are_least.ones() {
            let weight = if fixing[lane] == 1 { order } else { order / u64::from(fixing[lane]) };
            states.push(Weighted { key: shared | self.lane_keys[lane], weight });
        }
    }
}

/// Whether no image is less, as far as the `known` places show. If so, `left` is made those that they do not show to be greater.
fn may_be_least<'a>(values: u64, known: usize, undecided: &[Undecided<'a>], left: &mut Vec<Undecided<'a>>) -> bool {
    let value_at = |place: u8| (values >> (known - 1 - usize::from(place))) & 1;
    left.clear();
    for &(mut moves) in undecided {
        loop {
            match moves.split_first() {
                Some((&(place, image), rest)) if usize::from(place.max(image)) < known => {
                    if value_at(image) < value_at(place) {
                        return false;
                    }
                    if value_at(image) > value_at(place) {
                        break;
                    }
                    moves = rest;
                }
                _ => {
                    left.push(moves);
                    break;
                }
            }
        }
    }
    true
}

/// The key in which `nodes` have `values`, the last of them in the lowest bit.
fn key_at(nodes: &[NodeId], values: u64) -> Key {
    nodes.iter().rev().enumerate().map(|(bit, &node)| ((values >> bit) & 1) * key_bit(node)).sum()
}

/// Breadth first through the interaction graph. The images of the first nodes then lie together too, and so are known early.
/// Nodes that nothing moves come last.
fn neighbours_together(network: &Network, symmetry: &Symmetry) -> Vec<NodeId> {
    let supports = network.supports();
    let moved_by = |node: NodeId| symmetry.members.iter().filter(|member| member[node] != node).count();
    let mut roots: Vec<NodeId> = ids(network.size()).collect();
    roots.sort_by_cached_key(|&node| Reverse(moved_by(node)));
    let mut order: Vec<NodeId> = Vec::new();
    for done in 0..network.size() {
        if done == order.len() {
            order.extend(roots.iter().copied().find(|root| !order.contains(root)));
        }
        let node = order[done];
        for other in network.nodes() {
            if (supports[node].contains(&other) || supports[other].contains(&node)) && !order.contains(&other) {
                order.push(other);
            }
        }
    }
    order.sort_by_cached_key(|&node| moved_by(node) == 0);
    order
}
