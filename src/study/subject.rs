//! A model with some of its nodes held.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use crate::engines::{AttractorSet, Periods};
use crate::ids::Table;
use crate::ir::{
    ComponentId, Edit, Initial, Level, Levels, Lit, Model, Naming, Network, NodeId, Number, Start, State, Update, Wave,
    Waves,
};

/// A model as an experiment sets it up.
#[derive(Clone)]
pub struct Subject<'a> {
    pub model: &'a Model,
    pub held: Table<ComponentId, Option<Level>>,
    /// The text of the network's condition.
    pub condition: Option<String>,
    /// The constants that were given other values than the file's.
    pub defined: Vec<(String, Number)>,
    /// Those that have been made in `model`.
    pub edits: Vec<Edit>,
    /// Only what it reaches is wanted. It has the held components too, at levels that mean nothing.
    pub start: Option<Arc<Start>>,
}

/// What a result is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heading {
    pub network: String,
    pub naming: Arc<Naming>,
    pub defined: Vec<(String, Number)>,
    pub held: Vec<(ComponentId, Level)>,
    /// The evident inputs that are not held, in order. Text and pictures set them apart.
    pub inputs: Vec<ComponentId>,
    pub condition: Option<String>,
    pub max_period: Option<usize>,
    pub update: Update,
    /// As `--set` takes them.
    pub edits: Vec<String>,
    /// As `--start` takes it, with the number of its states.
    pub start: Option<(String, BigUint)>,
}

impl Heading {
    /// Whether its attractors are cycles. Otherwise each has a space.
    pub fn has_periods(&self) -> bool {
        self.update.is_deterministic()
    }

    /// Those that are not held.
    pub fn free_components(&self) -> Vec<ComponentId> {
        let held: FxHashSet<ComponentId> = self.held.iter().map(|&(component, _)| component).collect();
        self.naming.levels.components().filter(|component| !held.contains(component)).collect()
    }

    pub fn free_levels(&self) -> Levels {
        self.free_components().into_iter().map(|free| self.naming.levels.highest(free)).collect()
    }
}

