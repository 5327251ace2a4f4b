//! Fills a file's scope with its items and imports.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::{DefinitionId, Kind, Scope};
use super::items::resolve_file;
use super::loader::{FOREIGN_MODULE, Loader, Origin, PARENT};
use super::program::File;
use crate::diagnostics::{Diagnostic, FileId, Lint, Span, quoted};
use crate::syntax::ast::{Ast, Import, Item, ItemKind, Name, Use};
use crate::syntax::parse_file;

/// A file while its scope is being filled.
#[derive(Default)]
struct OpenFile {
    file: File,
    whole: Span,
    /// Where each name that is written out was entered.
    places: FxHashMap<String, Span>,
    private_imports: Vec<Name>,
    globs: Vec<Glob>,
}

/// `use library::*;`
struct Glob {
    library: FileId,
    is_public: bool,
}

/// What stands before the last `::` of an import.
#[derive(Clone, Copy)]
enum Prefix {
    Library(FileId),
    /// A file that could not be read, as has been reported.
    Unreadable,
    /// It may still be a folder of libraries.
    NoFile,
}

impl Loader<'_> {
    /// Parses `file`, reads what it imports, and resolves its names.
    pub fn read(&mut self, file: FileId) {
        let text = self.program.sources[file].text.clone();
        let ast = parse_file(file, &text, &self.program.watch, &mut self.program.diagnostics);
        let mut open = OpenFile { whole: Span::new(file, 0..text.len()), ..OpenFile::default() };
        for (place, item) in ast.items.iter().enumerate() {
            self.add_item(item, place, &mut open);
        }
        self.add_globs(&mut open);
        for table in &ast.tables {
            self.load_table(table);
        }
        open.file.ast = ast;
        let used = resolve_file(self.program, &open.file);
        if !open.file.ast.has_errors {
            self.warn_of_unused_imports(&open.private_imports, &used, &open.file.ast);
        }
        self.program.files.insert(file, open.file);
    }

    fn add_item(&mut self, item: &Item, place: usize, open: &mut OpenFile) {
        match &item.kind {
            ItemKind::Use(import) => match &import.names {
                Some(names) => self.import_names(&import.prefix, names, item, open),
                None => self.import_glob(&import.prefix, item, open),
            },
            ItemKind::Foreign { file, name } => match self.foreign_module(file) {
                Some(module) => self.define(name, Kind::Alias(module), item, open),
                None => {
                    open.file.doubtful_names.insert(name.text.clone());
                }
            },
            ItemKind::Const { name, value } => self.define(name, Kind::Const(*value), item, open),
            ItemKind::Function { name, body, .. } => {
                self.define(name, Kind::Function { params: Vec::new(), body: *body }, item, open);
            }
            ItemKind::Module(module) => {
                self.define(&module.name, Kind::Module { item: place, members: Scope::new() }, item, open);
            }
            ItemKind::Test(_) => {}
        }
    }

    fn define(&mut self, name: &Name, kind: Kind, item: &Item, open: &mut OpenFile) {
        let definition = self.program.define(name, kind, item.span, open.whole);
        self.program.definitions[definition].is_public = item.is_public;
        self.add_to_scope(name, definition, item, open);
    }

    fn add_to_scope(&mut self, name: &Name, definition: DefinitionId, item: &Item, open: &mut OpenFile) {
        if let Some(&first) = open.places.get(&name.text) {
            self.program.report_duplicate(name, first);
            return;
        }
        open.places.insert(name.text.clone(), name.span);
        open.file.scope.insert(name.text.clone(), definition);
        if item.is_public {
            open.file.exports.insert(name.text.clone(), definition);
        } else if matches!(item.kind, ItemKind::Use(_) | ItemKind::Foreign { .. }) {
            open.private_imports.push(name.clone());
        }
    }

    /// These come last, so that names written out win over those that `*` brings.
    fn add_globs(&self, open: &mut OpenFile) {
        for glob in &open.globs {
            for (name, &exported) in &self.program.files[&glob.library].exports {
                let definition = *open.file.scope.entry(name.clone()).or_insert(exported);
                if glob.is_public && !open.places.contains_key(name) {
                    open.file.exports.insert(name.clone(), definition);
                }
            }
        }
    }

    fn import_glob(&mut self, path: &[Name], item: &Item, open: &mut OpenFile) {
        match self.load_prefix(path, open.whole) {
            Prefix::Library(library) => open.globs.push(Glob { library, is_public: item.is_public }),
            Prefix::Unreadable => open.file.has_failed_glob = true,
            Prefix::NoFile => {
                self.report_missing(path);
                open.file.has_failed_glob = true;
            }
        }
    }

    /// In `use a::b;`, `b` is an item of `a.ban` if that has one, and otherwise the file `a/b.ban`.
    fn import_names(&mut self, prefix_path: &[Name], names: &[Import], item: &Item, open: &mut OpenFile) {
        let prefix = self.load_prefix(prefix_path, open.whole);
        let mut has_reported_missing = false;
        for import in names {
            let mut path = prefix_path.to_vec();
            path.push(import.name.clone());
            let origin = if self.has_item(prefix, &import.name) { None } else { self.locate(&path) };
            let found = match (origin, prefix) {
                (Some(origin), _) => match self.load_library(&origin, &import.name, open.whole) {
                    Some(_) => self.program.meaning(&import.name),
                    None => None,
                },
                (None, Prefix::Library(library)) => self.program.resolve_export(library, &import.name),
                (None, Prefix::Unreadable) => None,
                (None, Prefix::NoFile) => {
                    if !has_reported_missing {
                        self.report_missing(if is_root(prefix_path) { &path } else { prefix_path });
                        has_reported_missing = true;
                    }
                    None
                }
            };
            self.add_import(import, found, item, open);
        }
    }

    fn has_item(&self, prefix: Prefix, name: &Name) -> bool {
        let Prefix::Library(library) = prefix else { return false };
        self.program.files[&library].scope.contains_key(&name.text)
    }

    fn add_import(&mut self, import: &Import, found: Option<DefinitionId>, item: &Item, open: &mut OpenFile) {
        let local_name = import.alias.as_ref().unwrap_or(&import.name);
        let Some(found) = found else {
            open.file.doubtful_names.insert(local_name.text.clone());
            return;
        };
        let definition = match &import.alias {
            Some(alias) => self.program.define(alias, Kind::Alias(found), item.span, open.whole),
            None => found,
        };
        self.add_to_scope(local_name, definition, item, open);
    }

    fn load_prefix(&mut self, path: &[Name], whole: Span) -> Prefix {
        let Some(name) = path.last() else { return Prefix::NoFile };
        let Some(origin) = self.locate(path) else { return Prefix::NoFile };
        match self.load_library(&origin, name, whole) {
            Some(library) => Prefix::Library(library),
            None => Prefix::Unreadable,
        }
    }

    /// Reads a file, and makes `name` refer to it.
    fn load_library(&mut self, origin: &Origin, name: &Name, whole: Span) -> Option<FileId> {
        let file = self.load(origin, name)?;
        self.program.define(name, Kind::Library(file), name.span, whole);
        Some(file)
    }

    fn foreign_module(&mut self, file: &Name) -> Option<DefinitionId> {
        let library = self.load_foreign(file)?;
        self.program.files[&library].exports.get(FOREIGN_MODULE).copied()
    }

    fn warn_of_unused_imports(&mut self, imports: &[Name], used: &FxHashSet<String>, ast: &Ast) {
        for name in imports.iter().filter(|name| !used.contains(&name.text)) {
            let message = format!("{} is imported but never used", quoted(&name.text));
            let warning = Diagnostic::warning(Lint::UnusedImport, message).at(name.span).hint("remove the import");
            let text = &self.program.sources[name.span.file].text;
            let removal = Span::new(name.span.file, text_of_import(name, ast, text));
            self.program.report(warning.fixed("Remove the import", removal, ""));
        }
    }
}

