//! The signs of threshold rules, which are read from their sums and not from their gates.

use super::{for_seeds, pick, read};
use crate::ids::{Id, ids};
use crate::ir::{Circuit, Comparison, ComponentId, Levels, Lit, Network, NodeId, Sum};
use crate::logic::{Sign, Tabulator, minimise_rules, regulators_of};
use crate::random::Random;

const VARS: usize = 19;

fn sum(random: &mut Random, circuit: &mut Circuit) -> (Sum, i64) {
    let vars: Vec<Lit> = ids(VARS).map(|var| circuit.var(var)).collect();
    let scale = pick(random, &[1, 3, 40]);
    let mut sum = Sum::default();
    let mut middle = 0;
    for &var in &vars {
        let term = if random.below(8) == 0 { circuit.and(var, pick(random, &vars) ^ random.bit()) } else { var };
        // Some weights are too light to matter beside the others.
        let weight = pick(random, &[1, 8, 8, -8]) * (1 + random.below(scale) as i64);
        sum = sum.plus(Sum::from(term).times(weight).unwrap()).unwrap();
        middle += weight * i64::from(random.bit());
    }
    (sum, middle)
}

fn rule(random: &mut Random, circuit: &mut Circuit) -> Lit {
    let (drive, middle) = sum(random, circuit);
    let above = drive.clone().compare(Comparison::Greater, middle.into(), circuit).unwrap();
    let tied = drive.compare(Comparison::Equal, middle.into(), circuit).unwrap();
    let other = circuit.var(NodeId::new(random.below(VARS)));
    match random.below(4) {
        0 => above,
        1 => circuit.select(tied, other, above),
        2 => circuit.or(tied, other),
        _ => {
            let (second, middle) = sum(random, circuit);
            let second = second.plus(Sum::from(above).times(16).unwrap()).unwrap();
            second.at_least(middle, circuit)
        }
    }
}

#[test]
fn the_signs_of_wide_thresholds_match_their_truth_tables() {
    let decided = std::cell::Cell::new(0);
    let all = std::cell::Cell::new(0);
    for_seeds(60, |random| {
        let mut circuit = Circuit::default();
        let root = rule(random, &mut circuit);
        let whole = Network::new(circuit, vec![root; VARS].into());
        // What a circuit knows of its thresholds must stay true when nodes are held or merged.
        let held = NodeId::new(random.below(VARS));
        let merged = NodeId::new(random.below(VARS));
        let network = whole.rebuilt(&whole.rules, Lit::TRUE, |circuit, var| match var {
            _ if var == held => Lit::TRUE,
            _ if var == merged => !circuit.var(NodeId::new(0)),
            _ => circuit.var(var),
        });
        let first = NodeId::new(0);
        let vars = ids(VARS).collect::<Vec<NodeId>>();
        let table_of = |network: &Network| Tabulator::new(&network.circuit).table(network.rules[first], &vars);
        let table = table_of(&network);
        assert!(table_of(&minimise_rules(&network)) == table);
        let found = regulators_of(&network, &Levels::boolean(VARS), ComponentId::new(0));
        for &var in &vars {
            let off = table.cofactor(var.index(), false);
            let on = table.cofactor(var.index(), true);
            let expected = match (off.implies(&on), on.implies(&off)) {
                (true, true) => None,
                (true, false) => Some(Sign::Positive),
                (false, true) => Some(Sign::Negative),
                (false, false) => Some(Sign::Mixed),
            };
            let sign = found.iter().find(|regulator| regulator.0.index() == var.index()).map(|regulator| regulator.1);
            all.set(all.get() + 1);
            if sign != Some(Sign::Undecided) {
                assert_eq!(sign, expected, "{var:?}");
                decided.set(decided.get() + 1);
            }
        }
    });
    assert!(100 * decided.get() >= 97 * all.get(), "only {decided:?} of {all:?} signs were decided");
}

#[test]
fn long_sums_have_every_sign_decided() {
    let weight = "(1 + i * i % 97) * (1 - 2 * (i % 2))";
    for rule in [
        "sum(i in 0..500: WEIGHT * x[i]) > 40",
        "threshold(sum(i in 0..500: WEIGHT * x[i]), y)",
        "sum(i in 0..250: WEIGHT * x[i]) > 0 & sum(i in 250..500: WEIGHT * x[i]) >= -9",
    ] {
        let rule = rule.replace("WEIGHT", weight);
        let source = format!("use std::logic::*; network N {{ for i in 0..500 {{ input x[i]; }} y' = {rule}; }}");
        let model = read(&source).unwrap();
        let signs = regulators_of(&model.network, &model.levels, ComponentId::new(500));
        assert_eq!(signs.len(), 500 + usize::from(rule.contains("threshold")), "{rule}");
        for (var, sign) in signs {
            assert_eq!(sign, if var.index() % 2 == 0 { Sign::Positive } else { Sign::Negative }, "{rule} {var:?}");
        }
    }
}
