//! The intermediate representation: every reader produces it, and every later stage consumes it.

mod bits;
mod circuit;
mod cones;
mod copier;
mod eval;
mod graph;
mod levels;
mod model;
mod network;
mod parts;
mod probes;
mod roster;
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
pub use eval::Values;
pub use levels::{ComponentId, Level, Levels, step_towards};
pub use model::{Component, Initial, Model};
pub use network::Network;
pub use parts::Part;
pub use probes::{Frequency, InputId, Probe, ReadoutId, Role, Seen};
pub use roster::Roster;
pub use state::State;
pub use sum::{Comparison, Sum};
pub use threshold::{Threshold, Weight, binary_at_least};
pub use transpose::{transpose, transpose_halves};
pub use waves::{Wave, Waves};
