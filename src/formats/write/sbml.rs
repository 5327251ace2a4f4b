//! SBML-qual, without what some tools misread: `xor`, an `or` of more than two operands, and a default level above 0
//! beside function terms.
//!
//! bioLQM, GINsim and AEON take a constant species for a free input, whatever its `initialLevel`. So a node that is held
//! gets a transition with a constant result, and an annotation by which banc knows it again.

use std::ops::Range;

use quick_xml::escape::escape;

use super::formula::{MOST_XML_LEAVES, as_formulas};
use super::levels::with_single_bits;
use super::names::{FreshNames, identifier_like};
use super::regulations::{Regulation, regulations};
use super::tree::{Event, walk};
use crate::diagnostics::{Diagnostic, conversion, quoted, words};
use crate::ids::Table;
use crate::ir::{ComponentId, Connective, Level, Lit, Model, Network};
use crate::logic::{Sign, Targets};
use crate::watch::Watch;

struct Document<'a> {
    model: &'a Model,
    names: &'a Table<ComponentId, String>,
    /// The rule of each bit says whether the target is exactly that bit's threshold.
    terms: &'a Network,
    out: String,
}

pub fn write(model: &Model, names: &Table<ComponentId, String>, watch: &Watch) -> Result<String, Box<Diagnostic>> {
    let targets = Targets::of(model, watch);
    if let Some(jumping) =
        targets.first_jumping(names.ids().filter(|&id| model.components[id].initial.given().is_none()))
    {
        return Err(cannot_jump(model, jumping));
    }
    let terms = as_formulas(model, &exact_levels(model, &targets.network), MOST_XML_LEAVES, watch)?;
    let terms = with_single_bits(&terms, &model.levels);
    let regulations = regulations(&targets.network, &terms, &model.levels, watch);

    // Every id of a document shares one namespace.
    let mut fresh = FreshNames::avoiding(names.iter().map(String::as_str));
    let id = fresh.like(&identifier_like(&model.name));
    let compartment = fresh.like("cell");
    let out = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" level="3" version="1" qual:required="true">
<model id="{id}">
<listOfCompartments><compartment id="{compartment}" constant="true"/></listOfCompartments>
"#
    );
    let mut document = Document { model, names, terms: &terms, out };
    // SBML forbids empty lists.
    if !names.is_empty() {
        document.write_species(&compartment);
        document.out += "<qual:listOfTransitions>\n";
        for component in names.ids() {
            let transition = fresh.like(&format!("tr_{}", names[component]));
            document.out += &format!("  <qual:transition qual:id=\"{transition}\">\n");
            match model.components[component].initial.given() {
                Some(level) => document.write_terms(component, level, &[]),
                None => {
                    document.write_inputs(&regulations[component]);
                    document.write_function(component);
                }
            }
            document.out += "  </qual:transition>\n";
        }
        document.out += "</qual:listOfTransitions>\n";
    }
    Ok(document.out + "</model>\n</sbml>\n")
}

fn cannot_jump(model: &Model, component: ComponentId) -> Box<Diagnostic> {
    let name = quoted(model.name_of(component));
    let mut error =
        Diagnostic::error(format!("{name} can move several levels in one update, and in SBML-qual it cannot"));
    if let Some(span) = model.components[component].span {
        error = error.at(span);
    }
    Box::new(error.hint(words!(
        "write its rule with `towards`, from `std::levels`; or write the model as bits, with {}",
        conversion("bnet")
    )))
}

/// Function terms must not hold together, so each is for one level alone.
fn exact_levels(model: &Model, targets: &Network) -> Network {
    let mut exact = targets.clone();
    for component in model.levels.multi_valued() {
        let bits = model.levels.bits(component);
        for (bit, next) in bits.clone().zip(bits.skip(1)) {
            exact.rules[bit] = exact.circuit.and(targets.rules[bit], !targets.rules[next]);
        }
    }
    exact
}

