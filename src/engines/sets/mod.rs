//! Sets of states, and what they can reach or be reached from.

mod attempts;
mod order;
mod saturation;
mod steps;
mod store;

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use saturation::{Event, Events};
use steps::StepKind;
pub use steps::Steps;
pub use store::{Attempt, Set};
use store::{Depth, Diagram, Node, Operation, Store, Task};

use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, NodeId, Seen, Space, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

pub struct StateSets<'a> {
    store: Store,
    steps: &'a Steps,
    order: &'a [NodeId],
    depths: Table<NodeId, Depth>,
    /// For each direction, once it is needed.
    events: [Option<Rc<Events>>; 2],
    /// Those of a deterministic step, by depth.
    rules: Vec<Option<Set>>,
}

impl StateSets<'_> {
    pub fn none(&mut self) -> Set {
        self.store.set(Diagram::EMPTY)
    }

    pub fn all(&mut self) -> Set {
        self.store.set(Diagram::ALL)
    }

    fn made(&mut self, make: impl FnOnce(&mut Store) -> Attempt<Diagram>) -> Attempt {
        self.store.sweep_if_due();
        let diagram = make(&mut self.store)?;
        Ok(self.store.set(diagram))
    }

    pub fn and(&mut self, a: &Set, b: &Set) -> Attempt {
        self.made(|store| store.apply(Operation::And, a.root(), b.root()))
    }

    pub fn or(&mut self, a: &Set, b: &Set) -> Attempt {
        self.made(|store| store.apply(Operation::Or, a.root(), b.root()))
    }

    pub fn without(&mut self, a: &Set, b: &Set) -> Attempt {
        self.made(|store| store.apply(Operation::Without, a.root(), b.root()))
    }

    pub fn not(&mut self, set: &Set) -> Attempt {
        self.made(|store| store.apply(Operation::Without, Diagram::ALL, set.root()))
    }

    pub fn of_space(&mut self, space: &Space) -> Attempt {
        let order = self.order;
        self.made(|store| {
            let mut cube = Diagram::ALL;
            for (depth, &bit) in order.iter().enumerate().rev() {
                let children =
                    [false, true].map(|value| if space.value(bit) == Some(!value) { Diagram::EMPTY } else { cube });
                cube = store.make(depth as Depth, children)?;
            }
            Ok(cube)
        })
    }

    /// The states in which each of `wires` is on.
    pub fn of_wires(&mut self, circuit: &Circuit, wires: &[Lit]) -> Attempt<Vec<Set>> {
        self.store.sweep_if_due();
        let store = &mut self.store;
        let mut values: FxHashMap<GateId, Diagram> = FxHashMap::default();
        let read = |values: &FxHashMap<GateId, Diagram>, wire: Lit, store: &mut Store| {
            store.apply(
                Operation::Xor,
                values[&wire.gate()],
                if wire.is_negated() { Diagram::ALL } else { Diagram::EMPTY },
            )
        };
        for id in Cones::new(circuit).gates(wires.iter().copied()) {
            let value = match circuit.gates()[id] {
                Gate::False => Diagram::EMPTY,
                Gate::Var(bit) => store.make(self.depths[bit], [Diagram::EMPTY, Diagram::ALL])?,
                gate @ (Gate::And(a, b) | Gate::Xor(a, b)) => {
                    let [a, b] = [read(&values, a, store)?, read(&values, b, store)?];
                    store.apply(if matches!(gate, Gate::And(..)) { Operation::And } else { Operation::Xor }, a, b)?
                }
            };
            values.insert(id, value);
        }
        let mut sets = Vec::new();
        for &wire in wires {
            let diagram = read(&values, wire, store)?;
            sets.push(store.set(diagram));
        }
        Ok(sets)
    }

    /// Of the circuit of its steps.
    pub fn of_wire(&mut self, wire: Lit) -> Attempt {
        Ok(self.of_wires(&self.steps.circuit, &[wire])?.remove(0))
    }

    /// The values that each of those wires takes in `set`.
    pub fn survey(&mut self, set: &Set, wires: &[Lit]) -> Attempt<Vec<Seen>> {
        let mut survey = Vec::new();
        for is_on in self.of_wires(&self.steps.circuit, wires)? {
            let on = self.and(set, &is_on)?;
            survey.push(Seen { on: !on.is_empty(), off: on != *set });
        }
        Ok(survey)
    }

    fn events(&mut self, direction: Direction) -> Attempt<Rc<Events>> {
        if let Some(events) = &self.events[direction as usize] {
            return Ok(events.clone());
        }
        let StepKind::Flips(flips) = &self.steps.kind else { unreachable!("a deterministic step has no events") };
        let guards = self.of_wires(&self.steps.circuit, &Vec::from_iter(flips.iter().map(|flip| flip.guard)))?;
        let mut all = Vec::new();
        for (flip, mut guard) in flips.iter().zip(guards) {
            let first = self.depths[NodeId::new(flip.bits.start)];
            let flipped = first..first + flip.bits.len() as Depth;
            if direction == Direction::Backward {
                guard = self.made(|store| store.flip(guard.root(), &flipped))?;
            }
            all.push(Event { guard, flipped });
        }
        let events = Rc::new(Events::new(all, direction == Direction::Backward, &self.store));
        Ok(self.events[direction as usize].insert(events).clone())
    }

    /// `set`, with the states that it reaches, or that reach it, by a path that is otherwise in `through`.
    /// A deterministic step goes only backwards.
    pub fn closure_through(&mut self, set: &Set, through: &Set, direction: Direction) -> Attempt {
        if set.is_empty() {
            return Ok(set.clone());
        }
        let mut all = set.clone();
        let mut newest = set.clone();
        if let StepKind::Together(_) = self.steps.kind {
            while !newest.is_empty() {
                let before = self.predecessors(&all)?;
                let before = self.and(&before, through)?;
                newest = self.without(&before, &all)?;
                all = self.or(&all, &newest)?;
            }
            return Ok(all);
        }
        let within = self.or(through, set)?;
        let events = self.events(direction)?;
        self.made(|store| events.closure(set.root(), within.root(), store))
    }

    pub fn closure(&mut self, set: &Set, direction: Direction) -> Attempt {
        let all = self.all();
        self.closure_through(set, &all, direction)
    }

    /// A fixed point is its own.
    pub fn predecessors(&mut self, set: &Set) -> Attempt {
        if let StepKind::Together(rules) = &self.steps.kind {
            for diagram in self.store.below([set.root()]) {
                let depth = self.store.depth(diagram) as usize;
                if self.rules[depth].is_none() {
                    self.rules[depth] = Some(self.of_wire(rules[self.order[depth]])?);
                }
            }
            let rules = self.rules.clone();
            return self.made(|store| substituted(set.root(), &rules, store));
        }
        let mut before = self.none();
        let mut fixed = set.clone();
        for Event { guard, flipped } in &self.events(Direction::Forward)?.all {
            let moved = self.made(|store| store.flip(set.root(), flipped))?;
            let moved = self.and(&moved, guard)?;
            before = self.or(&before, &moved)?;
            fixed = self.without(&fixed, guard)?;
        }
        self.or(&before, &fixed)
    }

    pub fn contains(&self, set: &Set, state: &State) -> bool {
        let mut diagram = set.root();
        while let Some(&bit) = self.order.get(self.store.depth(diagram) as usize) {
            diagram = self.store.node(diagram).children[usize::from(state.get(bit))];
        }
        diagram == Diagram::ALL
    }

    pub fn count(&self, set: &Set) -> BigUint {
        let mut counts = FxHashMap::from_iter([(Diagram::EMPTY, BigUint::ZERO), (Diagram::ALL, BigUint::from(1u8))]);
        for diagram in self.store.below([set.root()]) {
            let Node { depth, children } = self.store.node(diagram);
            let [off, on] = children.map(|child| &counts[&child] << (self.store.depth(child) - depth - 1));
            counts.insert(diagram, off + on);
        }
        &counts[&set.root()] << self.store.depth(set.root())
    }

    /// The smallest space that holds `set`, which is not empty.
    pub fn hull(&self, set: &Set) -> Space {
        let mut hull = Space { low: self.order.iter().map(|_| true).collect(), high: State::zeros(self.order.len()) };
        // For each depth, how far down the edges that start above it go without a test.
        let mut skips = vec![0; self.order.len() + 1];
        skips[0] = self.store.depth(set.root());
        for diagram in self.store.below([set.root()]) {
            let Node { depth, children } = self.store.node(diagram);
            for (child, corner) in children.into_iter().zip([false, true]).filter(|&(child, _)| child != Diagram::EMPTY)
            {
                if corner { &mut hull.high } else { &mut hull.low }.set(self.order[depth as usize], corner);
                skips[depth as usize + 1] = skips[depth as usize + 1].max(self.store.depth(child));
            }
        }
        let mut untested_until = 0;
        for (depth, &bit) in self.order.iter().enumerate() {
            untested_until = skips[depth].max(untested_until);
            if (depth as Depth) < untested_until {
                hull.free(bit);
            }
        }
        hull
    }

    pub fn states(&self, set: &Set) -> impl Iterator<Item = State> {
        let mut state = State::zeros(self.order.len());
        // Each is what is left of the set below a depth, with the value of the variable above it.
        let mut pending = Vec::from_iter((!set.is_empty()).then_some((set.root(), 0usize, false)));
        std::iter::from_fn(move || {
            loop {
                let (rest, depth, value) = pending.pop()?;
                if let Some(above) = depth.checked_sub(1) {
                    state.set(self.order[above], value);
                }
                if depth == self.order.len() {
                    return Some(state.clone());
                }
                let [off, on] = self.store.halves(rest, depth as Depth);
                pending.extend(
                    [(on, depth + 1, true), (off, depth + 1, false)].into_iter().filter(|it| it.0 != Diagram::EMPTY),
                );
            }
        })
    }

    /// The first of `set` in the order of their digits, which does not depend on the order of the variables.
    pub fn least(&mut self, set: &Set) -> Attempt<Option<State>> {
        let mut rest = set.clone();
        for depth in self.depths.clone().iter().copied() {
            let is_off = self.made(|store| store.make(depth, [Diagram::ALL, Diagram::EMPTY]))?;
            let narrower = self.and(&rest, &is_off)?;
            if !narrower.is_empty() {
                rest = narrower;
            }
        }
        Ok(self.states(&rest).next())
    }

    /// `set`, whatever values `bits` have.
    pub fn forgetting(&mut self, set: &Set, bits: &[NodeId]) -> Attempt {
        let mut wider = set.clone();
        for &bit in bits {
            let depth = self.depths[bit];
            let flipped = self.made(|store| store.flip(wider.root(), &(depth..depth + 1)))?;
            wider = self.or(&wider, &flipped)?;
        }
        Ok(wider)
    }

    /// Gives `job` at most `budget` steps, which the whole does not pay for.
    pub fn briefly<T>(&mut self, budget: u64, job: impl FnOnce(&mut Self) -> Attempt<T>) -> Option<T> {
        let left = std::mem::replace(&mut self.store.steps_left, budget);
        let answer = job(self).ok();
        (self.store.steps_left, self.store.halt) = (left, None);
        answer
    }
}

/// `set` with each variable's rule put in for it.
fn substituted(set: Diagram, rules: &[Option<Set>], store: &mut Store) -> Attempt<Diagram> {
    let Node { depth, children } = store.node(set);
    let Some(Some(rule)) = rules.get(depth as usize) else { return Ok(set) };
    let task = Task([set; 3], Store::FIRST_FREE_CODE);
    if let Some(result) = store.recall(task)? {
        return Ok(result);
    }
    let [off, on] = [substituted(children[0], rules, store)?, substituted(children[1], rules, store)?];
    let [off, on] = [store.apply(Operation::Without, off, rule.root())?, store.apply(Operation::And, on, rule.root())?];
    let result = store.apply(Operation::Or, off, on)?;
    Ok(store.remember(task, result))
}
