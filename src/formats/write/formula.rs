//! Circuits as trees. Negations are pushed down to the names, and chains of one operator are flattened.

use crate::diagnostics::{Diagnostic, quoted};
use crate::ids::Table;
use crate::ir::{Circuit, Cones, Connective, Gate, GateId, Lit, Model, Network};
use crate::logic::minimise_rules_until;
use crate::watch::Watch;

/// Keeps what is written well inside the size of file that banc reads.
pub const MOST_LEAVES: u64 = 4_000_000;
pub const MOST_XML_LEAVES: u64 = 1_000_000;
const DEEPEST: u32 = 50_000;

#[derive(Clone, Copy)]
pub enum Event {
    /// A constant, a variable, or a gate that has a name.
    Leaf(Lit),
    Open(Connective),
    Between(Connective),
    Close,
}

fn split(circuit: &Circuit, lit: Lit) -> Option<(Connective, Lit, Lit)> {
    match circuit.gate(lit) {
        Gate::And(a, b) if lit.is_negated() => Some((Connective::Or, !a, !b)),
        Gate::And(a, b) => Some((Connective::And, a, b)),
        Gate::Xor(a, b) => Some((Connective::Xor, a, b ^ lit.is_negated())),
        Gate::False | Gate::Var(_) => None,
    }
}

/// Visits the tree under `root`, which is expanded even if it has a name.
pub fn walk(circuit: &Circuit, root: Lit, has_name: impl Fn(GateId) -> bool, mut visit: impl FnMut(Event)) {
    enum Task {
        Expand(Lit, Option<Connective>),
        Emit(Event),
    }
    let mut tasks = vec![Task::Expand(root, None)];
    while let Some(task) = tasks.pop() {
        let (lit, within) = match task {
            Task::Emit(event) => {
                visit(event);
                continue;
            }
            Task::Expand(lit, within) => (lit, within),
        };
        let Some((connective, a, b)) = split(circuit, lit).filter(|_| within.is_none() || !has_name(lit.gate())) else {
            visit(Event::Leaf(lit));
            continue;
        };
        if within != Some(connective) {
            visit(Event::Open(connective));
            tasks.push(Task::Emit(Event::Close));
        }
        // A chain grows to the left, so the operand that continues it was written first.
        let (a, b) = if split(circuit, b).is_some_and(|inner| inner.0 == connective) { (b, a) } else { (a, b) };
        tasks.extend([
            Task::Expand(b, Some(connective)),
            Task::Emit(Event::Between(connective)),
            Task::Expand(a, Some(connective)),
        ]);
    }
}

/// The number of leaves and the depth of parentheses of each gate's tree.
fn tree_shapes(circuit: &Circuit) -> Table<GateId, (u64, u32)> {
    let mut shapes: Table<GateId, (u64, u32)> = Table::default();
    for gate in circuit.gates().iter() {
        let shape = |lit: Lit| (shapes[lit.gate()].0, shapes[lit.gate()].1 + u32::from(lit.is_negated()));
        shapes
            .push(gate.operands().map(shape).reduce(|a, b| (a.0.saturating_add(b.0), a.1.max(b.1))).unwrap_or((1, 0)));
    }
    shapes
}

/// The network in and-gates alone, since not every tool reads xor, or an error if its
/// trees would have more than `most_leaves`. Each rule is as written, unless that is far longer
/// or names a node without effect, which AEON refuses.
pub fn as_formulas(model: &Model, most_leaves: u64, watch: &Watch) -> Result<Network, Box<Diagnostic>> {
    let mut circuit = Circuit::default();
    let as_written = without_xor(&model.network, &mut circuit);
    let minimised = without_xor(&minimise_rules_until(&model.network, watch), &mut circuit);
    let shapes = tree_shapes(&circuit);
    let leaves = |rule: Lit| shapes[rule.gate()].0;
    let mut cones = Cones::new(&circuit);
    let choose = |(&written, &minimised): (&Lit, &Lit)| {
        let is_long = leaves(written) > leaves(minimised).saturating_mul(2).max(64);
        if is_long || written != minimised && cones.support(written) != cones.support(minimised) {
            minimised
        } else {
            written
        }
    };
    let rules: Table<_, Lit> = as_written.iter().zip(minimised.iter()).map(choose).collect();
    let total = rules.iter().fold(0u64, |total, &rule| total.saturating_add(leaves(rule)));
    let is_too_deep = rules.iter().any(|rule| shapes[rule.gate()].1 > DEEPEST);
    match rules.entries().max_by_key(|&(_, &rule)| leaves(rule)) {
        Some((node, _)) if total > most_leaves || is_too_deep => {
            let message = format!(
                "the rules are too large to write as formulas; the largest is that of {}",
                quoted(model.name_of(node))
            );
            let mut error = Diagnostic::error(message)
                .hint("this format cannot name a shared part, so each use repeats it; `--emit ban` can");
            error = model.nodes[node].span.into_iter().fold(error, Diagnostic::at);
            Err(Box::new(error))
        }
        _ => Ok(Network::new(circuit, rules)),
    }
}

fn without_xor(network: &Network, target: &mut Circuit) -> Vec<Lit> {
    let mut copies: Table<GateId, Lit> = Table::default();
    for &gate in network.circuit.gates().iter() {
        let copy = |lit: Lit| copies[lit.gate()] ^ lit.is_negated();
        copies.push(match gate {
            Gate::False => Lit::FALSE,
            Gate::Var(var) => target.var(var),
            Gate::And(a, b) => target.and(copy(a), copy(b)),
            Gate::Xor(a, b) => {
                let (left, right) = (target.and(copy(a), !copy(b)), target.and(!copy(a), copy(b)));
                target.or(left, right)
            }
        });
    }
    network.rules.iter().map(|rule| copies[rule.gate()] ^ rule.is_negated()).collect()
}
