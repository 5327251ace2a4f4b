//! Exact synthesis of small modules, guided by counterexamples.
//!
//! A sketch is a module of a given size whose truth tables are variables of the solver. The solver guesses them all,
//! and the guess is compared with the wanted output functions. If they differ on some history of the inputs, then the
//! sketch is run on that history in clauses and required to get it right, and the solver guesses again. A right module
//! meets every such requirement, so if no guess is left then no module of that size exists.
//!
//! Say the output must be `!α` as it was two updates ago. The guess `a' = α; b' = a` fails on the history `0 0`, so
//! every later guess gives 1 there. Sizes are tried downwards, until one is impossible or the budget runs out.

use super::{AcyclicModule, OutputFunctions};
use crate::ids::Id;
use crate::ir::{Circuit, Lit, Network, NodeId, State, bit};
use crate::logic::{Truth, minimise_rules, proved_essential, resynthesise};
use crate::sat::{Answer, Conflicts, SatLit, Solver, Witness};
use crate::watch::Watch;

const MOST_NODES: usize = 6;
const MOST_INPUTS: usize = 4;
const MOST_EXAMPLES: usize = 80;
const BUDGET: Conflicts = Conflicts::AtMost(1_000);

/// What came of looking for a module of one size.
enum Synthesis {
    Found(AcyclicModule),
    Impossible,
    OutOfBudget,
}

/// A smaller module if one was found, and whether the best one known is proved smallest.
pub fn minimise(module: &AcyclicModule, watch: &Watch) -> (Option<AcyclicModule>, bool) {
    let size = module.network.size();
    let inputs = module.network.open_inputs;
    if size <= module.outputs.len() {
        return (None, true);
    }
    if size > 4 * MOST_NODES {
        return (None, false);
    }
    let mut functions = OutputFunctions::default();
    let Some(targets) = functions.of_module(module) else { return (None, false) };
    // Each output is a node, and a delay of d takes d nodes.
    let least = longest_essential_delay(&functions, &targets, watch).max(module.outputs.len());
    if inputs > MOST_INPUTS {
        return (None, size <= least);
    }
    let mut best = None;
    let mut best_size = size;
    for nodes in (least..size.min(MOST_NODES + 1)).rev() {
        match Sketch::new(nodes, inputs, targets.len(), watch).complete(&mut functions, &targets, watch) {
            Synthesis::Found(found) => {
                best = Some(found);
                best_size = nodes;
            }
            Synthesis::Impossible => return (best, nodes + 1 == best_size),
            Synthesis::OutOfBudget => break,
        }
    }
    (best, best_size <= least)
}

/// The longest delay that some target is proved to depend on.
fn longest_essential_delay(functions: &OutputFunctions, targets: &[Lit], watch: &Watch) -> usize {
    let essential = proved_essential(&functions.as_rules(targets), watch);
    essential.into_iter().map(|var| functions.variables[var].delay).max().unwrap_or(0)
}

/// A module with unknown rules. Node `j` reads the inputs and the nodes before it.
struct Sketch {
    solver: Solver,
    inputs: usize,
    /// By node, then by row: the inputs are the low bits, and earlier nodes the high ones.
    tables: Vec<Vec<SatLit>>,
    /// By output, then by node: whether that node is the output.
    is_output: Vec<Vec<SatLit>>,
}

impl Sketch {
    fn new(nodes: usize, inputs: usize, outputs: usize, watch: &Watch) -> Self {
        let mut solver = Solver::new(watch);
        let mut tables = Vec::with_capacity(nodes);
        for node in 0..nodes {
            tables.push(solver.fresh_many(1 << (inputs + node)));
        }
        let mut is_output = Vec::with_capacity(outputs);
        for _ in 0..outputs {
            is_output.push(solver.fresh_many(nodes));
        }
        // Each output is some node, and no node is two outputs.
        for (output, choices) in is_output.iter().enumerate() {
            solver.add(choices.iter().copied());
            for earlier_choices in &is_output[..output] {
                for (&chosen, &chosen_earlier) in choices.iter().zip(earlier_choices) {
                    solver.add([!chosen, !chosen_earlier]);
                }
            }
        }
        Self { solver, inputs, tables, is_output }
    }

