//! Decision diagrams: sets of states far too large to list, counted exactly.

mod backward;
mod diagrams;
mod image;
mod order;
mod percolate;
mod periodic;
mod room;
mod sift;

pub use backward::basin_sizes;
pub use periodic::periodic_states;
pub use room::{Room, STACK_VARIABLE, with_growing_room};
