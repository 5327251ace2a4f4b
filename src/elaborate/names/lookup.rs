//! Finds the definition of one name: in the scopes around it, in a library, or in an instance.

use super::definition::{Definition, DefinitionId, Kind, Scope};
use super::program::Program;
use super::resolver::{Resolver, Sought, Within};
use crate::diagnostics::{Diagnostic, FileId, name_list, quoted};
use crate::syntax::ast::{Name, Path};

impl Program {
    /// `error`, with the fix of a `pub` before `definition` if one can stand there.
    pub fn made_public(&self, error: Diagnostic, definition: DefinitionId) -> Diagnostic {
        let Definition { kind, extent, name, is_public, .. } = &self.definitions[definition];
        if *is_public || matches!(kind, Kind::Port | Kind::Variable | Kind::Library(_)) {
            return error;
        }
        error.fixed(format!("Make {} `pub`", quoted(name)), extent.before(), "pub ")
    }

    /// The item `name` of the imported file `library`.
    pub(super) fn resolve_export(&mut self, library: FileId, name: &Name) -> Option<DefinitionId> {
        let file = &self.files[&library];
        if let Some(&definition) = file.exports.get(&name.text) {
            self.occurrences.insert(name.span, definition);
            return Some(definition);
        }
        let library_name = &self.sources[library].name;
        if let Some(&private) = file.scope.get(&name.text) {
            let error = Diagnostic::error(format!("{} is private to {library_name}", quoted(&name.text)))
                .at(name.span)
                .label(self.definitions[private].span, "defined here")
                .hint("mark it `pub` there");
            self.report(self.made_public(error, private));
            self.occurrences.insert(name.span, private);
        } else if !file.ast.maybe_defined.contains(&name.text) {
            let message = format!("{library_name} has no item {}", quoted(&name.text));
            let known: Vec<String> = file.exports.keys().cloned().collect();
            self.report_unknown(name, message, known.iter().map(String::as_str), "`banc doc` lists a library's items");
        }
        None
    }
}

