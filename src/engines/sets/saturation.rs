//! All that a set of states can reach, by saturation (Ciardo, Lüttgen and Siminiceanu, 2001).
//!
//! An asynchronous step flips some bits where a guard holds, and its way back flips them again. Each such *event* belongs to
//! the topmost variable that it reads or flips. A node of a BDD is *saturated* if no event of its variable, or of a lower
//! one, adds a state to it. Nodes are saturated from the bottom up, and again whenever an event has added to them. So the
//! half-grown sets of a breadth-first search, which are often thousands of times the size of the result, are never built.
//!
//! The paper saturates what an event makes before it joins the rest. Here it is joined first: in a network each variable
//! has a say nearly everywhere, and the closure of a few new states is far more ragged than that of them all.

use std::ops::Range;

use super::store::{Attempt, Depth, Diagram, Operation, Set, Store, Task};

pub struct Event {
    pub guard: Set,
    pub flipped: Range<Depth>,
}

pub struct Events {
    pub all: Vec<Event>,
    /// For each depth, the events that belong to it: a guard and the bits that it flips.
    by_depth: Vec<Vec<(Set, Range<Depth>)>>,
    /// For each depth and the end, the first from there on that has an event.
    next_busy: Vec<Depth>,
    /// It tells their tasks from those of other events.
    code: u32,
}

/// Depths and the lengths of flips must fit the code of a task.
pub const MOST_VARIABLES: usize = (1 << 12) - 1;

#[derive(Clone, Copy)]
enum Kind {
    Flip = 1,
    Step,
    Saturate,
}

fn code(kind: Kind, depth: Depth, flipped: &Range<Depth>) -> u32 {
    let flips = if depth < flipped.end { (flipped.end << 4) | flipped.len() as u32 } else { 0 };
    ((kind as u32) << 28) | (flips << 12) | depth
}

impl Store {
    /// `set` with the `flipped` variables negated.
    pub fn flip(&mut self, set: Diagram, flipped: &Range<Depth>) -> Attempt<Diagram> {
        let node = self.node(set);
        if node.depth >= flipped.end {
            return Ok(set);
        }
        let task = Task([set; 3], code(Kind::Flip, 0, flipped));
        if let Some(result) = self.recall(task)? {
            return Ok(result);
        }
        let [off, on] = [self.flip(node.children[0], flipped)?, self.flip(node.children[1], flipped)?];
        let result = self.make(node.depth, if flipped.contains(&node.depth) { [on, off] } else { [off, on] })?;
        Ok(self.remember(task, result))
    }

    /// `into`, with what a step makes of the states of `set` in which `guard` holds.
    fn with_step(&mut self, operands: [Diagram; 3], flipped: &Range<Depth>) -> Attempt<Diagram> {
        let [into, set, guard] = operands;
        if into == Diagram::ALL || set == Diagram::EMPTY || guard == Diagram::EMPTY {
            return Ok(into);
        }
        let depth = self.depth(into).min(self.depth(set)).min(self.depth(guard));
        if depth >= flipped.end {
            if into == set || into == guard {
                return Ok(into);
            }
            if guard == Diagram::ALL || set == Diagram::ALL {
                return self.apply(Operation::Or, into, set.max(guard));
            }
        }
        let task = Task(operands, code(Kind::Step, depth, flipped));
        if let Some(result) = self.recall(task)? {
            return Ok(result);
        }
        let [into, set, guard] = operands.map(|diagram| self.halves(diagram, depth));
        let mut children = into;
        for from in 0..2 {
            let to = from ^ usize::from(flipped.contains(&depth));
            children[to] = self.with_step([into[to], set[from], guard[from]], flipped)?;
        }
        let result = self.make(depth, children)?;
        Ok(self.remember(task, result))
    }
}

impl Events {
    pub fn new(all: Vec<Event>, is_backward: bool, store: &Store) -> Self {
        let end = store.depth(Diagram::ALL);
        let mut by_depth = vec![Vec::new(); end as usize];
        for Event { guard, flipped } in &all {
            by_depth[store.depth(guard.root()).min(flipped.start) as usize].push((guard.clone(), flipped.clone()));
        }
        let mut next_busy = vec![end; end as usize + 1];
        for depth in (0..end as usize).rev() {
            next_busy[depth] = if by_depth[depth].is_empty() { next_busy[depth + 1] } else { depth as Depth };
        }
        Self { all, by_depth, next_busy, code: u32::from(is_backward) << 31 }
    }

    /// All that `set` reaches without leaving `within`, of which it is a part.
    pub fn closure(&self, set: Diagram, within: Diagram, store: &mut Store) -> Attempt<Diagram> {
        self.saturated(0, set, within, store)
    }

    fn saturated(&self, depth: Depth, set: Diagram, within: Diagram, store: &mut Store) -> Attempt<Diagram> {
        let busy = self.next_busy[depth as usize];
        if set == Diagram::EMPTY || set == within || busy == store.depth(Diagram::ALL) {
            return Ok(set);
        }
        let depth = busy.min(store.depth(set)).min(store.depth(within));
        let task = |set| Task([set, Diagram::EMPTY, within], self.code | code(Kind::Saturate, depth, &(0..0)));
        if let Some(result) = store.recall(task(set))? {
            return Ok(result);
        }
        let [mut children, within] = [set, within].map(|diagram| store.halves(diagram, depth));
        for side in 0..2 {
            children[side] = self.saturated(depth + 1, children[side], within[side], store)?;
        }
        let mut is_stale = [true; 2];
        while let Some(from) = is_stale.iter().position(|&is_stale| is_stale) {
            is_stale[from] = false;
            for (guard, flipped) in &self.by_depth[depth as usize] {
                let to = from ^ usize::from(flipped.start == depth);
                let grown = store
                    .with_step([children[to], children[from], store.halves(guard.root(), depth)[from]], flipped)?;
                let grown = store.apply(Operation::And, grown, within[to])?;
                if grown != children[to] {
                    is_stale[to] = true;
                    children[to] = self.saturated(depth + 1, grown, within[to], store)?;
                }
            }
        }
        let result = store.make(depth, children)?;
        store.remember(task(result), result);
        Ok(store.remember(task(set), result))
    }
}
