//! The steps that commands begin with.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use crate::api::{Control, Experiment, Model, Options, SourceFile, Stage, stopped_while};
use crate::cli::arguments::{Reading, Setup};
use crate::cli::failure::{Ending, Failure, Status};
use crate::cli::{output, supervisor, terminal};

pub fn open(path: &Path, reading: &Reading, control: &Control) -> Ending<SourceFile> {
    let loader = reading.loader(control)?;
    Ok(supervisor::reading(path, || loader.open(path))?)
}

/// Reads a model, shows its warnings, and checks that the result can be written to `destination`.
pub fn model(path: &Path, setup: &Setup, destination: Option<&Path>, control: &Control) -> Ending<Model> {
    // Taking a huge file apart would keep the command waiting for seconds.
    let mut file = ManuallyDrop::new(open(path, &setup.reading, control)?);
    let model = file.model(setup.network.as_deref())?;
    terminal::show(model.warnings());
    output::check_destination(destination, file.paths())?;
    Ok(model)
}

/// It lasts as long as the process, for the same reason.
pub fn experiment(model: &Model, setup: &Setup, options: Options) -> Ending<&'static Experiment> {
    let experiment = model.set_up(&setup.apply(model, options)?)?;
    terminal::show(experiment.warnings());
    Ok(Box::leak(Box::new(experiment)))
}

/// Runs `command` on every file, even after one has failed.
pub fn for_each_file(files: &[PathBuf], mut command: impl FnMut(&Path) -> Ending) -> Ending {
    let mut ending = Ok(());
    for file in files {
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
