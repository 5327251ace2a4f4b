//! Lower bounds on the nodes of any module with the same output functions, by counting.
//!
//! Put a module's nodes in an order in which each reads only earlier ones. After the same last d inputs, the first d
//! nodes have the same values. And the last k nodes have no say in anything k updates later. So if c histories end with
//! the same d inputs, and their outputs can still differ k updates later, there are d + k + log2 c nodes. A delay of 3
//! is the case d = 0, k = 2, c = 2. Besides, c histories that give the same outputs now and different ones later need
//! log2 c nodes that are no outputs.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{Automaton, Machine, Partition, StateId};
use super::simulation::Simulation;
use super::steps::Steps;
use crate::ids::{Id, ids};
use crate::ir::State;
use crate::passes::paper::AcyclicModule;
use crate::random::Random;

fn bits_for(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}

pub fn of_machine(machine: &Machine, steps: &mut Steps) -> usize {
    let automaton = &machine.minimal;
    let mut alike: FxHashMap<u64, usize> = FxHashMap::default();
    for &outputs in machine.outputs.iter() {
        *alike.entry(outputs).or_default() += 1;
    }
    let mut bound = machine.output_count() + bits_for(alike.into_values().max().unwrap_or(1));
    let images = largest_images(automaton);
    let mut partition = Partition::by(0..automaton.size());
    let mut ahead = 0;
    while partition.size > 1 {
        for (behind, image) in images.iter().enumerate() {
            let blocks: FixedBitSet = image.ones().map(|state| partition.blocks[StateId::new(state)].index()).collect();
            if blocks.count_ones(..) > 1 {
                bound = bound.max(behind + ahead + bits_for(blocks.count_ones(..)));
            }
        }
        steps.spend_operations(automaton.size() * (3 * automaton.letters + 30));
        partition = automaton.before(&partition);
        ahead += 1;
    }
    bound
}

/// For each d, the states that some d letters can lead to, while those are several. Each letter leaves as many as any can.
pub fn largest_images(automaton: &Automaton) -> Vec<FixedBitSet> {
    let mut images = Vec::new();
    let mut image: FixedBitSet = (0..automaton.size()).collect();
    while image.count_ones(..) > 1 {
        let after = |letter| image.ones().map(|state| automaton.next(StateId::new(state), letter).index()).collect();
        let largest = ids(automaton.letters).map(after).max_by_key(|next: &FixedBitSet| next.count_ones(..));
        images.push(std::mem::replace(&mut image, largest.unwrap_or_default()));
    }
    images
}

/// The same from a few runs, for a module of any size. The lanes have much the same past, and the same future.
pub fn of_runs(module: &AcyclicModule, steps: &mut Steps) -> usize {
    const RUNS: usize = 8;
    let mut bound = module.outputs.len();
    let mut random = Random::new(0);
    for run in 0..RUNS {
        let mut simulation = Simulation::new(&module.network);
        if !steps.cover(2 * simulation.work_to_forget()) {
            break;
        }
        steps.spend_operations(2 * simulation.work_to_forget());
        for _ in 0..simulation.depth {
            simulation.update(|| {
                let noise = (0..=run).fold(u64::MAX, |noise, _| noise & random.word());
                u64::from(random.bit()).wrapping_neg() ^ noise
            });
        }
        let lane_of = |words: &[u64], lane: usize| State::from_iter(words.iter().map(|word| (word >> lane) & 1 == 1));
        let present = Vec::from_iter(module.outputs.iter().map(|&output| simulation.nodes[output]));
        let mut future = Vec::new();
        for ahead in 0..simulation.depth {
            let mut seen = Vec::from_iter(module.outputs.iter().map(|&output| simulation.nodes[output]));
            seen.extend(simulation.update(|| u64::from(random.bit()).wrapping_neg()));
            seen.retain(|&word| word != 0 && word != u64::MAX);
            if !seen.is_empty() {
                bound = bound.max(ahead + 1);
            }
            future.extend(seen);
        }
        let mut futures: FxHashMap<State, FxHashSet<State>> = FxHashMap::default();
        for lane in 0..64 {
            futures.entry(lane_of(&present, lane)).or_default().insert(lane_of(&future, lane));
        }
        bound = bound.max(module.outputs.len() + bits_for(futures.values().map(FxHashSet::len).max().unwrap_or(1)));
    }
    bound
}
