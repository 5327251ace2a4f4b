//! A program as a Cranelift function: `update(from, to, blocks)`.

use cranelift::codegen::ir::{BlockArg, Function};
use cranelift::codegen::isa::TargetIsa;
use cranelift::prelude::*;

use super::Lanes;
use super::program::{Operation, Program, Slot};
use super::registers::nodes_to_keep;
use crate::ids::Id;

const VECTOR: Type = types::I64X2;

pub fn lower(program: &Program, isa: &dyn TargetIsa) -> Function {
    let (mut function, mut context, pointer) = (Function::new(), FunctionBuilderContext::new(), isa.pointer_type());
    function.signature = Signature::new(isa.default_call_conv());
    function.signature.params = vec![AbiParam::new(pointer); 3];
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let [entry, body, exit] = [(); 3].map(|()| builder.create_block());
    builder.append_block_params_for_function_params(entry);
    let [from, to, blocks] = [(); 3].map(|()| builder.append_block_param(body, pointer));

    builder.switch_to_block(entry);
    let params = builder.block_params(entry).to_vec();
    builder.ins().brif(params[2], body, &params.iter().copied().map(BlockArg::Value).collect::<Vec<_>>(), exit, &[]);

    builder.switch_to_block(body);
    update_one_block(program, from, to, &mut builder);
    let stride = builder.ins().iconst(pointer, offset(program.size()) as i64);
    let one = builder.ins().iconst(pointer, 1);
    let next = [builder.ins().iadd(from, stride), builder.ins().iadd(to, stride), builder.ins().isub(blocks, one)];
    builder.ins().brif(next[2], body, &next.map(BlockArg::Value), exit, &[]);

    builder.switch_to_block(exit);
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    function
}

fn offset(node: usize) -> i32 {
    i32::try_from(node * size_of::<Lanes>()).expect("networks have at most a million nodes")
}

fn update_one_block(program: &Program, from: Value, to: Value, builder: &mut FunctionBuilder) {
    let size = program.size();
    let mut stores: Vec<_> = program.results.entries().collect();
    stores.sort_by_key(|(_, held)| held.slot);
    let mut stores = stores.into_iter().peekable();
    let zero = builder.func.dfg.constants.insert([0; size_of::<Lanes>()][..].into());
    let (keeps, mut values) = (nodes_to_keep(program), Vec::<Value>::new());
    let mut loaded: Vec<Option<Value>> = vec![None; size];
    let mut read = |builder: &mut FunctionBuilder, values: &[Value], slot: Slot, keep: bool| match slot
        .index()
        .checked_sub(size)
    {
        None => {
            let value = loaded[slot.index()]
                .unwrap_or_else(|| builder.ins().load(VECTOR, MemFlagsData::trusted(), from, offset(slot.index())));
            loaded[slot.index()] = keep.then_some(value);
            value
        }
        Some(0) => builder.ins().vconst(VECTOR, zero),
        Some(place) => values[place - 1],
    };
    let mut is_kept = vec![false; size];
    for step in [None].into_iter().chain(program.instructions.iter().zip(keeps).map(Some)) {
        if let Some((instruction, keeps)) = step {
            // The operand loaded last is the one that can fold, and and-not can only fold its first.
            let [a, b] = [0, 1].map(|side| (instruction.operands[side], keeps[side]));
            let is_fresh = |(slot, keep): (Slot, bool)| !keep && is_kept.get(slot.index()) == Some(&false);
            let (first, second) =
                if instruction.operation == Operation::AndNot || is_fresh(a) { (b, a) } else { (a, b) };
            [a, b]
                .into_iter()
                .for_each(|(slot, keep)| is_kept.get_mut(slot.index()).into_iter().for_each(|is_kept| *is_kept = keep));
            let (first, second) =
                (read(builder, &values, first.0, first.1), read(builder, &values, second.0, second.1));
            values.push(match instruction.operation {
                Operation::And => builder.ins().band(first, second),
                Operation::Or => builder.ins().bor(first, second),
                Operation::Xor => builder.ins().bxor(first, second),
                Operation::AndNot => {
                    let negated = builder.ins().bnot(first);
                    builder.ins().band(second, negated)
                }
            });
        }
        while let Some((node, held)) = stores.next_if(|(_, held)| held.slot.index() <= size + values.len()) {
            let value = read(builder, &values, held.slot, false);
            let value = if held.is_negated { builder.ins().bnot(value) } else { value };
            builder.ins().store(MemFlagsData::trusted(), value, to, offset(node.index()));
        }
    }
}
