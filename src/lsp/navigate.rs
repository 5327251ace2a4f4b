//! Going to a definition, and to its references.

use std::io::Write;
use std::path::PathBuf;

use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, ReferenceParams, Url};
use tempfile::NamedTempFile;

use super::analysis::Cursor;
use super::foreign;
use super::mentions::{Address, find_mentions};
use super::workspace::Workspace;
use crate::diagnostics::{Source, Span};
use crate::elaborate::{Definition, Foreign, Kind};

pub fn definition(cursor: Cursor) -> Option<Location> {
    let analysis = cursor.analysis;
    let program = analysis.program();
    if analysis.ast().is_none() {
        return analysis.location(foreign::definition(cursor)?);
    }
    let definition = &program.definitions[program.target(cursor.name()?.definition)];
    let span = match (&definition.kind, program.foreign.get(&definition.span.file)) {
        (Kind::Library(file), _) => Span::new(*file, 0..0),
        (_, Some(model)) => in_own_file(definition, model),
        _ => definition.span,
    };
    let uri = match analysis.uri_of(span.file) {
        Some(uri) => uri,
        None => write_to_cache(&program.sources[span.file])?,
    };
    Some(Location::new(uri, analysis.range(span)))
}

/// Where an imported model's own file has a node, or the first of a family. The model itself is at the top.
fn in_own_file(definition: &Definition, model: &Foreign) -> Span {
    let is_meant = |name: &str| name.split('[').next() == Some(&definition.name) || name == definition.name;
    let spans =
        model.nodes.iter().filter(|(name, _)| definition.kind.is_member() && is_meant(name)).map(|(_, &span)| span);
    spans.min().unwrap_or(Span::new(model.file, 0..0))
}

/// The standard library has no file that the editor could open.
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
    if cursor.analysis.ast().is_none() {
        let declaration = foreign::definition(cursor).filter(|_| !params.context.include_declaration);
        let wanted = foreign::mentions(cursor)?
            .into_iter()
            .filter(|span| declaration.is_none_or(|it| it.start() != span.start()));
        return Some(wanted.filter_map(|span| cursor.analysis.location(span)).collect());
    }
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

/// Each place in the document of the name at the cursor. Where it is defined counts as a write.
pub fn highlights(cursor: Cursor) -> Option<Vec<DocumentHighlight>> {
    let analysis = cursor.analysis;
    let program = analysis.program();
    let (mut spans, declaration) = if analysis.ast().is_none() {
        (foreign::mentions(cursor)?, foreign::definition(cursor))
    } else {
        let wanted = cursor.name()?.definition;
        let own = program.occurrences.iter().filter(|&(span, &found)| found == wanted && span.file == analysis.file());
        (own.map(|(&span, _)| span).collect(), Some(program.definitions[wanted].span))
    };
    spans.sort();
    let kind =
        |span| if Some(span) == declaration { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
    Some(
        spans
            .into_iter()
            .map(|span| DocumentHighlight { range: analysis.range(span), kind: Some(kind(span)) })
            .collect(),
    )
}
