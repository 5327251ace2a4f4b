//! Why no attractor stays where a condition holds.
//!
//! On such an attractor, a node whose rule gives one level wherever the condition holds settles at that level. If the
//! condition wants it at another, that rule leaves the expected state. If not, the settled node narrows the condition, and
//! more may follow. With `a' = b; b' = !c; c' = a;` and the condition `a`, `c` settles at 1, then `b` at 0, and then the
//! rule of `a` takes it to 0.

use super::Subject;
use crate::diagnostics::{Label, quoted, short_list};
use crate::ir::{Circuit, ComponentId, Level, Lit, Model};
use crate::logic::find_example;
use crate::sat::Conflicts;
use crate::watch::Watch;

/// An explanation must not cost much more than the search that failed: each of these is a small problem for the solver.
const MOST_QUESTIONS: usize = 5_000;
const MOST_SHOWN: usize = 4;

/// A label on each rule that leaves. There is none if no single rule is to blame.
pub fn rules_that_leave(subject: &Subject, condition: Lit, watch: &Watch) -> Vec<Label> {
    let model = subject.model;
    let mut circuit = model.network.circuit.clone();
    let real = model.levels.is_real(&mut circuit);
    let mut region = circuit.and(condition, real);
    let mut unsettled: Vec<ComponentId> = model.components.ids().collect();
    let mut settled = Vec::new();
    let mut questions = 0;
    let example = |wire, circuit: &Circuit| find_example(circuit, wire, &model.levels, Conflicts::Unlimited, watch);
    while questions + unsettled.len() <= MOST_QUESTIONS {
        questions += unsettled.len();
        let Some(inside) = example(region, &circuit) else { break };
        let next = model.network.update(&inside.state);
        let mut leaving = Vec::new();
        let mut narrowed = region;
        let settled_before = settled.len();
        for node in std::mem::take(&mut unsettled) {
            let level = subject.held[node].unwrap_or(model.levels.level(&next, node));
            let rules: Vec<Lit> = model.levels.bits(node).map(|bit| model.network.rules[bit]).collect();
            let goes_elsewhere = !spells(&rules, level, model, node, &mut circuit);
            if subject.held[node].is_none() && example(circuit.and(region, goes_elsewhere), &circuit).is_some() {
                unsettled.push(node);
                continue;
            }
            let bits = model.levels.at_least(node, &mut circuit);
            let is_there = spells(&bits, level, model, node, &mut circuit);
            if example(circuit.and(region, is_there), &circuit).is_none() {
                leaving.push((node, level));
            } else if example(circuit.and(region, !is_there), &circuit).is_some() {
                settled.push((node, level));
            }
            narrowed = circuit.and(narrowed, is_there);
        }
        // After a stop, the solver's silence proves nothing.
        if watch.is_stopped() {
            break;
        }
        if !leaving.is_empty() {
            let label = |&(node, level)| label(subject, node, level, &settled[..settled_before]);
            return leaving.iter().filter_map(label).take(MOST_SHOWN).collect();
        }
        if settled.len() == settled_before {
            break;
        }
        region = narrowed;
    }
    Vec::new()
}

/// The wire that is on where `wires` are the bits of `level`.
fn spells(wires: &[Lit], level: Level, model: &Model, node: ComponentId, circuit: &mut Circuit) -> Lit {
    let bits = level.bits(model.levels.highest(node));
    circuit.all(wires.iter().zip(bits).map(|(&wire, is_on)| if is_on { wire } else { !wire }))
}

fn label(subject: &Subject, node: ComponentId, level: Level, settled: &[(ComponentId, Level)]) -> Option<Label> {
    let model = subject.model;
    let name = quoted(model.name_of(node));
    let message = if subject.held[node].is_some() {
        format!("{name} is held at {level}, where the condition fails")
    } else if settled.is_empty() {
        format!("wherever the condition holds, this rule takes {name} to {level}, where it fails")
    } else {
        let others = short_list(settled, |&(other, level)| format!("{}={level}", model.name_of(other)));
        format!("the condition leads to {others}, and then this rule takes {name} to {level}, which does not fit")
    };
    Some(Label { span: model.components[node].span?, message })
}