/// What to delete so that `name` is not imported: its entry in a list, or else the whole `use` with its line end.
fn text_of_import(name: &Name, ast: &Ast, text: &str) -> Range<usize> {
    let item = &ast.items[ast.items.partition_point(|item| item.span.end() < name.span.end())];
    if let ItemKind::Use(Use { names: Some(list), .. }) = &item.kind
        && list.len() > 1
    {
        let end_of = |import: &Import| import.alias.as_ref().unwrap_or(&import.name).span.end();
        let place = list.partition_point(|import| end_of(import) < name.span.end());
        return match list.get(place + 1) {
            Some(next) => list[place].name.span.start()..next.name.span.start(),
            None => end_of(&list[place - 1])..name.span.end(),
        };
    }
    let after = &text[item.span.end()..];
    let line_end = ["\r\n", "\n"].into_iter().find(|end| after.starts_with(end)).unwrap_or("");
    item.span.start()..item.span.end() + line_end.len()
}

/// Whether only the name of a file can follow `prefix`.
fn is_root(prefix: &[Name]) -> bool {
    match prefix {
        [] => true,
        [only] if only.text == "std" => true,
        _ => prefix.iter().all(|name| name.text == PARENT),
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::{messages, messages_of, resolved};

    #[test]
    fn a_missing_library_is_the_only_fault_of_its_names() {
        assert_eq!(messages("use nowhere::{A, B}; const C = A + B;"), ["cannot find `nowhere.ban`"]);
        assert_eq!(messages("use nowhere::*; const C = A;"), ["cannot find `nowhere.ban`"]);
        assert_eq!(messages("use std::nowhere;"), ["the standard library has no `std::nowhere`"]);
    }

    #[test]
    fn a_name_written_out_wins_over_a_glob_and_is_not_exported_by_it() {
        let document = resolved("pub use a::*; const A = 3;", &[("a.ban", "pub const A = 1; pub const B = 2;")]);
        let file = &document.program.files[&document.file];
        assert_eq!(document.program.signature(file.scope["A"]), "const A = 3;");
        assert_eq!(file.exports.keys().collect::<Vec<_>>(), ["B"]);
    }

    #[test]
    fn private_items_and_unused_imports_are_reported() {
        let document = resolved("use a::{A, B};", &[("a.ban", "const A = 1; pub const B = 2;")]);
        assert_eq!(messages_of(&document), ["`A` is private to a.ban", "`B` is imported but never used"]);
    }
}
