//! What is read out: nodes, or expressions over them.

use serde::{Deserialize, Serialize};

use crate::ir::{Circuit, ComponentId, Copier, Level, Lit, Model, State};

/// Shard files store it, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SignalName {
    /// A node's id, or the expression as it was given.
    pub name: String,
    /// What text and pictures call it.
    pub shown: String,
    /// Whether it has more than two.
    pub has_levels: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Signals {
    pub names: Vec<SignalName>,
    /// Over the bits of the model.
    circuit: Circuit,
    /// For each signal, the wires for "at least 1", "at least 2", and so on.
    thresholds: Vec<Vec<Lit>>,
}

/// What a signal does on one attractor.
#[derive(Clone, Copy)]
pub struct Course {
    /// `None` if it oscillates.
    pub steady_level: Option<Level>,
    /// The share of the states in which it is above 0.
    pub time_on: f64,
}

impl Signals {
    pub fn add_component(&mut self, component: ComponentId, shown: &str, model: &Model) {
        let mut circuit = Circuit::default();
        let wires = model.levels.at_least(component, &mut circuit);
        self.add(model.name_of(component), shown, &circuit, &wires);
    }

    /// `wires` are those of `circuit`. A name that is there already is not added again.
    pub fn add(&mut self, name: &str, shown: &str, circuit: &Circuit, wires: &[Lit]) {
        if self.names.iter().any(|known| known.name == name) {
            return;
        }
        self.names.push(SignalName { name: name.to_owned(), shown: shown.to_owned(), has_levels: wires.len() > 1 });
        self.thresholds.push(copied(wires, circuit, &mut self.circuit));
    }

    /// The same signals, `most` at a time.
    pub fn in_groups(&self, most: usize) -> impl Iterator<Item = Self> {
        let groups = self.names.chunks(most).zip(self.thresholds.chunks(most));
        groups.map(|(names, thresholds)| Self {
            names: names.to_vec(),
            circuit: self.circuit.clone(),
            thresholds: thresholds.to_vec(),
        })
    }

    pub fn threshold_count(&self) -> usize {
        self.thresholds.iter().map(Vec::len).sum()
    }

    /// The wires of each signal, in `circuit`.
    pub fn wires_in(&self, circuit: &mut Circuit) -> Vec<Vec<Lit>> {
        let mut all = Vec::new();
        for wires in &self.thresholds {
            all.push(copied(wires, &self.circuit, circuit));
        }
        all
    }

    /// One for each signal.
    pub fn courses(&self, cycle: &[State]) -> Vec<Course> {
        let mut courses: Vec<Course> = Vec::new();
        let mut times_on = vec![0usize; self.thresholds.len()];
        for state in cycle {
            let values = self.circuit.evaluate(|bit| state.get(bit));
            for (signal, wires) in self.thresholds.iter().enumerate() {
                let level = Level::from_bits(wires.iter().map(|&wire| values.of(wire)));
                times_on[signal] += usize::from(level > Level::OFF);
                match courses.get_mut(signal) {
                    None => courses.push(Course { steady_level: Some(level), time_on: 0.0 }),
                    Some(course) if course.steady_level != Some(level) => course.steady_level = None,
                    Some(_) => {}
                }
            }
        }
        for (course, times) in courses.iter_mut().zip(times_on) {
            course.time_on = times as f64 / cycle.len() as f64;
        }
        courses
    }

    /// Text that differs between signals that do.
    pub fn describe(&self) -> String {
        format!("{:?} {:?} {:?}", self.names, self.thresholds, self.circuit.gates())
    }
}

fn copied(wires: &[Lit], from: &Circuit, to: &mut Circuit) -> Vec<Lit> {
    let mut copier = Copier::new(from);
    let mut copies = Vec::new();
    for &wire in wires {
        copies.push(copier.copy_as_is(wire, to));
    }
    copies
}
