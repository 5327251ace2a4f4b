//! The open documents, and the other files around them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::{DidChangeTextDocumentParams, PublishDiagnosticsParams, TextDocumentPositionParams, Url};

use super::analysis::{Analysis, offset_of};
use crate::diagnostics::Sources;
use crate::elaborate::SearchPath;

/// Bounds the walk through a workspace that is, say, a home folder.
const MOST_ENTRIES: usize = 50_000;

struct Open {
    version: i32,
    text: String,
    analysis: Option<Analysis>,
    is_published: bool,
}

pub struct Workspace {
    pub search: SearchPath,
    roots: Vec<PathBuf>,
    open: BTreeMap<Url, Open>,
    closed: Vec<Url>,
}

fn identity(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().map(|path| SearchPath::identity(&path))
}

impl Workspace {
    /// `parameters` are those of `initialize`; its option `libraries` adds folders as `-L` does.
    pub fn new(parameters: &serde_json::Value, mut libraries: Vec<PathBuf>) -> Self {
        let folders = parameters["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|folder| &folder["uri"])
            .chain([&parameters["rootUri"]]);
        let roots: Vec<PathBuf> = folders.filter_map(|uri| identity(&Url::parse(uri.as_str()?).ok()?)).collect();
        let configured = parameters["initializationOptions"]["libraries"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|folder| folder.as_str());
        libraries
            .extend(configured.map(|folder| roots.first().map_or_else(|| folder.into(), |root| root.join(folder))));
        Self { search: SearchPath::with_environment(libraries), roots, open: BTreeMap::new(), closed: Vec::new() }
    }

    pub fn set_text(&mut self, uri: Url, version: i32, text: String) {
        self.search.unsaved.extend(identity(&uri).map(|path| (path, text.clone())));
        self.invalidate(&uri);
        self.open.insert(uri, Open { version, text, analysis: None, is_published: false });
    }

    /// The server asks for whole texts, but takes ranges too.
    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let mut text = self.open.get(&params.text_document.uri).map_or(String::new(), |open| open.text.clone());
        for change in params.content_changes {
            let mut sources = Sources::default();
            let file = sources.add("", None, text.as_str());
            let (start, end) = change.range.map_or((0, text.len()), |range| {
                (offset_of(&sources[file], range.start), offset_of(&sources[file], range.end))
            });
            text.replace_range(start..end.max(start), &change.text);
        }
        self.set_text(params.text_document.uri, params.text_document.version, text);
    }

    pub fn close(&mut self, uri: Url) {
        identity(&uri).and_then(|path| self.search.unsaved.remove(&path));
        self.open.remove(&uri);
        self.invalidate(&uri);
        self.closed.push(uri);
    }

    /// Forgets what read `changed`, and what has errors that a new file might mend.
    fn invalidate(&mut self, changed: &Url) {
        let changed = identity(changed);
        for open in self.open.values_mut() {
            let is_stale = |analysis: &mut Analysis| {
                analysis.program().has_errors()
                    || analysis.program().sources.paths().any(|path| Some(SearchPath::identity(path)) == changed)
            };
            open.is_published &= open.analysis.take_if(is_stale).is_none();
        }
    }

    pub fn forget_analyses(&mut self) {
        self.open.values_mut().for_each(|open| (open.analysis, open.is_published) = (None, false));
    }

    pub fn analysis(&mut self, uri: &Url) -> Option<&Analysis> {
        let open = self.open.get_mut(uri)?;
        Some(open.analysis.get_or_insert_with(|| Analysis::of_names(uri.clone(), &open.text, &self.search).checked()))
    }

    /// The analysis of a document, and the byte offset of a position in it.
    pub fn cursor(&mut self, place: &TextDocumentPositionParams) -> Option<(&Analysis, usize)> {
        self.analysis(&place.text_document.uri).map(|analysis| (analysis, offset_of(analysis.source(), place.position)))
    }

    /// The diagnostics of each document whose last ones may be out of date.
    pub fn fresh_diagnostics(&mut self) -> Vec<PublishDiagnosticsParams> {
        let mut reports: Vec<_> =
            self.closed.drain(..).map(|uri| PublishDiagnosticsParams::new(uri, Vec::new(), None)).collect();
        let stale = self.open.iter_mut().filter_map(|(uri, open)| {
            (!std::mem::replace(&mut open.is_published, true)).then(|| (uri.clone(), open.version))
        });
        for (uri, version) in stale.collect::<Vec<_>>() {
            let diagnostics = self.analysis(&uri).map_or(Vec::new(), Analysis::diagnostics);
            reports.push(PublishDiagnosticsParams::new(uri, diagnostics, Some(version)));
        }
        reports
    }

    /// Every `.ban` file that could use a name of the open ones, with its present text.
    pub fn all_files(&self) -> Vec<(Url, String)> {
        let is_open: BTreeSet<PathBuf> = self.open.keys().filter_map(identity).collect();
        let beside_open = is_open.iter().filter_map(|path| path.parent().map(Path::to_owned));
        let mut folders: Vec<PathBuf> =
            self.search.folders.iter().chain(&self.roots).cloned().chain(beside_open).collect();
        let (mut visited, mut paths, mut entries) = (BTreeSet::new(), BTreeSet::new(), 0);
        while let Some(folder) = folders.pop().filter(|_| entries < MOST_ENTRIES) {
            for entry in visited
                .insert(SearchPath::identity(&folder))
                .then(|| folder.read_dir().ok())
                .flatten()
                .into_iter()
                .flatten()
                .flatten()
            {
                let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
                if path.is_dir() && !name.starts_with('.') && name != "node_modules" && name != "target" {
                    folders.push(path);
                } else if name.ends_with(".ban") && path.is_file() {
                    paths.insert(SearchPath::identity(&path));
                }
                entries += 1;
            }
        }
        let saved = paths
            .difference(&is_open)
            .filter_map(|path| Some((Url::from_file_path(path).ok()?, self.search.read(path).ok()?)));
        self.open.iter().map(|(uri, open)| (uri.clone(), open.text.clone())).chain(saved).collect()
    }
}
