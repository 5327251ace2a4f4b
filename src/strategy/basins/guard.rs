//! Makes enumeration count real states alone.
//!
//! Enumeration starts from every pattern of bits, those that are no levels too. So the network gets one more node, a
//! *guard*, which turns on in such a pattern and then stays on. The states that start real and with the guard off keep
//! it off for ever, and no others do. The attractors with the guard off are thus the model's, each with its true basin.

use std::borrow::Cow;

use crate::engines::AttractorSet;
use crate::ids::Id;
use crate::ir::{Levels, Network, NodeId, State, Waves};
use crate::system::System;

/// The guard is the last node. A Boolean network needs none.
pub fn with_guard<'a>(system: &'a System) -> Cow<'a, Network> {
    let (network, levels) = (&*system.network, &system.levels);
    if levels.is_boolean() {
        return Cow::Borrowed(network);
    }
    let mut guarded = network.clone();
    let is_real = levels.is_real(&mut guarded.circuit);
    let guard = guarded.circuit.var(NodeId::new(network.size()));
    guarded.rules.push(guarded.circuit.or(guard, !is_real));
    guarded.invariant = guarded.circuit.and(network.invariant, !guard);
    Cow::Owned(guarded)
}

pub fn cycles_with_guard<'a>(cycles: &'a [Vec<State>], levels: &Levels) -> Cow<'a, [Vec<State>]> {
    if levels.is_boolean() {
        return Cow::Borrowed(cycles);
    }
    let extended = |state: &State| state.bits().chain([false]).collect();
    cycles.iter().map(|cycle| cycle.iter().map(extended).collect()).collect()
}

/// A set that has no guard stays as it is.
pub fn without_guard(set: AttractorSet, levels: &Levels) -> AttractorSet {
    if levels.is_boolean() {
        return set;
    }
    set.mapped(|waves| Waves { nodes: waves.nodes.iter().take(levels.bit_count()).cloned().collect(), ..waves })
}
