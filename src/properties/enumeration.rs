//! Landmarks, symmetry, long cycles and transients against brute force.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_bigint::BigUint;

use super::generate::{self, Shape, any_network, maybe_constrained, numbered};
use super::graph::StateGraph;
use super::routes::small_thresholds;
use super::specimen::Specimen;
use super::{context, for_seeds, oracle, pick};
use crate::engines::{Attractor, Context, Enumerator, Monitor, Route, Settings, Shard, Wanted};
use crate::ids::{Id, ids};
use crate::ir::{Network, NodeId, State};
use crate::passes::{Permutation, Symmetry};
use crate::random::Random;
use crate::study::{Findings, Merged, Question, ShardFile, ShardJob, Subject, Transients, merge};
use crate::watch::Watch;

fn hardly_merging(random: &mut Random, most: usize) -> Network {
    let (shape, size) = (
        pick(random, &[Shape::Lattice, Shape::Lattice, Shape::Reversible, Shape::Saturating, Shape::Chaotic]),
        1 + random.below(most),
    );
    generate::network(random, shape, size)
}

fn small_settings(random: &mut Random) -> Settings {
    Settings { threads: Some(1 + random.below(3)), thresholds: small_thresholds(random), ..Settings::default() }
}

#[test]
fn every_approach_finds_the_counts_and_the_basins() {
    let monitor = Arc::new(Monitor::default());
    for_seeds(400, |random| {
        let network = hardly_merging(random, 12);
        let network = maybe_constrained(random, network);
        let expected = oracle::basins(&network);
        let context = Context::new(small_settings(random), Watch::default(), monitor.clone());
        let enumerator = Enumerator::new(Cow::Borrowed(&network), Shard::WHOLE, &context).unwrap();
        assert_eq!(enumerator.run(Shard::WHOLE, Wanted::Count, &context).census, oracle::census(&expected));
        assert_eq!(
            enumerator.run(Shard::WHOLE, Wanted::List, &context).attractors(),
            oracle::without_basins(&expected)
        );
        assert_eq!(enumerator.run(Shard::WHOLE, Wanted::Basins, &context).attractors(), expected);
    });
    for route in [Route::Leaders, Route::StagesOfLandmarks, Route::Orbits, Route::ShortCycles] {
        assert!(monitor.has_seen(route), "no case took {route:?}");
    }
}

fn permutations(size: usize) -> Vec<Permutation> {
    let mut all = vec![Vec::new()];
    for node in ids::<NodeId>(size) {
        let inserted = |shorter: &Vec<NodeId>, place: usize| [&shorter[..place], &[node], &shorter[place..]].concat();
        all = all.iter().flat_map(|shorter| (0..=node.index()).map(move |place| inserted(shorter, place))).collect();
    }
    all.into_iter().map(Permutation::from).collect()
}

#[test]
fn the_symmetry_is_every_permutation_that_commutes_with_the_update() {
    let large = Cell::new(0);
    for_seeds(200, |random| {
        let network = if random.below(4) == 0 { any_network(random, 1..=5) } else { hardly_merging(random, 6) };
        let states: Vec<State> = (0..1 << network.size()).map(|number| oracle::state(network.size(), number)).collect();
        let commutes = |permutation: &Permutation| {
            let moved = |state: &State| -> State { permutation.iter().map(|&image| state.get(image)).collect() };
            states.iter().all(|state| network.update(&moved(state)) == moved(&network.update(state)))
        };
        let expected: BTreeSet<Vec<NodeId>> =
            permutations(network.size()).into_iter().filter(commutes).map(|it| it.to_vec()).collect();
        match Symmetry::of(&network, &Watch::default()) {
            Some(found) => assert_eq!(BTreeSet::from_iter(found.members.iter().map(|it| it.to_vec())), expected),
            None => assert_eq!(expected.len(), 1),
        }
        large.set(large.get() + usize::from(expected.len() > 3));
    });
    assert!(large.get() >= 30, "only {large:?} large groups");
}

