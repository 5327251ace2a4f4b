//! Expands a network, a module or a test into a circuit, in two passes.
//!
//! `declare` walks the statements to learn what exists. It unrolls loops and instances, and evaluates only what
//! that takes: ranges, indices, parameters and the conditions around statements. `finish` then asks for each rule, and
//! `evaluate` turns it into gates. A `let` is evaluated when it is first read, so the order of statements never
//! matters.
//!
//! For `for i in 0..2 { x[i]' = x[1 - i] & on; } let on = !x[0];` the first pass makes the nodes `x[0]` and `x[1]`,
//! each with the same rule and its own value of `i`, and notes `on`. In the second pass, the rule of `x[0]` reads
//! `on`, which becomes a wire. The rule of `x[1]` finds that wire ready.
//!
//! All work is paid for in steps (`steps`, `limit`), so expansion ends whatever the program says.

mod bind;
mod calls;
mod checks;
mod declare;
mod evaluate;
mod faults;
mod finish;
mod frame;
mod levels;
mod limit;
mod member;
mod operators;
mod phrase;
mod references;
mod stacks;
mod state;
mod steps;
mod thunks;
mod turns;
mod types;
mod update;
mod value;

pub use checks::{Expectation, Observation};
pub use finish::Elaborated;
use frame::Frame;
pub use phrase::{LoweredPhrase, lower_phrase};
use state::Lowering;
pub use steps::Effort;

use super::names::{Definition, DefinitionId, Program};
use crate::diagnostics::{Diagnostic, FileId};
use crate::logic::empty_model;
use crate::syntax::ast::Test;

/// Lowers a network, or a module on its own with `args` for its parameters.
pub fn lower_module(
    program: &Program,
    module: DefinitionId,
    args: &[i64],
    effort: Effort,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Elaborated> {
    let mut lowering = Lowering::new(program, effort);
    let ports = lowering.declare_top(module, args);
    let Definition { name, span, .. } = &program.definitions[module];
    let lowered = lowering.finish(name, ports, diagnostics)?;
    if lowered.model.components.is_empty() && program.module(module).is_some_and(|(module, _)| module.is_network) {
        diagnostics.push(empty_model(*span));
    }
    Some(lowered)
}

pub fn lower_test(
    program: &Program,
    test: &Test,
    effort: Effort,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Elaborated> {
    let mut lowering = Lowering::new(program, effort);
    if let Some(subject) = test.subject.as_ref().and_then(|path| program.meaning(path.last())) {
        lowering.declare_top(subject, &[]);
    }
    let networks_update = lowering.update_statement.take();
    lowering.networks_update = networks_update.as_ref().map(|(statement, _)| (statement.span, lowering.nodes.len()));
    lowering.declare(&test.body, Frame::top(test.title.span.file));
    lowering.update_statement = lowering.update_statement.take().or(networks_update);
    lowering.finish(&test.title.text, Vec::new(), diagnostics)
}

/// Evaluates the constants of `file`, so that errors show even in those that nothing uses.
pub(super) fn check_constants(program: &Program, file: FileId, effort: Effort, diagnostics: &mut Vec<Diagnostic>) {
    let mut lowering = Lowering::new(program, effort);
    for &definition in program.files[&file].scope.values() {
        let is_imported = program.definitions[definition].span.file != file;
        if is_imported {
            continue;
        }
        if let Some(thunk) = lowering.constant_thunk(definition) {
            lowering.force(thunk);
        }
    }
    diagnostics.append(&mut lowering.errors);
}
