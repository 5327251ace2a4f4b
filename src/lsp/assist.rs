//! Hover, completion, formatting and quick fixes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::*;

use super::analysis::Analysis;
use super::workspace::Workspace;
use crate::diagnostics::{Span, name_list, quoted};
use crate::elaborate::{DefinitionId, Kind, Program, STANDARD_LIBRARY, SearchPath};
use crate::logic::{Sign, regulators_of};
use crate::syntax::{KEYWORDS, format_source, spell_name};

pub fn hover((analysis, offset): (&Analysis, usize)) -> Option<Hover> {
    let (program, (span, id)) = (analysis.program(), analysis.name_at(offset)?);
    let id = program.target(id);
    let signature = program.signature(id);
    let fence = "`".repeat(signature.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    let parts =
        [format!("{fence}ban\n{}\n{fence}", signature.trim()), program.documentation(id), regulation(analysis, id)];
    let value = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n");
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(analysis.range(span)),
    })
}

/// The signed regulators of the first few nodes that the name stands for.
fn regulation(analysis: &Analysis, id: DefinitionId) -> String {
    const MOST_NODES: usize = 4;
    let Some(lowered) = analysis.lowered.iter().find(|lowered| lowered.definitions.contains(&id)) else {
        return String::new();
    };
    let model = &lowered.model;
    let nodes =
        lowered.definitions.ids().filter(|&node| lowered.definitions[node] == id && !lowered.ports.contains(&node));
    let describe = |node| {
        let regulators = regulators_of(&model.network, node);
        let signs = [
            (Sign::Positive, "activated (+) by"),
            (Sign::Negative, "inhibited (-) by"),
            (Sign::Mixed, "regulated both ways (±) by"),
            (Sign::Undecided, "reads"),
        ];
        let clause = |(sign, verb): (Sign, &str)| {
            let names = name_list(
                regulators.iter().filter(|regulator| regulator.1 == sign).map(|regulator| model.name_of(regulator.0)),
            );
            (!names.is_empty()).then(|| format!("{verb} {names}"))
        };
        let clauses: Vec<String> = signs.into_iter().filter_map(clause).collect();
        let text = match () {
            () if model.network.is_input(node) => "a free input".to_owned(),
            () if clauses.is_empty() => "constant".to_owned(),
            () => clauses.join("; "),
        };
        format!("- {}: {text}", quoted(model.name_of(node)))
    };
    nodes.take(MOST_NODES).map(describe).collect::<Vec<_>>().join("\n")
}

/// The line being typed rarely parses, so what stands before the cursor is read as text.
pub fn complete(workspace: &mut Workspace, place: &TextDocumentPositionParams) -> Option<Vec<CompletionItem>> {
    let search = workspace.search.clone();
    let (analysis, offset) = workspace.cursor(place)?;
    let (program, source) = (analysis.program(), analysis.source());
    let line = &source.text[source.line_range(source.line_of(offset)).start..offset];
    let before = line.trim_end_matches(is_name_part);
    let in_scope = in_scope(analysis, offset);
    let items = |names: &mut dyn Iterator<Item = (&String, &DefinitionId)>| {
        names.map(|(name, &id)| item(program, name, id)).collect::<Vec<_>>()
    };
    if let Some(path) = before.trim_start().trim_start_matches("pub ").strip_prefix("use ") {
        return Some(importable(path, analysis, &search));
    }
    if let Some(owner) = before.strip_suffix("::") {
        let Kind::Library(file) = program.definitions[program.target(*in_scope.get(last_name(owner))?)].kind else {
            return None;
        };
        return Some(items(&mut program.files[&file].exports.iter()));
    }
    if let Some(owner) = before.strip_suffix('.').filter(|owner| !owner.ends_with('.')) {
        let members = members(program, owner, &in_scope, 0)?;
        return Some(items(&mut members.iter().filter(|&(_, &id)| program.definitions[id].is_public)));
    }
    let keywords =
        KEYWORDS.iter().chain(&["any", "all", "sum", "test"]).map(|word| plain_item(word, CompletionItemKind::KEYWORD));
    Some(items(&mut in_scope.iter()).into_iter().chain(keywords).collect())
}

