//! Exact synthesis of small modules. The solver chooses every node's truth table, and
//! each input sequence on which its choice is wrong becomes a constraint on the next.

use super::outputs::Delayed;
use super::{AcyclicModule, OutputFunctions};
use crate::ids::{Id, ids};
use crate::ir::{Circuit, Lit, Network, NodeId, State};
use crate::logic::{Sign, Truth, minimise_rules, regulators, resynthesise};
use crate::sat::{Answer, Conflicts, SatLit, Solver, Witness};
use crate::watch::Watch;

const MOST_NODES: usize = 6;
const MOST_INPUTS: usize = 4;
const MOST_EXAMPLES: usize = 80;
const BUDGET: Conflicts = Conflicts::AtMost(1_000);

enum Attempt {
    Found(AcyclicModule),
    Impossible,
    OutOfBudget,
}

/// A smaller module if one was found, and whether the best one known is proved smallest.
pub fn minimise(module: &AcyclicModule, watch: &Watch) -> (Option<AcyclicModule>, bool) {
    let (size, inputs) = (module.network.size(), module.network.open_inputs);
    if size <= module.outputs.len() || size > 4 * MOST_NODES {
        return (None, size <= module.outputs.len());
    }
    let mut functions = OutputFunctions::default();
    let Some(targets) = functions.of_module(module) else { return (None, false) };
    // Each output is a node, and a delay of d takes d nodes.
    let influences = regulators(&functions.as_rules(&targets), watch);
    let delays = influences
        .iter()
        .flatten()
        .filter(|(_, sign)| *sign != Sign::Undecided)
        .map(|&(var, _)| functions.variables[var].delay);
    let least = delays.max().unwrap_or(0).max(module.outputs.len());
    let mut best: Option<AcyclicModule> = None;
    for nodes in (least..size).rev().filter(|&nodes| nodes <= MOST_NODES && inputs <= MOST_INPUTS) {
        let is_next_size = nodes + 1 == best.as_ref().map_or(size, |best| best.network.size());
        match Sketch::new(nodes, inputs, targets.len(), watch).complete(&mut functions, &targets, watch) {
            Attempt::Found(found) => best = Some(found),
            Attempt::Impossible => return (best, is_next_size),
            Attempt::OutOfBudget => break,
        }
    }
    let is_minimal = best.as_ref().map_or(size, |best| best.network.size()) <= least;
    (best, is_minimal)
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
        let tables = (0..nodes).map(|node| solver.fresh_many(1 << (inputs + node))).collect();
        let is_output: Vec<Vec<SatLit>> = (0..outputs).map(|_| solver.fresh_many(nodes)).collect();
        for (output, choices) in is_output.iter().enumerate() {
            solver.add(choices.iter().copied());
            for earlier in &is_output[..output] {
                choices.iter().zip(earlier).for_each(|(&a, &b)| solver.add([!a, !b]));
            }
        }
        Self { solver, inputs, tables, is_output }
    }

    fn complete(mut self, functions: &mut OutputFunctions, targets: &[Lit], watch: &Watch) -> Attempt {
        for _ in 0..MOST_EXAMPLES {
            match self.solver.solve([], BUDGET) {
                Answer::Unsatisfiable => return Attempt::Impossible,
                Answer::Unknown => break,
                Answer::Satisfiable => {}
            }
            let guess = self.guess();
            match functions.of_module(&guess).map(|guessed| functions.difference(&guessed, targets, BUDGET, watch)) {
                Some(Witness::Impossible) => return Attempt::Found(guess),
                Some(Witness::Found(history)) => self.learn(&history, functions, targets),
                _ => break,
            }
        }
        Attempt::OutOfBudget
    }

    fn guess(&self) -> AcyclicModule {
        let (mut circuit, nodes) = (Circuit::default(), self.tables.len());
        let var = |circuit: &mut Circuit, place: usize| {
            circuit.var(NodeId::new(place.checked_sub(self.inputs).unwrap_or(nodes + place)))
        };
        let table = |node: usize| Truth::from_rows(self.inputs + node, |row| self.solver.value(self.tables[node][row]));
        let rules = (0..nodes).map(|node| resynthesise(&table(node)).apply(&mut circuit, var)).collect();
        let chosen = |choices: &Vec<SatLit>| {
            ids(nodes).find(|node: &NodeId| self.solver.value(choices[node.index()])).expect("each output has a node")
        };
        let network = minimise_rules(&Network { open_inputs: self.inputs, ..Network::new(circuit, rules) });
        AcyclicModule { network, outputs: self.is_output.iter().map(chosen).collect() }
    }

    /// Requires the right outputs after the inputs that `history` gives.
    fn learn(&mut self, history: &State, functions: &OutputFunctions, targets: &[Lit]) {
        let mut values: Vec<SatLit> = Vec::new();
        for delay in (1..=self.tables.len()).rev() {
            let on = functions.variables.entries().filter(|&(var, delayed)| delayed.delay == delay && history.get(var));
            let input_bits = on.fold(0, |bits, (_, Delayed { input, .. })| bits | 1 << input);
            // One more node has forgotten the start after each update.
            let next = self.solver.fresh_many(values.len() + 1);
            for (node, &value) in next.iter().enumerate() {
                for earlier in 0..1 << node {
                    let entry = self.tables[node][input_bits | earlier << self.inputs];
                    let elsewhere =
                        values[..node].iter().enumerate().map(|(bit, &lit)| lit ^ (earlier >> bit & 1 == 1));
                    self.solver.add(elsewhere.clone().chain([!entry, value]));
                    self.solver.add(elsewhere.chain([entry, !value]));
                }
            }
            values = next;
        }
        let wanted = functions.circuit.evaluate(|var| history.get(var));
        for (choices, &target) in self.is_output.iter().zip(targets) {
            choices
                .iter()
                .zip(&values)
                .for_each(|(&chosen, &value)| self.solver.add([!chosen, value ^ !wanted.of(target)]));
        }
    }
}
