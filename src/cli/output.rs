//! Where results go, and in what format.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use same_file::Handle;

use super::arguments::Output;
use super::destination::Destination;
use super::failure::{Ending, Failure, Status, conclude};
use super::invocation::command_line;
use super::supervisor::{self, Phase};
use super::terminal;
use crate::api::front_end::{FrontEnd, Reply};
use crate::api::{Control, FileKind, Findings, Format, ModelFormat, Rendering};
use crate::diagnostics::{Diagnostic, is_standard_input};

impl Output {
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn implied_kind(&self) -> Ending<Option<FileKind>> {
        Ok(self.path().map(FileKind::implied_by).transpose()?.flatten())
    }

    /// The format of a result, which must be one of `suitable`; the first of those is the default.
    pub fn format(&self, what: &str, suitable: &[Format]) -> Ending<Format> {
        self.format_of_kind(None, what, suitable)
    }

    /// The same, for a file that holds `kind` whatever the format is.
    pub fn format_of_kind(&self, kind: Option<FileKind>, what: &str, suitable: &[Format]) -> Ending<Format> {
        let format = match (self.format, self.implied_kind()?) {
            (Some(format), _) => format,
            (None, Some(FileKind::Result(format))) if kind.is_none() => format,
            (None, Some(FileKind::Model(ModelFormat::Ban))) if suitable.contains(&Format::Ban) => Format::Ban,
            (None, _) => suitable[0],
        };
        format.check_suits(what, suitable)?;
        if self.title.is_some() {
            if kind.is_some() { Format::Text } else { format }.check_takes_a_title()?;
        }
        check_name(self.path(), kind.unwrap_or(FileKind::Result(format)))?;
        Ok(format)
    }
}

pub fn check_name(path: Option<&Path>, kind: FileKind) -> Ending {
    Ok(path.map_or(Ok(()), |path| kind.check_name(path))?)
}

/// Fails before a long run if its result would have nowhere to go, or would replace one of its `inputs`.
/// The file that standard input is open on is one of those, if `-` is.
pub fn check_destination<'a>(path: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Ending {
    let Some(path) = path else { return Ok(()) };
    // Opening a pipe to compare it could wait for ever.
    let open = |path: &Path| match path {
        _ if is_standard_input(path) => Handle::stdin().ok(),
        _ if path.is_file() => Handle::from_path(path).ok(),
        _ => None,
    };
    if !is_standard_input(path)
        && let Some(existing) = open(path)
        && inputs.into_iter().filter_map(open).any(|input| input == existing)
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

/// It fails if a stop cuts a list short, or if the result is a verdict of no.
pub fn write_reply(output: &Output, reply: &Reply, format: Format, control: &Control) -> Ending {
    let path = output.path();
    let is_for_a_person = path.is_none() && format == Format::Text && io::stdout().is_terminal();
    match reply.findings() {
        _ if is_for_a_person => write_rendering(path, &reply.screenful(FrontEnd::CommandLine))?,
        Some(findings) if Format::TABLES.contains(&format) => write_findings(path, &findings, format, control)?,
        _ => conclude(reply.render(format, &command_line(), output.title.as_deref(), control), |rendering| {
            write_rendering(path, rendering)
        })?,
    }
    if reply.holds() == Some(false) { Err(Failure::Reported) } else { Ok(()) }
}

fn write_findings(path: Option<&Path>, findings: &Findings, format: Format, control: &Control) -> Ending {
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
