//! Shorter codes for the joint values of a group of nodes.
//!
//! As many nodes as possible keep their values, and so their names. They *steer* the code: for each of their joint
//! values, the classes that go with it are numbered from 0, and the other nodes give way to the digits of that number.
//! Decoding picks the first value of each class.
//!
//! If at most one of `a`, `b` and `c` is on, then with `a` off `b` and `c` have three values, which one digit cannot
//! number. So no node is kept, and the values `none`, `a`, `b` and `c` become the numbers 0 to 3.

use crate::ir::{Circuit, Lit, NodeId, bit};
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
        for (place, &node) in group.iter().enumerate() {
            if must_keep(node) {
                continue;
            }
            kept.push(place);
            if let Some(code) = Self::keeping(group, classes, &kept) {
                best = code;
            } else {
                kept.pop();
            }
        }
        Some(best)
    }

    /// The code in which the nodes at the places `kept` steer, if one digit fewer can number the classes.
    fn keeping(group: &[NodeId], classes: &Classes, kept: &[usize]) -> Option<Self> {
        let recoded: Vec<usize> = (0..group.len()).filter(|place| !kept.contains(place)).collect();
        if recoded.is_empty() {
            return None;
        }
        let room = 1 << (recoded.len() - 1);
        let mut numbers = vec![0; classes.len()];
        let mut representatives = Vec::new();
        for steering in 0..1 << kept.len() {
            let class_of = |value: usize| classes[scatter(steering, kept) | scatter(value, &recoded)];
            let mut found: Vec<usize> = Vec::new();
            for value in 0..1 << recoded.len() {
                let Some(class) = class_of(value) else { continue };
                let number = match found.iter().position(|&other| class_of(other) == Some(class)) {
                    Some(number) => number,
                    None => {
                        found.push(value);
                        found.len() - 1
                    }
                };
                numbers[steering | (value << kept.len())] = number;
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
        let mut steering = Vec::with_capacity(self.kept.len());
        for &node in &self.kept {
            steering.push(circuit.var(node));
        }
        let digits = self.encode(&mut circuit, Circuit::var);
        self.decode(&steering, &digits, &mut circuit);
        circuit.logic_gates()
    }

    /// The digits of the code, given each node's wire.
    pub fn encode(&self, circuit: &mut Circuit, mut wire_of: impl FnMut(&mut Circuit, NodeId) -> Lit) -> Vec<Lit> {
        let mut wires = Vec::with_capacity(self.kept.len() + self.recoded.len());
        for &node in self.kept.iter().chain(&self.recoded) {
            wires.push(wire_of(circuit, node));
        }
        tabulated(&wires, self.digits(), circuit, |value| self.numbers[value])
    }

    /// The wires of the recoded nodes.
    pub fn decode(&self, steering: &[Lit], digits: &[Lit], circuit: &mut Circuit) -> Vec<Lit> {
        tabulated(&[steering, digits].concat(), self.recoded.len(), circuit, |row| {
            let steering_value = row % (1 << steering.len());
            let number = row >> steering.len();
            let found = &self.representatives[steering_value];
            // A number that no class has never occurs, so any value will do for it.
            found.get(number).or(found.last()).copied().unwrap_or(0)
        })
    }
}

/// Moves bit `i` of `value` to bit `places[i]`.
fn scatter(value: usize, places: &[usize]) -> usize {
    let mut scattered = 0;
    for (index, place) in places.iter().enumerate() {
        scattered |= usize::from(bit(value, index)) << place;
    }
    scattered
}

/// Wires for the lowest `bits` bits of what `value` gives for the joint value of `wires`.
fn tabulated(wires: &[Lit], bits: usize, circuit: &mut Circuit, value: impl Fn(usize) -> usize) -> Vec<Lit> {
    let mut outputs = Vec::with_capacity(bits);
    for place in 0..bits {
        let table = Truth::from_rows(wires.len(), |row| bit(value(row), place));
        outputs.push(resynthesise(&table).apply(circuit, |_, var| wires[var]));
    }
    outputs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;

    fn only(values: [u8; 4]) -> Classes {
        let mut classes = vec![None; 8];
        for value in values {
            classes[usize::from(value)] = Some(value);
        }
        classes
    }

    #[test]
    fn three_exclusive_nodes_take_two_digits_and_none_can_be_kept() {
        let group = [0, 1, 2].map(NodeId::new);
        let classes = only([0b000, 0b001, 0b010, 0b100]);
        let code = Code::find(&group, &classes, |_| false).unwrap();
        assert_eq!(code.recoded, group);
        assert_eq!(code.representatives, [[0b000, 0b001, 0b010, 0b100]]);
        assert!(Code::find(&group, &classes, |node| node == group[0]).is_none());
    }

    #[test]
    fn a_node_that_the_others_determine_takes_no_digit() {
        let group = [0, 1, 2].map(NodeId::new);
        let code = Code::find(&group, &only([0b000, 0b001, 0b010, 0b111]), |_| false).unwrap();
        assert_eq!(code.kept, group[..2]);
        assert_eq!(code.digits(), 0);
        assert_eq!(code.gates(), 1);
    }
}
