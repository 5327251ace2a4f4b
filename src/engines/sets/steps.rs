//! A system's steps, in the form that sets of states take them.

use std::ops::Range;

use crate::engines::Bounds;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, ComponentId, Cones, Copier, Level, Levels, Lit, Network, NodeId};
use crate::system::System;

/// Where `guard` holds, a step may flip `bits`, which are of one component.
pub struct Flip {
    pub guard: Lit,
    pub bits: Range<usize>,
}

pub struct Steps {
    pub circuit: Circuit,
    /// The bits of a component stay side by side.
    pub levels: Levels,
    pub kind: StepKind,
}

pub enum StepKind {
    /// Each state has one successor, by these rules.
    Together(Table<NodeId, Lit>),
    Flips(Vec<Flip>),
}

impl Steps {
    /// The wires of the system's circuit are wires of this one. Under asynchronous update only `moving` are updated.
    pub fn of(system: &System, moving: &[ComponentId]) -> Self {
        let System { network, levels, .. } = system;
        let mut circuit = network.circuit.clone();
        if system.is_deterministic() {
            return Self { circuit, levels: levels.clone(), kind: StepKind::Together(network.rules.clone()) };
        }
        let mut flips = Vec::new();
        for &component in moving {
            let bits: Vec<NodeId> = levels.bits(component).collect();
            let now: Vec<Lit> = bits.iter().map(|&bit| circuit.var(bit)).collect();
            let next: Vec<Lit> = bits.iter().map(|&bit| network.rules[bit]).collect();
            let first = bits[0].index();
            if !system.has_jumps {
                let flip = |place: usize| Flip {
                    guard: circuit.xor(now[place], next[place]),
                    bits: first + place..first + place + 1,
                };
                flips.extend((0..bits.len()).map(flip));
                continue;
            }
            // The bits that differ are those between the two levels.
            let differs: Vec<Lit> = now.iter().zip(&next).map(|(&now, &next)| circuit.xor(now, next)).collect();
            for end in 1..=bits.len() {
                for start in 0..end {
                    let pattern =
                        differs.iter().enumerate().map(|(place, &differs)| differs ^ !(start..end).contains(&place));
                    flips.push(Flip { guard: circuit.all(pattern), bits: first + start..first + end });
                }
            }
        }
        Self { circuit, levels: levels.clone(), kind: StepKind::Flips(flips) }
    }

    /// The most permissive update, as an asynchronous one (Paulevé, Kolčák, Chatain and Haar, 2020). Bit `b` becomes two:
    /// `2b` is its value, or the value that it is on its way to, and `2b + 1` says whether it is on its way.
    pub fn most_permissive(bounds: &Bounds) -> Self {
        let size = bounds.nodes.len();
        let mut circuit = Circuit::default();
        let pair = |circuit: &mut Circuit, bit: usize| [2 * bit, 2 * bit + 1].map(|var| circuit.var(NodeId::new(var)));
        let corner = |circuit: &mut Circuit, var: NodeId| {
            let [value, is_changing] = pair(circuit, var.index() % size);
            if var.index() < size { circuit.and(value, !is_changing) } else { circuit.or(value, is_changing) }
        };
        let mut copier = Copier::new(&bounds.circuit);
        let mut flips = Vec::new();
        for (bit, rule) in bounds.rules.iter().enumerate() {
            let [low, high] = [rule.low, rule.high].map(|wire| copier.copy(wire, &mut circuit, corner));
            let [value, is_changing] = pair(&mut circuit, bit);
            let can_turn = circuit.select(value, !low, high);
            flips.push(Flip { guard: circuit.and(can_turn, !is_changing), bits: 2 * bit..2 * bit + 2 });
            flips.push(Flip { guard: circuit.and(can_turn, is_changing), bits: 2 * bit..2 * bit + 1 });
            flips.push(Flip { guard: is_changing, bits: 2 * bit + 1..2 * bit + 2 });
        }
        let two_bits = Level::new(2).expect("it is a level");
        Self { circuit, levels: std::iter::repeat_n(two_bits, size).collect(), kind: StepKind::Flips(flips) }
    }

    /// A network with a node for each component, which reads what the component's steps do.
    pub(super) fn skeleton(&self) -> Network {
        let wires: Vec<(usize, Lit)> = match &self.kind {
            StepKind::Together(rules) => rules.iter().copied().enumerate().collect(),
            StepKind::Flips(flips) => flips.iter().map(|flip| (flip.bits.start, flip.guard)).collect(),
        };
        let owner = |bit: NodeId| NodeId::new(self.levels.owner(bit).index());
        let mut cones = Cones::new(&self.circuit);
        let mut skeleton = Network::new(Circuit::default(), Table::filled(Lit::FALSE, self.levels.components().len()));
        for (bit, wire) in wires {
            let target = owner(NodeId::new(bit));
            for regulator in cones.support(wire) {
                let read = skeleton.circuit.var(owner(regulator));
                skeleton.rules[target] = skeleton.circuit.or(skeleton.rules[target], read);
            }
        }
        skeleton
    }

    /// The bits of the nodes of the skeleton.
    pub(super) fn bits_in(&self, order: &[NodeId]) -> Vec<NodeId> {
        order.iter().flat_map(|node| self.levels.bits(ComponentId::new(node.index()))).collect()
    }
}
