//! Output functions: what an acyclic module computes, in terms of its inputs' past alone.
//!
//! A node is its rule one update earlier. Putting that in for each node again and again must end, since there is no
//! cycle, and leaves only delayed inputs. With `a' = α; b' = a & α`, `b` is `a & α` one update ago, and so it is `α`
//! two updates ago and `α` one update ago. The notion is that of Perrot, Perrotin and Sené.

use rustc_hash::FxHashMap;

use super::AcyclicModule;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, Network, NodeId};
use crate::limits;
use crate::sat::{Conflicts, Witness, find_witness};
use crate::watch::Watch;

/// Input number `input` as it was `delay` updates ago.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Delayed {
    pub input: usize,
    pub delay: usize,
}

/// A circuit over delayed inputs. Several modules can share it, to be compared.
#[derive(Default)]
pub struct OutputFunctions {
    pub circuit: Circuit,
    pub variables: Table<NodeId, Delayed>,
    /// After this many updates, no output remembers the state that its module started in.
    pub longest_delay: usize,
    known: FxHashMap<Delayed, NodeId>,
}

impl OutputFunctions {
    pub const TOO_LARGE: &str = "the output functions are past the limit of 50,000,000 gates";

    pub fn delayed(&mut self, delayed: Delayed) -> Lit {
        let var = *self.known.entry(delayed).or_insert_with(|| self.variables.push(delayed));
        self.circuit.var(var)
    }

    /// The functions of the output nodes and then of the probes, or `None` past the limit on gates.
    pub fn of_module(&mut self, module: &AcyclicModule) -> Option<Vec<Lit>> {
        let network = &module.network;
        let rules: Vec<Lit> = module.outputs.iter().map(|&output| network.rules[output]).collect();
        let probed: Vec<Lit> = network.probes.iter().map(|probe| probe.wire).collect();
        Some([self.of_wires(network, &rules, 1)?, self.of_wires(network, &probed, 0)?].concat())
    }

    /// The values that wires of an acyclic module had `delay` updates ago. There is one
    /// copy of each gate for each delay at which it is needed.
    pub fn of_wires(&mut self, module: &Network, wires: &[Lit], delay: usize) -> Option<Vec<Lit>> {
        let levels = gates_by_delay(module, wires)?;
        self.longest_delay = self.longest_delay.max((delay + levels.len()).saturating_sub(1));
        let read = |copies: &FxHashMap<GateId, Lit>, lit: Lit| copies[&lit.gate()] ^ lit.is_negated();
        let mut earlier = FxHashMap::default();
        for (depth, level) in levels.into_iter().enumerate().rev() {
            let mut copies = FxHashMap::default();
            for id in level {
                let copy = match module.circuit.gates()[id] {
                    Gate::False => Lit::FALSE,
                    Gate::Var(var) => match var.index().checked_sub(module.size()) {
                        Some(input) => self.delayed(Delayed { input, delay: delay + depth }),
                        None => read(&earlier, module.rules[var]),
                    },
                    Gate::And(a, b) => self.circuit.and(read(&copies, a), read(&copies, b)),
                    Gate::Xor(a, b) => self.circuit.xor(read(&copies, a), read(&copies, b)),
                };
                copies.insert(id, copy);
            }
            earlier = copies;
        }
        Some(wires.iter().map(|&wire| read(&earlier, wire)).collect())
    }

    /// Values of the variables at which some pair differs.
    pub fn difference(&mut self, left: &[Lit], right: &[Lit], budget: Conflicts, watch: &Watch) -> Witness {
        let mut differences = Vec::with_capacity(left.len());
        for (&a, &b) in left.iter().zip(right) {
            differences.push(self.circuit.xor(a, b));
        }
        let some_differs = self.circuit.any(differences);
        find_witness(&self.circuit, some_differs, self.variables.len(), budget, watch)
    }

    /// The functions as the rules of a network, so that they can be minimised and analysed as rules are.
    pub fn as_rules(&self, functions: &[Lit]) -> Network {
        let mut network = Network::new(self.circuit.clone(), functions.iter().copied().collect());
        network.open_inputs = self.variables.len().saturating_sub(functions.len());
        network
    }
}

/// The gates that `wires` need at this update, then those that they need one update earlier, and so on.
/// `None` past the limit on gates.
fn gates_by_delay(module: &Network, wires: &[Lit]) -> Option<Vec<Vec<GateId>>> {
    let mut cones = Cones::new(&module.circuit);
    let mut levels = Vec::new();
    let mut gates = 0;
    let mut needed = wires.to_vec();
    while !needed.is_empty() {
        let level = cones.gates(needed);
        gates += level.len();
        if gates > limits::GATES {
            return None;
        }
        let nodes_read = cones.vars(&level).into_iter().filter(|&var| module.is_node(var));
        needed = nodes_read.map(|node| module.rules[node]).collect();
        levels.push(level);
    }
    Some(levels)
}

impl AcyclicModule {
    pub fn is_proved_equal_to(&self, other: &Self, watch: &Watch) -> bool {
        matches!(self.difference_from(other, watch), Witness::Impossible)
    }

    pub(super) fn is_proved_to_differ_from(&self, other: &Self) -> bool {
        matches!(self.difference_from(other, &Watch::default()), Witness::Found(_))
    }

    fn difference_from(&self, other: &Self, watch: &Watch) -> Witness {
        let mut functions = OutputFunctions::default();
        let Some(own) = functions.of_module(self) else { return Witness::Unknown };
        let Some(others) = functions.of_module(other) else { return Witness::Unknown };
        functions.difference(&own, &others, Conflicts::AtMost(100_000), watch)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_node_on_a_path_adds_one_to_the_delay() {
        let mut circuit = Circuit::default();
        let [a, input] = [0, 2].map(|var| circuit.var(NodeId::new(var)));
        let rules = vec![input, circuit.and(a, input)];
        let network = Network { open_inputs: 1, ..Network::new(circuit, rules.into()) };
        let mut functions = OutputFunctions::default();
        let outputs = functions.of_module(&AcyclicModule { network, outputs: vec![NodeId::new(1)] });
        let [last, before_last] = [1, 2].map(|delay| functions.delayed(Delayed { input: 0, delay }));
        assert_eq!(outputs, Some(vec![functions.circuit.and(last, before_last)]));
        assert_eq!(functions.longest_delay, 2);
    }
}
