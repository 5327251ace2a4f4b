//! One whole step of a claim, a substep at a time. The search composes the substeps, and this does not.

use super::Claim;
use crate::ids::Table;
use crate::ir::{Cones, Gate, GateId, Lit, NodeId, State};

pub struct Substep {
    /// None of them is held.
    pub bits: Vec<NodeId>,
    /// Those that their rules need, operands first.
    pub gates: Vec<GateId>,
}

pub struct Step<'a> {
    pub claim: &'a Claim<'a>,
    pub held: Table<NodeId, Option<bool>>,
    pub substeps: Vec<Substep>,
}

impl<'a> Step<'a> {
    pub fn of(claim: &'a Claim) -> Self {
        let held = claim.levels.spread(&claim.held);
        let mut cones = Cones::new(&claim.network.circuit);
        let mut substeps = Vec::new();
        for components in &claim.substeps {
            let mut bits = claim.levels.all_bits(components);
            bits.retain(|&bit| held[bit].is_none());
            let gates = cones.gates(bits.iter().map(|&bit| claim.network.rules[bit]));
            substeps.push(Substep { bits, gates });
        }
        Self { claim, held, substeps }
    }

    pub fn after(&self, state: &State) -> State {
        let network = self.claim.network;
        let mut state: State = self.held.entries().map(|(bit, held)| held.unwrap_or(state.get(bit))).collect();
        let mut values = Table::filled(false, network.circuit.size());
        let read = |values: &Table<GateId, bool>, wire: Lit| values[wire.gate()] != wire.is_negated();
        for Substep { bits, gates } in &self.substeps {
            for &id in gates {
                values[id] = match network.circuit.gates()[id] {
                    Gate::False => false,
                    Gate::Var(bit) => state.get(bit),
                    Gate::And(a, b) => read(&values, a) && read(&values, b),
                    Gate::Xor(a, b) => read(&values, a) != read(&values, b),
                };
            }
            for &bit in bits {
                state.set(bit, read(&values, network.rules[bit]));
            }
        }
        state
    }

    pub fn gate_count(&self) -> usize {
        self.substeps.iter().map(|substep| substep.gates.len()).sum()
    }
}
