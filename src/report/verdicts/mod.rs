//! Why a check failed or passed: for `banc test`, and for `banc equiv`.

mod equivalence;
mod failures;

pub use equivalence::{Compared, Reason, write_attractors, write_modules, write_rules};
pub use failures::evidence;
