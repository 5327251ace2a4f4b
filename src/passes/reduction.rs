//! A network being reduced, with the way back.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::order::{CHEAP, Step, most_rounds};
use super::prune::prune;
use super::substitute::{Substitutions, substitute};
use super::{Keeps, Optimisation, Pass, Plan, Purpose, Rewrite, Symmetry, WaveMap, paper};
use crate::ir::{Levels, Network, NodeId, State, Waves};
use crate::logic::{minimise_narrow_rules, minimise_rules_until};
use crate::watch::Watch;

/// What one walk over the rules can see, of the passes that keep `keeps`.
fn evident(keeps: Keeps) -> Substitutions {
    let [constants, copies, input_functions] =
        [Pass::Constants, Pass::Merge, Pass::Inputs].map(|pass| pass.keeps() >= keeps);
    Substitutions { constants, percolate: false, copies, input_functions }
}

/// The network after one pass.
#[derive(Clone, Debug)]
pub struct Record {
    pub pass: Pass,
    pub nodes: usize,
    pub gates: usize,
    pub time: Duration,
    pub remark: String,
}

/// The maps of one rewrite.
#[derive(Clone)]
pub(super) struct Maps {
    lift: WaveMap,
    pub meaning: WaveMap,
}

#[derive(Clone)]
pub struct Reduction {
    pub network: Network,
    pub records: Vec<Record>,
    pub(super) maps: Vec<Maps>,
    /// Nodes of the network first given, which `prune` leaves.
    pinned: Vec<NodeId>,
    /// The steps that an interrupted [`Self::resume`] need not do again.
    steps_done: usize,
}

impl Reduction {
    pub fn new(network: Network) -> Self {
        Self { network, records: Vec::new(), maps: Vec::new(), pinned: Vec::new(), steps_done: 0 }
    }

    /// If `watch` ends the work, what has been done so far still holds.
    pub fn run(network: Network, plan: &Plan, purpose: Purpose, watch: &Watch) -> Self {
        let mut reduction = Self::new(network);
        reduction.reduce_further(plan, purpose, watch);
        reduction
    }

    /// The smallest network, unless a symmetry saves enumeration more. The costly passes seldom keep one.
    pub fn for_enumeration(network: &Network, plan: &Plan, watch: &Watch) -> Self {
        let smallest = Self::run(network.clone(), plan, Purpose::Smallest, watch);
        if plan.is_by_hand() || !plan.runs(Pass::Symmetry) {
            return smallest;
        }
        let cheap = Self::run(network.clone(), plan, Purpose::Search(Keeps::Cycles), watch);
        let halvings = Symmetry::of(&cheap.network, watch).map_or(0, |symmetry| symmetry.order().ilog2() as usize);
        if cheap.network.size() < smallest.network.size() + halvings { cheap } else { smallest }
    }

    /// For the purposes that keep basins. Multi-valued components stay whole, so that their real states can be counted.
    pub fn for_basins(network: Network, levels: &Levels, plan: &Plan, purpose: Purpose, watch: &Watch) -> Self {
        let pinned = levels.multi_valued().flat_map(|component| levels.bits(component)).collect();
        let mut reduction = Self { pinned, ..Self::new(network) };
        reduction.reduce_further(plan, purpose, watch);
        reduction
    }

    /// The nodes of the network first given that are left, after passes that make no new ones.
    pub fn kept(&self) -> Vec<NodeId> {
        self.network.nodes().map(|node| self.origin(node).expect("pruning makes no new nodes")).collect()
    }

    /// The network for the attractors on which `node` always has `value`.
    pub fn of_branch(
        network: &Network,
        (node, value): (NodeId, bool),
        keeps: Keeps,
        plan: &Plan,
        watch: &Watch,
    ) -> Self {
        // Putting the value in takes a walk over the rules, which may as well be the first of the fused passes.
        let also = if plan.optimisation == Optimisation::None { Substitutions::default() } else { evident(keeps) };
        let mut reduction = Self::new(Network::default());
        reduction.accept(substitute(network, also, &[], Some((node, value))));
        reduction.reduce_further(plan, Purpose::Branch(keeps), watch);
        reduction
    }

    pub fn reduce_further(&mut self, plan: &Plan, purpose: Purpose, watch: &Watch) {
        self.steps_done = 0;
        self.resume(plan, purpose, watch);
    }

    /// Goes on from the step that `watch` last interrupted. Returns whether all steps are now done.
    pub fn resume(&mut self, plan: &Plan, purpose: Purpose, watch: &Watch) -> bool {
        for step in plan.steps(purpose).into_iter().skip(self.steps_done) {
            match step {
                Step::Once(pass) => self.apply(pass, None, watch),
                Step::SimplifyNarrow => self.replace_network(minimise_narrow_rules(&self.network, watch)),
                Step::PaperAtCut => self.apply(Pass::Paper, plan.cut.as_deref(), watch),
                Step::Repeat(costly) => self.repeat(costly, watch),
                Step::Fused(keeps) => self.repeat_fused(keeps),
            }
            if watch.is_stopped() {
                return false;
            }
            self.steps_done += 1;
        }
        true
    }

