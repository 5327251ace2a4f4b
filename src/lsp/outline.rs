//! The items of a document or of the workspace, with the members of each module.

use lsp_types::{DocumentSymbol, Location, OneOf, SymbolKind, WorkspaceSymbol};

use super::analysis::Analysis;
use super::workspace::Workspace;
use crate::elaborate::{Definition, DefinitionId, Kind};

pub fn outline(analysis: &Analysis) -> Vec<DocumentSymbol> {
    symbols(analysis, analysis.items().map(|(_, id)| id))
}

/// The items and members, in every file of the workspace, whose names have the letters of `query` in order.
pub fn search(workspace: &Workspace, query: &str) -> Vec<WorkspaceSymbol> {
    const MOST_FOUND: usize = 1_000;
    let query = query.to_lowercase();
    let matches = |name: &str| {
        let mut letters = name.chars().flat_map(char::to_lowercase);
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let mut found = Vec::new();
    for file in workspace.all_files() {
        for item in outline(&Analysis::of_names(file.uri.clone(), &file.text, &workspace.search)) {
            let members = item.children.iter().flatten().map(|member| (member, Some(item.name.clone())));
            for (symbol, container_name) in
                [(&item, None)].into_iter().chain(members).filter(|(symbol, _)| matches(&symbol.name))
            {
                let location = OneOf::Left(Location::new(file.uri.clone(), symbol.selection_range));
                found.push(WorkspaceSymbol {
                    name: symbol.name.clone(),
                    kind: symbol.kind,
                    tags: None,
                    container_name,
                    location,
                    data: None,
                });
            }
        }
    }
    // Items, and then the names that are nearest to the query.
    found.sort_by_key(|symbol| (symbol.container_name.is_some(), symbol.name.len()));
    found.truncate(MOST_FOUND);
    found
}

/// The symbols of those definitions that are the document's own, in its order.
fn symbols<'a>(analysis: &Analysis, ids: impl Iterator<Item = &'a DefinitionId>) -> Vec<DocumentSymbol> {
    let definitions = ids.map(|&id| &analysis.program().definitions[id]);
    let mut own: Vec<&Definition> = definitions.filter(|definition| !is_imported(analysis, definition)).collect();
    own.sort_by_key(|definition| definition.span);
    own.into_iter().map(|definition| symbol(analysis, definition)).collect()
}

fn is_imported(analysis: &Analysis, definition: &Definition) -> bool {
    definition.span.file != analysis.file() || matches!(definition.kind, Kind::Library(_) | Kind::Alias(_))
}

fn symbol(analysis: &Analysis, definition: &Definition) -> DocumentSymbol {
    let kind = match definition.kind {
        Kind::Module { .. } => SymbolKind::MODULE,
        Kind::Function { .. } => SymbolKind::FUNCTION,
        Kind::Const(_) | Kind::Variable => SymbolKind::CONSTANT,
        Kind::Instance(_) => SymbolKind::OBJECT,
        Kind::Node | Kind::Input | Kind::Port => SymbolKind::FIELD,
        _ => SymbolKind::VARIABLE,
    };
    let children = match &definition.kind {
        Kind::Module { members, .. } => Some(symbols(analysis, members.values())),
        _ => None,
    };
    #[expect(deprecated, reason = "the protocol's struct still has the field `deprecated`")]
    DocumentSymbol {
        name: definition.name.clone(),
        detail: Some(definition.kind.noun().replace('`', "")),
        kind,
        tags: None,
        deprecated: None,
        range: analysis.range(definition.extent),
        selection_range: analysis.range(definition.span),
        children,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::fixture::{open, uri};

    fn names(symbols: &[DocumentSymbol]) -> Vec<&str> {
        symbols.iter().map(|symbol| symbol.name.as_str()).collect()
    }

    #[test]
    fn the_outline_follows_the_text_and_leaves_out_imports() {
        let mut workspace =
            open("use std::logic; use std::timing::{Latch, Delay as D}; network N { b' = a; input a; } const A = 1;");
        let items = outline(workspace.analysis(&uri()).unwrap());
        assert_eq!(names(&items), ["N", "A"]);
        assert_eq!(names(items[0].children.as_ref().unwrap()), ["b", "a"]);
    }
}
