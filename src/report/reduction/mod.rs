//! What is done to a network before it is searched.

mod paper;
mod passes;

pub use paper::{write_outputs, write_unfolded};
pub use passes::Passes;
