//! `banc merge`.

use super::prepare;
use crate::api::ShardFile;
use crate::api::front_end::Reply;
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
    conclude(ShardFile::merge(files), |merged| {
        let reply = Reply::from(merged);
        // The first is the default.
        let mut formats = reply.formats();
        formats.sort_by_key(|&format| Some(format) != recorded);
        output::write_reply(
            &arguments.output,
            &reply,
            arguments.output.format("merged shards", &formats)?,
            supervisor::untimed(),
        )
    })
}
