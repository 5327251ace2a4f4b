//! Machine code for a program, and the memory that holds it.

use std::sync::{Mutex, OnceLock};

use cranelift::codegen::control::ControlPlane;
use cranelift::codegen::isa::OwnedTargetIsa;
use cranelift::codegen::{Context, settings};
use cranelift::prelude::Configurable;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};

use super::Lanes;
use super::lower::lower;
use super::program::Program;
use crate::ir::Network;

#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot compile for this machine: {0}")]
pub struct CompileError(String);

pub fn failed(error: impl ToString) -> CompileError {
    CompileError(error.to_string())
}

pub fn host() -> Result<OwnedTargetIsa, CompileError> {
    static HOST: OnceLock<Result<OwnedTargetIsa, CompileError>> = OnceLock::new();
    HOST.get_or_init(detect_host).clone()
}

fn detect_host() -> Result<OwnedTargetIsa, CompileError> {
    let mut flags = settings::builder();
    // The optimiser would undo the program's schedule.
    flags.set("opt_level", "none").map_err(failed)?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).map_err(failed)?;
    // Spills can outgrow a page of the stack.
    flags.set("enable_probestack", "true").map_err(failed)?;
    flags.set("probestack_strategy", "inline").map_err(failed)?;
    let isa = cranelift_native::builder().map_err(failed)?;
    isa.finish(settings::Flags::new(flags)).map_err(failed)
}

pub fn cranelift_ir(network: &Network) -> Result<String, CompileError> {
    let isa = host()?;
    let function = lower(&Program::shortest(network), &*isa);
    Ok(function.display().to_string())
}

pub fn assembly(network: &Network) -> Result<String, CompileError> {
    let isa = host()?;
    let mut context = Context::for_function(lower(&Program::shortest(network), &*isa));
    context.set_disasm(true);
    let compiled = context.compile(&*isa, &mut ControlPlane::default()).map_err(|error| failed(error.inner))?;
    Ok(compiled.vcode.clone().unwrap_or_default())
}

type Update = unsafe extern "C" fn(from: *const Lanes, to: *mut Lanes, blocks: usize);

pub struct Kernel {
    update: Update,
    size: usize,
    _memory: CodeMemory,
}

impl Kernel {
    pub fn compile(program: &Program) -> Result<Self, CompileError> {
        let mut context = Context::for_function(lower(program, &*host()?));
        let (memory, start) = CodeMemory::of(|module| {
            let id = module.declare_anonymous_function(&context.func.signature).map_err(failed)?;
            module.define_function(id, &mut context).map_err(failed)?;
            Ok(id)
        })?;
        // SAFETY: `lower` gives the function three pointer-sized parameters, no result and the
        // host's C calling convention, and the module has just made its code executable.
        let update = unsafe { std::mem::transmute::<*const u8, Update>(start) };
        Ok(Self { update, size: program.size(), _memory: memory })
    }

    /// Updates `blocks` whole blocks.
    #[inline]
    pub fn run(&self, from: &[Lanes], to: &mut [Lanes], blocks: usize) {
        assert!(blocks.checked_mul(self.size).is_some_and(|length| length <= from.len() && length <= to.len()));
        // SAFETY: the code reads `blocks * size` aligned vectors from one slice and writes as many
        // to the other, which the assertion shows to fit. It lives as long as `self`.
        unsafe { (self.update)(from.as_ptr(), to.as_mut_ptr(), blocks) }
    }
}

/// Owns the pages of some functions. Whoever has a pointer to one must own this too.
///
/// The lock only makes the module shareable; nothing touches it until the drop.
pub struct CodeMemory(Mutex<Option<JITModule>>);

impl CodeMemory {
    /// With the start of each function that `define` makes.
    pub fn of_all(
        define: impl FnOnce(&mut JITModule) -> Result<Vec<FuncId>, CompileError>,
    ) -> Result<(Self, Vec<*const u8>), CompileError> {
        let mut memory = Self(Mutex::new(Some(JITModule::new(JITBuilder::with_isa(host()?, default_libcall_names())))));
        let module = memory.0.get_mut().map_err(failed)?.as_mut().expect("it has just been made");
        let ids = define(module)?;
        module.finalize_definitions().map_err(failed)?;
        let starts = ids.into_iter().map(|id| module.get_finalized_function(id)).collect();
        Ok((memory, starts))
    }

    fn of(
        define: impl FnOnce(&mut JITModule) -> Result<FuncId, CompileError>,
    ) -> Result<(Self, *const u8), CompileError> {
        let (memory, starts) = Self::of_all(|module| Ok(vec![define(module)?]))?;
        Ok((memory, starts[0]))
    }

    pub fn of_bytes(code: &[u8]) -> Result<(Self, *const u8), CompileError> {
        const CACHE_LINE: u64 = 64;
        Self::of(|module| {
            let id = module.declare_anonymous_function(&module.make_signature()).map_err(failed)?;
            module.define_function_bytes(id, CACHE_LINE, code, &[]).map_err(failed)?;
            Ok(id)
        })
    }
}

impl Drop for CodeMemory {
    fn drop(&mut self) {
        let Ok(module) = self.0.get_mut() else { return };
        if let Some(module) = module.take() {
            // SAFETY: the only pointer into the code is that of the kernel that owns this, which is being dropped.
            unsafe { module.free_memory() }
        }
    }
}