/// Each attractor is listed or is shown by one state, with its true basin.
fn shows_all(findings: &Findings, expected: &[Attractor]) -> bool {
    let is_shown = |real: &Attractor| {
        let is_it = |state: &State, basin: &Option<BigUint>| real.states().contains(state) && *basin == real.basin;
        findings.attractors.contains(real) || findings.long_cycles.iter().any(|long| is_it(&long.state, &long.basin))
    };
    expected.iter().all(is_shown) && findings.attractors.len() + findings.long_cycles.len() == expected.len()
}

#[test]
fn a_cycle_that_is_too_long_keeps_its_state_and_basin_through_passes_and_shards() {
    let with_long_cycles = Cell::new(0);
    for_seeds(150, |random| {
        let size = 5 + random.below(4);
        let mut network = generate::network(random, Shape::Reversible, size);
        for _ in 0..3 {
            let leaves = generate::variables(&mut network.circuit, network.rules.len());
            network.rules.push(generate::formula(random, &mut network.circuit, &leaves, 3));
        }
        let expected = oracle::basins(&network);
        let longest = expected[expected.len() - 1].states().len();
        let shorter: usize = expected.iter().map(|real| real.states().len()).filter(|&period| period < longest).sum();
        if shorter >= longest - 1 {
            return;
        }
        let settings = Settings { max_states: longest - 1, ..small_settings(random) };
        let context = Context::new(settings, Watch::default(), Arc::default());
        let model = numbered(network);
        let subject = Subject::new(&model);
        let whole = subject.answer(Question::Basins, &context);
        assert!(
            shows_all(&whole, &expected),
            "{:?} {:?} {:?} {model}",
            whole.census,
            whole.long_cycles,
            whole.attractors
        );

        let count = 2 + random.below(3) as u64;
        let part = |index: u64| {
            let job =
                ShardJob::enumeration(subject.clone(), Question::Basins, Shard { index, count }, &context).unwrap();
            (index.to_string(), ShardFile::parse("part", &job.run(None, &context).unwrap().to_text()).unwrap())
        };
        let Ok(Merged::Findings { findings, .. }) = merge((0..count).map(part).collect()) else { panic!("no merge") };
        assert!(shows_all(&findings, &expected), "{model}");
        with_long_cycles.set(with_long_cycles.get() + 1);
    });
    assert!(with_long_cycles.get() >= 15, "only {with_long_cycles:?} had one long cycle");
}

#[test]
fn transients_are_those_of_brute_force() {
    for_seeds(400, |random| {
        let mut specimen = match random.below(4) {
            0 => Specimen::multi_valued(random, 9),
            1 => Specimen::unheld(numbered(hardly_merging(random, 10))),
            _ => {
                let network = any_network(random, 0..=10);
                Specimen::boolean(random, network)
            }
        };
        if random.below(4) == 0 && specimen.model.network.size() > 0 {
            specimen.model.update = generate::schedule(random, &specimen.model);
        }
        let graph = StateGraph::new(&specimen.model, &specimen.held);
        let next: BTreeMap<State, State> =
            graph.states().into_iter().map(|state| (state.clone(), graph.step(&state))).collect();
        let mut predecessors: BTreeMap<&State, Vec<&State>> = BTreeMap::new();
        for (state, successor) in &next {
            predecessors.entry(successor).or_default().push(state);
        }
        let mut periodic: BTreeSet<&State> = next.keys().collect();
        loop {
            let image: BTreeSet<&State> = periodic.iter().map(|&state| &next[state]).collect();
            if image.len() == std::mem::replace(&mut periodic, image.clone()).len() {
                break;
            }
        }
        let mut layer: Vec<&State> = periodic.iter().copied().collect();
        let mut depths: Vec<BigUint> = Vec::new();
        while !layer.is_empty() {
            depths.push(layer.len().into());
            let earlier = layer.iter().filter_map(|state| predecessors.get(state)).flatten().copied();
            layer = earlier.filter(|state| !periodic.contains(state)).collect();
        }

        let small = small_settings(random);
        let context = if random.below(5) == 0 { context(|_| {}) } else { context(|settings| *settings = small) };
        let found = Transients::of(&specimen.subject(), &context).unwrap();
        assert_eq!(
            (found.depths, found.without_predecessor),
            (depths, (next.len() - predecessors.len()).into()),
            "{}",
            specimen.model
        );
    });
}
