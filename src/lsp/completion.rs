//! What can be typed at the cursor.
//!
//! The line being typed rarely parses, so what stands before the cursor is read as text. With the unfinished word
//! taken off, it decides what is offered:
//!
//! | The line | What is offered |
//! | --- | --- |
//! | `use std::` | Libraries, and the items of the library named so far |
//! | `x' = logic::` | The items of an imported library |
//! | `x' = ring.cell[i].` | The outputs of an instance |
//! | `update ` | The modes that have a name |
//! | Anything else | The names in scope, and keywords |

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{CompletionItem, CompletionItemKind, Documentation, TextDocumentPositionParams};
use unicode_ident::is_xid_continue;

use super::analysis::{Analysis, Cursor};
use super::workspace::Workspace;
use crate::elaborate::{DefinitionId, Kind, Program, STANDARD_LIBRARY, SearchPath};
use crate::ir::Update;
use crate::syntax::{KEYWORDS, spell_name};

/// Words that are keywords only in some places.
const SOFT_KEYWORDS: [&str; 6] = ["any", "all", "sum", "test", "levels", "update"];
/// Bounds the recursion through `a.b.c`.
const MOST_OWNERS: usize = 16;

type Names = BTreeMap<String, DefinitionId>;

pub fn complete(workspace: &mut Workspace, place: &TextDocumentPositionParams) -> Option<Vec<CompletionItem>> {
    let search = workspace.search.clone();
    let cursor = workspace.cursor(place)?;
    let program = cursor.analysis.program();
    let before = line_before(cursor).trim_end_matches(is_xid_continue);
    if let Some(path) = before.trim_start().trim_start_matches("pub ").strip_prefix("use ") {
        return Some(importable(path, cursor.analysis, &search));
    }
    if before.ends_with(' ') && before.trim_end().rsplit([';', '{']).next().map(str::trim) == Some("update") {
        return Some(Update::NAMED.iter().map(|(word, _)| offer_word(word, CompletionItemKind::KEYWORD)).collect());
    }
    let in_scope = names_in_scope(cursor);
    if let Some(library) = before.strip_suffix("::") {
        let definition = program.target(*in_scope.get(last_name(library))?);
        let Kind::Library(file) = program.definitions[definition].kind else { return None };
        return Some(offer_all(program, &program.files[&file].exports));
    }
    if let Some(owner) = strip_member_dot(before) {
        let members = members(program, owner, &in_scope, 0)?;
        let outputs = members.iter().filter(|&(_, &member)| program.definitions[member].is_public);
        return Some(offer_all(program, outputs));
    }
    let mut offers = offer_all(program, &in_scope);
    for keyword in KEYWORDS.iter().chain(&SOFT_KEYWORDS) {
        offers.push(offer_word(keyword, CompletionItemKind::KEYWORD));
    }
    Some(offers)
}

fn line_before(cursor: Cursor<'_>) -> &str {
    let source = cursor.analysis.source();
    let line = source.line_range(source.line_of(cursor.offset));
    &source.text[line.start..cursor.offset]
}

/// `text` without its final `.`, unless that ends the `..` of a range.
fn strip_member_dot(text: &str) -> Option<&str> {
    if text.ends_with("..") { None } else { text.strip_suffix('.') }
}

/// The name that `text` ends with, without its backticks.
fn last_name(text: &str) -> &str {
    match text.strip_suffix('`') {
        Some(inside) => inside.rsplit('`').next().unwrap_or(inside),
        None => &text[text.trim_end_matches(is_xid_continue).len()..],
    }
}

fn names_in_scope(cursor: Cursor) -> Names {
    let mut names: Names = cursor.analysis.items().map(|(name, &id)| (name.clone(), id)).collect();
    for (id, definition) in cursor.analysis.program().definitions.entries() {
        let is_local = definition.kind.is_member() || matches!(definition.kind, Kind::Variable | Kind::LocalLet);
        if is_local && cursor.touches(definition.visible_in) {
            names.insert(definition.name.clone(), id);
        }
    }
    names
}

