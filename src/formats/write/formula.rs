//! Prepares rules for the formats that write each as one formula, and cannot name a shared part.

use super::tree::Shape;
use crate::diagnostics::{Diagnostic, conversion, quoted, words};
use crate::ids::Table;
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, Model, Network, NodeId};
use crate::logic::minimise_rules_until;
use crate::watch::Watch;

/// Keeps what is written well inside the size of file that banc reads.
pub const MOST_LEAVES: u64 = 4_000_000;
pub const MOST_XML_LEAVES: u64 = 1_000_000;
const DEEPEST: u32 = 50_000;

/// A rule of up to this many leaves is never minimised for its length alone.
const SHORT_RULE_LEAVES: u64 = 64;

/// `network`, which is over the bits of `model`, in and-gates alone, since not every tool reads xor; or an error if its
/// trees would have more than `most_leaves`. Each rule is as written, unless that is far longer
/// or names a node without effect, which AEON refuses.
pub fn as_formulas(
    model: &Model,
    network: &Network,
    most_leaves: u64,
    watch: &Watch,
) -> Result<Network, Box<Diagnostic>> {
    let mut circuit = Circuit::default();
    let written_rules = without_xor(network, &mut circuit);
    let minimised_rules = without_xor(&minimise_rules_until(network, watch), &mut circuit);
    let shapes = tree_shapes(&circuit);
    let leaves = |rule: Lit| shapes[rule.gate()].leaves;
    let mut cones = Cones::new(&circuit);
    let mut rules: Table<NodeId, Lit> = Table::default();
    for (written, minimised) in written_rules.into_iter().zip(minimised_rules) {
        let is_long = leaves(written) > leaves(minimised).saturating_mul(2).max(SHORT_RULE_LEAVES);
        if is_long || (written != minimised && cones.support(written) != cones.support(minimised)) {
            rules.push(minimised);
        } else {
            rules.push(written);
        }
    }
    let total_leaves = rules.iter().map(|&rule| leaves(rule)).fold(0, u64::saturating_add);
    let is_too_deep = rules.iter().any(|rule| shapes[rule.gate()].depth > DEEPEST);
    if (total_leaves > most_leaves || is_too_deep)
        && let Some(largest) = rules.ids().max_by_key(|&node| leaves(rules[node]))
    {
        return Err(too_large(model, largest));
    }
    Ok(Network::new(circuit, rules))
}

fn tree_shapes(circuit: &Circuit) -> Table<GateId, Shape> {
    let mut shapes = Table::default();
    for &gate in circuit.gates().iter() {
        shapes.push(Shape::of(gate, &shapes));
    }
    shapes
}

fn too_large(model: &Model, largest: NodeId) -> Box<Diagnostic> {
    let largest = model.levels.owner(largest);
    let name = quoted(model.name_of(largest));
    let message = format!("the rules are too large to write as formulas; the largest is that of {name}");
    let mut error = Diagnostic::error(message);
    if let Some(span) = model.components[largest].span {
        error = error.at(span);
    }
    Box::new(
        error.hint(words!("this format cannot name a shared part, so each use repeats it; {} can", conversion("ban"))),
    )
}

/// Copies the rules of `network` into `target`, with `a ^ b` as `a & !b | !a & b`.
fn without_xor(network: &Network, target: &mut Circuit) -> Vec<Lit> {
    let mut copies: Table<GateId, Lit> = Table::default();
    for &gate in network.circuit.gates().iter() {
        let copy_of = |lit: Lit| copies[lit.gate()] ^ lit.is_negated();
        let copy = match gate {
            Gate::False => Lit::FALSE,
            Gate::Var(var) => target.var(var),
            Gate::And(a, b) => target.and(copy_of(a), copy_of(b)),
            Gate::Xor(a, b) => {
                let only_a = target.and(copy_of(a), !copy_of(b));
                let only_b = target.and(!copy_of(a), copy_of(b));
                target.or(only_a, only_b)
            }
        };
        copies.push(copy);
    }
    network.rules.iter().map(|rule| copies[rule.gate()] ^ rule.is_negated()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::properties::read;

    #[test]
    fn the_limit_counts_the_leaves_of_all_rules_without_xor() {
        let model = read("a, b\nb, a ^ b").unwrap();
        assert!(as_formulas(&model, &model.network, 5, &Watch::default()).is_ok());
        let error = as_formulas(&model, &model.network, 4, &Watch::default()).unwrap_err();
        assert_eq!(error.message, "the rules are too large to write as formulas; the largest is that of `b`");
    }
}
