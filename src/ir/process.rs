//! A network with its rates, over one circuit: all that decides how likely each asynchronous step is.

use super::{ComponentId, Copier, Gate, Levels, Lit, Model, Network, NodeId, Rates};
use crate::ids::Table;

#[derive(Clone, PartialEq, Eq)]
pub struct Process {
    pub network: Network,
    pub levels: Levels,
    pub rates: Rates,
}

/// A mutation can force a move whose rate is 0. That move has rate 1.
pub fn usable_rate(rate: f64) -> f64 {
    if rate > 0.0 && rate.is_finite() { rate } else { 1.0 }
}

impl Process {
    pub fn of(model: &Model) -> Self {
        let mut network = model.network.clone().unobserved();
        let rates = match &model.kinetics {
            None => Rates::even(model.components.len()),
            Some(kinetics) => {
                let mut copier = Copier::new(&kinetics.circuit);
                kinetics.rates.copied(model.components.ids(), |_, wire| copier.copy_as_is(wire, &mut network.circuit))
            }
        };
        Self { network, levels: model.levels.clone(), rates }
    }

    /// The components `kept`, in that order. Any other bit reads as the constant that `dropped` gives.
    pub fn restricted(&self, kept: &[ComponentId], dropped: impl Fn(NodeId) -> bool) -> Self {
        let bits = self.levels.all_bits(kept);
        let places = self.network.renumbering(&bits);
        let mut network = self.network.restricted(&bits, &dropped);
        let mut copier = Copier::new(&self.network.circuit);
        let rates = self.rates.copied(kept.iter().copied(), |_, wire| {
            copier.copy(wire, &mut network.circuit, |circuit, bit| {
                places[bit].map_or(dropped(bit).into(), |new| circuit.var(new))
            })
        });
        Self { network, levels: self.levels.of_bits(&bits), rates }
    }

    /// The wires that decide whether `component` moves, and how fast.
    pub fn causes(&self, component: ComponentId) -> impl Iterator<Item = Lit> {
        self.levels.bits(component).map(|bit| self.network.rules[bit]).chain(self.rates.conditions(component))
    }

    /// The components that can affect `wires`, in order.
    pub fn upstream(&self, wires: impl IntoIterator<Item = Lit>) -> Vec<ComponentId> {
        let mut is_seen = Table::filled(false, self.network.circuit.size());
        let mut is_upstream: Table<ComponentId, bool> = Table::filled(false, self.rates.of.len());
        let mut pending = Vec::from_iter(wires);
        while let Some(wire) = pending.pop() {
            if std::mem::replace(&mut is_seen[wire.gate()], true) {
                continue;
            }
            let gate = self.network.circuit.gate(wire);
            pending.extend(gate.operands());
            if let Gate::Var(bit) = gate {
                is_upstream[self.levels.owner(bit)] = true;
                pending.extend(self.causes(self.levels.owner(bit)));
            }
        }
        is_upstream.ids().filter(|&component| is_upstream[component]).collect()
    }

    /// That of a move that `component` is about to make.
    pub fn rate(&self, component: ComponentId, is_down: bool, is_on: impl Fn(Lit) -> bool) -> f64 {
        usable_rate(self.rates.terms.value(self.rates.of[component][usize::from(is_down)], is_on))
    }
}
