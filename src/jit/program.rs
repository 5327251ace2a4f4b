//! The update as a straight line of vector instructions.
//!
//! No instruction negates. A value may be held as its complement, and each gate picks
//! the one of and, and-not and or that fits how its operands are held.

use super::Lanes;
use super::share::regrouped;
use crate::ids::{Id, Table, define_id};
use crate::ir::{Cones, Gate, GateId, Lit, Network, NodeId};

define_id!(
    /// The nodes come first, then zero, then one for each instruction.
    Slot
);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    And,
    /// The first operand and not the second.
    AndNot,
    Or,
    Xor,
}

#[derive(Clone, Copy)]
pub struct Instruction {
    pub operation: Operation,
    pub operands: [Slot; 2],
}

/// A slot's value, or its complement.
#[derive(Clone, Copy, Default)]
pub struct Held {
    pub slot: Slot,
    pub is_negated: bool,
}

pub struct Program {
    pub instructions: Vec<Instruction>,
    pub results: Table<NodeId, Held>,
}

impl Program {
    /// The shorter of the program as the rules are written, and with their chains regrouped.
    pub fn shortest(network: &Network) -> Self {
        std::cmp::min_by_key(Self::new(network), Self::new(&regrouped(network)), |program| program.instructions.len())
    }

    /// Rules are computed one after another, depth first, which keeps few values alive.
    pub fn new(network: &Network) -> Self {
        let mut held = Table::<GateId, Held>::filled(Held::default(), network.circuit.size());
        let read = |held: &Table<GateId, Held>, lit: Lit| Held {
            is_negated: held[lit.gate()].is_negated != lit.is_negated(),
            ..held[lit.gate()]
        };
        let mut instructions = Vec::new();
        for id in Cones::new(&network.circuit).gates(network.rules.iter().copied()) {
            let mut emit = |operation, a: Held, b: Held, is_negated| {
                instructions.push(Instruction { operation, operands: [a.slot, b.slot] });
                Held { slot: Slot::new(network.size() + instructions.len()), is_negated }
            };
            held[id] = match network.circuit.gates()[id] {
                Gate::False => Held { slot: Slot::new(network.size()), is_negated: false },
                Gate::Var(node) => Held { slot: Slot::new(node.index()), is_negated: false },
                Gate::Xor(a, b) => {
                    let (a, b) = (read(&held, a), read(&held, b));
                    emit(Operation::Xor, a, b, a.is_negated != b.is_negated)
                }
                Gate::And(a, b) => match (read(&held, a), read(&held, b)) {
                    (a, b) if a.is_negated && b.is_negated => emit(Operation::Or, a, b, true),
                    (a, b) | (b, a) if b.is_negated => emit(Operation::AndNot, a, b, false),
                    (a, b) => emit(Operation::And, a, b, false),
                },
            };
        }
        Self { instructions, results: network.rules.map(|&rule| read(&held, rule)) }
    }

    pub fn size(&self) -> usize {
        self.results.len()
    }

    /// Updates whole blocks without compiling, which is sooner done when they are few.
    pub fn interpret(&self, from: &[Lanes], to: &mut [Lanes], slots: &mut Vec<Lanes>) {
        let size = self.size();
        slots.resize(size + 1 + self.instructions.len(), Lanes::NONE);
        slots[size] = Lanes::NONE;
        for (from, to) in from.chunks_exact(size).zip(to.chunks_exact_mut(size)) {
            slots[..size].copy_from_slice(from);
            for (place, &Instruction { operation, operands: [a, b] }) in self.instructions.iter().enumerate() {
                // Each operation is an xor of a, b and their product, which needs no branch.
                const TERMS: [[Lanes; 3]; 4] = {
                    let (no, yes) = (Lanes::NONE, Lanes::ALL);
                    [[no, no, yes], [yes, no, yes], [yes, yes, yes], [yes, yes, no]]
                };
                let (a, b, [with_a, with_b, with_both]) =
                    (slots[a.index()], slots[b.index()], TERMS[operation as usize]);
                slots[size + 1 + place] = a & with_a ^ b & (with_b ^ a & with_both);
            }
            to.iter_mut()
                .zip(self.results.iter())
                .for_each(|(node, held)| *node = slots[held.slot.index()] ^ Lanes::splat(held.is_negated));
        }
    }
}
