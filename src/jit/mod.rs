//! The parallel update on blocks of 128 states, and the jumps of one asynchronous run. The only door to Cranelift and to the assembler, and the only `unsafe`.

mod avx512;
mod jumps;
#[allow(unsafe_code, reason = "calling generated code")]
mod kernel;
mod lanes;
mod lower;
mod program;
mod registers;
mod share;
mod stepper;
mod ternary;
#[allow(unsafe_code, reason = "calling generated code")]
mod wide;

pub use jumps::{JumpCache, Jumper, WatchedId};
pub use kernel::{assembly, cranelift_ir};
pub use lanes::{
    LANES, Lanes, equal_lanes, first_state, pack_keys, pack_short_keys, pack_states, unordered_short_keys,
    unordered_tiny_keys, unpack_bytes, unpack_keys, unpack_states,
};
pub use stepper::{Compilation, Stepper};
pub use wide::{WIDE_BLOCKS, vectorised};
