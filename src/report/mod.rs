//! Results as text, JSON, CSV, DOT, SVG and HTML. Nothing here knows which engine ran.

mod advice;
pub mod documentation;
pub mod dynamics;
pub mod findings;
pub mod graph;
pub mod html;
mod interactions;
pub mod interventions;
mod json;
mod lines;
pub mod phenotypes;
mod pictures;
pub mod reduction;
pub mod screen;
mod table;
pub mod trajectory;
pub mod verdicts;
pub mod verification;
mod words;

pub use advice::{Remedies, cause};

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

/// Text of more lines than this does not fit a terminal.
const SCREENFUL: usize = 60;

pub type Out<'a> = &'a mut dyn std::io::Write;
