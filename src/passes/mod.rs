//! Passes that shrink a network and keep its attractors. Each says how to get back.
//!
//! `order` says which passes run when, and `reduction` runs them.

mod constants;
mod depend;
mod flow;
mod fuse;
mod history;
mod module;
mod order;
pub mod paper;
mod pass;
mod prune;
mod recode;
mod reduction;
mod retime;
mod substitute;
mod symmetry;
mod wave_map;

pub use constants::{Percolator, percolate};
pub use history::History;
pub use module::reduce_module;
pub use order::{Optimisation, Plan, Purpose};
pub use pass::{Keeps, Pass};
pub use reduction::{Record, Reduction};
pub use symmetry::{Permutation, Symmetry};
pub use wave_map::WaveMap;

use crate::ir::Network;

/// A smaller network with isomorphic attractors.
pub struct Rewrite {
    pub network: Network,
    /// Takes its attractors to those of the old network.
    pub lift: WaveMap,
    /// Takes the old network's attractors to its own: what each new node stands for.
    pub meaning: WaveMap,
}
