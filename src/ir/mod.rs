//! The intermediate representation: every reader produces it, and every later stage consumes it.

mod circuit;
mod eval;
mod graph;
mod model;
mod network;
mod state;
mod sum;
mod text;
mod threshold;
mod transpose;
mod verify;
mod walk;
mod waves;

pub use circuit::{Circuit, Connective, Gate, GateId, Lit, NodeId};
pub use eval::Words;
pub use graph::Part;
pub use model::{Model, NodeInfo};
pub use network::Network;
pub use state::State;
pub use sum::{Comparison, Sum};
pub use threshold::{Threshold, Weight, binary_at_least};
pub use transpose::transpose;
pub use walk::{Cones, Copier};
pub use waves::{Wave, Waves};
