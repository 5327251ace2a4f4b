//! Which further mutations could break an attractor that fails the goal.
//!
//! The failure is explained backwards round the cycle. A gate's value is explained by its operands, though a false
//! and-gate needs only one that is false. A node's value is explained by its rule one update earlier, unless it is held.
//! The values that this reaches keep each other going, whatever all other nodes do. So the goal goes on failing under any
//! further mutation that agrees with them.
//!
//! With `a' = a & b` and the goal `a`, the fixed point with `a` off is explained by `a` alone. Holding `b` cannot help.

use super::problem::{Choice, Problem};
use super::refuter::Failure;
use crate::ids::Table;
use crate::ir::{Gate, GateId, Lit, Network, NodeId, Seen, Values};

/// Every set that holds `set` and works has one of these. Without a `failure` to explain, any mutation may help.
pub fn choices_against(
    failure: Option<&Failure>,
    set: &[Choice],
    held: &[(NodeId, bool)],
    problem: &Problem,
) -> Vec<Choice> {
    /// In gates at all phases.
    const LARGEST_EXPLAINED: usize = 1 << 22;
    let needed = match failure {
        Some(failure) if failure.period * problem.network.circuit.size() <= LARGEST_EXPLAINED => {
            Explainer::new(failure, held, &problem.network).explain(failure)
        }
        _ => Table::filled(Seen { on: true, off: true }, problem.network.size()),
    };
    let node_of = |choice: Choice| problem.candidates[choice].mutation.0;
    let is_free = |&choice: &Choice| set.iter().all(|&made| node_of(made) != node_of(choice));
    let disagrees = |&(bit, value): &(NodeId, bool)| if value { needed[bit].off } else { needed[bit].on };
    problem
        .candidates
        .ids()
        .filter(|&choice| problem.candidates[choice].bits.iter().any(disagrees))
        .filter(is_free)
        .collect()
}

struct Explainer<'a> {
    network: &'a Network,
    is_held: Table<NodeId, bool>,
    /// By phase.
    values: Vec<Values>,
    /// By phase: roughly how many nodes it takes to explain each gate.
    costs: Vec<Table<GateId, u32>>,
    is_explained: Vec<Table<GateId, bool>>,
}

impl<'a> Explainer<'a> {
    fn new(failure: &Failure, held: &[(NodeId, bool)], network: &'a Network) -> Self {
        const UPDATES_LOOKED_BACK: usize = 4;
        let mut values = Vec::new();
        let mut state = failure.start.clone();
        for _ in 0..failure.period {
            let now = network.circuit.evaluate(|node| state.get(node));
            state = network.rules.iter().map(|&rule| now.of(rule)).collect();
            for &(bit, value) in held {
                state.set(bit, value);
            }
            values.push(now);
        }
        let gates = network.circuit.size();
        let mut explainer = Self {
            network,
            is_held: network.membership(&held.iter().map(|&(bit, _)| bit).collect::<Vec<_>>()),
            values,
            costs: vec![Table::filled(0, gates); failure.period],
            is_explained: vec![Table::filled(false, gates); failure.period],
        };
        for update in 0..failure.period + UPDATES_LOOKED_BACK {
            explainer.estimate_costs(update % failure.period);
        }
        explainer
    }

    fn before(&self, phase: usize) -> usize {
        (phase + self.values.len() - 1) % self.values.len()
    }

    fn estimate_costs(&mut self, phase: usize) {
        let earlier = &self.costs[self.before(phase)];
        let values = &self.values[phase];
        let mut costs: Table<GateId, u32> = Vec::with_capacity(earlier.len()).into();
        for &gate in self.network.circuit.gates().iter() {
            let cost = match gate {
                Gate::False => 0,
                Gate::Var(node) if self.is_held[node] => 0,
                Gate::Var(node) if self.network.is_input(node) => 1,
                Gate::Var(node) => earlier[self.network.rules[node].gate()].saturating_add(1),
                Gate::And(a, b) if !values.of(a) || !values.of(b) => {
                    let if_false = |operand: Lit| if values.of(operand) { u32::MAX } else { costs[operand.gate()] };
                    if_false(a).min(if_false(b))
                }
                Gate::And(a, b) | Gate::Xor(a, b) => costs[a.gate()].saturating_add(costs[b.gate()]),
            };
            costs.push(cost);
        }
        self.costs[phase] = costs;
    }

    /// The values of each node that the failure rests on.
    fn explain(mut self, failure: &Failure) -> Table<NodeId, Seen> {
        let wire = failure.demand.wire;
        let mut phases: Vec<usize> = (0..failure.period).filter(|&phase| !self.values[phase].of(wire)).collect();
        if failure.demand.is_always {
            phases.sort_by_key(|&phase| self.costs[phase][wire.gate()]);
            phases.truncate(1);
        }
        let mut pending: Vec<(Lit, usize)> = phases.into_iter().map(|phase| (wire, phase)).collect();
        let mut needed = Table::filled(Seen::default(), self.network.size());
        while let Some((wire, phase)) = pending.pop() {
            if std::mem::replace(&mut self.is_explained[phase][wire.gate()], true) {
                continue;
            }
            let values = &self.values[phase];
            match self.network.circuit.gate(wire) {
                Gate::False => {}
                Gate::Var(node) if self.is_held[node] => {}
                Gate::Var(node) => {
                    let is_on = values.of(wire.positive());
                    needed[node] = Seen { on: needed[node].on || is_on, off: needed[node].off || !is_on };
                    pending.push((self.network.rules[node], self.before(phase)));
                }
                Gate::And(a, b) if !values.of(a) || !values.of(b) => {
                    let effort =
                        |operand: &Lit| (!self.is_explained[phase][operand.gate()], self.costs[phase][operand.gate()]);
                    let cause = [a, b].into_iter().filter(|&operand| !values.of(operand)).min_by_key(effort);
                    pending.extend(cause.map(|operand| (operand, phase)));
                }
                Gate::And(a, b) | Gate::Xor(a, b) => pending.extend([(a, phase), (b, phase)]),
            }
        }
        needed
    }
}
