//! A transition: which level it gives its outputs, and when.

use std::collections::BTreeMap;

use super::mathml::{Symbols, read_condition};
use super::species::Species;
use crate::diagnostics::quoted;
use crate::formats::read::Fault;
use crate::formats::read::draft::Draft;
use crate::formats::read::xml::Tree;
use crate::ids::Table;
use crate::ir::{ComponentId, Level, Lit};

/// A transition without terms gives no function, and so counts as having no outputs. So does CellNOptR's for a stimulus,
/// which has no inputs and only empty terms.
pub fn outputs<'a>(transition: Tree<'a>, draft: &Draft) -> Result<Vec<Tree<'a>>, Fault> {
    for end in transition.listed("listOfInputs", "input").chain(transition.listed("listOfOutputs", "output")) {
        if let Some(effect @ ("consumption" | "production")) = end.attribute("transitionEffect") {
            let hint = "banc reads logical models, whose outputs use `assignmentLevel`";
            return Err(draft.fault(end.tag(), format!("`{effect}` makes this a Petri net"), hint));
        }
    }
    let has_term = |terms: Tree| terms.child("defaultTerm").is_some() || terms.child("functionTerm").is_some();
    let terms: Vec<Tree> = transition.listed("listOfFunctionTerms", "functionTerm").collect();
    let has_inputs = transition.listed("listOfInputs", "input").next().is_some();
    let is_stimulus = !has_inputs && !terms.is_empty() && terms.into_iter().all(is_empty);
    if is_stimulus || !transition.children("listOfFunctionTerms").any(has_term) {
        return Ok(Vec::new());
    }
    Ok(transition.listed("listOfOutputs", "output").collect())
}

fn is_empty(term: Tree) -> bool {
    term.child("math").is_some_and(|math| math.elements[1..].iter().all(|element| element.name == "apply"))
}

/// Each level that `transition` can give `target`, with the condition for it.
pub fn read_cases(
    transition: Tree,
    target: &Species,
    all_species: &Table<ComponentId, Species>,
    draft: &mut Draft,
) -> Result<Vec<(Level, Lit)>, Fault> {
    let Some(default) = transition.listed("listOfFunctionTerms", "defaultTerm").next() else {
        let hint = "add one: it gives the level when no function term holds";
        return Err(draft.fault(transition.tag(), "this transition has no `defaultTerm`", hint));
    };
    let default = result_level(default, target, draft)?;
    let symbols = read_symbols(transition, all_species, draft)?;
    let mut cases: BTreeMap<Level, Lit> = BTreeMap::new();
    for term in transition.listed("listOfFunctionTerms", "functionTerm") {
        let Some(math) = term.child("math") else {
            return Err(draft.fault(term.tag(), "this function term has no `math`", "add its condition"));
        };
        if is_empty(term) {
            let hint = "add its condition; a species without a function or regulators is an input";
            return Err(draft.fault(math.tag(), "this function term is empty", hint));
        }
        let condition = read_condition(math, &symbols, draft)?;
        let holds = cases.entry(result_level(term, target, draft)?).or_insert(Lit::FALSE);
        *holds = draft.circuit.or(*holds, condition);
    }
    let two_hold = draft.circuit.several(cases.values().copied());
    if let Some(example) = draft.example(two_hold) {
        let message = format!("two function terms give {} different levels {example}", quoted(target.id));
        let hint = "SBML-qual forbids that, and tools disagree on which wins; make their conditions exclude each other";
        return Err(draft.fault(transition.tag(), message, hint));
    }
    cases.remove(&default);
    let no_other_holds = !draft.circuit.any(cases.values().copied());
    cases.insert(default, no_other_holds);
    Ok(cases.into_iter().collect())
}

fn read_symbols<'a>(
    transition: Tree<'a>,
    species: &'a Table<ComponentId, Species<'a>>,
    draft: &Draft,
) -> Result<Symbols<'a>, Fault> {
    let mut symbols = Symbols { species, numbers: Default::default() };
    for (list, item, attribute) in
        [("listOfInputs", "input", "thresholdLevel"), ("listOfOutputs", "output", "outputLevel")]
    {
        for end in transition.listed(list, item) {
            let level = end.attribute(attribute).and_then(|level| level.parse().ok());
            if let Some(level) = level
                && let Some(node) = end.attribute("qualitativeSpecies").and_then(|id| draft.find(id))
            {
                species[node].check_known_level(level, end.tag(), draft)?;
            }
            if let Some(id) = end.attribute("id") {
                symbols.numbers.insert(id, level.ok_or(attribute));
            }
        }
    }
    Ok(symbols)
}

fn result_level(term: Tree, target: &Species, draft: &Draft) -> Result<Level, Fault> {
    let level = term.required_level("resultLevel", draft)?;
    if level > target.highest {
        let message = format!("this `resultLevel` is above the `maxLevel` of {}", quoted(target.id));
        return Err(draft.fault(term.tag(), message, "correct one of the two"));
    }
    Ok(level)
}
