//! Results as text, JSON, CSV, DOT, SVG and HTML. Nothing here knows which engine ran.

mod advice;
mod course;
pub mod documentation;
pub mod dynamics;
pub mod findings;
pub mod graph;
pub mod html;
mod interactions;
pub mod interventions;
mod json;
mod lines;
mod markup;
mod opening;
pub mod phenotypes;
mod pictures;
mod probability;
pub mod query;
pub mod reduction;
pub mod saved;
pub mod screen;
mod table;
pub mod trajectory;
mod transients;
pub mod verdicts;
mod words;

use std::any::Any;
use std::io;

pub use advice::{Remedies, cause, grouping};
pub use json::Data;
pub use pictures::Picture;
pub use words::conditions;

use crate::diagnostics::{FrontEnd, Words};
use crate::watch::{Stop, Watch};

/// A result. Its JSON, and what Python is given, are its serde fields.
pub trait Report: Data + Any + Send + Sync {
    /// The first is the default.
    fn formats(&self) -> &'static [Format];

    /// In any of its formats but JSON and SVG.
    fn write(&self, format: Format, out: Out) -> io::Result<()>;

    /// Text for a person who would rather have a summary than the whole of a long result.
    fn write_screenful(&self, _reader: FrontEnd, out: Out) -> io::Result<()> {
        self.write(Format::Text, out)
    }

    /// It is asked for only if SVG is among its formats.
    fn picture(&self, _watch: &Watch) -> Result<Picture, Stop> {
        Err(Stop::Inconsistent("this result has no picture"))
    }

    /// How an HTML report about it starts, if there can be one.
    fn opening(&self) -> Option<opening::Opening> {
        None
    }

    /// The answer, if the question was one of yes or no and has been decided.
    fn holds(&self) -> Option<bool> {
        None
    }
}

/// How to see the rest of a screenful.
fn the_whole(reader: FrontEnd) -> String {
    Words::each(["`| less` or `-o FILE`", "`to_pandas()` or `render()`", "`banc_save()`"]).spelled(reader).to_owned()
}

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
    /// Formulas, for a paper.
    Latex,
    /// A module, as `.ban` source.
    Ban,
}

impl Format {
    pub(crate) const ALL: [Self; 8] =
        [Self::Text, Self::Json, Self::Csv, Self::Dot, Self::Svg, Self::Html, Self::Latex, Self::Ban];

    pub(crate) const TABLES: &[Self] = &[Self::Text, Self::Json, Self::Csv];
    pub(crate) const PICTURED: &[Self] = &[Self::Text, Self::Json, Self::Csv, Self::Svg];
    pub(crate) const DRAWN: &[Self] = &[Self::Dot, Self::Svg];
    pub(crate) const GRAPHS: &[Self] = &[Self::Dot, Self::Svg, Self::Text, Self::Json, Self::Csv];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Dot => "dot",
            Self::Svg => "svg",
            Self::Html => "html",
            Self::Latex => "latex",
            Self::Ban => "ban",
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

pub fn text_of(write: impl FnOnce(Out) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    // The only errors are the destination's, and memory has none.
    _ = write(&mut bytes);
    String::from_utf8(bytes).expect("every report is text")
}

/// Text that has no other form: a model, or a listing.
#[derive(serde::Serialize)]
pub struct Text {
    pub text: String,
}

impl Report for Text {
    /// BoolNet's format is a table too.
    fn formats(&self) -> &'static [Format] {
        &[Format::Text, Format::Csv]
    }

    fn write(&self, _: Format, out: Out) -> io::Result<()> {
        out.write_all(self.text.as_bytes())
    }
}
