//! The parallel update on 128 states at once. The only door to Cranelift, and the only `unsafe`.

#[allow(unsafe_code, reason = "calling generated code")]
mod kernel;
mod lanes;
mod lower;
mod program;
mod registers;
mod share;
mod stepper;

pub use kernel::{assembly, cranelift_ir};
pub use lanes::{
    LANES, Lanes, equal_lanes, first_state, pack_keys, pack_short_keys, pack_states, unordered_short_keys,
    unordered_tiny_keys, unpack_keys, unpack_states,
};
pub use stepper::{Compilation, Stepper};
