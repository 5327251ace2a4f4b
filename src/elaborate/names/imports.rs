//! Reads imported files, and fills each file's scope with its items and imports.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{DefinitionId, File, Kind, Program, Scope, SearchPath, bodies};
use crate::diagnostics::{Diagnostic, FileId, Lint, Span, quoted};
use crate::elaborate::STANDARD_LIBRARY;
use crate::formats::{detect, read_model, write_ban_module};
use crate::limits;
use crate::logic::free_inputs;
use crate::syntax::ast::{Import, Item, ItemKind, Name, Use};
use crate::syntax::parse_file;

/// What a foreign model's module is called in the source made for it.
const FOREIGN_MODULE: &str = "Model";

#[derive(Clone, PartialEq, Eq, Hash)]
enum Origin {
    Standard(usize),
    Disk(PathBuf),
    Foreign(PathBuf),
}

struct Loader<'a> {
    program: &'a mut Program,
    search: &'a SearchPath,
    loaded: FxHashMap<Origin, Option<FileId>>,
    /// The files being read, each with the import that it is waiting on.
    chain: Vec<(FileId, Span)>,
}

pub fn load(program: &mut Program, file: FileId, search: &SearchPath) {
    let own = program.sources[file].path.as_deref().map(|path| (Origin::Disk(SearchPath::identity(path)), Some(file)));
    Loader { program, search, loaded: own.into_iter().collect(), chain: Vec::new() }.read(file);
}

/// A file's scope while it is being filled.
#[derive(Default)]
struct Entries {
    file: File,
    places: FxHashMap<String, Span>,
    private_imports: Vec<Name>,
    globs: Vec<(Scope, bool)>,
}

