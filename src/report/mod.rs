//! Results as text, JSON, CSV, DOT, SVG and HTML. Nothing here knows which engine ran.

pub mod documentation;
pub mod dynamics;
pub mod findings;
pub mod graph;
pub mod html;
mod interactions;
mod json;
mod lines;
mod pictures;
pub mod reduction;
pub mod screen;
mod table;
pub mod trajectory;
pub mod verdicts;
pub mod verification;
mod words;

pub use words::advice;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    Dot,
    Svg,
    Html,
}

pub type Out<'a> = &'a mut dyn std::io::Write;
