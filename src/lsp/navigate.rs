//! Going to a definition, and to its references.

use std::io::Write;
use std::path::PathBuf;

use lsp_types::{Location, ReferenceParams, Url};
use tempfile::NamedTempFile;

use super::analysis::Cursor;
use super::mentions::{Address, find_mentions};
use super::workspace::Workspace;
use crate::diagnostics::{Source, Span};
use crate::elaborate::Kind;

pub fn definition(cursor: Cursor) -> Option<Location> {
    let analysis = cursor.analysis;
    let program = analysis.program();
    let definition = &program.definitions[program.target(cursor.name()?.definition)];
    let span = match definition.kind {
        Kind::Library(file) => Span::new(file, 0..0),
        _ => definition.span,
    };
    let uri = match analysis.uri_of(span.file) {
        Some(uri) => uri,
        None => write_to_cache(&program.sources[span.file])?,
    };
    Some(Location::new(uri, analysis.range(span)))
}

/// The standard library and the modules of imported models have no file that the editor could open.
fn write_to_cache(source: &Source) -> Option<Url> {
    let folder = cache_home()?.join(concat!("banc-", env!("CARGO_PKG_VERSION")));
    let stem = source.name.trim_end_matches(".ban").replace(|c: char| !c.is_alphanumeric(), "_");
    let path = folder.join(stem + ".ban");
    std::fs::create_dir_all(&folder).ok()?;
    // It is renamed into place, so that no editor sees half of it.
    let mut copy = NamedTempFile::new_in(&folder).ok()?;
    copy.write_all(source.text.as_bytes()).ok()?;
    copy.persist(&path).ok()?;
    Url::from_file_path(path).ok()
}

fn cache_home() -> Option<PathBuf> {
    match std::env::var_os("XDG_CACHE_HOME") {
        Some(folder) => Some(folder.into()),
        None => Some(std::env::home_dir()?.join(".cache")),
    }
}

pub fn references(workspace: &mut Workspace, params: &ReferenceParams) -> Option<Vec<Location>> {
    let cursor = workspace.cursor(&params.text_document_position)?;
    let definition = cursor.name()?.definition;
    let name = cursor.analysis.program().definitions[definition].name.clone();
    let address = Address::of(cursor.analysis, definition);
    let mut locations = Vec::new();
    for file in find_mentions(&workspace.all_files(), &workspace.search, &name, &address) {
        let wanted = file.spans.iter().filter(|&&span| params.context.include_declaration || span != file.declaration);
        locations.extend(wanted.filter_map(|&span| file.analysis.location(span)));
    }
    Some(locations)
}