/// The members of the instance that `text` ends with, as in `ring.cell[i + 1]`.
fn members(program: &Program, mut text: &str, in_scope: &Names, depth: usize) -> Option<Names> {
    while text.ends_with(']') {
        text = &text[..text.rfind('[')?];
    }
    let name = last_name(text);
    let before_name = text.trim_end_matches('`').strip_suffix(name)?.trim_end_matches('`');
    let instance = match strip_member_dot(before_name) {
        Some(owner) if depth < MOST_OWNERS => *members(program, owner, in_scope, depth + 1)?.get(name)?,
        _ => *in_scope.get(name)?,
    };
    let Kind::Instance(modules) = &program.definitions[instance].kind else { return None };
    Some(modules.iter().filter_map(|&module| program.members(module)).flat_map(Names::clone).collect())
}

/// What can follow `use` and `path`: libraries, and the items of the library that it names.
fn importable(path: &str, analysis: &Analysis, search: &SearchPath) -> Vec<CompletionItem> {
    let prefix = path.split('{').next().unwrap_or(path).trim().trim_end_matches("::");
    let libraries = libraries_under(prefix, analysis, search);
    let mut offers: Vec<CompletionItem> =
        libraries.iter().map(|name| offer_word(&spell_name(name), CompletionItemKind::FILE)).collect();
    // A file beside this one that imports everything has the library's items as its own.
    let beside = analysis.uri.join("~.ban").unwrap_or_else(|_| analysis.uri.clone());
    let importer = Analysis::of_names(beside, &format!("use {prefix}::*;"), search);
    offers.extend(offer_all(importer.program(), importer.items()));
    offers
}

fn libraries_under(prefix: &str, analysis: &Analysis, search: &SearchPath) -> Vec<String> {
    if prefix == "std" {
        return STANDARD_LIBRARY.map(|(name, _)| name.to_owned()).into();
    }
    let folder: PathBuf = prefix.split("::").collect();
    let mut libraries = search.libraries_in(&folder, analysis.source().path.as_deref());
    if prefix.is_empty() {
        libraries.push("std".to_owned());
    }
    libraries
}

fn offer_word(label: &str, kind: CompletionItemKind) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), ..Default::default() }
}

fn offer_all<'a>(
    program: &Program,
    names: impl IntoIterator<Item = (&'a String, &'a DefinitionId)>,
) -> Vec<CompletionItem> {
    names.into_iter().map(|(name, &id)| offer_definition(program, name, program.target(id))).collect()
}

fn offer_definition(program: &Program, name: &str, definition: DefinitionId) -> CompletionItem {
    let kind = match program.definitions[definition].kind {
        Kind::Module { .. } | Kind::Library(_) => CompletionItemKind::MODULE,
        Kind::Function { .. } => CompletionItemKind::FUNCTION,
        Kind::Const(_) | Kind::Variable => CompletionItemKind::CONSTANT,
        _ => CompletionItemKind::VARIABLE,
    };
    let mut offer = offer_word(name, kind);
    offer.insert_text = Some(spell_name(name).into_owned());
    offer.detail = Some(program.signature(definition));
    let documentation = program.documentation(definition);
    if !documentation.is_empty() {
        offer.documentation = Some(Documentation::String(documentation));
    }
    offer
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::fixture::open_at_cursor;

    fn labels(text: &str) -> Vec<String> {
        let (mut workspace, place) = open_at_cursor(text);
        complete(&mut workspace, &place).unwrap().into_iter().map(|offer| offer.label).collect()
    }

    #[test]
    fn outputs_are_found_through_indices_and_backticks() {
        let text = "module A() { pub shown' = hidden; hidden' = 0; } module B() { pub inst `a-1`[0] = A(); }
                    network N { inst b = B();
                    x' = b.`a-1`[1 - 1].sh$;
                    }";
        assert_eq!(labels(text), ["shown"]);
    }

    #[test]
    fn the_modes_are_offered_after_update() {
        assert_eq!(labels("network N { x' = x; update a$ }"), ["parallel", "sequential", "async", "permissive"]);
    }

    #[test]
    fn the_dots_of_a_range_ask_for_no_member() {
        let offered = labels("const K = 2; network N { for i in 0..$K { x[i]' = 0; } }");
        assert_eq!(offered[..3], ["K", "N", "x"]);
    }
}
