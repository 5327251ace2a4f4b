//! Where imported files are looked for.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::diagnostics::ReadError;
use crate::formats::read_model_text;

/// Bounds the time that a huge folder takes to suggest libraries from.
const MOST_ENTRIES: usize = 10_000;

#[derive(Clone, Default)]
pub struct SearchPath {
    /// Tried after the importing file's own folder.
    pub folders: Vec<PathBuf>,
    /// Text that an editor holds, which wins over the disk. Keys come from [`Self::identity`].
    pub unsaved: FxHashMap<PathBuf, String>,
    /// To repeat an earlier reading: each path that it found, with its key in `unsaved`. The disk is then not looked at.
    pub found_before: Option<FxHashMap<PathBuf, PathBuf>>,
}

impl SearchPath {
    /// `folders`, then those of `BAN_PATH`.
    pub fn with_environment(folders: impl IntoIterator<Item = PathBuf>) -> Self {
        let listed = std::env::var_os("BAN_PATH").unwrap_or_default();
        let listed = std::env::split_paths(&listed).filter(|folder| !folder.as_os_str().is_empty());
        Self { folders: folders.into_iter().chain(listed).collect(), ..Self::default() }
    }

    /// One path for all the ways to name a file, even one that is not saved yet.
    pub fn identity(path: &Path) -> PathBuf {
        if let Ok(canonical) = path.canonicalize() {
            return canonical;
        }
        in_canonical_folder(path).unwrap_or_else(|| path.to_owned())
    }

    pub(super) fn key(&self, path: &Path) -> PathBuf {
        match &self.found_before {
            Some(found) => found.get(path).map_or(path, PathBuf::as_path).to_owned(),
            None => Self::identity(path),
        }
    }

    pub(super) fn folders_for<'a>(&'a self, importer: Option<&'a Path>) -> impl Iterator<Item = &'a Path> {
        let beside = importer.and_then(Path::parent).unwrap_or(Path::new(""));
        std::iter::once(beside).chain(self.folders.iter().map(PathBuf::as_path))
    }

    pub(super) fn find(&self, relative: &Path, importer: Option<&Path>) -> Option<PathBuf> {
        self.folders_for(importer).map(|folder| folder.join(relative)).find(|path| self.exists(path))
    }

    /// The same, in the importer's own folder only.
    pub(super) fn find_beside(&self, relative: &Path, importer: Option<&Path>) -> Option<PathBuf> {
        self.folders_for(importer).take(1).map(|folder| folder.join(relative)).find(|path| self.exists(path))
    }

    /// The `.cfg` file that has the name of the MaBoSS model at `path`, if there is one.
    pub fn configuration_of(&self, path: &Path) -> Option<PathBuf> {
        ["cfg", "CFG"]
            .map(|extension| path.with_extension(extension))
            .into_iter()
            .find(|beside| beside != path && self.exists(beside))
    }

    fn exists(&self, path: &Path) -> bool {
        match &self.found_before {
            Some(found) => found.contains_key(path),
            None => path.is_file() || path.is_dir() || self.unsaved.contains_key(&Self::identity(path)),
        }
    }

    pub fn read(&self, path: &Path) -> Result<String, ReadError> {
        match self.unsaved.get(&self.key(path)) {
            Some(text) => Ok(text.clone()),
            None => read_model_text(path),
        }
    }

    /// The names of the libraries in the folder `relative`, for suggestions.
    pub fn libraries_in(&self, relative: &Path, importer: Option<&Path>) -> Vec<String> {
        let folders = self.folders_for(importer).map(|folder| Path::new(".").join(folder).join(relative));
        let listings = folders.filter_map(|folder| folder.read_dir().ok());
        let entries = listings.flatten().filter_map(Result::ok).take(MOST_ENTRIES);
        entries.filter_map(|entry| library_name(&entry.path())).collect()
    }
}

fn in_canonical_folder(path: &Path) -> Option<PathBuf> {
    let folder = path.parent()?.canonicalize().ok()?;
    Some(folder.join(path.file_name()?))
}

/// A folder counts too, since it may hold libraries.
fn library_name(path: &Path) -> Option<String> {
    let is_source = path.extension().is_some_and(|extension| extension == "ban");
    if !is_source && !path.is_dir() {
        return None;
    }
    Some(path.file_stem()?.to_str()?.to_owned())
}
