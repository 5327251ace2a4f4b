//! SBML Level 3 with the `qual` package. Each species is a node. The transition that has it as an output gives its
//! target: the level of the function term whose condition holds, or else that of the default term.

mod mathml;
mod packages;
mod species;
mod transition;

use rustc_hash::FxHashMap;

use self::species::Species;
use super::Fault;
use super::draft::{Draft, Shorten};
use super::xml::Tree;
use crate::diagnostics::{Diagnostic, name_list, quoted};
use crate::ids::Table;
use crate::ir::{ComponentId, Initial, Level};

/// For the id of each species, the transitions that give it a function. A second one is a fault.
type Transitions<'a> = FxHashMap<&'a str, Vec<Tree<'a>>>;

pub fn read(document: Tree, draft: &mut Draft) -> Result<(), Fault> {
    packages::refuse_required(document, draft)?;
    let model = find_model(document, draft)?;
    draft.may_be_empty = true;
    if let Some(id) = model.usable("id") {
        draft.name = id.to_owned();
    }
    let mut transitions = Transitions::default();
    let mut outputs = Vec::new();
    for transition in model.listed("listOfTransitions", "transition") {
        for output in transition::outputs(transition, draft)? {
            let id = output.required("qualitativeSpecies", draft)?;
            transitions.entry(id).or_default().push(transition);
            outputs.push((id, output));
        }
    }
    let mut all_species = Table::default();
    for tree in model.listed("listOfQualitativeSpecies", "qualitativeSpecies") {
        let own = transitions.get(tree.required("id", draft)?).map_or(&[][..], Vec::as_slice);
        all_species.push(Species::read(tree, own, draft)?);
    }
    if let Some(&(id, output)) = outputs.iter().find(|(id, _)| draft.find(id).is_none()) {
        return Err(draft.fault(
            output.tag(),
            format!("{} is not a species", quoted(id)),
            "check its spelling against their ids",
        ));
    }
    define_nodes(&all_species, draft);
    if let Some(layout) = model.listed("listOfLayouts", "layout").next() {
        read_layout(layout, draft);
    }
    Ok(())
}

fn read_layout(layout: Tree, draft: &mut Draft) {
    for glyph in layout.listed("listOfAdditionalGraphicalObjects", "generalGlyph") {
        if let (Some(node), Some(place)) =
            (glyph.attribute("reference").and_then(|id| draft.find(id)), glyph.child("boundingBox"))
        {
            let numbers = |element, names: [&str; 2]| names.map(|name| place.child(element)?.attribute(name));
            draft.set_position(node, numbers("position", ["x", "y"]), numbers("dimensions", ["width", "height"]));
        }
    }
}

fn find_model<'a>(document: Tree<'a>, draft: &Draft) -> Result<Tree<'a>, Fault> {
    // The model, its list of compartments and one compartment.
    const ELEMENTS_OF_EMPTY_MODEL: usize = 3;
    let root = document.root();
    if root.name != "sbml" {
        let message = format!("this XML is {}, not SBML", quoted(root.name));
        return Err(draft.fault(root.tag, message, "export the model as SBML-qual"));
    }
    if let Some(model) = document.child("model") {
        // SBML forbids an empty list, so a model without species is qualitative only by `qual:required`.
        let is_empty = document.attribute("required").is_some() && model.size() <= ELEMENTS_OF_EMPTY_MODEL;
        if is_empty || model.child("listOfQualitativeSpecies").is_some() {
            return Ok(model);
        }
    }
    let hint = "export the model as SBML-qual; reaction networks are not read, but CaSQ converts CellDesigner's maps";
    Err(draft.fault(root.tag, "this SBML file has no qualitative species", hint))
}

