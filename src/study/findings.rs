//! Attractors, basins and counts of a model with some of its nodes held.

use std::time::Duration;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::audit;
use crate::engines::{Attractor, Census, Context, Found, Settings, Wanted, attractors, basins, sample_basins};
use crate::ids::Table;
use crate::ir::{Lit, Model, Network, NodeId, State, Wave, Waves};
use crate::logic::hold;
use crate::watch::{Stop, Watch};

/// A model as an experiment sets it up.
#[derive(Clone)]
pub struct Subject<'a> {
    pub model: &'a Model,
    pub held: Table<NodeId, Option<bool>>,
    /// The text of the network's invariant.
    pub condition: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Question {
    Attractors,
    Basins,
    Count,
    Samples { samples: u64, seed: u64 },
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

pub struct Findings {
    pub heading: Heading,
    pub question: Question,
    pub census: Census,
    pub attractors: Vec<Attractor>,
    pub stop: Option<Stop>,
    /// The census is whole even if the list is not.
    pub is_counted: bool,
    /// The states that basins are out of: all of them, or the samples followed.
    pub total: BigUint,
}

/// A share from samples, with its 95% interval.
pub struct Estimate {
    pub share: f64,
    pub low: f64,
    pub high: f64,
}

impl<'a> Subject<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, held: Table::filled(None, model.network.size()), condition: None }
    }

    /// The network over the nodes that are not held, and which those are.
    pub fn free_part(&self) -> (std::borrow::Cow<'a, Network>, Vec<NodeId>) {
        if self.held.iter().all(Option::is_none) {
            return (std::borrow::Cow::Borrowed(&self.model.network), self.model.network.nodes().collect());
        }
        let (network, free) = hold(&self.model.network, &self.held);
        (std::borrow::Cow::Owned(network), free)
    }

    /// The same, with the nodes' names.
    pub fn free_model(&self) -> Model {
        let (network, free) = self.free_part();
        let nodes = free.iter().map(|&node| self.model.nodes[node].clone()).collect();
        Model { name: self.model.name.clone(), nodes, network: network.into_owned() }
    }

    /// The model with a constant for the rule of each held node.
    pub fn mutated(&self) -> Model {
        let mut model = self.model.clone();
        self.held_nodes().for_each(|(node, value)| model.network.rules[node] = Lit::from(value));
        Model { network: model.network.compacted(), ..model }
    }

    pub fn held_nodes(&self) -> impl Iterator<Item = (NodeId, bool)> {
        self.held.entries().filter_map(|(node, &value)| Some((node, value?)))
    }

    pub fn heading(&self, context: &Context) -> Heading {
        Heading {
            network: self.model.name.clone(),
            nodes: self.model.names().map(String::from).collect(),
            held: self.held_nodes().map(|(node, value)| (self.model.name_of(node).to_owned(), value)).collect(),
            condition: self.condition.clone(),
            max_period: context.settings.periods.longest(),
        }
    }

    /// Puts the held nodes back among the free ones.
    pub fn with_held(&self, found: Found) -> Found {
        found.mapped(|waves| {
            let mut free = waves.nodes.iter();
            let wave = |held: &Option<bool>| match held {
                Some(value) => Wave::from_elem(u64::from(*value).wrapping_neg(), waves.words()),
                None => free.next().cloned().unwrap_or_default(),
            };
            Waves { nodes: self.held.map(wave), period: waves.period, count: waves.count }
        })
    }

    /// A state of the free nodes as a state of the model.
    pub fn whole_state(&self, free: &State) -> State {
        let mut free = free.bits();
        self.held.iter().filter_map(|held| held.or_else(|| free.next())).collect()
    }

    /// The number of states of the nodes that are not held.
    pub fn state_count(&self) -> BigUint {
        BigUint::from(1u8) << self.held.iter().filter(|held| held.is_none()).count()
    }

    pub fn answer(&self, question: Question, context: &Context) -> Findings {
        let (found, total) = self.find(question, context);
        let (found, attractors) = self.audited(found.sampled_if_too_long(), question, context);
        Findings::new(self.heading(context), question, found, attractors, total)
    }

    /// The list of `found`, once it has passed the audit. A list that fails is replaced by the reason.
    pub(super) fn audited(&self, mut found: Found, question: Question, context: &Context) -> (Found, Vec<Attractor>) {
        const GRACE: Duration = Duration::from_millis(100);
        let periods = context.settings.periods;
        let mut watch = context.watch.with_grace(GRACE);
        if found.stop.is_some_and(Stop::is_urgent) {
            found = found.truncated(self.states_shown_in_a_moment());
            watch = Watch::default();
        }
        let attractors = found.attractors();
        let mut verdict = audit::check_cycles(self, &attractors, periods, &watch);
        if question == Question::Basins && found.stop.is_none() {
            verdict = verdict.and_then(|()| audit::check_basins(self, &attractors, periods));
        }
        match verdict {
            Ok(()) => (found, attractors),
            Err(stop) if stop.is_urgent() => self.audited(found.stopped_by(Some(stop)), question, context),
            Err(stop) => (Found::stopped(stop), Vec::new()),
        }
    }

    /// How many states can be checked and printed in about a quarter of a second.
    pub(super) fn states_shown_in_a_moment(&self) -> usize {
        let nanoseconds_each = 1_000 + 20 * self.held.len() + self.model.network.circuit.size() / 16;
        (250_000_000 / nanoseconds_each).max(1)
    }

    pub(super) fn find(&self, question: Question, context: &Context) -> (Found, BigUint) {
        let (network, _) = self.free_part();
        let shortage = self.memory_shortage(context);
        let context = &shortage
            .map_or_else(|| context.clone(), |(states, _)| context.with(|settings| settings.max_states = states));
        let mut total = self.state_count();
        let found = match question {
            Question::Attractors => attractors(&network, Wanted::List, context),
            Question::Count => attractors(&network, Wanted::Count, context),
            Question::Basins => basins(&network, context),
            Question::Samples { samples, seed } => {
                let (found, followed) = sample_basins(&network, samples, seed, context);
                total = followed.into();
                found
            }
        };
        let stop = shortage.filter(|_| found.stop == Some(Stop::TooManyStates)).map(|(_, stop)| stop);
        (self.with_held(found.stopped_by(stop)), total)
    }

    /// If the longest list allowed would not fit in memory: the states that would, and the stop for passing them.
    fn memory_shortage(&self, context: &Context) -> Option<(usize, Stop)> {
        const NARROW: usize = 256;
        let (width, settings) = (self.held.len(), &context.settings);
        if width <= NARROW && settings.max_memory.is_none() && settings.max_states <= Settings::default().max_states {
            return None;
        }
        let bytes_per_state = 100 + width as u64 / 2;
        context.reserve(bytes_per_state.saturating_mul(settings.max_states as u64)).err()?;
        Some(((context.max_memory() / bytes_per_state) as usize, Stop::Memory(context.max_memory() + bytes_per_state)))
    }
}

