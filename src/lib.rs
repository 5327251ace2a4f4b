//! Exact attractors and basins of Boolean automata networks, under parallel update and other modes.
//!
//! ```
//! use banc::{Model, Options};
//!
//! let model = Model::parse("network A { a' = d; b' = a; c' = a; d' = !b | !c; }")?;
//! assert_eq!(model.nodes(), ["a", "b", "c", "d"]);
//!
//! let basins = model.basins(&Options::default())?;
//! assert_eq!(Vec::from_iter(basins[0].cycle().map(|state| state.to_string())), ["0111", "1000"]);
//! assert_eq!(*basins[0].basin_size().unwrap(), 4);
//!
//! let knocked_out = model.attractors(&Options::default().set("b", false))?;
//! assert_eq!(knocked_out[0].period(), Some(1));
//!
//! assert_eq!(model.set_up(&Options::default())?.reduce()?.model().nodes().len(), 3);
//! # Ok::<(), banc::Error>(())
//! ```
//!
#![doc = include_str!("../docs/rust.md")]

mod api;
mod cli;
mod diagnostics;
mod elaborate;
mod engines;
mod formats;
mod gauge;
mod ids;
mod ir;
mod jit;
mod limits;
mod load;
mod logic;
mod lsp;
mod machine;
mod passes;
mod random;
mod report;
mod sat;
mod schema;
mod strategy;
mod study;
mod syntax;
mod system;
mod verify;
mod watch;
mod work;

#[cfg(any(test, fuzzing))]
pub mod fuzz;
#[cfg(test)]
mod properties;

pub use api::*;
/// The binary's entry point, which is no part of the API.
#[doc(hidden)]
pub use cli::main as run_command_line;