/// Rules are defined in the order of the species, which is the order that users see.
fn define_nodes(all_species: &Table<ComponentId, Species>, draft: &mut Draft) {
    for (node, species) in all_species.entries() {
        let outcome = define_node(node, species, all_species, draft);
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
    let names_where = |is_meant: fn(&Species) -> bool| {
        name_list(all_species.iter().filter(|species| is_meant(species)).map(|species| species.id))
    };
    let inputs = names_where(|species| species.transitions.is_empty() && species.given().is_none());
    if !inputs.is_empty() {
        draft.report(Diagnostic::note(format!("free inputs, since they are constant or have no function: {inputs}")));
    }
    let inferred = names_where(|species| !species.states_highest && species.highest > Level::ON);
    if !inferred.is_empty() {
        draft.report(Diagnostic::note(format!(
            "with no `maxLevel`, these go up to their highest `resultLevel`: {inferred}"
        )));
    }
}

fn define_node(
    node: ComponentId,
    species: &Species,
    all_species: &Table<ComponentId, Species>,
    draft: &mut Draft,
) -> Result<(), Fault> {
    let initial = match species.given() {
        Some(level) => Initial::Given(level),
        None => species.initial.map_or(Initial::Unstated, Initial::Start),
    };
    draft.set_initial(node, initial);
    for &transition in species.transitions {
        let read_cases = |draft: &mut Draft| transition::read_cases(transition, species, all_species, draft);
        draft.define_tabulated_target(node, draft.span(transition.tag()), Shorten::IfListed, read_cases)?;
    }
    let span = draft.span(species.tree.tag());
    match species.transitions {
        // With one level it is no input, and stays at 0 whatever is said of those.
        [] if species.highest == Level::OFF => draft.define_target(node, &[], span),
        [] => draft.define_input(node, span),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, successor, truth_table};
    use crate::ir::{Initial, Level};

    /// A model of an input `a` and of `b`, with these attributes, and these function terms for `b`.
    fn document([a, b]: [&str; 2], default: u8, terms: &[(u8, &str)]) -> String {
        let term = |(level, math): &(u8, &str)| {
            format!(r#"<functionTerm resultLevel="{level}"><math>{math}</math></functionTerm>"#)
        };
        let terms: String = terms.iter().map(term).collect();
        format!(
            r#"<sbml><model><listOfQualitativeSpecies>
              <qualitativeSpecies id="a" {a}/><qualitativeSpecies id="b" {b}/>
            </listOfQualitativeSpecies><listOfTransitions><transition>
              <listOfInputs><input id="theta" qualitativeSpecies="a" thresholdLevel="1"/></listOfInputs>
              <listOfOutputs><output id="out" qualitativeSpecies="b" outputLevel="1"/></listOfOutputs>
              <listOfFunctionTerms><defaultTerm resultLevel="{default}"/>{terms}</listOfFunctionTerms>
            </transition></listOfTransitions></model></sbml>"#
        )
    }

    fn fault(attributes: [&str; 2], terms: &[(u8, &str)]) -> String {
        messages(Format::Sbml, &document(attributes, 0, terms)).remove(0)
    }

    fn a_equals(operand: &str) -> String {
        format!("<apply><eq/><ci>a</ci>{operand}</apply>")
    }

    #[test]
    fn numbers_have_several_spellings() {
        let ones = [
            "<ci>theta</ci>",
            "<ci>out</ci>",
            r#"<cn type="rational">3<sep/>3</cn>"#,
            r#"<cn type="e-notation"> 0.1 <sep/> 1 </cn>"#,
            "<semantics><cn>1.0</cn><annotation><ci>unknown</ci></annotation></semantics>",
        ];
        for one in ones {
            let text = document(["", ""], 0, &[(1, &a_equals(one))]);
            assert_eq!(truth_table(&model(Format::Sbml, &text), "b", 1), "01", "{one}");
        }
        assert_eq!(fault(["", ""], &[(1, &a_equals(r#"<cn type="rational">1<sep/>2</cn>"#))]), "`1/2` is not a level");
    }

    #[test]
    fn a_fraction_lies_between_two_levels() {
        let compared = |operator: &str, operands: &str| {
            let text = document([r#"maxLevel="2""#, ""], 0, &[(1, &format!("<apply><{operator}/>{operands}</apply>"))]);
            let model = model(Format::Sbml, &text);
            ["00", "10", "20"].map(|state| successor(&model, state).split_off(1)).concat()
        };
        assert_eq!(compared("gt", "<ci>a</ci><cn>0.5</cn>"), "011");
        assert_eq!(compared("leq", "<ci>a</ci><cn>1.9</cn>"), "110");
        assert_eq!(compared("geq", "<cn>0.5</cn><ci>a</ci>"), "100");
        assert_eq!(compared("geq", "<ci>a</ci><cn>-0.5</cn>"), "111");
        assert_eq!(fault(["", ""], &[(1, "<apply><plus/><cn>0.5</cn><ci>a</ci></apply>")]), "`0.5` is not a level");
    }

    #[test]
    fn an_empty_term_is_no_function_and_is_refused_beside_regulators() {
        let text = document(["", ""], 0, &[(1, "<apply/>")]);
        assert_eq!(messages(Format::Sbml, &text)[0], "this function term is empty");
        let unregulated = text.replace(r#"<input id="theta" qualitativeSpecies="a" thresholdLevel="1"/>"#, "");
        assert_eq!(truth_table(&model(Format::Sbml, &unregulated), "b", 2), "0011");
    }

    #[test]
    fn a_node_moves_one_level_towards_its_target() {
        let model = model(Format::Sbml, &document(["", r#"maxLevel="3""#], 1, &[(3, "<ci>a</ci>")]));
        assert_eq!(
            ["00", "01", "03", "10", "12", "13"].map(|state| successor(&model, state)),
            ["01", "01", "02", "11", "13", "13"]
        );
    }

    #[test]
    fn terms_that_hold_together_must_agree() {
        assert_eq!(
            fault(["", ""], &[(0, "<ci>b</ci>"), (1, "<ci>a</ci>")]),
            "two function terms give `b` different levels when a=1, b=1"
        );
        assert!(fault(["", ""], &[(1, "<ci>b</ci>"), (1, "<ci>a</ci>")]).starts_with("free inputs"));
    }

    #[test]
    fn no_level_is_above_the_highest() {
        assert_eq!(
            fault(["", r#"maxLevel="1""#], &[(2, "<true/>")]),
            "this `resultLevel` is above the `maxLevel` of `b`"
        );
        assert_eq!(
            fault([r#"maxLevel="0" initialLevel="1""#, ""], &[]),
            "the `initialLevel` of `a` is above its `maxLevel`"
        );
        assert!(fault([r#"maxLevel="10""#, ""], &[]).contains("not a level that banc reads"));
    }

    #[test]
    fn a_missing_highest_level_comes_from_results_but_not_from_thresholds() {
        let model = model(Format::Sbml, &document(["", ""], 0, &[(2, "<ci>a</ci>")]));
        assert_eq!(model.naming().highest_levels(), Some(vec![1, 2]));
        assert_eq!(
            fault(["", ""], &[(1, &a_equals("<cn>2</cn>"))]),
            "`a` has no `maxLevel`, but this speaks of its level 2"
        );
    }

    #[test]
    fn a_number_is_no_condition() {
        assert!(fault(["", ""], &[(1, "<apply><not/><ci>theta</ci></apply>")]).starts_with("`theta` is a number"));
        assert!(fault([r#"maxLevel="2""#, ""], &[(1, "<ci>a</ci>")]).starts_with("`a` is a number"));
    }

    #[test]
    fn an_initial_level_holds_an_input_and_starts_any_other_node() {
        let model =
            model(Format::Sbml, &document([r#"initialLevel="1" name=" p&amp;53 ""#, r#"initialLevel="0""#], 0, &[]));
        let initials: Vec<Initial> = model.components.iter().map(|component| component.initial).collect();
        assert_eq!(initials, [Initial::Given(Level::ON), Initial::Start(Level::OFF)]);
        assert_eq!(model.labelled("p&53").len(), 1);
    }
}
