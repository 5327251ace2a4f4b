//! SBML Level 3 with the `qual` package.

use rustc_hash::FxHashMap;

use super::Fault;
use super::draft::Draft;
use super::mathml::read_condition;
use super::xml::{self, Tree};
use crate::diagnostics::{Diagnostic, name_list, quoted};
use crate::ir::{Lit, NodeId};

pub fn read(text: &str, draft: &mut Draft) {
    if let Err(fault) = xml::parse(text, draft).and_then(|elements| read_document(Tree(&elements), draft)) {
        draft.report(*fault);
    }
}

fn read_document(document: Tree, draft: &mut Draft) -> Result<(), Fault> {
    let Some(root) = document.0.first() else { return Ok(()) };
    let model = document.children("model").next().filter(|_| root.name == "sbml");
    let is_qualitative = |model: &Tree| {
        model.children("listOfQualitativeSpecies").next().is_some()
            || document.attribute("required").is_some() && model.0.len() <= 3
    };
    let Some(model) = model.filter(is_qualitative) else {
        let message = if root.name == "sbml" {
            "this SBML file has no qualitative species".to_owned()
        } else {
            format!("this XML is {}, not SBML", quoted(root.name))
        };
        return Err(draft.fault(
            root.tag,
            message,
            "export the model as SBML-qual; reaction networks and GINML are not read",
        ));
    };
    draft.may_be_empty = true;
    if let Some(id) = model.attribute("id").filter(|id| is_name(id)) {
        draft.name = id.to_owned();
    }
    let species: Vec<Tree> = model.listed("listOfQualitativeSpecies", "qualitativeSpecies").collect();
    refuse_levels(&species, draft)?;
    let mut nodes = Vec::new();
    for &species in &species {
        let (id, tag) = (required(species, "id", draft)?, species.root().tag);
        if draft.find(id).is_some() {
            return Err(draft.fault(tag, format!("two species have the id {}", quoted(id)), "ids must differ"));
        }
        nodes.push(draft.node(id, draft.span(tag))?);
    }
    let mut rules: FxHashMap<NodeId, Vec<Tree>> = FxHashMap::default();
    draft.each(model.listed("listOfTransitions", "transition"), |draft, transition| {
        refuse_tokens(transition, draft)?;
        let has_function = transition
            .children("listOfFunctionTerms")
            .any(|terms| terms.children("defaultTerm").chain(terms.children("functionTerm")).next().is_some());
        for output in transition.listed("listOfOutputs", "output").filter(|_| has_function) {
            let id = required(output, "qualitativeSpecies", draft)?;
            let node = draft.find(id).ok_or_else(|| {
                draft.fault(
                    output.root().tag,
                    format!("{} is not a species", quoted(id)),
                    "check its spelling against their ids",
                )
            })?;
            rules.entry(node).or_default().push(transition);
        }
        Ok(())
    });
    // Rules are defined in the order of the species, which is the order that users see.
    let mut inputs = Vec::new();
    draft.each(nodes.into_iter().zip(species), |draft, (node, species)| {
        let is_constant = matches!(species.attribute("constant"), Some("true" | "1"));
        let Some(transitions) = rules.get(&node).filter(|_| !is_constant) else {
            let level = species
                .attribute("initialLevel")
                .map_or(String::new(), |level| format!(" (initialLevel {})", u8::from(level != "0")));
            inputs.push(format!("{}{level}", quoted(draft.name_of(node))));
            let itself = draft.circuit.var(node);
            return draft.define(node, itself, draft.span(species.root().tag));
        };
        transitions.iter().try_for_each(|&transition| {
            let rule = read_function(transition, draft.name_of(node).to_owned(), draft)?;
            draft.define(node, rule, draft.span(transition.root().tag))
        })
    });
    if !inputs.is_empty() {
        let more = if inputs.len() > 12 { format!(" and {} more", inputs.len() - 12) } else { String::new() };
        draft.report(Diagnostic::note(format!(
            "free inputs, since they are constant or have no function: {}{more}",
            inputs[..inputs.len().min(12)].join(", ")
        )));
    }
    Ok(())
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_control)
}

fn required<'a>(tree: Tree<'a>, attribute: &str, draft: &Draft) -> Result<&'a str, Fault> {
    let message = || format!("this {} has no usable `{attribute}`", quoted(tree.root().name));
    tree.attribute(attribute)
        .filter(|value| is_name(value))
        .ok_or_else(|| draft.fault(tree.root().tag, message(), "SBML-qual requires it"))
}

const BOOLEAN_ONLY: &str = "banc reads Boolean models only; bioLQM can booleanise a multi-valued one";

fn refuse_levels(species: &[Tree], draft: &Draft) -> Result<(), Fault> {
    let is_above_one = |level: &str| !level.parse::<f64>().is_ok_and(|level| level <= 1.0);
    let is_multi_valued = |species: &&Tree| {
        ["maxLevel", "initialLevel"].iter().any(|key| species.attribute(key).is_some_and(is_above_one))
    };
    let Some(first) = species.iter().find(is_multi_valued) else { return Ok(()) };
    let names = name_list(species.iter().filter(is_multi_valued).filter_map(|species| species.attribute("id")));
    Err(draft.fault(
        first.root().tag,
        format!("multi-valued species, with a `maxLevel` above 1: {names}"),
        BOOLEAN_ONLY,
    ))
}

fn refuse_tokens(transition: Tree, draft: &Draft) -> Result<(), Fault> {
    for end in transition.listed("listOfInputs", "input").chain(transition.listed("listOfOutputs", "output")) {
        if let Some(effect @ ("consumption" | "production")) = end.attribute("transitionEffect") {
            return Err(draft.fault(
                end.root().tag,
                format!("`{effect}` makes this a Petri net"),
                "banc reads logical models, whose outputs use `assignmentLevel`",
            ));
        }
    }
    Ok(())
}

fn read_function(transition: Tree, target: String, draft: &mut Draft) -> Result<Lit, Fault> {
    let level_of = |input: Tree| input.attribute("thresholdLevel").and_then(|level| level.parse().ok());
    let levels = transition
        .listed("listOfInputs", "input")
        .filter_map(|input| Some((input.attribute("id")?, level_of(input))))
        .collect();
    let result = |term: Tree, draft: &Draft| match required(term, "resultLevel", draft)?.parse::<f64>() {
        Ok(level @ (0.0 | 1.0)) => Ok(Lit::from(level == 1.0)),
        _ => Err(draft.fault(
            term.root().tag,
            format!("{} is multi-valued: this `resultLevel` is not 0 or 1", quoted(&target)),
            BOOLEAN_ONLY,
        )),
    };
    let Some(default) = transition.listed("listOfFunctionTerms", "defaultTerm").next() else {
        return Err(draft.fault(
            transition.root().tag,
            "this transition has no `defaultTerm`",
            "add one: it gives the level when no function term holds",
        ));
    };
    let mut rule = result(default, draft)?;
    let terms: Vec<Tree> = transition.listed("listOfFunctionTerms", "functionTerm").collect();
    // Built from the last term, so that the first one that holds wins.
    for &term in terms.iter().rev() {
        let math = term
            .children("math")
            .next()
            .ok_or_else(|| draft.fault(term.root().tag, "this function term has no `math`", "add its condition"))?;
        let (condition, level) = (read_condition(math, &levels, draft)?, result(term, draft)?);
        rule = draft.circuit.select(condition, level, rule);
    }
    Ok(rule)
}
