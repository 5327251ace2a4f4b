//! An acyclic module, run on 64 histories of its inputs at once.

use crate::ids::{Id, Table};
use crate::ir::{Gate, GateId, Network, NodeId};

pub struct Simulation<'a> {
    network: &'a Network,
    pub nodes: Table<NodeId, u64>,
    /// After this many updates it has forgotten its start.
    pub depth: usize,
}

impl<'a> Simulation<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, nodes: Table::filled(0, network.size()), depth: longest_path(network) }
    }

    pub fn work_to_forget(&self) -> usize {
        self.depth * (self.network.circuit.size() + 4 * self.network.variables())
    }

    /// Returns what the probes were before it.
    pub fn update(&mut self, mut next_input: impl FnMut() -> u64) -> Vec<u64> {
        let mut variables = self.nodes.to_vec();
        variables.resize_with(self.network.variables(), &mut next_input);
        let words = self.network.circuit.evaluate_words(|var| variables[var.index()]);
        self.nodes = self.network.rules.map(|&rule| words.of(rule));
        self.network.probes.iter().map(|probe| words.of(probe.wire)).collect()
    }
}

/// In nodes.
fn longest_path(network: &Network) -> usize {
    let gates = network.circuit.gates();
    let mut depths: Table<GateId, Option<usize>> = Table::filled(None, gates.len());
    let mut pending: Vec<GateId> = network.rules.iter().map(|rule| rule.gate()).collect();
    while let Some(&id) = pending.last() {
        let sources = || gates[id].operands().chain(network.rule_behind(gates[id])).map(|wire| wire.gate());
        if let Some(unknown) = sources().find(|&source| depths[source].is_none()) {
            pending.push(unknown);
            continue;
        }
        let deepest = sources().filter_map(|source| depths[source]).max();
        depths[id] = Some(deepest.map_or(0, |depth| depth + usize::from(matches!(gates[id], Gate::Var(_)))));
        pending.pop();
    }
    network.rules.iter().filter_map(|rule| depths[rule.gate()]).max().map_or(0, |depth| depth + 1)
}
