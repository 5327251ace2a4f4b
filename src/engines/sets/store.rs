//! Sets of states as BDDs, in plain arrays.
//!
//! Saturation works inside the recursion of an operation, which no BDD package lets its users do. So these have a store of
//! their own, with only what it needs. Nothing counts references to a node: between operations, those that no [`Set`]
//! leads to are swept onto a free list.

use std::rc::{Rc, Weak};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::engines::Context;
use crate::ids::{Id, Table, define_id};
use crate::watch::{Halt, Limit, Stop};

define_id!(
    /// It lasts until the next sweep, unless a [`Set`] leads to it.
    Diagram
);

/// A place in the order of the variables, from the top.
pub type Depth = u32;

impl Diagram {
    pub const EMPTY: Self = Self(0);
    pub const ALL: Self = Self(1);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set(Rc<Diagram>);

impl Set {
    pub fn is_empty(&self) -> bool {
        self.root() == Diagram::EMPTY
    }

    pub(super) fn root(&self) -> Diagram {
        *self.0
    }
}

/// The work was given up. [`Store::halt`] says why, unless it was only for its budget.
#[derive(Clone, Copy, Debug)]
pub struct GivenUp;

pub type Attempt<T = Set> = Result<T, GivenUp>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Node {
    pub depth: Depth,
    /// With the variable off, and on.
    pub children: [Diagram; 2],
}

#[derive(Clone, Copy)]
pub enum Operation {
    And,
    Or,
    Without,
    Xor,
}

/// Up to three operands, and a number that says what is done with them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Task(pub [Diagram; 3], pub u32);

pub struct Store {
    nodes: Table<Diagram, Node>,
    free: Vec<Diagram>,
    /// A hash table of the nodes, in which `EMPTY` is a vacancy.
    unique: Vec<Diagram>,
    /// A later result takes the place of an earlier one.
    cache: Vec<(Task, Diagram)>,
    /// The steps so far.
    misses: usize,
    roots: Vec<Weak<Diagram>>,
    sweep_at: usize,
    /// Each task that the cache does not answer is a step.
    pub steps_left: u64,
    pub halt: Option<Halt>,
    context: Context,
}

const FEWEST_SLOTS: usize = 1 << 10;

fn mixed(high: u64, low: u64) -> usize {
    let product = u128::from(high ^ 0x9e37_79b9_7f4a_7c15) * u128::from(low ^ 0xd6e8_feb8_6659_fd93);
    (product as u64 ^ (product >> 64) as u64) as usize
}

fn pair(high: Diagram, low: u32) -> u64 {
    (u64::from(high.0) << 32) | u64::from(low)
}

impl Store {
    /// The numbers of tasks from this on are free for other operations.
    pub const FIRST_FREE_CODE: u32 = 4;

    pub fn new(variables: usize, steps: u64, context: &Context) -> Self {
        let end = Node { depth: variables as Depth, children: [Diagram::EMPTY; 2] };
        Self {
            nodes: vec![end, Node { children: [Diagram::ALL; 2], ..end }].into(),
            free: Vec::new(),
            unique: vec![Diagram::EMPTY; FEWEST_SLOTS],
            cache: vec![Default::default(); FEWEST_SLOTS],
            misses: 0,
            roots: Vec::new(),
            sweep_at: context.thresholds().first_sweep,
            steps_left: steps,
            halt: None,
            context: context.clone(),
        }
    }

    #[inline]
    pub fn node(&self, diagram: Diagram) -> Node {
        self.nodes[diagram]
    }

    #[inline]
    pub fn depth(&self, diagram: Diagram) -> Depth {
        self.nodes[diagram].depth
    }

    /// `diagram` must test no variable above `depth`.
    #[inline]
    pub fn halves(&self, diagram: Diagram, depth: Depth) -> [Diagram; 2] {
        let node = self.nodes[diagram];
        if node.depth == depth { node.children } else { [diagram; 2] }
    }

