//! States and attractors, in the model's own nodes.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Count;
use crate::ir::{Mode, Roster, Space};
use crate::study::Heading;
use crate::{engines, ir};

/// The names and the levels of a model's nodes, which all its states share.
pub(super) type Nodes = Arc<Roster>;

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

/// A fixed point or a cycle. Under asynchronous or permissive update, it is known by its [space](Self::space).
#[derive(Clone)]
pub struct Attractor {
    cycle: Vec<ir::State>,
    space: Option<Box<Space>>,
    is_in_minimal_trap_space: Option<bool>,
    nodes: Nodes,
    basin_size: Option<Count>,
    samples: Option<Count>,
    spelled: OnceLock<Spelled>,
}

#[derive(Clone)]
struct Spelled {
    states: Vec<String>,
    space: Option<String>,
    basin: Option<String>,
}

impl Attractor {
    pub(super) fn exact(found: &engines::Attractor, heading: &Heading) -> Self {
        let is_one_state = found.space.as_deref().is_some_and(Space::is_one_state);
        let has_states = heading.update.mode() != Mode::Permissive || is_one_state;
        Self {
            cycle: if has_states { found.states.clone() } else { Vec::new() },
            space: found.space.clone(),
            is_in_minimal_trap_space: None,
            nodes: heading.roster.clone(),
            basin_size: found.basin.clone().map(Count),
            samples: None,
            spelled: OnceLock::new(),
        }
    }

    /// Its basin counts samples.
    pub(super) fn sampled(self) -> Self {
        Self { basin_size: None, samples: self.basin_size, ..self }
    }

    pub(super) fn marked(self, is_in_minimal_trap_space: Option<bool>) -> Self {
        Self { is_in_minimal_trap_space, ..self }
    }

    /// Whether it came from the result whose names these are.
    pub(super) fn is_listed_with(&self, nodes: &Nodes) -> bool {
        Arc::ptr_eq(&self.nodes, nodes)
    }

    /// The number of its states: 1 for a fixed point. Under asynchronous or permissive update, any other has 0.
    pub fn period(&self) -> usize {
        if self.space.as_deref().is_none_or(Space::is_one_state) { self.cycle.len() } else { 0 }
    }

    /// Under asynchronous or permissive update, the smallest trap space that holds it: a digit for each node, or `*` if it is free.
    pub fn space(&self) -> Option<&str> {
        self.spelled().space.as_deref()
    }

    /// The lowest and the highest level of each node in that space, in the model's order.
    pub fn ranges(&self) -> Option<Vec<(u8, u8)>> {
        let space = self.space.as_deref()?;
        let levels = &self.nodes.levels;
        Some(
            levels
                .decode(&space.low)
                .zip(levels.decode(&space.high))
                .map(|(low, high)| (low.number(), high.number()))
                .collect(),
        )
    }

    /// Whether it lies in a minimal trap space, if [that was asked](super::Options::trap_spaces).
    pub fn is_in_minimal_trap_space(&self) -> Option<bool> {
        self.is_in_minimal_trap_space
    }

    /// The states in order of update, from the least. Under asynchronous update it gives just one of them, and under
    /// permissive update none but a fixed point.
    pub fn cycle(&self) -> impl ExactSizeIterator<Item = State> {
        State::all(&self.cycle, &self.nodes)
    }

    /// The exact number of states that end on it, if basins were asked for.
    pub fn basin_size(&self) -> Option<&Count> {
        self.basin_size.as_ref()
    }

    /// The number of random states that ended on it, if samples were asked for.
    pub fn samples(&self) -> Option<&Count> {
        self.samples.as_ref()
    }

    /// [`Self::cycle`] as text. Each state has a digit for each node.
    pub fn states(&self) -> &[String] {
        &self.spelled().states
    }

    /// [`Self::basin_size`] in decimal.
    pub fn basin(&self) -> Option<&str> {
        self.spelled().basin.as_deref()
    }

    fn spelled(&self) -> &Spelled {
        self.spelled.get_or_init(|| Spelled {
            states: self.cycle.iter().map(|state| self.nodes.levels.spell(state)).collect(),
            space: self.space.as_deref().map(|space| self.nodes.levels.spell_space(space)),
            basin: self.basin_size.as_ref().map(ToString::to_string),
        })
    }
}

/// The nodes' names play no part.
impl PartialEq for Attractor {
    fn eq(&self, other: &Self) -> bool {
        let is_same_set = self.states() == other.states() && self.space == other.space;
        is_same_set && self.basin_size == other.basin_size && self.samples == other.samples
    }
}

impl Eq for Attractor {}

impl fmt::Debug for Attractor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Attractor");
        if let Some(space) = self.space() {
            fields.field("space", &space);
        }
        fields.field("states", &self.states()).field("basin", &self.basin()).finish()
    }
}
