//! Brute force over the state graph of any update mode, with the plain evaluator alone.

use std::collections::{BTreeMap, BTreeSet};

use crate::engines::Attractor;
use crate::ids::Table;
use crate::ir::{ComponentId, Level, Mode, Model, Space, State};

pub type Held = Table<ComponentId, Option<Level>>;

pub struct StateGraph<'a> {
    model: &'a Model,
    /// The components that are not held.
    free: Vec<ComponentId>,
    /// Each real state, with what the rules make of it.
    updated: BTreeMap<State, State>,
}

impl<'a> StateGraph<'a> {
    pub fn new(model: &'a Model, held: &Held) -> Self {
        let mut states = vec![State::zeros(model.network.size())];
        for component in model.levels.components() {
            let choices = model.levels.highest(component).and_below();
            let mut longer = Vec::new();
            for level in choices.filter(|&level| held[component].is_none_or(|held| held == level)) {
                for mut state in states.clone() {
                    model.levels.set(&mut state, component, level);
                    longer.push(state);
                }
            }
            states = longer;
        }
        let updated = states.into_iter().map(|state| (state.clone(), model.network.update(&state))).collect();
        Self { model, free: held.ids().filter(|&component| held[component].is_none()).collect(), updated }
    }

    pub fn states(&self) -> Vec<State> {
        self.updated.keys().cloned().collect()
    }

    /// `state` after those of `components` that are free have been updated together.
    fn substep(&self, state: &State, components: &[ComponentId]) -> State {
        let levels = &self.model.levels;
        let mut next = state.clone();
        for &component in components.iter().filter(|component| self.free.contains(component)) {
            levels.set(&mut next, component, levels.level(&self.updated[state], component));
        }
        next
    }

    /// One whole step of the model's schedule.
    pub fn step(&self, state: &State) -> State {
        let mut state = state.clone();
        for components in self.model.update.substeps(&Vec::from_iter(self.model.levels.components())) {
            state = self.substep(&state, &components);
        }
        state
    }

    /// Those of the model's schedule, with their basins, in the order of results.
    pub fn cycles(&self) -> Vec<Attractor> {
        let next: BTreeMap<&State, State> = self.updated.keys().map(|state| (state, self.step(state))).collect();
        let mut sizes: BTreeMap<(usize, Vec<State>), usize> = BTreeMap::new();
        for &start in next.keys() {
            let mut path = Vec::new();
            let mut at = start;
            while !path.contains(&at) {
                path.push(at);
                at = &next[at];
            }
            let mut cycle: Vec<State> = path.into_iter().skip_while(|&state| state != at).cloned().collect();
            let least = (0..cycle.len()).min_by_key(|&phase| &cycle[phase]).unwrap();
            cycle.rotate_left(least);
            *sizes.entry((cycle.len(), cycle)).or_default() += 1;
        }
        sizes.into_iter().map(|((_, cycle), size)| Attractor::cycle(cycle, Some(size.into()))).collect()
    }

    /// A fixed point has none.
    pub fn asynchronous_successors(&self, state: &State) -> BTreeSet<State> {
        self.free.iter().map(|&component| self.substep(state, &[component])).filter(|next| next != state).collect()
    }

    /// Under the model's mode, which is not permissive. A fixed point is its own.
    pub fn successors(&self, state: &State) -> BTreeSet<State> {
        if self.model.update.is_deterministic() {
            return [self.step(state)].into();
        }
        Some(self.asynchronous_successors(state))
            .filter(|next| !next.is_empty())
            .unwrap_or_else(|| [state.clone()].into())
    }

    /// Under any mode, and with `start`.
    pub fn reached_from(&self, start: &State) -> BTreeSet<State> {
        if self.model.update.mode() == Mode::Permissive {
            return self.reached_permissively(start);
        }
        closure(start.clone(), |state| self.successors(state).into_iter().collect())
    }

