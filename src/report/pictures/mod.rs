//! Pictures, drawn as SVG with no other program.

mod canvas;
pub mod grid;
pub mod interactions;
mod layout;
pub mod palette;
pub mod state_graph;

pub use canvas::xml_text;

/// `text` as a quoted DOT string. Graphviz expands backslashes and entities even inside quotes.
pub fn dot_text(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
