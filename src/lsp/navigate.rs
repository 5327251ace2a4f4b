//! Definitions, references, renaming and the outline.

use std::collections::{BTreeMap, HashMap};

use lsp_types::*;

use super::analysis::Analysis;
use super::workspace::Workspace;
use crate::diagnostics::{Span, quoted};
use crate::elaborate::{Definition, DefinitionId, Kind, SearchPath};
use crate::syntax::spell_name;

pub fn definition((analysis, offset): (&Analysis, usize)) -> Option<Location> {
    let program = analysis.program();
    let Definition { kind, span, .. } = &program.definitions[program.target(analysis.name_at(offset)?.1)];
    analysis.viewable_location(if let Kind::Library(file) = kind { Span::new(*file, 0..0) } else { *span })
}

/// What identifies a definition across separate analyses: its file, and its number among that file's.
#[derive(PartialEq)]
struct Identity(String, usize);

fn identity(analysis: &Analysis, id: DefinitionId) -> Identity {
    let (program, span) = (analysis.program(), analysis.program().definitions[id].span);
    let source = &program.sources[span.file];
    let unsaved = || if span.file == analysis.file() { analysis.uri.to_string() } else { source.name.clone() };
    let place = source.path.as_deref().map_or_else(unsaved, |path| SearchPath::identity(path).display().to_string());
    // Unlike an offset, this number survives a renaming.
    Identity(
        place,
        program.occurrences.keys().filter(|other| other.file == span.file && other.start() < span.start()).count(),
    )
}

/// Every mention of one definition in one file.
struct Mentions {
    analysis: Analysis,
    spans: Vec<Span>,
    declaration: Span,
}

fn mentions(files: &[(Url, String)], search: &SearchPath, name: &str, wanted: &Identity) -> Vec<Mentions> {
    let in_file = |(uri, text): &(Url, String)| {
        let analysis = Analysis::of_names(uri.clone(), text, search);
        let program = analysis.program();
        let id = program
            .definitions
            .ids()
            .find(|&id| program.definitions[id].name == name && identity(&analysis, id) == *wanted)?;
        let mut spans: Vec<Span> = program
            .occurrences
            .iter()
            .filter(|&(span, &other)| other == id && span.file == analysis.file())
            .map(|(&span, _)| span)
            .collect();
        spans.sort();
        Some(Mentions { declaration: program.definitions[id].span, analysis, spans })
    };
    files.iter().filter(|(_, text)| text.contains(&name.replace('`', "``"))).filter_map(in_file).collect()
}

pub fn references(workspace: &mut Workspace, params: &ReferenceParams) -> Option<Vec<Location>> {
    let (analysis, offset) = workspace.cursor(&params.text_document_position)?;
    let id = analysis.name_at(offset)?.1;
    let (name, wanted) = (analysis.program().definitions[id].name.clone(), identity(analysis, id));
    let found = mentions(&workspace.all_files(), &workspace.search, &name, &wanted);
    let locations = found.iter().flat_map(|file| {
        let spans = file.spans.iter().filter(|&&span| params.context.include_declaration || span != file.declaration);
        spans.filter_map(|&span| file.analysis.location(span))
    });
    Some(locations.collect())
}

