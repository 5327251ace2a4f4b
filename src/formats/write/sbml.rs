//! SBML-qual. It uses no `xor` and no default level of 1 beside function terms, which some tools misread.

use super::formula::{Event, walk};
use super::names::{FreshNames, identifier_like};
use crate::ids::Table;
use crate::ir::{Connective, Lit, Model, Network, NodeId};
use crate::logic::{Sign, regulators};
use crate::watch::Watch;

pub fn write(model: &Model, network: &Network, names: &Table<NodeId, String>, watch: &Watch) -> String {
    // Every id of a document shares one namespace.
    let mut fresh = FreshNames::avoiding(names.iter().map(String::as_str));
    let (id, compartment) = (fresh.like(&identifier_like(&model.name)), fresh.like("cell"));
    let mut out = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" level="3" version="1" qual:required="true">
<model id="{id}">
<listOfCompartments><compartment id="{compartment}" constant="true"/></listOfCompartments>
"#
    );
    if network.size() > 0 {
        out += "<qual:listOfQualitativeSpecies>\n";
        for id in names.iter() {
            // BoolNet takes the label for the gene's name, so it must be legal too.
            out += &format!(
                r#"  <qual:qualitativeSpecies qual:id="{id}" qual:name="{id}" qual:compartment="{compartment}" qual:constant="false" qual:maxLevel="1"/>"#
            );
            out.push('\n');
        }
        out += "</qual:listOfQualitativeSpecies>\n<qual:listOfTransitions>\n";
        let (essential, mentioned) = (regulators(&model.network, watch), network.supports());
        for node in network.nodes() {
            out += &format!("  <qual:transition qual:id=\"{}\">\n", fresh.like(&format!("tr_{}", names[node])));
            write_inputs(&mentioned[node], &essential[node], names, &mut out);
            write_function(network, node, names, &mut out);
            out += "  </qual:transition>\n";
        }
        out += "</qual:listOfTransitions>\n";
    }
    out + "</model>\n</sbml>\n"
}

fn write_inputs(mentioned: &[NodeId], essential: &[(NodeId, Sign)], names: &Table<NodeId, String>, out: &mut String) {
    if mentioned.is_empty() {
        return;
    }
    *out += "    <qual:listOfInputs>\n";
    for &regulator in mentioned {
        let sign = match essential.binary_search_by_key(&regulator, |&(var, _)| var).map(|place| essential[place].1) {
            Ok(Sign::Positive) => "positive",
            Ok(Sign::Negative) => "negative",
            Ok(Sign::Mixed) => "dual",
            Ok(Sign::Undecided) | Err(_) => "unknown",
        };
        *out += &format!(
            "      <qual:input qual:qualitativeSpecies=\"{}\" qual:transitionEffect=\"none\" qual:sign=\"{sign}\"/>\n",
            names[regulator]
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
        walk(
            &network.circuit,
            rule,
            |_| false,
            |event| match event {
                Event::Leaf(lit) => out.extend(network.circuit.as_var(lit).map(|var| {
                    format!(
                        "        <apply><eq/><ci>{}</ci><cn type=\"integer\">{}</cn></apply>\n",
                        names[var],
                        u8::from(!lit.is_negated())
                    )
                })),
                Event::Open(Connective::And) => *out += "        <apply><and/>\n",
                Event::Open(_) => *out += "        <apply><or/>\n",
                Event::Between(_) => {}
                Event::Close => *out += "        </apply>\n",
            },
        );
        *out += "      </math></qual:functionTerm>\n";
    }
    *out += "    </qual:listOfFunctionTerms>\n";
}
