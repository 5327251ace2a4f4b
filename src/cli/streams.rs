//! What standard output and standard error are open on. Only Unix tells.

use std::fs::Metadata;

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Error,
}

pub fn is_file(stream: Stream) -> bool {
    metadata_of(stream).is_some_and(|metadata| metadata.is_file())
}

#[cfg(unix)]
pub fn is_open_on(stream: Stream, target: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    metadata_of(stream).is_some_and(|own| (own.dev(), own.ino()) == (target.dev(), target.ino()))
}

#[cfg(unix)]
fn metadata_of(stream: Stream) -> Option<Metadata> {
    use std::os::fd::AsFd;
    let descriptor = match stream {
        Stream::Output => std::io::stdout().as_fd().try_clone_to_owned(),
        Stream::Error => std::io::stderr().as_fd().try_clone_to_owned(),
    };
    std::fs::File::from(descriptor.ok()?).metadata().ok()
}

#[cfg(not(unix))]
pub fn is_open_on(_: Stream, _: &Metadata) -> bool {
    false
}

#[cfg(not(unix))]
fn metadata_of(_: Stream) -> Option<Metadata> {
    None
}
