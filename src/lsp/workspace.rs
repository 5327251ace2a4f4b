//! The open documents, and the other files around them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::{
    DidChangeTextDocumentParams, PublishDiagnosticsParams, ShowMessageParams, TextDocumentContentChangeEvent,
    TextDocumentPositionParams, Url,
};

use super::analysis::{Analysis, Cursor};
use super::files::{FileText, identity, sources_under};
use super::findings;
use super::positions::offset_of;
use crate::diagnostics::Sources;
use crate::elaborate::SearchPath;

struct OpenDocument {
    version: i32,
    text: String,
    /// Made when it is first needed.
    analysis: Option<Analysis>,
    /// Whether the editor has the diagnostics of this analysis.
    is_published: bool,
}

impl OpenDocument {
    fn analysis(&mut self, uri: &Url, search: &SearchPath) -> &Analysis {
        self.analysis.get_or_insert_with(|| Analysis::of_names(uri.clone(), &self.text, search).checked())
    }

    fn forget_analysis(&mut self) {
        self.analysis = None;
        self.is_published = false;
    }
}

pub struct Workspace {
    pub search: SearchPath,
    roots: Vec<PathBuf>,
    open: BTreeMap<Url, OpenDocument>,
    /// The editor still shows the diagnostics of these.
    just_closed: Vec<Url>,
    /// The files that have changed since the diagnostics of the files that are not open were last sent.
    changed: BTreeSet<PathBuf>,
    /// The files that are not open, and that the editor shows diagnostics of.
    closed_with_findings: BTreeSet<Url>,
    /// For the user, once the request that made them has been answered.
    pub messages: Vec<ShowMessageParams>,
}

impl Workspace {
    /// `parameters` are those of `initialize`; its option `libraries` adds folders as `-L` does.
    pub fn new(parameters: &serde_json::Value, mut libraries: Vec<PathBuf>) -> Self {
        let roots = roots(parameters);
        let configured = elements(&parameters["initializationOptions"]["libraries"]);
        for folder in configured.iter().filter_map(serde_json::Value::as_str) {
            match roots.first() {
                Some(root) => libraries.push(root.join(folder)),
                None => libraries.push(folder.into()),
            }
        }
        Self {
            search: SearchPath::with_environment(libraries),
            roots,
            open: BTreeMap::new(),
            just_closed: Vec::new(),
            changed: BTreeSet::new(),
            closed_with_findings: BTreeSet::new(),
            messages: Vec::new(),
        }
    }

    pub fn set_text(&mut self, uri: Url, version: i32, text: String) {
        if let Some(path) = identity(&uri) {
            if self.search.read(&path).ok().as_ref() != Some(&text) {
                self.changed.insert(path.clone());
            }
            self.search.unsaved.insert(path, text.clone());
        }
        self.invalidate(&uri);
        self.open.insert(uri, OpenDocument { version, text, analysis: None, is_published: false });
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let document = params.text_document;
        let mut text = self.open.get(&document.uri).map_or(String::new(), |open| open.text.clone());
        for change in params.content_changes {
            apply_change(&mut text, change);
        }
        self.set_text(document.uri, document.version, text);
    }

    pub fn close(&mut self, uri: Url) {
        if let Some(path) = identity(&uri) {
            let unsaved = self.search.unsaved.remove(&path);
            if self.search.read(&path).ok() != unsaved {
                self.changed.insert(path);
            }
        }
        self.open.remove(&uri);
        self.invalidate(&uri);
        self.just_closed.push(uri);
    }

    /// Forgets what read `changed`, and what has errors that a new file might mend.
    fn invalidate(&mut self, changed: &Url) {
        let changed = identity(changed);
        for open in self.open.values_mut() {
            let Some(analysis) = &open.analysis else { continue };
            if analysis.program().has_errors() || changed.as_ref().is_some_and(|changed| analysis.has_read(changed)) {
                open.forget_analysis();
            }
        }
    }

