//! The files on disk that the editor's URIs stand for.

use std::collections::BTreeSet;
use std::path::PathBuf;

use lsp_types::Url;

use crate::elaborate::SearchPath;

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
pub fn sources_under(mut folders: Vec<PathBuf>) -> BTreeSet<PathBuf> {
    let mut sources = BTreeSet::new();
    let mut visited = BTreeSet::new();
    let mut entries_seen = 0;
    while entries_seen < MOST_ENTRIES {
        let Some(folder) = folders.pop() else { break };
        // Folders may overlap, and links may lead in a circle.
        let is_new = visited.insert(SearchPath::identity(&folder));
        if !is_new {
            continue;
        }
        let Ok(entries) = folder.read_dir() else { continue };
        for entry in entries.filter_map(Result::ok) {
            let path = entry.path();
            let name = entry.file_name().to_string_lossy().into_owned();
            if path.is_dir() && !is_skipped_folder(&name) {
                folders.push(path);
            } else if name.ends_with(".ban") && path.is_file() {
                sources.insert(SearchPath::identity(&path));
            }
            entries_seen += 1;
        }
    }
    sources
}

fn is_skipped_folder(name: &str) -> bool {
    name.starts_with('.') || name == "node_modules" || name == "target"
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
