//! Warnings about rules that do not mean what they say.

use super::influence::Analyst;
use crate::diagnostics::{Diagnostic, Lint, Span, quoted};
use crate::ir::Model;
use crate::watch::Watch;

/// Checks each rule that records which nodes it mentions.
pub fn lint_rules(model: &Model, watch: &Watch) -> Vec<Diagnostic> {
    let network = &model.network;
    let mut analyst = Analyst::new(&network.circuit, watch);
    let all_off = network.circuit.evaluate(|_| false);
    let mut warnings = Vec::new();
    let mut work_left = 2_000_000 + 20 * network.circuit.size();
    for (node, &rule) in network.rules.entries() {
        if watch.is_stopped() {
            break;
        }
        let info = &model.nodes[node];
        let Some(span) = info.span else { continue };
        if info.mentions.is_empty() {
            continue;
        }
        // Rules that share a large cone would make this quadratic.
        let work = analyst.tabulator.cones.gates([rule]).len();
        if work > work_left {
            break;
        }
        work_left -= work;
        let essential = analyst.essential(rule);
        if essential.is_empty() {
            warnings.push(constant_rule(&info.name, all_off.of(rule), span));
            continue;
        }
        for &(regulator, mention) in &info.mentions {
            if essential.binary_search(&regulator).is_err() {
                warnings.push(inert_regulator(model.name_of(regulator), &info.name, mention));
            }
        }
    }
    warnings
}

fn constant_rule(node: &str, value: bool, span: Span) -> Diagnostic {
    Diagnostic::warning(Lint::ConstantRule, format!("the rule of {} is always {value}", quoted(node)))
        .at(span)
        .hint(format!("if that is meant, write `{}`; if not, check its operators", u8::from(value)))
}

fn inert_regulator(regulator: &str, target: &str, mention: Span) -> Diagnostic {
    Diagnostic::warning(Lint::InertRegulator, format!("{} has no effect on {}", quoted(regulator), quoted(target)))
        .label(mention, "the rule gives the same value whether this is on or off")
        .hint("remove it, or check the parentheses and operators around it")
}
