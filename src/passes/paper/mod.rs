//! The pipeline of Perrot, Perrotin and Sené, *Optimising attractor computation in Boolean automata networks*.
//!
//! Cutting a network at a feedback vertex set leaves an acyclic module, whose outputs are the cut nodes. An acyclic
//! module forgets its state, so each output is a function of the inputs' past alone. Their theorem says that two
//! modules with the same such functions have isomorphic attractors once each output is wired back to its input.
//! So the module may be replaced by any smaller one with the same functions.
//!
//! In `a' = d; b' = a; c' = a; d' = !b | !c`, cutting at `d` gives the function "not the input three updates ago".
//! Three nodes compute that as well as four do.

mod exact;
mod feedback;
mod outputs;
mod unfold;

pub use outputs::OutputFunctions;
use rustc_hash::{FxHashMap, FxHashSet};
pub use unfold::{Unfolding, find_cycle};

use super::order::{WITHIN_MODULE, most_rounds};
use super::{Rewrite, WaveMap};
use crate::ids::Table;
use crate::ir::{Network, NodeId};
use crate::logic::minimise_rules_until;
use crate::watch::Watch;

/// A module, and the nodes that are wired back to its inputs, in their order.
#[derive(Clone)]
pub struct AcyclicModule {
    pub network: Network,
    pub outputs: Vec<NodeId>,
}

pub struct Resynthesis {
    pub rewrite: Option<Rewrite>,
    /// What the pipeline did, for `--emit passes`.
    pub remark: String,
}

/// For each node of a module, the node of the unfolded one that it still is.
type Origins = Table<NodeId, Option<NodeId>>;

pub fn resynthesise(network: &Network, cut: Option<&[NodeId]>, watch: &Watch) -> Resynthesis {
    let unfolding = Unfolding::new(network, cut, watch);
    let (shrunk, origins) = shrink(unfolding.module.clone(), watch);
    let (synthesised, is_minimal) = exact::minimise(&shrunk, watch);
    let (module, origins) = match synthesised {
        Some(module) => (module, Origins::default()),
        None => (shrunk, origins),
    };
    let mut remark = format!("cut at {}", unfolding.describe_cut());
    if is_minimal {
        remark += "; the module's size is proved minimal";
    }
    if module.network.size() >= network.size() {
        return Resynthesis { rewrite: None, remark };
    }
    debug_assert!(!outputs::provably_differ(&unfolding.module, &module), "synthesis changed an output function");
    let rewired = unfolding.rewire(&module, network);
    let lift = recovery(&unfolding.module, &unfolding.closed, &module, &Origins::default());
    let meaning = recovery(&module, &rewired, &unfolding.module, &origins);
    Resynthesis { rewrite: Some(Rewrite { network: rewired, lift, meaning }), remark }
}

/// The map from attractors of `other` to those of `module`, which is `closed` once it is wired up.
/// The outputs have the same values in both, as do the nodes in `same`, and every other node trails them.
fn recovery(module: &AcyclicModule, closed: &Network, other: &AcyclicModule, same: &Origins) -> WaveMap {
    let mut known: Vec<(NodeId, NodeId)> = module.outputs.iter().copied().zip(other.outputs.iter().copied()).collect();
    known.extend(same.entries().filter_map(|(node, &origin)| Some((node, origin?))));
    let is_known: FxHashSet<NodeId> = known.iter().map(|&(node, _)| node).collect();
    let mut trailing = module.network.regulators_first();
    trailing.retain(|node| !is_known.contains(node));
    WaveMap::trailing(closed, other.network.size(), known, &trailing)
}

/// Merges, retimes and fuses with the outputs pinned.
fn shrink(mut module: AcyclicModule, watch: &Watch) -> (AcyclicModule, Origins) {
    let mut origins: Origins = module.network.nodes().map(Some).collect();
    for _ in 0..most_rounds(&module.network) {
        let size = module.network.size();
        for pass in WITHIN_MODULE {
            if watch.is_stopped() {
                break;
            }
            let Some(rewrite) = pass.rewrite(&module.network, &module.outputs, watch) else { continue };
            let network = minimise_rules_until(&rewrite.network, watch).compacted();
            debug_assert_eq!(network.verify(), Ok(()));
            // Reading a node's value from its own descendants would close a loop.
            let is_acyclic = network.trailing_nodes(&[]).len() == network.size();
            if !is_acyclic {
                continue;
            }
            let old_nodes: Origins = rewrite.meaning.outputs.map(|source| source.node());
            let new_nodes: FxHashMap<NodeId, NodeId> =
                old_nodes.entries().filter_map(|(new, &old)| Some((old?, new))).collect();
            origins = old_nodes.map(|&old| origins[old?]);
            module =
                AcyclicModule { network, outputs: module.outputs.iter().map(|output| new_nodes[output]).collect() };
        }
        if module.network.size() == size {
            break;
        }
    }
    (module, origins)
}
