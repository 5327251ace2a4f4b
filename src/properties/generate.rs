//! Random networks, in the shapes that passes and engines treat differently.

use super::pick;
use crate::ids::{Id, ids};
use crate::ir::{Circuit, Component, Connective, Entry, Frequency, Lit, Model, Network, NodeId};
use crate::ir::{Schedule, ScheduleShape, Update};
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
    /// Cells with one rule, on a ring or a torus, in no order.
    Lattice,
}

pub const SHAPES: [Shape; 7] = [
    Shape::Biological,
    Shape::Chaotic,
    Shape::Reversible,
    Shape::Saturating,
    Shape::Needle,
    Shape::Modular,
    Shape::Lattice,
];

pub fn variables(circuit: &mut Circuit, count: usize) -> Vec<Lit> {
    let mut vars = Vec::new();
    for node in ids(count) {
        vars.push(circuit.var(node));
    }
    vars
}

/// A random formula that reads `size` of `leaves`.
pub fn formula(random: &mut Random, circuit: &mut Circuit, leaves: &[Lit], size: usize) -> Lit {
    use Connective::{And, Or, Xor};
    if size <= 1 {
        let leaf = pick(random, leaves);
        return if random.below(3) == 0 { !leaf } else { leaf };
    }
    let left_size = 1 + random.below(size - 1);
    let left = formula(random, circuit, leaves, left_size);
    let right = formula(random, circuit, leaves, size - left_size);
    circuit.connect(pick(random, &[And, And, Or, Or, Xor]), left, right)
}

fn table(random: &mut Random, circuit: &mut Circuit, vars: &[Lit]) -> Lit {
    let Some((&first, rest)) = vars.split_first() else { return random.bit().into() };
    let then = table(random, circuit, rest);
    let otherwise = table(random, circuit, rest);
    circuit.select(first, then, otherwise)
}

pub fn network(random: &mut Random, shape: Shape, size: usize) -> Network {
    if size == 0 {
        return Network::default();
    }
    let mut circuit = Circuit::default();
    let vars = variables(&mut circuit, size);
    let rules = match shape {
        Shape::Biological => biological_rules(random, &mut circuit, &vars),
        Shape::Chaotic => chaotic_rules(random, &mut circuit, &vars),
        Shape::Reversible => reversible_rules(random, &mut circuit, &vars),
        Shape::Saturating => saturating_rules(&mut circuit, &vars),
        Shape::Needle => needle_rules(random, &mut circuit, &vars),
        Shape::Lattice => lattice_rules(random, &mut circuit, &vars),
        Shape::Modular => return modular_network(random, size),
    };
    Network::new(circuit, rules.into())
}

fn biological_rules(random: &mut Random, circuit: &mut Circuit, vars: &[Lit]) -> Vec<Lit> {
    let mut leaves = vars.to_vec();
    for _ in 0..vars.len() / 4 {
        leaves.push(formula(random, circuit, vars, 2));
    }
    let mut rules: Vec<Lit> = Vec::new();
    for &var in vars {
        let length = 1 + random.below(4);
        let rule = match random.below(16) {
            0 | 1 => var,
            2 => random.bit().into(),
            3 if !rules.is_empty() => pick(random, &rules) ^ random.bit(),
            4 if !rules.is_empty() => formula(random, circuit, &rules, 2),
            _ => formula(random, circuit, &leaves, length),
        };
        rules.push(rule);
    }
    rules
}

fn lattice_rules(random: &mut Random, circuit: &mut Circuit, vars: &[Lit]) -> Vec<Lit> {
    let rows = pick(random, &Vec::from_iter((1..=vars.len()).filter(|&rows| vars.len().is_multiple_of(rows))));
    let columns = vars.len() / rows;
    let offsets: Vec<[usize; 2]> = (0..3).map(|_| [random.below(rows), random.below(columns)]).collect();
    let mut nodes: Vec<usize> = (0..vars.len()).collect();
    random.shuffle(&mut nodes);
    let (seed, is_mirrored, hardly_merges) = (random.word(), random.bit(), random.bit());
    let mut rules = vars.to_vec();
    for (cell, &node) in nodes.iter().enumerate() {
        let at = |[down, right]: [usize; 2]| {
            vars[nodes[(cell / columns + down) % rows * columns + (cell + right) % columns]]
        };
        let mut regulators: Vec<Lit> = offsets.iter().copied().map(at).collect();
        if is_mirrored {
            for (regulator, &[down, right]) in regulators.iter_mut().zip(&offsets) {
                *regulator = circuit.or(*regulator, at([rows - down, columns - right]));
            }
        }
        let rule = table(&mut Random::new(seed), circuit, &regulators);
        rules[node] = if hardly_merges { circuit.xor(rule, at([0, columns - 1])) } else { rule };
    }
    rules
}