impl Findings {
    /// `attractors` is the list of `found`.
    pub fn new(heading: Heading, question: Question, found: Found, attractors: Vec<Attractor>, total: BigUint) -> Self {
        let is_counted = found.is_counted || found.stop.is_none();
        Self { heading, question, attractors, census: found.census, stop: found.stop, is_counted, total }
    }

    pub fn is_estimate(&self) -> bool {
        matches!(self.question, Question::Samples { .. })
    }

    /// Samples can always miss an attractor.
    pub fn is_complete(&self) -> bool {
        self.stop.is_none() && !self.is_estimate()
    }

    pub fn share(&self, basin: &BigUint) -> f64 {
        ratio(basin, &self.total)
    }

    /// Wilson's interval, which stays honest for rare attractors.
    pub fn estimate(&self, hits: &BigUint) -> Estimate {
        const Z: f64 = 1.959_963_985;
        let (share, spread) = (self.share(hits), Z * Z * ratio(&1u8.into(), &self.total));
        let (centre, radius) = (share + spread / 2.0, (spread * share * (1.0 - share) + spread * spread / 4.0).sqrt());
        let high = if *hits == self.total { 1.0 } else { (centre + radius) / (1.0 + spread) };
        Estimate { share, low: ((centre - radius) / (1.0 + spread)).max(0.0), high }
    }
}

/// Works for numbers past the range of a float too.
pub fn ratio(part: &BigUint, whole: &BigUint) -> f64 {
    let split = |number: &BigUint| {
        let shift = number.bits().saturating_sub(64);
        (u64::try_from(number >> shift).unwrap_or(u64::MAX) as f64, shift as f64)
    };
    let ((part, part_shift), (whole, whole_shift)) = (split(part), split(whole));
    part / whole * (part_shift - whole_shift).exp2()
}