    fn repeat(&mut self, costly: &[Pass], watch: &Watch) {
        for _ in 0..most_rounds(&self.network) {
            let size = self.network.size();
            for pass in CHEAP {
                self.apply(pass, None, watch);
            }
            for &pass in costly {
                if self.network.size() == size {
                    self.apply(pass, None, watch);
                }
            }
            if self.network.size() == size {
                break;
            }
        }
    }

    fn repeat_fused(&mut self, keeps: Keeps) {
        for round in 0..most_rounds(&self.network) {
            if Pass::Prune.keeps() >= keeps {
                self.prune();
            }
            if Pass::Constants.keeps() < keeps {
                break;
            }
            // Following constants round cycles costs more, and is only needed by a cascade that goes on and on.
            let wanted = Substitutions { percolate: round % 4 == 3, ..evident(keeps) };
            let Some(rewrite) = substitute(&self.network, wanted, &[], None) else { break };
            self.accept(Some(rewrite));
        }
    }

    /// `cut` names nodes of the network first given.
    fn apply(&mut self, pass: Pass, cut: Option<&[NodeId]>, watch: &Watch) {
        if watch.is_stopped() {
            return;
        }
        let start = Instant::now();
        let mut remark = String::new();
        match pass {
            Pass::Simplify => self.replace_network(minimise_rules_until(&self.network, watch)),
            Pass::Paper => {
                let cut = cut.map(|cut| self.survivors(cut));
                let synthesis = paper::resynthesise(&self.network, cut.as_deref(), watch);
                remark = synthesis.remark;
                self.accept(synthesis.rewrite);
            }
            Pass::Prune => self.prune(),
            Pass::Symmetry => remark = Symmetry::of(&self.network, watch).map_or(remark, |found| found.remark()),
            _ => self.accept(pass.rewrite(&self.network, &[], watch)),
        }
        let nodes = self.network.size();
        let gates = self.network.circuit.logic_gates();
        self.records.push(Record { pass, nodes, gates, time: start.elapsed(), remark });
    }

    fn prune(&mut self) {
        let pinned = if self.pinned.is_empty() { Vec::new() } else { self.survivors(&self.pinned) };
        self.accept(prune(&self.network, &pinned));
    }

    fn accept(&mut self, rewrite: Option<Rewrite>) {
        if let Some(Rewrite { network, lift, meaning }) = rewrite {
            self.replace_network(network);
            self.maps.push(Maps { lift, meaning });
        }
    }

    /// Every change to the network comes through here.
    fn replace_network(&mut self, network: Network) {
        debug_assert_eq!(network.verify(), Ok(()));
        self.network = network;
    }

    /// What has become of `nodes`, which are nodes of the network first given. Those that a pass removed are left out.
    fn survivors(&self, nodes: &[NodeId]) -> Vec<NodeId> {
        let wanted: FxHashSet<NodeId> = nodes.iter().copied().collect();
        let is_wanted = |&node: &NodeId| self.origin(node).is_some_and(|origin| wanted.contains(&origin));
        self.network.nodes().filter(is_wanted).collect()
    }

    /// The node of the network first given that `node` still is, if there is one.
    pub fn origin(&self, mut node: NodeId) -> Option<NodeId> {
        for maps in self.maps.iter().rev() {
            node = maps.meaning.outputs[node].node()?;
        }
        Some(node)
    }

    /// Takes a state on a cycle of the reduced network to one on its cycle in the network first given.
    ///
    /// A lift looks only so many updates back. So a stretch of the cycle is lifted as if it were whole, and its end is right.
    pub fn lift_state(&self, state: &State) -> Option<State> {
        /// Lifting takes a bit for each node and each update of the stretch.
        const MOST_BITS: usize = 1 << 28;
        let length = 1 + self.maps.iter().map(|maps| maps.lift.longest_delay()).sum::<usize>();
        if length * self.maps.first().map_or(0, |maps| maps.lift.outputs.len()) > MOST_BITS {
            return None;
        }
        let stretch = std::iter::successors(Some(state.clone()), |state| Some(self.network.update(state)));
        self.lift(Waves::from_states(&Vec::from_iter(stretch.take(length)), length, state.size())).states().last()
    }

    /// Takes attractors of the reduced network to those of the one first given.
    pub fn lift(&self, mut waves: Waves) -> Waves {
        for maps in self.maps.iter().rev() {
            waves = maps.lift.apply(&waves);
        }
        waves
    }
}