fn chaotic_rules(random: &mut Random, circuit: &mut Circuit, vars: &[Lit]) -> Vec<Lit> {
    let mut rules = Vec::new();
    for _ in vars {
        let regulators = [pick(random, vars), pick(random, vars), pick(random, vars), pick(random, vars)];
        rules.push(table(random, circuit, &regulators));
    }
    rules
}

/// A shift register. The bit that leaves can be worked out from the rest and the bit that enters.
fn reversible_rules(random: &mut Random, circuit: &mut Circuit, vars: &[Lit]) -> Vec<Lit> {
    let mut rules = vars[1..].to_vec();
    let feedback = if rules.is_empty() { Lit::TRUE } else { formula(random, circuit, &rules, 3) };
    rules.push(circuit.xor(vars[0], feedback));
    rules
}

fn saturating_rules(circuit: &mut Circuit, vars: &[Lit]) -> Vec<Lit> {
    let mut rules = Vec::new();
    let mut carry = !circuit.all(vars.iter().copied());
    for &var in vars {
        rules.push(circuit.xor(var, carry));
        carry = circuit.and(carry, var);
    }
    rules
}

fn needle_rules(random: &mut Random, circuit: &mut Circuit, vars: &[Lit]) -> Vec<Lit> {
    let mut needle = Vec::new();
    for _ in vars {
        needle.push(random.bit());
    }
    let is_needle = circuit.all(vars.iter().zip(&needle).map(|(&var, &value)| var ^ !value));
    let mut rules = Vec::new();
    for (place, &value) in needle.iter().enumerate() {
        // The first node keeps every other state away from the needle.
        let elsewhere = if place == 0 { Lit::from(!value) } else { formula(random, circuit, vars, 3) };
        rules.push(circuit.select(is_needle, value.into(), elsewhere));
    }
    rules
}

fn modular_network(random: &mut Random, size: usize) -> Network {
    let left_size = random.below(size);
    let left_shape = pick(random, &[Shape::Biological, Shape::Reversible, Shape::Modular]);
    let right_shape = pick(random, &[Shape::Biological, Shape::Reversible]);
    let left = network(random, left_shape, left_size);
    let right = network(random, right_shape, size - left_size);
    Network::side_by_side([&left, &right])
}

/// Half are biological.
pub fn any_network(random: &mut Random, sizes: std::ops::RangeInclusive<usize>) -> Network {
    let shapes = [&SHAPES[..], &[Shape::Biological; 4]].concat();
    let shape = pick(random, &shapes);
    let size = sizes.start() + random.below(sizes.end() - sizes.start() + 1);
    network(random, shape, size)
}

/// A formula of up to three of the network's bits. It must have one.
pub fn small_formula(random: &mut Random, network: &mut Network) -> Lit {
    let vars = variables(&mut network.circuit, network.rules.len());
    let size = 1 + random.below(3);
    formula(random, &mut network.circuit, &vars, size)
}

/// Gives the network a condition of one or two clauses.
pub fn constrain(random: &mut Random, network: &mut Network) {
    use Frequency::{Always, Oscillates, Sometimes};
    for _ in 0..pick(random, &[1, 1, 1, 2]) {
        let wire = small_formula(random, network);
        network.require(pick(random, &[Always, Always, Always, Sometimes, Sometimes, Oscillates]), wire);
    }
}

/// Gives half of all networks a condition.
pub fn maybe_constrained(random: &mut Random, mut network: Network) -> Network {
    if network.size() > 0 && random.bit() {
        constrain(random, &mut network);
    }
    network
}

/// Sequential, block-sequential or block-parallel update.
pub fn schedule(random: &mut Random, model: &Model) -> Update {
    if random.below(5) == 0 {
        return Update::Sequential;
    }
    let mut entries: Vec<Entry> = model.components.ids().map(Entry::Component).collect();
    random.shuffle(&mut entries);
    if random.bit() {
        entries.truncate(random.below(entries.len()));
        entries.insert(random.below(entries.len() + 1), Entry::Rest);
    }
    let mut groups = vec![Vec::new(); 1 + random.below(4)];
    for entry in entries {
        let place = random.below(groups.len());
        groups[place].push((entry, None));
    }
    let shape = pick(random, &[ScheduleShape::BlockSequential, ScheduleShape::BlockParallel]);
    Update::Scheduled(Schedule::new(shape, &groups, &model.naming().names).unwrap())
}

/// Any update but the parallel one.
pub fn other_update(random: &mut Random, model: &Model) -> Update {
    let schedule = schedule(random, model);
    pick(random, &[schedule, Update::Asynchronous, Update::Permissive])
}

pub fn named(network: Network, name_of: impl FnMut(NodeId) -> String) -> Model {
    Model::boolean("Random".to_owned(), network.nodes().map(name_of).map(Component::named).collect(), network)
}

pub fn numbered(network: Network) -> Model {
    named(network, |node| format!("n{}", node.index()))
}
