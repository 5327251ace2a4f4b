//! Lowers a condition or a read-out over a model that has been made already.

use std::rc::Rc;

use super::frame::Frame;
use super::state::Lowering;
use super::steps::Effort;
use crate::diagnostics::{Diagnostic, FileId};
use crate::elaborate::{DefinitionId, Kind, Program};
use crate::ir::{Circuit, ComponentId, Frequency, Level, Lit, Model};
use crate::syntax::Phrase;
use crate::syntax::ast::{Clause, ExprId};

pub struct LoweredPhrase {
    /// Over the bits of the model.
    pub circuit: Circuit,
    /// Each clause of a condition.
    pub clauses: Vec<(Frequency, Lit)>,
    /// A read-out's wires for "at least 1", "at least 2", and so on.
    pub thresholds: Vec<Lit>,
    /// The nodes that the text itself names.
    pub named: Vec<ComponentId>,
}

/// With `network` and its arguments, which `model` was made from, the clauses may read its `let`s and instances.
pub fn lower_phrase(
    program: &Program,
    (phrase, file, clauses): (Phrase, FileId, &[Clause]),
    model: &Model,
    network: Option<(DefinitionId, &[i64])>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<LoweredPhrase> {
    let mut lowering = Lowering::new(program, Effort::Full);
    let mut frame = Frame::top(file);
    if let Some((network, args)) = network {
        lowering.declare_top(network, args);
        lowering.hand_out_bits();
        let (module, _) = program.module(network)?;
        let lets =
            program.members(network)?.iter().filter(|&(_, &id)| matches!(program.definitions[id].kind, Kind::Let));
        lowering.lets_for_phrase = lets.map(|(name, _)| name.as_str()).collect();
        frame = frame.inner(lowering.module_frame(module, None, args).locals.clone());
    }
    lowering.levels = model.levels.clone();
    lowering.is_declaring = false;
    lowering.mentions.clear();
    lowering.know_nodes_of(model, file);
    let mut lowered = Vec::new();
    let mut thresholds = Some(Vec::new());
    for &Clause { frequency, expr } in clauses {
        match phrase {
            Phrase::Condition => {
                lowered.push(lowering.boolean(expr, &frame).map(|wire| (frequency.unwrap_or(Frequency::Always), wire)));
            }
            Phrase::Readout => thresholds = lowering.readout(expr, &frame),
        }
    }
    diagnostics.append(&mut lowering.errors);
    Some(LoweredPhrase {
        clauses: lowered.into_iter().collect::<Option<_>>()?,
        thresholds: thresholds?,
        named: lowering.mentions.iter().map(|&(node, _)| node).collect(),
        circuit: lowering.circuit,
    })
}

impl<'a> Lowering<'a> {
    fn know_nodes_of(&mut self, model: &'a Model, file: FileId) {
        self.phrase_file = Some(file);
        for (id, component) in model.components.entries() {
            if let Some(label) = &component.label {
                self.nodes_by_name.entry(label).or_default().push(id);
            }
        }
        // A name wins over a label.
        for (id, component) in model.components.entries() {
            self.nodes_by_name.insert(&component.name, vec![id]);
        }
    }

    fn readout(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<Vec<Lit>> {
        let value = self.evaluate(expr, frame);
        let mut wires = self.require_level(value, Level::HIGHEST, expr, frame)?;
        while wires.len() > 1 && wires.last() == Some(&Lit::FALSE) {
            wires.pop();
        }
        Some(wires)
    }
}
