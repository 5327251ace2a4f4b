//! The states to run. Assignments of the first variables that leave the same update are
//! one class, run once and counted with a weight.

use rustc_hash::{FxHashMap, FxHashSet};

use super::residuals::{Residuals, Rules, Signature, Transition, scaled_log};
use super::{Key, key_bit};
use crate::ids::{Id, ids};
use crate::ir::NodeId;
use crate::jit::{LANES, Lanes};
use crate::logic::Truth;
use crate::watch::Watch;

const LANE_VARS: usize = LANES.ilog2() as usize;
/// Bounds the memory of merging, and the time that one thread spends on it.
const MOST_CLASSES: usize = 1 << 18;

#[derive(Clone, Copy)]
struct Class {
    assignment: Key,
    weight: u64,
}

/// Each class, with each value of the open variables.
pub struct Sweep {
    size: usize,
    held: Vec<(NodeId, bool)>,
    classes: Vec<Class>,
    /// The first seven vary across lanes, and the rest across blocks.
    open: Vec<NodeId>,
}

impl Sweep {
    /// Every state in which `held` have their values.
    pub fn plain(size: usize, held: &[(NodeId, bool)]) -> Self {
        let assignment = held.iter().filter(|held| held.1).fold(0, |bits, &(node, _)| bits | key_bit(node));
        let open = ids(size).rev().filter(|&node| held.iter().all(|held| held.0 != node)).collect();
        Self { size, held: held.to_vec(), classes: vec![Class { assignment, weight: 1 }], open }
    }

    /// Every state, counting up with `nodes` as the digits.
    pub fn in_order(nodes: &[NodeId]) -> Self {
        Self { open: nodes.iter().rev().copied().collect(), ..Self::plain(nodes.len(), &[]) }
    }

    /// The same states, with those that have the same successor merged as far as is cheap.
    pub fn merged(mut self, rules: &Rules, watch: &Watch) -> Self {
        let mut residuals = Residuals::new(rules, &self.held);
        let mut level = vec![(Signature::default(), self.classes[0])];
        for &(node, value) in &self.held {
            let transition = residuals.transition(node);
            level[0].0 = transition.next(level[0].0, value, level[0].1.assignment);
            residuals.apply(transition);
        }
        let (mut order, mut places) = (Vec::new(), FxHashMap::default());
        let known = rules.order.get().filter(|_| !self.held.is_empty());
        while self.open.len() > LANE_VARS && level.len() <= MOST_CLASSES / 2 && watch.check().is_ok() {
            let (var, transition) = match known.and_then(|order| order.iter().find(|var| self.open.contains(var))) {
                Some(&var) => (var, residuals.transition(var)),
                None => most_merging(&self.open, &residuals, &level),
            };
            let mut next: Vec<(Signature, Class)> = Vec::with_capacity(2 * level.len());
            places.clear();
            places.reserve(2 * level.len());
            for (signature, class) in children(&level, var, &transition) {
                let place = *places.entry(signature).or_insert(next.len() as u32) as usize;
                if place == next.len() { next.push((signature, class)) } else { next[place].1.weight += class.weight }
            }
            let merged = 2 * level.len() - next.len();
            level = next;
            residuals.apply(transition);
            self.open.retain(|&other| other != var);
            order.push(var);
            // A level costs about a third of a block for each class, and should save more blocks than that.
            if level.len() > 4_096 && (merged as u64) << self.block_vars().len() < level.len() as u64 / 3 {
                break;
            }
        }
        rules.order.get_or_init(|| [&order[..], &self.open].concat());
        self.classes = level.into_iter().map(|(_, class)| class).collect();
        self
    }

    fn block_vars(&self) -> &[NodeId] {
        self.open.get(LANE_VARS..).unwrap_or_default()
    }

    pub fn blocks(&self) -> u64 {
        (self.classes.len() as u64) << self.block_vars().len()
    }

    /// The lanes of a block that hold states of their own.
    pub fn lanes(&self) -> usize {
        1 << self.open.len().min(LANE_VARS)
    }

    pub fn states(&self) -> u64 {
        self.blocks() * self.lanes() as u64
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Numbers that determine every block and its weight.
    pub fn describe(&self) -> Vec<u64> {
        let mut numbers = vec![LANES as u64, self.open.len() as u64, self.classes.len() as u64];
        numbers.extend(self.open.iter().map(|var| var.index() as u64));
        numbers.extend(self.classes.iter().flat_map(|class| [class.assignment, class.weight]));
        numbers
    }

    /// Writes block number `index`, and returns the weight of each of its states.
    #[inline]
    pub fn fill(&self, index: u64, block: &mut [Lanes]) -> u64 {
        let class = self.classes[(index >> self.block_vars().len()) as usize];
        let mut bits = class.assignment;
        for node in block.iter_mut() {
            *node = Lanes::splat(bits >> 63 == 1);
            bits <<= 1;
        }
        for (bit, var) in self.block_vars().iter().enumerate() {
            block[var.index()] = Lanes::splat(index >> bit & 1 == 1);
        }
        for (bit, var) in self.open.iter().take(LANE_VARS).enumerate() {
            block[var.index()] = Lanes([Truth::column(bit, 0), Truth::column(bit, 1)]);
        }
        class.weight
    }
}

fn children<'a>(
    level: &'a [(Signature, Class)],
    var: NodeId,
    transition: &'a Transition,
) -> impl Iterator<Item = (Signature, Class)> + 'a {
    level.iter().flat_map(move |&(signature, class)| {
        [(false, class.assignment), (true, class.assignment | key_bit(var))]
            .map(|(value, assignment)| (transition.next(signature, value, assignment), Class { assignment, ..class }))
    })
}

/// Tries each open variable on a sample of the classes. Neighbours in a level are the likeliest to merge.
fn most_merging(open: &[NodeId], residuals: &Residuals, level: &[(Signature, Class)]) -> (NodeId, Transition) {
    const RUNS: usize = 4;
    const RUN_LENGTH: usize = 32;
    let stride = level.len().div_ceil(RUNS).max(RUN_LENGTH);
    let sample: Vec<_> = level.chunks(stride).flat_map(|run| run.iter().take(RUN_LENGTH)).copied().collect();
    let mut distinct = FxHashSet::default();
    let scored = open.iter().map(|&var| {
        let transition = residuals.transition(var);
        distinct.clear();
        distinct.extend(children(&sample, var, &transition).map(|child| child.0));
        (20 * scaled_log(distinct.len()) + residuals.widening(&transition), var, transition)
    });
    let (_, var, transition) = scored.min_by_key(|option| option.0).expect("some variable is open");
    (var, transition)
}