impl<'a> Subject<'a> {
    /// The inputs that the model gives a level are held at it.
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            held: model.components.map(|component| component.initial.given()),
            condition: None,
            defined: Vec::new(),
            edits: Vec::new(),
            start: None,
        }
    }

    pub fn held_components(&self) -> impl Iterator<Item = (ComponentId, Level)> {
        self.held.entries().filter_map(|(component, &level)| Some((component, level?)))
    }

    pub fn free_components(&self) -> Vec<ComponentId> {
        self.held.ids().filter(|&component| self.held[component].is_none()).collect()
    }

    /// Those that are written as inputs, and are not held.
    pub fn evident_inputs(&self) -> Vec<ComponentId> {
        let mut inputs = self.model.levels.evident_inputs(&self.model.network);
        inputs.retain(|&input| self.held[input].is_none());
        inputs
    }

    /// For each bit of the network, its value if it is held.
    pub fn held_bits(&self) -> Table<NodeId, Option<bool>> {
        self.model.levels.spread(&self.held)
    }

    pub fn free_bits(&self) -> Vec<NodeId> {
        self.model.levels.all_bits(&self.free_components())
    }

    pub fn free_levels(&self) -> Levels {
        self.free_components().into_iter().map(|component| self.model.levels.highest(component)).collect()
    }

    /// The number of states of the free components.
    pub fn state_count(&self) -> BigUint {
        self.free_levels().state_count()
    }

    /// The rules of the free bits, as they are written.
    pub fn free_rules(&self) -> Cow<'a, Network> {
        if self.held.iter().all(Option::is_none) {
            return Cow::Borrowed(&self.model.network);
        }
        let held = self.held_bits();
        Cow::Owned(self.model.network.restricted(&self.free_bits(), |bit| held[bit] == Some(true)))
    }

    /// The substeps of the schedule, over the free bits.
    pub fn free_substeps(&self) -> Vec<Vec<NodeId>> {
        let places = self.model.network.renumbering(&self.free_bits());
        let free_among = |bits: Vec<NodeId>| bits.into_iter().filter_map(|bit| places[bit]).collect();
        self.model.substeps(&self.model.update).into_iter().map(free_among).collect()
    }

    /// The network over the free bits. Under a schedule, its parallel update is one whole step.
    pub fn free_network(&self) -> Cow<'a, Network> {
        let rules = self.free_rules();
        if self.model.update.has_substeps() { Cow::Owned(rules.composed(&self.free_substeps())) } else { rules }
    }

    /// The same, with the components' names.
    pub fn free_model(&self) -> Model {
        let components = self.free_components().into_iter().map(|free| self.model.components[free].clone()).collect();
        let network = self.free_network().into_owned();
        let update = if self.model.update.has_substeps() { Update::Parallel } else { self.model.update.clone() };
        Model {
            name: self.model.name.clone(),
            components,
            levels: self.free_levels(),
            network,
            update,
            ..Model::default()
        }
    }

    /// One whole step over all the bits, for a caller that gives the held ones their values between steps.
    pub fn whole_step(&self) -> Cow<'a, Network> {
        let model = self.model;
        if !model.update.has_substeps() {
            return Cow::Borrowed(&model.network);
        }
        let held = self.held_bits();
        let mut substeps = model.substeps(&model.update);
        for bits in &mut substeps {
            bits.retain(|&bit| held[bit].is_none());
        }
        Cow::Owned(model.network.composed(&substeps))
    }

    /// The model with a constant for the rule of each held component.
    ///
    /// An input that is held as its file says stays a given one, for the formats that can say so. A multi-valued
    /// component becomes one, since a constant rule would be reached a level at a time.
    pub fn mutated(&self) -> Model {
        let mut model = self.model.clone();
        for (bit, value) in self.held_bits().entries() {
            if let Some(value) = *value {
                model.network.rules[bit] = Lit::from(value);
            }
        }
        for (id, &held) in self.held.entries() {
            let initial = &mut model.components[id].initial;
            *initial = match (held, *initial) {
                (Some(level), _) if model.levels.is_multi_valued(id) => Initial::Given(level),
                (Some(level), Initial::Given(_)) => Initial::Given(level),
                (Some(level), Initial::Start(_)) => Initial::Start(level),
                (None, Initial::Given(_)) => Initial::Unstated,
                (_, unchanged) => unchanged,
            };
        }
        Model { network: model.network.compacted(), ..model }
    }

    pub fn heading(&self, periods: Periods) -> Heading {
        let naming = Arc::new(self.model.naming());
        Heading {
            network: self.model.name.clone(),
            edits: self.edits.iter().map(|edit| edit.spell(&naming)).collect(),
            start: self.start.as_ref().map(|_| (self.spelled_start(), self.free_start().count())),
            naming,
            defined: self.defined.clone(),
            held: self.held_components().collect(),
            inputs: self.evident_inputs(),
            condition: self.condition.clone(),
            max_period: periods.longest(),
            update: self.model.update.clone(),
        }
    }

    /// Puts the held bits back among the free ones.
    pub fn with_held(&self, set: AttractorSet) -> AttractorSet {
        let held_bits = self.held_bits();
        set.mapped(|waves| {
            let mut free_waves = waves.nodes.iter();
            let mut nodes = Table::default();
            for held in held_bits.iter() {
                nodes.push(match held {
                    Some(true) => Wave::from_elem(u64::MAX, waves.words()),
                    Some(false) => Wave::from_elem(0, waves.words()),
                    None => free_waves.next().cloned().unwrap_or_default(),
                });
            }
            Waves { nodes, period: waves.period, count: waves.count }
        })
    }

    /// A state of the free bits as a state of the model.
    pub fn whole_state(&self, free: &State) -> State {
        let mut free = free.bits();
        self.held_bits().iter().filter_map(|held| held.or_else(|| free.next())).collect()
    }

    /// How many states can be checked and printed in about a quarter of a second.
    pub(super) fn states_shown_in_a_moment(&self) -> usize {
        let nanoseconds_each = 1_000 + 20 * self.model.network.size() + self.model.network.circuit.size() / 16;
        (250_000_000 / nanoseconds_each).max(1)
    }
}
