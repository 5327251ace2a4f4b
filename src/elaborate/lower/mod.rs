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

mod argument;
mod arrays;
mod bind;
mod calls;
mod cases;
mod checks;
mod declare;
mod evaluate;
mod families;
mod faults;
mod finish;
mod folds;
mod frame;
mod generic;
mod holds;
mod instances;
mod levels;
mod limit;
mod member;
mod mismatch;
mod operators;
mod past;
mod phrase;
mod rates;
mod references;
mod stacks;
mod state;
mod steps;
mod temporal;
mod thunks;
mod turns;
mod types;
mod update;
mod value;

pub use argument::Argument;
pub use cases::{TestCase, lower_test, test_cases};
pub use checks::{Expectation, Observation};
pub use finish::Elaborated;
pub(super) use generic::check_generic_items;
use member::{Bound, Member};
pub use phrase::{LoweredPhrase, lower_phrase};
use state::Lowering;
pub use steps::Effort;
use value::Value;

use super::names::{Definition, DefinitionId, Kind, Program};
use crate::diagnostics::{Diagnostic, FileId};
use crate::logic::empty_model;

/// Lowers a network, or a module on its own with `args` for its parameters.
pub fn lower_module(
    program: &Program,
    module: DefinitionId,
    args: &[Argument],
    effort: Effort,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Elaborated> {
    let mut lowering = Lowering::new(program, effort);
    let ports = lowering.chosen_module(module, args).map(|item| lowering.declare_top(item)).unwrap_or_default();
    let Definition { name, span, .. } = &program.definitions[module];
    let lowered = lowering.finish(name, ports, diagnostics)?;
    if lowered.model.components.is_empty() && program.module(module).is_some_and(|(module, _)| module.is_network) {
        diagnostics.push(empty_model(*span));
    }
    Some(Elaborated { item: Some(module), ..lowered })
}

/// The value of a constant of a file, or of one at the top of a module without parameters, as source would give it.
pub fn spelled_constant(program: &Program, constant: DefinitionId) -> Option<String> {
    let mut lowering = Lowering::new(program, Effort::Interactive);
    let thunk = match lowering.constant_thunk(constant) {
        Some(thunk) => thunk,
        None => {
            let Definition { span, visible_in, kind: Kind::Let, .. } = program.definitions[constant] else {
                return None;
            };
            let (module, _) = program
                .modules(span.file)
                .find(|(_, module)| module.body.span == visible_in && module.params.is_empty())?;
            let item = lowering.chosen_module(module, &[])?;
            lowering.declare_top(item);
            let Bound::Thunk(thunk) = lowering.members.get(&Member::without_indices(None, constant))?.bound else {
                return None;
            };
            thunk
        }
    };
    let value = lowering.force(thunk);
    (value != Value::Poison && lowering.arrays.is_constant(&value)).then(|| lowering.spelled(&value))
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
