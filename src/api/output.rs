//! Writing results.

use std::sync::Arc;
use std::{fmt, io};

use super::{Error, Format, Message};
use crate::diagnostics::{FrontEnd, one_line, option, words};
use crate::report::{Out, Picture, Report, text_of};
use crate::watch::Watch;

/// A document that is ready to be written: a converted model, a graph, a listing or a report.
/// It prints as its text.
pub struct Rendering<'a> {
    write: Writer<'a>,
    /// `None` unless it can be given one.
    title: Option<Title>,
    notes: Vec<Message>,
}

type Writer<'a> = Box<dyn Fn(Option<&str>, Out) -> io::Result<()> + 'a>;

enum Title {
    Own,
    Given(String),
}

impl<'a> Rendering<'a> {
    pub(super) fn new(write: impl Fn(Out) -> io::Result<()> + 'a) -> Self {
        Self { write: Box::new(move |_, out| write(out)), title: None, notes: Vec::new() }
    }

    /// `write` gets the title that is given to it, if one is.
    pub(super) fn titled_by(write: impl Fn(Option<&str>, Out) -> io::Result<()> + 'a) -> Self {
        Self { write: Box::new(write), title: Some(Title::Own), notes: Vec::new() }
    }

    pub(super) fn of_picture(picture: Picture) -> Self {
        Self::titled_by(move |title, out| out.write_all(picture.titled(title).as_bytes()))
    }

    /// Gives a picture or a report this title in place of its own. It fails for any other document.
    pub fn titled(self, title: &str) -> Result<Self, Error> {
        if self.title.is_none() {
            return Err(no_place_for_a_title());
        }
        Ok(Self { title: Some(Title::Given(one_line(title))), ..self })
    }

    pub(super) fn of(report: Arc<dyn Report>, format: Format) -> Result<Self, Error> {
        format.check_suits("this result", report.formats())?;
        Ok(match format {
            Format::Json => Self::new(move |out| report.write_json(out)),
            Format::Svg => Self::of_picture(
                report.picture(&Watch::default()).map_err(|stop| Error::of_search(stop, Default::default()))?,
            ),
            _ => Self::new(move |out| report.write(format, out)),
        })
    }

    pub(super) fn screenful_of(report: &'a dyn Report) -> Self {
        Self::new(|out| report.write_screenful(FrontEnd::CommandLine, out))
    }

    pub(super) fn of_text(text: String) -> Self {
        Self::new(move |out| out.write_all(text.as_bytes()))
    }

    pub(super) fn with_notes(self, notes: Vec<Message>) -> Self {
        Self { notes, ..self }
    }

    /// What the user should be told of it, such as names that the format made change.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// Writes it a piece at a time, so that a large one is never held whole.
    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        (self.write)(if let Some(Title::Given(title)) = &self.title { Some(title) } else { None }, out)
    }
}

impl fmt::Display for Rendering<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&text_of(|bytes| self.write(bytes)))
    }
}

impl fmt::Debug for Rendering<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Rendering").field("notes", &self.notes).finish_non_exhaustive()
    }
}

fn no_place_for_a_title() -> Error {
    Error::usage(words!("{} is for a picture or a report", option("title")), "write it as svg or html")
}

impl Format {
    pub(crate) fn check_takes_a_title(self) -> Result<(), Error> {
        if matches!(self, Self::Svg | Self::Html) { Ok(()) } else { Err(no_place_for_a_title()) }
    }

    /// Fails unless this is one of the `suitable` formats of `what`.
    pub(crate) fn check_suits(self, what: &str, suitable: &[Self]) -> Result<(), Error> {
        if suitable.contains(&self) {
            return Ok(());
        }
        let names: Vec<&str> = suitable.iter().map(|format| format.name()).collect();
        let names = names.join(", ");
        Err(Error::usage(
            format!("{what} cannot be written as {}", self.name()),
            words!("{} can be {names}", option("format")),
        ))
    }
}
