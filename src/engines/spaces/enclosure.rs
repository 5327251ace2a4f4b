//! The smallest trap space round a state, for 128 states at once.
//!
//! Start from the state alone, and free each node whose rule can take the other value somewhere in the space so far.
//! Every trap space round the state must free that node too, and when none is left, the space is a trap.
//! With `a' = !a; b' = a | b; c' = c`, the state `001` grows to `*01` and then to `**1`.

use super::Bounds;
use crate::engines::Context;
use crate::ids::{Id, Table};
use crate::ir::{Network, NodeId, Space, State};
use crate::jit::{Compilation, LANES, Lanes, Stepper, pack_states, unpack_states};
use crate::watch::Halt;

pub struct Enclosure {
    /// It updates the two corners.
    stepper: Stepper,
}

impl Enclosure {
    pub fn new(network: &Network, bounds: &Bounds) -> Self {
        let mut circuit = bounds.circuit.clone();
        let mut rules = Table::default();
        for node in network.nodes() {
            rules.push(circuit.and(bounds.nodes[node].low, bounds.rules[node].low));
        }
        for node in network.nodes() {
            rules.push(circuit.or(bounds.nodes[node].high, bounds.rules[node].high));
        }
        let growth = Network::new(circuit, rules);
        // With regulators first, a whole cascade is freed in one update.
        let both_corners = |node: NodeId| vec![node, NodeId::new(network.size() + node.index())];
        let substeps: Vec<Vec<NodeId>> = network.regulators_first().into_iter().map(both_corners).collect();
        let growth = if growth.can_compose(&substeps) { growth.composed(&substeps) } else { growth.compacted() };
        Self { stepper: Stepper::new(&growth, Compilation::WHEN_IT_PAYS) }
    }

    pub fn spaces_round(&mut self, states: &[State], context: &Context) -> Result<Vec<Space>, Halt> {
        let size = self.stepper.size() / 2;
        let mut spaces = Vec::with_capacity(states.len());
        for states in states.chunks(LANES) {
            let mut corners = vec![Lanes::NONE; size];
            pack_states(states, &mut corners);
            corners.extend_from_within(..);
            let mut before = Vec::new();
            while before != corners {
                context.watch.check_turn()?;
                before.clone_from(&corners);
                self.stepper.advance(&mut corners, 1);
            }
            let (lows, highs) = corners.split_at(size);
            let [lows, highs] = [lows, highs].map(|corner| unpack_states(corner, states.len()));
            spaces.extend(lows.into_iter().zip(highs).map(|(low, high)| Space { low, high }));
        }
        Ok(spaces)
    }
}
