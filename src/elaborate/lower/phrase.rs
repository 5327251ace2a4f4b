//! Lowers a condition or a read-out over a model that has been made already.

use std::rc::Rc;

use super::argument::Argument;
use super::frame::Frame;
use super::state::Lowering;
use super::steps::Effort;
use crate::diagnostics::{Diagnostic, FileId};
use crate::elaborate::{DefinitionId, Kind, Program};
use crate::ir::{Circuit, ComponentId, Formula, Frequency, Lit, Model, Scale};
use crate::logic::scale_of;
use crate::syntax::Phrase;
use crate::syntax::ast::{Clause, ExprId};

pub struct LoweredPhrase {
    /// Over the bits of the model.
    pub circuit: Circuit,
    /// Each clause of a condition.
    pub clauses: Vec<(Frequency, Lit)>,
    /// That of a read-out.
    pub scale: Scale,
    pub formula: Formula,
    /// The nodes that the text itself names.
    pub named: Vec<ComponentId>,
}

/// With `network` and its arguments, which `model` was made from, the clauses may read its `let`s and instances.
pub fn lower_phrase(
    program: &Program,
    (phrase, file, clauses): (Phrase, FileId, &[Clause]),
    model: &Model,
    network: Option<(DefinitionId, &[Argument])>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<LoweredPhrase> {
    let mut lowering = Lowering::new(program, Effort::Full);
    let mut frame = Frame::top(file);
    if let Some((network, args)) = network {
        let item = lowering.chosen_module(network, args)?;
        lowering.declare_top(item);
        // The nodes that remember past values get their names as the rules are evaluated.
        if program.reads_past() {
            lowering.evaluate_everything();
        } else {
            lowering.hand_out_bits();
        }
        let (module, _) = program.module(network)?;
        let lets =
            program.members(network)?.iter().filter(|&(_, &id)| matches!(program.definitions[id].kind, Kind::Let));
        lowering.lets_for_phrase = lets.map(|(name, _)| name.as_str()).collect();
        frame = frame.inner(lowering.module_frame(module, None, item).locals.clone());
    }
    lowering.levels = model.levels.clone();
    lowering.is_declaring = false;
    lowering.mentions.clear();
    lowering.know_nodes_of(model, file);
    let mut lowered = Vec::new();
    let mut scale = Some(Scale::of_levels(Vec::new()));
    let mut formula = Some(Formula::Atom(Lit::TRUE));
    for &Clause { frequency, expr } in clauses {
        match phrase {
            Phrase::Condition => {
                lowered.push(lowering.boolean(expr, &frame).map(|wire| (frequency.unwrap_or(Frequency::Always), wire)));
            }
            Phrase::Readout => scale = lowering.readout(expr, &frame),
            Phrase::Formula => formula = lowering.formula(expr, &frame),
        }
    }
    diagnostics.append(&mut lowering.errors);
    Some(LoweredPhrase {
        clauses: lowered.into_iter().collect::<Option<_>>()?,
        scale: scale?,
        formula: formula?,
        named: lowering.mentions.iter().map(|&(node, _)| node).collect(),
        circuit: lowering.circuit,
    })
}

impl<'a> Lowering<'a> {
    fn know_nodes_of(&mut self, model: &'a Model, file: FileId) {
        self.phrase_file = Some(file);
        self.phrase_model = Some(model);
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

    fn readout(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<Scale> {
        let value = self.evaluate(expr, frame);
        let sum = self.require_sum(value, expr, frame)?;
        if let Some(wire) = sum.as_lit() {
            return Some(Scale::of_levels(vec![wire]));
        }
        let scale = scale_of(&sum, &mut self.circuit, &self.levels, &self.program.watch);
        if scale.is_none() {
            let message = format!("a read-out may take up to {} values, each of 64 bits", Scale::MOST_THRESHOLDS + 1);
            let hint = "compare it with the bounds that matter, as in `SCORE >= 10`";
            self.fail(Diagnostic::error(message).at(self.span_of(expr, frame)).hint(hint), frame);
        }
        scale
    }
}