    pub fn set(&mut self, diagram: Diagram) -> Set {
        if self.roots.len() == self.roots.capacity() {
            self.roots.retain(|root| root.strong_count() > 0);
            self.roots.reserve(self.roots.len());
        }
        let root = Rc::new(diagram);
        self.roots.push(Rc::downgrade(&root));
        Set(root)
    }

    fn slot_of(&self, node: Node) -> usize {
        let mut slot = mixed(pair(node.children[0], node.depth), node.children[1].0.into()) & (self.unique.len() - 1);
        while self.unique[slot] != Diagram::EMPTY && self.nodes[self.unique[slot]] != node {
            slot = (slot + 1) & (self.unique.len() - 1);
        }
        slot
    }

    #[inline]
    pub fn make(&mut self, depth: Depth, children: [Diagram; 2]) -> Attempt<Diagram> {
        if children[0] == children[1] {
            return Ok(children[0]);
        }
        let node = Node { depth, children };
        let slot = self.slot_of(node);
        if self.unique[slot] != Diagram::EMPTY {
            return Ok(self.unique[slot]);
        }
        let made = match self.free.pop() {
            Some(reused) => {
                self.nodes[reused] = node;
                reused
            }
            None => self.nodes.push(node),
        };
        self.unique[slot] = made;
        if 2 * self.nodes.len() > self.unique.len() {
            self.grow()?;
        }
        Ok(made)
    }

    pub fn give_up<T>(&mut self, halt: impl Into<Halt>) -> Attempt<T> {
        self.halt = Some(halt.into());
        Err(GivenUp)
    }

    #[cold]
    fn grow(&mut self) -> Attempt<()> {
        let slots = 2 * self.unique.len();
        if slots > 1 << 31 {
            return self.give_up(Stop::PastLimit(Limit::BddNodes));
        }
        if let Err(stop) = self.fit(slots, self.cache.len()) {
            return self.give_up(stop);
        }
        // The table is full only when the free list is empty.
        self.rehash(slots, |_| true);
        Ok(())
    }

    fn fit(&self, slots: usize, entries: usize) -> Result<(), Stop> {
        let bytes = slots * (size_of::<Diagram>() + size_of::<Node>() / 2) + entries * size_of::<(Task, Diagram)>();
        self.context.memory.book(bytes as u64).map(drop)
    }

    /// A forgotten saturation is done again with all that is below it, so the cache grows with the work, not with the nodes.
    #[cold]
    fn grow_cache_if_due(&mut self) {
        /// They take 335 MB. Past that, it grows only with the nodes.
        const MOST_ENTRIES: usize = 1 << 24;
        let entries = 4 * self.cache.len();
        let is_due = 2 * self.misses > self.cache.len() && entries <= MOST_ENTRIES.max(self.unique.len());
        if is_due && self.fit(self.unique.len(), entries + self.cache.len()).is_ok() {
            for (task, result) in std::mem::replace(&mut self.cache, vec![Default::default(); entries]) {
                self.remember(task, result);
            }
        }
    }

    fn rehash(&mut self, slots: usize, is_live: impl Fn(Diagram) -> bool) {
        self.unique = Vec::new();
        self.unique = vec![Diagram::EMPTY; slots];
        for diagram in self.nodes.ids().skip(2).filter(|&diagram| is_live(diagram)) {
            let slot = self.slot_of(self.nodes[diagram]);
            self.unique[slot] = diagram;
        }
    }

    /// Every node that `roots` lead to, the ends aside. Each comes after its children.
    pub fn below(&self, roots: impl IntoIterator<Item = Diagram>) -> Vec<Diagram> {
        let mut seen = FxHashSet::from_iter([Diagram::EMPTY, Diagram::ALL]);
        let mut found: Vec<Diagram> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&diagram) = found.get(next) {
            found.extend(self.nodes[diagram].children.into_iter().filter(|&child| seen.insert(child)));
            next += 1;
        }
        found.sort_by_key(|&diagram| std::cmp::Reverse(self.depth(diagram)));
        found
    }

