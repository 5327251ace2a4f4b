//! What the readers' tests share.

use crate::diagnostics::{Diagnostic, FileId};
use crate::formats::{Format, ModelText, read_model};
use crate::ir::Model;
use crate::watch::Watch;

fn alone(text: &str) -> ModelText<'_> {
    ModelText { own: (FileId::default(), text), configs: Vec::new(), defined: &[] }
}

pub fn model(format: Format, text: &str) -> Model {
    let mut diagnostics = Vec::new();
    let model = read_model(format, "test", &alone(text), &Watch::default(), &mut diagnostics);
    model.unwrap_or_else(|| panic!("{diagnostics:?}"))
}

/// The message of each error, warning and note.
pub fn messages(format: Format, text: &str) -> Vec<String> {
    let mut diagnostics: Vec<Diagnostic> = Vec::new();
    read_model(format, "test", &alone(text), &Watch::default(), &mut diagnostics);
    diagnostics.into_iter().map(|diagnostic| diagnostic.message.to_string()).collect()
}

pub fn names(model: &Model) -> Vec<&str> {
    model.names().collect()
}

/// The next value of the node `name` in each state of the first `regulators` nodes, with the others off.
/// The first node changes fastest, so `a & !b` is `0100`.
pub fn truth_table(model: &Model, name: &str, regulators: usize) -> String {
    let node = model.levels.first_bit(model.find(name).unwrap());
    let mut table = String::new();
    for state in 0..1usize << regulators {
        let state = (0..model.network.size()).map(|bit| (state >> bit) & 1 == 1).collect();
        table.push(if model.network.update(&state).get(node) { '1' } else { '0' });
    }
    table
}

/// The state after `state`, both with a digit for each node.
pub fn successor(model: &Model, state: &str) -> String {
    model.levels.spell(&model.network.update(&model.levels.parse(state).unwrap()))
}
