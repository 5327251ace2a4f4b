//! The joint values that a group of nodes can take after an update.

use super::{Classes, MOST_NEIGHBOURS, Redundancy, Wiring};
use crate::ids::Table;
use crate::ir::{NodeId, Words};
use crate::random::Random;
use crate::sat::{Answer, Conflicts, Encoder, Solver};
use crate::watch::Watch;

const WORDS: usize = 16;
type Samples = [u64; WORDS];

pub struct JointValues<'a> {
    wiring: &'a Wiring<'a>,
    samples: Table<NodeId, Samples>,
    /// Simulation misses rare values, and each such miss costs a solver.
    proofs_left: usize,
}

impl<'a> JointValues<'a> {
    pub fn new(wiring: &'a Wiring) -> Self {
        let Wiring { network, .. } = wiring;
        let mut random = Random::new(0);
        let runs: [Words; WORDS] =
            std::array::from_fn(|round| network.circuit.evaluate_words(|_| random.skewed_word(round)));
        let samples = network.rules.map(|&rule| std::array::from_fn(|round| runs[round].of(rule)));
        Self { wiring, samples, proofs_left: 200 }
    }

    /// Calls `found` with each joint value that occurs in the samples `among`.
    fn sampled(&self, group: &[NodeId], among: Samples, value: usize, found: &mut impl FnMut(usize)) {
        let Some((&last, rest)) = group.split_last() else { return found(value) };
        for (bit, flip) in [(0, !0), (1, 0)] {
            let narrowed: Samples = std::array::from_fn(|word| among[word] & (self.samples[last][word] ^ flip));
            if narrowed != [0; WORDS] {
                self.sampled(rest, narrowed, value | bit << rest.len(), found);
            }
        }
    }
}

impl Redundancy for JointValues<'_> {
    fn neighbours(&self, node: NodeId) -> Vec<NodeId> {
        let mut shared: Vec<&Vec<NodeId>> =
            self.wiring.supports[node].iter().map(|&var| &self.wiring.readers[var]).collect();
        shared.sort_by_key(|readers| readers.len());
        shared.into_iter().flatten().copied().take(4 * MOST_NEIGHBOURS).collect()
    }

    fn estimate(&mut self, group: &[NodeId]) -> usize {
        let mut count = 0;
        self.sampled(group, [!0; WORDS], 0, &mut |_| count += 1);
        count
    }

    fn classes(&mut self, group: &[NodeId]) -> Option<Classes> {
        self.proofs_left = self.proofs_left.checked_sub(1)?;
        let (mut solver, mut encoder) = (Solver::new(&Watch::default()), Encoder::new(&self.wiring.network.circuit));
        let wires: Vec<_> =
            group.iter().map(|&node| encoder.encode(self.wiring.network.rules[node], &mut solver)).collect();
        let (mut classes, mut fresh) = (vec![None; 1 << group.len()], Vec::new());
        self.sampled(group, [!0; WORDS], 0, &mut |value| fresh.push(value));
        while classes.iter().flatten().count() + fresh.len() <= classes.len() / 2 {
            for value in fresh.drain(..) {
                classes[value] = Some(value as u8);
                solver.add(wires.iter().enumerate().map(|(bit, &wire)| wire ^ (value >> bit & 1 == 1)));
            }
            match solver.solve([], Conflicts::AtMost(500)) {
                Answer::Satisfiable => {
                    fresh.push(wires.iter().rev().fold(0, |value, &wire| value << 1 | usize::from(solver.value(wire))))
                }
                Answer::Unsatisfiable => return Some(classes),
                Answer::Unknown => break,
            }
        }
        None
    }
}
