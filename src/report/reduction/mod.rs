//! What is done to a network or a module to make it smaller.

mod outputs;
mod passes;
mod synthesis;
mod unfolded;

pub use outputs::Outputs;
pub use passes::Passes;
pub use synthesis::Synthesised;
pub use unfolded::unfolded_source;
