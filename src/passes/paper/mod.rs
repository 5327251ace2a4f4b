//! The pipeline of Perrot, Perrotin and Sené: unfold the network into an acyclic module,
//! synthesise a smaller module with the same output functions, and wire it up again.

mod exact;
mod feedback;
mod outputs;
mod unfold;

pub use outputs::OutputFunctions;
pub use unfold::{Unfolding, find_cycle};

use super::pipeline::{Pass, Reduction};
use super::{Rewrite, WaveMap};
use crate::ids::Id;
use crate::ir::{Network, NodeId};
use crate::watch::Watch;

/// A module, and the nodes that are wired back to its inputs, in their order.
#[derive(Clone)]
pub struct AcyclicModule {
    pub network: Network,
    pub outputs: Vec<NodeId>,
}

/// What the pipeline did, for `--emit passes`.
pub struct Outcome {
    pub rewrite: Option<Rewrite>,
    pub remark: String,
}

pub fn resynthesise(network: &Network, cut: Option<&[NodeId]>, watch: &Watch) -> Outcome {
    let unfolding = Unfolding::new(network, cut, watch);
    let (shrunk, origins) = shrink(unfolding.module.clone(), watch);
    let (smaller, is_minimal) = exact::minimise(&shrunk, watch);
    let module = smaller.as_ref().unwrap_or(&shrunk);
    let remark = format!(
        "cut at {}{}",
        unfolding.describe_cut(),
        if is_minimal { "; the module's size is proved minimal" } else { "" }
    );
    if module.network.size() >= network.size() {
        return Outcome { rewrite: None, remark };
    }
    debug_assert!(!outputs::provably_differ(&unfolding.module, module), "synthesis changed an output function");

    // In both networks the outputs have the same values, and every other node trails them.
    let rewired = unfolding.rewire(module, network);
    let follow = |module: &AcyclicModule, closed: &Network, other: &AcyclicModule, also: &[Option<NodeId>]| {
        let same = also.iter().enumerate().filter_map(|(node, &origin)| Some((NodeId::new(node), origin?)));
        let known: Vec<(NodeId, NodeId)> =
            module.outputs.iter().copied().zip(other.outputs.iter().copied()).chain(same).collect();
        let mut trailing = module.network.regulators_first();
        let is_known: rustc_hash::FxHashSet<NodeId> = known.iter().map(|pair| pair.0).collect();
        trailing.retain(|node| !is_known.contains(node));
        WaveMap::trailing(closed, other.network.size(), known, &trailing)
    };
    let lift = follow(&unfolding.module, &unfolding.closed, module, &[]);
    let meaning = follow(module, &rewired, &unfolding.module, if smaller.is_some() { &[] } else { &origins });
    Outcome { rewrite: Some(Rewrite { network: rewired, lift, meaning }), remark }
}

/// Merges, retimes and fuses with the outputs pinned. Also returns the old node that each node still is.
fn shrink(mut module: AcyclicModule, watch: &Watch) -> (AcyclicModule, Vec<Option<NodeId>>) {
    const PASSES: [Pass; 6] = [Pass::Prune, Pass::Constants, Pass::Merge, Pass::Retime, Pass::Depend, Pass::Fuse];
    let mut origins: Vec<Option<NodeId>> = module.network.nodes().map(Some).collect();
    for _ in 0..Reduction::most_rounds(&module.network) {
        let size = module.network.size();
        for pass in PASSES.into_iter().take_while(|_| !watch.is_stopped()) {
            let Some(rewrite) = pass.rewrite(&module.network, &module.outputs) else { continue };
            let network = crate::logic::minimise_rules_until(&rewrite.network, watch).compacted();
            // Reading a node's value from its own descendants would close a loop.
            if network.trailing_nodes(&[]).len() == network.size() {
                let same: Vec<Option<NodeId>> = rewrite.meaning.outputs.iter().map(|source| source.node()).collect();
                let place: rustc_hash::FxHashMap<NodeId, NodeId> =
                    same.iter().enumerate().filter_map(|(new, &old)| Some((old?, NodeId::new(new)))).collect();
                origins = same.iter().map(|&old| origins[old?.index()]).collect();
                module =
                    AcyclicModule { network, outputs: module.outputs.iter().map(|output| place[output]).collect() };
            }
        }
        if module.network.size() == size {
            break;
        }
    }
    (module, origins)
}
