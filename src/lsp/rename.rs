//! Renames a definition in every file that mentions it, unless some name would then mean something else.
//!
//! There are no rules here about scopes. The renaming is tried on copies of the files, which are then resolved again:
//! each must have as many mentions of the definition as before, and as many errors. In `fn f(a) = a + B;`, renaming
//! the constant `B` to `a` would lose a mention to the parameter, and renaming `a` to `B` would gain one.

use std::collections::{BTreeMap, HashMap};

use lsp_types::{RenameParams, TextEdit, Url, WorkspaceEdit};

use super::analysis::{Analysis, Cursor};
use super::files::{FileText, identity, is_same_file};
use super::mentions::{Address, Mentions, find_mentions};
use super::workspace::Workspace;
use crate::diagnostics::quoted;
use crate::elaborate::{Kind, SearchPath};
use crate::syntax::{spell_name, unquote};

const NO_NAME: &str = "there is no name here";

/// The definition to rename.
struct Renamed {
    name: String,
    address: Address,
    /// Whether it is a member of a module that may be given as a parameter.
    is_member: bool,
    /// The file that defines it.
    home: Url,
}

/// What a renaming must leave as it is in each file.
#[derive(PartialEq)]
struct Counts {
    mentions: usize,
    errors: usize,
}

pub fn rename(workspace: &mut Workspace, params: &RenameParams) -> Result<WorkspaceEdit, String> {
    let cursor = workspace.cursor(&params.text_document_position).ok_or(NO_NAME)?;
    let subject = subject_at(cursor)?;
    let new_name = without_backticks(&params.new_name);
    if new_name.is_empty() || new_name.contains(char::is_control) {
        return Err("a name cannot be empty, or hold control characters".to_owned());
    }
    let files = files_with_home(workspace, &subject.home);
    let before = find_mentions(&files, &workspace.search, &subject.name, &subject.address);
    if subject.is_member
        && let Some(file) = file_with_late_name(&before, &files, &workspace.search, &subject.name)
    {
        return Err(format!(
            "{file} names {} through a parameter, where it may stand for others too",
            quoted(&subject.name)
        ));
    }
    let after = mentions_once_renamed(files, &before, workspace.search.clone(), new_name, &subject.address);
    if counts(&before) != counts(&after) {
        return Err(format!("{} would clash with another name", quoted(new_name)));
    }
    let spelling = spell_name(new_name);
    let changes: HashMap<Url, Vec<TextEdit>> =
        before.iter().map(|file| (file.uri().clone(), edits(file, &spelling))).collect();
    Ok(WorkspaceEdit::new(changes))
}

fn subject_at(cursor: Cursor) -> Result<Renamed, String> {
    let analysis = cursor.analysis;
    let id = cursor.name().ok_or(NO_NAME)?.definition;
    let definition = &analysis.program().definitions[id];
    let names_a_file = matches!(definition.kind, Kind::Library(_));
    match analysis.uri_of(definition.span.file) {
        Some(home) if !names_a_file => Ok(Renamed {
            name: definition.name.clone(),
            address: Address::of(analysis, id),
            is_member: definition.kind.is_member()
                && analysis
                    .program()
                    .modules(definition.span.file)
                    .any(|(_, module)| !module.is_network && module.body.span == definition.visible_in),
            home,
        }),
        _ => {
            let name = quoted(&definition.name);
            Err(format!("{name} names a file, or comes from the standard library or an imported model"))
        }
    }
}

/// Such a name has no one definition, so a renaming could neither follow it nor notice that it broke.
fn file_with_late_name(mentions: &[Mentions], files: &[FileText], search: &SearchPath, name: &str) -> Option<String> {
    let stems: Vec<&str> = mentions.iter().filter_map(|file| file.analysis.source().name.split('.').next()).collect();
    for file in files.iter().filter(|file| {
        mentions.iter().any(|it| *it.uri() == file.uri) || stems.iter().any(|stem| file.text.contains(stem))
    }) {
        let analysis = Analysis::of_names(file.uri.clone(), &file.text, search);
        let program = analysis.program();
        if let Some(span) = program.late_names.iter().find(|&&span| unquote(program.sources.snippet(span)) == name) {
            return Some(program.sources[span.file].name.clone());
        }
    }
    None
}

fn without_backticks(name: &str) -> &str {
    name.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(name)
}

/// The walk through the workspace may not reach the file that holds the definition.
fn files_with_home(workspace: &Workspace, home: &Url) -> Vec<FileText> {
    let mut files = workspace.all_files();
    if !files.iter().any(|file| is_same_file(&file.uri, home))
        && let Ok(path) = home.to_file_path()
        && let Ok(text) = workspace.search.read(&path)
    {
        files.push(FileText { uri: home.clone(), text });
    }
    files
}

/// A file that is not changed may gain a mention too, through `use lib::*`.
fn mentions_once_renamed(
    mut files: Vec<FileText>,
    before: &[Mentions],
    mut search: SearchPath,
    name: &str,
    address: &Address,
) -> Vec<Mentions> {
    let spelling = spell_name(name);
    files.retain(|file| before.iter().all(|changed| *changed.uri() != file.uri));
    for file in before {
        let mut text = file.analysis.source().text.to_string();
        // Backwards, so that the spans still to do stay where they are.
        for span in file.spans.iter().rev() {
            text.replace_range(span.range(), &spelling);
        }
        if let Some(path) = identity(file.uri()) {
            search.unsaved.insert(path, text.clone());
        }
        files.push(FileText { uri: file.uri().clone(), text });
    }
    find_mentions(&files, &search, name, address)
}

fn counts(files: &[Mentions]) -> BTreeMap<&Url, Counts> {
    let mut counts = BTreeMap::new();
    for file in files {
        let errors = file.analysis.program().diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        counts.insert(file.uri(), Counts { mentions: file.spans.len(), errors });
    }
    counts
}

fn edits(file: &Mentions, spelling: &str) -> Vec<TextEdit> {
    file.spans.iter().map(|&span| TextEdit::new(file.analysis.range(span), spelling.to_owned())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::fixture::{open_at_cursor, uri};

    /// The text of each edit.
    fn renamed(text: &str, new_name: &str) -> Result<Vec<String>, String> {
        let (mut workspace, place) = open_at_cursor(text);
        let params = RenameParams {
            text_document_position: place,
            new_name: new_name.to_owned(),
            work_done_progress_params: Default::default(),
        };
        let changes = rename(&mut workspace, &params)?.changes.unwrap();
        Ok(changes[&uri()].iter().map(|edit| edit.new_text.clone()).collect())
    }

    #[test]
    fn a_name_may_neither_lose_nor_gain_a_mention() {
        assert_eq!(renamed("const $B = 1; fn f(a) = a + B;", "a").unwrap_err(), "`a` would clash with another name");
        assert_eq!(renamed("const B = 1; fn f($a) = a + B;", "B").unwrap_err(), "`B` would clash with another name");
        assert_eq!(renamed("const B = 1; fn f($a) = a;", "B").unwrap(), ["B", "B"]);
    }

    #[test]
    fn a_new_name_has_backticks_only_if_it_needs_them() {
        assert_eq!(renamed("const $B = 1;", "IL-2").unwrap(), ["`IL-2`"]);
        assert_eq!(renamed("const $B = 1;", "`C`").unwrap(), ["C"]);
    }
}
