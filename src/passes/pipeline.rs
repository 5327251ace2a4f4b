//! The passes by name, and the order that they run in.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::depend::drop_dependent;
use super::fuse::fuse;
use super::prune::prune;
use super::retime::retime;
use super::substitute::{Substitutions, substitute};
use super::{Rewrite, WaveMap, paper};
use crate::ir::{Network, NodeId, Waves};
use crate::logic::minimise_rules_until;
use crate::watch::Watch;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Pass {
    /// Rewrite each rule with fewer gates and only its essential variables
    Simplify,
    /// Propagate constants
    Constants,
    /// Merge nodes whose rules are equal or opposite
    Merge,
    /// Drop nodes that read only free inputs
    Inputs,
    /// Drop nodes that feed no cycle
    Prune,
    /// Unfold, compute output functions, synthesise and rewire
    Paper,
    /// Move delays across gates to where fewer are needed
    Retime,
    /// Drop nodes that the others determine after one update
    Depend,
    /// Recode groups of nodes in one fewer
    Fuse,
}

impl Pass {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// One application of a pass that removes nodes and leaves `pinned` as they are.
    pub(super) fn rewrite(self, network: &Network, pinned: &[NodeId]) -> Option<Rewrite> {
        let replace = |wanted| substitute(network, wanted, pinned, None);
        match self {
            Self::Constants => replace(Substitutions { constants: true, percolate: true, ..Default::default() }),
            Self::Merge => replace(Substitutions { copies: true, ..Default::default() }),
            Self::Inputs => replace(Substitutions { input_functions: true, ..Default::default() }),
            Self::Prune => prune(network, pinned),
            Self::Retime => retime(network, pinned),
            Self::Depend => drop_dependent(network, pinned),
            Self::Fuse => fuse(network, pinned),
            Self::Simplify | Self::Paper => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Level {
    /// No reduction
    #[value(name = "0")]
    None,
    /// The cheap passes
    #[value(name = "1")]
    Cheap,
    /// All passes
    #[default]
    #[value(name = "2")]
    Full,
}

/// What the user asked of the passes.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub level: Level,
    /// Run these, once each and in this order, in place of the level's.
    pub passes: Option<Vec<Pass>>,
    /// Where the paper's pipeline cuts, as nodes of the network first given.
    pub cut: Option<Vec<NodeId>>,
}

/// The network after one pass.
pub struct Record {
    pub pass: Pass,
    pub nodes: usize,
    pub gates: usize,
    pub time: Duration,
    pub remark: String,
}

/// A network being reduced, with the way back.
pub struct Reduction {
    pub network: Network,
    pub records: Vec<Record>,
    /// The lift and the meaning of each rewrite so far.
    pub(super) steps: Vec<(WaveMap, WaveMap)>,
}

const CHEAP: [Pass; 5] = [Pass::Simplify, Pass::Constants, Pass::Merge, Pass::Inputs, Pass::Prune];
const EVIDENT: Substitutions = Substitutions { constants: true, percolate: false, copies: true, input_functions: true };

impl Reduction {
    pub fn new(network: Network) -> Self {
        Self { network, records: Vec::new(), steps: Vec::new() }
    }

    /// The whole pipeline. If `watch` stops it, what has been done so far still holds.
    pub fn run(network: Network, plan: &Plan, watch: &Watch) -> Self {
        let mut reduction = Self::new(network);
        if let Some(passes) = &plan.passes {
            let mut unused_cut = plan.cut.as_deref();
            for &pass in passes {
                let cut = if pass == Pass::Paper { unused_cut.take() } else { None };
                reduction.apply(pass, cut, watch);
            }
            return reduction;
        }
        if plan.level == Level::Full && plan.cut.is_some() {
            reduction.apply(Pass::Paper, plan.cut.as_deref(), watch);
        }
        if plan.level >= Level::Cheap {
            reduction.repeat(&[], watch);
        }
        if plan.level == Level::Full {
            reduction.apply(Pass::Paper, None, watch);
            reduction.repeat(&[Pass::Retime, Pass::Depend, Pass::Fuse], watch);
        }
        reduction
    }

    /// Runs the cheap passes until nothing shrinks, then the first of `costly` that shrinks anything, and so on.
    pub fn repeat(&mut self, costly: &[Pass], watch: &Watch) {
        for _ in 0..Self::most_rounds(&self.network) {
            let size = self.network.size();
            CHEAP.into_iter().for_each(|pass| _ = self.apply(pass, None, watch));
            if self.network.size() == size && !costly.iter().any(|&pass| self.apply(pass, None, watch)) {
                break;
            }
        }
    }

    /// Keeps a network that loses one node a round from taking quadratic time.
    pub(super) fn most_rounds(network: &Network) -> usize {
        (2_000_000 / (network.size() + network.circuit.size())).clamp(8, 200)
    }

    /// What has become of `nodes`, which are nodes of the network first given. Those that a pass removed are left out.
    fn survivors(&self, nodes: &[NodeId]) -> Vec<NodeId> {
        let mut survivors = nodes.to_vec();
        for (_, meaning) in &self.steps {
            let wanted: FxHashSet<NodeId> = survivors.drain(..).collect();
            for (new, source) in meaning.outputs.entries() {
                if source.node().is_some_and(|old| wanted.contains(&old)) {
                    survivors.push(new);
                }
            }
        }
        survivors
    }

    /// Runs one pass, and returns whether it removed a node. `cut` names nodes of the network first given.
    fn apply(&mut self, pass: Pass, cut: Option<&[NodeId]>, watch: &Watch) -> bool {
        if watch.is_stopped() {
            return false;
        }
        let (start, size, mut remark) = (Instant::now(), self.network.size(), String::new());
        match pass {
            Pass::Simplify => self.network = minimise_rules_until(&self.network, watch),
            Pass::Paper => {
                let cut = cut.map(|cut| self.survivors(cut));
                let outcome = paper::resynthesise(&self.network, cut.as_deref(), watch);
                remark = outcome.remark;
                self.accept(outcome.rewrite);
            }
            _ => _ = self.accept(pass.rewrite(&self.network, &[])),
        }
        debug_assert_eq!(self.network.verify(), Ok(()), "after {pass:?}");
        self.records.push(Record {
            pass,
            nodes: self.network.size(),
            gates: self.network.circuit.logic_gates(),
            time: start.elapsed(),
            remark,
        });
        self.network.size() < size
    }

    fn accept(&mut self, rewrite: Option<Rewrite>) -> bool {
        let Some(Rewrite { network, lift, meaning }) = rewrite else { return false };
        self.network = network;
        self.steps.push((lift, meaning));
        true
    }

    /// The attractors on which `node` always has `value`, with the evident consequences drawn.
    /// Engines call this for every branch, so it does the least that is worth doing.
    pub fn assuming(network: &Network, node: NodeId, value: bool) -> Self {
        let mut reduction = Self::new(Network::default());
        reduction.accept(substitute(network, EVIDENT, &[], Some((node, value))));
        reduction.settle();
        reduction
    }

    /// Only drops the nodes that feed no cycle, which keeps the ratios of basins.
    pub fn pruning(network: Network) -> Self {
        let mut reduction = Self::new(network);
        reduction.accept(prune(&reduction.network, &[]));
        reduction
    }

    /// The cheap passes fused into one sweep, without rewriting rules or keeping records.
    pub fn settle(&mut self) {
        for round in 0..Self::most_rounds(&self.network) {
            self.accept(prune(&self.network, &[]));
            if !self.accept(substitute(
                &self.network,
                Substitutions { percolate: round % 4 == 3, ..EVIDENT },
                &[],
                None,
            )) {
                break;
            }
        }
    }

    /// Takes attractors of the reduced network to those of the one first given.
    pub fn lift(&self, waves: Waves) -> Waves {
        self.steps.iter().rev().fold(waves, |waves, (lift, _)| lift.apply(&waves))
    }
}
