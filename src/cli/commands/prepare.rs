//! The steps that commands begin with.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use crate::api::front_end::Request;
use crate::api::{Control, Message, Model, Options, Severity, SourceFile, Stage, source_files, stopped_while};
use crate::cli::failure::{Ending, Failure, Status};
use crate::cli::{output, supervisor, terminal};

pub fn open(path: &Path, request: &Request, control: &Control) -> Ending<SourceFile> {
    let loader = request.loader(control)?;
    Ok(supervisor::reading(path, || loader.open(path))?)
}

/// Reads a model, shows its warnings, and checks that the result can be written to `destination`.
pub fn model(path: &Path, request: &Request, destination: Option<&Path>, control: &Control) -> Ending<Model> {
    // Taking a huge file apart would keep the command waiting for seconds.
    let mut file = ManuallyDrop::new(open(path, request, control)?);
    let model = file.model(request.network())?;
    terminal::show(model.warnings());
    output::check_destination(destination, file.paths().into_iter().chain(request.files()))?;
    Ok(model)
}

pub fn options(request: &Request, model: Option<&Model>, control: &Control) -> Ending<Options> {
    let start = std::time::Instant::now();
    let log = move |line: &str| terminal::tell(&format!("[{:7.3} s] {line}\n", start.elapsed().as_secs_f64()));
    Ok(request.options(model, &if request.is_verbose() { control.with_log(log) } else { control.clone() })?)
}

pub fn fail_at_an_error(messages: &[Message]) -> Ending {
    let has_error = messages.iter().any(|message| message.severity() == Severity::Error);
    if has_error { Err(Failure::Reported) } else { Ok(()) }
}

/// Runs `command` on every file, and on every `.ban` file of each folder, even after one has failed.
pub fn for_each_file(paths: &[PathBuf], mut command: impl FnMut(&Path) -> Ending) -> Ending {
    let mut files = Vec::new();
    for path in paths {
        files.extend(source_files(path)?);
    }
    let mut ending = Ok(());
    for file in &files {
        if let Some(stop) = supervisor::control(None).stop() {
            return Err(Failure::new(Status::StoppedEarly, stopped_while(stop, Stage::Reading.name())));
        }
        match command(file) {
            Ok(()) => {}
            Err(failure) if failure.status() == Status::Failed => {
                failure.show();
                ending = Err(Failure::Reported);
            }
            Err(failure) => return Err(failure),
        }
    }
    ending
}