    /// By the definition: a bit may be on its way to a value, and any rule may then read it as either.
    fn reached_permissively(&self, start: &State) -> BTreeSet<State> {
        let bits = self.model.levels.all_bits(&self.free);
        let successors = |(values, space): &(State, Space)| {
            let updates: Vec<&State> =
                self.updated.iter().filter(|(state, _)| space.holds(state)).map(|(_, next)| next).collect();
            let mut successors = Vec::new();
            for &bit in &bits {
                let (mut turned, mut settled) = ((values.clone(), space.clone()), space.clone());
                turned.0.set(bit, !values.get(bit));
                turned.1.free(bit);
                successors.extend(updates.iter().any(|next| next.get(bit) != values.get(bit)).then_some(turned));
                settled.low.set(bit, values.get(bit));
                settled.high.set(bit, values.get(bit));
                successors.push((values.clone(), settled));
            }
            successors
        };
        let all = closure((start.clone(), Space::of_state(start)), successors).into_iter();
        all.filter(|(state, space)| space.is_one_state() && self.updated.contains_key(state))
            .map(|(state, _)| state)
            .collect()
    }

    /// The states of each asynchronous attractor: all that a state reaches, if each of those reaches as many.
    pub fn terminal_components(&self) -> Vec<Vec<State>> {
        let states = self.states();
        let place_of = |state: &State| states.binary_search(state).unwrap();
        let successors: Vec<Vec<usize>> =
            states.iter().map(|state| self.asynchronous_successors(state).iter().map(place_of).collect()).collect();
        let reached: Vec<Vec<usize>> = (0..states.len()).map(|start| reachable(&successors, start)).collect();
        let mut components = Vec::new();
        for (start, own) in reached.iter().enumerate() {
            if own[0] == start && own.iter().all(|&other| reached[other].len() == own.len()) {
                components.push(own.iter().map(|&place| states[place].clone()).collect());
            }
        }
        components
    }

    pub fn states_in(&self, space: &Space) -> Vec<State> {
        self.updated.keys().filter(|state| space.holds(state)).cloned().collect()
    }

    /// Widens the space of `state` until no update leaves it.
    pub fn smallest_trap_space(&self, state: &State) -> Space {
        let bits = self.model.levels.all_bits(&self.free);
        let mut space = Space::of_state(state);
        loop {
            let before = space.clone();
            for (_, next) in self.updated.iter().filter(|(state, _)| before.holds(state)) {
                for &bit in &bits {
                    let corner = if next.get(bit) { &mut space.high } else { &mut space.low };
                    corner.set(bit, next.get(bit));
                }
            }
            if space == before {
                return space;
            }
        }
    }

    pub fn minimal_trap_spaces(&self) -> Vec<Space> {
        let spaces: BTreeSet<Space> = self.updated.keys().map(|state| self.smallest_trap_space(state)).collect();
        let holds_another = |space: &Space| {
            spaces.iter().any(|other| other != space && space.holds(&other.low) && space.holds(&other.high))
        };
        spaces.iter().filter(|space| !holds_another(space)).cloned().collect()
    }
}

fn closure<T: Clone + Ord>(start: T, successors: impl Fn(&T) -> Vec<T>) -> BTreeSet<T> {
    let mut pending = vec![start];
    let mut reached = BTreeSet::new();
    while let Some(at) = pending.pop() {
        if reached.insert(at.clone()) {
            pending.extend(successors(&at));
        }
    }
    reached
}

/// In order, and with `start`.
fn reachable(successors: &[Vec<usize>], start: usize) -> Vec<usize> {
    let mut is_reached = vec![false; successors.len()];
    let mut pending = vec![start];
    while let Some(place) = pending.pop() {
        if !is_reached[place] {
            is_reached[place] = true;
            pending.extend(&successors[place]);
        }
    }
    (0..successors.len()).filter(|&place| is_reached[place]).collect()
}
