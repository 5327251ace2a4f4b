//! The intermediate representation: every reader produces it, and every later stage consumes it.

mod bits;
mod circuit;
mod cones;
mod copier;
mod eval;
mod graph;
mod model;
mod network;
mod parts;
mod state;
mod sum;
mod text;
mod threshold;
mod transpose;
mod verify;
mod waves;

pub use bits::{bit, pack_bits};
pub use circuit::{Circuit, Connective, Gate, GateId, Lit, NodeId};
pub use cones::Cones;
pub use copier::Copier;
pub use model::{Model, NodeInfo};
pub use network::Network;
pub use parts::Part;
pub use state::State;
pub use sum::{Comparison, Sum};
pub use threshold::{Threshold, Weight, binary_at_least};
pub use transpose::transpose;
pub use waves::{Wave, Waves};
