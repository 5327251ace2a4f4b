//! Passes that shrink a network and keep its attractors. Each says how to get back.

mod constants;
mod depend;
mod describe;
mod flow;
mod fuse;
pub mod paper;
mod pipeline;
mod prune;
mod recode;
mod retime;
mod substitute;
mod wave_map;

pub use pipeline::{Level, Pass, Plan, Record, Reduction};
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