fn is_name_part(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

fn last_name(text: &str) -> &str {
    match text.strip_suffix('`') {
        Some(inside) => inside.rsplit('`').next().unwrap_or(inside),
        None => &text[text.trim_end_matches(is_name_part).len()..],
    }
}

fn in_scope(analysis: &Analysis, offset: usize) -> BTreeMap<String, DefinitionId> {
    let program = analysis.program();
    let mut names = program.files.get(&analysis.file()).map(|file| file.scope.clone()).unwrap_or_default();
    let is_local = |kind: &Kind| {
        matches!(
            kind,
            Kind::Variable | Kind::LocalLet | Kind::Port | Kind::Node | Kind::Input | Kind::Let | Kind::Instance(_)
        )
    };
    let local = program
        .definitions
        .entries()
        .filter(|(_, definition)| is_local(&definition.kind) && definition.visible_in.touches(analysis.file(), offset));
    names.extend(local.map(|(id, definition)| (definition.name.clone(), id)));
    names
}

/// The members of the instance that `text` ends with, as in `ring.cell[i + 1]`.
fn members(
    program: &Program,
    mut text: &str,
    in_scope: &BTreeMap<String, DefinitionId>,
    depth: usize,
) -> Option<BTreeMap<String, DefinitionId>> {
    while text.ends_with(']') {
        text = &text[..text.rfind('[')?];
    }
    let name = last_name(text);
    let owner = text
        .trim_end_matches('`')
        .strip_suffix(name)?
        .trim_end_matches('`')
        .strip_suffix('.')
        .filter(|owner| !owner.ends_with('.') && depth < 16);
    let id = match owner {
        Some(owner) => *members(program, owner, in_scope, depth + 1)?.get(name)?,
        None => *in_scope.get(name)?,
    };
    let Kind::Instance(modules) = &program.definitions[id].kind else { return None };
    Some(modules.iter().filter_map(|&module| program.module(module)).flat_map(|(_, members)| members.clone()).collect())
}

/// What can follow `use` and `path`: libraries, and the items of the library that it names.
fn importable(path: &str, analysis: &Analysis, search: &SearchPath) -> Vec<CompletionItem> {
    let prefix = path.split('{').next().unwrap_or(path).trim().trim_end_matches("::");
    let folder: PathBuf = prefix.split("::").collect();
    let libraries = match prefix {
        "std" => STANDARD_LIBRARY.map(|(name, _)| name.to_owned()).into(),
        _ => search
            .libraries_in(&folder, analysis.source().path.as_deref())
            .into_iter()
            .chain(prefix.is_empty().then(|| "std".to_owned()))
            .collect::<Vec<_>>(),
    };
    let everything = Analysis::of_names(
        analysis.uri.join("~.ban").unwrap_or_else(|_| analysis.uri.clone()),
        &format!("use {prefix}::*;"),
        search,
    );
    let program = everything.program();
    let exported = program
        .files
        .get(&everything.file())
        .into_iter()
        .flat_map(|file| &file.scope)
        .map(|(name, &id)| item(program, name, id));
    libraries.iter().map(|name| plain_item(&spell_name(name), CompletionItemKind::FILE)).chain(exported).collect()
}

fn plain_item(label: &str, kind: CompletionItemKind) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), ..Default::default() }
}

fn item(program: &Program, name: &str, id: DefinitionId) -> CompletionItem {
    let id = program.target(id);
    let kind = match program.definitions[id].kind {
        Kind::Module { .. } | Kind::Library(_) => CompletionItemKind::MODULE,
        Kind::Function { .. } => CompletionItemKind::FUNCTION,
        Kind::Const(_) | Kind::Variable => CompletionItemKind::CONSTANT,
        _ => CompletionItemKind::VARIABLE,
    };
    CompletionItem {
        insert_text: Some(spell_name(name).into_owned()),
        detail: Some(program.signature(id)),
        documentation: Some(program.documentation(id)).filter(|text| !text.is_empty()).map(Documentation::String),
        ..plain_item(name, kind)
    }
}

/// Text that does not parse is left alone.
pub fn format(analysis: &Analysis) -> Option<Vec<TextEdit>> {
    let ast = Some(&analysis.program().files.get(&analysis.file())?.ast).filter(|ast| !ast.has_errors)?;
    let (text, whole) = (&analysis.source().text, Span::new(analysis.file(), 0..analysis.source().text.len()));
    Some(
        Some(format_source(text, ast))
            .filter(|formatted| **formatted != **text)
            .map(|formatted| TextEdit::new(analysis.range(whole), formatted))
            .into_iter()
            .collect(),
    )
}

pub fn quick_fixes(analysis: &Analysis, range: Range) -> CodeActionResponse {
    let action = |(span, diagnostic): (Span, &crate::diagnostics::Diagnostic)| {
        let (fix, place) =
            (diagnostic.fix.as_ref().filter(|fix| fix.span.file == analysis.file())?, analysis.range(span));
        let edit = TextEdit::new(analysis.range(fix.span), fix.replacement.clone());
        (place.start <= range.end && range.start <= place.end).then(|| {
            CodeActionOrCommand::CodeAction(CodeAction {
                title: format!("Change to {}", quoted(&fix.replacement)),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![analysis.convert(span, diagnostic)]),
                edit: Some(WorkspaceEdit::new([(analysis.uri.clone(), vec![edit])].into())),
                is_preferred: Some(true),
                ..Default::default()
            })
        })
    };
    analysis.findings().filter_map(action).collect()
}
