//! Shorter codes for the joint values of a group of nodes.

use crate::ir::{Circuit, Lit, NodeId};
use crate::logic::{Truth, resynthesise};

/// For each joint value, whose bit `i` is the group's node `i`: its class, or `None` if it never occurs.
pub type Classes = Vec<Option<u8>>;

/// The nodes `recoded` become one fewer, which number the classes among values that agree on `kept`.
pub struct Code {
    pub kept: Vec<NodeId>,
    pub recoded: Vec<NodeId>,
    /// By joint value, over `kept` then `recoded`.
    numbers: Vec<usize>,
    /// By value of `kept` and then by number: a value of `recoded` in that class.
    representatives: Vec<Vec<usize>>,
}

impl Code {
    /// A code that keeps as many of the group's nodes as it can, and all those that it must.
    pub fn find(group: &[NodeId], classes: &Classes, must_keep: impl Fn(NodeId) -> bool) -> Option<Self> {
        let mut kept: Vec<usize> = (0..group.len()).filter(|&place| must_keep(group[place])).collect();
        let mut best = Self::keeping(group, classes, &kept)?;
        for place in (0..group.len()).filter(|&place| !must_keep(group[place])) {
            kept.push(place);
            match Self::keeping(group, classes, &kept) {
                Some(code) => best = code,
                None => _ = kept.pop(),
            }
        }
        Some(best)
    }

    fn keeping(group: &[NodeId], classes: &Classes, kept: &[usize]) -> Option<Self> {
        let recoded: Vec<usize> = (0..group.len()).filter(|place| !kept.contains(place)).collect();
        let room = 1 << recoded.len().checked_sub(1)?;
        let scatter = |places: &[usize], value: usize| {
            places.iter().enumerate().fold(0, |word, (bit, place)| word | (value >> bit & 1) << place)
        };
        let (mut numbers, mut representatives) = (vec![0; classes.len()], Vec::new());
        for steering in 0..1 << kept.len() {
            let class_of = |value: usize| classes[scatter(kept, steering) | scatter(&recoded, value)];
            let mut found: Vec<usize> = Vec::new();
            for value in (0..1 << recoded.len()).filter(|&value| class_of(value).is_some()) {
                let number = found.iter().position(|&other| class_of(other) == class_of(value)).unwrap_or(found.len());
                found.extend((number == found.len()).then_some(value));
                numbers[steering | value << kept.len()] = number;
            }
            if found.len() > room {
                return None;
            }
            representatives.push(found);
        }
        let nodes = |places: &[usize]| places.iter().map(|&place| group[place]).collect();
        Some(Self { kept: nodes(kept), recoded: nodes(&recoded), numbers, representatives })
    }

    pub fn digits(&self) -> usize {
        self.recoded.len() - 1
    }

    /// The size of its encoder and its decoder together.
    pub fn gates(&self) -> usize {
        let mut circuit = Circuit::default();
        let steering: Vec<Lit> = self.kept.iter().map(|&node| circuit.var(node)).collect();
        let digits = self.encode(&mut circuit, Circuit::var);
        self.decode(&steering, &digits, &mut circuit);
        circuit.logic_gates()
    }

    /// The digits of the code, given each node's wire.
    pub fn encode(&self, circuit: &mut Circuit, mut wire_of: impl FnMut(&mut Circuit, NodeId) -> Lit) -> Vec<Lit> {
        let wires: Vec<Lit> = self.kept.iter().chain(&self.recoded).map(|&node| wire_of(circuit, node)).collect();
        tabulated(&wires, self.digits(), circuit, |value| self.numbers[value])
    }

    /// The wires of the recoded nodes.
    pub fn decode(&self, steering: &[Lit], digits: &[Lit], circuit: &mut Circuit) -> Vec<Lit> {
        tabulated(&[steering, digits].concat(), self.recoded.len(), circuit, |row| {
            let found = &self.representatives[row % (1 << steering.len())];
            found.get(row >> steering.len()).or(found.last()).copied().unwrap_or(0)
        })
    }
}

fn tabulated(wires: &[Lit], bits: usize, circuit: &mut Circuit, value: impl Fn(usize) -> usize) -> Vec<Lit> {
    let table = |bit: usize| Truth::from_rows(wires.len(), |row| value(row) >> bit & 1 == 1);
    (0..bits).map(|bit| resynthesise(&table(bit)).apply(circuit, |_, place| wires[place])).collect()
}
