//! SBML Level 3 with the `qual` package. Each species is a node. Its rule comes from the transition that has it as
//! an output: the level of the first function term whose condition holds, or else that of the default term.

use rustc_hash::FxHashMap;

use super::Fault;
use super::draft::Draft;
use super::mathml::{ThresholdLevels, read_condition};
use super::xml::{self, Tree};
use crate::diagnostics::{Diagnostic, name_list, quoted, short_list};
use crate::ir::{Lit, NodeId};

const BOOLEAN_ONLY: &str = "banc reads Boolean models only; bioLQM can booleanise a multi-valued one";

/// For each species, the transitions that give it a function. A second one is a fault.
type Transitions<'a> = FxHashMap<NodeId, Vec<Tree<'a>>>;

pub fn read(text: &str, draft: &mut Draft) {
    if let Err(fault) = read_document(text, draft) {
        draft.report(*fault);
    }
}

fn read_document(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let elements = xml::parse(text, draft)?;
    if elements.is_empty() {
        return Ok(());
    }
    let model = find_model(Tree { elements: &elements }, draft)?;
    draft.may_be_empty = true;
    if let Some(id) = usable(model, "id") {
        draft.name = id.to_owned();
    }
    let all_species: Vec<Tree> = model.listed("listOfQualitativeSpecies", "qualitativeSpecies").collect();
    refuse_levels(&all_species, draft)?;
    let mut nodes = Vec::new();
    for &species in &all_species {
        nodes.push(add_species(species, draft)?);
    }
    let mut transitions = Transitions::default();
    for transition in model.listed("listOfTransitions", "transition") {
        let outcome = add_transition(transition, &mut transitions, draft);
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
    define_nodes(&nodes, &all_species, &transitions, draft);
    Ok(())
}

fn find_model<'a>(document: Tree<'a>, draft: &Draft) -> Result<Tree<'a>, Fault> {
    // The model, its list of compartments and one compartment.
    const ELEMENTS_OF_EMPTY_MODEL: usize = 3;
    let hint = "export the model as SBML-qual; reaction networks and GINML are not read";
    let root = document.root();
    if root.name != "sbml" {
        return Err(draft.fault(root.tag, format!("this XML is {}, not SBML", quoted(root.name)), hint));
    }
    if let Some(model) = document.child("model") {
        // SBML forbids an empty list, so a model without species is qualitative only by `qual:required`.
        let is_empty = document.attribute("required").is_some() && model.size() <= ELEMENTS_OF_EMPTY_MODEL;
        if is_empty || model.child("listOfQualitativeSpecies").is_some() {
            return Ok(model);
        }
    }
    Err(draft.fault(root.tag, "this SBML file has no qualitative species", hint))
}

fn usable<'a>(tree: Tree<'a>, attribute: &str) -> Option<&'a str> {
    let value = tree.attribute(attribute)?;
    if value.is_empty() || value.contains(char::is_control) {
        return None;
    }
    Some(value)
}

fn required<'a>(tree: Tree<'a>, attribute: &str, draft: &Draft) -> Result<&'a str, Fault> {
    let Some(value) = usable(tree, attribute) else {
        let message = format!("this {} has no usable `{attribute}`", quoted(tree.root().name));
        return Err(draft.fault(tree.tag(), message, "SBML-qual requires it"));
    };
    Ok(value)
}

fn refuse_levels(all_species: &[Tree], draft: &Draft) -> Result<(), Fault> {
    let refused: Vec<Tree> = all_species.iter().copied().filter(|&species| is_multi_valued(species)).collect();
    let Some(first) = refused.first() else { return Ok(()) };
    let names = name_list(refused.iter().filter_map(|species| species.attribute("id")));
    Err(draft.fault(first.tag(), format!("multi-valued species, with a `maxLevel` above 1: {names}"), BOOLEAN_ONLY))
}

fn is_multi_valued(species: Tree) -> bool {
    let is_boolean = |level: &str| level.parse::<f64>().is_ok_and(|level| level <= 1.0);
    ["maxLevel", "initialLevel"].iter().filter_map(|key| species.attribute(key)).any(|level| !is_boolean(level))
}

fn add_species(species: Tree, draft: &mut Draft) -> Result<NodeId, Fault> {
    let id = required(species, "id", draft)?;
    if draft.find(id).is_some() {
        return Err(draft.fault(species.tag(), format!("two species have the id {}", quoted(id)), "ids must differ"));
    }
    draft.node(id, draft.span(species.tag()))
}

fn add_transition<'a>(transition: Tree<'a>, transitions: &mut Transitions<'a>, draft: &Draft) -> Result<(), Fault> {
    refuse_petri_net(transition, draft)?;
    let has_term = |terms: Tree| terms.child("defaultTerm").is_some() || terms.child("functionTerm").is_some();
    if !transition.children("listOfFunctionTerms").any(has_term) {
        return Ok(());
    }
    for output in transition.listed("listOfOutputs", "output") {
        let id = required(output, "qualitativeSpecies", draft)?;
        let Some(node) = draft.find(id) else {
            let message = format!("{} is not a species", quoted(id));
            return Err(draft.fault(output.tag(), message, "check its spelling against their ids"));
        };
        transitions.entry(node).or_default().push(transition);
    }
    Ok(())
}

