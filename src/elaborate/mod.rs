//! From `.ban` files to the IR. `names` finds what each name means without running
//! anything; `lower` then expands loops and instances into a circuit.

mod checked;
#[cfg(test)]
mod fixture;
mod lower;
mod names;
mod stdlib;

pub use checked::{check_file, is_allowed};
pub use lower::{Effort, Elaborated, Expectation, LoweredPhrase, Observation, lower_module, lower_phrase, lower_test};
pub use names::{Definition, DefinitionId, Kind, Program, SearchPath};
pub use stdlib::STANDARD_LIBRARY;
