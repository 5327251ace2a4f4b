//! The text form of the IR.

use std::fmt::{self, Display, Formatter};

use super::{Gate, Lit, Model, Module};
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
        let noun = if network.open_inputs > 0 { "module" } else { "network" };
        writeln!(out, "{noun} {:?}: {} nodes, {} gates", self.name, network.size(), network.circuit.logic_gates())?;
        for (id, &gate) in network.circuit.gates().entries() {
            let wire = Wire(Lit::of(id));
            match gate {
                Gate::False => {}
                Gate::Var(var) if !network.is_node(var) => {
                    writeln!(out, "  {wire} = input {:?}", model.name_of_owner(var))?;
                }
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

impl Display for Module {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.model)?;
        for &node in &self.public {
            writeln!(out, "  output {:?}", self.name_of(node))?;
        }
        for (name, probe) in self.signals.iter().zip(&self.network().probes) {
            writeln!(out, "  output {name:?} = {}", Wire(probe.wire))?;
        }
        Ok(())
    }
}
