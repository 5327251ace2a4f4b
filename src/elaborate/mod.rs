//! From `.ban` files to the IR. `names` finds what each name means without running
//! anything; `lower` then expands loops and instances into a circuit.

mod checked;
#[cfg(test)]
mod fixture;
mod lower;
mod names;
mod stdlib;

pub use checked::{check_file, is_allowed};
pub use lower::{
    Argument, Effort, Elaborated, Expectation, LoweredPhrase, Observation, TestCase, lower_module, lower_phrase,
    lower_test, spelled_constant, test_cases,
};
pub use names::{Builtin, Definition, DefinitionId, Foreign, Kind, Program, SearchPath, folder_of};
pub use stdlib::STANDARD_LIBRARY;
