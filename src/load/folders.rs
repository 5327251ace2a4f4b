//! The `.ban` files of a folder.

use std::path::Path;

use walkdir::{DirEntry, WalkDir};

/// Every entry in `folder` and below, in order of name, and whether it is a `.ban` file.
/// Hidden entries and the products of builds are passed over.
pub fn sources_in(folder: &Path) -> impl Iterator<Item = walkdir::Result<(DirEntry, bool)>> + use<> {
    let entries = WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| !is_skipped(entry));
    // A link that leads in a circle, or nowhere, hides no file.
    let is_harmless = |error: &walkdir::Error| {
        error.loop_ancestor().is_some() || error.path().is_some_and(|path| path.is_symlink() && !path.exists())
    };
    entries.filter(move |entry| !entry.as_ref().is_err_and(is_harmless)).map(|entry| {
        let entry = entry?;
        let is_source =
            entry.file_type().is_file() && entry.path().extension().is_some_and(|extension| extension == "ban");
        Ok((entry, is_source))
    })
}

fn is_skipped(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() > 0 && (name.starts_with('.') || name == "node_modules" || name == "target")
}