fn refuse_petri_net(transition: Tree, draft: &Draft) -> Result<(), Fault> {
    for end in transition.listed("listOfInputs", "input").chain(transition.listed("listOfOutputs", "output")) {
        if let Some(effect @ ("consumption" | "production")) = end.attribute("transitionEffect") {
            let hint = "banc reads logical models, whose outputs use `assignmentLevel`";
            return Err(draft.fault(end.tag(), format!("`{effect}` makes this a Petri net"), hint));
        }
    }
    Ok(())
}

/// Rules are defined in the order of the species, which is the order that users see.
fn define_nodes(nodes: &[NodeId], all_species: &[Tree], transitions: &Transitions, draft: &mut Draft) {
    let mut inputs = Vec::new();
    for (&node, &species) in nodes.iter().zip(all_species) {
        let is_constant = matches!(species.attribute("constant"), Some("true" | "1"));
        let outcome = match transitions.get(&node) {
            Some(transitions) if !is_constant => define_by_transitions(node, transitions, draft),
            _ => {
                inputs.push(describe_input(draft.name_of(node), species));
                let itself = draft.circuit.var(node);
                draft.define(node, itself, draft.span(species.tag()))
            }
        };
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
    if !inputs.is_empty() {
        let inputs = short_list(inputs, |input| input);
        draft.report(Diagnostic::note(format!("free inputs, since they are constant or have no function: {inputs}")));
    }
}

fn describe_input(name: &str, species: Tree) -> String {
    match species.attribute("initialLevel") {
        None => quoted(name),
        Some(level) if level.parse() == Ok(0.0) => format!("{} (initialLevel 0)", quoted(name)),
        Some(_) => format!("{} (initialLevel 1)", quoted(name)),
    }
}

fn define_by_transitions(node: NodeId, transitions: &[Tree], draft: &mut Draft) -> Result<(), Fault> {
    for &transition in transitions {
        let rule = read_function(transition, node, draft)?;
        draft.define(node, rule, draft.span(transition.tag()))?;
    }
    Ok(())
}

fn read_function(transition: Tree, target: NodeId, draft: &mut Draft) -> Result<Lit, Fault> {
    let Some(default) = transition.listed("listOfFunctionTerms", "defaultTerm").next() else {
        let hint = "add one: it gives the level when no function term holds";
        return Err(draft.fault(transition.tag(), "this transition has no `defaultTerm`", hint));
    };
    let mut rule = result_level(default, target, draft)?;
    let thresholds = read_thresholds(transition);
    let terms: Vec<Tree> = transition.listed("listOfFunctionTerms", "functionTerm").collect();
    // Built from the last term, so that the first one that holds wins.
    for &term in terms.iter().rev() {
        let Some(math) = term.child("math") else {
            return Err(draft.fault(term.tag(), "this function term has no `math`", "add its condition"));
        };
        let condition = read_condition(math, &thresholds, draft)?;
        let level = result_level(term, target, draft)?;
        rule = draft.circuit.select(condition, level, rule);
    }
    Ok(rule)
}

fn read_thresholds(transition: Tree) -> ThresholdLevels {
    let mut thresholds = ThresholdLevels::default();
    for input in transition.listed("listOfInputs", "input") {
        if let Some(id) = input.attribute("id") {
            thresholds.insert(id, input.attribute("thresholdLevel").and_then(|level| level.parse().ok()));
        }
    }
    thresholds
}

fn result_level(term: Tree, target: NodeId, draft: &Draft) -> Result<Lit, Fault> {
    match required(term, "resultLevel", draft)?.parse::<f64>() {
        Ok(0.0) => Ok(Lit::FALSE),
        Ok(1.0) => Ok(Lit::TRUE),
        _ => {
            let message =
                format!("{} is multi-valued: this `resultLevel` is not 0 or 1", quoted(draft.name_of(target)));
            Err(draft.fault(term.tag(), message, BOOLEAN_ONLY))
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, truth_table};

    /// A model of an input `a`, and of `b` with these function terms.
    fn document(terms: &str) -> String {
        format!(
            r#"<sbml><model><listOfQualitativeSpecies>
              <qualitativeSpecies id="a" initialLevel="1"/><qualitativeSpecies id="b"/>
            </listOfQualitativeSpecies><listOfTransitions><transition>
              <listOfInputs><input id="theta" thresholdLevel="1"/></listOfInputs>
              <listOfOutputs><output qualitativeSpecies="b"/></listOfOutputs>
              <listOfFunctionTerms>{terms}</listOfFunctionTerms>
            </transition></listOfTransitions></model></sbml>"#
        )
    }

    #[test]
    fn the_first_term_that_holds_wins() {
        let text = document(
            r#"<defaultTerm resultLevel="0"/>
            <functionTerm resultLevel="0"><math><ci>b</ci><annotation><ci>unknown</ci></annotation></math></functionTerm>
            <functionTerm resultLevel="1"><math><apply><geq/><ci>a</ci><ci>theta</ci></apply></math></functionTerm>"#,
        );
        assert_eq!(truth_table(&model(Format::Sbml, &text), "b", 2), "0100");
    }

    #[test]
    fn a_transition_without_terms_leaves_a_free_input() {
        let note = "free inputs, since they are constant or have no function: `a` (initialLevel 1), `b`";
        assert_eq!(messages(Format::Sbml, &document("")), [note]);
    }

    #[test]
    fn a_third_level_is_refused() {
        let messages = messages(Format::Sbml, &document(r#"<defaultTerm resultLevel="2"/>"#));
        assert_eq!(messages[0], "`b` is multi-valued: this `resultLevel` is not 0 or 1");
    }
}