    fn complete(mut self, functions: &mut OutputFunctions, targets: &[Lit], watch: &Watch) -> Synthesis {
        for _ in 0..MOST_EXAMPLES {
            match self.solver.solve([], BUDGET) {
                Answer::Unsatisfiable => return Synthesis::Impossible,
                Answer::Unknown => break,
                Answer::Satisfiable => {}
            }
            let guess = self.guess();
            let Some(guessed) = functions.of_module(&guess) else { break };
            match functions.difference(&guessed, targets, BUDGET, watch) {
                Witness::Impossible => return Synthesis::Found(guess),
                Witness::Found(history) => self.learn(&history, functions, targets),
                Witness::Unknown => break,
            }
        }
        Synthesis::OutOfBudget
    }

    /// The module that the solver has just chosen.
    fn guess(&self) -> AcyclicModule {
        let nodes = self.tables.len();
        // A table has the inputs first, but a network has them last.
        let var_at = |circuit: &mut Circuit, place: usize| {
            let var = if place < self.inputs { nodes + place } else { place - self.inputs };
            circuit.var(NodeId::new(var))
        };
        let mut circuit = Circuit::default();
        let mut rules = Vec::with_capacity(nodes);
        for (node, rows) in self.tables.iter().enumerate() {
            let table = Truth::from_rows(self.inputs + node, |row| self.solver.value(rows[row]));
            rules.push(resynthesise(&table).apply(&mut circuit, var_at));
        }
        let network = minimise_rules(&Network { open_inputs: self.inputs, ..Network::new(circuit, rules.into()) });
        AcyclicModule { network, outputs: self.is_output.iter().map(|choices| self.chosen_node(choices)).collect() }
    }

    fn chosen_node(&self, choices: &[SatLit]) -> NodeId {
        let node = choices.iter().position(|&choice| self.solver.value(choice));
        NodeId::new(node.expect("each output has a node"))
    }

    /// Requires the right outputs after the inputs that `history` gives.
    fn learn(&mut self, history: &State, functions: &OutputFunctions, targets: &[Lit]) {
        let mut values: Vec<SatLit> = Vec::new();
        for delay in (1..=self.tables.len()).rev() {
            values = self.update(&values, inputs_at(delay, history, functions));
        }
        let wanted = functions.circuit.evaluate(|var| history.get(var));
        for (choices, &target) in self.is_output.iter().zip(targets) {
            for (&chosen, &value) in choices.iter().zip(&values) {
                let is_right = value ^ !wanted.of(target);
                self.solver.add([!chosen, is_right]);
            }
        }
    }

    /// The first nodes after an update, given their `values` before it. Each update makes one more node
    /// forget the state that the module started in, so the result is one longer.
    fn update(&mut self, values: &[SatLit], input_bits: usize) -> Vec<SatLit> {
        let next = self.solver.fresh_many(values.len() + 1);
        for (node, &value) in next.iter().enumerate() {
            for node_bits in 0..1 << node {
                let entry = self.tables[node][input_bits | (node_bits << self.inputs)];
                let in_another_row = values[..node].iter().enumerate().map(|(place, &lit)| lit ^ bit(node_bits, place));
                self.solver.add(in_another_row.clone().chain([!entry, value]));
                self.solver.add(in_another_row.chain([entry, !value]));
            }
        }
        next
    }
}

/// The inputs `delay` updates ago, one bit each.
fn inputs_at(delay: usize, history: &State, functions: &OutputFunctions) -> usize {
    let mut bits = 0;
    for (var, delayed) in functions.variables.entries() {
        if delayed.delay == delay && history.get(var) {
            bits |= 1 << delayed.input;
        }
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::passes::paper::outputs::provably_differ;

    #[test]
    fn two_nodes_do_for_a_delay_of_two() {
        let mut circuit = Circuit::default();
        let [a, b, input] = [0, 1, 3].map(|var| circuit.var(NodeId::new(var)));
        let rules = vec![input, !input, circuit.and(!a, b)];
        let network = Network { open_inputs: 1, ..Network::new(circuit, rules.into()) };
        let module = AcyclicModule { network, outputs: vec![NodeId::new(2)] };
        let (smaller, is_minimal) = minimise(&module, &Watch::default());
        let smaller = smaller.unwrap();
        assert_eq!(smaller.network.size(), 2);
        assert!(is_minimal);
        assert!(!provably_differ(&module, &smaller));
    }
}
