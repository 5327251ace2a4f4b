//! A model with some of its nodes held.

use std::borrow::Cow;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::engines::{AttractorSet, Periods};
use crate::ids::Table;
use crate::ir::{Lit, Model, Network, NodeId, State, Wave, Waves};
use crate::logic::hold;

/// A model as an experiment sets it up.
#[derive(Clone)]
pub struct Subject<'a> {
    pub model: &'a Model,
    pub held: Table<NodeId, Option<bool>>,
    /// The text of the network's invariant.
    pub condition: Option<String>,
}

/// What a result is about. Shard files store it, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Heading {
    pub network: String,
    pub nodes: Vec<String>,
    pub held: Vec<(String, bool)>,
    pub condition: Option<String>,
    pub max_period: Option<usize>,
}

impl<'a> Subject<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, held: Table::filled(None, model.network.size()), condition: None }
    }

    pub fn held_nodes(&self) -> impl Iterator<Item = (NodeId, bool)> {
        self.held.entries().filter_map(|(node, &value)| Some((node, value?)))
    }

    pub fn free_nodes(&self) -> Vec<NodeId> {
        self.held.ids().filter(|&node| self.held[node].is_none()).collect()
    }

    pub fn free_count(&self) -> usize {
        self.held.iter().filter(|held| held.is_none()).count()
    }

    /// The number of states of the free nodes.
    pub fn state_count(&self) -> BigUint {
        BigUint::from(1u8) << self.free_count()
    }

    /// The network over the free nodes.
    pub fn free_network(&self) -> Cow<'a, Network> {
        if self.held.iter().all(Option::is_none) {
            return Cow::Borrowed(&self.model.network);
        }
        Cow::Owned(hold(&self.model.network, &self.held).0)
    }

    /// The same, with the nodes' names.
    pub fn free_model(&self) -> Model {
        let nodes = self.free_nodes().into_iter().map(|node| self.model.nodes[node].clone()).collect();
        Model { name: self.model.name.clone(), nodes, network: self.free_network().into_owned() }
    }

    /// The model with a constant for the rule of each held node.
    pub fn mutated(&self) -> Model {
        let mut model = self.model.clone();
        for (node, value) in self.held_nodes() {
            model.network.rules[node] = Lit::from(value);
        }
        Model { network: model.network.compacted(), ..model }
    }

    pub fn heading(&self, periods: Periods) -> Heading {
        Heading {
            network: self.model.name.clone(),
            nodes: self.model.names().map(String::from).collect(),
            held: self.held_nodes().map(|(node, value)| (self.model.name_of(node).to_owned(), value)).collect(),
            condition: self.condition.clone(),
            max_period: periods.longest(),
        }
    }

    /// Puts the held nodes back among the free ones.
    pub fn with_held(&self, set: AttractorSet) -> AttractorSet {
        set.mapped(|waves| {
            let mut free_waves = waves.nodes.iter();
            let mut nodes = Table::default();
            for held in self.held.iter() {
                nodes.push(match held {
                    Some(true) => Wave::from_elem(u64::MAX, waves.words()),
                    Some(false) => Wave::from_elem(0, waves.words()),
                    None => free_waves.next().cloned().unwrap_or_default(),
                });
            }
            Waves { nodes, period: waves.period, count: waves.count }
        })
    }

    /// A state of the free nodes as a state of the model.
    pub fn whole_state(&self, free: &State) -> State {
        let mut free = free.bits();
        self.held.iter().filter_map(|held| held.or_else(|| free.next())).collect()
    }

    /// How many states can be checked and printed in about a quarter of a second.
    pub(super) fn states_shown_in_a_moment(&self) -> usize {
        let nanoseconds_each = 1_000 + 20 * self.held.len() + self.model.network.circuit.size() / 16;
        (250_000_000 / nanoseconds_each).max(1)
    }
}
