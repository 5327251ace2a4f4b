//! All that a model was made from, so that it can be made again whatever has become of its files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Document;
use crate::elaborate::SearchPath;
use crate::formats::Format;
use crate::ir::Number;
use crate::watch::Watch;

#[derive(Clone, Serialize, Deserialize)]
pub struct Recipe {
    name: String,
    path: Option<String>,
    text: Arc<str>,
    format: Format,
    folders: Vec<String>,
    /// Each path that named a file, with that file's key.
    found: Vec<(String, String)>,
    /// The text of each import, by its key.
    imports: Vec<(String, Arc<str>)>,
    /// The name and the text of each `.cfg` file.
    configs: Vec<(String, Arc<str>)>,
    pub network: Option<String>,
    pub defined: Vec<(String, Number)>,
}

impl Recipe {
    pub fn of(document: &Document, folders: &[PathBuf], network: Option<&str>, defined: &[(String, Number)]) -> Self {
        let program = &document.program;
        let own = &program.sources[document.file];
        let imports = program
            .sources
            .files()
            .filter(|&(path, _)| Some(path) != own.path.as_deref() && document.format == Format::Ban);
        let configs = document.configs.iter().map(|&file| &program.sources[file]);
        Self {
            name: own.name.clone(),
            path: own.path.as_deref().map(spelled),
            text: own.text.clone(),
            format: document.format,
            folders: folders.iter().map(|folder| spelled(folder)).collect(),
            found: program.found.iter().map(|(path, key)| (spelled(path), spelled(key))).collect(),
            imports: imports.map(|(path, text)| (spelled(&program.found[path]), text.clone())).collect(),
            configs: configs.map(|source| (source.name.clone(), source.text.clone())).collect(),
            network: network.map(String::from),
            defined: defined.to_vec(),
        }
    }

    /// For a model that has no file of its own.
    pub fn of_source(name: &str, text: &str, network: Option<&str>) -> Self {
        let search = SearchPath::default();
        Self::of(
            &Document::new(name.to_owned(), None, text, Some(Format::Ban), &search, &Watch::default()),
            &[],
            network,
            &[],
        )
    }

    /// The same, after the file has been edited.
    pub fn with_text(&self, text: &str) -> Self {
        Self { text: text.into(), ..self.clone() }
    }

    pub fn is_source(&self) -> bool {
        self.format == Format::Ban
    }

    pub fn follow(&self, watch: &Watch) -> Document {
        let search = SearchPath {
            folders: self.folders.iter().map(PathBuf::from).collect(),
            unsaved: self.imports.iter().map(|(key, text)| (key.into(), text.to_string())).collect(),
            found_before: Some(self.found.iter().map(|(path, key)| (path.into(), key.into())).collect()),
        };
        let path = self.path.as_ref().map(PathBuf::from);
        let mut document = Document::new(self.name.clone(), path, &self.text, Some(self.format), &search, watch);
        for (name, text) in &self.configs {
            document.add_config(name.clone(), None, text.clone());
        }
        // They were accepted the first time.
        _ = document.define(&self.defined);
        document
    }
}

/// The paths are only compared with each other, so it does no harm if this loses something.
fn spelled(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}