    /// Call it only while every diagram in use is that of a [`Set`].
    pub fn sweep_if_due(&mut self) {
        if self.nodes.len() - self.free.len() < self.sweep_at {
            return;
        }
        let mut is_live = FixedBitSet::with_capacity(self.nodes.len());
        let mut pending: Vec<Diagram> = self.roots.iter().filter_map(|root| Some(*root.upgrade()?)).collect();
        pending.extend([Diagram::EMPTY, Diagram::ALL]);
        while let Some(diagram) = pending.pop() {
            if !is_live.put(diagram.index()) {
                pending.extend(self.nodes[diagram].children);
            }
        }
        self.free = is_live.zeroes().map(Diagram::new).collect();
        self.rehash(self.unique.len(), |diagram| is_live[diagram.index()]);
        for entry in &mut self.cache {
            if !entry.0.0.iter().chain([&entry.1]).all(|diagram| is_live[diagram.index()]) {
                *entry = Default::default();
            }
        }
        self.sweep_at = self.sweep_at.max(4 * is_live.count_ones(..)).max(self.nodes.len() / 2);
    }

    #[inline]
    fn place_of(&self, Task([a, b, c], code): Task) -> usize {
        mixed(pair(a, b.0), pair(c, code)) & (self.cache.len() - 1)
    }

    /// What the cache has for `task`. If it has nothing, a step is spent.
    #[inline]
    pub fn recall(&mut self, task: Task) -> Attempt<Option<Diagram>> {
        const STEPS_PER_CHECK: usize = FEWEST_SLOTS / 2;
        let (known, result) = self.cache[self.place_of(task)];
        if known == task {
            return Ok(Some(result));
        }
        self.steps_left = self.steps_left.checked_sub(1).ok_or(GivenUp)?;
        self.misses += 1;
        if self.misses.is_multiple_of(STEPS_PER_CHECK) {
            self.grow_cache_if_due();
            self.context.watch.check_turn().or_else(|halt| self.give_up(halt))?;
        }
        Ok(None)
    }

    #[inline]
    pub fn remember(&mut self, task: Task, result: Diagram) -> Diagram {
        let place = self.place_of(task);
        self.cache[place] = (task, result);
        result
    }

    #[inline]
    pub fn apply(&mut self, operation: Operation, a: Diagram, b: Diagram) -> Attempt<Diagram> {
        use Operation::{And, Or, Without, Xor};
        let (a, b) = if matches!(operation, Without) { (a, b) } else { (a.min(b), a.max(b)) };
        match (operation, a, b) {
            (And | Without, Diagram::EMPTY, _) | (Without, _, Diagram::ALL) => Ok(Diagram::EMPTY),
            (Or, Diagram::ALL, _) | (Without, _, Diagram::EMPTY) => Ok(a),
            (And, Diagram::ALL, _) | (Or | Xor, Diagram::EMPTY, _) => Ok(b),
            (And | Or, _, _) if a == b => Ok(a),
            (Without | Xor, _, _) if a == b => Ok(Diagram::EMPTY),
            _ => self.apply_below(operation, a, b),
        }
    }

    fn apply_below(&mut self, operation: Operation, a: Diagram, b: Diagram) -> Attempt<Diagram> {
        let task = Task([a, b, Diagram::ALL], operation as u32);
        if let Some(result) = self.recall(task)? {
            return Ok(result);
        }
        let depth = self.depth(a).min(self.depth(b));
        let [a, b] = [self.halves(a, depth), self.halves(b, depth)];
        let children = [self.apply(operation, a[0], b[0])?, self.apply(operation, a[1], b[1])?];
        let result = self.make(depth, children)?;
        Ok(self.remember(task, result))
    }
}
