//! The update on four blocks at once, where the processor has AVX-512.
//!
//! The rest of banc knows only blocks of 128 states. So four are laid side by side, run for all their updates, and taken apart again.

use super::Lanes;
use super::avx512::assemble;
use super::kernel::{CodeMemory, CompileError, failed};
use super::ternary::TernaryProgram;
use crate::ids::Id;
use crate::ir::Network;

/// The blocks in one vector.
pub const WIDE_BLOCKS: usize = 4;

/// One node's values in four blocks.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Vector([Lanes; WIDE_BLOCKS]);

#[cfg(target_arch = "x86_64")]
type Update = unsafe extern "sysv64" fn(from: *mut Vector, to: *mut Vector, spill: *mut Vector, updates: usize);
#[cfg(not(target_arch = "x86_64"))]
type Update = unsafe extern "C" fn(from: *mut Vector, to: *mut Vector, spill: *mut Vector, updates: usize);

#[inline]
pub fn has_wide_vectors() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Does `work`, in a copy that is compiled for AVX-512 if that `is_wanted` and is there. Only what is inlined into `work` gains.
#[inline(always)]
pub fn vectorised<T>(is_wanted: bool, work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_wanted && has_wide_vectors() {
        #[target_feature(enable = "avx512f,avx512vl,avx512bw,bmi1,popcnt")]
        fn widely<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just been seen to have those features.
        return unsafe { widely(work) };
    }
    work()
}

pub struct WideKernel {
    update: Update,
    size: usize,
    spilt: usize,
    /// The nodes whose rule is the node itself.
    unchanging: Vec<usize>,
    _memory: CodeMemory,
}

impl WideKernel {
    pub fn compile(network: &Network) -> Result<Self, CompileError> {
        if !has_wide_vectors() {
            return Err(failed("it has no AVX-512"));
        }
        let program = TernaryProgram::new(network);
        let assembled = assemble(&program).map_err(failed)?;
        let (memory, start) = CodeMemory::of_bytes(&assembled.bytes)?;
        // SAFETY: `assemble` makes a whole function with these parameters and this calling convention, and `start` is
        // where it has just been made executable.
        let update = unsafe { std::mem::transmute::<*const u8, Update>(start) };
        let unchanging = (0..network.size()).filter(|&node| program.results[Id::new(node)].index() == node).collect();
        Ok(Self { update, size: network.size(), spilt: assembled.spilt, unchanging, _memory: memory })
    }

    /// Updates every block of `states` in place. `vectors` is working space.
    pub fn run(&self, states: &mut [Lanes], updates: usize, vectors: &mut Vec<Vector>) {
        if updates == 0 {
            return;
        }
        vectors.resize(2 * self.size + self.spilt, Vector::default());
        let (from, rest) = vectors.split_at_mut(self.size);
        let (to, spill) = rest.split_at_mut(self.size);
        for blocks in states.chunks_mut(WIDE_BLOCKS * self.size) {
            for (place, block) in blocks.chunks_exact(self.size).enumerate().take(WIDE_BLOCKS) {
                for (vector, &lanes) in from.iter_mut().zip(block) {
                    vector.0[place] = lanes;
                }
            }
            for &node in &self.unchanging {
                to[node] = from[node];
            }
            // SAFETY: the processor has AVX-512, or there would be no kernel. The code touches `size` aligned vectors at each
            // of the first two pointers and `spilt` at the third, which the slices have. It ends, since `updates` is not 0.
            unsafe { (self.update)(from.as_mut_ptr(), to.as_mut_ptr(), spill.as_mut_ptr(), updates) }
            let last = if updates.is_multiple_of(2) { &*from } else { &*to };
            for (place, block) in blocks.chunks_exact_mut(self.size).enumerate().take(WIDE_BLOCKS) {
                for (lanes, vector) in block.iter_mut().zip(last) {
                    *lanes = vector.0[place];
                }
            }
        }
    }
}
