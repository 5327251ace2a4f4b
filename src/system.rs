//! A network with its levels and its update mode: all that decides where a state can go.
//!
//! The step is defined here, on one state and on 128 at once. `engines::sets` and `engines::bdd` take it on sets of states.

use std::borrow::Cow;

use crate::ids::Id;
use crate::ir::{ComponentId, Level, Levels, Lit, Mode, Network, NodeId, Probe, Role, State};
use crate::jit::{Compilation, Stepper};
use crate::passes::Keeps;
use crate::watch::{Limit, Stop};

/// Under a schedule, the network is one whole step of it.
#[derive(Clone)]
pub struct System<'a> {
    pub network: Cow<'a, Network>,
    /// They say which states are real, and which bits are updated together.
    pub levels: Levels,
    pub mode: Mode,
    /// Whether an asynchronous step can change several bits. If not, each bit may be taken for a node of its own.
    pub has_jumps: bool,
}

impl<'a> System<'a> {
    /// Each bit is a node of its own.
    pub fn of_bits(network: &'a Network, mode: Mode) -> Self {
        Self { levels: Levels::boolean(network.size()), network: Cow::Borrowed(network), mode, has_jumps: false }
    }

    pub fn parallel(network: &'a Network) -> Self {
        Self::of_bits(network, Mode::Deterministic)
    }

    /// The same mode, for a network that passes have made of this one. Its nodes are bits.
    pub fn reduced_to<'b>(&self, network: &'b Network) -> System<'b> {
        System::of_bits(network, self.mode)
    }

    /// The same levels and mode, with other rules or probes.
    pub fn with_network<'b>(&self, network: Cow<'b, Network>) -> System<'b> {
        System { network, levels: self.levels.clone(), mode: self.mode, has_jumps: self.has_jumps }
    }

    /// The system of `network`, whose nodes are the `kept` bits of this one. Those hold their components whole.
    pub fn part<'b>(&self, network: Cow<'b, Network>, kept: &[NodeId]) -> System<'b> {
        System { network, levels: self.levels.of_bits(kept), mode: self.mode, has_jumps: self.has_jumps }
    }

    pub fn into_owned(self) -> System<'static> {
        System { network: Cow::Owned(self.network.into_owned()), ..self }
    }

    /// Whether its attractors are cycles.
    pub fn is_deterministic(&self) -> bool {
        self.mode == Mode::Deterministic
    }

    /// What a pass must keep for the attractors to stay the same.
    pub fn for_attractors(&self) -> Keeps {
        if self.is_deterministic() { Keeps::Cycles } else { Keeps::Attractors }
    }

    /// The other states that an asynchronous step of one of the `free` components leads to.
    pub fn asynchronous_successors(&self, state: &State, free: &[ComponentId]) -> impl Iterator<Item = State> {
        let updated = self.network.update(state);
        free.iter().filter_map(move |&component| {
            let level = self.levels.level(&updated, component);
            if level == self.levels.level(state, component) {
                return None;
            }
            let mut next = state.clone();
            self.levels.set(&mut next, component, level);
            Some(next)
        })
    }

    /// Every state that is a step from `state`. A fixed point is its own successor. The mode is not permissive.
    pub fn successors(&self, state: &State) -> Vec<State> {
        let updated = self.network.update(state);
        if self.is_deterministic() || updated == *state {
            vec![updated]
        } else {
            self.towards(state, &updated).collect()
        }
    }

    /// `state` with one component as it is in `updated`, for each in which they differ.
    pub fn towards(&self, state: &State, updated: &State) -> impl Iterator<Item = State> {
        let mut last = None;
        let differing = state.differences(updated).map(|bit| self.levels.owner(bit));
        differing.filter(move |&component| last.replace(component) != Some(component)).map(|component| {
            let mut next = state.clone();
            self.levels.set(&mut next, component, self.levels.level(updated, component));
            next
        })
    }

    /// The components that feed a cycle or one of `wires`. The others have no say in what those do.
    pub fn deciding(&self, wires: &[Lit]) -> Vec<ComponentId> {
        let mut network = Network::clone(&self.network).unobserved();
        network.probes.extend(wires.iter().map(|&wire| Probe { role: Role::Sometimes, wire }));
        let whole = self.levels.all_bits(&Vec::from_iter(self.levels.multi_valued()));
        let is_trailing = network.membership(&network.trailing_nodes(&whole));
        self.levels.components().filter(|&component| !is_trailing[self.levels.first_bit(component)]).collect()
    }

    pub fn sweep_order(&self) -> Vec<ComponentId> {
        let first_bits =
            self.network.regulators_first().into_iter().filter(|&bit| self.levels.threshold_of(bit) == Level::ON);
        first_bits.map(|bit| self.levels.owner(bit)).collect()
    }

    /// The step of 128 states at once.
    ///
    /// Unless the mode is deterministic, it is a *sweep*, which offers each component its update in turn. Two more nodes for
    /// each component, after the network's own, say whether it may rise and whether it may fall. So sweeps can follow any
    /// asynchronous path.
    pub fn stepper(&self, compilation: Compilation) -> Result<Stepper, Stop> {
        if self.is_deterministic() {
            return Ok(Stepper::new(&self.network, compilation));
        }
        let mut sweep = Network::clone(&self.network).unobserved();
        for component in self.levels.components() {
            let [may_rise, may_fall] = [(); 2].map(|()| {
                let permission = sweep.circuit.var(NodeId::new(sweep.size()));
                sweep.rules.push(permission);
                permission
            });
            for bit in self.levels.bits(component) {
                let [present, rule] = [sweep.circuit.var(bit), sweep.rules[bit]];
                let [stays_on, turns_on] = [sweep.circuit.or(rule, !may_fall), sweep.circuit.and(rule, may_rise)];
                sweep.rules[bit] = sweep.circuit.select(present, stays_on, turns_on);
            }
        }
        let substeps: Vec<Vec<NodeId>> =
            self.sweep_order().into_iter().map(|it| self.levels.bits(it).collect()).collect();
        if !sweep.can_compose(&substeps) {
            return Err(Stop::PastLimit(Limit::GatesInSweep));
        }
        Ok(Stepper::new(&sweep.composed(&substeps), compilation))
    }
}
