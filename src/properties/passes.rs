//! Each pass against brute force.

use std::cell::Cell;

use super::generate::{self, Shape, maybe_constrained, numbered};
use super::{for_seeds, oracle, pick};
use crate::engines::AttractorSet;
use crate::ids::Id;
use crate::ir::{Network, NodeId};
use crate::passes::paper::{Unfolding, find_cycle};
use crate::passes::{Optimisation, Pass, Plan, Purpose, Reduction};
use crate::random::Random;
use crate::study::reduced_model;
use crate::watch::Watch;

fn reducible(random: &mut Random) -> Network {
    let size = 2 + random.below(9);
    let network = generate::network(random, Shape::Biological, size);
    maybe_constrained(random, network)
}

fn reduce(network: &Network, passes: Option<Vec<Pass>>) -> Reduction {
    reduce_by(network, &Plan { passes, ..Plan::default() })
}

fn reduce_by(network: &Network, plan: &Plan) -> Reduction {
    let reduction = Reduction::run(network.clone(), plan, Purpose::Smallest, &Watch::default());
    let lifted = AttractorSet::listed(oracle::without_basins(&oracle::basins(&reduction.network))).lifted(&reduction);
    assert_eq!(lifted.attractors(), oracle::without_basins(&oracle::basins(network)));
    reduction
}

#[test]
fn each_pass_keeps_the_attractors_and_really_changes_networks() {
    for pass in Pass::ALL.into_iter().filter(|&pass| pass != Pass::Symmetry) {
        let changed = Cell::new(0);
        for_seeds(150, |random| {
            // The costly passes must find what the cheap ones leave.
            let is_costly = matches!(pass, Pass::Paper | Pass::Retime | Pass::Depend | Pass::Fuse);
            let mut start = reducible(random);
            if is_costly && random.below(4) > 0 {
                start = reduce_by(&start, &Plan { optimisation: Optimisation::Cheap, ..Plan::default() }).network;
            }
            let before = start.compacted();
            let after = reduce(&start, Some(vec![pass])).network;
            let has_shrunk = if pass == Pass::Simplify {
                after.circuit.logic_gates() < before.circuit.logic_gates()
            } else {
                after.size() < before.size()
            };
            changed.set(changed.get() + usize::from(has_shrunk));
        });
        assert!(changed.get() >= 20, "{pass:?} changed only {} networks", changed.get());
    }
}

#[test]
fn passes_in_any_order_keep_the_attractors() {
    let changed = Cell::new(0);
    for_seeds(200, |random| {
        let network = reducible(random);
        let passes = (0..6).map(|_| pick(random, &Pass::ALL)).collect();
        changed.set(changed.get() + usize::from(reduce(&network, Some(passes)).network.size() < network.size()));
    });
    assert!(changed.get() >= 150);
}

#[test]
fn any_cut_after_any_passes_keeps_the_attractors() {
    for_seeds(300, |random| {
        let network = reducible(random);
        let mut passes: Vec<Pass> = (0..random.below(4)).map(|_| pick(random, &Pass::ALL)).collect();
        passes.push(Pass::Paper);
        let cut = network.nodes().filter(|_| random.bit()).collect();
        reduce_by(&network, &Plan { passes: Some(passes), cut: Some(cut), ..Plan::default() });
    });
}

#[test]
fn the_pipeline_is_repeatable_and_names_its_nodes_apart() {
    for_seeds(80, |random| {
        let model = numbered(reducible(random));
        let [first, second] = [(); 2].map(|()| reduced_model(&reduce(&model.network, None), &model));
        assert_eq!(first.to_string(), second.to_string());
        assert_eq!(first.names().collect::<std::collections::BTreeSet<_>>().len(), first.network.size());
        assert!(first.components.iter().all(|node| model.find(&node.name).is_some() == node.comment.is_empty()));
    });
}

#[test]
fn a_node_that_keeps_its_name_keeps_its_values() {
    for_seeds(120, |random| {
        let model = numbered(reducible(random));
        let reduced = reduced_model(&reduce(&model.network, None), &model);
        let with_original = |new| Some((model.levels.first_bit(model.find(reduced.name_of_owner(new))?), new));
        let kept: Vec<(NodeId, NodeId)> = reduced.network.nodes().filter_map(with_original).collect();
        let seen = |network: &Network, side: fn(&(NodeId, NodeId)) -> NodeId| {
            let states = oracle::basins(network).into_iter().flat_map(|attractor| attractor.states().to_vec());
            let mut seen: Vec<Vec<bool>> =
                states.map(|state| kept.iter().map(|pair| state.get(side(pair))).collect()).collect();
            seen.sort();
            seen
        };
        assert_eq!(seen(&model.network, |pair| pair.0), seen(&reduced.network, |pair| pair.1));
    });
}

#[test]
fn the_cut_is_a_minimum_feedback_vertex_set() {
    for_seeds(40, |random| {
        let shape = pick(random, &[Shape::Biological, Shape::Chaotic]);
        let size = 1 + random.below(9);
        let network = generate::network(random, shape, size);
        let cut = Unfolding::new(&network, None, &Watch::default()).module.outputs;
        assert_eq!(find_cycle(&network, &cut), None);
        for smaller in (0..1usize << size).filter(|set| set.count_ones() as usize + 1 == cut.len()) {
            let smaller: Vec<NodeId> = network.nodes().filter(|node| (smaller >> node.index()) & 1 == 1).collect();
            assert!(find_cycle(&network, &smaller).is_some());
        }
    });
}