/// Refuses a renaming after which any name would mean something else.
pub fn rename(workspace: &mut Workspace, params: &RenameParams) -> Result<WorkspaceEdit, String> {
    let nothing = || "there is no name here".to_owned();
    let (analysis, offset) = workspace.cursor(&params.text_document_position).ok_or_else(nothing)?;
    let id = analysis.name_at(offset).ok_or_else(nothing)?.1;
    let definition = &analysis.program().definitions[id];
    let (old, wanted, home) = (definition.name.clone(), identity(analysis, id), analysis.uri_of(definition.span.file));
    let Some(home) = home.filter(|_| !matches!(definition.kind, Kind::Library(_))) else {
        return Err(format!("{} names a file, or comes from the standard library or an imported model", quoted(&old)));
    };
    let new = params.new_name.strip_prefix('`').and_then(|name| name.strip_suffix('`')).unwrap_or(&params.new_name);
    if new.is_empty() || new.contains(char::is_control) {
        return Err("a name cannot be empty, or hold control characters".to_owned());
    }
    let mut files = workspace.all_files();
    let same_file = |uri: &Url| uri.to_file_path().ok().map(|path| SearchPath::identity(&path));
    if !files.iter().any(|(uri, _)| *uri == home || same_file(uri).is_some() && same_file(uri) == same_file(&home)) {
        files.extend(
            home.to_file_path()
                .ok()
                .and_then(|path| workspace.search.read(&path).ok())
                .map(|text| (home.clone(), text)),
        );
    }
    let (before, spelling) = (mentions(&files, &workspace.search, &old, &wanted), spell_name(new));

    let (mut search, mut edited, mut changes) = (workspace.search.clone(), Vec::new(), HashMap::new());
    for Mentions { analysis, spans, .. } in before.iter().filter(|file| !file.spans.is_empty()) {
        let mut text = analysis.source().text.to_string();
        spans.iter().rev().for_each(|span| text.replace_range(span.range(), &spelling));
        search.unsaved.extend(same_file(&analysis.uri).map(|path| (path, text.clone())));
        edited.push((analysis.uri.clone(), text));
        changes.insert(
            analysis.uri.clone(),
            spans.iter().map(|&span| TextEdit::new(analysis.range(span), spelling.to_string())).collect(),
        );
    }
    let outline = |found: &[Mentions]| -> BTreeMap<Url, (usize, usize)> {
        let errors = |file: &Mentions| {
            file.analysis.program().diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
        };
        found
            .iter()
            .filter(|file| !file.spans.is_empty())
            .map(|file| (file.analysis.uri.clone(), (file.spans.len(), errors(file))))
            .collect()
    };
    if outline(&before) != outline(&mentions(&edited, &search, new, &wanted)) {
        return Err(format!("{} would clash with another name", quoted(new)));
    }
    Ok(WorkspaceEdit::new(changes))
}

pub fn symbols(analysis: &Analysis) -> DocumentSymbolResponse {
    let program = analysis.program();
    let own = |ids: &mut dyn Iterator<Item = &DefinitionId>| {
        let mut own: Vec<&Definition> = ids
            .map(|&id| &program.definitions[id])
            .filter(|definition| definition.span.file == analysis.file())
            .collect();
        own.sort_by_key(|definition| definition.span);
        own
    };
    #[expect(deprecated, reason = "the protocol's struct still has the field `deprecated`")]
    let symbol = |definition: &Definition, children| DocumentSymbol {
        name: definition.name.clone(),
        detail: Some(definition.kind.noun().replace('`', "")),
        kind: match definition.kind {
            Kind::Module { .. } => SymbolKind::MODULE,
            Kind::Function { .. } => SymbolKind::FUNCTION,
            Kind::Const(_) | Kind::Variable => SymbolKind::CONSTANT,
            Kind::Instance(_) => SymbolKind::OBJECT,
            Kind::Node | Kind::Input | Kind::Port => SymbolKind::FIELD,
            _ => SymbolKind::VARIABLE,
        },
        tags: None,
        deprecated: None,
        range: analysis.range(definition.extent),
        selection_range: analysis.range(definition.span),
        children,
    };
    let items = own(&mut program.files.get(&analysis.file()).into_iter().flat_map(|file| file.scope.values()));
    let outline = items.into_iter().filter(|item| !matches!(item.kind, Kind::Library(_) | Kind::Alias(_))).map(
        |item| match &item.kind {
            Kind::Module { members, .. } => {
                symbol(item, Some(own(&mut members.values()).into_iter().map(|member| symbol(member, None)).collect()))
            }
            _ => symbol(item, None),
        },
    );
    DocumentSymbolResponse::Nested(outline.collect())
}
