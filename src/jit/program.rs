//! The update as a straight line of vector instructions.
//!
//! No instruction negates. A slot may store the complement of its gate instead, and each and-gate picks
//! the instruction that fits how its operands are stored: `a & b` is an and, `a & !b` is an and-not, and
//! `!a & !b` is the complement of `a | b`. An xor passes its operands' negations on to its result.
//!
//! So `!a & !b & c` takes two instructions: `t = a | b`, then `c & !t`. Only a rule whose result ends up
//! as a complement pays for a negation, when it is stored.

use super::Lanes;
use super::share::regrouped;
use crate::ids::{Id, Table, define_id};
use crate::ir::{Cones, Gate, GateId, Lit, Network, NodeId};

define_id!(
    /// The nodes come first, then zero, then one for each instruction.
    Slot
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    And,
    /// The first operand and not the second.
    AndNot,
    Or,
    Xor,
}

impl Operation {
    /// Each operation is an xor of some of `a`, `b` and `a & b`. Masks pick those, so there is no branch.
    #[inline]
    fn apply(self, a: Lanes, b: Lanes) -> Lanes {
        const NO: Lanes = Lanes::NONE;
        const YES: Lanes = Lanes::ALL;
        const TERMS: [[Lanes; 3]; 4] = [
            [NO, NO, YES],   // And
            [YES, NO, YES],  // AndNot
            [YES, YES, YES], // Or
            [YES, YES, NO],  // Xor
        ];
        let [with_a, with_b, with_both] = TERMS[self as usize];
        (a & with_a) ^ (b & (with_b ^ (a & with_both)))
    }
}

#[derive(Clone, Copy)]
pub struct Instruction {
    pub operation: Operation,
    pub operands: [Slot; 2],
}

/// A slot's value or its complement, as a [`Lit`] is a gate's.
#[derive(Clone, Copy, Default)]
pub struct SlotLit {
    pub slot: Slot,
    pub is_negated: bool,
}

impl SlotLit {
    pub fn negated_if(self, is_negated: bool) -> Self {
        Self { is_negated: self.is_negated != is_negated, ..self }
    }
}

pub struct Program {
    pub instructions: Vec<Instruction>,
    pub results: Table<NodeId, SlotLit>,
}

impl Program {
    /// The shorter of the program as the rules are written, and with their chains regrouped.
    pub fn shortest(network: &Network) -> Self {
        let as_written = Self::new(network);
        let shared = Self::new(&regrouped(network));
        if shared.instructions.len() < as_written.instructions.len() { shared } else { as_written }
    }

    /// Rules are computed one after another, depth first, which keeps few values alive.
    pub fn new(network: &Network) -> Self {
        let mut translator = Translator {
            zero_slot: network.size(),
            gates: Table::filled(SlotLit::default(), network.circuit.size()),
            instructions: Vec::new(),
        };
        for id in Cones::new(&network.circuit).gates(network.rules.iter().copied()) {
            translator.gates[id] = translator.translate(network.circuit.gates()[id]);
        }
        let results = network.rules.map(|&rule| translator.read(rule));
        Self { instructions: translator.instructions, results }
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
                slots[size + 1 + place] = operation.apply(slots[a.index()], slots[b.index()]);
            }
            for (node, result) in to.iter_mut().zip(self.results.iter()) {
                *node = slots[result.slot.index()] ^ Lanes::splat(result.is_negated);
            }
        }
    }
}

/// Turns gates into instructions, operands first.
struct Translator {
    zero_slot: usize,
    /// Where each gate so far is stored.
    gates: Table<GateId, SlotLit>,
    instructions: Vec<Instruction>,
}

impl Translator {
    fn read(&self, lit: Lit) -> SlotLit {
        self.gates[lit.gate()].negated_if(lit.is_negated())
    }

    fn translate(&mut self, gate: Gate) -> SlotLit {
        match gate {
            Gate::False => SlotLit { slot: Slot::new(self.zero_slot), is_negated: false },
            Gate::Var(node) => SlotLit { slot: Slot::new(node.index()), is_negated: false },
            Gate::Xor(a, b) => self.xor(self.read(a), self.read(b)),
            Gate::And(a, b) => self.and(self.read(a), self.read(b)),
        }
    }

    fn xor(&mut self, a: SlotLit, b: SlotLit) -> SlotLit {
        SlotLit { slot: self.emit(Operation::Xor, a.slot, b.slot), is_negated: a.is_negated != b.is_negated }
    }

    fn and(&mut self, a: SlotLit, b: SlotLit) -> SlotLit {
        let slot = match (a.is_negated, b.is_negated) {
            (false, false) => self.emit(Operation::And, a.slot, b.slot),
            (false, true) => self.emit(Operation::AndNot, a.slot, b.slot),
            (true, false) => self.emit(Operation::AndNot, b.slot, a.slot),
            (true, true) => self.emit(Operation::Or, a.slot, b.slot),
        };
        SlotLit { slot, is_negated: a.is_negated && b.is_negated }
    }

    fn emit(&mut self, operation: Operation, a: Slot, b: Slot) -> Slot {
        self.instructions.push(Instruction { operation, operands: [a, b] });
        Slot::new(self.zero_slot + self.instructions.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::Circuit;

    #[test]
    fn each_operation_has_its_truth_table() {
        let table = |operation: Operation| operation.apply(Lanes([0b1100; 2]), Lanes([0b1010; 2]));
        assert_eq!(table(Operation::And), Lanes([0b1000; 2]));
        assert_eq!(table(Operation::AndNot), Lanes([0b0100; 2]));
        assert_eq!(table(Operation::Or), Lanes([0b1110; 2]));
        assert_eq!(table(Operation::Xor), Lanes([0b0110; 2]));
    }

    #[test]
    fn negations_take_no_instructions() {
        let mut circuit = Circuit::default();
        let a = circuit.var(NodeId::new(0));
        let b = circuit.var(NodeId::new(1));
        let c = circuit.var(NodeId::new(2));
        let neither = circuit.and(!a, !b);
        let only_c = circuit.and(neither, c);
        let program = Program::new(&Network::new(circuit, vec![only_c, !a, Lit::TRUE].into()));
        let operations: Vec<Operation> = program.instructions.iter().map(|instruction| instruction.operation).collect();
        assert_eq!(operations, [Operation::Or, Operation::AndNot]);

        let before = [Lanes([0xf0, 0]), Lanes([0xcc, 0]), Lanes([0xaa, 0])];
        let mut after = [Lanes::NONE; 3];
        program.interpret(&before, &mut after, &mut Vec::new());
        assert_eq!(after, [Lanes([0x02, 0]), !before[0], Lanes::ALL]);
    }
}
