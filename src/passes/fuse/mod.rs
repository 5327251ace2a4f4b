//! Local fusion: a few nodes fit in one fewer if they only ever take half of their joint
//! values, or if their readers only tell half of those apart.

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

/// Joint values then fit one word.
const LARGEST_GROUP: usize = 6;
/// A longer code would make rules unreadable, and slow every engine but enumeration.
const MOST_CODE_GATES: usize = 8;
const MOST_NEIGHBOURS: usize = 24;
const MOST_NODES: usize = 5_000;
const MOST_GATES: usize = 100_000;

struct Wiring<'a> {
    network: &'a Network,
    supports: Table<NodeId, Vec<NodeId>>,
    readers: Table<NodeId, Vec<NodeId>>,
}

/// One of the two reasons for which nodes can be fused.
trait Redundancy {
    /// The nodes that are worth grouping with `node`.
    fn neighbours(&self, node: NodeId) -> Vec<NodeId>;
    /// A quick lower bound on the number of classes.
    fn estimate(&mut self, group: &[NodeId]) -> usize;
    fn classes(&mut self, group: &[NodeId]) -> Option<Classes>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Available,
    /// It may steer a code, but keeps its own values.
    Kept,
    Recoded,
}

pub fn fuse(network: &Network, pinned: &[NodeId]) -> Option<Rewrite> {
    if network.size() > MOST_NODES || network.circuit.size() > MOST_GATES {
        return None;
    }
    let supports = network.supports();
    let mut readers = Table::filled(Vec::new(), network.variables());
    supports.entries().for_each(|(node, support)| support.iter().for_each(|&var| readers[var].push(node)));
    let wiring = Wiring { network, supports, readers };
    let mut roles = Table::filled(Role::Available, network.size());
    network.inputs().chain(pinned.iter().copied()).for_each(|node| roles[node] = Role::Kept);
    // The two kinds are not mixed in one step: each was proved of the network as it stands.
    let mut codes = find_codes(&mut Readings::new(&wiring), &mut roles);
    if codes.is_empty() {
        codes = find_codes(&mut JointValues::new(&wiring), &mut roles);
    }
    (!codes.is_empty()).then(|| recode(network, &codes, &roles))
}

fn find_codes(redundancy: &mut impl Redundancy, roles: &mut Table<NodeId, Role>) -> Vec<Code> {
    let mut codes = Vec::new();
    for seed in roles.ids() {
        if let Some(code) =
            Some(seed).filter(|&seed| roles[seed] == Role::Available).and_then(|seed| grow(seed, redundancy, roles))
        {
            code.kept.iter().for_each(|&node| roles[node] = Role::Kept);
            code.recoded.iter().for_each(|&node| roles[node] = Role::Recoded);
            codes.push(code);
        }
    }
    codes
}

/// Adds the neighbour that brings the fewest new classes, until the group fits a shorter code.
fn grow(seed: NodeId, redundancy: &mut impl Redundancy, roles: &Table<NodeId, Role>) -> Option<Code> {
    let (mut group, mut neighbours) = (vec![seed], Vec::new());
    while group.len() < LARGEST_GROUP {
        for neighbour in redundancy.neighbours(group[group.len() - 1]) {
            if neighbours.len() < MOST_NEIGHBOURS
                && roles[neighbour] != Role::Recoded
                && !group.contains(&neighbour)
                && !neighbours.contains(&neighbour)
            {
                neighbours.push(neighbour);
            }
        }
        let mut options: Vec<(usize, NodeId)> =
            neighbours.iter().map(|&node| (redundancy.estimate(&[&group[..], &[node]].concat()), node)).collect();
        options.sort_unstable();
        for &(_, node) in options.iter().take_while(|option| option.0 <= 1 << group.len()).take(3) {
            let whole = [&group[..], &[node]].concat();
            let code = redundancy
                .classes(&whole)
                .and_then(|classes| Code::find(&whole, &classes, |node| roles[node] == Role::Kept));
            if code.as_ref().is_some_and(|code| code.gates() <= MOST_CODE_GATES) {
                return code;
            }
        }
        let &(_, best) = options.first()?;
        neighbours.retain(|&node| node != best);
        group.push(best);
    }
    None
}

fn recode(network: &Network, codes: &[Code], roles: &Table<NodeId, Role>) -> Rewrite {
    let kept: Vec<NodeId> = network.nodes().filter(|&node| roles[node] != Role::Recoded).collect();
    let mut decoder = Decoder { old_nodes: Table::filled(Lit::FALSE, network.size()), ..Decoder::default() };
    for (new, &old) in kept.iter().enumerate() {
        decoder.old_nodes[old] = decoder.circuit.var(NodeId::new(new));
    }
    let (mut old, mut meaning) = (network.clone(), WaveMap::selecting(network.size(), &kept));
    let mut rules: Vec<Lit> = kept.iter().map(|&node| network.rules[node]).collect();
    for code in codes {
        let digits: Vec<Lit> =
            (0..code.digits()).map(|digit| decoder.circuit.var(NodeId::new(rules.len() + digit))).collect();
        let steering: Vec<Lit> = code.kept.iter().map(|&node| decoder.old_nodes[node]).collect();
        for (&node, wire) in code.recoded.iter().zip(code.decode(&steering, &digits, &mut decoder.circuit)) {
            decoder.old_nodes[node] = wire;
        }
        rules.extend(code.encode(&mut old.circuit, |_, node| network.rules[node]));
        code.encode(&mut meaning.circuit, Circuit::var).into_iter().for_each(|wire| meaning.push_wire(wire));
    }
    let new = decoder.network(&old, &rules);
    // Decoding may give a state that is only equivalent to one on the attractor; its successor is on it.
    let (mut copier, decoded) = (Copier::new(&network.circuit), decoder.old_nodes.clone());
    let value_of = |_: &mut Circuit, var: NodeId| decoded.get(var.index()).copied().unwrap_or(Lit::FALSE);
    decoder.old_nodes = network.rules.map(|&rule| copier.copy(rule, &mut decoder.circuit, value_of));
    Rewrite { network: new, lift: decoder.into_lift(rules.len()), meaning }
}
