//! A ternary program as x86-64 code for 512 states at once: `update(from, to, spill, updates)`.
//!
//! The code is one loop, which computes `to` from `from` and then swaps the two. A node whose rule is itself is never stored, so
//! both must start with its value. When all 32 registers are taken, the value whose next use is furthest off gives up its own
//! (Belady's rule). A node can be loaded again, and any other value is first written to `spill`.

use iced_x86::{Code, Encoder, IcedError, Instruction, MemoryOperand, Register};

use super::program::Slot;
use super::ternary::{COLUMNS, Ternary, TernaryProgram, applied};
use crate::ids::{Id, Table};
use crate::ir::NodeId;

const REGISTERS: usize = 32;
const VECTOR_BYTES: usize = 64;

// The first four arguments of the System V calling convention, in which the caller saves every vector register.
const FROM: Register = Register::RDI;
const TO: Register = Register::RSI;
const SPILL: Register = Register::RDX;
const UPDATES: Register = Register::RCX;

pub struct Assembled {
    pub bytes: Vec<u8>,
    /// The vectors that `spill` must have room for.
    pub spilt: usize,
}

pub fn assemble(program: &TernaryProgram) -> Result<Assembled, IcedError> {
    let size = program.results.len();
    let slots = size + program.gates.len();
    let mut uses = Table::filled(Vec::new(), slots);
    for (time, gate) in program.gates.iter().enumerate().rev() {
        for operand in gate.operands {
            uses[operand].push(time);
        }
    }
    let mut results_of = Table::filled(Vec::new(), slots);
    for (node, &slot) in program.results.entries().filter(|(node, slot)| node.index() != slot.index()) {
        results_of[slot].push(node);
    }
    let homes = (0..slots).map(|slot| (slot < size).then(|| vector_at(FROM, slot))).collect();
    let mut assembler =
        Assembler { encoder: Encoder::new(64), length: 0, uses, homes, occupants: [None; REGISTERS], spilt: 0 };
    for (slot, nodes) in results_of.entries() {
        if let Some(gate) = slot.index().checked_sub(size) {
            assembler.compute(slot, program.gates[gate])?;
        }
        assembler.store(slot, nodes)?;
    }
    assembler.emit(Instruction::with2(Code::Xchg_rm64_r64, FROM, TO)?)?;
    assembler.emit(Instruction::with1(Code::Dec_rm64, UPDATES)?)?;
    assembler.emit(Instruction::with_branch(Code::Jne_rel32_64, 0)?)?;
    assembler.emit(Instruction::with(Code::VEX_Vzeroupper))?;
    assembler.emit(Instruction::with(Code::Retnq))?;
    Ok(Assembled { bytes: assembler.encoder.take_buffer(), spilt: assembler.spilt })
}

fn vector_at(base: Register, place: usize) -> MemoryOperand {
    MemoryOperand::with_base_displ(base, (place * VECTOR_BYTES) as i64)
}

fn zmm(number: usize) -> Register {
    Register::ZMM0 + number as u32
}

struct Assembler {
    encoder: Encoder,
    /// In bytes.
    length: usize,
    /// For each slot, the gates that are still to read it, the next one last.
    uses: Table<Slot, Vec<usize>>,
    /// Where memory has a slot's value.
    homes: Table<Slot, Option<MemoryOperand>>,
    occupants: [Option<Slot>; REGISTERS],
    spilt: usize,
}

impl Assembler {
    fn emit(&mut self, instruction: Instruction) -> Result<(), IcedError> {
        self.length += self.encoder.encode(&instruction, self.length as u64)?;
        Ok(())
    }

    fn compute(&mut self, slot: Slot, Ternary { mut table, operands }: Ternary) -> Result<(), IcedError> {
        let mut registers = [0; 3];
        for (register, operand) in registers.iter_mut().zip(operands) {
            *register = self.load(operand, &operands)?;
        }
        for operand in operands {
            self.uses[operand].pop();
        }
        // The instruction overwrites its first operand, which had best be one that is not read again.
        if let Some(spent) = operands.iter().position(|&operand| self.uses[operand].is_empty()) {
            let mut columns = COLUMNS;
            columns.swap(0, spent);
            registers.swap(0, spent);
            table = applied(table, columns);
        } else {
            let copy = self.vacate(&operands)?;
            self.emit(Instruction::with2(Code::EVEX_Vmovdqa64_zmm_k1z_zmmm512, zmm(copy), zmm(registers[0]))?)?;
            registers[0] = copy;
        }
        self.occupants[registers[0]] = Some(slot);
        let [first, second, third] = registers.map(zmm);
        let code = Code::EVEX_Vpternlogq_zmm_k1z_zmm_zmmm512b64_imm8;
        self.emit(Instruction::with4(code, first, second, third, u32::from(table))?)
    }

    fn store(&mut self, slot: Slot, nodes: &[NodeId]) -> Result<(), IcedError> {
        for node in nodes {
            let register = self.load(slot, &[])?;
            let home = vector_at(TO, node.index());
            self.emit(Instruction::with2(Code::EVEX_Vmovdqa64_zmmm512_k1z_zmm, home, zmm(register))?)?;
            self.homes[slot].get_or_insert(home);
        }
        Ok(())
    }

    /// The register that has `slot`. Those of `kept` stay in theirs.
    fn load(&mut self, slot: Slot, kept: &[Slot]) -> Result<usize, IcedError> {
        if let Some(register) = self.occupants.iter().position(|&occupant| occupant == Some(slot)) {
            return Ok(register);
        }
        let register = self.vacate(kept)?;
        let home = self.homes[slot].expect("a value that is still needed is in a register or in memory");
        self.emit(Instruction::with2(Code::EVEX_Vmovdqa64_zmm_k1z_zmmm512, zmm(register), home)?)?;
        self.occupants[register] = Some(slot);
        Ok(register)
    }

    fn vacate(&mut self, kept: &[Slot]) -> Result<usize, IcedError> {
        let next_use = |register: usize| self.occupants[register].and_then(|slot| self.uses[slot].last().copied());
        let is_free_to_go = |&register: &usize| self.occupants[register].is_none_or(|slot| !kept.contains(&slot));
        let furthest =
            (0..REGISTERS).filter(is_free_to_go).max_by_key(|&register| next_use(register).unwrap_or(usize::MAX));
        let register = furthest.expect("an instruction has fewer operands than there are registers");
        if let Some(slot) = self.occupants[register].take()
            && !self.uses[slot].is_empty()
            && self.homes[slot].is_none()
        {
            let home = vector_at(SPILL, self.spilt);
            self.spilt += 1;
            self.homes[slot] = Some(home);
            self.emit(Instruction::with2(Code::EVEX_Vmovdqa64_zmmm512_k1z_zmm, home, zmm(register))?)?;
        }
        Ok(register)
    }
}
