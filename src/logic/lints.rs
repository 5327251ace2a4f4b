//! Warnings about rules that do not mean what they say.

use super::influence::Analyst;
use crate::diagnostics::{Diagnostic, Lint, quoted};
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
        let Some(span) = info.span.filter(|_| !info.mentions.is_empty()) else { continue };
        // Rules that share a large cone would make this quadratic.
        let Some(left) = work_left.checked_sub(analyst.tabulator.cones.gates([rule]).len()) else { break };
        work_left = left;
        let essential = analyst.essential(rule);
        let name = quoted(&info.name);
        if essential.is_empty() {
            let value = all_off.of(rule);
            let warning = Diagnostic::warning(Lint::ConstantRule, format!("the rule of {name} is always {value}"));
            warnings.push(
                warning
                    .at(span)
                    .hint(format!("if that is meant, write `{}`; if not, check its operators", u8::from(value))),
            );
            continue;
        }
        for &(regulator, mention) in &info.mentions {
            if essential.binary_search(&regulator).is_err() {
                let message = format!("{} has no effect on {name}", quoted(model.name_of(regulator)));
                let warning = Diagnostic::warning(Lint::InertRegulator, message);
                let warning = warning.label(mention, "the rule gives the same value whether this is on or off");
                warnings.push(warning.hint("remove it, or check the parentheses and operators around it"));
            }
        }
    }
    warnings
}
