//! Finds imported files and reads each once.
//!
//! Files are read depth first, and one enters [`Program::files`] only when it is finished. So an import of a file
//! that has been started but is not there yet closes a cycle: if `a` imports `b` and `b` imports `a`, then `a` is
//! still waiting for `b` when `b` asks for it.
//!
//! A model in another format is written out as the source of a module, which is then read like any other.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::program::{Foreign, Program};
use super::search::SearchPath;
use super::table::{Rows, read_table};
use crate::diagnostics::{Diagnostic, FileId, Span, Words, option, quoted, words};
use crate::elaborate::stdlib::STANDARD_LIBRARY;
use crate::formats::{Format, ModelText, detect, read_model, write_ban_module};
use crate::ir::{Model, Update};
use crate::limits;
use crate::logic::free_inputs;
use crate::syntax::ast::Name;

/// What a foreign model's module is called in the source made for it.
pub const FOREIGN_MODULE: &str = "Model";

/// In a path, the folder above.
pub const PARENT: &str = "super";

/// Where the text of an imported file comes from.
#[derive(PartialEq, Eq, Hash)]
pub enum Origin {
    /// A place in [`STANDARD_LIBRARY`].
    Standard(usize),
    Disk(PathBuf),
    Foreign(PathBuf),
}

impl Origin {
    /// One origin for all the ways to name a file. `program` notes which path stands for which file.
    fn identity(&self, search: &SearchPath, program: &mut Program) -> Self {
        let mut key = |path: &PathBuf| program.found.entry(path.clone()).or_insert_with(|| search.key(path)).clone();
        match self {
            Self::Standard(place) => Self::Standard(*place),
            Self::Disk(path) => Self::Disk(key(path)),
            Self::Foreign(path) => Self::Foreign(key(path)),
        }
    }
}

pub struct Loader<'a> {
    pub program: &'a mut Program,
    search: &'a SearchPath,
    /// `None` for a file that could not be read, which is reported once.
    started: FxHashMap<Origin, Option<FileId>>,
    /// By the key of each file. `None` for one with a fault.
    tables: FxHashMap<PathBuf, Option<Arc<Rows>>>,
    /// The imports that are waiting for their files, outermost first.
    waiting: Vec<Span>,
}

impl Program {
    /// Reads the `.ban` source `file`, which is already in `sources`, and its imports.
    pub fn load(&mut self, file: FileId, search: &SearchPath) {
        let mut started = FxHashMap::default();
        if let Some(path) = self.sources[file].path.clone() {
            started.insert(Origin::Disk(path).identity(search, self), Some(file));
        }
        let mut loader = Loader { program: self, search, started, tables: FxHashMap::default(), waiting: Vec::new() };
        loader.read(file);
    }
}

