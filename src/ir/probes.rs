//! Wires that are watched all the way round each attractor.
//!
//! A probe asks only which values its wire takes on a cycle, not when. The passes keep that, since they keep the cycles.

use super::{Lit, Network, State, pack_bits};
use crate::ids::define_id;

define_id!(
    /// One of the wires by which attractors are counted apart.
    ReadoutId
);
define_id!(
    /// A bit of a free input. It keeps its number while the network is reduced and split.
    InputId
);

/// How often a wire is true on an attractor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frequency {
    Always,
    Sometimes,
    /// It is sometimes true and sometimes false.
    Oscillates,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// Only attractors on which the wire is sometimes true are wanted.
    Sometimes,
    /// A count is broken down by the values that the wire takes.
    Readout(ReadoutId),
    /// A count says at which values of the wire there are attractors. It never changes on one.
    Input(InputId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Probe {
    pub role: Role,
    pub wire: Lit,
}

/// The values that a wire takes on a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Seen {
    pub on: bool,
    pub off: bool,
}

impl Network {
    /// Narrows the attractors that are wanted.
    pub fn require(&mut self, frequency: Frequency, wire: Lit) {
        let sometimes = |wire| Probe { role: Role::Sometimes, wire };
        match frequency {
            Frequency::Always => self.invariant = self.circuit.and(self.invariant, wire),
            Frequency::Sometimes => self.probes.push(sometimes(wire)),
            Frequency::Oscillates => self.probes.extend([sometimes(wire), sometimes(!wire)]),
        }
    }

    /// The wires that must be true at some time.
    pub fn sometimes_required(&self) -> impl Iterator<Item = Lit> {
        self.probes.iter().filter(|probe| probe.role == Role::Sometimes).map(|probe| probe.wire)
    }

    /// Whether some attractors may not be wanted.
    pub fn has_condition(&self) -> bool {
        self.invariant != Lit::TRUE || self.sometimes_required().next().is_some()
    }

    /// Whether a count is to be broken down.
    pub fn has_breakdown(&self) -> bool {
        self.probes.iter().any(|probe| probe.role != Role::Sometimes)
    }

    /// The same rules, with no condition and no probe.
    pub fn unobserved(self) -> Self {
        Self { invariant: Lit::TRUE, probes: Vec::new(), ..self }
    }

    /// The wire of each probe, then the invariant.
    pub fn observed(&self) -> impl Iterator<Item = Lit> {
        self.probes.iter().map(|probe| probe.wire).chain([self.invariant])
    }

    /// The probes, on the wires that `copy` gives for theirs.
    pub fn copied_probes(&self, mut copy: impl FnMut(Lit) -> Lit) -> Vec<Probe> {
        let mut probes = Vec::with_capacity(self.probes.len());
        for &Probe { role, wire } in &self.probes {
            probes.push(Probe { role, wire: copy(wire) });
        }
        probes
    }

    /// What each of the [observed](Self::observed) wires does on `cycle`.
    pub fn survey(&self, cycle: &[State]) -> Vec<Seen> {
        let mut all_seen = vec![Seen::default(); self.probes.len() + 1];
        for states in cycle.chunks(64) {
            let used_lanes = u64::MAX >> (64 - states.len());
            let values =
                self.circuit.evaluate_words(|node| pack_bits(states.iter().map(|state| state.get(node))) as u64);
            for (seen, wire) in all_seen.iter_mut().zip(self.observed()) {
                seen.on |= values.of(wire) & used_lanes != 0;
                seen.off |= values.of(!wire) & used_lanes != 0;
            }
        }
        all_seen
    }

    /// Whether a cycle with this survey meets the condition.
    pub fn accepts(&self, survey: &[Seen]) -> bool {
        let keeps_invariant = !survey[self.probes.len()].off;
        keeps_invariant && self.probes.iter().zip(survey).all(|(probe, seen)| probe.role != Role::Sometimes || seen.on)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::NodeId;

    #[test]
    fn a_wire_oscillates_if_it_is_seen_both_ways() {
        let is_met = |frequency, cycle: &str| {
            let mut network = Network::default();
            let wire = network.circuit.var(NodeId::new(0));
            network.require(frequency, wire);
            let cycle: Vec<State> = cycle.split(' ').filter_map(State::parse).collect();
            network.accepts(&network.survey(&cycle))
        };
        let on_each = |frequency| ["0", "1", "0 1"].map(|cycle| is_met(frequency, cycle));
        assert_eq!(on_each(Frequency::Always), [false, true, false]);
        assert_eq!(on_each(Frequency::Sometimes), [false, true, true]);
        assert_eq!(on_each(Frequency::Oscillates), [false, false, true]);
    }
}
