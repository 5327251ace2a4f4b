//! `--shard`: does one part of a job, unless its file holds that part already.

use std::path::{Path, PathBuf};

use crate::api::{ShardFile, ShardJob};
use crate::cli::arguments::Output;
use crate::cli::destination::Destination;
use crate::cli::failure::Ending;
use crate::cli::output;
use crate::cli::supervisor::{self, Phase};
use crate::cli::terminal::note;
use crate::diagnostics::plural;

pub fn run(job: &ShardJob, output: &Output) -> Ending {
    let Ok(Destination::File(path)) = Destination::of(output.path()) else {
        return finish(job, None, output, None);
    };
    let earlier = earlier_part(job, &path)?;
    if let Some(earlier) = &earlier {
        let unfinished = earlier.unfinished_rows();
        if unfinished > 0 {
            note(format!("going on with {} of {}", plural(unfinished, "unfinished row"), path.display()));
        } else if earlier.format() == output.format {
            note(format!("{} already holds this part of this job", path.display()));
            return Ok(());
        }
    }
    finish(job, earlier, output, Some(place_aside(&path)))
}

/// `replaced` is removed once the part has been written.
fn finish(job: &ShardJob, earlier: Option<ShardFile>, output: &Output, replaced: Option<PathBuf>) -> Ending {
    let (mut file, ending) = match job.run(earlier) {
        Ok(file) => (file, Ok(())),
        Err(incomplete) => match incomplete.into_parts() {
            (error, Some(file)) => (file, Err(error.into())),
            (error, None) => {
                note("no shard file was written");
                return Err(error.into());
            }
        },
    };
    file.set_format(output.format);
    supervisor::enter(Phase::Saving);
    output::write_text(output.path(), &file.to_string())?;
    if let Some(path) = replaced {
        _ = std::fs::remove_file(path);
    }
    ending
}

/// What an earlier run of this part left at `path`.
///
/// A shard of another job is moved aside. If it stayed, and this job's parts were all killed, the merge would
/// give the other job's answer.
fn earlier_part(job: &ShardJob, path: &Path) -> Ending<Option<ShardFile>> {
    let Ok(file) = ShardFile::load(path) else { return Ok(None) };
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

/// A hidden name, which `banc merge *` does not pick up.
fn place_aside(path: &Path) -> PathBuf {
    let mut name = std::ffi::OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(".old");
    path.with_file_name(name)
}
