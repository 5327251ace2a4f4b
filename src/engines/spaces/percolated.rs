//! The trap spaces round the states of attractors, in a network as its author wrote it.
//!
//! The nodes that held ones force have their values on every attractor, so they are put in first. That leaves far simpler
//! rules to find the bounds of, and a list of nothing but fixed points needs no bounds at all.

use rustc_hash::FxHashMap;

use super::minimal::TrapSpaceSolver;
use super::{Bounds, Enclosure};
use crate::engines::Context;
use crate::ids::Table;
use crate::ir::{Network, NodeId, Space, State, Waves};
use crate::passes::percolate;
use crate::watch::{Halt, Stop};

pub struct Percolated {
    forced: Table<NodeId, Option<bool>>,
    /// The nodes that are not forced.
    open: Vec<NodeId>,
    /// Over those.
    network: Network,
}

impl Percolated {
    pub fn new(network: &Network, held: Table<NodeId, Option<bool>>) -> Self {
        let mut forced = held;
        percolate(network, &mut forced);
        Self::without_percolating(network, forced)
    }

    /// For states that need not be on attractors.
    pub fn without_percolating(network: &Network, forced: Table<NodeId, Option<bool>>) -> Self {
        let open: Vec<NodeId> = network.nodes().filter(|&node| forced[node].is_none()).collect();
        let network = network.restricted(&open, |node| forced[node] == Some(true)).unobserved();
        Self { forced, open, network }
    }

    /// The smallest trap space round each of `states`.
    pub fn spaces_round(&self, states: &[&State], context: &Context) -> Result<Vec<Space>, Halt> {
        let mut spaces: Vec<Space> = context.watch.guard(states).map(|state| Space::of_state(state)).collect();
        context.watch.check_turn()?;
        let (places, moving) = self.moving_among(states, context)?;
        if moving.is_empty() {
            return Ok(spaces);
        }
        let mut enclosure = Enclosure::new(&self.network, &Bounds::of(&self.network, context)?);
        for (place, own) in places.into_iter().zip(enclosure.spaces_round(&moving, context)?) {
            for (&node, (low, high)) in self.open.iter().zip(own.low.bits().zip(own.high.bits())) {
                spaces[place].low.set(node, low);
                spaces[place].high.set(node, high);
            }
        }
        Ok(spaces)
    }

    /// For each of `states`, whether it lies in a minimal trap space: whether the smallest round it holds no other.
    pub fn are_in_minimal_spaces(&self, states: &[&State], context: &Context) -> Result<Vec<bool>, Halt> {
        let mut answers = vec![true; states.len()];
        let (places, moving) = self.moving_among(states, context)?;
        if moving.is_empty() {
            return Ok(answers);
        }
        let bounds = Bounds::of(&self.network, context)?;
        let spaces = Enclosure::new(&self.network, &bounds).spaces_round(&moving, context)?;
        let mut solver = TrapSpaceSolver::new(&bounds, context);
        let mut is_minimal: FxHashMap<&Space, bool> = FxHashMap::default();
        for (place, space) in places.into_iter().zip(&spaces) {
            if !is_minimal.contains_key(space) {
                is_minimal.insert(space, solver.within(space, context)?.is_none());
            }
            answers[place] = is_minimal[space];
        }
        Ok(answers)
    }

    /// The places of those that are no fixed points, and their values at the open nodes.
    fn moving_among(&self, states: &[&State], context: &Context) -> Result<(Vec<usize>, Vec<State>), Halt> {
        let mut places = Vec::new();
        let mut moving = Vec::new();
        for (chunk, states) in states.chunks(64).enumerate() {
            context.watch.check_turn()?;
            let states: Vec<State> = states.iter().map(|&state| state.clone()).collect();
            let words = Waves::from_states(&states, 1, self.forced.len()).nodes.map(|wave| wave[0]);
            let moves = self.moving_lanes(&words, states.len())?;
            for (lane, state) in states.iter().enumerate().filter(|(lane, _)| (moves >> lane) & 1 == 1) {
                places.push(64 * chunk + lane);
                moving.push(self.open.iter().map(|&node| state.get(node)).collect());
            }
        }
        Ok((places, moving))
    }

    /// `words` has each node's values in the first `lanes` lanes.
    fn moving_lanes(&self, words: &Table<NodeId, u64>, lanes: usize) -> Result<u64, Stop> {
        let used = u64::MAX >> (64 - lanes);
        for (node, &value) in self.forced.entries() {
            if value.is_some_and(|is_on| words[node] & used != if is_on { used } else { 0 }) {
                return Err(Stop::Inconsistent("a state that was found is on no attractor"));
            }
        }
        let word_of: Table<NodeId, u64> = self.open.iter().map(|&node| words[node]).collect();
        let values = self.network.circuit.evaluate_words(|node| word_of[node]);
        Ok(self.network.rules.entries().fold(0, |moves, (node, &rule)| moves | (values.of(rule) ^ word_of[node])))
    }
}
