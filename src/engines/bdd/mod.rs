//! Decision diagrams: sets of states far too large to list, counted exactly.

mod backward;
mod diagrams;
mod image;
mod order;
mod periodic;
mod sift;

pub use backward::basin_sizes;
pub use diagrams::Room;
pub use periodic::periodic_states;