    pub fn note_changes_on_disk<'a>(&mut self, files: impl IntoIterator<Item = &'a Url>) {
        self.changed.extend(files.into_iter().filter_map(identity));
        for open in self.open.values_mut() {
            open.forget_analysis();
        }
    }

    pub fn analysis(&mut self, uri: &Url) -> Option<&Analysis> {
        Some(self.open.get_mut(uri)?.analysis(uri, &self.search))
    }

    pub fn cursor(&mut self, place: &TextDocumentPositionParams) -> Option<Cursor<'_>> {
        let analysis = self.analysis(&place.text_document.uri)?;
        Some(Cursor { analysis, offset: offset_of(analysis.source(), place.position) })
    }

    /// The diagnostics of each document whose last ones may be out of date.
    pub fn fresh_diagnostics(&mut self) -> Vec<PublishDiagnosticsParams> {
        let mut reports = Vec::new();
        for uri in self.just_closed.drain(..) {
            reports.push(PublishDiagnosticsParams::new(uri, Vec::new(), None));
        }
        for (uri, open) in &mut self.open {
            if open.is_published {
                continue;
            }
            let diagnostics = findings::diagnostics(open.analysis(uri, &self.search));
            reports.push(PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(open.version)));
            open.is_published = true;
        }
        reports.extend(self.diagnostics_of_importers());
        reports
    }

    /// Those of each file that is not open, and that reads a changed one, directly or through others.
    fn diagnostics_of_importers(&mut self) -> Vec<PublishDiagnosticsParams> {
        let mut changed = Vec::from_iter(std::mem::take(&mut self.changed));
        if changed.is_empty() {
            return Vec::new();
        }
        let mut unchecked = self.all_files();
        let mut reports = Vec::new();
        for uri in self.closed_with_findings.extract_if(.., |uri| unchecked.iter().all(|file| file.uri != *uri)) {
            reports.push(PublishDiagnosticsParams::new(uri, Vec::new(), None));
        }
        while let Some(path) = changed.pop() {
            // An import spells the stem of its file, so most files can be passed over without being analysed.
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let (candidates, others) = unchecked
                .into_iter()
                .partition(|file: &FileText| file.text.contains(&*stem) || identity(&file.uri).as_ref() == Some(&path));
            unchecked = others;
            for file in Vec::into_iter(candidates) {
                let analysis = Analysis::of_names(file.uri.clone(), &file.text, &self.search);
                let is_itself = identity(&file.uri).as_ref() == Some(&path);
                let is_lost = !path.exists() && analysis.program().has_errors();
                let is_affected = self.closed_with_findings.contains(&file.uri)
                    || (!is_itself && analysis.has_read(&path))
                    || is_lost;
                if !is_affected {
                    unchecked.push(file);
                    continue;
                }
                changed.extend(identity(&file.uri));
                if self.open.contains_key(&file.uri) {
                    continue;
                }
                let diagnostics = findings::diagnostics(&analysis.checked());
                let had_findings = self.closed_with_findings.remove(&file.uri);
                if !diagnostics.is_empty() {
                    self.closed_with_findings.insert(file.uri.clone());
                }
                if had_findings || !diagnostics.is_empty() {
                    reports.push(PublishDiagnosticsParams::new(file.uri, diagnostics, None));
                }
            }
        }
        reports
    }

    /// Every `.ban` file that could use a name of the open ones.
    pub fn all_files(&self) -> Vec<FileText> {
        let open_paths: BTreeSet<PathBuf> = self.open.keys().filter_map(identity).collect();
        let mut folders = self.search.folders.clone();
        folders.extend_from_slice(&self.roots);
        folders.extend(open_paths.iter().filter_map(|path| path.parent()).map(Path::to_owned));

        let mut files: Vec<FileText> =
            self.open.iter().map(|(uri, open)| FileText { uri: uri.clone(), text: open.text.clone() }).collect();
        for path in sources_under(folders).difference(&open_paths) {
            let Ok(uri) = Url::from_file_path(path) else { continue };
            let Ok(text) = self.search.read(path) else { continue };
            files.push(FileText { uri, text });
        }
        files
    }
}

/// The folders that the editor has open.
fn roots(parameters: &serde_json::Value) -> Vec<PathBuf> {
    let folders = elements(&parameters["workspaceFolders"]).iter().map(|folder| &folder["uri"]);
    let texts = folders.chain([&parameters["rootUri"]]).filter_map(serde_json::Value::as_str);
    texts.filter_map(|text| Url::parse(text).ok()).filter_map(|uri| identity(&uri)).collect()
}

/// What is missing, or is no array, has none.
fn elements(json: &serde_json::Value) -> &[serde_json::Value] {
    match json {
        serde_json::Value::Array(elements) => elements,
        _ => &[],
    }
}

/// The server asks for whole texts, but takes ranges too.
fn apply_change(text: &mut String, change: TextDocumentContentChangeEvent) {
    let Some(range) = change.range else {
        *text = change.text;
        return;
    };
    let mut sources = Sources::default();
    let file = sources.add("", None, text.as_str());
    let start = offset_of(&sources[file], range.start);
    let end = offset_of(&sources[file], range.end);
    text.replace_range(start..end.max(start), &change.text);
}

#[cfg(test)]
mod tests {
    use lsp_types::{Position, Range};

    use super::*;
    use crate::lsp::fixture::{open, uri};

    #[test]
    fn a_range_is_replaced_and_one_that_runs_backwards_is_empty() {
        let changed = |start: Position, end: Position| {
            let mut text = "ab\ncd".to_owned();
            let range = Some(Range::new(start, end));
            apply_change(&mut text, TextDocumentContentChangeEvent { range, range_length: None, text: "X".to_owned() });
            text
        };
        assert_eq!(changed(Position::new(0, 1), Position::new(1, 1)), "aXd");
        assert_eq!(changed(Position::new(1, 1), Position::new(0, 1)), "ab\ncXd");
    }

    #[test]
    fn diagnostics_are_sent_once_and_cleared_on_closing() {
        let counts = |workspace: &mut Workspace| -> Vec<usize> {
            workspace.fresh_diagnostics().iter().map(|report| report.diagnostics.len()).collect()
        };
        let mut workspace = open("const A = B;");
        assert_eq!(counts(&mut workspace), [1]);
        assert!(counts(&mut workspace).is_empty());
        workspace.close(uri());
        assert_eq!(counts(&mut workspace), [0]);
    }
}
