//! A program as a Cranelift function: `update(from, to, blocks)`.
//!
//! The function is one loop, whose body updates a block and moves both pointers on to the next.
//! Cranelift's optimiser is off, so the order here is the order that runs: a node is loaded just before
//! it is used, and a result is stored as soon as it is known. Both keep few registers in use.

use cranelift::codegen::ir::{BlockArg, Constant, Function};
use cranelift::codegen::isa::TargetIsa;
use cranelift::prelude::*;

use super::Lanes;
use super::program::{Instruction, Operation, Program, Slot, SlotLit};
use super::registers::nodes_to_keep;
use crate::ids::Id;
use crate::ir::NodeId;

const VECTOR: Type = types::I64X2;

pub fn lower(program: &Program, isa: &dyn TargetIsa) -> Function {
    let pointer = isa.pointer_type();
    let mut function = Function::new();
    function.signature = Signature::new(isa.default_call_conv());
    function.signature.params = vec![AbiParam::new(pointer); 3];
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);

    let entry = builder.create_block();
    let body = builder.create_block();
    let exit = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    let from = builder.append_block_param(body, pointer);
    let to = builder.append_block_param(body, pointer);
    let blocks_left = builder.append_block_param(body, pointer);

    builder.switch_to_block(entry);
    let &[first_from, first_to, blocks] = builder.block_params(entry) else {
        unreachable!("the signature has three parameters")
    };
    builder.ins().brif(blocks, body, &[first_from, first_to, blocks].map(BlockArg::Value), exit, &[]);

    builder.switch_to_block(body);
    update_one_block(program, from, to, &mut builder);
    let stride = builder.ins().iconst(pointer, offset(program.size()) as i64);
    let one = builder.ins().iconst(pointer, 1);
    let next_from = builder.ins().iadd(from, stride);
    let next_to = builder.ins().iadd(to, stride);
    let still_left = builder.ins().isub(blocks_left, one);
    builder.ins().brif(still_left, body, &[next_from, next_to, still_left].map(BlockArg::Value), exit, &[]);

    builder.switch_to_block(exit);
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    function
}

/// In bytes, from the start of a block.
fn offset(node: usize) -> i32 {
    i32::try_from(node * size_of::<Lanes>()).expect("networks have at most a million nodes")
}

fn update_one_block(program: &Program, from: Value, to: Value, builder: &mut FunctionBuilder) {
    let mut unstored: Vec<(NodeId, SlotLit)> = program.results.entries().map(|(node, &lit)| (node, lit)).collect();
    unstored.sort_by_key(|(_, result)| result.slot);
    let zero = builder.func.dfg.constants.insert([0; size_of::<Lanes>()][..].into());
    let kept = vec![None; program.size()];
    let mut body = LoopBody { builder, from, to, zero, kept, computed: Vec::new(), unstored: &unstored };

    body.store_known_results();
    for (instruction, keeps) in program.instructions.iter().zip(nodes_to_keep(program)) {
        body.compute(instruction, keeps);
        body.store_known_results();
    }
}

/// One use of a slot.
#[derive(Clone, Copy)]
struct Operand {
    slot: Slot,
    /// Whether it is a node that stays in a register until its next use.
    keep: bool,
}

struct LoopBody<'a, 'f> {
    builder: &'a mut FunctionBuilder<'f>,
    from: Value,
    to: Value,
    zero: Constant,
    /// For each node, its value if that is in a register.
    kept: Vec<Option<Value>>,
    /// The value of each instruction so far.
    computed: Vec<Value>,
    /// In the order in which they become known.
    unstored: &'a [(NodeId, SlotLit)],
}

impl LoopBody<'_, '_> {
    fn compute(&mut self, instruction: &Instruction, keeps: [bool; 2]) {
        let mut first = Operand { slot: instruction.operands[0], keep: keeps[0] };
        let mut second = Operand { slot: instruction.operands[1], keep: keeps[1] };
        // Only the load that comes last can fold into the instruction, and and-not cannot fold the one it negates.
        if instruction.operation == Operation::AndNot || self.is_loaded_for_one_use(first) {
            std::mem::swap(&mut first, &mut second);
        }
        let first = self.read(first);
        let second = self.read(second);
        let value = match instruction.operation {
            Operation::And => self.builder.ins().band(first, second),
            Operation::Or => self.builder.ins().bor(first, second),
            Operation::Xor => self.builder.ins().bxor(first, second),
            Operation::AndNot => {
                let negated = self.builder.ins().bnot(first);
                self.builder.ins().band(second, negated)
            }
        };
        self.computed.push(value);
    }

    fn store_known_results(&mut self) {
        let known_slots = self.kept.len() + 1 + self.computed.len();
        while let Some((&(node, result), rest)) = self.unstored.split_first() {
            if result.slot.index() >= known_slots {
                break;
            }
            let mut value = self.read(Operand { slot: result.slot, keep: false });
            if result.is_negated {
                value = self.builder.ins().bnot(value);
            }
            self.builder.ins().store(MemFlagsData::trusted(), value, self.to, offset(node.index()));
            self.unstored = rest;
        }
    }

    fn is_loaded_for_one_use(&self, operand: Operand) -> bool {
        let slot = operand.slot.index();
        let is_node = slot < self.kept.len();
        is_node && self.kept[slot].is_none() && !operand.keep
    }

    fn read(&mut self, operand: Operand) -> Value {
        let slot = operand.slot.index();
        let zero_slot = self.kept.len();
        if slot > zero_slot {
            return self.computed[slot - zero_slot - 1];
        }
        if slot == zero_slot {
            return self.builder.ins().vconst(VECTOR, self.zero);
        }
        let value = match self.kept[slot] {
            Some(value) => value,
            None => self.builder.ins().load(VECTOR, MemFlagsData::trusted(), self.from, offset(slot)),
        };
        self.kept[slot] = if operand.keep { Some(value) } else { None };
        value
    }
}
