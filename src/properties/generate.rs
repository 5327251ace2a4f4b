//! Random networks, in the shapes that passes and engines treat differently.

use super::pick;
use crate::ids::{Id, Table, ids};
use crate::ir::{Circuit, Connective, Lit, Model, Network, NodeId, NodeInfo};
use crate::random::Random;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Small formulas, with inputs, constants, copies and shared parts.
    Biological,
    /// Random truth tables of four regulators.
    Chaotic,
    /// A permutation of the states.
    Reversible,
    /// A counter that stops at its top: a transient through every state.
    Saturating,
    /// One state is a fixed point that nothing else reaches.
    Needle,
    /// Several independent networks.
    Modular,
}

pub const SHAPES: [Shape; 6] =
    [Shape::Biological, Shape::Chaotic, Shape::Reversible, Shape::Saturating, Shape::Needle, Shape::Modular];

pub fn formula(random: &mut Random, circuit: &mut Circuit, leaves: &[Lit], size: usize) -> Lit {
    if size <= 1 {
        return pick(random, leaves) ^ (random.below(3) == 0);
    }
    let left = 1 + random.below(size - 1);
    let (a, b) = (formula(random, circuit, leaves, left), formula(random, circuit, leaves, size - left));
    circuit.connect(
        pick(random, &[Connective::And, Connective::And, Connective::Or, Connective::Or, Connective::Xor]),
        a,
        b,
    )
}

fn table(random: &mut Random, circuit: &mut Circuit, vars: &[Lit]) -> Lit {
    let Some((&first, rest)) = vars.split_first() else { return random.bit().into() };
    let (then, otherwise) = (table(random, circuit, rest), table(random, circuit, rest));
    circuit.select(first, then, otherwise)
}

pub fn network(random: &mut Random, shape: Shape, size: usize) -> Network {
    let mut circuit = Circuit::default();
    let vars: Vec<Lit> = ids(size).map(|node| circuit.var(node)).collect();
    let mut rules: Vec<Lit> = Vec::new();
    match shape {
        _ if size == 0 => {}
        Shape::Biological => {
            let mut leaves = vars.clone();
            leaves.extend((0..size / 4).map(|_| formula(random, &mut circuit, &vars, 2)));
            for &var in &vars {
                let length = 1 + random.below(4);
                rules.push(match random.below(16) {
                    0 | 1 => var,
                    2 => random.bit().into(),
                    3 if !rules.is_empty() => pick(random, &rules) ^ random.bit(),
                    4 if !rules.is_empty() => formula(random, &mut circuit, &rules, 2),
                    _ => formula(random, &mut circuit, &leaves, length),
                });
            }
        }
        Shape::Chaotic => {
            for _ in 0..size {
                let regulators: Vec<Lit> = (0..4).map(|_| pick(random, &vars)).collect();
                rules.push(table(random, &mut circuit, &regulators));
            }
        }
        Shape::Reversible => {
            let feedback = if size > 1 { formula(random, &mut circuit, &vars[1..], 3) } else { Lit::TRUE };
            rules.extend(vars[1..].iter().copied().chain([circuit.xor(vars[0], feedback)]));
        }
        Shape::Saturating => {
            let mut carry = !circuit.all(vars.iter().copied());
            for &var in &vars {
                rules.push(circuit.xor(var, carry));
                carry = circuit.and(carry, var);
            }
        }
        Shape::Needle => {
            let values: Vec<bool> = vars.iter().map(|_| random.bit()).collect();
            let is_needle = circuit.all(vars.iter().zip(&values).map(|(&var, &value)| var ^ !value));
            for (place, &value) in values.iter().enumerate() {
                let elsewhere = if place == 0 { Lit::from(!value) } else { formula(random, &mut circuit, &vars, 3) };
                rules.push(circuit.select(is_needle, value.into(), elsewhere));
            }
        }
        Shape::Modular => {
            let (first, shapes) = (random.below(size), [Shape::Biological, Shape::Reversible, Shape::Modular]);
            let (left, right) = (pick(random, &shapes), pick(random, &shapes[..2]));
            return Network::side_by_side([&network(random, left, first), &network(random, right, size - first)]);
        }
    }
    Network::new(circuit, rules.into())
}

pub fn any_network(random: &mut Random, sizes: std::ops::RangeInclusive<usize>) -> Network {
    let (shape, size) = (
        pick(random, &[&SHAPES[..], &[Shape::Biological; 4]].concat()),
        sizes.start() + random.below(sizes.end() - sizes.start() + 1),
    );
    network(random, shape, size)
}

/// Gives half of all networks a condition.
pub fn maybe_constrained(random: &mut Random, mut network: Network) -> Network {
    if network.size() > 0 && random.bit() {
        let vars: Vec<Lit> = network.nodes().map(|node| network.circuit.var(node)).collect();
        let size = 1 + random.below(3);
        network.invariant = formula(random, &mut network.circuit, &vars, size);
    }
    network
}

pub fn named(network: Network, name_of: impl FnMut(NodeId) -> String) -> Model {
    let nodes: Table<NodeId, NodeInfo> = network.nodes().map(name_of).map(NodeInfo::named).collect();
    Model { name: "Random".to_owned(), nodes, network }
}

pub fn numbered(network: Network) -> Model {
    named(network, |node| format!("n{}", node.index()))
}
