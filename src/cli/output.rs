//! Where results and messages go.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use clap::ValueEnum;

use super::arguments::Output;
use super::bar::Bar;
use super::destination::Destination;
use super::progress::{GRACE, describe_stop};
use super::supervisor::{self, Stage};
use super::{Failure, Outcome};
use crate::diagnostics::{Diagnostic, Sources, render_rich};
use crate::report::{self, Format};
use crate::study::Findings;
use crate::watch::Watch;

/// Messages are best effort: there is nowhere left to report that one was lost.
pub fn tell(text: &str) {
    Bar::hidden_during(|| _ = io::stderr().write_all(text.as_bytes()));
}

pub fn show(diagnostic: &Diagnostic, sources: &Sources) {
    let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    tell(&render_rich(diagnostic, sources, colour));
}

pub fn extension(path: &Path) -> Option<String> {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase())
}

pub fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().map_or(String::new(), |value| value.get_name().to_owned())
}

impl Output {
    /// The format asked for, which must be one of `suitable`; the first of those is the default.
    pub fn format(&self, what: &str, suitable: &[Format]) -> Outcome<Format> {
        let implied = self.path.as_deref().and_then(extension).and_then(|extension| match extension.as_str() {
            "txt" => Some(Format::Text),
            "gv" => Some(Format::Dot),
            "htm" => Some(Format::Html),
            other => Format::from_str(other, true).ok(),
        });
        let foreign = ["png", "jpg", "jpeg", "gif", "tif", "tiff", "pdf", "eps", "xls", "xlsx", "docx"];
        if let Some(extension) = self
            .path
            .as_deref()
            .and_then(extension)
            .filter(|extension| self.format.is_none() && foreign.contains(&extension.as_str()))
        {
            return Err(Failure::usage(
                format!("banc does not write .{extension} files"),
                "pictures are .svg, tables .csv, and reports .html",
            ));
        }
        let format = self.format.or(implied).unwrap_or(suitable[0]);
        if suitable.contains(&format) {
            return Ok(format);
        }
        let names: Vec<String> = suitable.iter().map(|&format| name_of(format)).collect();
        Err(Failure::usage(
            format!("{what} cannot be written as {}", name_of(format)),
            format!("`--format` can be {}", names.join(", ")),
        ))
    }
}

/// Fails before a long run if its result would have nowhere to go, or would replace one of its `inputs`.
pub fn check_destination<'a>(path: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome {
    let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(()) };
    if path
        .canonicalize()
        .is_ok_and(|path| inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == path)))
    {
        return Err(Failure::usage(
            format!("{} is an input of this run, and would be lost", path.display()),
            "give `-o` another name",
        ));
    }
    Destination::of(Some(path))
        .and_then(|destination| destination.probe())
        .map_err(|error| unwritable(Some(path), &error))
}

/// A file appears whole or not at all. `None` is standard output.
pub fn write(path: Option<&Path>, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let destination = Destination::of(path).map_err(|error| unwritable(path, &error))?;
    if !destination.is_on_disk() {
        supervisor::enter(Stage::Printing);
    } else if supervisor::stage() != Stage::Saving {
        supervisor::enter(Stage::Writing);
    }
    let written = destination.write(contents);
    supervisor::enter(Stage::Idle);
    match written {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Failure::ClosedPipe),
        Err(error) => Err(unwritable(path, &error)),
    }
}

/// For a command whose exit status is its verdict, whoever is still reading.
pub fn ignoring_closed_pipe(outcome: Outcome) -> Outcome {
    if let Err(Failure::ClosedPipe) = outcome { Ok(()) } else { outcome }
}

/// Writes a list of attractors, and fails if a stop cuts it short.
pub fn write_findings(path: Option<&Path>, findings: &Findings, format: Format, watch: &Watch) -> Outcome {
    let watch = watch.with_grace(2 * GRACE);
    let mut cut = None;
    write(path, |out| {
        cut = report::findings::write(findings, format, &watch, out)?;
        Ok(())
    })?;
    match cut {
        Some(stop) => Err(Failure::StoppedEarly(Box::new(describe_stop(stop, Stage::Printing)))),
        None => Ok(()),
    }
}

pub fn unwritable(path: Option<&Path>, error: &io::Error) -> Failure {
    let name = path.map_or("the output".to_owned(), |path| path.display().to_string());
    let cause = if error.kind() == ErrorKind::NotFound {
        "its folder does not exist".to_owned()
    } else {
        error.kind().to_string()
    };
    Failure::model(
        Diagnostic::error(format!("cannot write {name}: {cause}"))
            .hint("check that its folder exists, may be written to, and has room"),
    )
}

/// The running command, quoted for a POSIX shell.
pub fn command_line() -> String {
    let quote = |word: String| match !word.is_empty()
        && word.chars().all(|c| c.is_alphanumeric() || "-_./=,:@+%".contains(c))
    {
        true => word,
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    std::env::args_os()
        .skip(1)
        .fold("banc".to_owned(), |line, word| line + " " + &quote(word.to_string_lossy().into_owned()))
}
