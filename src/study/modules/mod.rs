//! Questions about modules: their output functions, their equivalence, and their fewest nodes.

mod comparison;
mod equivalence;
mod renamed;
mod runs;
mod smallest;
mod unfolded;

pub use comparison::Basis;
pub use equivalence::{ModuleVerdict, Side, compare_modules, pairs_of_other_names};
pub use smallest::{Demand, Smallest, smaller_equals};
pub use unfolded::Unfolded;
