//! `banc merge`.

use super::prepare;
use crate::api::{Format, Merged, Screen, ShardFile};
use crate::cli::arguments::Merge;
use crate::cli::failure::{Ending, conclude};
use crate::cli::{output, supervisor};

pub fn run(arguments: &Merge) -> Ending {
    let path = arguments.output.path();
    output::check_destination(path, arguments.files.iter().map(AsRef::as_ref))?;
    let mut files = Vec::new();
    prepare::for_each_file(&arguments.files, |path| {
        files.push(supervisor::reading(path, || ShardFile::load(path))?);
        Ok(())
    })?;
    let recorded = files.first().and_then(ShardFile::format);
    let format_of = |what: &str, suitable: &[Format]| {
        // The first is the default.
        let mut formats = suitable.to_vec();
        formats.sort_by_key(|&format| Some(format) != recorded);
        arguments.output.format(what, &formats)
    };
    conclude(ShardFile::merge(files), |merged| match merged {
        Merged::Screen(screen) => {
            output::write_rendering(path, &screen.render(format_of("a screen", Screen::FORMATS)?)?)
        }
        Merged::Findings(findings) => {
            let format = format_of("merged shards", findings.question().formats())?;
            output::write_findings(path, findings, format, supervisor::untimed())
        }
    })
}
