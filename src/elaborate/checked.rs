//! Everything that can be said about a `.ban` file without running it.

use rustc_hash::FxHashSet;

use super::lower::{Effort, Elaborated, check_constants, check_generic_items, lower_module, lower_test, test_cases};
use super::names::Program;
use crate::diagnostics::{Diagnostic, FileId};
use crate::logic::lint_rules;

/// Lowers each network, test and module without parameters of `file`, adding what is
/// wrong with them, and with its other modules and its functions, to the program's diagnostics. Returns the modules that could be lowered.
pub fn check_file(program: &mut Program, file: FileId, effort: Effort) -> Vec<Elaborated> {
    let mut diagnostics = Vec::new();
    check_constants(program, file, effort, &mut diagnostics);
    let mut lowered = Vec::new();
    for (definition, module) in program.modules(file) {
        if !module.params.is_empty() {
            continue;
        }
        if let Some(elaborated) = lower_module(program, definition, &[], effort, &mut diagnostics) {
            lowered.push(elaborated);
        }
    }
    for module in &lowered {
        diagnostics.extend(lint_rules(&module.model, &program.watch));
    }
    let cases = test_cases(program, file, effort, &mut diagnostics);
    for of_one_test in cases.chunk_by(|a, b| a.item == b.item) {
        // An editor cannot wait for them all.
        let checked = if matches!(effort, Effort::Interactive) { &of_one_test[..1] } else { of_one_test };
        for case in checked {
            lower_test(program, case, effort, &mut diagnostics);
        }
    }
    // Last, since an error at the same place says more if it comes with its instance.
    check_generic_items(program, file, &mut diagnostics);
    add_without_repeats(&mut program.diagnostics, diagnostics);
    lowered
}

/// A fault in a module shows once, however many things instantiate it.
fn add_without_repeats(diagnostics: &mut Vec<Diagnostic>, more: Vec<Diagnostic>) {
    let place_and_lint = |diagnostic: &Diagnostic| (diagnostic.span(), diagnostic.lint);
    let mut seen: FxHashSet<_> = diagnostics.iter().map(place_and_lint).collect();
    for diagnostic in more {
        if seen.insert(place_and_lint(&diagnostic)) {
            diagnostics.push(diagnostic);
        }
    }
}

/// Whether a warning is silenced: by `#[allow(…)]`, or by being about a file that `main` only imports.
pub fn is_allowed(diagnostic: &Diagnostic, program: &Program, main: FileId) -> bool {
    let Some(lint) = diagnostic.lint else { return false };
    let Some(span) = diagnostic.span() else { return false };
    if span.file != main {
        return true;
    }
    let Some(file) = program.files.get(&main) else { return false };
    file.ast.allowed.iter().any(|&(allowed, extent)| allowed == lint && extent.range().contains(&span.start()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::elaborate::fixture::{checked, messages};

    #[test]
    fn a_fault_in_a_module_shows_once() {
        let text = "module M() { pub x' = 2; } network A { inst m = M(); } network B { inst m = M(); }";
        assert_eq!(messages(text), ["expected a Boolean, found the number 2"]);
    }

    #[test]
    fn an_allowance_covers_one_statement() {
        let document = checked("network N { x' = x; #[allow(unused_let)] let a = x; let b = x; }");
        let program = &document.program;
        let allowed: Vec<bool> =
            program.diagnostics.iter().map(|warning| is_allowed(warning, program, document.file)).collect();
        assert_eq!(allowed, [true, false]);
    }
}
