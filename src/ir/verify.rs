//! The IR's invariants, checked after each stage in debug builds.

use rustc_hash::FxHashSet;

use super::{Gate, GateId, Lit, Network};
use crate::ids::Id;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Violation {
    #[error("the constant is not the first gate and the only one")]
    MisplacedConstant,
    #[error("{0:?} reads a gate that does not come before it")]
    OperandNotEarlier(GateId),
    #[error("{0:?} has operands that are constant, equal, out of order or wrongly negated")]
    NotNormal(GateId),
    #[error("{0:?} repeats an earlier gate")]
    Duplicate(GateId),
    #[error("{0:?} is a variable that the network does not have")]
    UnknownVariable(GateId),
    #[error("a rule or the invariant is not a wire of the circuit")]
    DanglingRoot,
}

impl Network {
    pub fn verify(&self) -> Result<(), Violation> {
        let mut seen = FxHashSet::default();
        for (id, &gate) in self.circuit.gates().entries() {
            if (gate == Gate::False) != (id == Lit::FALSE.gate()) {
                return Err(Violation::MisplacedConstant);
            }
            if gate.operands().any(|lit| lit.gate() >= id) {
                return Err(Violation::OperandNotEarlier(id));
            }
            if let Gate::Var(var) = gate
                && var.index() >= self.variables()
            {
                return Err(Violation::UnknownVariable(id));
            }
            if !is_normal(gate) {
                return Err(Violation::NotNormal(id));
            }
            if !seen.insert(gate) {
                return Err(Violation::Duplicate(id));
            }
        }
        if self.roots().any(|root| root.gate().index() >= self.circuit.size()) {
            return Err(Violation::DanglingRoot);
        }
        Ok(())
    }
}

/// Whether the operands are as `Circuit::and` and `Circuit::xor` leave them.
fn is_normal(gate: Gate) -> bool {
    let are_ordered = |a: Lit, b: Lit| a.constant().is_none() && a.gate() < b.gate();
    match gate {
        Gate::False | Gate::Var(_) => true,
        Gate::And(a, b) => are_ordered(a, b),
        Gate::Xor(a, b) => are_ordered(a, b) && !a.is_negated() && !b.is_negated(),
    }
}
