//! What the path given to `-o` stands for, and how it is written.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::streams::{self, Stream};
use super::supervisor::{self, Phase};

pub enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or a file that another program has open for us. It is added to, never replaced.
    Stream(PathBuf),
    /// A file, or the place for one, with every link followed.
    File(PathBuf),
}

impl Destination {
    /// `None` and `-` are standard output.
    pub fn of(path: Option<&Path>) -> io::Result<Self> {
        const MOST_LINKS: usize = 40;
        let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(Self::StandardOutput) };
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if names_a_descriptor(&path) {
                return Self::of_descriptor(path);
            }
            match path.symlink_metadata() {
                Ok(metadata) if metadata.is_symlink() => path = folder_of(&path).join(path.read_link()?),
                Ok(metadata) if metadata.is_dir() => return Err(ErrorKind::IsADirectory.into()),
                Ok(metadata) if !metadata.is_file() => return Ok(Self::Stream(path)),
                _ => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    /// Opening a descriptor's path would give a second position in its file, and the two would overwrite each other.
    fn of_descriptor(path: PathBuf) -> io::Result<Self> {
        let target = path.metadata()?;
        if streams::is_open_on(Stream::Output, &target) {
            Ok(Self::StandardOutput)
        } else if streams::is_open_on(Stream::Error, &target) {
            Ok(Self::StandardError)
        } else {
            Ok(Self::Stream(path))
        }
    }

    /// Fails if a file could not be made there.
    pub fn probe(&self) -> io::Result<()> {
        match self {
            Self::File(path) => tempfile::tempfile_in(folder_of(path)).map(drop),
            Self::StandardOutput | Self::StandardError | Self::Stream(_) => Ok(()),
        }
    }

    /// Whether no one is watching what is written, so that a progress bar would disturb nothing.
    pub fn is_on_disk(&self) -> bool {
        match self {
            Self::File(_) => true,
            Self::StandardOutput => streams::is_file(Stream::Output),
            Self::StandardError | Self::Stream(_) => false,
        }
    }

    /// A file appears whole or not at all.
    pub fn write(&self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let buffered = |out: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            contents(&mut out)?;
            out.flush()
        };
        match self {
            Self::StandardOutput => buffered(&mut io::stdout().lock()),
            Self::StandardError => buffered(&mut io::stderr()),
            Self::Stream(path) => buffered(&mut File::options().append(true).open(path)?),
            Self::File(path) => replace(path, buffered),
        }
    }
}

/// `/dev/stdout` and its like lead to `/proc/PID/fd/N` or `/dev/fd/N`.
fn names_a_descriptor(path: &Path) -> bool {
    let Ok(folder) = folder_of(path).canonicalize() else { return false };
    folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
}

fn replace(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // Opening it ourselves gives it the permissions of any new file.
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".banc-").make_in(folder_of(path), create)?;
    supervisor::note_unfinished_file(Some(file.path().to_owned()));
    contents(file.as_file_mut())?;
    supervisor::enter(Phase::Saving);
    if let Ok(metadata) = path.metadata() {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(path)?;
    supervisor::note_unfinished_file(None);
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}