impl Loader<'_> {
    fn read(&mut self, file: FileId) {
        let text = self.program.sources[file].text.clone();
        let ast = parse_file(file, &text, &self.program.watch, &mut self.program.diagnostics);
        let whole = Span::new(file, 0..text.len());
        let mut entries = Entries::default();
        for (place, item) in ast.items.iter().enumerate() {
            let (name, kind) = match &item.kind {
                ItemKind::Use(import) => {
                    self.import(import, item, whole, &mut entries);
                    continue;
                }
                ItemKind::Foreign { file, name } => match self.import_foreign(file) {
                    Some(module) => (name, Kind::Alias(module)),
                    None => {
                        entries.file.doubtful_names.insert(name.text.clone());
                        continue;
                    }
                },
                ItemKind::Const { name, value } => (name, Kind::Const(*value)),
                ItemKind::Function { name, body, .. } => (name, Kind::Function { params: Vec::new(), body: *body }),
                ItemKind::Module(module) => (&module.name, Kind::Module { item: place, members: Scope::new() }),
                ItemKind::Test(_) => continue,
            };
            let definition = self.program.define(name, kind, item.span, whole);
            self.program.definitions[definition].is_public = item.is_public;
            self.enter(name, definition, item, &mut entries);
        }
        // Names written out win over those that `*` brings.
        for (exports, is_public) in std::mem::take(&mut entries.globs) {
            for (name, definition) in exports {
                let definition = *entries.file.scope.entry(name.clone()).or_insert(definition);
                if is_public && !entries.places.contains_key(&name) {
                    entries.file.exports.insert(name, definition);
                }
            }
        }
        entries.file.ast = ast;
        let used = bodies::resolve_file(self.program, &entries.file);
        for name in
            entries.private_imports.iter().filter(|name| !used.contains(&name.text) && !entries.file.ast.has_errors)
        {
            let warning =
                Diagnostic::warning(Lint::UnusedImport, format!("{} is imported but never used", quoted(&name.text)));
            self.program.report(warning.at(name.span).hint("remove the import"));
        }
        self.program.files.insert(file, entries.file);
    }

    fn enter(&mut self, name: &Name, definition: DefinitionId, item: &Item, entries: &mut Entries) {
        if let Some(&first) = entries.places.get(&name.text) {
            return self.program.report_duplicate(name, first);
        }
        entries.places.insert(name.text.clone(), name.span);
        entries.file.scope.insert(name.text.clone(), definition);
        if item.is_public {
            entries.file.exports.insert(name.text.clone(), definition);
        } else if matches!(item.kind, ItemKind::Use(_) | ItemKind::Foreign { .. }) {
            entries.private_imports.push(name.clone());
        }
    }

    fn import(&mut self, import: &Use, item: &Item, whole: Span, entries: &mut Entries) {
        let prefix_file = self.locate(&import.prefix).map(|origin| self.library(origin, &import.prefix, whole));
        let Some(names) = &import.names else {
            match prefix_file {
                Some(Some(library)) => {
                    entries.globs.push((self.program.files[&library].exports.clone(), item.is_public))
                }
                Some(None) => {}
                None => self.report_missing(&import.prefix),
            }
            entries.file.has_failed_glob |= prefix_file.flatten().is_none();
            return;
        };
        let mut is_missing = false;
        for Import { name, alias } in names {
            let path = [&import.prefix[..], std::slice::from_ref(name)].concat();
            let is_item = prefix_file
                .flatten()
                .is_some_and(|library| self.program.files[&library].scope.contains_key(&name.text));
            let found = match (self.locate(&path).filter(|_| !is_item), prefix_file) {
                (Some(origin), _) => self.library(origin, &path, whole).and_then(|_| self.program.meaning(name)),
                (None, Some(library)) => library.and_then(|library| self.program.export(library, name)),
                (None, None) if std::mem::replace(&mut is_missing, true) => None,
                (None, None) => {
                    let names_a_file =
                        import.prefix.is_empty() || import.prefix.len() == 1 && import.prefix[0].text == "std";
                    self.report_missing(if names_a_file { &path } else { &import.prefix });
                    None
                }
            };
            let local = alias.as_ref().unwrap_or(name);
            let Some(found) = found else {
                entries.file.doubtful_names.insert(local.text.clone());
                continue;
            };
            let definition =
                alias.as_ref().map_or(found, |alias| self.program.define(alias, Kind::Alias(found), item.span, whole));
            self.enter(local, definition, item, entries);
        }
    }

    fn importer(&self, name: &Name) -> Option<&Path> {
        self.program.sources[name.span.file].path.as_deref()
    }

    fn locate(&self, path: &[Name]) -> Option<Origin> {
        match path {
            [root, name] if root.text == "std" => {
                STANDARD_LIBRARY.iter().position(|(library, _)| *library == name.text).map(Origin::Standard)
            }
            [root, ..] if root.text != "std" => {
                self.search.find(&relative_path(path), self.importer(root)).map(Origin::Disk)
            }
            _ => None,
        }
    }

    /// Reads the file that `path` names, and makes the last name of `path` refer to it.
    fn library(&mut self, origin: Origin, path: &[Name], whole: Span) -> Option<FileId> {
        let name = path.last()?;
        let file = self.file(origin, name)?;
        self.program.define(name, Kind::Library(file), name.span, whole);
        Some(file)
    }

    fn file(&mut self, origin: Origin, name: &Name) -> Option<FileId> {
        let identity = match &origin {
            Origin::Disk(path) => Origin::Disk(SearchPath::identity(path)),
            Origin::Foreign(path) => Origin::Foreign(SearchPath::identity(path)),
            Origin::Standard(_) => origin.clone(),
        };
        if let Some(&known) = self.loaded.get(&identity) {
            return known.filter(|&file| self.program.files.contains_key(&file) || self.report_cycle(file, name));
        }
        if self.chain.len() >= limits::NESTING_DEPTH {
            let error = Diagnostic::error("imports are nested past the limit of 256 deep").at(name.span);
            self.program.report(error.hint("import the innermost libraries directly"));
            return None;
        }
        let file = self.source(&origin, name);
        self.loaded.insert(identity, file);
        self.chain.push((name.span.file, name.span));
        file.into_iter().for_each(|file| self.read(file));
        self.chain.pop();
        file
    }

    fn source(&mut self, origin: &Origin, name: &Name) -> Option<FileId> {
        let path = match origin {
            Origin::Standard(index) => {
                let (library, text) = STANDARD_LIBRARY[*index];
                return Some(self.program.sources.add(format!("std/{library}.ban"), None, text));
            }
            Origin::Disk(path) | Origin::Foreign(path) => path,
        };
        let shown = path.display().to_string();
        let text =
            self.search.read(path).map_err(|error| self.program.report(error.diagnostic(&shown).at(name.span))).ok()?;
        let file = self.program.sources.add(&shown, Some(path.clone()), text);
        if let Origin::Disk(_) = origin {
            return Some(file);
        }
        let text = &self.program.sources[file].text;
        let mut diagnostics = Vec::new();
        let model =
            read_model(detect(Some(path), text), FOREIGN_MODULE, file, text, &self.program.watch, &mut diagnostics);
        for error in diagnostics.into_iter().filter(Diagnostic::is_error) {
            self.program.report(error.label(name.span, "imported here"));
        }
        let model = model?;
        let ports = free_inputs(&model.network, &self.program.watch).ok()?;
        Some(self.program.sources.add(
            format!("{shown} (as a module)"),
            None,
            write_ban_module(&model, FOREIGN_MODULE, &ports),
        ))
    }

    fn import_foreign(&mut self, file: &Name) -> Option<DefinitionId> {
        let Some(path) = self.search.find(Path::new(&file.text), self.importer(file)) else {
            self.program.report(
                Diagnostic::error(format!("cannot find {}", quoted(&file.text)))
                    .at(file.span)
                    .hint(self.where_looked(file)),
            );
            return None;
        };
        let library = self.file(Origin::Foreign(path), file)?;
        self.program.files[&library].exports.get(FOREIGN_MODULE).copied()
    }

    /// Returns `false`, so that the import fails.
    fn report_cycle(&mut self, first: FileId, name: &Name) -> bool {
        let mut error = Diagnostic::error("these imports form a cycle")
            .label(name.span, format!("imports {} again", self.program.sources[first].name));
        for &(_, import) in self.chain.iter().skip_while(|link| link.0 != first).take(8) {
            error = error.label(import, "imports the next file of the cycle");
        }
        self.program.report(error.hint("move what the files share into one that imports neither"));
        false
    }

    fn report_missing(&mut self, path: &[Name]) {
        let Some((name, folders)) = path.split_last() else { return };
        if path[0].text == "std" {
            let (name, known) = (path.get(1).unwrap_or(name), STANDARD_LIBRARY.map(|(library, _)| library));
            let message = format!(
                "the standard library has no {}",
                quoted(&path.iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join("::"))
            );
            return self.program.report_unknown(
                name,
                message,
                known,
                &format!("its libraries are {}", known.join(", ")),
            );
        }
        let folder: PathBuf = folders.iter().map(|folder| &folder.text).collect();
        let known = self.search.libraries_in(&folder, self.importer(name));
        let (message, hint) =
            (format!("cannot find {}", quoted(&relative_path(path).to_string_lossy())), self.where_looked(name));
        self.program.report_unknown(name, message, known.iter().map(String::as_str), &hint);
    }

    fn where_looked(&self, name: &Name) -> String {
        let shown =
            |folder: &Path| if folder.as_os_str().is_empty() { ".".to_owned() } else { folder.display().to_string() };
        let folders: Vec<String> = self.search.folders_for(self.importer(name)).map(shown).collect();
        format!("looked in {}; add a folder with `-L` or `BAN_PATH`", folders.join(", "))
    }
}

fn relative_path(path: &[Name]) -> PathBuf {
    let mut relative = path.iter().map(|name| &name.text).collect::<PathBuf>().into_os_string();
    relative.push(".ban");
    relative.into()
}
