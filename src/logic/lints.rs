//! Warnings about rules that do not mean what they say.

use super::influence::Analyst;
use crate::diagnostics::{Diagnostic, Lint, Span, quoted};
use crate::ir::{ComponentId, Level, Lit, Model};
use crate::watch::Watch;

/// Checks each rule that records which nodes it mentions.
pub fn lint_rules(model: &Model, watch: &Watch) -> Vec<Diagnostic> {
    let network = &model.network;
    let mut analyst = Analyst::new(&network.circuit, watch);
    let all_off = network.circuit.evaluate(|_| false);
    let mut warnings = Vec::new();
    let mut work_left = 2_000_000 + 20 * network.circuit.size();
    for (id, component) in model.components.entries() {
        if watch.is_stopped() {
            break;
        }
        let Some(span) = component.span else { continue };
        if component.mentions.is_empty() {
            continue;
        }
        let rules: Vec<Lit> = model.levels.bits(id).map(|bit| network.rules[bit]).collect();
        // Rules that share a large cone would make this quadratic.
        let work = analyst.tabulator.cones.gates(rules.iter().copied()).len();
        if work > work_left {
            break;
        }
        work_left -= work;
        let essential = analyst.essential_components(id, network, &model.levels);
        if essential.is_empty() {
            let level = Level::from_bits(rules.iter().map(|&rule| all_off.of(rule)));
            warnings.push(constant_rule(&component.name, level, model.levels.is_multi_valued(id), span));
            continue;
        }
        for &(regulator, mention) in &component.mentions {
            if essential.binary_search(&regulator).is_err() {
                warnings.push(inert_regulator(model, regulator, &component.name, mention));
            }
        }
    }
    warnings
}

fn constant_rule(node: &str, level: Level, is_multi_valued: bool, span: Span) -> Diagnostic {
    let value = if is_multi_valued { level.to_string() } else { (level == Level::ON).to_string() };
    Diagnostic::warning(Lint::ConstantRule, format!("the rule of {} is always {value}", quoted(node)))
        .at(span)
        .hint(format!("if that is meant, write `{level}`; if not, check its operators"))
}

fn inert_regulator(model: &Model, regulator: ComponentId, target: &str, mention: Span) -> Diagnostic {
    let message = format!("{} has no effect on {}", quoted(model.name_of(regulator)), quoted(target));
    let cases =
        if model.levels.is_multi_valued(regulator) { "at each level of this" } else { "whether this is on or off" };
    Diagnostic::warning(Lint::InertRegulator, message)
        .label(mention, format!("the rule gives the same value {cases}"))
        .hint("remove it, or check the parentheses and operators around it")
}

pub fn empty_model(span: Span) -> Diagnostic {
    let warning = Diagnostic::warning(Lint::EmptyModel, "the model has no nodes").at(span);
    warning.hint("its one state is a fixed point; if there should be rules, the file may have been cut short")
}
