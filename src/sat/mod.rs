//! The only door to CaDiCaL.

mod encode;
mod solver;

pub use encode::{Encoder, Witness, find_witness};
pub use solver::{Answer, Conflicts, SatLit, Solver};
