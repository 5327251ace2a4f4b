//! Trap spaces: the spaces that no update leaves, in any mode.
//!
//! Minimal trap spaces are disjoint, and so are asynchronous attractors. The smallest trap space round any one state of
//! such an attractor is the smallest round all of it. So the engines hand over one state for each attractor, as if it were a
//! fixed point, and splitting, multiplying and lifting work as they do for cycles. `enclosure` finds the spaces at the end.

mod bounds;
mod collection;
mod enclosure;
mod maximum;
mod minimal;
mod percolated;
mod permissive;

pub use bounds::Bounds;
pub(super) use bounds::Range;
pub(super) use collection::Collection;
pub(super) use enclosure::Enclosure;
pub use minimal::TrapSpaceEngine;
pub use percolated::Percolated;
pub use permissive::{Leap, Permissive};
