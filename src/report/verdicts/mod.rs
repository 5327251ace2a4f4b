//! Why a check failed or passed: for `banc test`, and for `banc equiv`.

mod equivalence;
mod failures;

pub use equivalence::{write_modules, write_networks};
pub use failures::evidence;
