//! The best module so far, and the passes that shrink it without a search.

use rustc_hash::FxHashMap;

use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Copier, Lit, Network, NodeId};
use crate::logic::minimise_rules_until;
use crate::passes::Pass;
use crate::passes::order::{WITHIN_MODULE, most_rounds};
use crate::passes::paper::AcyclicModule;
use crate::watch::Watch;

/// For each node of a module, the node of the first one that it still is.
pub type Origins = Table<NodeId, Option<NodeId>>;

#[derive(Clone)]
pub struct Draft {
    pub module: AcyclicModule,
    pub origins: Origins,
}

impl Draft {
    pub fn new(module: AcyclicModule) -> Self {
        Self { origins: module.network.nodes().map(Some).collect(), module }
    }

    pub fn size(&self) -> usize {
        self.module.network.size()
    }

    /// A module that shares only its outputs with this one.
    pub fn replaced_by(&self, module: AcyclicModule) -> Self {
        let mut origins = Table::filled(None, module.network.size());
        for (&new, &old) in module.outputs.iter().zip(&self.module.outputs) {
            origins[new] = self.origins[old];
        }
        Self { module, origins }
    }

    /// Merges, retimes and fuses.
    pub fn shrunk(mut self, watch: &Watch) -> Self {
        self.apply(Pass::Simplify, watch);
        for _ in 0..most_rounds(&self.module.network) {
            let size = self.size();
            for pass in WITHIN_MODULE {
                self.apply(pass, watch);
            }
            if self.size() == size {
                break;
            }
        }
        self
    }

    /// The outputs are pinned, and so is what the probes read, since a pass may delay a probe.
    pub fn apply(&mut self, pass: Pass, watch: &Watch) {
        let old = &self.module.network;
        if pass == Pass::Simplify {
            self.module.network = minimise_rules_until(old, watch).compacted();
            return;
        }
        if watch.is_stopped() {
            return;
        }
        let mut cones = Cones::new(&old.circuit);
        let probed = cones.gates(old.observed());
        let mut pinned = cones.vars(&probed);
        pinned.retain(|&var| old.is_node(var));
        pinned.extend(&self.module.outputs);
        pinned.sort_unstable();
        pinned.dedup();
        let unobserved = (!old.probes.is_empty()).then(|| old.clone().unobserved().compacted());
        let Some(rewrite) = pass.rewrite(unobserved.as_ref().unwrap_or(old), &pinned, watch) else { return };
        let network = minimise_rules_until(&rewrite.network, watch).compacted();
        debug_assert_eq!(network.verify(), Ok(()));
        // Reading a node's value from its own descendants would close a loop.
        if network.trailing_nodes(&[]).len() == network.size() {
            *self = self.rewritten(network, &rewrite.meaning.outputs.map(|source| source.node()));
        }
    }

    fn rewritten(&self, mut network: Network, old_nodes: &Origins) -> Self {
        let old = &self.module.network;
        let new_nodes: FxHashMap<NodeId, NodeId> =
            old_nodes.entries().filter_map(|(new, &old)| Some((old?, new))).collect();
        let size = network.size();
        let renamed = |circuit: &mut Circuit, var: NodeId| -> Lit {
            circuit.var(
                var.index().checked_sub(old.size()).map_or_else(|| new_nodes[&var], |input| NodeId::new(size + input)),
            )
        };
        let mut copier = Copier::new(&old.circuit);
        network.probes = old.copied_probes(|wire| copier.copy(wire, &mut network.circuit, renamed));
        let outputs = self.module.outputs.iter().map(|output| new_nodes[output]).collect();
        Self { module: AcyclicModule { network, outputs }, origins: old_nodes.map(|&old| self.origins[old?]) }
    }
}
