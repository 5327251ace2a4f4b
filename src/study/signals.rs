//! What is read out: nodes, or expressions over them.

use serde::{Deserialize, Serialize};

use super::{Extent, Readout};
use crate::ir::{Circuit, ComponentId, Copier, Lit, Model, Scale, Seen, Space, State};
use crate::logic::Known;

/// Shard files store it, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SignalName {
    /// A node's id, or the expression as it was given.
    pub name: String,
    /// What text and pictures call it.
    pub shown: String,
    /// Whether it can be anything but 0 and 1.
    pub has_levels: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Signals {
    pub names: Vec<SignalName>,
    /// Over the bits of the model.
    circuit: Circuit,
    scales: Vec<Scale>,
}

/// What a signal does on one attractor.
#[derive(Clone, Copy)]
pub struct Course {
    pub extent: Extent,
    /// The share of the states in which it is above 0.
    pub time_on: f64,
}

impl Readout {
    /// What each of `signals` does in one phenotype.
    pub(crate) fn by_name<'a>(signals: &'a [SignalName], extents: &[Extent]) -> Vec<(&'a str, Self)> {
        signals
            .iter()
            .zip(extents)
            .map(|(name, &extent)| (name.name.as_str(), Self::uniform(extent, name.has_levels)))
            .collect()
    }
}

impl Signals {
    pub fn of_every_node(model: &Model) -> Self {
        let (mut signals, naming) = (Self::default(), model.naming());
        for node in model.components.ids() {
            let (name, shown) = (naming.names[node].clone(), naming.shown()[node].clone());
            signals.names.push(SignalName { name, shown, has_levels: model.levels.is_multi_valued(node) });
            signals.scales.push(Scale::of_levels(model.levels.at_least(node, &mut signals.circuit)));
        }
        signals
    }

    pub fn add_component(&mut self, component: ComponentId, shown: &str, model: &Model) {
        let mut circuit = Circuit::default();
        let thresholds = model.levels.at_least(component, &mut circuit);
        self.add(model.name_of(component), shown, &circuit, &Scale::of_levels(thresholds));
    }

    /// `scale` is of `circuit`. A name that is there already is not added again.
    pub fn add(&mut self, name: &str, shown: &str, circuit: &Circuit, scale: &Scale) {
        if self.names.iter().any(|known| known.name == name) {
            return;
        }
        let has_levels = scale.values.iter().any(|value| !(0..=1).contains(value));
        self.names.push(SignalName { name: name.to_owned(), shown: shown.to_owned(), has_levels });
        self.scales.push(copied(scale, &mut Copier::new(circuit), &mut self.circuit));
    }

    /// The same signals, in groups that have at most `most` thresholds.
    pub fn in_groups(&self, most: usize) -> Vec<Self> {
        let mut groups: Vec<Self> = Vec::new();
        for (name, scale) in self.names.iter().zip(&self.scales) {
            if groups.last().is_none_or(|group| group.threshold_count() + scale.thresholds.len() > most) {
                groups.push(Self { circuit: self.circuit.clone(), ..Self::default() });
            }
            let last = groups.len() - 1;
            groups[last].names.push(name.clone());
            groups[last].scales.push(scale.clone());
        }
        groups
    }

    pub fn threshold_count(&self) -> usize {
        self.scales.iter().map(|scale| scale.thresholds.len()).sum()
    }

    /// The scale of each signal, in `circuit`.
    pub fn scales_in(&self, circuit: &mut Circuit) -> Vec<Scale> {
        let mut copier = Copier::new(&self.circuit);
        self.scales.iter().map(|scale| copied(scale, &mut copier, circuit)).collect()
    }

    /// The wires that are followed in time, in `circuit`. Each signal has one for each threshold, and its own name for the one
    /// from which it is above 0.
    pub fn lines(&self, circuit: &mut Circuit) -> Vec<(SignalName, Lit)> {
        let mut lines = Vec::new();
        for (signal, Scale { values, thresholds }) in self.names.iter().zip(self.scales_in(circuit)) {
            for (pair, wire) in values.windows(2).zip(thresholds) {
                let from = |name: &String| {
                    if pair[0] <= 0 && pair[1] > 0 { name.clone() } else { format!("{name} >= {}", pair[1]) }
                };
                lines.push((
                    SignalName { name: from(&signal.name), shown: from(&signal.shown), has_levels: false },
                    wire,
                ));
            }
        }
        // The thresholds stand together, as `extents` takes them.
        for (signal, Scale { values, .. }) in self.names.iter().zip(&self.scales) {
            if values.iter().all(|&value| (value > 0) == (values[0] > 0)) {
                lines.push((signal.clone(), Lit::from(values[0] > 0)));
            }
        }
        lines
    }

    /// One for each signal, in a state where its [lines](Self::lines) have these values.
    pub fn extents_at(&self, values: impl Iterator<Item = bool>) -> Vec<Extent> {
        self.extents(values.map(|is_on| Seen { on: is_on, off: !is_on }))
    }

    /// One for each signal, if it is evident that none changes within `space`.
    pub fn throughout(&self, space: &Space) -> Option<Vec<Extent>> {
        let known = Known::within(space, &self.circuit);
        let values: Option<Vec<bool>> =
            self.scales.iter().flat_map(|scale| &scale.thresholds).map(|&wire| known.of(wire)).collect();
        Some(self.extents_at(values?.into_iter()))
    }

    /// One for each signal. `seen` has the values that each threshold takes, in order.
    pub fn extents(&self, mut seen: impl Iterator<Item = Seen>) -> Vec<Extent> {
        let mut extents = Vec::new();
        for Scale { values, thresholds } in &self.scales {
            let own: Vec<Seen> = seen.by_ref().take(thresholds.len()).collect();
            let always_reached = own.iter().take_while(|seen| !seen.off).count();
            let ever_reached = own.iter().take_while(|seen| seen.on).count();
            extents.push(Extent { low: values[always_reached], high: values[ever_reached] });
        }
        extents
    }

    /// One for each signal.
    pub fn courses(&self, cycle: &[State]) -> Vec<Course> {
        let mut extents = vec![Extent { low: i64::MAX, high: i64::MIN }; self.scales.len()];
        let mut times_on = vec![0usize; self.scales.len()];
        for state in cycle {
            let wires = self.circuit.evaluate(|bit| state.get(bit));
            for (signal, scale) in self.scales.iter().enumerate() {
                let value = scale.value(|wire| wires.of(wire));
                times_on[signal] += usize::from(value > 0);
                extents[signal] = extents[signal].join(Extent::steady(value));
            }
        }
        let course = |(extent, times): (Extent, usize)| Course { extent, time_on: times as f64 / cycle.len() as f64 };
        extents.into_iter().zip(times_on).map(course).collect()
    }

    /// Text that differs between signals that do.
    pub fn describe(&self) -> String {
        format!("{:?} {:?} {:?}", self.names, self.scales, self.circuit.gates())
    }
}

fn copied(scale: &Scale, copier: &mut Copier, to: &mut Circuit) -> Scale {
    let mut thresholds = Vec::new();
    for &wire in &scale.thresholds {
        thresholds.push(copier.copy_as_is(wire, to));
    }
    Scale { values: scale.values.clone(), thresholds }
}
