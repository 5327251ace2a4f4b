//! One update as sliding clauses. A rule reads the state of age 1, and gives a node of age 0.

use rustc_hash::FxHashMap;

use super::window::{Layout, Literal, Wire};
use crate::engines::sat::frames::Frames;
use crate::ids::Id;
use crate::ir::{Cones, Gate, GateId, Lit, Network};

pub struct Rules {
    pub layout: Layout,
    pub clauses: Vec<Vec<Literal>>,
}

impl Rules {
    /// A rule with covers gets a clause for each cube. The others, and the invariant, get a wire for each gate.
    /// `None` if that makes more than `most_wires`.
    pub fn new(network: &Network, frames: &Frames, most_wires: usize) -> Option<Self> {
        let wide = network.nodes().filter(|&node| frames.covers(node).is_none()).map(|node| network.rules[node]);
        let invariant = (network.invariant != Lit::TRUE).then_some(network.invariant);
        let gates = Cones::new(&network.circuit).gates(wide.chain(invariant));
        let (wires, layout) = number_wires(network, &gates);
        if !(1..=most_wires).contains(&layout.wires) {
            return None;
        }
        let literal = |lit: Lit| layout.literal(wires[&lit.gate()], 0) ^ lit.is_negated();
        let mut clauses = Vec::new();
        for gate in gates {
            let out = literal(Lit::of(gate));
            match network.circuit.gates()[gate] {
                Gate::Var(_) => {}
                Gate::False => clauses.push(vec![!out]),
                Gate::And(a, b) => {
                    let (a, b) = (literal(a), literal(b));
                    clauses.extend([vec![!out, a], vec![!out, b], vec![out, !a, !b]]);
                }
                Gate::Xor(a, b) => {
                    let (a, b) = (literal(a), literal(b));
                    clauses.extend([vec![!out, a, b], vec![!out, !a, !b], vec![out, !a, b], vec![out, a, !b]]);
                }
            }
        }
        clauses.extend(invariant.map(|invariant| vec![literal(invariant)]));
        for node in network.nodes() {
            let next = layout.literal(Wire::new(node.index()), 0);
            let Some(covers) = frames.covers(node) else {
                let rule = literal(network.rules[node]) + layout.shift(1);
                clauses.extend([vec![!next, rule], vec![next, !rule]]);
                continue;
            };
            for (value, cube) in covers.cubes() {
                let outside_cube = cube.map(|(node, is_on)| layout.literal(Wire::new(node.index()), 1) ^ is_on);
                clauses.push(outside_cube.chain([next ^ !value]).collect());
            }
        }
        Some(Self { layout, clauses })
    }
}

/// A gate that is a node has that node's wire.
fn number_wires(network: &Network, gates: &[GateId]) -> (FxHashMap<GateId, Wire>, Layout) {
    let mut wires = FxHashMap::default();
    let mut count = network.size();
    for &gate in gates {
        if let Gate::Var(node) = network.circuit.gates()[gate] {
            wires.insert(gate, Wire::new(node.index()));
        } else {
            wires.insert(gate, Wire::new(count));
            count += 1;
        }
    }
    (wires, Layout { wires: count })
}
