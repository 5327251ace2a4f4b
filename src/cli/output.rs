//! Where results and messages go.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::arguments::Output;
use super::{Failure, Outcome};
use crate::diagnostics::{Diagnostic, Sources, render_rich};
use crate::report::Format;

/// Messages are best effort: there is nowhere left to report that one was lost.
pub fn tell(text: &str) {
    _ = io::stderr().lock().write_all(text.as_bytes());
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
    let probe = match path.metadata() {
        Ok(metadata) if metadata.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(metadata) if !metadata.is_file() => Ok(()),
        _ => tempfile::tempfile_in(folder_of(&resolved(path))).map(drop),
    };
    probe.map_err(|error| unwritable(Some(path), &error))
}

/// A file appears whole or not at all. `None` is standard output.
pub fn write(path: Option<&Path>, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let stream = |out: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        contents(&mut out).and_then(|()| out.flush())
    };
    let path = path.filter(|path| *path != Path::new("-"));
    let outcome = match path {
        None => stream(&mut io::stdout().lock()),
        // A device or a pipe cannot be replaced.
        Some(path) if path.metadata().is_ok_and(|metadata| !metadata.is_file()) => {
            std::fs::File::create(path).and_then(|mut file| stream(&mut file))
        }
        Some(path) => replace(&resolved(path), stream),
    };
    outcome.map_err(
        |error| if error.kind() == ErrorKind::BrokenPipe { Failure::ClosedPipe } else { unwritable(path, &error) },
    )
}

fn replace(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // Opening it ourselves gives it the permissions of any new file.
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".banc-").make_in(folder_of(path), create)?;
    contents(file.as_file_mut())?;
    if let Ok(metadata) = path.metadata() {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// Writing through a link leaves the link in place.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unwritable(path: Option<&Path>, error: &io::Error) -> Failure {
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
