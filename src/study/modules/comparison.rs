//! What both ways of comparing two modules take and give.

use crate::ir::{Model, Network, NodeId, State};

/// From which states two modules were compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// From any, once they have forgotten it.
    OutputFunctions,
    StartValues,
    /// From the start values, and from any two states with the same outputs in which nodes of one name are equal.
    AllStatesAlike,
}

/// One of two modules, with its inputs and outputs in the order of the other's.
pub(super) struct Opened<'a> {
    pub model: &'a Model,
    /// Its probes are the outputs' wires.
    pub network: Network,
    /// The bit of the model that each variable is.
    pub bits: Vec<NodeId>,
}

/// The inputs at each update, and the wires of each module's outputs after the last.
pub(super) struct Counterexample {
    pub inputs: Vec<State>,
    pub outputs: [Vec<bool>; 2],
}
