//! Nodes that have the same output function. Random histories tell most apart, and the solver decides the rest.

use rustc_hash::FxHashMap;

use super::simulation::Simulation;
use super::steps::Steps;
use crate::ir::{Network, NodeId};
use crate::passes::paper::OutputFunctions;
use crate::random::Random;
use crate::sat::{Conflicts, Witness};

pub struct Twins {
    /// For each of the nodes, the place of the first that is proved to have its function.
    pub first: Vec<usize>,
    /// How many of those that are their own first could not be told from an earlier one.
    pub undecided: usize,
}

pub fn find_twins(network: &Network, nodes: &[NodeId], steps: &mut Steps) -> Twins {
    const UPDATES: usize = 8;
    let mut twins = Twins { first: (0..nodes.len()).collect(), undecided: 0 };
    let mut simulation = Simulation::new(network);
    if !steps.cover(simulation.work_to_forget()) {
        return Twins { undecided: nodes.len().saturating_sub(1), ..twins };
    }
    steps.spend_operations(simulation.work_to_forget());
    let mut random = Random::new(0);
    let mut samples = vec![Vec::new(); nodes.len()];
    for update in 1..simulation.depth + UPDATES {
        simulation.update(|| random.skewed_word(update));
        if update >= simulation.depth {
            for (sample, &node) in samples.iter_mut().zip(nodes) {
                sample.push(simulation.nodes[node]);
            }
        }
    }
    let mut alike: FxHashMap<Vec<u64>, Vec<usize>> = FxHashMap::default();
    for (place, sample) in samples.into_iter().enumerate() {
        let earlier = alike.entry(sample).or_default();
        let mut is_undecided = false;
        for &other in earlier.iter() {
            match difference(network, [nodes[other], nodes[place]], simulation.work_to_forget(), steps) {
                Witness::Impossible => twins.first[place] = other,
                Witness::Found(_) => continue,
                Witness::Unknown => is_undecided = true,
            }
            break;
        }
        if twins.first[place] == place {
            earlier.push(place);
            twins.undecided += usize::from(is_undecided);
        }
    }
    twins
}

fn difference(network: &Network, pair: [NodeId; 2], gates: usize, steps: &mut Steps) -> Witness {
    const CONFLICTS: i32 = 2_000;
    /// Copying and encoding a gate takes as long as evaluating this many.
    const OPERATIONS_PER_GATE: usize = 20;
    let [one, other] = pair.map(|node| network.rules[node]);
    if one == other {
        return Witness::Impossible;
    }
    if !steps.cover(gates * OPERATIONS_PER_GATE) {
        return Witness::Unknown;
    }
    let mut functions = OutputFunctions::default();
    let Some(pair) = functions.of_wires(network, &[one, other], 1) else { return Witness::Unknown };
    let witness = functions.difference(&pair[..1], &pair[1..], Conflicts::AtMost(CONFLICTS), &steps.watch);
    let conflicts = if matches!(witness, Witness::Unknown) { CONFLICTS as usize } else { 0 };
    steps.spend(50 + functions.circuit.size() + 20 * conflicts);
    witness
}
