//! Pictures, drawn as SVG with no other program.

mod arrows;
mod canvas;
mod escape;
mod geometry;
pub mod grid;
pub mod histogram;
pub mod interactions;
mod lattice;
mod layout;
pub mod palette;
pub mod phenotypes;
pub mod state_graph;
pub mod transitions;
mod wheel;

pub use escape::{dot_text, xml_text};
