//! States and attractors, in the model's own nodes.

use std::fmt;
use std::sync::Arc;

use super::Count;
use crate::engines::Form;
use crate::ir::Naming;
use crate::study::{Details, Heading, Probability};
use crate::{engines, ir};

/// The names and the levels of a model's nodes, which all its states share.
pub(super) type Nodes = Arc<Naming>;

/// A level for each node. It prints as one digit for each, in the model's order.
#[derive(Clone, PartialEq, Eq)]
pub struct State {
    bits: ir::State,
    nodes: Nodes,
}

impl State {
    pub(super) fn all(states: &[ir::State], nodes: &Nodes) -> impl ExactSizeIterator<Item = Self> {
        states.iter().map(|bits| Self { bits: bits.clone(), nodes: nodes.clone() })
    }

    /// The level of a node, which for a Boolean one is 0 or 1. `None` if the model has no such node.
    pub fn get(&self, node: &str) -> Option<u8> {
        let (component, _) = self.nodes.names.entries().find(|&(_, name)| name == node)?;
        Some(self.nodes.levels.level(&self.bits, component).number())
    }

    /// Each node with its level, in the model's order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, u8)> {
        self.nodes.names.iter().map(String::as_str).zip(self.nodes.levels.decode(&self.bits).map(ir::Level::number))
    }
}

impl fmt::Display for State {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.nodes.levels.spell(&self.bits))
    }
}

impl fmt::Debug for State {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "State({self})")
    }
}

/// A set of states that updates never leave, and that has no smaller such set in it.
#[derive(Clone)]
pub struct Attractor {
    inner: engines::Attractor,
    /// Only asynchronous and permissive update have it.
    space: Option<String>,
    is_in_minimal_trap_space: Option<bool>,
    nodes: Nodes,
    basin_size: Option<Count>,
    samples: Option<Count>,
    details: Box<Details>,
}

/// A cycle that a list had no room for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LongCycle {
    /// The number of its states.
    pub period: Count,
    /// One of them.
    pub state: State,
    /// The exact number of states that end on it, if that was asked for and is known.
    pub basin_size: Option<Count>,
}

impl LongCycle {
    pub(super) fn new(cycle: &engines::LongCycle, nodes: &Nodes) -> Self {
        let state = State { bits: cycle.state.clone(), nodes: nodes.clone() };
        Self { period: Count(cycle.period.clone()), state, basin_size: cycle.basin.clone().map(Count) }
    }
}

/// The kinds of [`Attractor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AttractorKind {
    /// States that follow each other in turn. A fixed point is a cycle of period 1 under every update mode.
    Cycle,
    /// An attractor of asynchronous update that has several states.
    Complex,
    /// A minimal trap space of several states, which is an attractor of the most permissive update.
    TrapSpace,
}

impl Attractor {
    pub(super) fn exact(found: &engines::Attractor, heading: &Heading) -> Self {
        Self {
            inner: engines::Attractor { form: found.form.clone(), basin: None },
            space: (!heading.has_periods()).then(|| heading.naming.levels.spell_space(&found.enclosure())),
            is_in_minimal_trap_space: None,
            nodes: heading.naming.clone(),
            basin_size: found.basin.clone().map(Count),
            samples: None,
            details: Box::default(),
        }
    }

    /// Its basin counts samples.
    pub(super) fn sampled(self) -> Self {
        let samples = match self.details.probability {
            Some(Probability::Estimated { hits, .. }) => Some(Count(hits.into())),
            _ => self.basin_size,
        };
        Self { basin_size: None, samples, ..self }
    }

    pub(super) fn marked(self, is_in_minimal_trap_space: Option<bool>) -> Self {
        Self { is_in_minimal_trap_space, ..self }
    }

    pub(super) fn with_details(self, details: &Details) -> Self {
        Self { details: Box::new(details.clone()), ..self }
    }

