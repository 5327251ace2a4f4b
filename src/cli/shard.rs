//! `--shard`: does one part of a job, unless its file holds that part already.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::arguments::Output;
use super::destination::Destination;
use super::supervisor::{self, Stage};
use super::{Failure, Outcome, output, progress};
use crate::diagnostics::{Diagnostic, Sources, plural};
use crate::engines::Context;
use crate::study::{SHARD_MARK, ShardFile, ShardJob};

pub fn run(job: &ShardJob, output: &Output, context: &Context) -> Outcome {
    let format = output.format.map(output::name_of);
    let path = match Destination::of(output.path.as_deref()) {
        Ok(Destination::File(path)) => Some(path),
        _ => None,
    };
    let earlier = match &path {
        Some(path) => earlier_part(job, path)?,
        None => None,
    };
    if let Some((earlier, path)) = earlier.as_ref().zip(path.as_ref()) {
        let unfinished = earlier.unfinished_rows();
        if unfinished == 0 && earlier.output_format == format {
            note(format!("{} already holds this part of this job", path.display()));
            return Ok(());
        }
        if unfinished > 0 {
            note(format!("going on with {} of {}", plural(unfinished, "unfinished row"), path.display()));
        }
    }
    let mut file = job.run(earlier, context).map_err(|stop| {
        note("no shard file was written".to_owned());
        progress::search_stopped(stop, context.settings.max_states)
    })?;
    file.output_format = format;
    supervisor::enter(Stage::Saving);
    output::write(output.path.as_deref(), |out| out.write_all(file.to_text().as_bytes()))?;
    if let Some(path) = &path {
        _ = std::fs::remove_file(place_aside(path));
    }
    match file.unfinished_rows() {
        0 => Ok(()),
        rows => {
            let error = Diagnostic::error(format!("stopped early: this shard has {}", plural(rows, "unfinished row")));
            Err(Failure::StoppedEarly(Box::new(
                error.hint("run it again with a longer `--timeout`; finished rows are kept"),
            )))
        }
    }
}

/// What an earlier run of this part left at `path`.
///
/// A shard of another job is moved aside. If it stayed, and this job's parts were all killed, the merge would
/// give the other job's answer.
fn earlier_part(job: &ShardJob, path: &Path) -> Outcome<Option<ShardFile>> {
    let Some(file) = read_shard(path) else { return Ok(None) };
    if job.owns(&file) {
        return Ok(Some(file));
    }
    let aside = place_aside(path);
    std::fs::rename(path, &aside).map_err(|error| output::unwritable(Some(path), &error))?;
    note(format!(
        "{} is from another job or part; it is kept as {} until it has been replaced",
        path.display(),
        aside.display()
    ));
    Ok(None)
}

fn read_shard(path: &Path) -> Option<ShardFile> {
    let mut file = std::fs::File::open(path).ok()?;
    let mut text = String::new();
    // Any other file is left unread, since it may be of any size.
    (&mut file).take(SHARD_MARK.len() as u64).read_to_string(&mut text).ok()?;
    if text != SHARD_MARK {
        return None;
    }
    file.read_to_string(&mut text).ok()?;
    ShardFile::parse("", &text).ok()
}

/// A hidden name, which `banc merge *` does not pick up.
fn place_aside(path: &Path) -> PathBuf {
    let mut name = std::ffi::OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(".old");
    path.with_file_name(name)
}

fn note(message: String) {
    output::show(&Diagnostic::note(message), &Sources::default());
}
