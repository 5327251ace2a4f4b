//! Takes the probes that have nothing more to say off a network.
//!
//! As splitting holds inputs, probes become constant. Without them, more branches come out alike. And once no read-out
//! is left, only the count is: every combination of the other inputs has an attractor, unless some are not asked for.

use crate::engines::{AttractorSet, Context, InputSet, Observations};
use crate::ir::{Lit, Network, Probe, Role, Seen};

/// What the probes that were taken off had to say.
pub struct Settled {
    observations: Observations,
    inputs: InputSet,
}

impl Settled {
    /// With the network that is left. `None` if no probe can go.
    pub fn in_network(network: &Network, context: &Context) -> Option<(Self, Network)> {
        let mut settled = Self { observations: Observations::default(), inputs: InputSet::All };
        let mut invariant = network.invariant;
        let mut open = Vec::new();
        for &probe in &network.probes {
            match (probe.role, probe.wire.constant()) {
                (_, None) => open.push(probe),
                (Role::Sometimes, Some(true)) => {}
                (Role::Sometimes, Some(false)) => invariant = Lit::FALSE,
                (Role::Readout(readout), Some(value)) => {
                    settled.observations = settled.observations.with(readout, Seen { on: value, off: !value });
                }
                (Role::Input(input), Some(value)) => {
                    settled.inputs = settled.inputs.and(&InputSet::with_value(input, value));
                }
            }
        }
        let is_input = |probe: &Probe| matches!(probe.role, Role::Input(_));
        if open.iter().all(is_input) && context.settings.asks_for_every_attractor(network) {
            open.clear();
        }
        if open.len() == network.probes.len() {
            return None;
        }
        Some((settled, Network { invariant, probes: open, ..network.clone() }))
    }

    /// `set` is the answer for the network that was left.
    pub fn added_to(self, mut set: AttractorSet) -> AttractorSet {
        if self.observations != Observations::default() || !matches!(self.inputs, InputSet::All) {
            set.breakdown = Some(set.take_breakdown().given(self.observations, &self.inputs));
        }
        set
    }
}
