//! Three-valued simulation under every input combination at once.
//!
//! Each node starts as unknown, and becomes sure of a value once its rule is, whatever the unknown nodes do. What it
//! is sure of depends on the free inputs, so it is a BDD over them alone: with `x' = input & y`, `x` is sure to end up
//! off wherever the input is off. This decides most nodes, and so skips the first images, which are the largest.

use oxidd::BooleanFunction;

use super::manager::{Abort, Bdd, Bdds, Time};
use crate::ids::Table;
use crate::ir::{Cones, Gate, GateId, Lit, Network, NodeId};

/// The input combinations under which a wire is sure to end up off, and on.
#[derive(Clone, PartialEq)]
struct Sure {
    off: Bdd,
    on: Bdd,
}

impl Sure {
    fn and(&self, other: &Self) -> Result<Self, Abort> {
        Ok(Self { off: self.off.or(&other.off)?, on: self.on.and(&other.on)? })
    }

    fn xor(&self, other: &Self) -> Result<Self, Abort> {
        Ok(Self {
            off: self.off.and(&other.off)?.or(&self.on.and(&other.on)?)?,
            on: self.off.and(&other.on)?.or(&self.on.and(&other.off)?)?,
        })
    }
}

fn read(gates: &Table<GateId, Sure>, wire: Lit) -> Sure {
    let Sure { off, on } = gates[wire.gate()].clone();
    if wire.is_negated() { Sure { off: on, on: off } } else { Sure { off, on } }
}

/// For each node, the states in which it has the value that the inputs force on it, if any.
/// No update leaves their intersection, and every attractor lies in it.
pub fn forced_values(network: &Network, bdds: &mut Bdds) -> Result<Table<NodeId, Bdd>, Abort> {
    let unknown = Sure { off: bdds.constant(false), on: bdds.constant(false) };
    let mut nodes: Table<NodeId, Sure> = Table::filled(unknown.clone(), network.size());
    for input in network.inputs() {
        nodes[input] = Sure { off: bdds.has_value(input, false)?, on: bdds.has_value(input, true)? };
    }
    let mut cones = Cones::new(&network.circuit);
    let mut rules: Vec<(NodeId, Vec<GateId>)> = Vec::new();
    for node in network.regulators_first() {
        rules.push((node, cones.gates([network.rules[node]])));
    }
    let mut gates: Table<GateId, Sure> = Table::filled(unknown, network.circuit.size());
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for (node, cone) in &rules {
            for &id in cone {
                gates[id] = match network.circuit.gates()[id] {
                    Gate::False => Sure { off: bdds.constant(true), on: bdds.constant(false) },
                    Gate::Var(var) => nodes[var].clone(),
                    Gate::And(a, b) => read(&gates, a).and(&read(&gates, b))?,
                    Gate::Xor(a, b) => read(&gates, a).xor(&read(&gates, b))?,
                };
            }
            let sure = read(&gates, network.rules[*node]);
            has_changed |= sure != nodes[*node];
            nodes[*node] = sure;
            bdds.between_operations()?;
        }
    }
    let mut allowed = Table::default();
    for (node, sure) in nodes.entries() {
        allowed.push(bdds.is_on(node, Time::Present)?.ite(&sure.off.not()?, &sure.on.not()?)?);
    }
    Ok(allowed)
}