impl Loader<'_> {
    /// The library that a path such as `std::logic` names.
    pub fn locate(&self, path: &[Name]) -> Option<Origin> {
        let (root, rest) = path.split_first()?;
        if root.text == PARENT {
            let is_folder = path.iter().all(|name| name.text == PARENT);
            let found = self.search.find_beside(&relative_path(path), self.importer(root));
            return found.filter(|_| !is_folder).map(Origin::Disk);
        }
        if root.text != "std" {
            return self.search.find(&relative_path(path), self.importer(root)).map(Origin::Disk);
        }
        let [name] = rest else { return None };
        STANDARD_LIBRARY.iter().position(|(library, _)| *library == name.text).map(Origin::Standard)
    }

    /// Reads the model that `use "file" as …` names.
    pub fn load_foreign(&mut self, file: &Name) -> Option<FileId> {
        let Some(path) = self.search.find(Path::new(&file.text), self.importer(file)) else {
            let error = Diagnostic::error(format!("cannot find {}", quoted(&file.text)))
                .at(file.span)
                .hint(self.where_looked(file));
            self.program.report(error);
            return None;
        };
        self.load(&Origin::Foreign(path), file)
    }

    /// Reads the numbers that `table("file")` names.
    pub fn load_table(&mut self, file: &Name) {
        let Some(path) = self.search.find_beside(Path::new(&file.text), self.importer(file)) else {
            let error = Diagnostic::error(format!("cannot find {}", quoted(&file.text))).at(file.span);
            return self.program.report(error.hint("a table is looked for beside the file that names it"));
        };
        let key = self.program.found.entry(path.clone()).or_insert_with(|| self.search.key(&path)).clone();
        if !self.tables.contains_key(&key) {
            let rows = self.rows_of(&path, file);
            self.tables.insert(key.clone(), rows.map(Arc::new));
        }
        if let Some(rows) = &self.tables[&key] {
            self.program.tables.insert(file.span, rows.clone());
        }
    }

    fn rows_of(&mut self, path: &Path, name: &Name) -> Option<Rows> {
        let file = self.add_from_disk(path, name)?;
        match read_table(file, &self.program.sources[file].text) {
            Ok(rows) => Some(rows),
            Err(error) => {
                self.program.report(error.label(name.span, "read here"));
                None
            }
        }
    }

    /// Reads a file, unless an earlier import has. Faults are shown at `import`.
    pub fn load(&mut self, origin: &Origin, import: &Name) -> Option<FileId> {
        let identity = origin.identity(self.search, self.program);
        if let Some(&started) = self.started.get(&identity) {
            let file = started?;
            if !self.program.files.contains_key(&file) {
                self.report_cycle(file, import);
                return None;
            }
            return Some(file);
        }
        if self.waiting.len() >= limits::NESTING_DEPTH {
            let error = Diagnostic::error("imports are nested past the limit of 256 deep").at(import.span);
            self.program.report(error.hint("import the innermost libraries directly"));
            return None;
        }
        let source = self.add_source(origin, import);
        self.started.insert(identity, source);
        let file = source?;
        self.waiting.push(import.span);
        self.read(file);
        self.waiting.pop();
        Some(file)
    }

    fn importer(&self, import: &Name) -> Option<&Path> {
        self.program.sources[import.span.file].path.as_deref()
    }

    fn add_source(&mut self, origin: &Origin, import: &Name) -> Option<FileId> {
        match origin {
            Origin::Standard(place) => {
                let (library, text) = STANDARD_LIBRARY[*place];
                Some(self.program.sources.add(format!("std/{library}.ban"), None, text))
            }
            Origin::Disk(path) => self.add_from_disk(path, import),
            Origin::Foreign(path) => self.add_as_module(path, import),
        }
    }

    fn add_from_disk(&mut self, path: &Path, import: &Name) -> Option<FileId> {
        let shown = path.display().to_string();
        match self.search.read(path) {
            Ok(text) => Some(self.program.sources.add(shown, Some(path.to_owned()), text)),
            Err(error) => {
                self.program.report(error.diagnostic(&shown).at(import.span));
                None
            }
        }
    }

    fn add_as_module(&mut self, path: &Path, import: &Name) -> Option<FileId> {
        let file = self.add_from_disk(path, import)?;
        let format = detect(Some(path), &self.program.sources[file].text);
        let mut configs = Vec::new();
        if let Some(beside) = self.search.configuration_of(path).filter(|_| format == Format::Maboss) {
            self.program.found.insert(beside.clone(), self.search.key(&beside));
            configs.push(self.add_from_disk(&beside, import)?);
        }
        let text_of = |file: FileId| (file, &*self.program.sources[file].text);
        let text = ModelText { own: text_of(file), configs: configs.into_iter().map(text_of).collect(), defined: &[] };
        let mut diagnostics = Vec::new();
        let model = read_model(format, FOREIGN_MODULE, &text, &self.program.watch, &mut diagnostics);
        for error in diagnostics.into_iter().filter(Diagnostic::is_error) {
            self.program.report(error.label(import.span, "imported here"));
        }
        // The network that it joins has the update mode.
        let model = Model { update: Update::Parallel, ..model? };
        let mut ports = free_inputs(&model, &self.program.watch).ok()?;
        ports.extend(model.components.ids().filter(|&id| model.components[id].initial.given().is_some()));
        ports.sort_unstable();
        ports.dedup();
        let module = write_ban_module(&model, FOREIGN_MODULE, &ports, &self.program.watch);
        let made = self.program.sources.add(format!("{} (as a module)", path.display()), None, module);
        let nodes = model.components.iter().filter_map(|node| Some((node.name.clone(), node.span?))).collect();
        self.program.foreign.insert(made, Foreign { file, nodes });
        Some(made)
    }

    fn report_cycle(&mut self, first: FileId, import: &Name) {
        const IMPORTS_SHOWN: usize = 8;
        let mut error = Diagnostic::error("these imports form a cycle")
            .label(import.span, format!("imports {} again", self.program.sources[first].name));
        let cycle = self.waiting.iter().skip_while(|waiting| waiting.file != first);
        for &waiting in cycle.take(IMPORTS_SHOWN) {
            error = error.label(waiting, "imports the next file of the cycle");
        }
        self.program.report(error.hint("move what the files share into one that imports neither"));
    }

    pub fn report_missing(&mut self, path: &[Name]) {
        let Some((name, folders)) = path.split_last() else { return };
        if path[0].text == "std" {
            self.report_missing_standard(path);
            return;
        }
        let folder = folder_of(folders.iter().map(|folder| folder.text.as_str()));
        let known = self.search.libraries_in(&folder, self.importer(name));
        let message = format!("cannot find {}", quoted(&relative_path(path).to_string_lossy()));
        let hint = if path[0].text == PARENT {
            "`super` is the folder above that of this file".into()
        } else {
            self.where_looked(name)
        };
        self.program.report_unknown(name, message, known.iter().map(String::as_str), hint);
    }

    fn report_missing_standard(&mut self, path: &[Name]) {
        let culprit = path.get(1).unwrap_or(&path[0]);
        let words: Vec<&str> = path.iter().map(|name| name.text.as_str()).collect();
        let message = format!("the standard library has no {}", quoted(&words.join("::")));
        let known = STANDARD_LIBRARY.map(|(library, _)| library);
        let hint = format!("its libraries are {}", known.join(", "));
        self.program.report_unknown(culprit, message, known, hint);
    }

    fn where_looked(&self, import: &Name) -> Words {
        let folders: Vec<String> = self.search.folders_for(self.importer(import)).map(show_folder).collect();
        words!("looked in {}; add a folder with {} or `BAN_PATH`", Words::from(folders.join(", ")), option("libraries"))
    }
}

