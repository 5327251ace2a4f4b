//! Local fusion: a few nodes fit in one fewer if their joint values fall into at most half as many classes.
//!
//! There are two ways for that to happen. The nodes may only ever take half of their `joint_values`: if at most one of
//! `a`, `b` and `c` is on after an update, then four of the eight values occur. Or their `readings` may tell only half
//! apart: if every rule reads `a` and `b` as `a & b`, then there are two classes. Either way the next state follows
//! from the class, so the network can store a `code` for that, and `recode` says why the attractors are kept.
//!
//! Groups are grown greedily from each node in turn, by the neighbour that brings the fewest new classes.

mod code;
mod joint_values;
mod readings;

use code::{Classes, Code};
use joint_values::JointValues;
use readings::Readings;

use super::recode::Decoder;
use super::{Rewrite, WaveMap};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Copier, Lit, Network, NodeId};
use crate::watch::Watch;

/// Joint values then fit one word.
const LARGEST_GROUP: usize = 6;
/// A longer code would make rules unreadable, and slow every engine but enumeration.
const MOST_CODE_GATES: usize = 8;
const MOST_NEIGHBOURS: usize = 24;
/// How many of the best neighbours are tried for a code at each size of a group.
const MOST_TRIES: usize = 3;
const MOST_NODES: usize = 5_000;
const MOST_GATES: usize = 100_000;

struct Wiring<'a> {
    network: &'a Network,
    supports: Table<NodeId, Vec<NodeId>>,
    readers: Table<NodeId, Vec<NodeId>>,
}

impl<'a> Wiring<'a> {
    fn new(network: &'a Network) -> Self {
        let supports = network.supports();
        let mut readers = Table::filled(Vec::new(), network.variables());
        for (node, support) in supports.entries() {
            for &var in support {
                readers[var].push(node);
            }
        }
        Self { network, supports, readers }
    }
}

/// One of the two reasons for which nodes can be fused.
trait Redundancy {
    /// The nodes that are worth grouping with `node`.
    fn neighbours(&self, node: NodeId) -> Vec<NodeId>;
    /// A quick lower bound on the number of classes.
    fn estimate(&mut self, group: &[NodeId]) -> usize;
    /// `None` if they are not known, or known to be too many.
    fn classes(&mut self, group: &[NodeId]) -> Option<Classes>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Available,
    /// It may steer a code, but keeps its own values.
    Kept,
    Recoded,
}

pub fn fuse(network: &Network, pinned: &[NodeId], watch: &Watch) -> Option<Rewrite> {
    if network.size() > MOST_NODES || network.circuit.size() > MOST_GATES {
        return None;
    }
    let wiring = Wiring::new(network);
    let mut roles = Table::filled(Role::Available, network.size());
    for node in network.inputs().chain(pinned.iter().copied()) {
        roles[node] = Role::Kept;
    }
    // The two kinds are not mixed in one step: each was proved of the network as it stands.
    let mut codes = find_codes(&mut Readings::new(&wiring), &mut roles, watch);
    if codes.is_empty() {
        codes = find_codes(&mut JointValues::new(&wiring), &mut roles, watch);
    }
    if codes.is_empty() {
        return None;
    }
    Some(apply_codes(network, &codes, &roles))
}

fn find_codes(redundancy: &mut impl Redundancy, roles: &mut Table<NodeId, Role>, watch: &Watch) -> Vec<Code> {
    let mut codes = Vec::new();
    for seed in roles.ids() {
        if watch.is_stopped() {
            break;
        }
        if roles[seed] != Role::Available {
            continue;
        }
        let Some(code) = grow(seed, redundancy, roles) else { continue };
        for &node in &code.kept {
            roles[node] = Role::Kept;
        }
        for &node in &code.recoded {
            roles[node] = Role::Recoded;
        }
        codes.push(code);
    }
    codes
}

/// A node that might join a group. The least is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    estimated_classes: usize,
    node: NodeId,
}

