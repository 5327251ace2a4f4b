//! The joint values that a group of nodes can take after an update.
//!
//! With `a' = x & y; b' = x | y`, the value in which only `a` is on never occurs. Random states show most of the values
//! that do, and cheaply rule out nearly every group. For a group that is left, the solver is asked for a value that has
//! not been seen, until it proves that there is none or more than half have turned up.

use super::{Classes, MOST_NEIGHBOURS, Redundancy, Wiring};
use crate::ids::Table;
use crate::ir::{NodeId, bit, pack_bits};
use crate::random::Random;
use crate::sat::{Answer, Conflicts, Encoder, Solver};
use crate::watch::Watch;

const WORDS: usize = 16;
const BUDGET: Conflicts = Conflicts::AtMost(500);

/// One bit for each random state.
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
        let mut samples = Table::filled([0; WORDS], network.size());
        for round in 0..WORDS {
            let values = network.circuit.evaluate_words(|_| random.skewed_word(round));
            for (node, &rule) in network.rules.entries() {
                samples[node][round] = values.of(rule);
            }
        }
        Self { wiring, samples, proofs_left: 200 }
    }

    /// Calls `found` with each joint value that occurs in the samples, in order.
    fn visit_sampled(&self, group: &[NodeId], mut found: impl FnMut(usize)) {
        self.visit_among(group, [u64::MAX; WORDS], 0, &mut found);
    }

    /// `among` marks the samples in which the nodes after `group` have the bits of `value`.
    fn visit_among(&self, group: &[NodeId], among: Samples, value: usize, found: &mut impl FnMut(usize)) {
        let Some((&last, rest)) = group.split_last() else {
            found(value);
            return;
        };
        let is_on = &self.samples[last];
        let when_off: Samples = std::array::from_fn(|word| among[word] & !is_on[word]);
        if when_off != [0; WORDS] {
            self.visit_among(rest, when_off, value, found);
        }
        let when_on: Samples = std::array::from_fn(|word| among[word] & is_on[word]);
        if when_on != [0; WORDS] {
            self.visit_among(rest, when_on, value | (1 << rest.len()), found);
        }
    }
}

impl Redundancy for JointValues<'_> {
    /// The nodes that share a regulator with `node`, those of the least read regulators first.
    fn neighbours(&self, node: NodeId) -> Vec<NodeId> {
        let mut shared: Vec<&Vec<NodeId>> =
            self.wiring.supports[node].iter().map(|&var| &self.wiring.readers[var]).collect();
        shared.sort_by_key(|readers| readers.len());
        shared.into_iter().flatten().copied().take(4 * MOST_NEIGHBOURS).collect()
    }

    fn estimate(&mut self, group: &[NodeId]) -> usize {
        let mut count = 0;
        self.visit_sampled(group, |_| count += 1);
        count
    }

    fn classes(&mut self, group: &[NodeId]) -> Option<Classes> {
        if self.proofs_left == 0 {
            return None;
        }
        self.proofs_left -= 1;
        let Wiring { network, .. } = self.wiring;
        let mut solver = Solver::new(&Watch::default());
        let mut encoder = Encoder::new(&network.circuit);
        let mut wires = Vec::with_capacity(group.len());
        for &node in group {
            wires.push(encoder.encode(network.rules[node], &mut solver));
        }
        let mut classes = vec![None; 1 << group.len()];
        let mut new_values = Vec::new();
        self.visit_sampled(group, |value| new_values.push(value));
        let mut seen = new_values.len();
        while seen <= classes.len() / 2 {
            for value in new_values.drain(..) {
                classes[value] = Some(value as u8);
                let differs_from_value = wires.iter().enumerate().map(|(place, &wire)| wire ^ bit(value, place));
                solver.add(differs_from_value);
            }
            match solver.solve([], BUDGET) {
                Answer::Unsatisfiable => return Some(classes),
                Answer::Unknown => return None,
                Answer::Satisfiable => {}
            }
            new_values.push(pack_bits(wires.iter().map(|&wire| solver.value(wire))));
            seen += 1;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::{Circuit, Lit, Network};

    #[test]
    fn the_solver_finds_a_value_that_the_samples_miss() {
        let mut circuit = Circuit::default();
        let mut needle = Lit::TRUE;
        for node in 0..40 {
            let var = circuit.var(NodeId::new(node));
            needle = circuit.and(needle, var ^ (node % 2 == 0));
        }
        let network = Network::new(circuit, vec![needle; 40].into());
        let wiring = Wiring::new(&network);
        let mut values = JointValues::new(&wiring);
        let group = [0, 1].map(NodeId::new);
        assert_eq!(values.estimate(&group), 1);
        assert_eq!(values.classes(&group), Some(vec![Some(0), None, None, Some(3)]));
    }
}
