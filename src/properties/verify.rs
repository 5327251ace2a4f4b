//! `verify` against brute force: it accepts the true list, and no other.

use super::generate::{Shape, maybe_constrained, network, numbered};
use super::{for_seeds, oracle, pick};
use crate::ids::{Id, Table};
use crate::ir::{ComponentId, Level, Lit, Model, NodeId, State};
use crate::random::Random;
use crate::verify::{Claim, Fault, Verdict};
use crate::watch::{Stop, Watch};

fn any_model(random: &mut Random) -> Model {
    let shapes =
        [(Shape::Biological, 10), (Shape::Chaotic, 8), (Shape::Needle, 8), (Shape::Saturating, 5), (Shape::Modular, 8)];
    let (shape, most) = pick(random, &shapes);
    let size = 1 + random.below(most);
    let network = network(random, shape, size);
    numbered(maybe_constrained(random, network))
}

fn true_claim<'a>(random: &mut Random, model: &'a Model) -> Claim<'a> {
    let Model { network, levels, .. } = model;
    let held: Table<ComponentId, Option<Level>> =
        levels.components().map(|_| (random.below(8) == 0).then(|| random.bit().into())).collect();
    let mut mutated = network.clone();
    for (node, value) in levels.spread(&held).entries() {
        mutated.rules[node] = value.map_or(network.rules[node], Lit::from);
    }
    let max_period = (random.below(3) == 0).then(|| 1 + random.below(6));
    let mut cycles: Vec<Vec<State>> =
        oracle::basins(&mutated).into_iter().map(|attractor| attractor.states().to_vec()).collect();
    cycles.retain(|cycle| max_period.is_none_or(|longest| cycle.len() <= longest));
    Claim {
        network,
        levels,
        held,
        update: crate::ir::Update::Parallel,
        substeps: vec![levels.components().collect()],
        max_period,
        cycles,
        basins: Vec::new(),
    }
}

fn verdict(claim: &Claim) -> Verdict {
    claim.verify(u64::MAX, &Watch::default()).0
}

#[test]
fn the_true_list_is_proved_and_a_damaged_one_refuted() {
    for_seeds(300, |random| {
        let model = any_model(random);
        let mut claim = true_claim(random, &model);
        assert_eq!(verdict(&claim), Verdict::Proved);
        if claim.cycles.is_empty() {
            return;
        }
        let mut cycle = claim.cycles.swap_remove(random.below(claim.cycles.len()));
        let Verdict::Refuted(Fault::Missing { state, period }) = verdict(&claim) else { panic!("nothing is missed") };
        assert!(cycle.contains(&state) && period == cycle.len());

        let phase = random.below(cycle.len());
        let node = NodeId::new(random.below(model.network.size()));
        let flipped = !cycle[phase].get(node);
        cycle[phase].set(node, flipped);
        claim.cycles.push(cycle);
        assert!(matches!(verdict(&claim), Verdict::Refuted(_)));
    });
}

#[test]
fn a_stop_never_proves_a_list_that_lacks_an_attractor() {
    for_seeds(200, |random| {
        let model = any_model(random);
        let mut claim = true_claim(random, &model);
        if claim.cycles.pop().is_some() {
            let watch = Watch::default().after_checks(random.below(40), Stop::TimedOut);
            assert_ne!(claim.verify(u64::MAX, &watch).0, Verdict::Proved);
        }
    });
}
