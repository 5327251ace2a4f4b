//! Free inputs.
//!
//! A free input is a node that never changes, however its rule is written: `a' = (a & b) | (a & !b)` is one. Nearly
//! every other node changes in one of a few hundred random states, so the solver is asked only about the rest.

use crate::ids::Table;
use crate::ir::{ComponentId, Model, Network, NodeId};
use crate::random::Random;
use crate::sat::{Answer, Conflicts, Encoder, Solver};
use crate::watch::{Stop, Watch};

/// The components that always keep their level. This decides what a result means, so it has no budget.
pub fn free_inputs(model: &Model, watch: &Watch) -> Result<Vec<ComponentId>, Stop> {
    let Model { network, levels, .. } = model;
    let mut candidates: Vec<ComponentId> = levels.components().collect();
    let mut random = Random::new(0);
    for round in 0..8 {
        let before = random_states(network, &mut random, round);
        let after = network.circuit.evaluate_words(|var| before[var]);
        candidates.retain(|&component| {
            let mut reaches = u64::MAX;
            for bit in levels.bits(component) {
                reaches &= before[bit];
                if after.of(network.rules[bit]) != reaches {
                    return false;
                }
            }
            true
        });
    }
    let mut inputs = Vec::new();
    for component in candidates {
        let bits: Vec<NodeId> = levels.bits(component).collect();
        if never_changes(network, &bits, watch)? {
            inputs.push(component);
        }
    }
    Ok(inputs)
}

/// For each variable, its values in 64 random states. The share that are on depends on `round`.
pub fn random_states(network: &Network, random: &mut Random, round: usize) -> Table<NodeId, u64> {
    let mut words = Table::filled(0, network.variables());
    for word in words.iter_mut() {
        *word = random.skewed_word(round);
    }
    words
}

/// `bits` are those of one component.
fn never_changes(network: &Network, bits: &[NodeId], watch: &Watch) -> Result<bool, Stop> {
    for (place, &bit) in bits.iter().enumerate() {
        if place == 0 && network.is_input(bit) {
            continue;
        }
        let mut solver = Solver::new(watch);
        let mut encoder = Encoder::new(&network.circuit);
        let after = encoder.encode(network.rules[bit], &mut solver);
        // The level reaches this bit's threshold before the update or after it, but not both times.
        let mut not_both = vec![!after];
        for &needed in &bits[..=place] {
            let before = encoder.var(needed, &mut solver);
            solver.add([before, after]);
            not_both.push(!before);
        }
        solver.add(not_both);
        match solver.solve([], Conflicts::Unlimited) {
            Answer::Unsatisfiable => {}
            Answer::Satisfiable => return Ok(false),
            Answer::Unknown => return Err(watch.reason()),
        }
    }
    Ok(true)
}
