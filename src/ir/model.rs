//! A network with the names and the levels that its author gave it.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{ComponentId, Draw, Kinetics, Level, Levels, Naming, Network, NodeId, Saved, Start, State, Update};
use crate::diagnostics::Span;
use crate::ids::{Id, Table};

/// What a file says of a component's first value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Initial {
    #[default]
    Unstated,
    /// A simulation starts there.
    Start(Level),
    /// It is an input, which is held there unless the user says otherwise.
    Given(Level),
}

impl Initial {
    pub fn level(self) -> Option<Level> {
        match self {
            Self::Unstated => None,
            Self::Start(level) | Self::Given(level) => Some(level),
        }
    }

    pub fn given(self) -> Option<Level> {
        if let Self::Given(level) = self { Some(level) } else { None }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Component {
    /// Unique within a model.
    pub name: String,
    /// A name for people, which differs from `name` and may be another's too.
    pub label: Option<String>,
    pub initial: Initial,
    /// Where it is defined, or first used if it has no rule.
    pub span: Option<Span>,
    /// The path of the instance that holds it; empty at the top.
    pub instance: String,
    /// The components that the rule names as written, before any simplification.
    pub mentions: Vec<(ComponentId, Span)>,
    /// Whether it holds a signal's past value, which it does only under parallel update.
    pub is_memory: bool,
    /// What `--emit ban` says above it.
    pub comment: String,
    /// Where its file draws it: to the right, and down.
    pub position: Option<[f64; 2]>,
}

impl Component {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub name: String,
    /// Those of the network's nodes, then one for each open input.
    pub components: Table<ComponentId, Component>,
    pub levels: Levels,
    /// Its rules say what becomes of a node when it is updated.
    pub network: Network,
    pub update: Update,
    /// Without them, every rate is 1.
    pub kinetics: Option<Arc<Kinetics>>,
    pub saved: Arc<Saved>,
}

impl Model {
    /// A model with one component for each variable of `network`.
    pub fn boolean(name: String, components: Table<ComponentId, Component>, network: Network) -> Self {
        Self { name, levels: Levels::boolean(components.len()), components, network, ..Self::default() }
    }

    pub fn name_of(&self, component: ComponentId) -> &str {
        &self.components[component].name
    }

    /// The name of the component that has this bit.
    pub fn name_of_owner(&self, bit: NodeId) -> &str {
        self.name_of(self.levels.owner(bit))
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.components.iter().map(|component| component.name.as_str())
    }

    pub fn find(&self, name: &str) -> Option<ComponentId> {
        self.components.ids().find(|&component| self.name_of(component) == name)
    }

    pub fn labelled(&self, label: &str) -> Vec<ComponentId> {
        self.components.ids().filter(|&component| self.components[component].label.as_deref() == Some(label)).collect()
    }

    /// Each node at the file's initial value, and else at 0.
    pub fn initial_start(&self) -> Start {
        if let Some(start) = &self.saved.start {
            return start.clone();
        }
        let mut state = State::zeros(self.levels.bit_count());
        for (id, component) in self.components.entries() {
            self.levels.set(&mut state, id, component.initial.level().unwrap_or(Level::OFF));
        }
        Start::at(&state, &self.levels)
    }

    /// Where runs begin if no start is given: each node at the file's initial value, and else at random.
    pub fn usual_start(&self) -> Start {
        let stated =
            self.components.entries().filter_map(|(id, component)| Some(Draw::among(id, [component.initial.level()?])));
        self.saved.start.clone().unwrap_or_else(|| Start::anywhere(&self.levels).with(stated))
    }

    /// The file's `set` gives a node such a rule, and makes no input of it.
    pub fn has_constant_rule(&self, component: ComponentId) -> bool {
        self.network.rules[self.levels.first_bit(component)].constant().is_some()
    }

    pub fn naming(&self) -> Naming {
        let labels = self.components.map(|component| component.label.clone());
        Naming::new(self.names().map(String::from).collect(), labels, self.levels.clone())
    }

    /// The Boolean model of the same network, under parallel update. As in bioLQM, the bits of `x` are `x_b1`, `x_b2`, and so on.
    pub fn in_bits(&self) -> Cow<'_, Self> {
        if self.levels.is_boolean() {
            return Cow::Borrowed(self);
        }
        let mut taken: FxHashSet<String> = self.names().map(String::from).collect();
        let mut components = Table::default();
        for (id, component) in self.components.entries() {
            let component = Component { mentions: Vec::new(), ..component.clone() };
            if !self.levels.is_multi_valued(id) {
                components.push(component);
                continue;
            }
            for threshold in self.levels.highest(id).thresholds() {
                let mut name = format!("{}_b{threshold}", component.name);
                while !taken.insert(name.clone()) {
                    name.push('_');
                }
                components.push(component.bit(name, threshold));
            }
        }
        let of_bits = |kinetics: &Arc<Kinetics>| {
            let owners = self.network.nodes().map(|bit| self.levels.owner(bit));
            Arc::new(Kinetics {
                barred: kinetics
                    .barred
                    .iter()
                    .flat_map(|&node| self.levels.bits(node))
                    .map(|bit| ComponentId::new(bit.index()))
                    .collect(),
                circuit: kinetics.circuit.clone(),
                rates: kinetics.rates.copied(owners, |_, wire| wire),
            })
        };
        Cow::Owned(Self {
            kinetics: self.kinetics.as_ref().map(of_bits),
            ..Self::boolean(self.name.clone(), components, self.network.clone())
        })
    }
}

impl Component {
    fn bit(&self, name: String, threshold: Level) -> Self {
        let initial = match self.initial {
            Initial::Unstated => Initial::Unstated,
            Initial::Start(level) => Initial::Start((level >= threshold).into()),
            Initial::Given(level) => Initial::Given((level >= threshold).into()),
        };
        let label = self.label.as_ref().map(|label| format!("{label} >= {threshold}"));
        let comment = format!("{name} stands for {} >= {threshold}", self.name);
        Self { name, label, initial, comment, ..self.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_get_names_that_no_other_component_has() {
        let components = ["x", "x_b2"].into_iter().map(Component::named).collect();
        let levels = [2, 1].into_iter().filter_map(Level::new).collect();
        let model = Model { components, levels, ..Model::default() };
        assert_eq!(model.in_bits().names().collect::<Vec<_>>(), ["x_b1", "x_b2_", "x_b2"]);
    }
}
