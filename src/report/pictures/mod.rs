//! Pictures, drawn as SVG with no other program.

mod arrows;
mod canvas;
pub mod curves;
mod escape;
mod geometry;
pub mod grid;
pub mod heat_map;
pub mod histogram;
pub mod interactions;
mod lattice;
mod layout;
mod look;
pub mod palette;
pub mod phenotypes;
pub mod state_graph;
pub mod transitions;
mod wheel;

pub use canvas::Picture;
pub use escape::{dot_text, xml_text};
pub use look::Look;
