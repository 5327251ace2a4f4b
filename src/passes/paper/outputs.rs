//! Output functions: what an acyclic module computes, in terms of its inputs' past alone.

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
    pub fn delayed(&mut self, delayed: Delayed) -> Lit {
        let var = *self.known.entry(delayed).or_insert_with(|| self.variables.push(delayed));
        self.circuit.var(var)
    }

    /// The functions of the output nodes, or `None` past the limit on gates.
    pub fn of_module(&mut self, module: &AcyclicModule) -> Option<Vec<Lit>> {
        let rules: Vec<Lit> = module.outputs.iter().map(|&output| module.network.rules[output]).collect();
        self.of_wires(&module.network, &rules, 1)
    }

    /// The values that wires of an acyclic module had `delay` updates ago. There is one
    /// copy of each gate for each delay at which it is needed.
    pub fn of_wires(&mut self, module: &Network, wires: &[Lit], delay: usize) -> Option<Vec<Lit>> {
        let (mut cones, mut levels) = (Cones::new(&module.circuit), Vec::new());
        let (mut needed, mut gates) = (wires.to_vec(), 0);
        while !needed.is_empty() {
            let level = cones.gates(needed);
            needed = cones
                .vars(&level)
                .into_iter()
                .filter(|&var| module.is_node(var))
                .map(|node| module.rules[node])
                .collect();
            gates += level.len();
            if gates > limits::GATES {
                return None;
            }
            levels.push(level);
        }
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
        let differences: Vec<Lit> = left.iter().zip(right).map(|(&a, &b)| self.circuit.xor(a, b)).collect();
        let some = self.circuit.any(differences);
        find_witness(&self.circuit, some, self.variables.len(), budget, watch)
    }

    /// The functions as the rules of a network, so that they can be minimised and analysed as rules are.
    pub fn as_rules(&self, functions: &[Lit]) -> Network {
        let mut network = Network::new(self.circuit.clone(), functions.iter().copied().collect());
        network.open_inputs = self.variables.len().saturating_sub(functions.len());
        network
    }
}

pub(super) fn provably_differ(a: &AcyclicModule, b: &AcyclicModule) -> bool {
    let mut functions = OutputFunctions::default();
    let (Some(a), Some(b)) = (functions.of_module(a), functions.of_module(b)) else { return false };
    matches!(functions.difference(&a, &b, Conflicts::AtMost(100_000), &Watch::default()), Witness::Found(_))
}
