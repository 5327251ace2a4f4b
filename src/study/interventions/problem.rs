//! The part of a model that bears on a goal, and the mutations that can be made in it.

use crate::engines::Context;
use crate::ids::{Id, Table, define_id};
use crate::ir::{Frequency, Lit, Network, NodeId};
use crate::jit::{Compilation, Stepper};
use crate::passes::{Purpose, Reduction};
use crate::study::{Mutant, Mutation, Subject};

define_id!(
    /// A mutation that the search may make.
    Choice
);

pub struct Candidate {
    pub mutation: Mutation,
    /// Those of its bits that bear on the goal, with their values.
    pub bits: Vec<(NodeId, bool)>,
}

/// One thing that every attractor must do.
#[derive(Clone, Copy)]
pub struct Demand {
    /// Whether the wire must always be true, and not just sometimes.
    pub is_always: bool,
    pub wire: Lit,
}

pub struct Problem {
    /// The nodes upstream of the goal. Its attractors are those of the model, seen on these nodes.
    pub network: Network,
    pub demands: Vec<Demand>,
    /// The same network, then a node for each demand that copies its wire.
    pub watched: Network,
    pub stepper: Stepper,
    pub candidates: Table<Choice, Candidate>,
}

impl Problem {
    pub fn new(subject: &Subject, mutations: &[Mutation], context: &Context) -> Self {
        let free = subject.free_network().into_owned();
        let free = Reduction::run(free, &context.settings.plan, Purpose::Mutants, &context.watch).network;
        let mut kept = free.upstream(free.observed());
        kept.sort_unstable();
        let network = free.restricted(&kept, |_| false);
        let mut demands: Vec<Demand> =
            network.sometimes_required().map(|wire| Demand { is_always: false, wire }).collect();
        demands.push(Demand { is_always: true, wire: network.invariant });
        let network = network.unobserved();
        let mut watched = network.clone();
        for demand in &demands {
            watched.rules.push(demand.wire);
        }
        let free_bits = subject.free_bits();
        let places =
            subject.model.network.renumbering(&kept.iter().map(|bit| free_bits[bit.index()]).collect::<Vec<_>>());
        let levels = &subject.model.levels;
        let mut candidates = Table::default();
        for &(component, level) in mutations {
            let values = levels.bits(component).zip(level.bits(levels.highest(component)));
            let bits: Vec<(NodeId, bool)> = values.filter_map(|(bit, value)| Some((places[bit]?, value))).collect();
            if !bits.is_empty() {
                candidates.push(Candidate { mutation: (component, level), bits });
            }
        }
        Self { stepper: Stepper::new(&watched, Compilation::WhenItPays), network, demands, watched, candidates }
    }

    pub fn held_bits(&self, set: &[Choice]) -> Vec<(NodeId, bool)> {
        set.iter().flat_map(|&choice| &self.candidates[choice].bits).copied().collect()
    }

    pub fn mutant(&self, set: &[Choice]) -> Mutant {
        let mut mutant: Mutant = set.iter().map(|&choice| self.candidates[choice].mutation).collect();
        mutant.sort_unstable();
        mutant
    }

    /// Each demand, with the node of [`Self::watched`] that copies it.
    pub fn watchers(&self) -> impl Iterator<Item = (Demand, NodeId)> {
        self.demands.iter().copied().zip(self.watched.nodes().skip(self.network.size()))
    }

    /// The network whose wanted attractors are those that fail `demand`.
    pub fn failing(&self, demand: Demand) -> Network {
        let mut network = self.network.clone();
        network.require(if demand.is_always { Frequency::Sometimes } else { Frequency::Always }, !demand.wire);
        network
    }
}