    /// Whether it came from the result whose names these are.
    pub(super) fn is_listed_with(&self, nodes: &Nodes) -> bool {
        Arc::ptr_eq(&self.nodes, nodes)
    }

    /// Which kind it is.
    pub fn kind(&self) -> AttractorKind {
        match self.inner.form {
            Form::Cycle(_) => AttractorKind::Cycle,
            Form::Complex { .. } => AttractorKind::Complex,
            Form::TrapSpace(_) => AttractorKind::TrapSpace,
        }
    }

    /// The number of states of a cycle: 1 for a fixed point. The other kinds have none.
    pub fn period(&self) -> Option<usize> {
        self.inner.period()
    }

    /// Under asynchronous or permissive update, the smallest trap space that holds it: a digit for each node, or `*` if it is free.
    pub fn space(&self) -> Option<&str> {
        self.space.as_deref()
    }

    /// The lowest and the highest level of each node in that space, in the model's order.
    pub fn ranges(&self) -> Option<Vec<(u8, u8)>> {
        self.space.as_ref().map(|_| self.ranges_in(&self.inner.enclosure()))
    }

    fn ranges_in(&self, space: &ir::Space) -> Vec<(u8, u8)> {
        let levels = &self.nodes.levels;
        levels
            .decode(&space.low)
            .zip(levels.decode(&space.high))
            .map(|(low, high)| (low.number(), high.number()))
            .collect()
    }

    /// The number of states of an asynchronous attractor, if basins or [sizes](super::Options::sizes) were asked for.
    pub fn size(&self) -> Option<Count> {
        self.details.size.clone().map(Count)
    }

    /// With that, the lowest and the highest level that each node really takes on it, in the model's order.
    pub fn hull(&self) -> Option<Vec<(u8, u8)>> {
        Some(self.ranges_in(self.details.hull.as_ref()?))
    }

    /// All the states of an asynchronous attractor, in order, if [they were asked for](super::Options::states).
    pub fn all_states(&self) -> Option<impl ExactSizeIterator<Item = State>> {
        Some(State::all(self.details.states.as_ref()?, &self.nodes))
    }

    /// With asynchronous basins, the number of states that can reach it.
    pub fn weak_basin(&self) -> Option<Count> {
        Some(Count(self.details.basins.as_ref()?.weak.clone()))
    }

    /// With asynchronous basins, the number of states that can reach no other.
    pub fn strong_basin(&self) -> Option<Count> {
        Some(Count(self.details.basins.as_ref()?.strong.clone()))
    }

    /// The probability that a run ends on it, if probabilities were asked for.
    pub fn probability(&self) -> Option<f64> {
        Some(self.details.probability?.value())
    }

    /// Whether it lies in a minimal trap space, if [that was asked](super::Options::trap_spaces).
    pub fn is_in_minimal_trap_space(&self) -> Option<bool> {
        self.is_in_minimal_trap_space
    }

    /// The states in order of update, from the least. Under asynchronous update it gives just one of them, and under
    /// permissive update none but a fixed point.
    pub fn cycle(&self) -> impl ExactSizeIterator<Item = State> {
        let states = if self.kind() == AttractorKind::TrapSpace { &[] } else { self.inner.states() };
        State::all(states, &self.nodes)
    }

    /// The exact number of states that end on it, if basins were asked for.
    pub fn basin_size(&self) -> Option<&Count> {
        self.basin_size.as_ref()
    }

    /// The number of random states that ended on it, if samples were asked for.
    pub fn samples(&self) -> Option<&Count> {
        self.samples.as_ref()
    }
}

/// The nodes' names play no part.
impl PartialEq for Attractor {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner && self.basin_size == other.basin_size && self.samples == other.samples
    }
}

impl Eq for Attractor {}

impl fmt::Debug for Attractor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Attractor");
        if let Some(space) = self.space() {
            fields.field("space", &space);
        }
        fields.field("cycle", &Vec::from_iter(self.cycle())).field("basin_size", &self.basin_size).finish()
    }
}
