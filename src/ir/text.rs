//! The text form of the IR.

use std::fmt::{self, Display, Formatter};

use super::{Gate, Lit, Model};
use crate::ids::Id;

struct Wire(Lit);

impl Display for Wire {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let &Self(lit) = self;
        if let Some(value) = lit.constant() {
            return write!(out, "{value}");
        }
        let sign = if lit.is_negated() { "!" } else { "" };
        write!(out, "{sign}%{}", lit.gate().index())
    }
}

impl Display for Model {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let model = self.in_bits();
        let network = &model.network;
        writeln!(out, "network {:?}: {} nodes, {} gates", self.name, network.size(), network.circuit.logic_gates())?;
        for (id, &gate) in network.circuit.gates().entries() {
            let wire = Wire(Lit::of(id));
            match gate {
                Gate::False => {}
                Gate::Var(node) => writeln!(out, "  {wire} = node {:?}", model.name_of_owner(node))?,
                Gate::And(a, b) => writeln!(out, "  {wire} = and {}, {}", Wire(a), Wire(b))?,
                Gate::Xor(a, b) => writeln!(out, "  {wire} = xor {}, {}", Wire(a), Wire(b))?,
            }
        }
        for (node, &rule) in network.rules.entries() {
            writeln!(out, "  next {:?} = {}", model.name_of_owner(node), Wire(rule))?;
        }
        for wire in network.sometimes_required() {
            writeln!(out, "  sometimes {}", Wire(wire))?;
        }
        if network.invariant != Lit::TRUE {
            writeln!(out, "  always {}", Wire(network.invariant))?;
        }
        Ok(())
    }
}
