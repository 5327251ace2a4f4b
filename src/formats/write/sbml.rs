//! SBML-qual. It uses no `xor` and no default level of 1 beside function terms, which some tools misread.

use super::names::{FreshNames, identifier_like};
use super::regulations::{Regulation, regulations};
use super::tree::{Event, walk};
use crate::ids::Table;
use crate::ir::{Circuit, Connective, Lit, Model, Network, NodeId};
use crate::logic::Sign;
use crate::watch::Watch;

pub fn write(model: &Model, network: &Network, names: &Table<NodeId, String>, watch: &Watch) -> String {
    // Every id of a document shares one namespace.
    let mut fresh = FreshNames::avoiding(names.iter().map(String::as_str));
    let id = fresh.like(&identifier_like(&model.name));
    let compartment = fresh.like("cell");
    let mut out = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" level="3" version="1" qual:required="true">
<model id="{id}">
<listOfCompartments><compartment id="{compartment}" constant="true"/></listOfCompartments>
"#
    );
    // SBML forbids empty lists.
    if network.size() > 0 {
        write_species(names, &compartment, &mut out);
        out += "<qual:listOfTransitions>\n";
        for (node, incoming) in regulations(model, network, watch).entries() {
            let transition = fresh.like(&format!("tr_{}", names[node]));
            out += &format!("  <qual:transition qual:id=\"{transition}\">\n");
            write_inputs(incoming, names, &mut out);
            write_function(network, node, names, &mut out);
            out += "  </qual:transition>\n";
        }
        out += "</qual:listOfTransitions>\n";
    }
    out + "</model>\n</sbml>\n"
}

fn write_species(names: &[String], compartment: &str, out: &mut String) {
    *out += "<qual:listOfQualitativeSpecies>\n";
    for id in names {
        // BoolNet takes the label for the gene's name, so it must be legal too.
        *out += &format!(
            r#"  <qual:qualitativeSpecies qual:id="{id}" qual:name="{id}" qual:compartment="{compartment}" qual:constant="false" qual:maxLevel="1"/>"#
        );
        out.push('\n');
    }
    *out += "</qual:listOfQualitativeSpecies>\n";
}

fn write_inputs(incoming: &[Regulation], names: &Table<NodeId, String>, out: &mut String) {
    if incoming.is_empty() {
        return;
    }
    *out += "    <qual:listOfInputs>\n";
    for regulation in incoming {
        let id = &names[regulation.regulator];
        let sign = match regulation.sign {
            Sign::Positive => "positive",
            Sign::Negative => "negative",
            Sign::Mixed => "dual",
            Sign::Undecided => "unknown",
        };
        *out += &format!(
            "      <qual:input qual:qualitativeSpecies=\"{id}\" qual:transitionEffect=\"none\" qual:sign=\"{sign}\"/>\n"
        );
    }
    *out += "    </qual:listOfInputs>\n";
}

fn write_function(network: &Network, node: NodeId, names: &Table<NodeId, String>, out: &mut String) {
    let rule = network.rules[node];
    *out += &format!(
        r#"    <qual:listOfOutputs><qual:output qual:qualitativeSpecies="{}" qual:transitionEffect="assignmentLevel"/></qual:listOfOutputs>
    <qual:listOfFunctionTerms>
      <qual:defaultTerm qual:resultLevel="{}"/>
"#,
        names[node],
        u8::from(rule == Lit::TRUE)
    );
    if rule.constant().is_none() {
        *out += "      <qual:functionTerm qual:resultLevel=\"1\"><math xmlns=\"http://www.w3.org/1998/Math/MathML\">\n";
        write_condition(&network.circuit, rule, names, out);
        *out += "      </math></qual:functionTerm>\n";
    }
    *out += "    </qual:listOfFunctionTerms>\n";
}

fn write_condition(circuit: &Circuit, rule: Lit, names: &Table<NodeId, String>, out: &mut String) {
    for event in walk(circuit, rule, |_| false) {
        match event {
            Event::Leaf(lit) => {
                // Constants are folded away inside a rule, so every leaf is a node.
                let Some(node) = circuit.as_var(lit) else { continue };
                let id = &names[node];
                let level = u8::from(!lit.is_negated());
                *out += &format!("        <apply><eq/><ci>{id}</ci><cn type=\"integer\">{level}</cn></apply>\n");
            }
            Event::Open(Connective::And) => *out += "        <apply><and/>\n",
            Event::Open(_) => *out += "        <apply><or/>\n",
            Event::Between(_) => {}
            Event::Close => *out += "        </apply>\n",
        }
    }
}
