//! The target level of one node, from its parameters and its formulas.

use std::collections::BTreeMap;

use super::interactions::{Interactions, Sources};
use crate::diagnostics::{Diagnostic, Lint, Span, quoted};
use crate::formats::read::Fault;
use crate::formats::read::draft::{Draft, too_many_gates};
use crate::formats::read::expression::{Dialect, Vocabulary, read_formula};
use crate::formats::read::snippet::Snippet;
use crate::formats::read::xml::Tree;
use crate::ir::{ComponentId, Level, Lit};

struct Target<'a> {
    node: ComponentId,
    sources: &'a Sources,
    interactions: &'a Interactions,
    /// The element that is being read.
    span: Span,
}

/// Each level that `node` can be sent to, with the condition for it.
pub fn read_cases(
    node: ComponentId,
    tree: Tree,
    interactions: &Interactions,
    draft: &mut Draft,
) -> Result<Vec<(Level, Lit)>, Fault> {
    let mut target = Target { node, sources: &interactions.sources[node], interactions, span: draft.span(tree.tag()) };
    let mut parameters = Vec::new();
    if let Some(level) = tree.level("basevalue", draft)?
        && level > Level::OFF
    {
        parameters.push((target.checked(level, tree, draft)?, target.exactly_active("", draft)?));
    }
    for parameter in tree.children("parameter") {
        target.span = draft.span(parameter.tag());
        let level = target.checked(parameter.required_level("val", draft)?, parameter, draft)?;
        parameters.push((
            level,
            target.exactly_active(parameter.attribute("idActiveInteractions").unwrap_or_default(), draft)?,
        ));
    }
    // Two parameters are either the same or never hold together, and the first wins.
    let mut seen = rustc_hash::FxHashSet::default();
    let mut cases: Vec<(Level, Lit)> = parameters.into_iter().filter(|&(_, holds)| seen.insert(holds)).collect();
    let has_no_parameter = !draft.circuit.any(cases.iter().map(|&(_, holds)| holds));

    let formulas = target.read_formulas(tree, draft)?;
    let several_hold = draft.circuit.several(formulas.values().copied());
    let is_torn = draft.circuit.and(has_no_parameter, several_hold);
    let mut formulas_decide = has_no_parameter;
    if let Some(example) = draft.example(is_torn) {
        let message = format!("formulas give {} two levels {example}", quoted(draft.name_of(node)));
        let warning = Diagnostic::warning(Lint::DoubtfulTarget, message).at(draft.span(tree.tag()));
        draft.report(warning.hint("its target is then 0, as in GINsim; make the formulas exclude each other"));
        formulas_decide = draft.circuit.and(has_no_parameter, !several_hold);
    }
    for (level, holds) in formulas {
        cases.push((level, draft.circuit.and(formulas_decide, holds)));
    }
    Ok(cases)
}

