//! The part of a model that bears on a goal, and the mutations that can be made in it.
//!
//! The search holds nodes between steps, but under a schedule a held node must keep its value within a step too. So there each
//! mutation gets a *switch*: a node that is off unless it is held on, and that overrides the rule of the mutated one.

use rustc_hash::FxHashMap;

use crate::engines::Context;
use crate::ids::{Table, define_id};
use crate::ir::{Frequency, Lit, Mode, Network, NodeId};
use crate::jit::{Compilation, Stepper};
use crate::passes::{Keeps, Purpose, Reduction};
use crate::study::{Mutant, Mutation, Subject};

define_id!(
    /// A mutation that the search may make.
    Choice
);

pub struct Candidate {
    pub mutation: Mutation,
    /// Those of its bits, or of its switches, that bear on the goal, with their values.
    pub bits: Vec<(NodeId, bool)>,
}

/// One thing that every attractor must do.
#[derive(Clone, Copy)]
pub struct Demand {
    /// Whether the wire must always be true, and not just sometimes.
    pub is_always: bool,
    pub wire: Lit,
}

impl Demand {
    /// Those of the network's condition.
    pub fn all(network: &Network) -> Vec<Self> {
        let sometimes = network.sometimes_required().map(|wire| Self { is_always: false, wire });
        sometimes.chain([Self { is_always: true, wire: network.invariant }]).collect()
    }

    /// The network whose wanted attractors are those that fail it.
    pub fn failed_in(self, network: &Network) -> Network {
        let mut network = network.clone();
        network.require(if self.is_always { Frequency::Sometimes } else { Frequency::Always }, !self.wire);
        network
    }
}

pub struct Problem {
    /// The nodes upstream of the goal. Its attractors are those of the model, seen on these nodes.
    pub network: Network,
    pub demands: Vec<Demand>,
    /// The same network, then a node for each demand that copies its wire.
    pub watched: Network,
    pub stepper: Stepper,
    pub candidates: Table<Choice, Candidate>,
    pub mode: Mode,
}

impl Problem {
    pub fn new(subject: &Subject, mutations: &[Mutation], context: &Context) -> Self {
        let mut free = subject.free_rules().into_owned();
        let mut all_candidates = candidates_of(subject, mutations);
        if subject.model.update.has_substeps() {
            let switches = add_switches(&mut free, &mut all_candidates);
            let mut substeps = subject.free_substeps();
            substeps.push(switches);
            free = free.composed(&substeps);
        }
        let free = Reduction::run(free, &context.settings.plan, Purpose::Search(Keeps::Update), &context.watch).network;
        let mut kept = free.upstream(free.observed());
        kept.sort_unstable();
        let network = free.restricted(&kept, |_| false);
        let demands = Demand::all(&network);
        let network = network.unobserved();
        let mut watched = network.clone();
        for demand in &demands {
            watched.rules.push(demand.wire);
        }
        let places = free.renumbering(&kept);
        let mut candidates = Table::default();
        for Candidate { mutation, bits } in all_candidates {
            let bits: Vec<(NodeId, bool)> =
                bits.into_iter().filter_map(|(bit, value)| Some((places[bit]?, value))).collect();
            if !bits.is_empty() {
                candidates.push(Candidate { mutation, bits });
            }
        }
        Self {
            stepper: Stepper::new(&watched, Compilation::WHEN_IT_PAYS),
            network,
            demands,
            watched,
            candidates,
            mode: subject.model.update.mode(),
        }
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
}

/// Over the free bits.
fn candidates_of(subject: &Subject, mutations: &[Mutation]) -> Vec<Candidate> {
    let levels = &subject.model.levels;
    let places = subject.model.network.renumbering(&subject.free_bits());
    let mut candidates = Vec::new();
    for &(component, level) in mutations {
        let bits = levels.bits(component).filter_map(|bit| places[bit]).zip(level.bits(levels.highest(component)));
        candidates.push(Candidate { mutation: (component, level), bits: bits.collect() });
    }
    candidates
}

/// Makes each of `candidates` hold switches in place of bits, and returns all the switches.
fn add_switches(network: &mut Network, candidates: &mut [Candidate]) -> Vec<NodeId> {
    let first = network.size();
    let mut switches: FxHashMap<(NodeId, bool), NodeId> = FxHashMap::default();
    for held in candidates.iter_mut().flat_map(|candidate| &mut candidate.bits) {
        let (bit, value) = *held;
        let switch = *switches.entry(*held).or_insert_with(|| {
            let switch = network.rules.push(Lit::FALSE);
            let is_on = network.circuit.var(switch);
            network.rules[bit] = network.circuit.select(is_on, value.into(), network.rules[bit]);
            switch
        });
        *held = (switch, true);
    }
    network.nodes().skip(first).collect()
}