fn show_folder(folder: &Path) -> String {
    if folder.as_os_str().is_empty() { ".".to_owned() } else { folder.display().to_string() }
}

/// `super::a` is `../a`.
pub fn folder_of<'a>(names: impl Iterator<Item = &'a str>) -> PathBuf {
    names.map(|name| if name == PARENT { ".." } else { name }).collect()
}

/// `a::b` is `a/b.ban`.
fn relative_path(path: &[Name]) -> PathBuf {
    let stem = folder_of(path.iter().map(|name| name.text.as_str()));
    let mut relative = stem.into_os_string();
    relative.push(".ban");
    relative.into()
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::{messages_of, resolved};

    #[test]
    fn a_file_that_is_imported_twice_is_read_once() {
        let libraries = [("a.ban", "pub use c::C;"), ("c.ban", "pub const C = 1;")];
        let document = resolved("pub use a::C; pub use c::C as D;", &libraries);
        assert_eq!(document.program.diagnostics, []);
        assert_eq!(document.program.files.len(), 3);
    }

    #[test]
    fn a_cycle_shows_only_the_imports_on_it() {
        let document = resolved("pub use a;", &[("a.ban", "pub use b;"), ("b.ban", "pub use a;")]);
        assert_eq!(messages_of(&document), ["these imports form a cycle"]);
        let program = &document.program;
        let labels = &program.diagnostics[0].labels;
        let files: Vec<&str> = labels.iter().map(|label| program.sources[label.span.file].name.as_str()).collect();
        assert_eq!(files, ["b.ban", "a.ban"]);
    }
}