/// Adds the neighbour that brings the fewest new classes, until the group fits a shorter code.
fn grow(seed: NodeId, redundancy: &mut impl Redundancy, roles: &Table<NodeId, Role>) -> Option<Code> {
    let mut group = vec![seed];
    let mut neighbours = Vec::new();
    while group.len() < LARGEST_GROUP {
        let newest = group[group.len() - 1];
        for neighbour in redundancy.neighbours(newest) {
            if neighbours.len() == MOST_NEIGHBOURS {
                break;
            }
            if roles[neighbour] != Role::Recoded && !group.contains(&neighbour) && !neighbours.contains(&neighbour) {
                neighbours.push(neighbour);
            }
        }
        let mut candidates = Vec::with_capacity(neighbours.len());
        for &node in &neighbours {
            candidates.push(Candidate { estimated_classes: redundancy.estimate(&joined(&group, node)), node });
        }
        candidates.sort_unstable();
        // With one more node, the classes must still fit in as many nodes as the group has now.
        let room = 1 << group.len();
        for candidate in candidates.iter().take(MOST_TRIES) {
            if candidate.estimated_classes > room {
                break;
            }
            if let Some(code) = small_code(&joined(&group, candidate.node), redundancy, roles) {
                return Some(code);
            }
        }
        let best = candidates.first()?.node;
        neighbours.retain(|&node| node != best);
        group.push(best);
    }
    None
}

fn joined(group: &[NodeId], node: NodeId) -> Vec<NodeId> {
    [group, &[node]].concat()
}

fn small_code(group: &[NodeId], redundancy: &mut impl Redundancy, roles: &Table<NodeId, Role>) -> Option<Code> {
    let classes = redundancy.classes(group)?;
    let code = Code::find(group, &classes, |node| roles[node] == Role::Kept)?;
    if code.gates() <= MOST_CODE_GATES { Some(code) } else { None }
}

/// The new nodes are those that keep their values, and then the digits of each code.
fn apply_codes(network: &Network, codes: &[Code], roles: &Table<NodeId, Role>) -> Rewrite {
    let kept: Vec<NodeId> = network.nodes().filter(|&node| roles[node] != Role::Recoded).collect();
    let mut decoder = Decoder::keeping(&kept, network.size());
    let mut meaning = WaveMap::selecting(network.size(), &kept);
    let mut with_encoders = network.clone();
    let mut rules: Vec<Lit> = kept.iter().map(|&node| network.rules[node]).collect();
    for code in codes {
        add_decoding(code, rules.len(), &mut decoder);
        rules.extend(code.encode(&mut with_encoders.circuit, |_, node| network.rules[node]));
        for digit in code.encode(&mut meaning.circuit, Circuit::var) {
            meaning.push_wire(digit);
        }
    }
    let fused = decoder.network(&with_encoders, &rules);
    // Decoding may give a state that is only equivalent to one on the attractor; its successor is on it.
    let lift = followed_by_update(decoder, network).into_lift(rules.len());
    Rewrite { network: fused, lift, meaning }
}

/// The digits of `code` are the new nodes from `first_digit` on.
fn add_decoding(code: &Code, first_digit: usize, decoder: &mut Decoder) {
    let mut digits = Vec::with_capacity(code.digits());
    for digit in 0..code.digits() {
        digits.push(decoder.circuit.var(NodeId::new(first_digit + digit)));
    }
    let steering: Vec<Lit> = code.kept.iter().map(|&node| decoder.old_nodes[node]).collect();
    let decoded = code.decode(&steering, &digits, &mut decoder.circuit);
    for (&node, wire) in code.recoded.iter().zip(decoded) {
        decoder.old_nodes[node] = wire;
    }
}

fn followed_by_update(decoder: Decoder, network: &Network) -> Decoder {
    let Decoder { mut circuit, old_nodes: decoded } = decoder;
    let value_of = |_: &mut Circuit, var: NodeId| if network.is_node(var) { decoded[var] } else { Lit::FALSE };
    let mut copier = Copier::new(&network.circuit);
    let mut old_nodes = network.rules.clone();
    for wire in old_nodes.iter_mut() {
        *wire = copier.copy(*wire, &mut circuit, value_of);
    }
    Decoder { circuit, old_nodes }
}
