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

/// A format that results are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people to read.
    Text,
    /// For programs, with a schema that later releases keep.
    Json,
    /// A table.
    Csv,
    /// A graph, for Graphviz.
    Dot,
    /// A picture.
    Svg,
    /// A report with pictures.
    Html,
}

impl Format {
    pub(crate) const ALL: [Self; 6] = [Self::Text, Self::Json, Self::Csv, Self::Dot, Self::Svg, Self::Html];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Dot => "dot",
            Self::Svg => "svg",
            Self::Html => "html",
        }
    }

    /// The format of that name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }
}

pub type Out<'a> = &'a mut dyn std::io::Write;
