//! Everything that can be said about a `.ban` file without running it.

use rustc_hash::FxHashSet;

use super::lower::check_constants;
use super::{Effort, Elaborated, Program, lower_module, lower_test};
use crate::diagnostics::{Diagnostic, FileId};
use crate::logic::lint_rules;

/// Lowers each network, test and module without parameters of `file`, adding what is
/// wrong with them to the program's diagnostics. Returns the modules that could be lowered.
pub fn check_file(program: &mut Program, file: FileId, effort: Effort) -> Vec<Elaborated> {
    let mut found = Vec::new();
    check_constants(program, file, effort, &mut found);
    let closed = program.modules(file).filter(|(_, module)| module.params.is_empty());
    let lowered: Vec<Elaborated> =
        closed.filter_map(|(module, _)| lower_module(program, module, &[], effort, &mut found)).collect();
    found.extend(lowered.iter().flat_map(|module| lint_rules(&module.model, &program.watch)));
    program.tests(file).for_each(|test| drop(lower_test(program, test, effort, &mut found)));
    // A fault in a module shows once, however many things instantiate it.
    let mut places: FxHashSet<_> =
        program.diagnostics.iter().map(|diagnostic| (diagnostic.span(), diagnostic.lint)).collect();
    found.retain(|diagnostic| places.insert((diagnostic.span(), diagnostic.lint)));
    program.diagnostics.append(&mut found);
    lowered
}

/// Whether a warning is silenced: by `#[allow(…)]`, or by being about a file that `main` only imports.
pub fn is_allowed(diagnostic: &Diagnostic, program: &Program, main: FileId) -> bool {
    let (Some(lint), Some(span)) = (diagnostic.lint, diagnostic.span()) else { return false };
    let allowed = program.files.get(&span.file).map_or(&[][..], |file| &file.ast.allowed);
    span.file != main
        || allowed.iter().any(|&(allowed, extent)| allowed == lint && extent.range().contains(&span.start()))
}