impl Resolver<'_> {
    pub fn resolve_item(&mut self, path: &Path) -> Option<DefinitionId> {
        let Path(names) = path;
        let (name, libraries) = names.split_last()?;
        self.resolve_path(libraries, name, Sought::Item)
    }

    pub fn resolve_module(&mut self, path: &Path) -> Option<DefinitionId> {
        let found = self.resolve_item(path)?;
        let kind = &self.program.definitions[found].kind;
        if !matches!(kind, Kind::Module { .. }) && !kind.holds_anything() {
            let hint = "only modules and networks have instances; name an expression with `let`";
            self.report_misuse(path.last(), found, "a module", hint);
            return None;
        }
        Some(found)
    }

    /// What `libraries::name` means, where there may be any number of libraries.
    pub fn resolve_path(&mut self, libraries: &[Name], name: &Name, sought: Sought) -> Option<DefinitionId> {
        let Some((first, rest)) = libraries.split_first() else { return self.resolve_name(name, sought) };
        let mut found = self.resolve_name(first, Sought::Item)?;
        if let Some(library) = self.program.hidden_items.remove(&first.span) {
            self.program.occurrences.insert(first.span, library);
            found = self.program.target(library);
        }
        let mut found_name = first;
        for next in rest.iter().chain([name]) {
            let Kind::Library(file) = self.program.definitions[found].kind else {
                let hint = "`::` follows the name of an imported file; members take `.`";
                self.report_misuse(found_name, found, "a library", hint);
                return None;
            };
            let exported = self.program.resolve_export(file, next)?;
            found = self.program.target(exported);
            found_name = next;
        }
        Some(found)
    }

    fn resolve_name(&mut self, name: &Name, sought: Sought) -> Option<DefinitionId> {
        let local = self.scopes.iter().rev().find_map(|scope| scope.get(&name.text)).copied();
        let global = self.file.scope.get(&name.text).copied();
        let found = match (local, global) {
            (Some(local), None) => local,
            (Some(local), Some(_)) if sought != Sought::Item => local,
            (_, Some(global)) => {
                // Asking first saves a copy of the name at each later use.
                if !self.used_in_file_scope.contains(&name.text) {
                    self.used_in_file_scope.insert(name.text.clone());
                }
                match local {
                    Some(local) if matches!(self.program.definitions[local].kind, Kind::Variable) => {
                        self.program.hidden_items.insert(name.span, global);
                        local
                    }
                    _ => global,
                }
            }
            (None, None) => {
                self.report_undefined(name, sought);
                return None;
            }
        };
        self.used.insert(found);
        self.program.occurrences.insert(name.span, found);
        Some(self.program.target(found))
    }

    /// What `owner.name` means. An owner that holds several modules has the members of them all.
    /// `None` if it is wrong, or left to lowering.
    pub fn resolve_member(&mut self, owner_name: &Name, owner: DefinitionId, name: &Name) -> Option<DefinitionId> {
        if self.is_open(owner) {
            self.program.late_names.insert(name.span);
            return None;
        }
        let Kind::Instance(modules) = &self.program.definitions[owner].kind else {
            self.report_misuse(owner_name, owner, "an instance", "a name that holds a `.` goes in backticks");
            return None;
        };
        let candidates: Vec<DefinitionId> =
            self.member_scopes(modules).filter_map(|members| members.get(&name.text).copied()).collect();
        if candidates.is_empty() {
            // With no modules, the instance's own fault has been reported.
            if !modules.is_empty() && !modules.iter().any(|&module| self.may_have_lost(module, name)) {
                let outputs = self.readable_names(modules);
                self.report_no_output(owner_name, name, &outputs);
            }
            return None;
        }
        let found = match candidates.iter().find(|&&member| self.is_readable(member)) {
            Some(&readable) => readable,
            None => {
                self.report_private(name, candidates[0]);
                candidates[0]
            }
        };
        self.used.extend(candidates);
        self.program.occurrences.insert(name.span, found);
        Some(found)
    }

    /// Whether only lowering knows whose outputs follow `owner.`.
    fn is_open(&self, owner: DefinitionId) -> bool {
        let Definition { kind, form, .. } = &self.program.definitions[owner];
        kind.holds_anything() || form.has_open_module
    }

    /// Whether a syntax error in the file of `module` may have lost its member `name`.
    fn may_have_lost(&self, module: DefinitionId, name: &Name) -> bool {
        let home = self.program.files.get(&self.program.definitions[module].span.file).unwrap_or(self.file);
        home.ast.maybe_defined.contains(&name.text)
    }

    fn member_scopes(&self, modules: &[DefinitionId]) -> impl Iterator<Item = &Scope> {
        modules.iter().filter_map(|&module| self.program.members(module))
    }

    fn is_readable(&self, member: DefinitionId) -> bool {
        let definition = &self.program.definitions[member];
        let is_parameter = matches!(definition.kind, Kind::Variable);
        definition.is_public || (self.within != Within::Model && !is_parameter)
    }

    fn readable_names(&self, modules: &[DefinitionId]) -> Vec<String> {
        let members = self.member_scopes(modules).flatten();
        members.filter(|&(_, &member)| self.is_readable(member)).map(|(name, _)| name.clone()).collect()
    }

    fn report_no_output(&mut self, owner_name: &Name, name: &Name, outputs: &[String]) {
        let known = outputs.iter().map(String::as_str);
        let message = format!("{} has no output {}", quoted(&owner_name.text), quoted(&name.text));
        let hint = if outputs.is_empty() {
            "it has no `pub` outputs".to_owned()
        } else {
            format!("its outputs are {}", name_list(known.clone()))
        };
        self.program.report_unknown(name, message, known, hint);
    }

    fn report_private(&mut self, name: &Name, member: DefinitionId) {
        let error = Diagnostic::error(format!("{} is private to its module", quoted(&name.text)))
            .at(name.span)
            .label(self.program.definitions[member].span, "defined here")
            .hint("mark it `pub` to make it an output");
        self.program.report(self.program.made_public(error, member));
    }

    /// Reports a name that is defined, but as the wrong kind of thing.
    pub fn report_misuse(&mut self, name: &Name, found: DefinitionId, wanted: &str, hint: &str) {
        let definition = &self.program.definitions[found];
        let message = format!("expected {wanted}, found the {} {}", definition.kind.noun(), quoted(&name.text));
        let error = Diagnostic::error(message).at(name.span).label(definition.span, "defined here").hint(hint);
        self.program.report(error);
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::{checked, first_hint, messages};

    #[test]
    fn a_node_may_share_its_name_with_a_function() {
        assert_eq!(checked("fn f(a) = !a; network N { f' = f(f); }").program.diagnostics, []);
    }

    #[test]
    fn only_a_test_reads_a_private_member() {
        let module = "module M() { hidden' = !hidden; }";
        let network = format!("{module} network N {{ inst m = M(); y' = m.hidden; }}");
        assert_eq!(messages(&network), ["`hidden` is private to its module"]);
        let test = format!("{module} test \"t\" {{ inst m = M(); expect m.hidden = [0, 1]; }}");
        assert_eq!(checked(&test).program.diagnostics, []);
    }

    #[test]
    fn the_hint_for_an_unknown_name_depends_on_its_place() {
        assert_eq!(first_hint("network N { x' = Latch; }"), "give it a rule, or declare it with `input Latch;`");
        assert_eq!(first_hint("network N { inst x = Latch(); }"), "import it with `use std::timing::Latch;`");
    }
}
