//! A file and all that it imports, with the definition that each name refers to.
//!
//! A name may be used above the place that defines it, so a file is gone through three times:
//!
//! 1. Its items and imports go into its scope (`imports`). An imported file is finished first (`loader`).
//! 2. The members of each module go into that module's scope (`members`).
//! 3. Every name in every body is looked up (`items`, `statements`, `wiring`, `expressions`, `lookup`).
//!
//! Nothing is evaluated, so indices and conditions are ignored. In `for i in 0..3 { x[i]' = !x[2 - i]; }` there are
//! two definitions, `i` and `x`, and [`Program::occurrences`] leads from each of the five names to one of them. Whether
//! `x[2 - i]` exists is for lowering to say.

mod builtins;
mod constants;
mod definition;
mod describe;
mod expressions;
mod faults;
mod imports;
mod items;
mod loader;
mod lookup;
mod members;
mod program;
mod resolver;
mod search;
mod statements;
mod table;
mod undefined;
mod wiring;

pub use builtins::Builtin;
pub use definition::{Definition, DefinitionId, Kind};
pub use loader::folder_of;
pub use members::BlockKind;
pub use program::{Foreign, Program};
pub use search::SearchPath;
