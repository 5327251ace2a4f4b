//! Each routine as a Cranelift function: `routine(bytes, numbers)`. None has a branch.

use cranelift::codegen::Context;
use cranelift::prelude::*;
use cranelift_module::Module;

use super::machine::{Machine, Scratch, Store};
use super::plan::{Plan, RoutineId};
use super::tree::Place;
use crate::ids::{Id, Table};
use crate::ir::Arithmetic;
use crate::jit::kernel::{CodeMemory, CompileError, failed, host};
use crate::watch::Watch;

type Function = unsafe extern "C" fn(bytes: *mut u8, numbers: *mut f64);

pub struct Compiled {
    functions: Table<RoutineId, Function>,
    /// The bytes and the numbers that they use.
    sizes: (usize, usize),
    _memory: CodeMemory,
}

impl Compiled {
    pub fn new(plan: &Plan, watch: &Watch) -> Result<Self, CompileError> {
        let isa = host()?;
        let mut scratch = Scratch::new(plan, Value::from_u32(0), Number::At(Place::default()));
        let (mut context, mut builder_context) = (Context::new(), FunctionBuilderContext::new());
        let (memory, starts) = CodeMemory::of_all(|module| {
            let mut ids = Vec::new();
            for routine in plan.routines.iter() {
                watch.check().map_err(|stop| failed(stop.reason()))?;
                module.clear_context(&mut context);
                context.func.signature.params = vec![AbiParam::new(isa.pointer_type()); 2];
                let mut builder = FunctionBuilder::new(&mut context.func, &mut builder_context);
                let entry = builder.create_block();
                builder.append_block_params_for_function_params(entry);
                builder.switch_to_block(entry);
                let (bytes, numbers) = (builder.block_params(entry)[0], builder.block_params(entry)[1]);
                scratch.perform(routine, plan, &mut Writer { builder: &mut builder, bytes, numbers });
                builder.ins().return_(&[]);
                builder.seal_all_blocks();
                builder.finalize(isa.frontend_config());
                ids.push(module.declare_anonymous_function(&context.func.signature).map_err(failed)?);
                module.define_function(ids[ids.len() - 1], &mut context).map_err(failed)?;
            }
            Ok(ids)
        })?;
        // SAFETY: each function has two pointer-sized parameters, no result and the host's C calling convention, and the
        // module has just made its code executable.
        let functions =
            starts.into_iter().map(|start| unsafe { std::mem::transmute::<*const u8, Function>(start) }).collect();
        Ok(Self { functions, sizes: (plan.byte_count(), plan.number_count()), _memory: memory })
    }

    #[inline]
    pub fn run(&self, routine: RoutineId, store: &mut Store) {
        assert!((store.bytes.len(), store.numbers.len()) == self.sizes);
        // SAFETY: the code uses only the places of its plan, which the assertion shows to be there. It lives as long as `self`.
        unsafe { self.functions[routine](store.bytes.as_mut_ptr(), store.numbers.as_mut_ptr()) }
    }
}

/// Cranelift would choose between floats with a branch, so a number is loaded only once its use is known: as an integer to
/// be chosen, or as a float to be added.
#[derive(Clone, Copy)]
enum Number {
    At(Place),
    Known(Value),
}

struct Writer<'a, 'f> {
    builder: &'a mut FunctionBuilder<'f>,
    bytes: Value,
    numbers: Value,
}

fn offset(bytes: usize) -> i32 {
    i32::try_from(bytes).expect("a plan that is compiled is far smaller")
}

impl Writer<'_, '_> {
    fn typed(&mut self, number: Number, wanted: Type) -> Value {
        match number {
            Number::At(place) => {
                self.builder.ins().load(wanted, MemFlagsData::trusted(), self.numbers, offset(8 * place.index()))
            }
            Number::Known(value) if self.builder.func.dfg.value_type(value) == wanted => value,
            Number::Known(value) => self.builder.ins().bitcast(wanted, MemFlagsData::new(), value),
        }
    }

    fn bits_of(&mut self, number: f64) -> Value {
        self.builder.ins().iconst(types::I64, number.to_bits() as i64)
    }
}

impl Machine for Writer<'_, '_> {
    type Bit = Value;
    type Number = Number;

    fn off(&mut self) -> Value {
        self.builder.ins().iconst(types::I32, 0)
    }

    fn load_bit(&mut self, byte: usize) -> Value {
        self.builder.ins().uload8(types::I32, MemFlagsData::trusted(), self.bytes, offset(byte))
    }

    fn store_bit(&mut self, byte: usize, bit: Value) {
        self.builder.ins().istore8(MemFlagsData::trusted(), bit, self.bytes, offset(byte));
    }

    fn not(&mut self, bit: Value) -> Value {
        let one = self.builder.ins().iconst(types::I32, 1);
        self.builder.ins().bxor(bit, one)
    }

    fn and(&mut self, a: Value, b: Value) -> Value {
        self.builder.ins().band(a, b)
    }

    fn xor(&mut self, a: Value, b: Value) -> Value {
        self.builder.ins().bxor(a, b)
    }

    fn zero(&mut self) -> Number {
        Number::Known(self.bits_of(0.0))
    }

    fn load(&mut self, place: Place) -> Number {
        Number::At(place)
    }

    fn store(&mut self, place: Place, number: Number) {
        let value = if let Number::Known(value) = number { value } else { self.typed(number, types::F64) };
        self.builder.ins().store(MemFlagsData::trusted(), value, self.numbers, offset(8 * place.index()));
    }

    fn calculate(&mut self, operation: Arithmetic, a: Number, b: Number) -> Number {
        let (a, b) = (self.typed(a, types::F64), self.typed(b, types::F64));
        Number::Known(match operation {
            Arithmetic::Add => self.builder.ins().fadd(a, b),
            Arithmetic::Subtract => self.builder.ins().fsub(a, b),
            Arithmetic::Multiply => self.builder.ins().fmul(a, b),
            Arithmetic::Divide => self.builder.ins().fdiv(a, b),
        })
    }

    fn select(&mut self, condition: Value, then: Number, otherwise: Number) -> Number {
        let (then, otherwise) = (self.typed(then, types::I64), self.typed(otherwise, types::I64));
        Number::Known(self.builder.ins().select(condition, then, otherwise))
    }

    /// As bits, the floats that are above 0 and finite run from 1 to those of the largest.
    fn usable(&mut self, rate: Number) -> Number {
        let bits = self.typed(rate, types::I64);
        let [least, largest, one] = [f64::from_bits(1), f64::MAX, 1.0].map(|number| self.bits_of(number));
        let above_least = self.builder.ins().isub(bits, least);
        let is_usable = self.builder.ins().icmp(IntCC::UnsignedLessThan, above_least, largest);
        Number::Known(self.builder.ins().select(is_usable, bits, one))
    }
}
