use super::generate::{self, any_network};
use super::{for_seeds, oracle};
use crate::ids::{Id, ids};
use crate::ir::{Circuit, Comparison, Lit, Network, NodeId, Sum};
use crate::logic::{Sign, Truth, free_inputs, minimise_rules, regulators, resynthesise};
use crate::watch::Watch;

#[test]
fn resynthesis_computes_its_table() {
    for_seeds(200, |random| {
        let (vars, density) = (random.below(10), 1 + random.below(7));
        let rows: Vec<bool> = (0..1 << vars).map(|_| random.below(8) < density).collect();
        let mut circuit = Circuit::default();
        let root = resynthesise(&Truth::from_rows(vars, |row| rows[row]))
            .apply(&mut circuit, |circuit, var| circuit.var(NodeId::new(var)));
        assert!((0..1 << vars).all(|row| circuit.evaluate(|var| row >> var.index() & 1 == 1).of(root) == rows[row]));
    });
}

#[test]
fn signs_inputs_and_minimised_rules_match_the_evaluator() {
    for_seeds(100, |random| {
        let network = any_network(random, 1..=9);
        let (size, next) = (network.size(), oracle::successors(&network));
        let bit = |node: NodeId| 1 << (size - 1 - node.index());
        assert_eq!(oracle::successors(&minimise_rules(&network)), next);
        let inputs: Vec<NodeId> = network
            .nodes()
            .filter(|&node| (0..1 << size).all(|state| (state ^ next[state]) & bit(node) == 0))
            .collect();
        assert_eq!(free_inputs(&network, &Watch::default()), Ok(inputs));
        for (target, found) in regulators(&network, &Watch::default()).entries() {
            let sign = |var: NodeId| {
                let changes_to = |value: usize| {
                    (0..1 << size).any(|state| {
                        (next[state & !bit(var)] & bit(target), next[state | bit(var)] & bit(target))
                            == (bit(target) - value, value)
                    })
                };
                [None, Some(Sign::Negative), Some(Sign::Positive), Some(Sign::Mixed)]
                    [2 * usize::from(changes_to(bit(target))) + usize::from(changes_to(0))]
            };
            assert_eq!(*found, network.nodes().filter_map(|var| Some((var, sign(var)?))).collect::<Vec<_>>());
        }
    });
}

#[test]
fn the_solver_finds_what_matters_in_a_rule_too_wide_for_a_table() {
    for_seeds(20, |random| {
        let mut circuit = Circuit::default();
        let vars: Vec<Lit> = ids(40).map(|node| circuit.var(node)).collect();
        // Thirty regulators that matter in one state each, and ten that are named and cancel.
        let (all, noise) =
            (circuit.all(vars[..30].iter().copied()), generate::formula(random, &mut circuit, &vars[30..], 12));
        let halves = [noise, !noise].map(|half| circuit.and(all, half));
        let rule = circuit.any(halves);
        let network = Network::new(circuit, vec![rule; 40].into());
        assert_eq!(
            regulators(&network, &Watch::default())[NodeId::new(0)],
            ids(30).map(|node| (node, Sign::Positive)).collect::<Vec<_>>()
        );
        assert_eq!(minimise_rules(&network).supports()[NodeId::new(0)], ids(30).collect::<Vec<NodeId>>());
    });
}

#[test]
fn comparisons_of_sums_match_arithmetic() {
    use Comparison::*;
    for_seeds(150, |random| {
        let (terms, scale) = (random.below(10), 1 << (1 + random.below(12)));
        let weights: Vec<i64> = (0..=terms).map(|_| random.below(2 * scale) as i64 - scale as i64).collect();
        let mut circuit = Circuit::default();
        let term =
            |sum: Sum, var: NodeId| sum.plus(Sum::from(circuit.var(var)).times(weights[var.index()]).unwrap()).unwrap();
        let sum = ids(terms).fold(Sum::default(), term);
        for comparison in [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual] {
            let wire = sum.clone().compare(comparison, weights[terms].into(), &mut circuit).unwrap();
            for row in 0..1usize << terms {
                let total: i64 = (0..terms).filter(|bit| row >> bit & 1 == 1).map(|bit| weights[bit]).sum();
                assert_eq!(
                    circuit.evaluate(|var| row >> var.index() & 1 == 1).of(wire),
                    comparison.accepts(total.cmp(&weights[terms]))
                );
            }
        }
    });
}