impl Target<'_> {
    fn checked(&self, level: Level, tree: Tree, draft: &Draft) -> Result<Level, Fault> {
        if level > draft.highest(self.node) {
            let message = format!("the level {level} is above the `maxvalue` of {}", quoted(draft.name_of(self.node)));
            return Err(draft.fault(tree.tag(), message, "correct one of the two"));
        }
        Ok(level)
    }

    /// The wire for `source` being in the interval from `threshold`. That from 0 is where no interaction is active.
    fn interval(&self, source: ComponentId, threshold: Level, draft: &mut Draft) -> Lit {
        let at_least = draft.mention_levels(source, self.span);
        let next = self.sources[&source].iter().find(|&&other| other > threshold);
        draft.circuit.and(threshold.among(&at_least), !next.map_or(Lit::FALSE, |next| next.among(&at_least)))
    }

    /// The wire for the interactions with these ids being active, and no others.
    fn exactly_active(&self, ids: &str, draft: &mut Draft) -> Result<Lit, Fault> {
        draft.check_watch()?;
        if draft.has_too_many_gates() {
            return Err(too_many_gates(self.span));
        }
        let mut active = BTreeMap::new();
        let mut holds = Lit::TRUE;
        for id in ids.split_whitespace() {
            let Some(interaction) = self.interactions.find(id) else {
                let message = format!("there is no interaction {}", quoted(id));
                let hint = "it is left out of the parameter, as in GINsim";
                draft.report(Diagnostic::warning(Lint::DoubtfulTarget, message).at(self.span).hint(hint));
                continue;
            };
            if interaction.target != self.node {
                let message = format!("{} is no interaction on {}", quoted(id), quoted(draft.name_of(self.node)));
                return Err(Box::new(
                    Diagnostic::error(message).at(self.span).hint("check it against the node's edges"),
                ));
            }
            if active
                .insert(interaction.source, interaction.threshold)
                .is_some_and(|other| other != interaction.threshold)
            {
                holds = Lit::FALSE;
            }
        }
        for &source in self.sources.keys() {
            let interval = self.interval(source, active.get(&source).copied().unwrap_or(Level::OFF), draft);
            holds = draft.circuit.and(holds, interval);
        }
        Ok(holds)
    }

    /// For each level that has formulas, whether one holds. GINsim ignores those of a node without regulators.
    fn read_formulas(&mut self, tree: Tree, draft: &mut Draft) -> Result<BTreeMap<Level, Lit>, Fault> {
        let mut formulas = BTreeMap::new();
        if self.sources.is_empty() {
            return Ok(formulas);
        }
        let name = Snippet::whole(tree.attribute("id").unwrap_or_default());
        for value in tree.children("value") {
            let level = self.checked(value.required_level("val", draft)?, value, draft)?;
            let mut holds = Lit::FALSE;
            for formula in value.children("exp") {
                let Some(text) = formula.attribute("str").filter(|text| !text.is_empty()) else { continue };
                self.span = draft.span(formula.tag());
                let alternative = read_formula(name, Snippet::whole(text), Dialect::Common, self, draft)
                    .map_err(|fault| self.placed(*fault))?;
                holds = draft.circuit.or(holds, alternative);
            }
            if formulas.insert(level, holds).is_some() {
                let warning = Diagnostic::warning(Lint::DoubtfulTarget, format!("the level {level} is given twice"));
                draft.report(warning.at(draft.span(value.tag())).hint("only its last `value` counts, as in GINsim"));
            }
        }
        Ok(formulas)
    }

    /// A formula is read from its attribute's value, whose offsets are not the file's.
    fn placed(&self, mut fault: Diagnostic) -> Fault {
        fault.labels.clear();
        Box::new(fault.at(self.span))
    }
}

impl Vocabulary for Target<'_> {
    fn name_at(&self, text: &str) -> Option<usize> {
        match text.find(|c: char| c.is_whitespace() || "!&|()".contains(c)).unwrap_or(text.len()) {
            0 => None,
            length => Some(length),
        }
    }

    /// `A` is any of its interactions, `A:2` that with the threshold 2, and `A#2` the second.
    fn meaning(&mut self, name: Snippet, draft: &mut Draft) -> Result<Lit, Fault> {
        let (id, suffix) = name.text.split_at(name.text.find([':', '#']).unwrap_or(name.text.len()));
        let unknown = |what: &str, draft: &Draft| {
            let message = format!("{} is no {what} {}", quoted(name.text), quoted(draft.name_of(self.node)));
            draft.fault(name, message, "GINsim calls such a formula invalid too; correct it, or add the edge")
        };
        let Some((&source, thresholds)) = draft.find(id).and_then(|source| self.sources.get_key_value(&source)) else {
            return Err(unknown("regulator of", draft));
        };
        let Some((mark, number)) = suffix.split_at_checked(1) else {
            return Ok(!self.interval(source, Level::OFF, draft));
        };
        let threshold = match (mark, number.parse::<usize>()) {
            (":", Ok(number)) => thresholds.iter().find(|threshold| usize::from(threshold.number()) == number),
            (_, Ok(place @ 1..)) => thresholds.iter().nth(place - 1),
            _ => None,
        };
        match threshold {
            Some(&threshold) => Ok(self.interval(source, threshold, draft)),
            None => Err(unknown("interaction on", draft)),
        }
    }
}
