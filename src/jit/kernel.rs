//! Machine code for a program, and the memory that holds it.

use std::sync::{Mutex, OnceLock};

use cranelift::codegen::control::ControlPlane;
use cranelift::codegen::isa::OwnedTargetIsa;
use cranelift::codegen::{Context, settings};
use cranelift::prelude::Configurable;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::Lanes;
use super::lower::lower;
use super::program::Program;
use crate::ir::Network;

#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot compile for this machine: {0}")]
pub struct CompileError(String);

fn failed(error: impl ToString) -> CompileError {
    CompileError(error.to_string())
}

fn host() -> Result<OwnedTargetIsa, CompileError> {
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
    /// The lock only makes the module shareable; nothing touches it until the drop.
    module: Mutex<Option<JITModule>>,
}

impl Kernel {
    pub fn compile(program: &Program) -> Result<Self, CompileError> {
        let isa = host()?;
        let mut context = Context::for_function(lower(program, &*isa));
        let mut module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        let id = module.declare_anonymous_function(&context.func.signature).map_err(failed)?;
        module.define_function(id, &mut context).map_err(failed)?;
        module.finalize_definitions().map_err(failed)?;
        // SAFETY: `lower` gives the function three pointer-sized parameters, no result and the
        // host's C calling convention, and the module has just made its code executable.
        let update = unsafe { std::mem::transmute::<*const u8, Update>(module.get_finalized_function(id)) };
        Ok(Self { update, size: program.size(), module: Mutex::new(Some(module)) })
    }

    /// Updates `blocks` whole blocks.
    #[inline]
    pub fn run(&self, from: &[Lanes], to: &mut [Lanes], blocks: usize) {
        assert!(blocks.checked_mul(self.size).is_some_and(|length| length <= from.len() && length <= to.len()));
        // SAFETY: the code reads `blocks * size` aligned vectors from one slice and writes as many
        // to the other, which the assertion shows to fit. It lives as long as `self.module`.
        unsafe { (self.update)(from.as_ptr(), to.as_mut_ptr(), blocks) }
    }
}

impl Drop for Kernel {
    fn drop(&mut self) {
        let Ok(module) = self.module.get_mut() else { return };
        if let Some(module) = module.take() {
            // SAFETY: the only pointer into the code is `self.update`, and `&mut self` shows that no call is running.
            unsafe { module.free_memory() }
        }
    }
}