impl Document<'_> {
    fn write_species(&mut self, compartment: &str) {
        self.out += "<qual:listOfQualitativeSpecies>\n";
        for (component, id) in self.names.entries() {
            let initial = self.model.components[component].initial;
            // BoolNet takes the label for the gene's name, so there always is one.
            let label = escape(self.model.components[component].label.as_ref().unwrap_or(id));
            let highest = self.model.levels.highest(component);
            self.out += &format!(
                r#"  <qual:qualitativeSpecies qual:id="{id}" qual:name="{label}" qual:compartment="{compartment}" qual:constant="false" qual:maxLevel="{highest}""#
            );
            if let Some(level) = initial.level() {
                self.out += &format!(r#" qual:initialLevel="{level}""#);
            }
            if initial.given().is_some() {
                self.out += r#"><annotation><held xmlns="urn:banc:sbml"/></annotation></qual:qualitativeSpecies>"#;
            } else {
                self.out += "/>";
            }
            self.out.push('\n');
        }
        self.out += "</qual:listOfQualitativeSpecies>\n";
    }

    fn write_inputs(&mut self, incoming: &[Regulation]) {
        if incoming.is_empty() {
            return;
        }
        self.out += "    <qual:listOfInputs>\n";
        for regulation in incoming {
            let id = &self.names[regulation.regulator];
            let sign = match regulation.sign {
                Sign::Positive => "positive",
                Sign::Negative => "negative",
                Sign::Mixed => "dual",
                Sign::Undecided => "unknown",
            };
            self.out += &format!(
                "      <qual:input qual:qualitativeSpecies=\"{id}\" qual:transitionEffect=\"none\" qual:sign=\"{sign}\"/>\n"
            );
        }
        self.out += "    </qual:listOfInputs>\n";
    }

    fn write_function(&mut self, component: ComponentId) {
        let levels = &self.model.levels;
        let mut terms: Vec<(Level, Lit)> =
            levels.bits(component).map(|bit| (levels.threshold_of(bit), self.terms.rules[bit])).collect();
        let default = terms.iter().find(|&&(_, holds)| holds == Lit::TRUE).map_or(Level::OFF, |&(level, _)| level);
        terms.retain(|(_, holds)| holds.constant().is_none() && default == Level::OFF);
        self.write_terms(component, default, &terms);
    }

    fn write_terms(&mut self, component: ComponentId, default: Level, terms: &[(Level, Lit)]) {
        self.out += &format!(
            r#"    <qual:listOfOutputs><qual:output qual:qualitativeSpecies="{}" qual:transitionEffect="assignmentLevel"/></qual:listOfOutputs>
    <qual:listOfFunctionTerms>
      <qual:defaultTerm qual:resultLevel="{default}"/>
"#,
            self.names[component],
        );
        for &(level, holds) in terms {
            self.out += &format!(
                "      <qual:functionTerm qual:resultLevel=\"{level}\"><math xmlns=\"http://www.w3.org/1998/Math/MathML\">\n"
            );
            self.write_condition(holds);
            self.out += "      </math></qual:functionTerm>\n";
        }
        self.out += "    </qual:listOfFunctionTerms>\n";
    }

    fn write_condition(&mut self, condition: Lit) {
        let events: Vec<Event> = walk(&self.terms.circuit, condition, |_| false).collect();
        let mut operand_counts = operand_counts(&events).into_iter();
        let mut open: Vec<Junction> = Vec::new();
        for event in events {
            match event {
                Event::Leaf(lit) => self.write_comparison(lit),
                Event::Open(connective) => {
                    let junction = Junction { connective, operands: operand_counts.next().unwrap_or(0), at: 0 };
                    self.out += &junction.before_operand();
                    open.push(junction);
                }
                Event::Between(_) | Event::Close => {
                    let Some(mut junction) = open.pop() else { continue };
                    self.out += &junction.after_operand();
                    junction.at += 1;
                    if junction.at < junction.operands {
                        self.out += &junction.before_operand();
                        open.push(junction);
                    }
                }
            }
        }
    }

    fn write_comparison(&mut self, leaf: Lit) {
        // Constants are folded away inside a rule, so every leaf is a bit.
        let Some(bit) = self.terms.circuit.as_var(leaf) else { return };
        let levels = &self.model.levels;
        let component = levels.owner(bit);
        let (relation, level) = match (levels.is_multi_valued(component), leaf.is_negated()) {
            (false, is_negated) => ("eq", Level::from(!is_negated)),
            (true, false) => ("geq", levels.threshold_of(bit)),
            (true, true) => ("lt", levels.threshold_of(bit)),
        };
        let id = &self.names[component];
        self.out += &format!("        <apply><{relation}/><ci>{id}</ci><cn type=\"integer\">{level}</cn></apply>\n");
    }
}

/// For each `Open` of `events`, the number of its operands.
fn operand_counts(events: &[Event]) -> Vec<usize> {
    let mut counts = Vec::new();
    let mut open = Vec::new();
    for event in events {
        match (event, open.last()) {
            (Event::Open(_), _) => {
                open.push(counts.len());
                counts.push(1);
            }
            (Event::Between(_), Some(&innermost)) => counts[innermost] += 1,
            (Event::Close, _) => _ = open.pop(),
            (Event::Leaf(_) | Event::Between(_), _) => {}
        }
    }
    counts
}

/// An `and` or an `or` that is being written. An `or` is halved until it is in twos, since XML readers limit the depth.
struct Junction {
    connective: Connective,
    operands: usize,
    /// The operand at hand.
    at: usize,
}

impl Junction {
    fn before_operand(&self) -> String {
        let tag = if self.connective == Connective::And { "        <apply><and/>\n" } else { "        <apply><or/>\n" };
        tag.repeat(self.enclosing().iter().filter(|operands| operands.start == self.at).count())
    }

    fn after_operand(&self) -> String {
        "        </apply>\n".repeat(self.enclosing().iter().filter(|operands| operands.end == self.at + 1).count())
    }

    /// The operands of each `apply` that the one at hand is in.
    fn enclosing(&self) -> Vec<Range<usize>> {
        let mut enclosing = Vec::new();
        let mut operands = 0..self.operands;
        while operands.len() > 1 {
            enclosing.push(operands.clone());
            if self.connective == Connective::And {
                break;
            }
            let middle = operands.start.midpoint(operands.end);
            operands = if self.at < middle { operands.start..middle } else { middle..operands.end };
        }
        enclosing
    }
}
