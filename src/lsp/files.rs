//! The files on disk that the editor's URIs stand for.

use std::collections::BTreeSet;
use std::path::PathBuf;

use lsp_types::Url;

use crate::elaborate::SearchPath;
use crate::load::sources_in;

/// Bounds the walk through a workspace that is, say, a home folder.
const MOST_ENTRIES: usize = 50_000;

/// A file with its present text, saved or not.
pub struct FileText {
    pub uri: Url,
    pub text: String,
}

/// One path for all the ways to name a file. `None` for a document that has no file.
pub fn identity(uri: &Url) -> Option<PathBuf> {
    let path = uri.to_file_path().ok()?;
    Some(SearchPath::identity(&path))
}

pub fn is_same_file(a: &Url, b: &Url) -> bool {
    a == b || identity(a).is_some_and(|path| identity(b) == Some(path))
}

/// The `.ban` files in `folders` and below. The last folder is walked first.
pub fn sources_under(folders: Vec<PathBuf>) -> BTreeSet<PathBuf> {
    let mut walked = BTreeSet::new();
    let distinct: Vec<PathBuf> = folders
        .iter()
        .rev()
        .map(|folder| SearchPath::identity(folder))
        .filter(|folder| walked.insert(folder.clone()))
        .collect();
    let entries = distinct.iter().flat_map(|folder| sources_in(folder)).take(MOST_ENTRIES).filter_map(Result::ok);
    entries.filter(|&(_, is_source)| is_source).map(|(entry, _)| SearchPath::identity(entry.path())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_walk_skips_hidden_folders_and_build_products() {
        let folder = tempfile::tempdir().unwrap();
        let root = SearchPath::identity(folder.path());
        for name in ["a.ban", "b.bnet", "deep/c.ban", ".git/d.ban", "target/e.ban"] {
            let path = root.join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        let found = sources_under(vec![root.clone(), root.join("deep"), root.join("absent")]);
        assert_eq!(found, BTreeSet::from([root.join("a.ban"), root.join("deep/c.ban")]));
    }
}
