//! One whole step of a claim, a substep at a time. The search composes the substeps, and this does not.

use super::Claim;
use super::basins::Block;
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
        let mut block: Block = self.held.entries().map(|(bit, held)| held.unwrap_or(state.get(bit)).into()).collect();
        self.advance(&mut block);
        block.iter().map(|word| word & 1 == 1).collect()
    }

    /// The same for 64 states, whose held nodes have their levels already.
    pub fn advance(&self, block: &mut Block) {
        let network = self.claim.network;
        let mut values = Table::filled(0, network.circuit.size());
        let read = |values: &Table<GateId, u64>, wire: Lit| values[wire.gate()] ^ wire.mask();
        for Substep { bits, gates } in &self.substeps {
            for &id in gates {
                values[id] = match network.circuit.gates()[id] {
                    Gate::False => 0,
                    Gate::Var(bit) => block[bit],
                    Gate::And(a, b) => read(&values, a) & read(&values, b),
                    Gate::Xor(a, b) => read(&values, a) ^ read(&values, b),
                };
            }
            for &bit in bits {
                block[bit] = read(&values, network.rules[bit]);
            }
        }
    }

    pub fn gate_count(&self) -> usize {
        self.substeps.iter().map(|substep| substep.gates.len()).sum()
    }
}
