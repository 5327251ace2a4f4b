//! Resynthesis, signs, free inputs and sums, held to the plain evaluator.

use super::generate::{self, any_network, numbered};
use super::{for_seeds, oracle};
use crate::ids::{Id, ids};
use crate::ir::{Circuit, Comparison, ComponentId, Levels, Lit, Model, Network, NodeId, Sum, bit};
use crate::logic::{Sign, Truth, free_inputs, minimise_rules, regulators, resynthesise};
use crate::watch::Watch;

fn value_in_row(circuit: &Circuit, wire: Lit, row: usize) -> bool {
    circuit.evaluate(|var| bit(row, var.index())).of(wire)
}

#[test]
fn resynthesis_computes_its_table() {
    for_seeds(200, |random| {
        let vars = random.below(10);
        let eighths_true = 1 + random.below(7);
        let mut rows = Vec::new();
        for _ in 0..1 << vars {
            rows.push(random.below(8) < eighths_true);
        }
        let formula = resynthesise(&Truth::from_rows(vars, |row| rows[row]));
        let mut circuit = Circuit::default();
        let root = formula.apply(&mut circuit, |circuit, var| circuit.var(NodeId::new(var)));
        for (row, &value) in rows.iter().enumerate() {
            assert_eq!(value_in_row(&circuit, root, row), value, "row {row}");
        }
    });
}

/// A network as the successor of each state.
struct Transitions {
    size: usize,
    next: Vec<usize>,
}

impl Transitions {
    fn mask(&self, node: NodeId) -> usize {
        1 << (self.size - 1 - node.index())
    }

    fn is_on(&self, state: usize, node: NodeId) -> bool {
        (state & self.mask(node)) != 0
    }

    fn never_changes(&self, node: NodeId) -> bool {
        self.next.iter().enumerate().all(|(state, &next)| self.is_on(state, node) == self.is_on(next, node))
    }

    fn sign(&self, regulator: NodeId, target: NodeId) -> Option<Sign> {
        let mut raises = false;
        let mut lowers = false;
        for state in 0..self.next.len() {
            let when_off = self.is_on(self.next[state & !self.mask(regulator)], target);
            let when_on = self.is_on(self.next[state | self.mask(regulator)], target);
            raises |= when_on && !when_off;
            lowers |= when_off && !when_on;
        }
        sign_of_effects(raises, lowers)
    }
}

pub fn sign_of_effects(raises: bool, lowers: bool) -> Option<Sign> {
    match (raises, lowers) {
        (true, true) => Some(Sign::Mixed),
        (true, false) => Some(Sign::Positive),
        (false, true) => Some(Sign::Negative),
        (false, false) => None,
    }
}

#[test]
fn signs_inputs_and_minimised_rules_match_the_evaluator() {
    for_seeds(100, |random| {
        let network = any_network(random, 1..=9);
        let transitions = Transitions { size: network.size(), next: oracle::successors(&network) };
        assert_eq!(oracle::successors(&minimise_rules(&network)), transitions.next);
        let model = numbered(network);
        let Model { network, levels, .. } = &model;
        let inputs = network.nodes().filter(|&node| transitions.never_changes(node)).map(|node| levels.owner(node));
        assert_eq!(free_inputs(&model, &Watch::default()), Ok(inputs.collect()));
        for (target, found) in regulators(network, levels, &Watch::default()).entries() {
            let sign_of = |var| Some((levels.owner(var), transitions.sign(var, levels.first_bit(target))?));
            assert_eq!(*found, network.nodes().filter_map(sign_of).collect::<Vec<_>>());
        }
    });
}

#[test]
fn the_solver_finds_what_matters_in_a_rule_too_wide_for_a_table() {
    for_seeds(20, |random| {
        let mut circuit = Circuit::default();
        let vars = generate::variables(&mut circuit, 40);
        // Thirty regulators that matter in one state each, and ten that are named and cancel.
        let all = circuit.all(vars[..30].iter().copied());
        let noise = generate::formula(random, &mut circuit, &vars[30..], 12);
        let halves = [circuit.and(all, noise), circuit.and(all, !noise)];
        let rule = circuit.any(halves);
        let network = Network::new(circuit, vec![rule; 40].into());
        let activators: Vec<(ComponentId, Sign)> = ids(30).map(|node| (node, Sign::Positive)).collect();
        assert_eq!(regulators(&network, &Levels::boolean(40), &Watch::default())[ComponentId::new(0)], activators);
        assert_eq!(minimise_rules(&network).supports()[NodeId::new(0)], ids(30).collect::<Vec<NodeId>>());
    });
}

#[test]
fn comparisons_of_sums_match_arithmetic() {
    use Comparison::*;
    for_seeds(150, |random| {
        let terms = random.below(10);
        let scale = 1 << (1 + random.below(12));
        let mut random_weight = || random.below(2 * scale) as i64 - scale as i64;
        let mut circuit = Circuit::default();
        let mut weights = Vec::new();
        let mut sum = Sum::default();
        for var in generate::variables(&mut circuit, terms) {
            let weight = random_weight();
            weights.push(weight);
            sum = sum.plus(Sum::from(var).times(weight).unwrap()).unwrap();
        }
        let bound = random_weight();
        for comparison in [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual] {
            let wire = sum.clone().compare(comparison, bound.into(), &mut circuit).unwrap();
            for row in 0..1 << terms {
                let total: i64 = (0..terms).filter(|&term| bit(row, term)).map(|term| weights[term]).sum();
                assert_eq!(value_in_row(&circuit, wire, row), comparison.accepts(total.cmp(&bound)));
            }
        }
    });
}
