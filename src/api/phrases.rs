//! Conditions and read-outs, from their text.

use std::sync::Arc;

use super::{Error, ErrorKind, Message, Model, Stage};
use crate::diagnostics::printable;
use crate::elaborate::LoweredPhrase;
use crate::ir::{self, ComponentId, Copier, Formula};
use crate::load::{Recipe, read_phrase};
use crate::study::Signals;
use crate::syntax::Phrase;
use crate::watch::Watch;

/// A model whose network wants only the attractors that meet a condition.
pub(super) struct Conditioned {
    pub model: Model,
    /// The nodes that the condition's own text names.
    pub named: Vec<ComponentId>,
}

/// The text of a condition that requires both.
pub(super) fn joined_conditions(first: Option<&str>, second: &str) -> String {
    match first {
        None => second.to_owned(),
        Some(first) if first.contains("//") => format!("{first}\n; {second}"),
        Some(first) => format!("{first}; {second}"),
    }
}

impl Model {
    /// Messages call the text `origin`, and an error is of `kind`.
    pub(super) fn under_condition(
        &self,
        origin: &str,
        text: &str,
        kind: ErrorKind,
        watch: &Watch,
    ) -> Result<Conditioned, Error> {
        let lowered = self.lowered((Phrase::Condition, origin, text), kind, watch)?;
        let mut ir = ir::Model::clone(&self.ir);
        let mut copier = Copier::new(&lowered.circuit);
        for &(frequency, wire) in &lowered.clauses {
            let wire = copier.copy_as_is(wire, &mut ir.network.circuit);
            ir.network.require(frequency, wire);
        }
        Ok(Conditioned { model: Self { ir: Arc::new(ir), ..self.clone() }, named: lowered.named })
    }

    /// Each text is a node's name or label, or else an expression.
    pub(super) fn signals(&self, texts: &[String], watch: &Watch) -> Result<Signals, Error> {
        let naming = self.ir.naming();
        let mut signals = Signals::default();
        for text in texts {
            let is_one_word = text.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
            match self.node(text) {
                Ok(node) => signals.add_component(node, &naming.shown()[node], &self.ir),
                // Its message is the better one for a misspelt node.
                Err(error) if is_one_word && !self.recipe.as_deref().is_some_and(Recipe::is_source) => {
                    return Err(error);
                }
                Err(_) => {
                    let lowered = self.lowered((Phrase::Readout, "--readout", text), ErrorKind::Usage, watch)?;
                    let shown: String = printable(text.trim()).collect();
                    signals.add(text.trim(), &shown, &lowered.circuit, &lowered.scale);
                }
            }
        }
        Ok(signals)
    }

    /// Its atoms are wires of the model that comes with it.
    pub(super) fn formula(&self, text: &str, watch: &Watch) -> Result<(ir::Model, Formula), Error> {
        let LoweredPhrase { circuit, mut formula, .. } =
            self.lowered((Phrase::Formula, "the formula", text), ErrorKind::Usage, watch)?;
        let mut model = ir::Model::clone(&self.ir);
        let mut copier = Copier::new(&circuit);
        formula.replace_atoms(&mut |wire| copier.copy_as_is(wire, &mut model.network.circuit));
        Ok((model, formula))
    }

    fn lowered(&self, text: (Phrase, &str, &str), kind: ErrorKind, watch: &Watch) -> Result<LoweredPhrase, Error> {
        let (lowered, program) = read_phrase(text, &self.ir, self.recipe.as_deref(), watch);
        watch.check().map_err(|stop| Error::of_stage(stop, Stage::Analysing))?;
        lowered.ok_or_else(|| Error::new(kind, Message::all(program.diagnostics, &program.sources)))
    }
}
