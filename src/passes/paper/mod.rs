//! The pipeline of Perrot, Perrotin and Sené, *Optimising attractor computation in Boolean automata networks*.
//!
//! Cutting a network at a feedback vertex set leaves an acyclic module, whose outputs are the cut nodes. An acyclic
//! module forgets its state, so each output is a function of the inputs' past alone. Their theorem says that two
//! modules with the same such functions have isomorphic attractors once each output is wired back to its input.
//! So the module may be replaced by any smaller one with the same functions.
//!
//! In `a' = d; b' = a; c' = a; d' = !b | !c`, cutting at `d` gives the function "not the input three updates ago".
//! Three nodes compute that as well as four do.

mod feedback;
mod outputs;
mod synthesis;
mod unfold;

pub use outputs::{Delayed, OutputFunctions};
use rustc_hash::FxHashSet;
use synthesis::Origins;
pub use synthesis::{Aim, Draft, Steps, Synthesis, find_twins, synthesise};
pub use unfold::{Cut, Unfolding, cut_open, find_cycle};

use super::{Rewrite, WaveMap};
use crate::ir::{Network, NodeId};
use crate::watch::Watch;

/// A network with open inputs and no cycle. Its probes are outputs too, which need no node.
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

pub fn resynthesise(network: &Network, cut: Option<&[NodeId]>, watch: &Watch) -> Resynthesis {
    let unfolding = Unfolding::new(network, cut, watch);
    let synthesis = synthesise_briefly(&unfolding.module, watch);
    let remark = format!("cut at {}; {}", unfolding.cut.describe(), synthesis.bounds());
    let Synthesis { module, origins, .. } = synthesis;
    if module.network.size() >= network.size() {
        return Resynthesis { rewrite: None, remark };
    }
    debug_assert!(!unfolding.module.is_proved_to_differ_from(&module), "synthesis changed an output function");
    let rewired = unfolding.rewire(&module, network);
    let lift = recovery(&unfolding.module, &unfolding.closed, &module, &Origins::default());
    let meaning = recovery(&module, &rewired, &unfolding.module, &origins);
    Resynthesis { rewrite: Some(Rewrite { network: rewired, lift, meaning }), remark }
}

/// With the budget of a pass, which runs unasked.
pub fn synthesise_briefly(module: &AcyclicModule, watch: &Watch) -> Synthesis {
    /// Enough for some ten windows round the node.
    const STEPS_PER_HIDDEN_NODE: u64 = 2_000;
    /// A twentieth of a second, which is too short for a user to notice.
    const MOST_STEPS: u64 = 50_000;
    let hidden = module.network.size().saturating_sub(module.outputs.len()) as u64;
    synthesise(module, Aim::Fewest, &mut Steps::new((STEPS_PER_HIDDEN_NODE * (hidden + 1)).min(MOST_STEPS), watch))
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
