//! Where results go, and in what format.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use super::arguments::Output;
use super::destination::Destination;
use super::failure::{Ending, Failure, Status};
use super::supervisor::{self, Phase};
use super::terminal;
use crate::api::{Control, Findings, Format, Rendering};
use crate::diagnostics::Diagnostic;

/// Extensions that users try, and that would otherwise get a text file.
const FOREIGN: [&str; 11] = ["png", "jpg", "jpeg", "gif", "tif", "tiff", "pdf", "eps", "xls", "xlsx", "docx"];

impl Output {
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// In lower case; empty if there is none.
    pub fn extension(&self) -> String {
        let extension = self.path().and_then(Path::extension).unwrap_or_default();
        extension.to_string_lossy().to_lowercase()
    }

    /// The format asked for, which must be one of `suitable`; the first of those is the default.
    pub fn format(&self, what: &str, suitable: &[Format]) -> Ending<Format> {
        let format = match (self.format, self.extension().as_str()) {
            (Some(format), _) => format,
            (None, "txt") => Format::Text,
            (None, "gv") => Format::Dot,
            (None, "htm") => Format::Html,
            (None, extension) if FOREIGN.contains(&extension) => {
                let message = format!("banc does not write .{extension} files");
                return Err(Failure::usage(message, "pictures are .svg, tables .csv, and reports .html"));
            }
            (None, extension) => Format::from_name(extension).unwrap_or(suitable[0]),
        };
        format.check_suits(what, suitable)?;
        Ok(format)
    }
}

/// Fails before a long run if its result would have nowhere to go, or would replace one of its `inputs`.
pub fn check_destination<'a>(path: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Ending {
    let Some(path) = path else { return Ok(()) };
    if path != Path::new("-")
        && let Ok(real_path) = path.canonicalize()
        && inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == real_path))
    {
        let message = format!("{} is an input of this run, and would be lost", path.display());
        return Err(Failure::usage(message, "give `-o` another name"));
    }
    let probed = Destination::of(Some(path)).and_then(|destination| destination.probe());
    probed.map_err(|error| unwritable(Some(path), &error))
}

/// A file appears whole or not at all. `None` is standard output.
pub fn write(path: Option<&Path>, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Ending {
    let destination = Destination::of(path).map_err(|error| unwritable(path, &error))?;
    if !destination.is_on_disk() {
        supervisor::enter(Phase::Printing);
    } else if supervisor::phase() != Phase::Saving {
        supervisor::enter(Phase::Writing);
    }
    let written = destination.write(contents);
    supervisor::enter(Phase::Working);
    match written {
        Ok(()) => Ok(()),
        // The reader has had enough. The exit status still says how the command went.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        Err(error) => Err(unwritable(path, &error)),
    }
}

pub fn write_text(path: Option<&Path>, text: &str) -> Ending {
    write(path, |out| out.write_all(text.as_bytes()))
}

pub fn write_rendering(path: Option<&Path>, rendering: &Rendering) -> Ending {
    terminal::show(rendering.notes());
    write(path, |out| rendering.write(out))
}

/// Whether a person is reading, who would rather have a screenful than the whole of a long result.
pub fn is_for_terminal(path: Option<&Path>, format: Format) -> bool {
    path.is_none() && format == Format::Text && io::stdout().is_terminal()
}

/// Writes a list of attractors, and fails if a stop cuts it short.
pub fn write_findings(path: Option<&Path>, findings: &Findings, format: Format, control: &Control) -> Ending {
    if is_for_terminal(path, format) {
        return write_rendering(path, &findings.screenful());
    }
    let mut cut = None;
    write(path, |out| {
        cut = findings.write_until(format, control, out)?;
        Ok(())
    })?;
    match cut {
        Some(stop) => Err(Failure::new(Status::StoppedEarly, supervisor::stopped_while_printing(stop))),
        None => Ok(()),
    }
}

pub fn unwritable(path: Option<&Path>, error: &io::Error) -> Failure {
    let name = path.map_or("the output".to_owned(), |path| path.display().to_string());
    let cause = match error.kind() {
        ErrorKind::NotFound => "its folder does not exist".to_owned(),
        ErrorKind::Other => error.to_string(),
        kind => kind.to_string(),
    };
    let error = Diagnostic::error(format!("cannot write {name}: {cause}"));
    Failure::new(Status::Failed, error.hint("check that its folder exists, may be written to, and has room"))
}
